// The box that finds a node by its name or id, whatever the case, the accents and the kind of apostrophe or dash.

const MOST_MATCHES = 12;
// Unicode does not take these letters apart.
const SPELLINGS = { ł: "l", ø: "o", đ: "d", ð: "d", ħ: "h", ı: "i", þ: "th", ß: "ss", æ: "ae", œ: "oe", ς: "σ" };
const UNDIVIDED = new RegExp(`[${Object.keys(SPELLINGS).join("")}]`, "g");

const plain = (text) =>
  text.replace(/['’‘ʼʻ′´`]/g, "").normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase()
    .replace(UNDIVIDED, (letter) => SPELLINGS[letter]).replace(/[\s_\p{Pd}]+/gu, " ").trim();

class Search {
  // `nodes` has names, ids and degrees. `where` says a few words on a node, and `among` if the page lacks some.
  constructor(nodes, { where, choose, leave = () => {}, among = "" }) {
    const input = element("input", {
      id: "search", type: "text", role: "combobox", "aria-label": "Find a node", placeholder: "Find a node",
      "aria-autocomplete": "list", "aria-controls": "matches", "aria-expanded": false, autocomplete: "off", spellcheck: false,
    });
    const list = element("ul", { id: "matches", role: "listbox", "aria-label": "Matching nodes", hidden: "" });
    Object.assign(this, { nodes, where, choose, leave, among, input, list, matches: [], active: 0 });
    byId("finder").append(input, list);
    input.addEventListener("input", () => this.offer());
    input.addEventListener("blur", () => this.expand(false));
    input.addEventListener("keydown", (event) => this.onKey(event));
    list.addEventListener("mousedown", (event) => event.preventDefault()); // the box keeps the focus
    addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
      input.focus();
      input.select();
      event.preventDefault();
    });
  }

  // The name as typed comes first, then the same in any spelling, then those that start so, then the rest. Within
  // each, the nodes with more edges do.
  find(typed) {
    const { ids, names, degrees } = this.nodes, wanted = plain(typed), ranks = [[], [], [], [], []];
    this.plainIds ??= ids.map(plain);
    this.plainNames ??= names.map((name, node) => (name === ids[node] ? this.plainIds[node] : plain(name)));
    this.plainNames.forEach((name, node) => {
      const id = this.plainIds[node];
      if (names[node] === typed) ranks[0].push(node);
      else if (!wanted) (names[node].includes(typed) || ids[node].includes(typed)) && ranks[4].push(node);
      else if (name === wanted || id === wanted) ranks[name === wanted ? 1 : 2].push(node);
      else if (name.includes(wanted) || id.includes(wanted)) ranks[name.startsWith(wanted) ? 3 : 4].push(node);
    });
    return ranks.flatMap((some) => some.sort((one, other) => degrees[other] - degrees[one]));
  }

  offer(most = MOST_MATCHES) {
    const typed = this.input.value.trim(), found = typed ? this.find(typed) : [];
    const option = (place, ...content) => element("li", { id: `match-${place}`, role: "option" }, ...content);
    this.matches = found.slice(0, most);
    const options = this.matches.map((node, place) =>
      onFirstClick(option(place, this.nodes.names[node], element("small", {}, this.where(node))), () => this.pick(place)));
    if (found.length > most) {
      const count = element("small", {}, `${whole(most)} of ${whole(found.length)} matches${this.among}: show more`);
      options.push(onFirstClick(option(most, count), () => this.pick(most)));
    } else if (!found.length || this.among) {
      const count = found.length ? counted(found.length, "match", "matches") : "No such node";
      options.push(option(found.length, element("small", {}, count + this.among)));
      options.at(-1).setAttribute("aria-disabled", true);
    }
    this.list.replaceChildren(...options);
    this.expand(Boolean(typed));
    if (typed) this.activate(0);
  }

  expand(expanded) {
    this.list.hidden = !expanded;
    this.input.setAttribute("aria-expanded", expanded);
    if (!expanded) this.input.removeAttribute("aria-activedescendant");
  }

  activate(place) {
    const options = [...this.list.children];
    this.active = (place + options.length) % options.length;
    options.forEach((option, at) => option.setAttribute("aria-selected", at === this.active));
    this.input.setAttribute("aria-activedescendant", `match-${this.active}`);
    const { offsetTop, offsetHeight } = options[this.active], { list } = this; // scrollIntoView would move a notebook too
    list.scrollTop = Math.min(offsetTop, Math.max(list.scrollTop, offsetTop + offsetHeight - list.clientHeight));
  }

  pick(place) {
    if (place < this.matches.length) {
      this.expand(false);
      this.choose(this.matches[place]);
    } else if (!this.list.children[place].hasAttribute("aria-disabled")) {
      this.offer(4 * place);
      this.activate(place);
    }
  }

  onKey(event) {
    const { key } = event, step = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (event.isComposing) return;
    if (key === "Escape") this.list.hidden ? this.leave() : this.expand(false);
    else if (!step && key !== "Enter") return;
    else if (this.list.hidden) this.offer();
    else if (step) this.activate(this.active + step);
    else this.pick(this.active);
    event.preventDefault();
  }
}

// The discs, nodes, links and edges that `content.py` wrote. A disc and a node are each known by a number.

const ROOT = 0;
const GREY = "#B4BAC1";

function runningTotals(counts) {
  const totals = new Int32Array(counts.length + 1);
  for (let place = 0; place < counts.length; place++) totals[place + 1] = totals[place] + counts[place];
  return totals;
}

// Each edge at both its ends. At the target it is stored as the complement of its number.
function bothEnds({ counts, steps }) {
  const degrees = Int32Array.from(counts);
  const targets = new Int32Array(steps.length);
  for (let node = 0, edge = 0; node < counts.length; node++) {
    for (let left = counts[node], target = 0; left > 0; left--, edge++) {
      targets[edge] = target += steps[edge];
      degrees[target]++;
    }
  }
  const offsets = runningTotals(degrees), free = offsets.slice();
  const others = new Int32Array(2 * steps.length), edges = new Int32Array(2 * steps.length);
  for (let node = 0, edge = 0; node < counts.length; node++) {
    for (let left = counts[node]; left > 0; left--, edge++) {
      const here = free[node]++, there = free[targets[edge]]++;
      others[here] = targets[edge];
      others[there] = node;
      edges[here] = edge;
      edges[there] = ~edge;
    }
  }
  return { offsets, others, edges };
}

class Model {
  constructor(content) {
    Object.assign(this, content);
    this.names = content.names.map((name, node) => name ?? this.ids[node]);
    this.nouns = content.blocks ? ["block", "blocks"] : ["community", "communities"];
    this.namesakes = new Map();
    this.names.forEach((name, node) => name === this.ids[node] || this.namesakes.set(name, this.namesakes.has(name)));
    this.parents = runningTotals(content.parents).subarray(1);
    this.linkOffsets = runningTotals(this.links.counts);
    this.ends = bothEnds(this.edges);
    this.groups = new Map();
    this.homes = new Int32Array(this.ids.length); // a disc of each node
    this.furtherHomes = new Map(); // for the nodes in several communities
    this.memberLists = new Map();
    for (let disc = 0; disc < this.nodes.length; disc++) {
      const node = this.nodes[disc];
      if (node < 0) this.groups.set(disc, { ...content.groups[this.groups.size], children: [] });
      else if (!this.homes[node]) this.homes[node] = disc;
      else this.furtherHomes.set(node, [...(this.furtherHomes.get(node) ?? []), disc]);
      if (disc !== ROOT) this.groups.get(this.parents[disc]).children.push(disc);
    }
  }

  isNode(disc) { return this.nodes[disc] >= 0; }
  kind(disc) { return this.groups.get(disc)?.kind ?? "node"; }
  size(disc) { return this.groups.get(disc)?.size ?? 1; }
  children(disc) { return this.groups.get(disc)?.children ?? []; }
  nodeName(node) { return this.names[node] + (this.namesakes.get(this.names[node]) ? ` (${this.ids[node]})` : ""); }
  homesOf(node) { return [this.homes[node], ...(this.furtherHomes.get(node) ?? [])]; }
  path(disc) { return disc === ROOT ? [ROOT] : [...this.path(this.parents[disc]), disc]; }
  colour(disc) { return this.groups.get(this.community(disc))?.colour ?? GREY; }

  // The disc of the community that holds this one, if there is any.
  community(disc) {
    while (disc > ROOT && this.kind(disc) !== "community") disc = this.parents[disc];
    return disc > ROOT ? disc : undefined;
  }

  name(disc) {
    if (this.isNode(disc)) return this.nodeName(this.nodes[disc]);
    const { kind, number, name, size } = this.groups.get(disc);
    if (kind === "community") return `${number} · ${name}`;
    if (kind !== "folder") return { network: "Network", unclustered: "Unclustered" }[kind] ?? name;
    const count = this.communitiesIn(disc), [first] = this.children(disc);
    const more = count ? counted(count, ...this.nouns.map((noun) => `more ${noun}`)) : counted(size, "more node");
    return first ? `${more}, from ${this.groups.get(first)?.number ?? this.name(first)}` : more;
  }

  // How large a group is.
  extent(disc) {
    const { size, hyperedges = 0 } = this.groups.get(disc);
    return counted(size - hyperedges, "node") + (hyperedges ? ` and ${counted(hyperedges, "hyperedge")}` : "");
  }

  // What a heading adds where its figures come from only some of the members.
  onPage(disc) {
    const { length } = this.members(disc);
    return length < this.size(disc) ? `, among the ${whole(length)} of ${whole(this.size(disc))} nodes on this page` : "";
  }

  communitiesIn(disc) {
    if (this.kind(disc) !== "folder") return Number(this.kind(disc) === "community");
    return this.children(disc).reduce((sum, child) => sum + this.communitiesIn(child), 0);
  }

  // The nodes below a disc that the page holds, each once and in rising order.
  members(disc) {
    if (this.isNode(disc)) return [this.nodes[disc]];
    if (!this.memberLists.has(disc)) {
      const found = [];
      const visit = (one) => (this.isNode(one) ? found.push(this.nodes[one]) : this.children(one).forEach(visit));
      visit(disc);
      this.memberLists.set(disc, Int32Array.from(found).sort().filter((node, at, all) => node !== all[at - 1]));
    }
    return this.memberLists.get(disc);
  }

  // A disc's links, the strongest first, with the weights that go out and come back. Without directions, all goes out.
  linksOf(disc) {
    const { targets, out, back } = this.links, found = [];
    for (let at = this.linkOffsets[disc]; at < this.linkOffsets[disc + 1]; at++) {
      found.push({ target: targets[at], out: out[at], back: back ? back[at] : 0 });
    }
    return found;
  }

  // Those of a group that are its strongest of all.
  tiesOf(disc) { return this.linksOf(disc).slice(0, this.links.most); }

  // A node's edges as links, whose targets are nodes.
  edgesOf(node) {
    const { offsets, others, edges } = this.ends, found = new Map();
    for (let at = offsets[node]; at < offsets[node + 1]; at++) {
      const target = others[at], enters = edges[at] < 0;
      if (!found.has(target)) found.set(target, { target, out: 0, back: 0 });
      const weight = this.edges.weights?.[enters ? ~edges[at] : edges[at]] ?? 1;
      found.get(target)[enters && this.directed ? "back" : "out"] = weight;
    }
    return [...found.values()];
  }
}

const strength = (link) => Math.min(Math.abs(link.out) + Math.abs(link.back), Number.MAX_VALUE);
const strongestFirst = (one, other) => strength(other) - strength(one);

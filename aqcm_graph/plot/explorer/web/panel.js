// What the panel says of the selected disc.

const MOST_LARGEST = 12, NEIGHBOURS_AT_ONCE = 20;
const DIVIDED = "The edges of a node in several communities are divided among them.";

function showPanel(model, disc, colours, actions) {
  const section = (title, rows) => (rows.length ? [element("h2", {}, title), element("ul", {}, ...rows)] : []);
  const wayTo = (other) => [swatch(colours.slices(other)), button(model.name(other), () => actions.reveal(other))];
  // Of a node's discs, that in the selection's community is the nearest.
  const homeOf = (node) =>
    model.homesOf(node).find((home) => model.community(home) === model.community(disc)) ?? model.homes[node];
  const weights = ({ out, back }) =>
    model.directed ? [out && `${amount(out)} out`, back && `${amount(back)} in`].filter(Boolean).join(", ") : amount(out);
  const direction = ({ out, back }) => (!model.directed ? "" : out && back ? "both ways" : out ? "out" : "in");

  function aboutGroup({ key = [], enriched = [], children, size, inside, border }) {
    const tie = (link) => {
      const [mark, way] = wayTo(link.target), weight = element("small", { class: "below" }, `weight ${weights(link)}`);
      return row([mark, element("div", {}, way, weight)], percent(strength(link) / border));
    };
    const largest = children.filter((child) => model.kind(child) === "community").slice(0, MOST_LARGEST);
    const sums = [row(["inside"], amount(inside)), row(["across its border"], amount(border))];
    return [
      ...section(`${colours.title}${model.onPage(disc)}`, colours.rows(disc)),
      ...section("Key members", key.map(([name, node]) => (node < 0 ? row([name], "not on this page") : row(wayTo(homeOf(node)))))),
      ...section("Enriched values", enriched.map(([text, count, fold]) => row([text], `${percent(count / size)}, ${fold}×`))),
      ...section(model.signed ? "Weight of edges, without signs" : "Weight of edges", disc === ROOT ? [] : sums),
      ...section("Strongest ties", model.tiesOf(disc).map(tie)),
      ...(model.overlap && disc !== ROOT ? [element("p", { class: "aside" }, DIVIDED)] : []),
      ...section("Largest", largest.map((child) => row(wayTo(child), whole(model.size(child) - (model.groups.get(child).hyperedges ?? 0))))),
    ];
  }

  function aboutNode(node) {
    const known = model.columns.filter(({ codes }) => codes[node] >= 0);
    const values = known.map(({ name, texts, codes }) => row([name], texts[codes[node]]));
    const communities = model.homesOf(node).map((home) => model.community(home)).filter(Boolean);
    const edges = model.edgesOf(node);
    edges.sort((one, other) => strongestFirst(one, other) || model.degrees[other.target] - model.degrees[one.target]);
    const list = element("ul", {});
    const more = button("Show more", () => extend()[0].querySelector("button").focus());
    const extend = () => {
      const next = edges.slice(list.children.length, 2 * list.children.length + NEIGHBOURS_AT_ONCE);
      const rows = next.map((edge) => row(wayTo(homeOf(edge.target)), (model.edges.weights ? weights : direction)(edge)));
      for (const one of rows) list.append(one);
      more.hidden = list.children.length === edges.length;
      return rows;
    };
    extend();
    const isCut = model.ends.offsets[node + 1] - model.ends.offsets[node] < model.degrees[node];
    return [
      ...section(model.blocks ? "Block" : communities.length > 1 ? "Communities" : "Community", communities.map((one) => row(wayTo(one)))),
      ...section("Attributes", [...(model.names[node] === model.ids[node] ? [] : [row(["id"], model.ids[node])]), ...values]),
      element("h2", {}, counted(edges.length, "neighbour") + (isCut ? " on this page" : "")), list, more,
    ];
  }

  const size = model.size(disc), held = model.members(disc).length;
  const saving = held < size ? `Save ${whole(held)} of ${whole(size)} members as CSV` : model.isNode(disc) ? "Save as CSV" : "Save members as CSV";
  byId("panel").replaceChildren(
    element("h1", {}, ...(disc === ROOT ? [] : [swatch(colours.slices(disc))]), model.name(disc)),
    element("p", {}, summaryOf(model, disc)),
    ...(held ? [button(saving, () => saveMembers(model, disc), { id: "save" })] : []),
    ...(size && !held ? [element("p", {}, "This page has no room for its members, so it does not open.")] : []),
    ...(model.isNode(disc) ? aboutNode(model.nodes[disc]) : aboutGroup(model.groups.get(disc))),
  );
}

function summaryOf(model, disc) {
  const { edges, loops, layers, communities } = model.totals, node = model.nodes[disc];
  const addedUp = layers > 1 ? ` after adding up ${layers} layers` : "";
  if (model.isNode(disc)) {
    return `A node with ${counted(model.degrees[node], "edge")}${addedUp}${model.loops.includes(node) ? ", and a self-loop" : ""}`;
  }
  const nodes = model.extent(disc), community = model.community(disc);
  if (disc === ROOT) {
    const counts = [nodes, counted(edges, "edge") + addedUp, loops && counted(loops, "self-loop"), counted(communities, ...model.nouns)];
    return counts.filter(Boolean).join(", ");
  }
  if (community === disc) return `A ${model.nouns[0]} of ${nodes}`;
  return community ? `${nodes} of ${model.name(community)}` : nodes;
}

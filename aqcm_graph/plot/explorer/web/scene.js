// What an open disc shows: its children, the few discs outside that it is most tied to, and the links.

const ALWAYS_DRAWN = 3; // links per group; its others show when it is selected
const MANY_DISCS = 25; // with more, each has a link less
const FEW_LINKS = 30; // so many are all drawn

function sceneOf(model, open) {
  const spot = (disc, outside) => ({ disc, outside, name: model.name(disc), isNode: model.isNode(disc), place: model.places[disc] });
  const inside = model.children(open).map((disc) => spot(disc, false));
  const spots = new Map(inside.map((one) => [one.disc, one]));
  const ofNode = new Map(inside.filter((one) => one.isNode).map((one) => [model.nodes[one.disc], one]));
  const outside = model.tiesOf(open).map(({ target }) => spot(target, true));
  const between = new Map(), leaving = new Map(outside.map((one) => [one.disc, []]));
  const join = (from, to, { out, back }) => {
    const key = `${Math.min(from.disc, to.disc)} ${Math.max(from.disc, to.disc)}`;
    if (!between.has(key)) between.set(key, { from, to, out, back, drawn: from.isNode && to.isNode });
  };
  for (const from of inside) {
    for (const link of model.linksOf(from.disc)) {
      if (spots.has(link.target)) join(from, spots.get(link.target), link);
      else leaving.get(link.target)?.push({ ...link, from });
    }
    for (const edge of from.isNode ? model.edgesOf(model.nodes[from.disc]) : []) {
      if (ofNode.has(edge.target)) join(from, ofNode.get(edge.target), edge);
    }
  }
  const links = [...between.values()].sort(strongestFirst), seen = new Map();
  const perGroup = inside.length > MANY_DISCS ? ALWAYS_DRAWN - 1 : ALWAYS_DRAWN;
  for (const link of links) {
    for (const end of [link.from, link.to]) {
      seen.set(end, (seen.get(end) ?? 0) + 1);
      link.drawn ||= links.length <= FEW_LINKS || seen.get(end) <= (end.isNode ? 1 : perGroup);
    }
  }
  const outward = outside.flatMap((to) =>
    leaving.get(to.disc).sort(strongestFirst).map((link, rank) => ({ ...link, to, drawn: rank < ALWAYS_DRAWN })),
  );
  // Groups are as large as they have members. Where there are only nodes, those with more edges are larger.
  const onlyNodes = ofNode.size === inside.length;
  for (const one of inside) one.mass = onlyNodes ? 1 + model.degrees[model.nodes[one.disc]] : model.size(one.disc);
  return { open, inside, outside, spots: [...inside, ...outside], links, outward, onlyNodes, directed: model.directed };
}

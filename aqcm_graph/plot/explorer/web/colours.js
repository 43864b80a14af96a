// The ways to colour discs, by the rules of `values.py`. Each is fitted to a view, and then gives a disc's slices as
// [colour, share], a few words on it, its rows in the panel, and the legend.

function swatch(slices) {
  let end = 0;
  const stops = slices.map(([colour, share]) => `${colour} 0 ${100 * (end += share)}%`);
  return element("span", { class: "swatch", style: `background: ${stops.length > 1 ? `conic-gradient(${stops})` : slices[0][0]}` });
}

const entry = (colour, ...content) => element("li", {}, swatch([[colour, 1]]), ...content);

function colouringsOf(model) {
  const plainly = { slices: (disc) => [[model.colour(disc), 1]], about: () => "", rows: () => [], legend: [] };
  const found = [{ name: model.nouns[0], fitted: () => plainly }];
  const add = (name, fitted) => (found.some((one) => one.name === name) ? add(`${name} (attribute)`, fitted) : found.push({ name, fitted }));
  for (const column of model.columns) {
    const { name, numeric, texts: { length } } = column, hasScale = numeric && column.scale;
    const asCategories = (open) => byCategory(model, column, open), asNumbers = (open) => byNumber(model, column, open);
    if (hasScale) add(name, asNumbers);
    if (length <= Math.max(model.inks.palette.length, model.ids.length / 2)) add(hasScale ? `${name} (categories)` : name, asCategories);
    if (numeric && !hasScale && length > 1) add(`${name} (scale)`, asNumbers);
  }
  return found;
}

// The most common values in the view get a colour. Those that have one in the whole network keep it. A group is a pie.
function byCategory(model, { name, texts, codes, several }, open) {
  const { palette, other, none } = model.inks, counts = new Int32Array(texts.length);
  for (const node of model.members(open)) if (codes[node] >= 0) counts[codes[node]]++;
  const common = [...texts.keys()].filter((code) => counts[code]).sort((a, b) => counts[b] - counts[a]).slice(0, palette.length);
  const free = palette.filter((_, code) => !common.includes(code));
  const entries = [...common.map((code) => [palette[code] ?? free.shift(), texts[code]]), [other, "other values"], [none, "no value"]];
  const ranks = new Int32Array(texts.length).fill(common.length);
  common.forEach((code, rank) => (ranks[code] = rank));
  const shares = remembered((disc) => {
    const members = model.members(disc), tally = new Int32Array(entries.length);
    for (const node of members) tally[codes[node] < 0 ? entries.length - 1 : ranks[codes[node]]]++;
    const all = entries.map(([colour, text], rank) => [colour, tally[rank] / members.length, text]);
    return all.filter(([, share]) => share > 0).sort((one, other) => other[1] - one[1]);
  });
  return {
    title: several ? `${name} (a node's several values count as one)` : name,
    slices: (disc) => (shares(disc).length ? shares(disc) : [[none, 1]]),
    about: (disc) => shares(disc).slice(0, 1).map(([, share, text]) =>
      (model.isNode(disc) ? texts[codes[model.nodes[disc]]] ?? text : `${percent(share)} ${text}`)).join(),
    rows: (disc) => shares(disc).map(([colour, share, text]) => entry(colour, text, element("small", {}, percent(share)))),
    legend: [element("ul", {}, ...shares(open).map(([colour, , text]) => entry(colour, text)))],
  };
}

// A group has the colour of its members' median. The scale spans the discs in the view, apart from those that
// would be outliers among its nodes.
function byNumber(model, { name, texts, codes }, open) {
  const { scale, none } = model.inks, values = texts.map(Number), ramp = scale.slice(1, -1);
  const sorted = remembered((disc) =>
    Float64Array.from(model.members(disc).filter((node) => codes[node] >= 0), (node) => values[codes[node]]).sort());
  const median = (disc) => quantile(sorted(disc), 0.5);
  const [least, most] = sorted(open).length ? scaleBounds(sorted(open)) : [0, 0];
  const drawn = model.children(open).map(median).filter((value) => value >= least && value <= most).sort((a, b) => a - b);
  const [low, high] = drawn[0] < drawn.at(-1) ? [drawn[0], drawn.at(-1)] : [least, most];
  const shade = (value) => {
    if (!(value >= low && value <= high)) return value < low ? scale[0] : value > high ? scale.at(-1) : none;
    const part = (value / 2 - low / 2) / (high / 2 - low / 2) || 0; // halved, so that none overflows
    return ramp[Math.min(Math.floor(part * ramp.length), ramp.length - 1)];
  };
  const ends = [entry(scale[0], `below ${amount(low)}`), entry(scale.at(-1), `above ${amount(high)}`), entry(none, "no value")];
  return {
    title: name,
    slices: (disc) => [[shade(median(disc)), 1]],
    about: (disc) => (sorted(disc).length ? `${model.isNode(disc) ? "" : "median "}${name} ${amount(median(disc))}` : "no value"),
    rows(disc) {
      const some = sorted(disc), lacking = model.members(disc).length - some.length;
      const numbers = () => [
        entry(shade(median(disc)), "median", element("small", {}, amount(median(disc)))),
        row(["mean"], amount(some.reduce((sum, value) => sum + value / some.length, 0))),
        row(["range"], `${amount(some[0])} to ${amount(some.at(-1))}`),
      ];
      return [...(some.length ? numbers() : []), ...(lacking ? [row(["no value"], whole(lacking))] : [])];
    },
    legend: [
      element("div", { class: "ramp", style: `background: linear-gradient(90deg, ${low < high ? ramp : [ramp[0], ramp[0]]})` }),
      element("div", { class: "ends" }, element("span", {}, amount(low)), element("span", {}, amount(high))),
      element("ul", {}, ...ends),
      model.children(open).every((disc) => model.isNode(disc)) ? "" : "A group has the colour of its median.",
    ].slice(sorted(open).length ? 0 : 2),
  };
}

function remembered(compute) {
  const known = new Map();
  return (key) => known.get(key) ?? known.set(key, compute(key)).get(key);
}

function quantile(sorted, share) {
  const at = share * (sorted.length - 1), below = sorted[Math.floor(at)], above = sorted[Math.ceil(at)];
  return below === above ? below ?? NaN : below * (1 - (at % 1)) + above * (at % 1);
}

// The range within Tukey's fences. If that is a single number, the distinct numbers decide.
function scaleBounds(sorted) {
  const low = quantile(sorted, 0.25) / 4, high = quantile(sorted, 0.75) / 4;
  const inside = sorted.filter((value) => Math.abs(value / 4 - (low + high) / 2) <= 2 * (high - low));
  if (inside[0] < inside.at(-1)) return [inside[0], inside.at(-1)];
  const distinct = [...new Set(sorted)];
  return distinct.length === sorted.length ? [inside[0], inside.at(-1)] : scaleBounds(distinct);
}

// Discs and links, drawn by plotly in the pixels of the stage. It gets shapes and colours, and never any text.

const MANY_LINKS = 100; // if so many weigh the same, they are pale
const LINK_INKS = {
  outward: "rgba(120, 135, 155, 0.17)",
  faded: "rgba(120, 135, 155, 0.14)",
  weak: "rgba(105, 120, 140, 0.42)",
  strong: "rgba(80, 95, 118, 0.55)",
  negative: "rgba(205, 50, 50, 0.5)",
  selected: "rgba(35, 48, 68, 0.75)",
};

// Polygons, gathered into one trace per colour.
class Polygons {
  constructor(colours = []) {
    this.traces = new Map();
    colours.forEach((colour) => this.trace(colour));
  }

  trace(fillcolor) {
    if (!this.traces.has(fillcolor)) {
      const line = { width: 0, simplify: false };
      this.traces.set(fillcolor, { type: "scatter", mode: "lines", fill: "toself", fillcolor, line, x: [], y: [] });
    }
    return this.traces.get(fillcolor);
  }

  add(colour, corners) {
    const { x, y } = this.trace(colour);
    x.push(...corners.map((corner) => corner[0]), null);
    y.push(...corners.map((corner) => corner[1]), null);
  }

  filled() { return [...this.traces.values()].filter((trace) => trace.x.length); }
}

// A band from rim to rim. With directions it is half an arrow, so that the way back has the other side.
function band(from, to, thickness, directed) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const ux = (to.x - from.x) / length, uy = (to.y - from.y) / length;
  const at = (along, aside) => [from.x + ux * along - uy * aside, from.y + uy * along + ux * aside];
  if (!directed) return [at(0, -thickness / 2), at(length, -thickness / 2), at(length, thickness / 2), at(0, thickness / 2)];
  const tip = length - to.r - 2, neck = tip - Math.min(8 + 1.6 * thickness, Math.max(tip - from.r, 0) / 2);
  const near = 0.5, far = near + thickness;
  return [at(0, near), at(tip, near), at(neck, far + 3 + thickness / 2), at(neck, far), at(0, far)];
}

function linkTraces(scene, selected, width) {
  const polygons = new Polygons(Object.values(LINK_INKS));
  const all = [...scene.outward, ...scene.links];
  const isSelected = (link) => link.from.disc === selected || link.to.disc === selected;
  const anySelected = all.some(isSelected);
  const heaviest = (links) => Math.max(0, ...links.map((link) => Math.max(Math.abs(link.out), Math.abs(link.back))));
  const top = heaviest(scene.links), topOutward = Math.max(top, heaviest(scene.outward));
  const even = (scene.onlyNodes || scene.links.length > FEW_LINKS) &&
    scene.links.every((link) => [link.out, link.back].every((weight) => !weight || Math.abs(weight) === top));
  const thickest = (even ? 1.6 : scene.onlyNodes ? 5 : Math.min(12, width / 60)) * (scene.directed ? 0.75 : 1);
  for (const link of all.filter((one) => one.drawn || isSelected(one))) {
    for (const [from, to, weight] of [[link.from, link.to, link.out], [link.to, link.from, link.back]]) {
      if (!weight) continue;
      const share = Math.abs(weight) / (link.to.outside ? topOutward : top);
      const thickness = Math.max(0.9, (link.to.outside ? Math.max(3, thickest / 2) : thickest) * share ** 0.75);
      let ink = share > 0.25 && (!even || scene.links.length < MANY_LINKS) ? "strong" : "weak";
      if (link.to.outside) ink = "outward";
      if (anySelected) ink = isSelected(link) ? "selected" : "faded";
      if (weight < 0 && ink !== "faded") ink = "negative";
      polygons.add(LINK_INKS[ink], band(from.seen, to.seen, thickness, scene.directed));
    }
  }
  return polygons.filled();
}

// A disc has the colour of its largest slice, on which the others lie. One that is outside is a ring.
function discTraces(spots) {
  const slices = new Polygons();
  for (const { seen: { x, y, r }, slices: some, outside } of spots) {
    let start = 2 * Math.PI * some[0][1];
    for (const [colour, share] of outside ? [] : some.slice(1)) {
      const angle = 2 * Math.PI * share, steps = Math.ceil(angle / 0.1);
      const arc = Array.from({ length: steps + 1 }, (_, step) => start + (angle * step) / steps);
      slices.add(colour, [[x, y], ...arc.map((turn) => [x + r * Math.sin(turn), y - r * Math.cos(turn)])]);
      start += angle;
    }
  }
  const each = (read) => spots.map(read);
  const marker = {
    size: each((spot) => 2 * spot.seen.r),
    color: each((spot) => (spot.outside ? "white" : spot.slices[0][0])),
    opacity: 1,
    line: {
      color: each((spot) => (spot.outside ? spot.slices[0][0] : "rgba(0, 0, 0, 0.3)")),
      width: each((spot) => (spot.outside ? 4 : 1)),
    },
  };
  const discs = { type: "scatter", mode: "markers", x: each(({ seen }) => seen.x), y: each(({ seen }) => seen.y), marker };
  return [discs, ...slices.filled()];
}

function draw(scene, selected, width, height) {
  const layout = {
    width: Math.max(width, 10),
    height: Math.max(height, 10),
    margin: { l: 0, r: 0, t: 0, b: 0 },
    showlegend: false,
    xaxis: { visible: false, range: [0, width] },
    yaxis: { visible: false, range: [height, 0] },
  };
  Plotly.react("drawing", [...linkTraces(scene, selected, width), ...discTraces(scene.spots)], layout, { staticPlot: true });
}

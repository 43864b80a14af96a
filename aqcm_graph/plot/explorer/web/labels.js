// Labels, of which none covers another. One that finds no room waits until its disc is selected or zoomed into.

const WIDEST_LABEL = 160, LINE_HEIGHT = 15, LABEL_PADDING = 6;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";

// On two lines at most, broken near the middle: best between phrases, and else between words. A word that is
// too long is cut short.
function measured(name, widest) {
  const widthOf = (text) => ruler.measureText(text).width;
  const fitting = (text) => {
    let start = "";
    for (const letter of text) {
      if (widthOf(start + letter) > widest) break;
      start += letter;
    }
    return start;
  };
  const cutShort = (text) => (widthOf(text) > widest ? `${[...fitting(text)].slice(0, -2).join("")}…` : text);
  const text = name.replace(/\s+/g, " ").trim(), start = fitting(text);
  const endsPhrase = (cut) => text[cut] === "(" || "+,".includes(text[cut - 2]);
  const cost = (cut) => Math.abs(cut - text.length / 2) - 6 * endsPhrase(cut) - 4 * (text[cut - 1] === " ");
  const breaks = /[^·+] (?![·+])|[+_/-]|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;
  const cuts = [...text.matchAll(breaks)].map((found) => found.index + found[0].length).filter((cut) => cut < text.length);
  const [cut] = cuts.filter((one) => one <= start.length + 1).sort((a, b) => cost(a) - cost(b));
  const fallback = start === text ? undefined : /^\d+ · /.exec(text)?.[0].length ?? cuts[0];
  const at = widthOf(text) > 0.7 * widest ? cut ?? fallback : undefined;
  const lines = (at ? [text.slice(0, at), text.slice(at)] : [text]).map((line) => cutShort(line.trim()));
  const width = Math.ceil(Math.max(...lines.map(widthOf))) + LABEL_PADDING;
  return { text: lines.join("\n"), width, height: LINE_HEIGHT * lines.length };
}

const fitsInside = (label, radius) => Math.hypot(label.width, label.height) < 2 * radius - 2;

// The selected disc chooses first, and then the larger. Returns the boxes.
function placeLabels(spots, selected, width, height) {
  const placed = [];
  const isFree = (box) =>
    box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height &&
    placed.every((other) =>
      box.x > other.x + other.width || other.x > box.x + box.width ||
      box.y > other.y + other.height || other.y > box.y + box.height);
  const covers = (box, { x, y, r }) =>
    Math.hypot(Math.max(box.x - x, 0, x - box.x - box.width), Math.max(box.y - y, 0, y - box.y - box.height)) < r;
  const byTurn = (one, other) => (other.disc === selected) - (one.disc === selected) || other.r - one.r;
  for (const spot of [...spots].sort(byTurn)) {
    const { label, seen: { x, y, r } } = spot;
    const gap = spot.disc === selected ? 6 : 2, dx = r + gap + label.width / 2, dy = r + gap + label.height / 2;
    const shifts = [...(fitsInside(label, r) ? [[0, 0]] : []), [0, dy], [0, -dy], [dx, 0], [-dx, 0]];
    if (r > label.height) shifts.push([0, 0]); // a large disc still shows under a label that is wider
    const free = shifts
      .map(([right, down]) => ({ ...label, spot, isOnDisc: !right && !down, x: x + right - label.width / 2, y: y + down - label.height / 2 }))
      .filter(isFree);
    const clear = free.find((box) => spots.every((other) => other === spot || !covers(box, other.seen)));
    const box = clear ?? (spot.disc === selected ? free[0] : free.find((one) => one.isOnDisc));
    if (box) placed.push(box);
  }
  return placed;
}

function showLabels(boxes) {
  byId("labels").replaceChildren(
    ...boxes.map(({ spot, text, x, y, width, height }) => {
      const style = `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
      return element("div", { class: spot.outside ? "outside" : "inside", style }, text);
    }),
  );
}

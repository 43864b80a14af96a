// A box that zooms the chart to a node. Names reach the page only as text.
const chart = document.getElementById("{plot_id}");
const { ids, parents, labels, hovertext, marker } = chart.data[0];
const typed = (markup) =>
  markup.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&#36;", "$").replaceAll("&amp;", "&");
const clusters = new Set(parents);
const nodes = ids
  .map((id, at) => ({ at, name: typed(labels[at].split("<br>")[0]) }))
  .filter(({ at }) => !clusters.has(ids[at]) && !hovertext[at].startsWith("shown in full"));
const outlines = [...marker.line.color];
const widths = outlines.map((colour) => (colour === "white" ? 0.5 : 1.5));

const form = document.body.appendChild(document.createElement("form"));
const box = form.appendChild(document.createElement("input"));
const answer = form.appendChild(document.createElement("output"));
form.style.cssText = "position: fixed; top: 44px; left: 16px; width: 190px; font: 13px sans-serif";
answer.style.cssText = "display: block; margin-top: 4px; overflow-wrap: anywhere";
box.type = "search";
box.placeholder = box.ariaLabel = "Find a node";

let last = { query: null, turn: 0 };
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const query = box.value;
  const exact = nodes.filter(({ name }) => name === query);
  const found = exact.length ? exact : nodes.filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()));
  if (!query || !found.length) {
    answer.textContent = query && "No node has that name.";
    Plotly.restyle(chart, { level: ids[0], "marker.line.color": [outlines], "marker.line.width": [widths] });
    return;
  }
  last = { query, turn: query === last.query ? (last.turn + 1) % found.length : 0 };
  const { at, name } = found[last.turn];
  const others = found.length > 1 ? ` (${last.turn + 1} of ${found.length}; Enter for the next)` : "";
  answer.textContent = [name, ...hovertext[at].split("<br>").map(typed)].filter(Boolean).join(", ") + others;
  const marked = { "marker.line.color": [outlines.with(at, "#D50000")], "marker.line.width": [widths.with(at, 4)] };
  Plotly.restyle(chart, { level: parents[at], ...marked });
});

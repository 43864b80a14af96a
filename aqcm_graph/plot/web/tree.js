// The sunburst chart, which the search zooms to a node.

async function start({ figure, nodes }) {
  const chart = byId("hierarchy"), [{ ids, parents, hovertext, marker }] = figure.data;
  const outlines = [...marker.line.color], widths = outlines.map((colour) => (colour === "white" ? 0.5 : 1.5));
  const typed = (markup) =>
    markup.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&#36;", "$").replaceAll("&amp;", "&");
  const where = (node) => hovertext[nodes.sectors[node]].split("<br>").map(typed).join(", ");
  const zoom = (level, colours, thickness) =>
    Plotly.restyle(chart, { level, "marker.line.color": [colours], "marker.line.width": [thickness] });
  const choose = (node) => {
    const at = nodes.sectors[node];
    byId("status").textContent = [nodes.names[node], where(node)].filter(Boolean).join(", ");
    zoom(parents[at], outlines.with(at, "#D50000"), widths.with(at, 4));
  };
  const leave = () => {
    byId("status").textContent = hint;
    zoom(ids[0], outlines, widths);
  };
  const hint = (byId("status").textContent = figure.layout.title.text); // which wraps there, unlike in the chart
  const layout = { ...figure.layout, title: undefined, margin: { t: 10, l: 10, r: 10, b: 10 } };
  const controls = { displaylogo: false, modeBarButtons: [["toImage"]], responsive: true }; // none leads to the network
  await Plotly.newPlot(chart, figure.data, layout, controls);
  new Search(nodes, { where, choose, leave });
}

await openPage((content) => content, start);

"""Every view of a map is opened, and what it says is counted again from the graph's edges."""

import re
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import aqcm, plot
from aqcm_graph.plot.explorer import content as page_content
from aqcm_graph.plot.explorer import discs as page_discs

N = 200
WALK = """async () => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)], views = {};
  const lines = (heading) => all("li", heading.nextElementSibling).map((row) => row.innerText.split("\\n"));
  const panel = () => ({
    name: all("h1")[0].textContent,
    summary: all("#panel p")[0].textContent,
    sections: Object.fromEntries(all("#panel h2").map((heading) => [heading.textContent, lines(heading)])),
  });
  const visit = (open, select) => new Promise((done) => {
    addEventListener("hashchange", () => done(panel()), { once: true });
    location.hash = `open=${open}&select=${select}&colour=kind`;
  });
  for (const queue = [[0, null]]; queue.length; ) {
    const [disc, parent] = queue.shift(), view = (views[disc] = { ...(await visit(disc, disc)), parent });
    const options = all("#map [role=option]").map((one) => [Number(one.id.slice(5)), one.ariaLabel]);
    view.trail = all("#trail button").map((one) => one.textContent);
    view.rings = options.filter(([, label]) => label.endsWith(", outside")).map(([other]) => other);
    view.inside = options.filter(([other]) => !view.rings.includes(other));
    const nodes = view.inside.filter(([, label]) => /^n\\d+, (k\\d|no value)$/.test(label));
    view.nodes = nodes.map(([other, label]) => [other, label.split(",")[0]]);
    queue.push(...view.inside.filter((one) => !nodes.includes(one)).map(([other]) => [other, disc]));
    if (nodes.length && disc % 3 === 0) view.node = await visit(disc, nodes[0][0]);
  }
  return views;
}"""


def generated(directed=False, weights=(1,), seed=1):
    """Ten communities of two blocks, each linked to all the others."""
    random = np.random.default_rng(seed)
    block = np.arange(N) // 10
    rates = 0.03 + 0.25 * (block[:, None] // 2 == block // 2) + 0.6 * (block[:, None] == block)
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from((f"n{node}", {"kind": f"k{(node + 3) // 30}"} if node % 7 else {}) for node in range(N))
    for u, v in zip(*np.nonzero(random.random((N, N)) < rates), strict=True):
        if u < v or (directed and u > v):
            graph.add_edge(f"n{u}", f"n{v}", weight=float(random.choice(weights)))
    return graph


def case(kind):
    """The result, the communities that are shown, and the graphs whose edges add up."""
    graph = generated(kind in ("directed", "blocks"), (1, 2.5, 400_001) if kind == "weighted" else (1, 2, 3))
    graphs = [graph, generated(seed=2)] if kind == "layered" else [graph]
    if kind == "signed":
        for u, v, data in graph.edges(data=True):
            data["weight"] *= -1 if int(u[1:]) // 40 != int(v[1:]) // 40 else 1
    options = {"signed": kind == "signed", **({"cut": "blocks"} if kind == "blocks" else {})}
    result = aqcm(dict(enumerate(graphs)) if kind == "layered" else graph, **options)
    overlapping = [[f"n{node}" for node in range(start, start + 24 - start // 40)] for start in range(0, 170, 12)]
    return result, overlapping if kind == "overlapping" else None, graphs


def number(text):
    return float(text.replace(",", ""))


def shows(text, share):
    return abs(number(text.strip("<>%")) - 100 * share) <= (1 if text[0] in "<>" else 0.5001)


@pytest.mark.parametrize("kind", ["directed", "weighted", "overlapping", "layered", "signed", "blocks"])
def test_every_number_and_ranking_equals_the_data(kind, show, monkeypatch):
    monkeypatch.setattr(page_discs, "_FEW_NODES", 12)
    monkeypatch.setattr(page_discs, "_MOST_DISCS", 12)
    result, given, graphs = case(kind)
    views = show(plot.explore(result, communities=given).html).evaluate(WALK)
    views, directed = {int(disc): view for disc, view in views.items()}, graphs[0].is_directed()
    labels = [f"n{node}" for node in range(N)]
    matrix = sum(nx.to_numpy_array(graph, labels) for graph in graphs)
    both = abs(matrix) + abs(matrix).T * directed
    memberships = Counter(node for members in given or result.communities for node in members)
    # How much of each node is in each disc.
    holds, names = {}, {disc: view["name"] for disc, view in views.items()}
    for disc, view in sorted(views.items(), reverse=True):
        for other, label in view["nodes"]:
            holds[other], names[other] = (np.array(labels) == label) / max(memberships[label], 1), label
        holds[disc] = sum(holds[other] for other, _ in view["inside"])
    assert holds[0] == pytest.approx(1) and len({view["name"] for view in views.values()}) == len(views) > 8
    noun = "blocks" if kind == "blocks" else "communities"
    assert views[0]["summary"].startswith(f"200 nodes, {np.count_nonzero(matrix) // (2 - directed):,} edges")
    assert views[0]["summary"].endswith(f"{len(given or result.communities)} {noun}")

    for disc, view in views.items():
        own, sections, members = holds[disc], view["sections"], np.flatnonzero(holds[disc])
        assert re.search(rf"\b{len(members)} nodes?\b", view["summary"])
        kinds = Counter(graphs[0].nodes[labels[node]].get("kind", "no value") for node in members)
        assert len(sections["kind"]) == len(kinds)
        for value, text in sections["kind"] + sections.get("Enriched values", []):
            assert shows(text.split(",")[0], kinds[value] / len(members))
        if named := re.findall(r"k\d", view["name"].partition(", from")[0] * ("more" not in view["name"])):
            assert sum(kinds[value] for value in named) > len(members) / 2
        if node := view.get("node"):
            at = labels.index(node["name"])
            assert (
                f"with {np.count_nonzero(matrix[at]) + np.count_nonzero(matrix[:, at]) * directed} " in node["summary"]
            )
            listed = node["sections"][f"{np.count_nonzero(both[at])} neighbours"]
            assert [both[at, labels.index(row[0])] for row in listed] == sorted(both[at][both[at] > 0])[::-1][:20]
        if not disc:
            continue
        (_, inside), (_, border) = next(rows for title, rows in sections.items() if title.startswith("Weight"))
        assert [number(inside), number(border)] == pytest.approx(
            [own @ both @ own / 2, own @ both @ (1 - own)], rel=6e-4
        )
        others, below = [], disc
        while below:
            others += [other for other, _ in views[views[below]["parent"]]["inside"] if other != below]
            below = views[below]["parent"]
        ties = {other: (own @ matrix @ holds[other], holds[other] @ matrix @ own * directed) for other in others}
        strongest = sorted((total for tie in ties.values() if (total := sum(map(abs, tie))) > 1e-9), reverse=True)[:6]
        assert [sum(map(abs, ties[ring])) for ring in view["rings"]] == pytest.approx(strongest)
        for ring, (name, weights, share) in zip(view["rings"], sections.get("Strongest ties", []), strict=True):
            assert name == names[ring] and shows(share, sum(map(abs, ties[ring])) / (own @ both @ (1 - own)))
            shown = list(map(number, re.findall(r"-?\d(?:[\d.]|,\d)*", weights)))
            assert shown == pytest.approx([weight for weight in ties[ring] if weight], rel=6e-4)
            assert kind != "weighted" or abs(shown[0] - ties[ring][0]) <= 0.5


def test_a_page_with_part_of_the_data_says_so_at_each_place(show, monkeypatch):
    monkeypatch.setattr(page_content, "BUDGET", 12_000)
    graph = generated()
    result = aqcm(graph, n_communities=2)
    frame, members = show(plot.explore(result).html, fragment="#open=1&colour=kind"), result.communities[0]
    held = re.search(rf"holds (\d+) of these {len(members)} nodes", frame.inner_text("#status"))[1]
    caveat = f"kind, among the {held} of {len(members)} nodes on this page"
    assert frame.inner_text("#legend h2") == frame.locator("#panel h2").first.inner_text() == caveat
    assert f"across its border\n{nx.cut_size(graph, members)}" in frame.inner_text("#panel")
    frame.fill("#search", "n1")
    assert "matches among those on this page" in frame.inner_text("#matches")
    frame.page.keyboard.press("Enter")
    assert re.search(r"\d+ neighbours on this page", frame.inner_text("#panel"))

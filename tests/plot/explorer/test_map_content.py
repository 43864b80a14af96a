"""What the page holds, read back from its text."""

import base64
import json
import re
import zlib
from collections import Counter
from itertools import accumulate

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import AQCM, aqcm, load, plot, read_network
from aqcm_graph.plot.explorer import content as page_content

NOVEL = nx.les_miserables_graph()


def planted(directed=False):
    """Three communities, each of four blocks."""
    rates = np.kron(np.eye(3), np.full((4, 4), 0.2)) + 0.5 * np.eye(12) + 0.01
    graph = nx.stochastic_block_model([20] * 12, rates.tolist(), seed=1, directed=directed)
    nx.set_node_attributes(graph, {node: "xyz"[node // 80] for node in graph}, "kind")
    nx.set_edge_attributes(graph, {(u, v): 1 + (u + 2 * v) % 3 for u, v in graph.edges}, "weight")
    return graph


class Content:
    def __init__(self, page):
        packed = re.search(r'id="packed-content"[^>]*>([^<]*)', page.html)[1]
        self.data = data = json.loads(zlib.decompress(base64.b64decode(packed)))
        self.parents = list(accumulate(data["parents"]))
        self.groups = dict(zip(np.flatnonzero(np.less(data["nodes"], 0)).tolist(), data["groups"], strict=True))
        self.communities = {group["number"]: disc for disc, group in self.groups.items() if "number" in group}
        self.members = [{data["ids"][node]} if node >= 0 else set() for node in data["nodes"]]
        for disc in range(len(self.parents) - 1, 0, -1):
            self.members[self.parents[disc]] |= self.members[disc]

    def links(self):
        links = self.data["links"]
        sources = np.repeat(np.arange(len(self.parents)), links["counts"]).tolist()
        return list(zip(sources, links["targets"], links["out"], links["back"] or links["out"], strict=True))


def signed():
    graph = nx.complete_graph(8)
    nx.set_edge_attributes(graph, {(u, v): 1 if u // 4 == v // 4 else -2 for u, v in graph.edges}, "weight")
    return aqcm(graph, signed=True)


def points():
    cloud = np.random.default_rng(0).normal(size=(120, 2)) + 9 * (np.arange(120) % 2)[:, None]
    return AQCM().fit(cloud).hierarchy_.cut()


RESULTS = {
    "default": lambda: aqcm(planted()),
    "exactly k": lambda: aqcm(planted(), n_communities=2),
    "overlap": lambda: aqcm(NOVEL, cut="overlap"),
    "groups": lambda: aqcm(NOVEL, cut="paper"),
    "refined": lambda: aqcm(NOVEL).hierarchy.refine().cut("density"),
    "signed": signed,
    "points": points,
    "layers": lambda: aqcm({"a": nx.barbell_graph(5, 0), "b": nx.path_graph(10)}),
    "no nodes": lambda: aqcm(nx.Graph()),
    "one node": lambda: aqcm(nx.empty_graph(1)),
    "no edges": lambda: aqcm(nx.empty_graph(70)),
    "one community": lambda: aqcm(nx.star_graph(200)),
    "tiny components": lambda: aqcm(nx.Graph((2 * pair, 2 * pair + 1) for pair in range(400))),
    "huge weights": lambda: aqcm(nx.Graph((u, v, {"weight": 1e300}) for u, v in NOVEL.edges)),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_every_result_has_its_communities_as_described_and_loses_no_node(kind):
    result = RESULTS[kind]()
    content, table = Content(plot.explore(result)), result.describe()
    assert sorted(content.communities) == list(table.index)
    for number, disc in content.communities.items():
        assert content.members[disc] == set(map(str, result.communities[number]))
        for column in ("name", "colour", "size"):
            assert content.groups[disc][column] == table[column][number]
    assert content.members[0] == set(map(str, result.hierarchy.nodes))
    assert all(group["size"] == len(content.members[disc]) for disc, group in content.groups.items())
    assert max(Counter(content.parents).values()) <= 49
    alone = [content.members[disc] for disc, group in content.groups.items() if group["kind"] == "unclustered"]
    assert alone == [set(map(str, result.unclustered))] * bool(result.unclustered)


def test_parts_are_clusters_of_the_tree_and_named_by_the_attribute():
    result = aqcm(planted(), n_communities=3)
    content = Content(plot.explore(result, attribute="kind"))
    parts = {disc: group for disc, group in content.groups.items() if group["kind"] == "part"}
    clusters = [set(map(str, cluster)) for level in result.tree.levels for cluster in level]
    assert len(parts) >= 12
    for disc, group in parts.items():
        assert content.members[disc] in clusters
        assert group["name"].startswith("xyz"[int(min(content.members[disc])) // 80])
    assert len({group["name"] for group in parts.values()}) == len(parts)


@pytest.mark.parametrize("directed", [False, True])
def test_links_are_the_weights_between_discs_inside_and_outside_a_view(directed):
    graph = planted(directed)
    content, matrix = Content(plot.explore(aqcm(graph, n_communities=3))), nx.to_numpy_array(graph, range(240))
    nodes = [list(map(int, members)) for members in content.members]
    for source, target, out, back in content.links():
        assert not content.members[source] & content.members[target]
        assert out == matrix[np.ix_(nodes[source], nodes[target])].sum()
        assert back == matrix[np.ix_(nodes[target], nodes[source])].sum()
    assert {content.parents[source] == content.parents[target] for source, target, *_ in content.links()} == {0, 1}
    crossing = matrix + matrix.T * directed
    for disc in content.groups:
        assert content.groups[disc]["border"] == np.delete(crossing[nodes[disc]], nodes[disc], axis=1).sum()


def test_a_small_budget_keeps_the_hubs_of_each_community_and_the_true_sizes_and_links(monkeypatch):
    graph = planted()
    result = aqcm(graph, n_communities=3)
    whole = Content(plot.explore(result))
    monkeypatch.setattr(page_content, "BUDGET", 10_000)
    cut = Content(plot.explore(result))
    assert len(cut.data["edges"]["steps"]) == graph.subgraph(map(int, cut.data["ids"])).number_of_edges()
    for number, members in enumerate(result.communities):
        held = set(map(int, cut.members[cut.communities[number]]))
        assert 10 < len(held) < cut.groups[cut.communities[number]]["size"] == len(members)
        assert min(map(graph.degree, held)) >= max(map(graph.degree, set(members) - held))
    assert cut.links()[:6] == whole.links()[:6]


def test_hyperedges_are_in_their_communities_and_counted_apart():
    sets = [set(range(start, start + 5)) for start in (0, 1, 2, 10, 11, 12)]
    result = aqcm(read_network(sets, format="hyperedges"))
    groups = Content(plot.explore(result)).groups.values()
    assert [(one["kind"], one["size"], one["hyperedges"]) for one in groups][1:] == [("community", 10, 3)] * 2


def test_other_communities_and_a_loaded_hierarchy(tmp_path):
    result = aqcm(NOVEL)
    given = [list(NOVEL)[:5], [], list(NOVEL)[3:60]]
    content = Content(plot.explore(result, communities=given))
    assert [content.members[content.communities[number]] for number in range(3)] == list(map(set, given))
    result.hierarchy.save(tmp_path / "run.aqcm")
    assert plot.explore(load(tmp_path / "run.aqcm")) == plot.explore(result)


def test_the_file_does_not_depend_on_the_order_of_the_graph(tmp_path):
    plot.explore(aqcm(NOVEL), tmp_path / "map.html")
    backwards = nx.Graph(list(NOVEL.edges(data=True))[::-1])
    assert (tmp_path / "map.html").read_bytes() == plot.explore(aqcm(backwards)).html.encode()


def test_a_mistake_leaves_the_earlier_file(tmp_path):
    (path := tmp_path / "map.html").write_text("earlier")
    with pytest.raises(ValueError, match="no node has the attribute 'kind'"):
        plot.explore(aqcm(NOVEL), path, attribute="kind")
    with pytest.raises(TypeError, match="path must be"):
        plot.explore(aqcm(NOVEL), 1)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]

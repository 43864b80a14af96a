import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

from aqcm_graph import aqcm, plot
from aqcm_graph.plot import nodelink
from tests.plot.drawn import fresh, novel, part


def test_edges_and_nodes_are_drawn_by_their_memberships():
    graph, result = novel()
    nodes = list(graph)
    ax = plot.network(result, positions={node: (x, x % 7) for x, node in enumerate(nodes)}, ax=fresh())

    def edges(name):
        return {frozenset(nodes[int(x)] for x, _ in segment) for segment in part(ax, name).get_segments()}

    def dots(name):
        return {nodes[int(x)] for x, _ in part(ax, name).get_offsets()}

    inside = {frozenset(edge) for members in result.communities for edge in graph.subgraph(members).edges}
    assert edges("edge in a community") == inside
    assert edges("other edge") == set(map(frozenset, graph.edges)) - inside
    assert dots("unclustered") == set(result.unclustered)
    assert dots("several") == {node for node in graph if sum(node in c for c in result.communities) > 1}
    assert (part(ax, "several").get_facecolor() != part(ax, "second community").get_facecolor()).any(axis=1).all()


@pytest.mark.parametrize("size", [20, 120])
def test_the_layout_keeps_planted_blocks_together_and_ignores_the_cut(size):
    result = aqcm(nx.planted_partition_graph(4, size, 10 / size, 0.1 / size, seed=0))
    points = np.asarray(part(plot.network(result.hierarchy, ax=fresh()), "nodes").get_offsets())
    distances, nearest = KDTree(points).query(points, [2])
    assert distances.min() > 0
    assert (nearest[:, 0] // size == np.arange(4 * size) // size).mean() > 0.95
    assert (part(plot.network(result, ax=fresh()), "nodes").get_offsets() == points).all()


def test_a_sample_of_edges_is_declared(monkeypatch):
    monkeypatch.setattr(nodelink, "_MOST_EDGES", 5)
    ax = plot.network(aqcm(nx.barbell_graph(4, 0)), ax=fresh())
    assert len(part(ax, "edge in a community").get_segments()) == 5
    assert ax.get_legend().texts[0].get_text() == "edge in a community (5 of 12)"


def test_a_branch_keeps_its_colour():
    result = aqcm(nx.barbell_graph(4, 0))
    whole, zoomed = (plot.network(result, branch=branch, ax=fresh()) for branch in (None, [4, 5, 6, 7]))
    assert [text.get_text() for text in zoomed.texts] == ["4", "5", "6", "7"]
    assert (part(zoomed, "nodes").get_facecolor() == part(whole, "nodes").get_facecolor()[4:]).all()

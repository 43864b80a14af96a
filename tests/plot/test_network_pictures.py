import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from scipy.spatial import KDTree

from aqcm_graph import aqcm, plot
from aqcm_graph.plot.maps import nodelink
from tests.plot.drawn import fresh, novel, part, written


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
def test_the_layout_keeps_planted_blocks_together_also_without_communities(size):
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
    assert ax.get_legend().texts[0].get_text() == "edge in a community\n(5 of 12)"


def test_a_branch_keeps_its_colour():
    result = aqcm(nx.barbell_graph(4, 0))
    whole, zoomed = (plot.network(result, branch=branch, ax=fresh()) for branch in (None, [4, 5, 6, 7]))
    assert [text.get_text() for text in written(zoomed, "node")] == ["4", "5", "6", "7"]
    assert (part(zoomed, "nodes").get_facecolor() == part(whole, "nodes").get_facecolor()[4:]).all()


def test_a_zoom_draws_just_the_nodes_given_and_needs_no_merger():
    result = aqcm(nx.ring_of_cliques(8, 5))
    nodes = [0, 1, 2, 20, 21, 39]
    assert [int(text.get_text()) for text in written(plot.network(result, branch=nodes, ax=fresh()), "node")] == nodes
    assert result._clustering.run.known is None
    cluster = result.hierarchy.clusters[0]
    for branch in (cluster, cluster.id):
        ax = plot.network(result, branch=branch, ax=fresh())
        assert [int(text.get_text()) for text in written(ax, "node")] == cluster.members


def test_key_members_are_those_of_the_table_and_names_can_be_left_out():
    result = aqcm(nx.planted_partition_graph(4, 20, 0.5, 0.02, seed=0))
    shown = [text.get_text().replace("\n", ", ") for text in written(plot.network(result, ax=fresh()), "key members")]
    assert shown == result.describe()["key_members"].tolist()
    assert not plot.network(result, names=False, ax=fresh()).texts


def test_categories_colour_the_nodes_as_the_legend_says():
    kinds = {0: "_a", 1: "$b$", 2: "_a", 5: "$b$"}
    ax = plot.network(aqcm(nx.barbell_graph(3, 0)), colour=kinds, ax=fresh())
    legend = ax.get_legend()
    meaning = {
        to_hex(dot.get_mfc()): text.get_text() for dot, text in zip(legend.legend_handles, legend.texts, strict=True)
    }
    found = [meaning[to_hex(colour)] for colour in part(ax, "nodes").get_facecolor()]
    assert found == [kinds.get(node, "no value") for node in range(6)]
    assert not any(text.get_parse_math() for text in legend.texts)


def test_a_scale_leaves_out_the_outliers_and_a_branch_colours_its_own_categories():
    result = aqcm(nx.ring_of_cliques(30, 4))
    ax = plot.network(result, colour={node: 2000.0 + node % 9 if node % 10 else 0 for node in range(120)}, ax=fresh())
    assert ax.child_axes[0].get_ylim() == (2000, 2008)
    assert len(set(map(to_hex, part(ax, "nodes").get_facecolor()))) == 10
    kinds = {node: f"kind {node // 4:02}" for node in range(120)}
    whole, late = (plot.network(result, colour=kinds, branch=some, ax=fresh()) for some in (None, range(88, 120)))
    before, after = (list(map(to_hex, part(ax, "nodes").get_facecolor())) for ax in (whole, late))
    assert (len(set(before[88:])), len(set(after))) == (3, 8) and after[:8] == before[88:96]


def test_numbers_and_confidence_set_sizes_and_a_scale():
    graph = nx.karate_club_graph()
    nx.set_node_attributes(graph, dict(graph.degree), "friends")
    result = aqcm(graph)
    ax = plot.network(result, colour="confidence", size="friends", ax=fresh())
    dots, (scale,) = part(ax, "nodes"), ax.child_axes
    assert np.corrcoef(dots.get_sizes(), [graph.degree[node] for node in graph])[0, 1] == pytest.approx(1)
    assert np.corrcoef(dots.get_facecolor()[:, 1], result.confidence)[0, 1] < -0.9
    assert scale.get_ylabel() == "confidence"
    assert scale.get_ylim() == pytest.approx((result.confidence.min(), result.confidence.max()))
    assert {"friends 1", "friends 17"} <= {text.get_text() for text in ax.get_legend().texts}

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import aqcm, diffusion_similarity, plot
from aqcm_graph.plot import dendrogram, heatmaps
from tests.plot.drawn import fresh, novel, order, part


def test_every_edge_of_the_dag_is_drawn_once_with_its_drop():
    _, result = novel()
    hierarchy, ax = result.hierarchy, plot.tree(result, ax=fresh())
    edges = hierarchy.to_networkx().number_of_edges()
    vertices = len(hierarchy.nodes) + len(hierarchy.clusters)
    assert len(part(ax, "further parents").get_segments()) == edges - (vertices - 1) > 0
    assert len(part(ax, "nodes").get_segments()) == len(hierarchy.nodes)
    drops = part(ax, "clusters").get_array()
    assert len(drops) == len(hierarchy.clusters) - 1
    possible = [max(c.density**2 - p.density**2, 0) for c in hierarchy.clusters for p in c.parents]
    assert np.isclose(drops[:, None], possible).any(axis=1).all()


def test_the_cut_is_marked_on_its_clusters_above_their_members():
    _, result = novel()
    ax = plot.tree(result, ax=fresh())
    marks, nodes = part(ax, "community").get_offsets(), order(ax)
    assert marks[:, 1].tolist() == [cluster.level for cluster in result.clusters]
    assert all(nodes[int(x)] in members for x, members in zip(marks[:, 0], result.communities, strict=True))
    band = part(ax, "communities").get_array()
    assert {nodes[place] for place in np.flatnonzero((band[0] == 1).all(axis=1))} == set(result.unclustered)


def test_a_community_that_is_no_cluster_gets_a_ring():
    hierarchy = aqcm(nx.barbell_graph(5, 0)).hierarchy
    ax = plot.tree(hierarchy, communities=[range(6), range(6, 10)], ax=fresh())
    assert part(ax, "community") is None
    assert len(part(ax, "closest to a community").get_offsets()) == 2


def test_the_part_of_a_community_inside_a_branch_is_not_marked_as_one():
    _, result = novel()
    family = next(cluster for cluster in result.clusters if "Gillenormand" in cluster.members)
    assert len(part(plot.tree(result, branch=family, ax=fresh()), "community").get_offsets()) == 1


def test_a_large_tree_keeps_its_largest_clusters(monkeypatch):
    monkeypatch.setattr(dendrogram, "_MOST_LINES", 10)
    _, result = novel()
    ax = plot.tree(result, ax=fresh())
    least = sorted(cluster.size for cluster in result.hierarchy.clusters)[-10] + 1
    assert len(part(ax, "clusters").get_segments()) == sum(c.size >= least for c in result.hierarchy.clusters) - 1
    assert f"clusters under {least} nodes" in [text.get_text() for text in ax.get_legend().texts]


@pytest.mark.parametrize("draw", [plot.tree, plot.heatmap])
def test_a_branch_shows_its_own_nodes(draw):
    _, result = novel()
    cluster = result.clusters[0]
    for branch in (cluster, cluster.id, cluster.members):
        assert sorted(order(draw(result, branch=branch, ax=fresh()))) == cluster.members


def by_hand(graph, result, values, nodes):
    if values == "similarity":
        places = [list(graph).index(node) for node in nodes]
        matrix = diffusion_similarity(graph, None)[np.ix_(places, places)]
    elif values == "adjacency":
        matrix = nx.to_numpy_array(graph, nodes, weight=None)
    else:
        blocks = result.communities + [[node] for node in result.unclustered]
        between = [
            [np.mean([graph.has_edge(u, v) for u in one for v in other if u != v] or [0]) for other in blocks]
            for one in blocks
        ]
        shares = np.array([[node in block for block in blocks] for node in nodes], float)
        shares /= shares.sum(axis=1, keepdims=True)
        matrix = shares @ between @ shares.T
    np.fill_diagonal(matrix, 0)
    return matrix


@pytest.mark.parametrize("per_cell", [1, 7])
@pytest.mark.parametrize("values", ["similarity", "adjacency", "blocks"])
def test_heat_maps_hold_the_means_in_the_order_of_the_tree(values, per_cell, monkeypatch):
    monkeypatch.setattr(heatmaps, "_MOST_CELLS", 77 // per_cell)
    graph, result = novel()
    ax = plot.heatmap(result, values, ax=fresh())
    sums = by_hand(graph, result, values, order(ax)).reshape(-1, per_cell, 77 // per_cell, per_cell).sum(axis=(1, 3))
    pairs = np.maximum(per_cell**2 - per_cell * np.eye(len(sums)), 1)
    np.testing.assert_allclose(part(ax, values).get_array().filled(0), sums / pairs, atol=1e-5)


def test_adjacency_rows_are_outgoing_edges():
    graph = nx.DiGraph([("a", "b", {"weight": 3}), ("b", "c", {"weight": 2})])
    graph.add_node("alone")
    ax = plot.heatmap(aqcm(graph, mode="sparse"), "adjacency", ax=fresh())
    assert (part(ax, "adjacency").get_array().filled(0) == nx.to_numpy_array(graph, order(ax))).all()

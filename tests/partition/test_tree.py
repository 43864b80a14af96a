"""The community tree: its shape, its ways out, and that saving keeps it."""

import pickle
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.cluster.hierarchy import fcluster, is_monotonic, is_valid_linkage
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs

from aqcm_graph import AQCM, aqcm, load, write_graphml
from aqcm_graph.fitting import input as partitions
from tests.strategies import graphs, sets


def classes(nodes, labels):
    return sets([node for node, own in zip(nodes, labels, strict=True) if own == label] for label in set(labels))


@pytest.fixture(scope="module")
def novel():
    graph = nx.les_miserables_graph()
    return graph, aqcm(graph)


@given(graphs(most=30))
def test_the_levels_are_nested_connected_partitions_and_one_is_the_default(graph):
    graph.add_edge(0, 1, weight=1)
    linked = nx.empty_graph(graph)
    linked.add_edges_from((u, v) for u, v, weight in graph.edges(data="weight") if weight)
    result = aqcm(graph)
    tree = result.tree
    assert tree.levels[tree.default_level - 1] == result.communities
    assert all(nx.community.is_partition(graph, level) for level in tree.levels)
    for fine, coarse in pairwise(tree.levels):
        assert len(fine) > len(coarse)
        assert all(any(set(part) <= set(whole) for whole in coarse) for part in fine)
    assert all(nx.is_connected(linked.subgraph(cluster.members)) for cluster in tree.clusters[:-1])


@pytest.mark.parametrize(
    "graph",
    [nx.barabasi_albert_graph(2000, 2, seed=1), nx.grid_2d_graph(40, 40), nx.random_labeled_tree(1500, seed=1)],
    ids=["hubs", "grid", "tree"],
)
def test_the_tree_is_short_and_has_neither_a_fan_nor_a_ladder(graph):
    result = aqcm(graph)
    tree, largest = result.tree, len(result.communities[0])
    assert len(tree.levels) <= 20
    assert len(tree.clusters) <= 0.8 * len(graph)
    assert len(tree.root.children) <= 30
    assert max(child.size for child in tree.root.children) <= max(0.9 * len(graph), largest)


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_each_planted_level_is_a_level(mode):
    planted = np.arange(960) // np.array([[20], [80], [320]])
    chance = np.array([0.7, 0.1, 0.012, 0.001])[(planted[:, :, None] != planted[:, None]).sum(axis=0)]
    tree = aqcm(nx.Graph(np.triu(np.random.default_rng(0).random(chance.shape) < chance, 1)), None, mode=mode).tree
    assert all(classes(range(960), labels.tolist()) in map(sets, tree.levels) for labels in planted)


@pytest.mark.parametrize("mode", ["exact", "sparse"])
@pytest.mark.parametrize("affinity", ["euclidean", "precomputed"])
def test_points_and_similarities_have_a_tree(affinity, mode):
    points = make_blobs(200, centers=[(0, 0), (0, 9), (9, 0)], random_state=0)[0]
    model = AQCM(affinity=affinity, mode=mode).fit(
        points if affinity == "euclidean" else np.exp(-cdist(points, points))
    )
    assert model.tree_.to_pandas()[f"level_{model.tree_.default_level}"].tolist() == model.labels_.tolist()


def test_the_table_and_the_linkage_give_the_levels_in_the_order_of_the_graph(novel):
    graph, tree = novel[0], novel[1].tree
    table, linkage = tree.to_pandas(), tree.to_linkage()
    assert table.index.tolist() == list(graph)
    assert is_valid_linkage(linkage)
    assert is_monotonic(linkage)
    for number, level in enumerate(tree.levels, 1):
        assert all(node in level[index] for node, index in table[f"level_{number}"].items())
        assert classes(graph, fcluster(linkage, number, "distance").tolist()) == sets(level)


def test_clusters_that_overlap_have_no_linkage(novel):
    with pytest.raises(ValueError, match="use its tree"):
        aqcm(novel[0], None).hierarchy.to_linkage()


def test_graphml_holds_the_tree(novel, tmp_path):
    write_graphml(novel[1].tree, tmp_path / "tree.graphml")
    written = nx.read_graphml(tmp_path / "tree.graphml")
    assert nx.is_arborescence(written)
    assert set(written.edges) == set(novel[1].tree.to_networkx().edges)


def test_what_is_kept_does_not_depend_on_the_code_that_found_it(novel, tmp_path, monkeypatch):
    result = novel[1]
    result.hierarchy.save(tmp_path / "hierarchy.aqcm")
    result.tree.save(tmp_path / "tree.aqcm")
    monkeypatch.delattr(partitions, "default_partition")
    monkeypatch.delattr(partitions, "community_tree")
    for kept in (load(tmp_path / "hierarchy.aqcm"), pickle.loads(pickle.dumps(result)).hierarchy):
        assert (kept.cut().communities, kept.tree.levels) == (result.communities, result.tree.levels)
        assert kept.levels == result.hierarchy.levels
    assert load(tmp_path / "tree.aqcm").levels == result.tree.levels

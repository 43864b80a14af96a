import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

from aqcm_graph import aqcm
from aqcm_graph.layout import Arrangement
from aqcm_graph.structures.family import Family


def node_positions(run, clusters):
    return Arrangement.of(run, clusters).positions()


def fitted(graph):
    clustering = aqcm(graph)._clustering
    return clustering.run, clustering.clusters


def test_communities_are_apart_on_a_dense_graph_without_the_similarity():
    run, clusters = fitted(nx.planted_partition_graph(5, 60, 0.6, 0.25, seed=0))
    points = node_positions(run, clusters)
    distances, nearest = KDTree(points).query(points, [2])
    assert distances.min() > 0.005
    assert (nearest[:, 0] // 60 == np.arange(300) // 60).all()
    assert run.input.similarity is None and run.known is None


def test_linked_communities_are_near_and_discs_do_not_overlap():
    run, _ = fitted(nx.ring_of_cliques(30, 6))
    found = Arrangement.of(run, Family.of_labels(np.arange(180) // 6))
    apart = np.abs(found.centres[:, None] - found.centres)
    assert np.abs(found.centres - np.roll(found.centres, 1)).mean() < 0.5 * apart.mean()
    assert (apart + np.eye(30) > found.radii[:, None] + found.radii).all()


def test_the_order_of_insertion_changes_nothing():
    graph = nx.les_miserables_graph()
    other = nx.Graph(list(graph.edges(data=True))[::-1])
    assert (node_positions(*fitted(graph)) == node_positions(*fitted(other))).all()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "sets",
    [[], [[]], [range(14)], [range(14), [1]], [[0, 1, 2], [], [2, 3, 9], [0, 1, 2]], [[one] for one in range(14)]],
)
def test_any_communities_give_each_node_its_own_place(sets):
    run, _ = fitted(nx.disjoint_union(nx.barbell_graph(5, 1), nx.empty_graph(3)))
    points = node_positions(run, Family.of_sets(sets))
    assert points.shape == (14, 2)
    assert np.hypot(*points.T).max() <= 1
    assert KDTree(points).query(points, [2])[0].min() > 0.02


@pytest.mark.parametrize("n", [0, 1, 2])
def test_graphs_without_edges(n):
    points = node_positions(*fitted(nx.empty_graph(n)))
    assert points.shape == (n, 2) and np.isfinite(points).all()

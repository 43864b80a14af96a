"""The moves and the scores, against networkx and against sums over all pairs."""

from math import comb, lgamma, log

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aqcm_graph.network import as_network
from aqcm_graph.network.edges import compact
from aqcm_graph.partition.layers import layers_of
from aqcm_graph.partition.optimiser.moves import leiden_pass
from aqcm_graph.partition.optimiser.small_clusters import neighbour_cosines
from aqcm_graph.partition.optimiser.sweeps import mixed_order
from aqcm_graph.partition.partitioner import Partitioner
from aqcm_graph.partition.planted import PlantedPartition
from aqcm_graph.structures.family import Family
from tests.strategies import generators


def weighted(random, n):
    """A connected graph as an objective, and as a matrix in their order."""
    graph = nx.gnm_random_graph(n, 2 * n, seed=int(random.integers(1000)))
    nx.add_path(graph, range(n))
    nx.set_edge_attributes(graph, {edge: int(random.integers(1, 5)) for edge in graph.edges}, "weight")
    objective = Partitioner(layers_of(as_network(graph))).modularity
    matrix = np.zeros((n, n))
    matrix[objective.edges.rows(), objective.edges.targets] = objective.edges.weights
    return objective, matrix


def modularity(matrix, labels, resolution=1):
    return nx.community.modularity(nx.Graph(matrix), Family.of_labels(labels).lists(), resolution=resolution)


@given(st.integers(100, 400), st.integers(0, 2**30))
def test_a_mixed_order_takes_every_node_once_in_sixteen_passes(n, seed):
    order = mixed_order(n, seed)
    assert sorted(order) == list(range(n))
    assert 8 < 1 + (np.diff(order) < 0).sum() <= 16
    assert (order != mixed_order(n, seed + 1)).any()


@given(generators, st.integers(5, 30), st.sampled_from([0.3, 1.0, 3.0]))
def test_a_leiden_pass_never_lowers_modularity_and_ends_in_connected_communities(work, random, n, resolution):
    (objective, matrix), start = weighted(random, n), compact(random.integers(4, size=n))
    found = leiden_pass(objective.scaled(resolution), start, 0, work.stop)
    assert modularity(matrix, found, resolution) >= modularity(matrix, start, resolution) - 1e-6
    assert all(nx.is_connected(nx.Graph(matrix).subgraph(one)) for one in Family.of_labels(found).lists())


def test_a_whole_group_moves_where_no_single_node_would(work):
    graph = nx.caveman_graph(3, 6)
    graph.add_edges_from([(0, 6), (6, 12), *((node, node + 6) for node in range(6, 12)), (7, 14), (8, 15)])
    arranged = Partitioner(layers_of(as_network(graph)))
    start = np.repeat([0, 0, 1], 6)[arranged.order]
    found = arranged.restored(leiden_pass(arranged.modularity.scaled(0.3), start, 0, work.stop))
    assert sorted(Family.of_labels(found).lists()) == [list(range(6)), list(range(6, 18))]


@given(generators, st.integers(5, 20))
def test_contraction_sums_the_weights_between_groups(random, n):
    (objective, matrix), groups = weighted(random, n), compact(random.integers(4, size=n))
    small, member = objective.edges.contracted(groups), np.eye(groups.max() + 1)[groups]
    expected = member.T @ matrix @ member * (1 - np.eye(small.n))
    found = np.zeros_like(expected)
    found[np.repeat(np.arange(small.n), np.diff(small.offsets)), small.targets] = small.weights
    assert found == pytest.approx(expected)


@given(generators, st.integers(5, 20))
def test_the_cosines_of_neighbours(work, random, n):
    objective, matrix = weighted(random, n)
    rows = matrix + np.diag(matrix.max(axis=1))
    rows /= np.linalg.norm(rows, axis=1)[:, None]
    assert neighbour_cosines(objective.edges, work).matrix().toarray() == pytest.approx(
        rows @ rows.T * (matrix > 0), rel=1e-5
    )


@given(generators, st.integers(6, 20))
def test_scores_follow_their_formulas(random, n):
    (objective, matrix), labels = weighted(random, n), random.permutation(n).astype(np.int32) % 3
    pairs, degree = np.triu_indices(n, 1), matrix.sum(axis=1)
    weight, product, m = matrix[pairs], np.outer(degree, degree)[pairs], matrix.sum() / 2
    block = np.where(labels[:, None] == labels, labels, 3)[pairs]
    plain = product * m / product.sum()
    fitted = product * (np.bincount(block, weight) / np.bincount(block, product))[block]
    dispersions = [(((weight - mean) ** 2).sum() + 1) / (m + 1) for mean in (plain, fitted)]
    fit = weight[weight > 0] @ np.log((fitted / plain)[weight > 0]) / np.prod(dispersions) ** 0.5
    cost = lgamma(n + 1) - sum(lgamma(size + 1) for size in np.bincount(labels)) + log(comb(n - 1, 2) / 6) + log(m)
    found = PlantedPartition(objective)(labels)
    assert (found.fit, found.cost) == pytest.approx((fit, cost), rel=1e-5, abs=1e-6)
    assert found.modularity == pytest.approx(modularity(matrix, labels), abs=1e-6)

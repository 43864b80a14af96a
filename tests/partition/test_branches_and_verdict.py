"""The right scale in every part of a graph, and a verdict that holds both ways."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import aqcm
from aqcm_graph.network import as_network
from aqcm_graph.partition import support
from aqcm_graph.partition.layers import layers_of
from aqcm_graph.partition.partitioner import Partitioner
from aqcm_graph.partition.planted import LayerModel
from benchmarks.graphs import largest_component, public
from benchmarks.quality.planted_scales import NOISE, UNEQUAL, chain_of_cliques, correlations, gravity
from tests.shared_data import SHARED, needs_shared
from tests.strategies import generators, sets


def ami(truth, result):
    labels = {node: number for number, members in enumerate(result.communities) for node in members}
    return adjusted_mutual_info_score(truth, [labels[node] for node in range(len(truth))])


def test_a_large_block_is_not_cut_into_random_pieces():
    graph = nx.stochastic_block_model([2000, 200], [[0.006, 1 / 2200], [1 / 2200, 0.06]], seed=1, sparse=True)
    assert sets(aqcm(graph)) == sets(graph.graph["partition"])


@pytest.mark.parametrize("name", UNEQUAL)
def test_communities_of_unequal_sizes(name):
    adjacency, truth = UNEQUAL[name](100)
    result = aqcm(adjacency)
    assert ami(truth, result) > 0.9
    assert ami(truth, result.hierarchy.cut(n_communities=truth.max() + 1)) > 0.9
    assert result.tree.levels[result.tree.default_level - 1] == result.communities


@pytest.mark.parametrize("k", [None, 3])
def test_small_cliques_beside_a_large_one(k):
    assert list(map(len, aqcm(chain_of_cliques(0, [40, 5, 5])[0], n_communities=k).communities)) == [40, 5, 5]


@pytest.mark.parametrize("count", [300, 1000])
def test_a_ring_of_triangles(count):
    assert sets(aqcm(nx.ring_of_cliques(count, 3))) == sets(range(at, at + 3) for at in range(0, 3 * count, 3))


@pytest.mark.parametrize("graph", [nx.path_graph(400), nx.random_labeled_tree(400, seed=0), nx.grid_2d_graph(20, 20)])
def test_the_pieces_of_a_tree_or_a_grid_are_neither_joined_nor_ground_down(graph):
    assert 5 <= len(aqcm(graph).communities) <= 40


FLAT = pytest.mark.xfail(reason="on a flat criterion, noise moves the resolution: 119 communities against 71")


@pytest.mark.parametrize("n", [5000, pytest.param(15_000, marks=FLAT)])
def test_one_more_node_does_not_change_the_scale(n):
    one, other = (len(aqcm(nx.powerlaw_cluster_graph(size, 5, 0.5, seed=1)).communities) for size in (n, n + 1))
    assert one == pytest.approx(other, rel=0.25)


def test_noise_has_support_at_most_once_in_twenty():
    supported = []
    for name, seed in product(NOISE, (100, 101)):
        nodes = largest_component(adjacency := NOISE[name](seed))
        supported += [name] * (aqcm(adjacency[nodes][:, nodes], signed=True).description_gain > 0)
    assert len(supported) <= 2 * len(NOISE) / 20
    assert len(set(supported)) == len(supported)


@pytest.mark.parametrize("form", [np.asarray, lambda r: np.maximum(r, 0)])
@pytest.mark.parametrize(("n", "samples"), [(100, 10), (300, 20), (200, 100)])
def test_correlations_of_few_samples_have_no_support(n, samples, form):
    assert aqcm(correlations(0, n, samples, form), signed=True).description_gain <= 0


def test_weights_that_follow_the_sizes_of_their_ends():
    adjacency, truth = gravity(2, 300, 5, 2)
    nodes = largest_component(adjacency)
    result = aqcm(adjacency[nodes][:, nodes])
    assert (len(result.communities), result.description_gain > 0) == (5, True)
    assert ami(truth[nodes], result) > 0.6


def test_weights_that_are_noise_do_not_hide_the_edges():
    graph, random = nx.planted_partition_graph(10, 50, 0.16, 0.02, seed=0), np.random.default_rng(0)
    noisy = aqcm(graph, random.lognormal(0, 1, graph.size()))
    assert ami(np.arange(500) // 50, noisy) > ami(np.arange(500) // 50, aqcm(graph)) - 0.05 > 0.7


def test_a_dense_table_with_many_rare_columns():
    random, rows, columns = np.random.default_rng(0), np.arange(120) % 4, np.arange(1500) % 4
    table = sparse.csr_array(random.poisson(np.where(rows[:, None] == columns, 0.14, 0.025)))
    result = aqcm(sparse.block_array([[None, table], [table.T, None]], format="csr"))
    assert result.description_gain > 0
    assert ami(rows, result) > 0.9


@needs_shared
@pytest.mark.parametrize("name", ["two_3sources", "two_soybean", "multi_brain"])
def test_public_networks_that_leiden_splits(name):
    assert len(aqcm(public(SHARED / "data", name)[0]).communities) > 2


@pytest.mark.parametrize("seed", range(4))
def test_signs_do_not_make_opposed_pairs_worse(seed):
    random, truth = np.random.default_rng(seed), np.arange(240) // 20
    trends = random.normal(size=(6, 60))
    matrix = np.corrcoef(np.vstack([trends, -trends])[truth] + 1.5 * random.normal(size=(240, 60)))
    assert ami(truth, aqcm(matrix, signed=True)) > ami(truth, aqcm(np.maximum(matrix, 0))) - 0.01


@pytest.mark.parametrize("two_sided", [False, True])
@given(generators)
def test_the_fit_counts_only_the_pairs_that_can_be_linked(two_sided, random):
    graph = nx.gnp_random_graph(14, 0.5, seed=int(random.integers(1000)))
    graph.add_edges_from([(0, 2), *nx.path_graph(14).edges])
    graph.remove_edges_from([(u, v) for u, v in graph.edges if two_sided and (u + v) % 2 == 0])
    arranged = Partitioner(layers_of(as_network(graph)))
    edges, side, labels = arranged.objective.edges, arranged.order % 2, random.permutation(14) % 3
    pairs = np.nonzero(np.triu(side[:, None] != side if two_sided else np.ones((14, 14)), 1))
    weight, chance = edges.matrix().toarray()[pairs], np.outer(*[edges.degree()] * 2)[pairs]
    block = np.where(labels[:, None] == labels, labels, 3)[pairs]
    rates = np.bincount(block, weight) / np.maximum(np.bincount(block, chance), 1e-9) * chance.sum() / weight.sum()
    found = LayerModel(edges, arranged.objective.layers[0].side)(labels)
    assert found.fit * found.dispersion == pytest.approx(np.log(rates[block[weight > 0]]).sum(), abs=1e-6)


def test_dependence_is_that_of_the_exact_traces():
    random = np.random.default_rng(0)
    correlated, independent = np.corrcoef(random.normal(size=(200, 50))) - np.eye(200), random.normal(size=(200, 200))
    exact = 200 * np.trace(correlated @ correlated @ correlated) / ((correlated**2).sum() + 1) ** 2
    assert support._dependence(1, correlated.dot, 200) == pytest.approx(exact, rel=0.1)
    assert exact == pytest.approx(1, abs=0.1)
    assert support._dependence(1, (independent + independent.T).dot, 200) < 0.01

"""What lies elsewhere in a graph does not change how the rest is divided."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import aqcm
from benchmarks.quality.planted_scales import attachment, with_a_clique
from tests.strategies import generators, sets

tolerance = settings(max_examples=12)


def planted(random):
    """Three to seven blocks of unlike sizes, in which a node has about twelve edges, and one that leaves."""
    sizes = random.integers(20, 120, random.integers(3, 8))
    chances = np.where(np.eye(len(sizes)), 12 / (sizes - 1), 1 / sizes.sum())
    return nx.Graph(nx.stochastic_block_model(sizes.tolist(), chances.tolist(), seed=int(random.integers(2**30))).edges)


def labels_of(result, nodes):
    found = {node: number for number, members in enumerate(result.communities) for node in members}
    return [found[node] for node in nodes]


def agreement(graph, changed):
    return adjusted_mutual_info_score(labels_of(aqcm(graph), graph), labels_of(aqcm(changed), graph))


@tolerance
@given(generators, st.sampled_from([5, 15, 40, 150]))
def test_a_clique_tied_to_it(random, size):
    graph = planted(random)
    changed = nx.compose(graph, nx.complete_graph(range(1000, 1000 + size)))
    changed.add_edge(0, 1000)
    assert agreement(graph, changed) > 0.97


@tolerance
@given(generators, st.sampled_from([nx.complete_graph(60), nx.path_graph(500), nx.gnm_random_graph(900, 4000, 0)]))
def test_another_component(random, other):
    graph = nx.powerlaw_cluster_graph(300, 3, 0.6, seed=int(random.integers(2**30)))
    assert sets(aqcm(graph)) <= sets(aqcm(nx.disjoint_union(graph, other)))


@tolerance
@given(generators, st.sampled_from([2, 7, 60]))
def test_copies(random, count):
    graph = nx.convert_node_labels_to_integers(planted(random))
    alone = labels_of(aqcm(graph), graph)
    found = np.reshape(labels_of(aqcm(nx.disjoint_union_all([graph] * count)), range(count * len(graph))), (count, -1))
    assert np.mean([adjusted_mutual_info_score(alone, copy) for copy in found]) > 0.97


@tolerance
@given(generators, st.sampled_from([1, 3, 10]))
def test_hubs_tied_to_everyone(random, count):
    graph = planted(random)
    changed = graph.copy()
    changed.add_edges_from((hub, node) for hub in range(1000, 1000 + count) for node in graph)
    assert agreement(graph, changed) > 0.95


@tolerance
@given(generators, st.sampled_from([0.3, 1, 2, 4]))
def test_weights_that_are_noise(random, spread):
    graph = planted(random)
    changed = graph.copy()
    nx.set_edge_attributes(changed, {edge: random.lognormal(0, spread) for edge in graph.edges}, "weight")
    assert agreement(graph, changed) > 0.95


@pytest.mark.parametrize("size", [15, 50, 200])
def test_a_clique_beside_communities_that_are_too_sparse_to_pay_for_their_names(size):
    graph = attachment(1)
    alone, found = aqcm(graph[0]), aqcm(with_a_clique(graph, size)[0])
    assert list(range(4000, 4000 + size)) in found.communities
    assert len(alone.communities) > 10
    assert len(found.communities) - 1 == pytest.approx(len(alone.communities), rel=0.25)
    before, after = (adjusted_mutual_info_score(graph[1], labels_of(one, range(4000))) for one in (alone, found))
    assert after > before - 0.03 > 0.3


@pytest.mark.parametrize("count", [1, 20, 30, 500])
def test_copies_of_two_cliques(count):
    pair = nx.disjoint_union(nx.complete_graph(10), nx.complete_graph(10))
    pair.add_edges_from((node, 10 + node) for node in range(4))
    assert sets(aqcm(nx.disjoint_union_all([pair] * count))) == sets(
        range(at, at + 10) for at in range(0, 20 * count, 10)
    )

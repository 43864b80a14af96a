"""Graphs whose communities are plain to see, or plainly absent."""

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import aqcm
from tests.strategies import sets


def runs(count, size):
    return sets(range(first, first + size) for first in range(0, count * size, size))


def with_weights(graph, weights):
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


@pytest.mark.parametrize(("within", "between"), [(0.9, 0.5), (0.6, 0.5), (90, 1)])
def test_blocks_in_a_complete_graph(within, between):
    block = np.arange(40) // 10
    assert sets(aqcm(np.where(block[:, None] == block, within, between))) == runs(4, 10)


def test_blocks_in_a_correlation_matrix():
    random = np.random.default_rng(0)
    series = np.repeat(random.normal(size=(4, 200)), 10, axis=0) + random.normal(size=(40, 200))
    assert sets(aqcm((1 + np.corrcoef(series)) / 2)) == runs(4, 10)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("law", "shape"), [("exponential", (1,)), ("geometric", (0.2,)), ("lognormal", (0, 1))])
def test_random_weights_are_no_structure(law, shape, seed):
    graph = nx.gnp_random_graph(300, 0.1, seed=seed)
    weights = getattr(np.random.default_rng(seed), law)(*shape, size=graph.size())
    assert len(aqcm(with_weights(graph, weights)).communities) == 1


@pytest.mark.parametrize("seed", range(3))
def test_blocks_that_only_the_weights_show(seed):
    graph, block = nx.gnp_random_graph(600, 0.1, seed=seed), np.arange(600) // 100
    heavier = np.array([3 if block[u] == block[v] else 1 for u, v in graph.edges])
    result = aqcm(with_weights(graph, heavier * np.random.default_rng(seed).lognormal(0, 0.7, graph.size())))
    labels = [number for _, number in sorted((v, i) for i, one in enumerate(result.communities) for v in one)]
    assert adjusted_mutual_info_score(block, labels) > 0.5


@pytest.mark.parametrize("leaves", [5, 20, 60])
def test_a_ring_of_hubs(leaves):
    graph = nx.disjoint_union_all([nx.star_graph(leaves)] * 8)
    nx.add_cycle(graph, range(0, len(graph), leaves + 1))
    assert sets(aqcm(graph)) == runs(8, leaves + 1)


@pytest.mark.parametrize("weight", [1000, 1e9, 1e-9])
def test_a_separate_pair_has_no_say(weight):
    graph = nx.ring_of_cliques(10, 6)
    graph.add_edge(60, 61, weight=weight)
    assert sets(aqcm(graph)) == runs(10, 6) | sets([(60, 61)])


def test_one_huge_weight():
    graph = nx.ring_of_cliques(10, 6)
    graph.add_edge(2, 3, weight=300)
    assert len(aqcm(graph).communities) in (10, 11)


def test_a_tiny_component_does_not_change_a_large_one():
    graph = nx.Graph(nx.karate_club_graph().edges)
    alone, pairs = sets(aqcm(graph)), [(node, node + 1) for node in range(34, 2034, 2)]
    graph.add_edges_from(pairs)
    assert len(alone) > 1
    assert sets(aqcm(graph)) == alone | sets(pairs)


def test_hubs_tied_to_everyone():
    graph = nx.caveman_graph(8, 5)
    graph.add_edges_from((hub, node) for hub in (40, 41, 42) for node in range(40))
    assert sets(set(one) - {40, 41, 42} for one in aqcm(graph).communities) - {frozenset()} == runs(8, 5)


@pytest.mark.parametrize(("count", "size"), [(20, 4), (1000, 4), (30, 3)])
def test_rings_of_small_cliques(count, size):
    assert sets(aqcm(nx.ring_of_cliques(count, size))) == runs(count, size)


def test_renaming_the_nodes_changes_nothing_where_the_edges_tell_them_apart():
    graph = nx.gaussian_random_partition_graph(400, 40, 3, 0.2, 0.04, seed=1)
    names = dict(enumerate(np.random.default_rng(0).permutation(400).tolist()))
    assert sets(aqcm(nx.relabel_nodes(graph, names))) == sets(map(names.get, one) for one in aqcm(graph).communities)


@pytest.mark.parametrize(
    ("weight", "line"),
    [("weight", "weights from 'weight': 1 to 31"), (None, "no weights"), ([2] * 254, "equal weights")],
)
def test_the_summary_names_the_weights(weight, line):
    assert repr(aqcm(nx.les_miserables_graph(), weight)).splitlines()[-1] == line


def test_the_summary_names_another_scale_only_if_there_is_one():
    team, department = np.arange(480) // 20, np.arange(480) // 80
    chance = np.where(team[:, None] == team, 0.6, np.where(department[:, None] == department, 0.08, 0.002))
    result = aqcm(nx.Graph(np.triu(np.random.default_rng(0).random(chance.shape) < chance, 1)), None)
    assert f"another strong scale: {({6, 24} - {len(result.communities)}).pop()} communities" in repr(result)
    assert "another" not in repr(aqcm(nx.planted_partition_graph(8, 60, 0.25, 0.012, seed=1)))


def test_a_small_block_beside_a_large_one():
    graph = nx.random_partition_graph([80, 30, 30, 8], 0.7, 0.01, seed=1)
    assert sets(aqcm(graph)) == sets(graph.graph["partition"])


def test_the_rough_search_of_a_large_graph_finds_its_scale():
    assert sets(aqcm(nx.ring_of_cliques(4000, 4))) == runs(4000, 4)


def test_faint_blocks_in_a_large_graph():
    """Two thirds of each node's twelve edges leave its block of twenty, so no two tries agree."""
    random, n = np.random.default_rng(0), 16_000
    ends = random.integers(n, size=(6 * n, 2))
    ends[: 2 * n, 1] = ends[: 2 * n, 0] // 20 * 20 + random.integers(20, size=2 * n)
    result = aqcm(nx.Graph(ends.tolist()))
    nodes, labels = zip(*((v, i) for i, one in enumerate(result.communities) for v in one), strict=True)
    assert adjusted_mutual_info_score(np.array(nodes) // 20, labels) > 0.7


def test_a_large_random_graph_gains_nothing_from_its_second_chance():
    assert len(aqcm(nx.barabasi_albert_graph(16_000, 5, seed=0)).communities) == 1


@pytest.mark.parametrize("hubs", [1, 5])
def test_huge_hubs_start_alone_and_end_with_their_leaves(hubs, work):
    result = aqcm(nx.complete_bipartite_graph(hubs, 10_000))
    partitioner = result.hierarchy._run.input.partitioner(work)
    start = partitioner.restored(partitioner.small_clusters(work))
    assert np.bincount(start)[start[:hubs]].tolist() == [1] * hubs
    assert len(result.communities) == 1


@pytest.mark.parametrize(
    ("options", "title"),
    [
        ({}, "Modularity at a cross-validated scale"),
        ({"resolution": 2}, "Modularity at resolution 2"),
        ({"n_communities": 3}, "Partition into exactly 3"),
        ({"cut": "overlap"}, "Overlapping planted partition"),
        ({"cut": "paper"}, "AQCM (paper, exact)"),
        ({"level": 1, "mode": "sparse"}, "AQCM (level, sparse)"),
    ],
)
def test_the_summary_names_aqcm_only_where_it_had_a_part(options, title):
    result = aqcm(nx.les_miserables_graph().to_directed(), **options)
    assert repr(result).startswith(f"{title}: ")
    assert result.method_name.startswith("AQCM (")
    assert ("directions of an edge were added up" in repr(result)) != title.startswith("AQCM")


def test_the_summary_says_that_a_node_without_edges_counts_among_k():
    graph = nx.barbell_graph(4, 0)
    assert "without edges" not in repr(aqcm(graph, n_communities=2))
    graph.add_node(8)
    assert "1 of them is a node without edges" in repr(aqcm(graph, n_communities=2))

"""Held-out modularity against a count, and the verdicts that it gives."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import aqcm, load
from aqcm_graph.network import as_network
from aqcm_graph.partition.layers import layers_of
from aqcm_graph.partition.partitioner import Partitioner
from aqcm_graph.partition.scale.folds import FOLDS, Fold
from benchmarks import graphs, peers
from benchmarks.quality.scale import thinned
from benchmarks.quality.study import ami, membership
from tests.shared_data import SHARED, needs_shared
from tests.strategies import generators, sets


def folds_of(graph):
    arranged = Partitioner(layers_of(as_network(graph)))
    edges = nx.from_scipy_sparse_array(arranged.objective.edges.matrix())
    return edges, [Fold.of(arranged.objective, arranged.component, number) for number in range(FOLDS)]


def lognormal(graph, spread=2):
    weights = np.random.default_rng(0).lognormal(0, spread, graph.size())
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


@given(generators)
def test_the_folds_divide_the_edges_and_leave_the_graph_connected(random):
    graph, folds = folds_of(nx.connected_watts_strogatz_graph(200, 4, 0.5, seed=int(random.integers(2**30))))
    held = [edge for fold in folds for edge in zip(fold.one.tolist(), fold.other.tolist(), strict=True)]
    assert 0.9 * graph.size() < len(set(held)) == len(held)
    assert all(graph.has_edge(*edge) for edge in held)
    for fold in folds:
        seen = fold.seen.edges.matrix().toarray()
        assert (seen == seen.T).all()
        assert nx.is_connected(nx.from_numpy_array(seen))
        assert seen[fold.one, fold.other].mean() < 0.25


@given(generators)
def test_the_score_is_the_share_inside_less_that_of_a_random_other_end(random):
    graph, (fold, *_) = folds_of(nx.connected_watts_strogatz_graph(60, 8, 0.5, seed=int(random.integers(2**30))))
    labels = random.integers(3, size=60)

    def chance(node):
        ends = [end for edge in graph.edges for end in edge if end != node]
        return np.mean(labels[ends] == labels[node])

    terms = [(labels[u] == labels[v]) - (chance(u) + chance(v)) / 2 for u, v in zip(fold.one, fold.other, strict=True)]
    assert fold.score(labels).modularity == pytest.approx([np.mean(terms)], abs=1e-6)


@pytest.mark.parametrize(
    "noise",
    [
        lambda: nx.gnm_random_graph(2000, 6000, seed=0),
        lambda: lognormal(nx.gnm_random_graph(2000, 6000, seed=0)),
        lambda: lognormal(nx.complete_graph(300)),
        lambda: nx.random_regular_graph(4, 2000, seed=0),
        lambda: nx.random_regular_graph(4, 12_000, seed=0),
        lambda: nx.barabasi_albert_graph(3000, 2, seed=0),
        lambda: nx.gnm_random_graph(1000, 8000, seed=0, directed=True),
        lambda: np.random.default_rng(0).poisson(1, (1000, 30)),
        lambda: nx.planted_partition_graph(3, 100, 0.01, 0.2, seed=0),
    ],
)
def test_one_verdict_for_all_that_has_no_communities(noise):
    result = aqcm(noise())
    assert sum(len(members) > 3 for members in result.communities) == 1
    assert "no split into communities; it may have structure of other kinds" in repr(result)


@pytest.mark.parametrize("seed", range(4))
def test_a_large_dense_block_beside_small_sparse_ones(seed):
    sizes, chances = [1000] + [50] * 10, np.full((11, 11), 0.0003)
    np.fill_diagonal(chances, [0.06] + [0.1] * 10)
    result = aqcm(nx.stochastic_block_model(sizes, chances, seed=seed, sparse=True))
    assert ami(np.repeat(np.arange(11), sizes), membership(result)) > 0.98


def test_weights_that_mislead_are_left_out_and_the_summary_says_so(tmp_path):
    result = aqcm(lognormal(nx.planted_partition_graph(2, 500, 0.012, 0.0006, seed=0)))
    assert adjusted_mutual_info_score(np.arange(1000) // 500, membership(result)) > 0.9
    assert "weights not used" in repr(result)
    assert "simplified" not in result.method_parameters
    result.hierarchy.save(tmp_path / "run.aqcm")
    assert "weights not used" in repr(load(tmp_path / "run.aqcm").cut())
    assert "weights not used" not in repr(result.hierarchy.cut(resolution=1))


@pytest.mark.parametrize("width", range(18, 30, 2))
def test_weights_that_draw_borders_in_a_grid_are_kept(width):
    graph = nx.grid_2d_graph(width, width)
    nx.set_edge_attributes(graph, {(u, v): 1e-3 if (u[0] < 7) != (v[0] < 7) else 1 for u, v in graph.edges}, "weight")
    assert all(len({row < 7 for row, _ in members}) == 1 for members in aqcm(graph).communities)


def test_groups_that_are_nearly_components_are_parted_whatever_the_scale():
    graph = nx.disjoint_union_all([nx.gnp_random_graph(n, 12 / n, seed=n) for n in (900, 800, 35, 13)])
    graph.add_edges_from([(0, 900), (1, 1700), *((1701 + step, 1735 + step) for step in range(4))])
    assert sets(aqcm(graph)) == sets([range(900), range(900, 1700), range(1700, 1735), range(1735, 1748)])


@needs_shared
@pytest.mark.parametrize(
    ("name", "removed", "behind"), [("as_internet", 0, 0.03), ("Caltech36", 0.9, 0.05), ("dir_hiring_history", 0, 0.1)]
)
def test_faint_and_sparse_networks_get_a_split_like_leidens(name, removed, behind):
    adjacency, truth = graphs.public(SHARED / "data", name)
    adjacency = thinned(adjacency, removed, 0) if removed else adjacency
    result, leiden = aqcm(adjacency), peers.igraph_leiden(graphs.to_igraph(adjacency), 0).membership
    assert sum(len(members) > 5 for members in result.communities) > 2
    assert ami(truth, membership(result)) > ami(truth, leiden) - behind


@needs_shared
def test_a_tenth_of_the_nodes_does_not_change_the_scale():
    adjacency = graphs.public(SHARED / "data", "java_classes")[0]
    draws = (np.flatnonzero(np.random.default_rng(seed).random(adjacency.shape[0]) > 0.1) for seed in range(5))
    whole, *parts = (len(aqcm(one).communities) for one in [adjacency, *(adjacency[kept][:, kept] for kept in draws)])
    assert np.median(parts) == pytest.approx(whole, rel=0.25)

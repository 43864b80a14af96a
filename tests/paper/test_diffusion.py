import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from aqcm_graph import diffusion_similarity
from aqcm_graph.network import as_network
from aqcm_graph.paper.similarity import exact
from aqcm_graph.paper.similarity.truncated import truncated_similarity
from aqcm_graph.paper.similarity.walk import DEFAULT_TIME
from tests import slow
from tests.strategies import as_array, generators


def random_adjacency(random, n, degree, directed):
    """Weighted, often in several components, and with an edge at every node."""
    adjacency = (random.random((n, n)) < degree / n) * random.uniform(0.1, 5, (n, n))
    adjacency[np.arange(n), np.minimum(np.arange(n) ^ 1, n - 1) - (np.arange(n) == n - 1) * (n % 2)] = 1
    np.fill_diagonal(adjacency, 0)
    return adjacency if directed else adjacency + adjacency.T


@given(
    generators, st.integers(2, 90), st.sampled_from([0.3, 3]), st.booleans(), st.sampled_from([0.01, DEFAULT_TIME, 30])
)
def test_both_paths_equal_the_matrix_exponential(work, random, n, degree, directed, t):
    adjacency = random_adjacency(random, n, degree, directed)
    expected = slow.diffusion_similarity(adjacency, t)
    assert np.abs(diffusion_similarity(adjacency, t=t) - expected).max() < 1e-6
    untruncated = as_array(truncated_similarity(as_network(adjacency).adjacency, t, n, work))
    assert np.abs(untruncated + np.eye(n) - expected).max() < 1e-6


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("speedup", [1e-9, 1e9], ids=["series", "blas"])
@pytest.mark.parametrize("t", [DEFAULT_TIME, 8])
def test_single_precision_by_either_route(monkeypatch, directed, speedup, t):
    monkeypatch.setattr(exact, "_DOUBLE_PRECISION_NODES", 0)
    monkeypatch.setattr(exact, "_BLAS_SPEEDUP", speedup)
    adjacency = random_adjacency(np.random.default_rng(0), 600, 2, directed)
    similarity = diffusion_similarity(adjacency, t=t)
    assert np.abs(similarity - slow.diffusion_similarity(adjacency, t)).max() < 5e-6
    assert (similarity == similarity.T).all()
    assert (similarity == diffusion_similarity(adjacency, t=t, n_jobs=1)).all()


def test_nodes_with_the_same_neighbours_tie_exactly():
    graph = nx.barabasi_albert_graph(1200, 2, seed=0)
    twins = [-1, 600.5, 2000]
    graph.add_edges_from((twin, friend) for twin in twins for friend in (3, 70, 900))
    others = diffusion_similarity(graph)[-3:, :-3]
    assert (others == others[0]).all()


def test_rows_follow_the_callers_order_and_a_lone_node_is_like_no_other():
    graph = nx.Graph()
    graph.add_nodes_from("dzbac")
    graph.add_edges_from(["ab", "bc", "cd", "ca"])
    linked = [0, 2, 3, 4]
    similarity = diffusion_similarity(graph)
    expected = slow.diffusion_similarity(nx.to_numpy_array(graph, list("dbac")), DEFAULT_TIME)
    assert similarity[np.ix_(linked, linked)] == pytest.approx(expected, abs=1e-6)
    assert similarity[1].tolist() == [0, 1, 0, 0, 0]


@pytest.mark.parametrize("directed", [False, True])
def test_truncation_keeps_the_most_similar_node(work, directed):
    graph = nx.planted_partition_graph(30, 20, 0.5, 0.003, seed=1, directed=directed)
    whole = diffusion_similarity(graph) - np.eye(600)
    kept = as_array(truncated_similarity(as_network(graph).adjacency, DEFAULT_TIME, 32, work))
    assert (kept == kept.T).all()
    assert (kept > 0).sum() <= 2 * 32 * 600
    assert (kept[np.arange(600), whole.argmax(axis=1)] > 0).all()
    assert np.abs(kept - whole)[kept > 0].mean() < 0.05


def test_a_hub_leaves_rows_short(work):
    star = as_network(sparse.csr_array(nx.to_scipy_sparse_array(nx.star_graph(20_000)))).adjacency
    assert np.diff(truncated_similarity(star, DEFAULT_TIME, 32, work).offsets).max() <= 16 * 32

"""The default on networks with two sides."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import aqcm
from aqcm_graph.network.edges import Edges
from aqcm_graph.partition.features import profiles
from aqcm_graph.partition.objective import Layer, Objective


def documents(seed):
    """Four topics, and words whose frequencies follow Zipf's law."""
    random, topic = np.random.default_rng(seed), np.arange(400) % 4
    rates = np.where(topic[:, None] == np.arange(2000) % 4, 3, 1) / (np.arange(2000) // 4 + 10)
    table = sparse.csr_array(random.random(rates.shape) < rates * 30 / rates.sum(axis=1)[:, None], dtype=float)
    return nx.from_scipy_sparse_array(sparse.block_array([[None, table], [table.T, None]])), topic


def score(result, topic):
    found = {node: number for number, members in enumerate(result.communities) for node in members}
    return adjusted_mutual_info_score(topic, [found[node] for node in range(len(topic))])


@pytest.mark.parametrize("seed", range(2))
def test_profiles_find_topics_better_than_the_edges_alone_and_communities_stay_connected(seed, monkeypatch):
    graph, topic = documents(seed)
    result = aqcm(graph)
    assert all(nx.is_connected(graph.subgraph(members)) for members in result.communities)
    monkeypatch.setattr(profiles, "_LEAST_ROOM", np.inf)
    assert score(result, topic) > max(score(aqcm(graph), topic) + 0.05, 0.6)


@pytest.mark.parametrize(
    "graph",
    [nx.balanced_tree(3, 5), nx.grid_2d_graph(30, 30), nx.cycle_graph(100), nx.star_graph(50), nx.ladder_graph(40)],
    ids=["tree", "grid", "ring", "star", "ladder"],
)
def test_graphs_that_have_two_sides_by_accident_are_searched_like_any_other(graph, monkeypatch):
    result = aqcm(graph)
    monkeypatch.setattr(profiles, "_LEAST_ROOM", np.inf)
    assert result.communities == aqcm(graph).communities


@pytest.mark.parametrize(
    "graph", [nx.complete_bipartite_graph(20, 30), nx.bipartite.random_graph(200, 300, 0.1, seed=0)]
)
def test_a_table_without_structure_is_one_community(graph):
    assert len(aqcm(graph).communities) == 1


@pytest.mark.parametrize("rows", [50, 3001])
def test_equal_profiles_give_no_ties(rows, work):
    graph = nx.complete_bipartite_graph(5, rows)
    objective = Objective.of([Layer(Edges.of(nx.to_scipy_sparse_array(graph, dtype=float), False))])
    guided = profiles.guided(objective, np.zeros(objective.n, int), work)
    assert [layer.observed for layer in guided.layers] == [True]


def test_the_objective_with_sides_is_barbers_modularity():
    random = np.random.default_rng(0)
    table, labels = (random.random((7, 9)) < 0.5) * 1.0, random.integers(3, size=16)
    edges = Edges.of(sparse.csr_array(np.block([[np.zeros((7, 7)), table], [table.T, np.zeros((9, 9))]])), False)
    surplus = table - np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    found = Objective.of([Layer(edges, side=np.arange(16) < 7)], barber=True).quality(labels)
    assert found == pytest.approx(2 * surplus[labels[:7, None] == labels[7:]].sum())

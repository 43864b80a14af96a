"""Ordinary inputs that are easy to misread."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs

from aqcm_graph import AQCM, aqcm, aqcm_communities, aqcm_partitions, community_aqcm, evaluation
from aqcm_graph.network import as_network
from tests.strategies import sets

POINTS, BLOB = make_blobs(90, centers=[(0, 0), (0, 9), (9, 0)], random_state=0, shuffle=False)
DISTANCES = cdist(POINTS, POINTS)
KARATE = nx.Graph(nx.karate_club_graph().edges)  # its nodes are not in sorted order


def test_an_attribute_that_holds_the_members_of_the_community():
    graph = nx.LFR_benchmark_graph(250, 3, 1.5, 0.1, average_degree=5, min_community=20, seed=10)
    truth = sets(members for _, members in graph.nodes(data="community"))
    assert evaluation.modularity(graph, "community") == pytest.approx(nx.community.modularity(graph, truth))
    assert evaluation.compare(graph, "community", methods={"truth": truth}).loc["truth", "ami"] == 1


def test_a_result_is_scored_on_the_graph_that_its_own_was_converted_from_or_to():
    converted = igraph.Graph.from_networkx(KARATE)
    expected = pytest.approx(nx.community.modularity(KARATE, aqcm(KARATE).communities))
    assert evaluation.modularity(KARATE, aqcm(converted)) == expected
    assert evaluation.modularity(converted, aqcm(KARATE)) == expected


@pytest.mark.parametrize(
    "graph", [igraph.Graph.Adjacency(nx.to_numpy_array(KARATE), "undirected"), igraph.Graph(list(KARATE.edges))]
)
def test_unnamed_vertices_are_matched_by_their_edges(graph):
    found = graph.community_fastgreedy().as_clustering()
    assert evaluation.modularity(KARATE, found) == pytest.approx(found.modularity)


@pytest.mark.parametrize("affinity", ["graph", "precomputed"])
def test_a_frame_is_aligned_by_its_names(affinity):
    names = [f"p{number}" for number in range(90)]
    frame = pd.DataFrame(np.exp(-DISTANCES / 3), names, names)[sorted(names)]
    assert AQCM(affinity=affinity).fit_predict(frame).reshape(3, 30).std(axis=1).tolist() == [0, 0, 0]


def test_distances_in_place_of_a_similarity():
    with pytest.warns(UserWarning, match='metric="precomputed"'):
        AQCM(affinity="precomputed").fit(DISTANCES)


def test_a_similarity_too_small_for_tau():
    with pytest.warns(UserWarning, match="tau=0.008 is an absolute"):
        AQCM(affinity="precomputed").fit(np.exp(-DISTANCES) / 100)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("diagonal", [0, np.nan, np.inf])
@pytest.mark.parametrize("affinity", ["graph", "precomputed"])
def test_the_diagonal_is_ignored(affinity, diagonal, form):
    similarity = np.exp(-DISTANCES / 3)
    expected = AQCM(affinity=affinity).fit_predict(form(similarity))
    np.fill_diagonal(similarity, diagonal)
    assert AQCM(affinity=affinity).fit_predict(form(similarity)).tolist() == expected.tolist()


def test_rounding_gives_no_direction():
    matrix = abs(np.corrcoef(np.random.default_rng(0).normal(size=(30, 50))))
    assert (matrix != matrix.T).any()
    assert not as_network(matrix).directed
    matrix[0, 1] *= 1.0001
    assert as_network(matrix).directed


def test_a_weight_that_is_text():
    with pytest.raises(ValueError, match=r"'10\.0', which is text"):
        aqcm(nx.Graph([(0, 1, {"weight": "10.0"})]))


def test_igraph_may_repeat_names():
    graph = igraph.Graph(list(nx.barbell_graph(4, 0).edges), vertex_attrs={"name": list("aabbccdd")})
    assert community_aqcm(graph).membership == [0] * 4 + [1] * 4
    assert graph.vs["name"] == list("aabbccdd")


def test_both_names_of_the_weights_work_everywhere():
    graph = nx.les_miserables_graph()
    assert aqcm_communities(graph, weights=None) == aqcm_communities(graph, None) != aqcm_communities(graph)
    assert list(aqcm_partitions(graph, weights=None)) == list(aqcm_partitions(graph, None))
    converted = igraph.Graph.from_networkx(graph)
    assert community_aqcm(converted, weight="weight").membership == community_aqcm(converted, "weight").membership


def test_what_a_hierarchy_hands_out_is_not_its_own():
    hierarchy = aqcm(KARATE).hierarchy
    before = repr([hierarchy.levels, hierarchy.nodes, hierarchy.root.members, hierarchy.root.children])
    for handed in (hierarchy.levels, hierarchy.levels[0], hierarchy.levels[0][0], hierarchy.nodes):
        handed.reverse()
    hierarchy.root.members.clear()
    assert repr([hierarchy.levels, hierarchy.nodes, hierarchy.root.members, hierarchy.root.children]) == before

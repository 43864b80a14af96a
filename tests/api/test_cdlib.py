"""``aqcm`` goes wherever an algorithm of cdlib does."""

import igraph
import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cdlib import NodeClustering, ensemble, evaluation, readwrite, viz

from aqcm_graph import aqcm
from aqcm_graph import evaluation as our_evaluation

matplotlib.use("Agg")


@pytest.fixture
def graph():
    return nx.Graph(nx.karate_club_graph().edges())


@pytest.mark.parametrize("convert", [nx.Graph, nx.to_scipy_sparse_array, igraph.Graph.from_networkx])
def test_evaluation_on_the_results_own_graph(graph, convert):
    graph = nx.compose(nx.empty_graph(34), graph)
    result = aqcm(convert(graph), resolution=1)
    assert isinstance(result, NodeClustering)
    expected = nx.community.modularity(graph, result.communities)
    assert evaluation.newman_girvan_modularity(result.graph, result).score == pytest.approx(expected)
    assert result.size().score == 34 / len(result.communities)
    assert evaluation.adjusted_mutual_information(result, aqcm(graph, resolution=1)).score == pytest.approx(1)


def test_grid_search_tells_runs_apart(graph):
    resolutions = ensemble.Parameter("resolution", 0.25, 3, 0.75)
    best, score = ensemble.grid_search(graph, aqcm, [resolutions], evaluation.newman_girvan_modularity, max)
    assert best.method_parameters["resolution"] == 1
    assert score.score > 0.41
    runs = ensemble.grid_execution(graph, aqcm, [ensemble.Parameter("n_communities", 2, 5, 1)])
    assert [len(run.communities) for run in runs] == [2, 3, 4]


@pytest.mark.parametrize("cut", ["auto", "density"])
def test_readwrite(graph, cut, tmp_path):
    result = aqcm(nx.relabel_nodes(graph, np.int64), cut=cut, t=np.float32(2))
    readwrite.write_community_json(result, str(tmp_path / "found.json"))
    readwrite.write_community_csv(result, str(tmp_path / "found.csv"))
    read = readwrite.read_community_json(str(tmp_path / "found.json"))
    assert (read.communities, read.method_parameters) == (result.communities, result.method_parameters)
    assert readwrite.read_community_csv(str(tmp_path / "found.csv"), nodetype=int).communities == result.communities


def test_viz(graph):
    from matplotlib import pyplot

    result = aqcm(graph, resolution=1)
    viz.plot_network_clusters(graph, result, nx.circular_layout(graph))
    assert any(len(drawn.get_offsets()) == len(result.communities[0]) for drawn in pyplot.gca().collections)
    pyplot.close("all")


def test_the_map_from_nodes_to_communities_is_a_partition():
    ring, cliques = nx.ring_of_cliques(3, 4), [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]]
    given = NodeClustering(cliques[::-1], ring).to_node_community_map()
    for start in (given, pd.Series(given), {node: set(labels) for node, labels in given.items()}):
        result = aqcm(ring, initial_membership=start)
        assert (result.communities, result.continues) == (cliques, [2, 1, 0])
        assert our_evaluation.modularity(ring, start) == pytest.approx(nx.community.modularity(ring, cliques))
    assert our_evaluation.compare(ring, truth=given)["ami"].iloc[0] == 1


def test_in_that_map_a_node_has_its_first_community_or_none():
    ring = nx.ring_of_cliques(3, 4)
    given = NodeClustering([[0, 4], [4, 1]], ring, overlap=True).to_node_community_map()
    assert given[8] == given[5] == []  # looking a node up leaves an empty list behind
    found = aqcm(ring, fixed=given).to_node_community_map()
    assert found == aqcm(ring, fixed={0: 0, 4: 0, 1: 1}).to_node_community_map()
    assert found[0] == found[4] != found[1]

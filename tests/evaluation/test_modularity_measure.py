import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cdlib import NodeClustering, ensemble
from hypothesis import given
from hypothesis import strategies as st

from aqcm_graph import aqcm, evaluation
from aqcm_graph.network import as_network

from .counting import covered, partitioned, quick, shen_terms, with_singles

HALVES = [["a", "b", "c"], ["d", "e", "f"]]


def triangles():
    graph = nx.Graph(["fa", "ab", "de", "bc", "ca", "ef", "fd"])
    nx.set_node_attributes(graph, {node: node in "abc" for node in graph}, "side")
    return graph


@quick
@given(partitioned, st.sampled_from(["weight", None]), st.floats(0, 3))
def test_equals_networkx_on_partitions(case, weight, resolution):
    expected = nx.community.modularity(*case, weight=weight, resolution=resolution)
    assert evaluation.modularity(*case, weight=weight, resolution=resolution) == pytest.approx(expected, abs=1e-12)


@quick
@given(covered, st.floats(0, 3))
def test_overlaps_follow_shen_in_any_order(case, resolution):
    graph, communities = case
    terms = shen_terms(graph, with_singles(graph, communities), resolution)
    for ordered in (communities, communities[::-1]):
        assert evaluation.modularity(graph, ordered, resolution=resolution) == pytest.approx(sum(terms), abs=1e-12)
    table = evaluation.community_table(graph, communities, resolution=resolution)
    np.testing.assert_allclose(table["modularity"], terms[: len(communities)], atol=1e-12)


@quick
@given(partitioned)
def test_every_library_gives_the_same(case):
    graph, communities = case
    expected = pytest.approx(nx.community.modularity(graph, communities), abs=1e-12)
    assert evaluation.modularity(as_network(graph), communities) == expected
    assert evaluation.modularity(igraph.Graph(len(graph), *_edges(graph)), communities) == expected


def _edges(graph):
    edges = list(graph.edges(data="weight"))
    return [edge[:2] for edge in edges], graph.is_directed(), {}, {}, {"weight": [edge[2] for edge in edges]}


@pytest.mark.parametrize("scale", [1e-300, 1, 1e308])
def test_matrix_at_any_scale(scale):
    matrix = nx.to_scipy_sparse_array(triangles(), "abcdef", dtype=float) * scale
    assert evaluation.modularity(matrix, [range(3), np.arange(3, 6)]) == pytest.approx(5 / 14)


def test_every_form_of_communities():
    graph = triangles()
    converted, named = igraph.Graph.from_networkx(graph), igraph.Graph.TupleList(sorted(graph.edges))
    sides = dict(graph.nodes(data="side"))
    by_name = igraph.VertexClustering(named, [int(sides[name]) for name in named.vs["name"]])
    by_place = igraph.VertexClustering(converted, [int(side) for side in converted.vs["side"]])
    forms = [HALVES, map(frozenset, HALVES), NodeClustering(HALVES, graph), "side", sides, pd.Series(sides)]
    for form in [*forms, by_name, by_name.as_cover(), by_place]:
        assert evaluation.modularity(graph, form) == pytest.approx(5 / 14)
    for own, form in [(named, by_name), (named, HALVES), (converted, by_place), (converted, "side")]:
        assert evaluation.modularity(own, form) == pytest.approx(5 / 14)


def test_unnamed_vertices_are_the_integer_nodes_of_a_graph_built_out_of_order():
    graph = nx.Graph(nx.karate_club_graph().edges())
    found = igraph.Graph(list(graph.edges)).community_fastgreedy().as_clustering()
    assert evaluation.modularity(graph, found) == pytest.approx(found.modularity)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    graph = nx.empty_graph(n)
    for communities in ([], [list(graph)]):
        assert evaluation.modularity(graph, communities) == evaluation.log_likelihood(graph, communities) == 0
        assert not evaluation.block_probabilities(graph, communities).any()
        assert evaluation.node_probabilities(graph, communities).shape == (n, n)
        assert not evaluation.community_table(graph, communities, attribute={})["edge_dense"].any()
        assert not evaluation.hubs(graph, communities)["max_degree"].any()


@pytest.mark.parametrize(
    ("communities", "options", "error", "message"),
    [
        ([["a", "z"]], {}, ValueError, "'z' in communities is not a node"),
        ([[["a"]]], {}, ValueError, "is not a node"),
        ([0, 0, 1], {}, TypeError, "collection of nodes, not 0"),
        (["abc"], {}, TypeError, "collection of nodes, not 'abc'"),
        (None, {}, TypeError, "not NoneType"),
        ("sied", {}, ValueError, "attributes are: 'side'"),
        ({"a": {}}, {}, TypeError, "must be hashable"),
        (igraph.VertexClustering(igraph.Graph(2)), {}, ValueError, "2 unnamed vertices"),
        (HALVES, {"resolution": -1}, ValueError, "resolution"),
        (HALVES, {"weight": "wieght"}, ValueError, "wieght"),
    ],
)
def test_bad_input(communities, options, error, message):
    with pytest.raises(error, match=message):
        evaluation.modularity(triangles(), communities, **options)


@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("cut", ["auto", "density"])
def test_result_uses_the_weights_of_the_fit(weight, cut):
    graph = nx.karate_club_graph()
    result = aqcm(graph, weight, cut=cut)
    expected = pytest.approx(evaluation.modularity(graph, result.communities, weight=weight))
    assert result.modularity == expected
    assert result.newman_girvan_modularity().score == expected


def test_grid_search_by_each_kind_of_evaluator():
    graph, counts = nx.ring_of_cliques(4, 8), [ensemble.Parameter(name="n_communities", start=2, end=7, step=1)]
    for quality, aggregate in [
        (evaluation.fitness(evaluation.modularity, resolution=2), max),
        (evaluation.fitness(evaluation.description_length), min),
        (evaluation.fitness(evaluation.community_table, "probability"), max),
    ]:
        assert len(ensemble.grid_search(graph, aqcm, counts, quality, aggregate)[0].communities) == 4


def test_fitness_needs_one_number():
    assert evaluation.fitness(evaluation.community_table, "separation")(triangles(), []).score == 0
    with pytest.raises(TypeError, match="must be a function"):
        evaluation.fitness("modularity")
    with pytest.raises(ValueError, match="column must be one of 'size'"):
        evaluation.fitness(evaluation.hubs)(triangles(), HALVES)
    with pytest.raises(ValueError, match="contradicts"):
        evaluation.fitness(evaluation.modularity, "size")(triangles(), HALVES)
    with pytest.raises(TypeError, match="use community_table"):
        evaluation.fitness(evaluation.block_probabilities)(triangles(), HALVES)

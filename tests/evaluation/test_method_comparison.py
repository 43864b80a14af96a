import random

import igraph
import networkx as nx
import numpy as np
import pytest
from cdlib import NodeClustering
from cdlib.evaluation import overlapping_normalized_mutual_information_MGH
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import aqcm, evaluation
from aqcm_graph.evaluation.agreement import agreement, overlapping_nmi
from aqcm_graph.network import as_network
from aqcm_graph.structures.family import Family

from .counting import covers, quick

ROWS = ["AQCM (auto)", "AQCM (modularity)", "AQCM (density)", "AQCM (overlap)", "Leiden", "Louvain"]
ROWS += ["AQCM (paper)", "AQCM (blocks)", "Infomap"]


def timeless(*arguments, **options):
    return evaluation.compare(*arguments, **options).drop(columns="seconds")


def cdlib_nmi(first, second):
    clusterings = (NodeClustering(list(map(list, cover)), None) for cover in (first, second))
    return overlapping_normalized_mutual_information_MGH(*clusterings).score


@quick
@given(st.lists(st.tuples(st.integers(-1, 5), st.integers(0, 5)), min_size=1, max_size=40))
def test_ami_equals_scikit_learn(pairs):
    found, truth = np.array(pairs).T
    clusters = Family.of_sets(np.flatnonzero(found == label) for label in range(6))
    expected = adjusted_mutual_info_score(truth, np.where(found < 0, 10 + np.arange(len(found)), found))
    if len(set(truth)) == len(truth) and clusters.sizes.max() <= 1:
        expected = 1  # the same partition into single nodes, which older scikit-learn scores as 0/0
    assert agreement(clusters, Family.of_labels(truth), len(truth))["ami"] == pytest.approx(expected, abs=1e-9)


@quick
@given(covers(range(12)), covers(range(12)).filter(lambda cover: len(set(map(frozenset, cover))) > 1))
def test_nmi_and_f1_on_the_nodes_of_the_truth(found, truth):
    scores = agreement(Family.of_sets(found), Family.of_sets(truth), 12)
    found = [part for members in found if (part := members & set().union(*truth))]
    f1 = np.array([[2 * len(a & b) / (len(a) + len(b)) for b in truth] for a in found])
    assert scores["f1"] == pytest.approx((f1.max(axis=0).mean() + f1.max(axis=1).mean()) / 2 if found else 0)
    assert scores["overlapping_nmi"] == pytest.approx(cdlib_nmi(found, truth), abs=1e-9)
    overlaps = any(sum(map(len, cover)) > len(set().union(*cover)) for cover in (found, truth))
    assert np.isnan(scores["ami"]) == overlaps


def test_nmi_matches_disjoint_sets_as_cdlib_does():
    first, second = [range(70)], [[99], range(100)]
    expected = cdlib_nmi(first, second)
    assert expected > 0
    assert overlapping_nmi(Family.of_sets(first), Family.of_sets(second), 100) == pytest.approx(expected)


def test_rows_measure_the_cuts():
    graph = nx.karate_club_graph()
    table = evaluation.compare(graph, "club", resolution=2, t=3.0)
    assert table.index.tolist() == ROWS
    assert table.columns.tolist() == [
        *("communities", "coverage", "overlap", "modularity", "separation", "description_length", "seconds"),
        *("ami", "overlapping_nmi", "f1", "description_gain", "degree_corrected_length", "our_own"),
    ]
    for name, options in zip(ROWS, [{}, {"resolution": 2}, {"cut": "density"}], strict=False):
        result, row = aqcm(graph, t=3.0, **options), table.loc[name]
        assert (row["communities"], row["coverage"]) == (len(result.communities), result.node_coverage)
        assert row["modularity"] == pytest.approx(evaluation.modularity(graph, result, resolution=2))
        assert row["separation"] == pytest.approx(evaluation.community_table(graph, result)["separation"].mean())


@pytest.mark.parametrize("scale", [1e-15, 1, 1e15])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_peers_use_the_weights(kind, scale):
    graph = kind()
    graph.add_weighted_edges_from(
        (u, v, scale * (100 if u // 3 == v // 3 else 1)) for u, v in nx.complete_graph(9).edges
    )
    table = evaluation.compare(graph, {node: node // 3 for node in range(1, 9)})
    assert (table.loc[["Leiden", "Louvain"], ["ami", "overlapping_nmi", "f1"]].round(9) == 1).all(axis=None)


def test_same_table_from_any_graph_type_and_random_state():
    graph = nx.Graph(nx.gnm_random_graph(60, 200, seed=1).edges())
    state = random.getstate()
    expected = timeless(graph)
    assert random.getstate() == state
    random.random()
    for other in (igraph.Graph(list(graph.edges)), nx.to_scipy_sparse_array(graph, range(60)), as_network(graph)):
        assert_frame_equal(timeless(other), expected)
    assert_frame_equal(timeless(graph, hierarchy=aqcm(graph).hierarchy), expected)
    assert not timeless(graph, seed=1).equals(expected)


def test_added_methods_get_a_copy():
    def destructive(graph):
        graph.remove_node(0)
        return iter([list(graph)])

    graph = nx.barbell_graph(3, 0)
    for given_graph in (graph, as_network(graph)):
        table = evaluation.compare(given_graph, methods={"run": destructive, "ready": [[0, 1, 2, 3], [3, 4, 5]]})
        assert table.loc[["run", "ready"], ["coverage", "overlap"]].values.tolist() == [[5 / 6, 0], [1, 1 / 6]]
        assert table["seconds"].isna().tolist() == [False] * 10 + [True]
    assert len(graph) == 6


@pytest.mark.parametrize("n", [0, 1, 3])
def test_comparing_without_edges(n):
    table = evaluation.compare(nx.empty_graph(n))
    assert table["communities"].tolist() == [n, n, 0, n, n, n, 0, min(n, 1), n]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"truth": {0: None}}, ValueError, "truth places no node"),
        ({"truth": [["0"]]}, ValueError, "'0' in truth is not a node"),
        ({"methods": [len]}, TypeError, "methods must map"),
        ({"methods": {1: []}}, TypeError, "must be names"),
        ({"methods": {"Leiden": []}}, ValueError, "already has a row"),
        ({"methods": {"mine": len}}, TypeError, "the result of 'mine'"),
        ({"cut": "density"}, TypeError, "not cut"),
        ({"mode": "fast"}, ValueError, "mode must be"),
        ({"seed": 2**40}, ValueError, "seed must be at most"),
        ({"resolution": None}, TypeError, "resolution must be"),
        ({"hierarchy": 1}, TypeError, "must be a Hierarchy"),
    ],
)
def test_bad_arguments_of_compare(options, error, message):
    with pytest.raises(error, match=message):
        evaluation.compare(nx.path_graph(4), **options)


def test_a_hierarchy_must_fit():
    hierarchy = aqcm(nx.path_graph(3)).hierarchy
    with pytest.raises(ValueError, match="hierarchy has 3 nodes, but G has 4"):
        evaluation.compare(nx.path_graph(4), hierarchy=hierarchy)
    with pytest.raises(ValueError, match="mode contradicts hierarchy"):
        evaluation.compare(nx.path_graph(3), hierarchy=hierarchy, mode="exact")

"""Held-out prediction, significance, the two lengths, and their place in `compare`."""

import random
import tracemalloc
import warnings
from itertools import combinations, permutations

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse, stats
from sklearn.metrics import adjusted_mutual_info_score, roc_auc_score

from aqcm_graph import aqcm, evaluation
from aqcm_graph.evaluation import compare, held_out, significance
from benchmarks import graphs
from tests.blocks.test_lengths import slow_length
from tests.shared_data import SHARED, needs_shared

QUARTERS = [range(start, start + 20) for start in range(0, 80, 20)]


def planted(directed=False):
    graph = nx.planted_partition_graph(4, 20, 0.5, 0.04, seed=0, directed=directed)
    graph.graph.clear()
    return graph


def spy(seen, communities):
    return lambda graph: seen.append(graph.copy()) or communities


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("communities", [QUARTERS, [range(30), range(20, 60), range(55, 75)]])
def test_the_area_is_that_of_the_block_rates_over_all_non_edges(directed, communities):
    graph, seen = planted(directed), []
    found = held_out(graph, spy(seen, communities), repeats=1)
    arcs, alone = nx.to_numpy_array(seen[0], range(80)), set(graph).difference(*communities)
    member = np.array([[node in one for one in [*communities, *({node} for node in alone)]] for node in range(80)])
    member = member / member.sum(axis=1, keepdims=True)
    outward, inward = arcs.sum(axis=1), arcs.sum(axis=0)
    rates = member.T @ arcs @ member / np.outer(member.T @ outward, member.T @ inward)
    scores = np.outer(outward, inward) * (member @ (rates + 1e-9) @ member.T)
    pairs = [pair for pair in (permutations if directed else combinations)(range(80), 2) if not arcs[pair]]
    is_hidden = [graph.has_edge(*pair) for pair in pairs]
    assert sum(is_hidden) == round(graph.number_of_edges() / 10)
    assert found == pytest.approx(roc_auc_score(is_hidden, [scores[pair] for pair in pairs]), abs=0.01)


def test_every_method_and_type_of_graph_gets_the_same_splits_and_nothing_is_changed():
    graph, state = planted(), random.getstate()
    nx.set_edge_attributes(graph, "x", "kind")
    before, areas = graph.copy(), set()
    matrix = nx.to_scipy_sparse_array(graph)
    for given in (graph, igraph.Graph.from_networkx(graph), matrix, matrix.toarray(), {"only": graph}):
        areas.add(held_out(given, spy(seen := [], QUARTERS)))
        assert {type(one) for one in seen} == {type(given)}
    assert len(areas) == 1
    held_out(graph, spy(first := [], QUARTERS)), held_out(graph, spy(second := [], [graph]))
    assert [one.edges(data="kind") for one in first] != [graph.edges(data="kind")] * 3
    assert all(map(nx.utils.graphs_equal, first, second))
    assert set(nx.get_edge_attributes(first[0], "kind").values()) == {"x"}
    assert held_out(graph, "Infomap") == held_out(graph, "Infomap") != held_out(graph, "Infomap", seed=7)
    assert nx.utils.graphs_equal(graph, before)
    assert random.getstate() == state


def test_telling_the_sides_earns_nothing():
    table = np.random.default_rng(0).random((150, 100)) < 0.2
    assert held_out(table, lambda _: [range(150), range(150, 250)]) == pytest.approx(0.5, abs=0.04)


def test_no_matrix_of_all_pairs_is_formed():
    n, ends = 100_000, np.random.default_rng(0).integers(100_000, size=(2, 200_000))
    matrix = sparse.csr_array((np.ones(200_000), ends), (n, n))
    tracemalloc.start()
    area = held_out(matrix, lambda _: [], repeats=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (round(area, 1), peak < 2e8) == (0.5, True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: held_out(planted(), QUARTERS), "must be a function"),
        (lambda: held_out(planted(), aqcm, share=1), "between 0 and 1"),
        (lambda: held_out(nx.complete_graph(5), aqcm), "every possible edge"),
        (lambda: held_out(nx.path_graph(2), aqcm), "two edges"),
        (lambda: significance(nx.empty_graph(3), aqcm), "with edges"),
        (lambda: significance(planted(), "leiden"), "one of"),
        (lambda: significance(planted(), aqcm, samples=0), "samples"),
    ],
)
def test_errors(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize("graph", [nx.les_miserables_graph(), planted(True), nx.davis_southern_women_graph()])
def test_rewiring_keeps_degrees_weights_and_sides(graph):
    significance(graph, spy(seen := [], [graph]), samples=2)
    assert nx.utils.graphs_equal(seen[0], graph)
    for one in seen[1:]:
        assert dict(one.degree) == dict(graph.degree)
        assert not graph.is_directed() or dict(one.in_degree) == dict(graph.in_degree)
        assert (one.size("weight"), nx.is_bipartite(one)) == (graph.size("weight"), nx.is_bipartite(graph))
        assert len(nx.intersection(one, graph).edges) < 0.7 * len(graph.edges)


def test_p_is_about_uniform_on_noise_and_small_on_communities():
    found = [significance(nx.gnm_random_graph(40, 100, seed=one), "Louvain", 19, seed=one).p for one in range(60)]
    assert stats.kstest(np.array(found) - 0.025, "uniform").pvalue > 0.05
    clear = significance(planted(), nx.community.louvain_communities, samples=19)
    assert (clear.p, len(clear.samples)) == (0.05, 19)
    assert clear.z == pytest.approx((clear.modularity - clear.samples.mean()) / clear.samples.std(ddof=1))
    assert significance(planted(), lambda graph: [graph], samples=3)[:2] == (1, 0)


@pytest.mark.parametrize("directed", [False, True])
def test_the_degree_corrected_length_and_the_gain(directed):
    graph = planted(directed)
    expected = slow_length(list(graph.edges), np.arange(80) // 20, directed)
    assert evaluation.description_length(graph, QUARTERS, degree_corrected=True) == pytest.approx(expected, rel=1e-4)
    blocks, default = aqcm(graph, cut="blocks"), aqcm(graph)
    assert evaluation.description_length(graph, blocks, degree_corrected=True) == pytest.approx(
        blocks.description_lengths["flat"]
    )
    assert evaluation.description_gain(graph, default.communities) == pytest.approx(default.description_gain)


def test_compare_has_the_slow_scores_on_request_and_an_ami_for_overlaps():
    graph, shared = planted(), [[*range(20), 25], *QUARTERS[1:3], range(60, 79)]
    table = compare(graph, QUARTERS, methods={"Infomap": shared}, held_out=True, significance=4)
    assert table.loc["Infomap", "ami"] == pytest.approx(
        adjusted_mutual_info_score(np.arange(80) // 20, [*np.arange(79) // 20, 9])
    )
    assert table.loc["Infomap", ["held_out", "p"]].isna().all()
    assert table.loc["Leiden", "held_out"] == held_out(graph, "Leiden")
    assert table.loc["AQCM (auto)", "p"] == 0.2
    assert table["ami"].notna().all()
    assert table.loc["AQCM (paper)", "communities"] == len(aqcm(graph, cut="paper").communities)
    assert table.loc["AQCM (blocks)", "degree_corrected_length"] == pytest.approx(
        table["degree_corrected_length"].min()
    )


@needs_shared
def test_a_collapsed_cut_warns():
    adjacency = graphs.read(SHARED / "data", "Caltech36")[0]
    with pytest.warns(UserWarning, match='679 of the 769 nodes; cut="density"'):
        aqcm(adjacency, cut="paper")


@pytest.mark.parametrize("graph", [nx.complete_graph(9), nx.lollipop_graph(12, 3), nx.karate_club_graph()])
def test_a_large_group_alone_is_no_collapse(graph):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert aqcm(graph, cut="paper").communities

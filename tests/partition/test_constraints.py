"""Size limits, fixed nodes, a start, and negative weights."""

import csv
import io
import math
import pickle
from itertools import pairwise

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aqcm_graph import AQCM, aqcm, aqcm_communities, community_aqcm, evaluation, load
from aqcm_graph.cli import main
from tests.strategies import generators, graphs, sets

cuts = st.sampled_from(["auto", "modularity"])
BLOCKS = nx.planted_partition_graph(6, 40, 0.35, 0.02, seed=1)
PLANTED = sets(BLOCKS.graph["partition"])


def components(graph):
    linked = nx.empty_graph(graph)
    linked.add_edges_from((u, v) for u, v, weight in graph.edges(data="weight") if weight)
    return list(nx.connected_components(linked))


def labels_of(result):
    return {node: number for number, members in enumerate(result.communities) for node in members}


@given(graphs(most=30), st.integers(1, 8), st.integers(0, 8), cuts)
def test_sizes_are_met_whenever_they_can_be(graph, least, more, cut):
    most, pieces = least + more, components(graph)
    if any(len(piece) >= least and math.ceil(len(piece) / most) > len(piece) // least for piece in pieces):
        with pytest.raises(ValueError, match="cannot both be met"):
            aqcm(graph, cut=cut, min_size=least, max_size=most)
        return
    result = aqcm(graph, cut=cut, min_size=least, max_size=most)
    assert nx.community.is_partition(graph, result.communities)
    small = [one for one in result.communities if not least <= len(one) <= most]
    assert sets(small) == sets(piece for piece in pieces if len(piece) < least)
    assert ("below min_size" in repr(result)) == bool(small)


@pytest.mark.parametrize("most", [None, 6])
@given(graphs(most=30), generators, cuts)
def test_like_labels_stay_together_and_unlike_ones_apart(most, graph, random, cut):
    fixed = {node: "abc"[random.integers(3)] for node in random.permutation(len(graph))[:6].tolist()}
    result = aqcm(graph, cut=cut, fixed=fixed, max_size=most)
    found = labels_of(result)
    assert nx.community.is_partition(graph, result.communities)
    assert all((found[u] == found[v]) == (fixed[u] == fixed[v]) for u in fixed for v in fixed)
    if most:
        assert max(map(len, result.communities), default=0) <= most
    else:  # labels that a partition already meets change nothing
        free = aqcm(graph, cut=cut)
        assert (
            aqcm(graph, cut=cut, fixed={node: labels_of(free)[node] for node in fixed}).communities == free.communities
        )


@given(st.integers(1, 12), st.integers(0, 3))
def test_sizes_with_exactly_k(k, slack):
    least, most = 77 // k - slack, -(-77 // k) + slack
    sizes = list(map(len, aqcm_communities(nx.les_miserables_graph(), n_communities=k, min_size=least, max_size=most)))
    assert (len(sizes), sum(sizes)) == (k, 77)
    assert least <= min(sizes) <= max(sizes) <= most


def test_only_what_breaks_a_limit_changes():
    graph = nx.random_partition_graph([80, 30, 30, 8], 0.7, 0.01, seed=1)
    large, *others, small = graph.graph["partition"]
    assert sets(aqcm(graph)) == sets(graph.graph["partition"])
    divided = sets(aqcm(graph, max_size=50))
    assert [one <= large for one in divided - sets([*others, small])] == [True, True]
    assert sum(small < one for one in sets(aqcm(graph, min_size=10)) - sets(graph.graph["partition"])) == 1
    assert sets(others) < sets(aqcm(graph, fixed={0: "a", 1: "b"}))


def test_a_star_meets_both_limits():
    assert {len(one) for one in aqcm_communities(nx.star_graph(99), min_size=8, max_size=10)} <= {8, 9, 10}


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"min_size": 5, "max_size": 4}, ValueError, "min_size=5 is more than max_size=4"),
        ({"n_communities": 2, "max_size": 100}, ValueError, "cannot both be met with 240 nodes"),
        ({"fixed": {999: 0}}, ValueError, "999 in fixed is not a node"),
        ({"fixed": dict.fromkeys(range(9), 0), "max_size": 8}, ValueError, "fixed keeps 9 nodes together"),
        ({"fixed": {0: 0}, "cut": "density"}, ValueError, "fixed contradicts cut='density'"),
        ({"initial_membership": [0, 1]}, ValueError, "lists 2 labels, but the graph has 240"),
        ({"initial_membership": {"0": 1}}, ValueError, "names no node of the graph"),
        ({"initial_membership": "yesterday.csv"}, TypeError, "must map nodes to labels"),
        ({"initial_membership": {}, "partition": {}}, TypeError, "two names"),
        ({"signed": "yes"}, TypeError, "signed must be True or False"),
    ],
)
def test_what_cannot_be_done_is_explained(options, error, message):
    with pytest.raises(error, match=message):
        aqcm(BLOCKS, **options)


@pytest.mark.parametrize("cut", ["auto", "modularity"])
def test_a_start_in_any_form_is_continued_and_its_faults_mended(cut):
    start = {node: "abcdee"[node // 40] for node in range(5, 240)} | {17: "b", "gone": "z"}
    listed = [start.get(node) for node in BLOCKS]
    for options in ({"initial_membership": start}, {"partition": start}, {"initial_membership": listed}):
        result = aqcm(BLOCKS, cut=cut, **options)
        assert sets(result) == PLANTED
        assert result.continues == ["a", "b", "c", "d", "e", None]
    graph = igraph.Graph(list(BLOCKS.edges))
    for earlier in (aqcm(BLOCKS), community_aqcm(graph), aqcm_communities(BLOCKS)):
        assert community_aqcm(graph, cut=cut, initial_membership=earlier).continues == list(range(6))


def test_a_start_is_kept_where_the_graph_is_indifferent_and_dropped_where_it_is_nonsense():
    ring = nx.watts_strogatz_graph(300, 8, 0)
    turned = [[(node + 7) % 300 for node in members] for members in aqcm(ring).communities]
    result = aqcm(ring, initial_membership=turned)
    assert (
        sum(len({*new} & {*turned[old]}) for new, old in zip(result.communities, result.continues, strict=True)) > 280
    )
    assert sets(aqcm(BLOCKS, initial_membership=[node % 7 for node in BLOCKS])) == PLANTED


def two_camps():
    """Positive edges are random. Only the negative ones, which lie between the camps, tell them apart."""
    graph, random = nx.gnp_random_graph(120, 0.1, seed=1), np.random.default_rng(0)
    pairs = [(u, v) for u, v in nx.non_edges(graph) if u // 60 != v // 60 and random.random() < 0.3]
    graph.add_edges_from(pairs, weight=-1)
    return graph


@pytest.mark.parametrize("mode", ["exact", "sparse"])
@pytest.mark.parametrize("cut", ["auto", "modularity"])
def test_negative_edges_push_apart(cut, mode, tmp_path):
    result = aqcm(two_camps(), signed=True, cut=cut, mode=mode)
    assert sets(result) == sets([range(60), range(60, 120)])
    result.hierarchy.save(tmp_path / "signed.aqcm")
    for kept in (load(tmp_path / "signed.aqcm"), pickle.loads(pickle.dumps(result)).hierarchy):
        assert kept.cut(cut).modularity == result.modularity


def test_opposed_groups_in_a_correlation_matrix():
    random = np.random.default_rng(0)
    factors = random.normal(size=(2, 100))
    matrix = np.corrcoef(np.repeat([*factors, *-factors], 15, axis=0) + random.normal(size=(60, 100)))
    assert sets(aqcm(matrix, signed=True)) == sets(range(first, first + 15) for first in range(0, 60, 15))
    assert AQCM(affinity="precomputed", signed=True).fit_predict(matrix).tolist() == (np.arange(60) // 15).tolist()
    with pytest.raises(ValueError, match="signed=True"):
        aqcm(matrix)


@given(graphs(most=16), generators)
def test_signed_modularity_weighs_the_modularities_of_the_two_layers(graph, random):
    graph = (nx.DiGraph if graph.is_directed() else nx.Graph)(graph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    nx.set_edge_attributes(graph, {edge: random.normal() for edge in graph.edges}, "weight")
    result, terms = aqcm(graph, signed=True), []
    for sign in (1, -1):
        layer = nx.create_empty_copy(graph)
        layer.add_weighted_edges_from((u, v, sign * w) for u, v, w in graph.edges(data="weight") if sign * w > 0)
        total = layer.size("weight")
        terms.append((total, total and sign * total * nx.community.modularity(layer, result.communities)))
    total, surplus = np.sum(terms, axis=0)
    expected = pytest.approx(surplus / (total or 1), abs=1e-9)
    assert result.modularity == evaluation.modularity(graph, result) == expected
    assert evaluation.modularity(graph, result.communities, signed=True) == expected
    levels, positive = result.tree.levels, nx.Graph((u, v) for u, v, w in graph.edges(data="weight") if w > 0)
    assert len(graph) < 2 or levels[result.tree.default_level - 1] == result.communities
    for fine, coarse in pairwise(levels):
        assert nx.community.is_partition(graph, fine)
        assert all(any({*part} <= {*whole} for whole in coarse) for part in fine)
        assert all(len(part) == 1 or nx.is_connected(positive.subgraph(part)) for part in fine)


def test_igraph_and_the_comparison_take_signs():
    graph = two_camps()
    converted = igraph.Graph.from_networkx(graph)
    weights = [weight or 1 for weight in converted.es["weight"]]
    table = evaluation.compare(graph, signed=True)["modularity"]
    assert community_aqcm(converted, weights, signed=True).modularity == pytest.approx(table["AQCM (auto)"])
    assert table["AQCM (auto)"] > table["Leiden"]


def test_the_command_takes_them_all(tmp_path, monkeypatch, capsys):
    def run(*flags):
        assert main(["edges.txt", *flags]) == 0
        return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))

    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(BLOCKS, "edges.txt", data=False)
    run("-o", "old.csv", "--k", "8", "--t", "2", "--tau", "0.01", "--mode", "sparse", "--save", "run.aqcm")
    assert {"k": 8, "t": 2, "tau": 0.01}.items() <= load("run.aqcm").cut("paper").method_parameters.items()
    assert all(row["community"] == row["continues"] for row in run("--initial-membership", "old.csv"))
    (tmp_path / "fixed.csv").write_text("0;x\r\n1;y\r\n")
    found = {
        row["node"]: row["community"] for row in run("--fixed", "fixed.csv", "--max-size", "30", "--min-size", "5")
    }
    assert found["0"] != found["1"]
    assert set(np.unique(list(found.values()), return_counts=True)[1]) <= set(range(5, 31))
    nx.write_edgelist(nx.from_numpy_array(nx.to_numpy_array(two_camps())), "edges.txt", data=["weight"])
    assert len({row["community"] for row in run("--signed")}) == 2


def test_leaves_that_find_no_room_are_gathered_and_rob_no_other_community():
    graph = nx.disjoint_union(BLOCKS, nx.star_graph(400))
    graph.add_edge(0, 240)
    assert sets(aqcm(graph, min_size=20, max_size=50)) > PLANTED


@pytest.mark.parametrize("weights", [(1, -3), (-1, -1), (3, -1)])
def test_two_nodes_that_disagree(weights):
    graph = nx.DiGraph([(0, 1, {"weight": weights[0]}), (1, 0, {"weight": weights[1]})])
    assert aqcm(graph, signed=True).tree.levels[-1] == [[0, 1]]


@pytest.mark.parametrize(
    "options",
    [
        {"n_communities": 6, "max_size": 15},
        {"n_communities": 3, "max_size": 30},
        {"n_communities": 4, "min_size": 15},
        {"min_size": 8, "max_size": 17},
        {"min_size": 8, "max_size": 17, "cut": "modularity", "fixed": {"Valjean": 0, "Javert": 1}},
    ],
)
def test_communities_within_limits_are_connected(options):
    graph = nx.les_miserables_graph()
    result = aqcm(graph, **options)
    assert all(nx.is_connected(graph.subgraph(one)) for one in result.communities)
    assert all(options.get("min_size", 1) <= len(one) <= options.get("max_size", 77) for one in result.communities)
    assert len(result.communities) == options.get("n_communities", len(result.communities))
    assert "not connected" not in repr(result)


@pytest.mark.parametrize(
    ("graph", "options", "line"),
    [
        (nx.star_graph(29), {"n_communities": 3, "max_size": 10}, "2 communities are not connected"),
        (nx.caveman_graph(3, 4), {"n_communities": 2}, "1 community is not connected"),
        (nx.caveman_graph(3, 4), {"fixed": {0: "a", 4: "a"}}, "1 community is not connected"),
    ],
)
def test_the_summary_counts_the_communities_in_pieces(graph, options, line):
    assert line in repr(aqcm(graph, **options))


def test_a_community_that_loses_a_fixed_node_is_mended():
    graph, random = nx.les_miserables_graph(), np.random.default_rng(0)
    hierarchy = aqcm(graph).hierarchy
    for _ in range(20):
        fixed = {node: random.integers(3) for node in random.choice(list(graph), 5, replace=False).tolist()}
        for one in hierarchy.cut(fixed=fixed).communities:
            assert all(piece & fixed.keys() or len(piece) == len(one) for piece in components(graph.subgraph(one)))

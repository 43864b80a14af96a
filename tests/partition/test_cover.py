"""Overlapping communities, and their shares."""

import csv
import io
import pickle
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from aqcm_graph import AQCM, aqcm, aqcm_communities, community_aqcm, evaluation, load, plot, write_graphml
from aqcm_graph.cli import main
from tests.plot.drawn import fresh
from tests.strategies import graphs, sets

GROUPS = [[*range(start, start + 12), (start + 12) % 72] for start in range(0, 72, 12)]


def necklace(kind=nx.Graph):
    """Six cliques, each of which shares one node with the next."""
    return kind([pair for group in GROUPS for pair in combinations(group, 2)])


@given(graphs(most=24))
def test_every_node_is_covered_and_its_shares_add_up_to_1(graph):
    result = aqcm(graph, cut="overlap")
    totals = result.to_pandas().groupby("node")["share"].sum()
    assert totals.to_dict() == pytest.approx(dict.fromkeys(graph, 1))
    assert nx.community.is_partition(graph, result.disjoint().communities)


@pytest.mark.parametrize("mode", ["exact", "sparse"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_shared_nodes_are_in_both_cliques_by_halves(kind, mode):
    result = aqcm(necklace(kind), cut="overlap", mode=mode)
    assert sets(result) == sets(GROUPS)
    table = result.to_pandas()
    assert table["share"].tolist() == pytest.approx(np.where(table["node"] % 12, 1, 0.5))


def test_shares_follow_the_weights_and_the_largest_is_kept():
    graph = necklace()
    nx.set_edge_attributes(graph, {(12, other): 2 for other in range(12)}, "weight")
    result = aqcm(graph, cut="overlap")
    assert sorted(result.to_pandas().query("node == 12")["share"]) == pytest.approx([1 / 3, 2 / 3])
    assert any({5, 12} <= set(one) for one in result.disjoint().communities)


def test_planted_overlap_is_recovered_where_half_of_the_nodes_are_in_two_groups():
    random, member = np.random.default_rng(0), np.zeros((600, 15))
    for node in range(600):
        member[node, random.choice(15, 1 + node % 2, replace=False)] = 1
    part = member / member.sum(axis=1)[:, None]
    graph = nx.Graph(np.triu(random.random((600, 600)) < 0.6 * part @ part.T + 0.003, 1))
    table = evaluation.compare(graph, [np.flatnonzero(column).tolist() for column in member.T])["overlapping_nmi"]
    assert table["AQCM (overlap)"] > 0.95 > 0.7 > table["AQCM (auto)"]


@pytest.mark.parametrize(
    "graph", [nx.planted_partition_graph(8, 60, 0.25, 0.02, seed=1), nx.gnp_random_graph(300, 0.1, seed=1)]
)
def test_no_overlap_is_invented(graph):
    result = aqcm(graph, cut="overlap")
    assert sets(result.disjoint()) == sets(graph.graph.get("partition", [graph]))
    assert len(result.to_pandas()) <= 1.01 * len(graph)


def test_every_entry_point_and_way_out(tmp_path, capsys):
    graph, result = necklace(), aqcm(necklace(), cut="overlap")
    result.hierarchy.save(tmp_path / "run.aqcm")
    for found in (
        aqcm_communities(graph, cut="overlap"),
        list(community_aqcm(igraph.Graph(list(graph.edges)), cut="overlap")),
        load(tmp_path / "run.aqcm").cut("overlap"),
    ):
        assert sets(found) == sets(GROUPS)
    assert len(set(AQCM(affinity="graph", cut="overlap").fit_predict(graph))) == 6
    assert pickle.loads(pickle.dumps(result)).to_pandas().equals(result.to_pandas())
    write_graphml(result, tmp_path / "cover.graphml")
    assert nx.read_graphml(tmp_path / "cover.graphml").nodes["12"]["shares"] == "0.5 0.5"
    capsys.readouterr()
    assert main([str(tmp_path / "run.aqcm"), "--cut", "overlap", "--html", str(tmp_path / "view.html")]) == 0
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert [row["share"] for row in rows if row["node"] in ("11", "12")] == ["1.0", "0.5", "0.5"]
    for draw in (plot.tree, plot.network, plot.heatmap):
        assert draw(result, ax=fresh()).has_data()


@pytest.mark.parametrize("mode", ["exact", "sparse"])
@pytest.mark.parametrize("noise", [0.004, 0.05])
def test_the_threshold_of_groups_follows_the_graph(noise, mode):
    graph = nx.planted_partition_graph(40, 8, 1, noise, seed=1)
    result = aqcm(graph, cut="groups", min_strength="auto", mode=mode)
    assert len(sets(result) & sets(graph.graph["partition"])) >= 30
    assert (result.method_parameters["strength_threshold"] < 0.2) == (noise > 0.01)
    fixed = result.hierarchy.cut("groups", min_strength=result.method_parameters["strength_threshold"])
    assert fixed.communities == result.communities


@pytest.mark.parametrize(
    ("count", "size", "shared"), [(2, 4, 1), (2, 5, 1), (3, 4, 1), (5, 3, 1), (20, 5, 1), (2, 5, 2), (4, 6, 2)]
)
def test_small_cliques_that_share_nodes(count, size, shared):
    starts = range(0, count * (size - shared), size - shared)
    windmill = [[*range(shared), *range(shared + start, start + size)] for start in starts]
    for cliques in (windmill, [range(start, start + size) for start in starts]):
        graph = nx.Graph(pair for clique in cliques for pair in combinations(clique, 2))
        assert sets(aqcm(graph, cut="overlap")) == sets(cliques)


def test_weights_hide_no_cliques_and_set_the_shares():
    graph = nx.windmill_graph(2, 4)
    nx.set_edge_attributes(graph, {(0, 1): 4}, "weight")
    result = aqcm(graph, cut="overlap")
    assert sets(result) == sets([range(4), [0, 4, 5, 6]])
    assert sorted(result.to_pandas().query("node == 0")["share"]) == pytest.approx([1 / 3, 2 / 3])


@pytest.mark.parametrize("edge", [(1, 2), (0, 1), (1, 8)])
def test_a_windmill_with_an_edge_more_or_less(edge):
    graph = nx.windmill_graph(3, 5)
    (graph.remove_edge if graph.has_edge(*edge) else graph.add_edge)(*edge)
    assert sets(aqcm(graph, cut="overlap")) == sets([0, *range(first, first + 4)] for first in (1, 5, 9))


@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph(9), nx.complete_multipartite_graph(2, *[1] * 7), nx.star_graph(12)]
    + [nx.gnp_random_graph(15, density, seed=1) for density in (0.5, 0.7, 0.9)],
)
def test_no_cliques_are_invented(graph):
    assert len(aqcm(graph, cut="overlap").communities) == 1

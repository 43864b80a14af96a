"""Enrichment and the two tables, against sums by hand."""

import csv
from math import comb

import networkx as nx
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control

from aqcm_graph import aqcm, evaluation
from aqcm_graph.cli import main
from aqcm_graph.evaluation import makeup
from tests.strategies import covers, generators, graphs


@given(generators, covers(20))
def test_enrichment_follows_its_definition(random, communities):
    terms = {node: {term for term in "abc" if random.random() < 0.3} for node in range(20)}
    known = {node for node in terms if terms[node]}
    table = evaluation.enrichment(nx.path_graph(20), communities, terms)
    assert len(table) == len(communities) * len(set().union(*terms.values()))
    for row in table.to_dict("records"):
        drawn, marked = communities[row["community"]] & known, {node for node in known if row["value"] in terms[node]}
        count, n = len(drawn & marked), len(drawn)
        ways = sum(comb(len(marked), some) * comb(len(known - marked), n - some) for some in range(count, n + 1))
        assert (row["count"], row["known"], row["total"]) == (count, n, len(marked))
        assert row["p"] == pytest.approx(ways / comb(len(known), n))
        assert row["fold"] == pytest.approx(count / n / (len(marked) / len(known)) if n else np.nan, nan_ok=True)
    assert table["q"].tolist() == pytest.approx(false_discovery_control(table["p"]).tolist())


def test_leaving_out_the_empty_rows_changes_no_q(monkeypatch):
    graph = nx.ring_of_cliques(8, 6)
    arguments = graph, aqcm(graph), {node: (node + 1) // 6 for node in graph}
    whole = evaluation.enrichment(*arguments).query("count > 0").reset_index(drop=True)
    monkeypatch.setattr(makeup, "_MOST_ROWS", 0)
    assert evaluation.enrichment(*arguments).equals(whole)


def kinds():
    """Most members of every community are common, and a few have a kind that no other community has."""
    graph = nx.ring_of_cliques(6, 20)
    nx.set_node_attributes(graph, {node: f"kind {node // 20}" if node % 20 < 8 else "common" for node in graph}, "kind")
    nx.set_node_attributes(graph, {node: f"cell {node}" for node in graph}, "label")
    return graph


@pytest.mark.parametrize("attribute", ["kind", None])
def test_names_come_from_what_sets_a_community_apart(attribute):
    table = aqcm(kinds()).describe(attribute)
    assert table["name"].tolist() == [f"common + kind {number}" for number in range(6)]
    assert table.loc[2].tolist() == [
        20,
        "common + kind 2",
        "#009E73",
        "cell 40, cell 41, cell 42",
        "kind 2 (40%, 6.0×)",
        "1 (50%), 3 (50%)",
        1,
    ]


def test_names_are_distinct_and_fall_back_on_the_key_member():
    graph = nx.ring_of_cliques(6, 20)
    names = aqcm(graph).describe({node: "rare" if node < 40 else node % 3 for node in graph})["name"]
    assert names[:3].tolist() == ["rare (0)", "rare (20)", "around 40"]
    with pytest.raises(ValueError, match="no node has the attribute 'kind'"):
        aqcm(graph).describe("kind")


@pytest.mark.parametrize(
    ("values", "name"),
    [
        (["music"] * 2 + [None] * 18, "cell 0, cell 1"),
        (["music"] * 8 + [None] * 12, "cell 0, cell 1"),
        (["music"] * 10 + list("abcdefghij"), "cell 0, cell 1"),
        (["music"] * 11 + list("abcdefghi"), "music"),
        (["c4"] * 11 + ["c5"] * 9, "c4 + c5"),
        (["a"] * 6 + ["b"] * 7 + ["c"] * 7, "b + c + a"),
        ([2007] * 10 + [2008] * 10, "kind 2007 + 2008"),
        ([{"ribosome", "other"}] * 12 + [{"other"}] * 8, "ribosome"),
    ],
)
def test_a_name_holds_for_most_members(values, name):
    graph = kinds()
    nx.set_node_attributes(graph, dict(enumerate(values + ["other"] * 100)), "kind")
    assert aqcm(graph).describe("kind")["name"][0] == name


def test_the_same_values_in_another_order_do_not_tell_communities_apart():
    values = dict(enumerate("x" * 11 + "y" * 9 + "x" * 9 + "y" * 11 + "z" * 80))
    assert aqcm(nx.ring_of_cliques(6, 20)).describe(values)["name"][:2].tolist() == ["x + y (0)", "y + x (20)"]


def test_a_side_without_the_attribute_does_not_count():
    graph = nx.disjoint_union_all([nx.complete_bipartite_graph(8, 20)] * 3)
    topics = {node: "abc"[node // 28] for node in graph if node % 28 < 8}
    assert aqcm(graph).describe(topics)["name"].tolist() == list("abc")


@given(graphs())
def test_roles_follow_guimera_and_amaral(graph):
    result = aqcm(graph, weight=None)
    matrix = result.hierarchy._run.network.adjacency.toarray()
    matrix = matrix + matrix.T if graph.is_directed() else matrix
    table = result.describe_nodes().set_index("node")
    for members in result.communities:
        inner = matrix[np.ix_(members, members)].sum(axis=1)
        assert table.loc[members, "within_degree_z"].tolist() == pytest.approx(
            (inner - inner.mean()) / (inner.std() or 1)
        )
    for node, row in enumerate(matrix):
        shares = [row[members].sum() / row.sum() for members in result.communities] if row.any() else [1]
        assert table.loc[node, "participation"] == pytest.approx(1 - np.square(shares).sum())


@given(graphs(), st.sampled_from(["auto", "overlap", "density", "groups"]))
def test_any_cut_of_any_graph_can_be_described(graph, cut):
    result = aqcm(graph, cut=cut)
    table = result.describe({node: node % 2 for node in graph})
    assert table["size"].tolist() == list(map(len, result.communities))
    assert table["name"].is_unique
    assert result.describe_nodes()[["node", "community"]].equals(result.to_pandas()[["node", "community"]])


def test_the_command_writes_both_tables_from_an_edge_file_and_a_node_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = kinds()
    nx.write_edgelist(graph, "edges.txt", data=False)
    rows = "".join(f"{node},={node}+1,{kind},7\n" for node, kind in graph.nodes(data="kind"))
    (tmp_path / "nodes.csv").write_text("id,label,kind,degree\n" + rows)
    outputs = ["--describe", "communities.xlsx", "--describe-nodes", "roles.csv"]
    assert main(["edges.txt", "--nodes", "nodes.csv", "--attribute", "kind", *outputs, "-q"]) == 0
    header, first, *_ = openpyxl.load_workbook("communities.xlsx").active.iter_rows()
    assert [cell.value for cell in header][:5] == ["community", "size", "name", "colour", "key_members"]
    assert (first[2].value, first[4].value, first[4].data_type) == ("common + kind 0", "=0+1, =1+1, =2+1", "s")
    with open("roles.csv") as stream:
        node = next(row for row in csv.DictReader(stream) if row["node"] == "25")
    assert (node["community"], node["kind"], node["degree"], node["original degree"]) == ("1", "kind 1", "19.0", "7")

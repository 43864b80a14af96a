"""Layers, snapshots and features in forms that could be misread."""

import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from aqcm_graph import AQCM, aqcm, aqcm_temporal
from aqcm_graph.network import as_network
from aqcm_graph.network.tables.features import feature_table
from aqcm_graph.paper.similarity import neighbours

GRAPH = nx.barbell_graph(6, 0)


@pytest.mark.parametrize("count", [4, 12])
def test_time_may_be_the_last_axis(count):
    stack = np.array([nx.to_numpy_array(GRAPH)] * count)
    for array in (stack, np.moveaxis(stack, 0, 2)):
        assert [one.communities for one in aqcm_temporal(array)] == [aqcm(GRAPH).communities] * count


@pytest.mark.parametrize("call", [aqcm, aqcm_temporal])
def test_nodes_that_are_not_matched_as_meant(call):
    with pytest.warns(UserWarning, match="0 and '0' are two nodes"):
        call({1: GRAPH, 2: nx.relabel_nodes(GRAPH, str)})
    rings = [igraph.Graph(edges=[(0, 1), (1, 2)], vertex_attrs={"id": list(ids)}) for ids in ("abc", "cab")]
    with pytest.warns(UserWarning, match="matched by their place, though their id differs"):
        call(dict(enumerate(rings)))


def test_labels_with_a_backslash_reach_cdlib():
    graph = nx.relabel_nodes(GRAPH, lambda node: f"\\{node}")
    series = aqcm_temporal([graph, graph])
    converted = series.to_cdlib()
    assert converted.get_clustering_at(1).communities == series[1].communities
    assert converted.get_community("0_1") == series[0].communities[1]


def table_of(features):
    table = feature_table(features, as_network(GRAPH))
    return np.hstack([table.counts.toarray(), table.measures])


def test_records_and_numbers_as_text_are_features():
    frame = pd.DataFrame({"kind": list("aaaaaabbbbbb"), "age": [*np.arange(11) + 1000.5, np.nan]})
    expected = table_of(frame)
    assert expected.shape == (12, 3)
    ages = frame["age"].tolist()[:-1]
    for features in (
        frame.to_dict("index"),
        frame.assign(age=[*ages, "n/a"]),
        frame.assign(age=[*map(str, ages), ""]),
        frame.assign(age=[*(f"{age:_}".replace(".", ",").replace("_", ".") for age in ages), None]),
    ):
        np.testing.assert_array_equal(table_of(features), expected)
    with pytest.warns(UserWarning, match="'age' has numbers, so a word such as 'old'"):
        np.testing.assert_array_equal(table_of(frame.assign(age=[*ages, "old"])), expected)
    with pytest.warns(UserWarning, match="no two nodes share a value of the feature 'code'"):
        table_of(frame.assign(code=list("abcdefghijkl")))


def test_values_in_the_order_of_the_graph():
    graph = nx.relabel_nodes(GRAPH, lambda node: f"n{11 - node}")
    result, kinds = aqcm(graph), ["left"] * 6 + ["right"] * 6
    expected = result.describe(dict(zip(graph, kinds, strict=True)))
    for values in (kinds, np.array(kinds), pd.Series(kinds), pd.Series(kinds, list(graph))[::-1]):
        pd.testing.assert_frame_equal(result.describe(values), expected)
    with pytest.raises(ValueError, match="11 values, but the graph has 12 nodes"):
        result.describe(kinds[1:])


def test_without_faiss_neighbours_are_exact(monkeypatch):
    monkeypatch.setitem(sys.modules, "faiss", None)
    kinds = {node: node < 6 for node in GRAPH}
    assert aqcm(GRAPH, features=kinds).communities == aqcm(GRAPH).communities
    points = np.random.default_rng(0).normal(size=(200, 20)) + 9 * (np.arange(200)[:, None] >= 100)
    expected = AQCM(mode="sparse").fit_predict(points)
    monkeypatch.setattr(neighbours, "MOST_FOR_ALL_PAIRS", 100)
    with pytest.warns(UserWarning, match="without faiss-cpu.*slow"):
        assert AQCM(mode="sparse").fit_predict(points).tolist() == expected.tolist()

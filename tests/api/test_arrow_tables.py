"""Tables and columns of polars and pyarrow go wherever those of pandas do."""

import datetime
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from matplotlib.figure import Figure
from sklearn.datasets import make_blobs

from aqcm_graph import AQCM, aqcm, aqcm_temporal, evaluation, local_community, plot, read_network

GRAPH = nx.relabel_nodes(nx.ring_of_cliques(3, 4), dict(enumerate("lkjihgfedcba")))
CLIQUES = [list("abcd"), list("efgh"), list("ijkl")]
EDGES = {"source": [u for u, _ in GRAPH.edges], "target": [v for _, v in GRAPH.edges]}
SIDES = ["x"] * 4 + ["y"] * 4 + ["z"] * 4


class Stream:
    """A table of a library that nobody has heard of, which can be read once."""

    schema = None

    def __init__(self, columns):
        self.__reader = pa.table(columns).to_reader()

    def __arrow_c_stream__(self, requested_schema=None):
        return self.__reader.__arrow_c_stream__(requested_schema)


@pytest.fixture
def pl():
    return pytest.importorskip("polars")


@pytest.fixture(params=["polars", "table", "batch", "stream"])
def table(request):
    makers = {"table": pa.table, "batch": pa.record_batch, "stream": Stream}
    return makers.get(request.param) or request.getfixturevalue("pl").DataFrame


@pytest.fixture(params=["polars", "array", "chunks"])
def column(request):
    makers = {"array": pa.array, "chunks": lambda values: pa.chunked_array([pa.array(values)])}
    return makers.get(request.param) or request.getfixturevalue("pl").Series


def test_edges_layers_and_snapshots(table):
    assert aqcm(table(EDGES)).communities == CLIQUES
    assert aqcm({"one": table(EDGES), "other": table(EDGES)}).communities == CLIQUES
    assert [one.communities for one in aqcm_temporal([table(EDGES), table(EDGES)])] == [CLIQUES] * 2
    assert evaluation.modularity(table(EDGES), CLIQUES) == pytest.approx(nx.community.modularity(GRAPH, CLIQUES))
    with pytest.raises(TypeError, match="options time and window"):
        aqcm_temporal(table(EDGES))


def test_a_matrix_with_names(table):
    columns = dict(zip(GRAPH, nx.to_numpy_array(GRAPH), strict=True))
    assert aqcm(table(columns)).communities == aqcm(table({"name": list(GRAPH)} | columns)).communities == CLIQUES


def test_weights_times_and_a_node_table(table):
    days, long = [datetime.date(2020, 1, day) for day in (1, 1, 2)], 2**60 + 1
    edges = {"source": [1, 2, 1], "target": [2, 3, 3], "weight": [2, 5, 7], "day": days}
    nodes = {"id": [3, 2, 1], "serial": [long, None, 5], "tags": [["a"], [], ["b", "c"]]}
    first, second = read_network(table(edges), time="day", nodes=table(nodes)).values()
    assert list(first.to_networkx().edges(data="weight")) == [(1, 2, 2), (2, 3, 5)]
    assert second.labels == [1, 3]
    assert first.attributes["serial"] == [5, None, long]
    assert list(map(list, first.attributes["tags"])) == [["b", "c"], [], ["a"]]


def test_the_categories_of_polars(pl):
    edges = pl.DataFrame(EDGES).cast({"source": pl.Categorical, "target": pl.Enum(list(GRAPH))})
    assert aqcm(edges).communities == CLIQUES
    assert aqcm(GRAPH, initial_membership=pl.Series(SIDES, dtype=pl.Categorical)).continues == ["z", "y", "x"]


def test_features_go_by_a_column_of_nodes_or_else_by_order(table):
    graph = nx.relabel_nodes(nx.planted_partition_graph(2, 40, 0.12, 0.08, seed=0), lambda node: f"n{99 - node}")
    columns = {"kind": ["a"] * 40 + ["b"] * 40, "age": [None, *range(39), *range(100, 140)]}
    expected = aqcm(graph, features=pd.DataFrame(columns, index=list(graph))).communities
    assert expected != aqcm(graph).communities
    assert aqcm(graph, features=table(columns)).communities == expected
    rolled = {name: values[20:] + values[:20] for name, values in (columns | {"who": list(graph)}).items()}
    assert aqcm(graph, features=table(rolled)).communities == expected
    with pytest.raises(ValueError, match="features has 2 rows, but the graph has 80 nodes"):
        aqcm(graph, features=table({"age": [1, 2]}))


def test_the_estimator(table):
    points, blobs = make_blobs([60, 40], centers=[(0, 0), (0, 12)], random_state=0)
    columns = {"x": points[:, 0].copy(), "y": points[:, 1].copy()}
    fitted = AQCM().fit(table(columns))
    assert fitted.labels_.tolist() == fitted.predict(table(columns)).tolist() == blobs.tolist()
    assert fitted.feature_names_in_.tolist() == ["x", "y"]
    assert np.bincount(AQCM(affinity="graph").fit_predict(table(EDGES))).tolist() == [4, 4, 4]


def test_a_column_has_a_value_per_node_in_the_order_of_the_graph(column):
    assert aqcm(GRAPH, initial_membership=column(SIDES)).continues == ["z", "y", "x"]
    found = aqcm(GRAPH, fixed=column([1, 2] + [None] * 10)).to_node_community_map()
    assert found["l"] != found["k"]
    assert found["a"] == found["b"] != found["e"]
    for communities in (column(SIDES), column(CLIQUES)):
        assert evaluation.modularity(GRAPH, communities) == pytest.approx(nx.community.modularity(GRAPH, CLIQUES))
    named = dict(zip(GRAPH, SIDES, strict=True))
    assert evaluation.composition(GRAPH, CLIQUES, column(SIDES)).equals(evaluation.composition(GRAPH, CLIQUES, named))
    legend = plot.network(aqcm(GRAPH), colour=column(SIDES), ax=Figure().subplots()).get_legend()
    assert [text.get_text()[0] for text in legend.texts[:3]] == ["x", "y", "z"]


def test_nodes_that_are_row_numbers(column):
    graph = nx.Graph([(0, 3), (3, 1), (1, 2)])
    assert evaluation.modularity(graph, column([7, 8, 8, 7])) == pytest.approx(1 / 6)
    with pytest.warns(UserWarning, match="fixed has no index, so it is read in the order of the graph's nodes"):
        assert aqcm(graph, fixed=column([7, 7, 8, 8])).communities == [[0, 3], [1, 2]]


def test_columns_of_nodes_and_of_weights(column):
    assert local_community(GRAPH, column(["a", "b"])) == set("abcd")
    tree = aqcm(GRAPH).tree
    assert tree.chain(column(["a", "d"])) == [one for one in tree.clusters if {"a", "d"} <= set(one.members)]
    assert aqcm(nx.cycle_graph(4), column([1, 9, 9, 1]), n_communities=2).communities == [[0, 3], [1, 2]]


def test_a_table_is_no_column_and_a_column_no_graph(table, column):
    with pytest.raises(TypeError, match="fixed must"):
        aqcm(GRAPH, fixed=table({"side": SIDES}))
    with pytest.raises(TypeError, match="communities must be"):
        evaluation.modularity(GRAPH, table(EDGES))
    with pytest.raises(TypeError, match="the graph must be"):
        aqcm(column(SIDES))
    with pytest.raises(ValueError, match="communities has 2 rows, but the graph has 12 nodes"):
        evaluation.modularity(GRAPH, column([0, 1]))


def test_polars_is_not_needed():
    program = (
        "import sys; sys.modules['polars'] = None; import pyarrow, aqcm_graph; "
        "print(aqcm_graph.read_network(pyarrow.table({'source': [1], 'target': [2]})).labels)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[1, 2]"

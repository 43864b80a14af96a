"""The forms in which features can come, and the errors for rows that do not match."""

import datetime

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.network import as_network
from aqcm_graph.network.tables.features import feature_table

NAMES = [f"n{number}" for number in (3, 1, 0, 2, 5, 4)]
GRAPH = nx.path_graph(NAMES)
NETWORK = as_network(GRAPH)
ROWS = np.array([[1.5, 1, 0], [2.5, 1, 0], [np.nan, 0, 2], [4, 0, 3], [5, 0, 0], [6, 0, 0]])


def columns(features, network=NETWORK):
    table = feature_table(features, network)
    return np.hstack([table.measures, table.counts.toarray()])


@pytest.mark.parametrize(
    "features",
    [
        ROWS,
        ROWS.tolist(),
        np.matrix(ROWS),
        np.ma.masked_invalid(ROWS),
        sparse.csr_matrix(ROWS),
        sparse.coo_array(ROWS),
        pd.DataFrame(ROWS),
        pd.DataFrame(ROWS, NAMES).iloc[::-1],
        pd.DataFrame(ROWS, NAMES).astype("Float64"),
        pd.DataFrame(ROWS, NAMES).astype(pd.SparseDtype(float, 0)),
        pd.DataFrame(np.vstack([ROWS, ROWS[:1]]), [*NAMES, "another"]),
        dict(zip(NAMES, ROWS, strict=True)),
    ],
    ids=lambda features: type(features).__name__,
)
def test_every_form_gives_the_rows_of_the_sorted_nodes(features):
    np.testing.assert_array_equal(columns(features), ROWS[np.argsort(NAMES)])


def test_a_frame_is_matched_by_label_where_the_nodes_are_its_row_numbers():
    network = as_network(nx.path_graph([2, 0, 1]))
    assert columns(pd.DataFrame({"x": [10, 20, 30]}), network).ravel().tolist() == [10, 20, 30]
    assert columns(np.array([10, 20, 30]), network).ravel().tolist() == [20, 30, 10]


KINDS = {
    "category": lambda side, node: "ab"[side],
    "boolean": lambda side, node: bool(side),
    "date": lambda side, node: datetime.date(2000 + 20 * side, 1, 1 + node),
    "vector": lambda side, node: np.array([side + node / 100, -side]),
    "tags": lambda side, node: {f"own{node}", f"tag{side}", f"other{side}"},
    "text": lambda side, node: f"{('Cats and mice', 'Stars and planets')[side]}, volume {node}",
    "huge": lambda side, node: 1e308 * (side - 0.5),
    "an outlier": lambda side, node: 1e12 if node == 0 else side + node / 100,
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("form", ["attribute", "frame"])
def test_each_kind_of_column_places_nodes_without_edges_despite_gaps(kind, form):
    graph = nx.barbell_graph(10, 0)
    graph.add_nodes_from([20, 21])
    values = {node: KINDS[kind](int(10 <= node <= 20), node) for node in graph if node not in (3, 14)}
    nx.set_node_attributes(graph, values, "x")
    features = ["x"] if form == "attribute" else pd.DataFrame({"x": pd.Series(values), "same": 1}).reindex(range(22))
    assert aqcm(graph, features=features).communities == [[*range(10), 21], [*range(10, 21)]]


@pytest.mark.parametrize("features", [np.zeros((6, 3)), np.full(6, np.nan), pd.DataFrame({"id": list("uvwxyz")})])
def test_features_that_say_nothing_are_not_used(features):
    result = aqcm(GRAPH, features=features)
    assert result.communities == aqcm(GRAPH).communities
    assert "features not used" in repr(result)


def test_tiny_graphs_take_features():
    assert aqcm(nx.Graph(), features=np.zeros((0, 2))).communities == []
    assert aqcm(nx.empty_graph(1), features=[[1.0]]).communities == [[0]]
    assert aqcm(nx.path_graph(2), features=[[1.0], [2.0]]).communities == [[0, 1]]


@pytest.mark.parametrize(
    ("features", "message"),
    [
        (ROWS[:5], "5 rows, but the graph has 6 nodes"),
        (ROWS.T, "transpose"),
        (np.zeros((6, 2, 2)), "shape"),
        (np.zeros((6, 0)), "no columns"),
        ([], "no columns"),
        (pd.DataFrame(ROWS[:5]), "5 rows"),
        (pd.DataFrame(ROWS, NAMES).iloc[1:], "no row for 1 of the 6 nodes, such as 'n3'.*reindex"),
        (pd.DataFrame(ROWS, [name.upper() for name in NAMES]), "6 others, such as 'N3'"),
        (pd.DataFrame(ROWS, ["n1", *NAMES[1:]]), "several rows for 'n1'"),
        (pd.DataFrame({"who": sorted(NAMES), "x": range(6)}), r"set_index\('who'\)"),
        (pd.DataFrame({"x": [1, 2, 3, 4, 5, np.inf]}), "'x' of features holds infinity"),
        (pd.DataFrame({"x": [[1.0], [1.0, 2.0], *[None] * 4]}), "lengths 1 and 2"),
        (ROWS * 1j, "complex"),
        ("age", "'age', which no node has"),
    ],
)
def test_a_slip_gets_an_error_that_says_how(features, message):
    with pytest.raises(ValueError, match=message):
        aqcm(GRAPH, features=features)


def test_the_callers_features_are_not_changed():
    given = sparse.csr_array(ROWS)
    aqcm(GRAPH, features=given)
    np.testing.assert_array_equal(given.toarray(), ROWS)

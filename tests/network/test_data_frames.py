"""DataFrames as matrices and as tables of edges."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from aqcm_graph.network import as_network
from tests.files.reading import edges_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

VALUES = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
NAMED = pd.DataFrame(VALUES, index=list("abc"), columns=list("abc"))
TABLE = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [2, 3]})
FRAMES = {
    "matrix": NAMED,
    "other order": NAMED[list("cab")],
    "no index": NAMED.reset_index(drop=True),
    "names in a column": pd.read_csv(io.StringIO(NAMED.to_csv())),
    "nullable": NAMED.astype("Int64").mask(np.eye(3, dtype=bool)),
    "objects": NAMED.astype(object),
    "sparse": NAMED.astype(pd.SparseDtype(int, 0))[list("cab")],
    "from SciPy": pd.DataFrame.sparse.from_spmatrix(sparse.csr_matrix(VALUES * 1.0), list("abc"), list("abc")),
    "table": TABLE,
    "other names": TABLE.set_axis(["From", "To", "score"], axis=1).iloc[:, ::-1],
    "unknown names": TABLE.set_axis(["hero", "rival", "Weight"], axis=1),
    "no names": TABLE.set_axis(range(3), axis=1),
    "categories": TABLE.astype({"source": "category", "target": "category"}),
    "grouped": TABLE.groupby(["source", "target"]).sum(),
    "source as the index": TABLE.set_index("source"),
    "filtered": TABLE.set_axis([7, 3]),
}


@pytest.mark.parametrize("name", FRAMES)
def test_forms_give_one_network_and_stay_unchanged(name):
    before = FRAMES[name].copy()
    network = as_network(FRAMES[name])
    assert (edges_of(network), network.directed) == ({("a", "b"): 2, ("b", "c"): 3}, False)
    pd.testing.assert_frame_equal(FRAMES[name], before)


@pytest.mark.parametrize("labels", [[0, 1, 2], [30, 10, 20], [(0, 1), (0, 2), (1, 1)]])
def test_labels_of_a_matrix_keep_their_types(labels):
    frame = pd.DataFrame(VALUES, pd.Index(labels), pd.Index(labels))
    expected = {tuple(sorted(labels[:2])): 2, tuple(labels[1:]): 3}
    assert edges_of(as_network(frame)) == expected
    assert edges_of(as_network(frame.set_axis(list(map(str, labels)), axis=1).iloc[:, ::-1])) == expected


def test_labels_of_edges_keep_their_types():
    frame = pd.DataFrame({"u": [1, "1"], "v": [(2, 3), 1]})
    assert as_network(frame).labels == [1, "1", (2, 3)]


@pytest.mark.parametrize(("weight", "expected"), [("x", 5), ([7], 7), (pd.Series([8]), 8), (None, 1)])
def test_weight_is_a_name_a_sequence_or_none(weight, expected):
    assert edges_of(as_network(pd.DataFrame({"u": [1], "v": [2], "x": [5]}), weight)) == {(1, 2): expected}


def test_unused_numbers_are_named():
    with pytest.warns(UserWarning, match="'minutes' is not used"):
        assert edges_of(as_network(TABLE.rename(columns={"weight": "minutes"}))) == {("a", "b"): 1, ("b", "c"): 1}


def test_type_column_gives_directions():
    network = as_network(TABLE.assign(Type=["Directed", "Undirected"]))
    assert edges_of(network) == {("a", "b"): 2, ("b", "c"): 3, ("c", "b"): 3}


def test_crosstab_has_two_sides():
    network = as_network(pd.crosstab(pd.Series([1, 1, 2, 3], name="user"), pd.Series([1, 2, 2, 2], name="item")))
    assert network.labels == ["column:1", "column:2", "row:1", "row:2", "row:3"]
    assert (network.n_edges, network.attributes["side"]) == (4, ["column"] * 2 + ["row"] * 3)


@pytest.mark.parametrize("frame", [-NAMED, TABLE.assign(weight=[-2, -3])])
def test_negative_weights_need_signed(frame):
    with pytest.raises(ValueError, match="signed=True"):
        as_network(frame)
    assert edges_of(as_network(frame, signed=True)) == {("a", "b"): -2, ("b", "c"): -3}


def test_square_table_of_edges_with_known_names():
    frame = pd.DataFrame([[0, 1, 1], [1, 0, 1], [1, 2, 1]], columns=["source", "target", "weight"])
    assert edges_of(as_network(frame)) == {(0, 1): 2, (1, 2): 1}


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame([[0, 1], [1, 2]]), "may be a matrix or a table of edges"),
        (pd.DataFrame([[0, 1, 5], [1, 2, 5], [2, 0, 5]]), "may be a matrix or a table of edges"),
        (pd.DataFrame(np.full((9, 2), 0.5)), "fractions"),
        (TABLE.assign(target=["b", None]), "row 1 lacks a source or a target"),
        (TABLE.assign(weight=["2", "3"]), "is text"),
        (TABLE.assign(weight=[2, None]), "finite"),
        (TABLE[["source"]], "needs two columns"),
        (NAMED.rename(columns={"c": "C."}).iloc[:, ::-1], "not among both"),
        (NAMED.assign(b="x"), "column 'b'"),
    ],
)
def test_mistakes_are_named(frame, message):
    with pytest.raises(ValueError, match=message):
        as_network(frame)

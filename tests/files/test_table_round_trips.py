"""What pandas, NumPy, SciPy and networkx write comes back as the same graph, and damage gives one line."""

import io
import random
import warnings

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import scipy.io
from scipy import sparse

from aqcm_graph.export.tables import write_table
from aqcm_graph.files import unpack
from aqcm_graph.runtime.limits import TooLargeError

from .reading import edges_of, read

table, matrix, array = nx.to_pandas_edgelist, nx.to_pandas_adjacency, nx.to_numpy_array

# The writers of the first kind keep the labels, and those of the second only their order.
LABELLED = {
    "edges csv": lambda graph, out: table(graph).to_csv(out),
    "edges bare": lambda graph, out: table(graph).to_csv(out, index=False, header=False, sep="\t"),
    "edges xlsx": lambda graph, out: table(graph).to_excel(out),
    "edges parquet": lambda graph, out: table(graph).to_parquet(out),
    "edges feather": lambda graph, out: table(graph).to_feather(out),
    "edgelist": nx.write_edgelist,
    "weighted edgelist": nx.write_weighted_edgelist,
    "matrix csv": lambda graph, out: matrix(graph).to_csv(out),
    "matrix corner": lambda graph, out: matrix(graph).to_csv(out, index_label="node", sep="\t"),
    "matrix short header": lambda graph, out: matrix(graph).to_csv(out, index_label=False),
    "matrix spaces": lambda graph, out: matrix(graph).to_csv(out, sep=" "),
    "matrix commas": lambda graph, out: matrix(graph).to_csv(out, sep=";", decimal=","),
    "matrix no index": lambda graph, out: matrix(graph).to_csv(out, index=False),
    "matrix no header": lambda graph, out: matrix(graph).to_csv(out, header=False),
    "matrix printed": lambda graph, out: out.write(matrix(graph).to_string().encode()),
    "matrix xlsx": lambda graph, out: matrix(graph).to_excel(out),
    "matrix parquet": lambda graph, out: matrix(graph).rename(columns=str).to_parquet(out),
    "matrix feather": lambda graph, out: matrix(graph).rename(columns=str).reset_index().to_feather(out),
}
NUMBERED = {
    "savetxt": lambda graph, out: np.savetxt(out, array(graph)),
    "savetxt csv": lambda graph, out: np.savetxt(out, array(graph), "%g", ","),
    "npy": lambda graph, out: np.save(out, array(graph)),
    "npz": lambda graph, out: sparse.save_npz(out, nx.to_scipy_sparse_array(graph)),
    "mtx": lambda graph, out: scipy.io.mmwrite(out, nx.to_scipy_sparse_array(graph)),
    "mat": lambda graph, out: scipy.io.savemat(out, {"A": array(graph)}),
}
WRITERS = LABELLED | NUMBERED


def random_graph(seed):
    chance = random.Random(seed)
    graph = nx.gnp_random_graph(chance.choice([3, 3, 4, 4, 5, 7, 12]), 0.6, seed, directed=chance.random() < 0.4)
    graph.add_edge(0, 1)
    weights = chance.choice([[1], [1, 2, 3, 7], [0.25, 1.5, 2]])
    nx.set_edge_attributes(graph, {edge: chance.choice(weights) for edge in graph.edges}, "weight")
    return nx.relabel_nodes(
        graph, chance.choice([int, lambda node: node + 1, "n{}".format, "abcdefghijkl".__getitem__])
    )


def written(name, graph):
    stream = io.BytesIO()
    WRITERS[name](graph, stream)
    return stream.getvalue()


@pytest.mark.parametrize("name", WRITERS)
def test_graph_comes_back_or_the_option_that_brings_it_back_is_named(name):
    for seed in range(3 if "xlsx" in name else 8):
        graph = random_graph(seed)
        data = written(name, graph)
        graph = nx.convert_node_labels_to_integers(graph) if name in NUMBERED else graph
        options = {"directed": graph.is_directed() or None}
        try:
            network = read(data, **options)
        except ValueError as error:
            assert 'format="matrix"' in str(error) or "option header" in str(error), data
            assert len(graph) <= 4 or "edges" in name, data
            shape = {"format": "edgelist", "header": 0} if "edge" in name else {"format": "matrix"}
            network = read(data, **shape, **options)
        key = tuple if graph.is_directed() else frozenset
        expected = {key(map(str, ends)): weight for *ends, weight in graph.edges(data="weight")}
        assert {key(map(str, ends)): weight for ends, weight in edges_of(network).items()} == expected, data


@pytest.mark.parametrize(
    "name", ["matrix csv", "matrix commas", "savetxt csv", "npy", "edges parquet", "edges feather", "matrix feather"]
)
def test_damage_gives_a_network_or_one_line(name):
    whole, chance = written(name, random_graph(5)), random.Random(0)
    refused = 0
    for _ in range(30):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(data))
            data[start : start + chance.choice([1, 1, 1, 5])] = chance.choice(
                [b"\xff", *(bytes([c]) for c in b',\n"x9')]
            )
        try:
            with warnings.catch_warnings(action="ignore"):
                network = read(bytes(data), format=chance.choice([None, "matrix"]))
        except ValueError as error:
            assert len(str(error).splitlines()) == 1
            refused += 1
        else:
            assert np.isfinite(network.adjacency.data).all()
    assert refused


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_feather])
def test_columnar_files_keep_the_limit_on_unpacked_size(write, monkeypatch):
    stream = io.BytesIO()
    write(pd.DataFrame({"source": np.zeros(400_000, int), "target": 1}), stream, compression="zstd")
    assert edges_of(read(stream.getvalue())) == {(0, 1): 400_000}
    monkeypatch.setattr(unpack, "UNPACKED_BYTES", 1000)
    monkeypatch.setattr(unpack, "UNPACKED_RATIO", 10)
    with pytest.raises(TooLargeError, match="unpacks to more than"):
        read(stream.getvalue())


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_feather])
def test_options_apply_to_columnar_files(write):
    stream = io.BytesIO()
    write(pd.DataFrame({"x": ["a"], "y": pd.Categorical(["b"]), "z": [-2]}), stream)
    assert edges_of(read(stream.getvalue(), columns="y,x", weight=3, directed=True, signed=True)) == {("b", "a"): -2}


def arrow_file(**columns):
    data, stream = pa.table(columns), io.BytesIO()
    with pa.ipc.new_file(stream, data.schema) as writer:
        writer.write_table(data)
    return stream.getvalue()


ODD_COLUMNS = {
    "lists of text, as polars writes them": pa.array([["x"], []], pa.large_list(pa.string_view())),
    "lists of numbers": pa.array([[1, 2], None]),
    "records": pa.array([{"x": ["y"]}] * 2, pa.struct({"x": pa.list_(pa.string_view())})),
    "dates past the calendar": pa.array([2**30] * 2, pa.date32()),
}


@pytest.mark.parametrize("name", ODD_COLUMNS)
def test_unused_column_may_hold_anything(name):
    data = arrow_file(odd=ODD_COLUMNS[name], source=["a", "b"], target=["b", "c"], minutes=[2, 3])
    assert edges_of(read(data, weight=4)) == {("a", "b"): 2, ("b", "c"): 3}
    with pytest.raises(ValueError, match=r"'odd' holds values that cannot be nodes"):
        read(data, columns="odd,target", weight=None)


def test_node_table_names_the_column_that_it_leaves_out():
    nodes = arrow_file(id=["a", "b"], odd=ODD_COLUMNS["dates past the calendar"], age=[30, None])
    with pytest.warns(UserWarning, match="left out: 'odd'"):
        assert read("a,b\n", nodes=io.BytesIO(nodes)).attributes == {"age": [30, None]}


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_feather])
def test_column_whose_type_pandas_cannot_restore(write):
    tags, stream = pd.Series([[1], [2, 3]], dtype=pd.ArrowDtype(pa.list_(pa.int64()))), io.BytesIO()
    write(pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "tags": tags}).set_index("source"), stream)
    assert edges_of(read(stream.getvalue())) == {("a", "b"): 1, ("b", "c"): 1}


@pytest.mark.parametrize("label", ["=1+1", "+A1", "-1-1", "@SUM(1)", "\t=1", "＝1"])
@pytest.mark.parametrize("ending", ["csv", "TSV"])
@pytest.mark.filterwarnings("error::UserWarning")
def test_formula_in_a_text_table_points_to_a_workbook(label, ending, tmp_path):
    rows = [("node", "community"), (label, 0)]
    with pytest.warns(UserWarning, match=r"formula; .* \.xlsx"):
        write_table(rows, tmp_path / f"out.{ending}")
    assert pd.read_csv(tmp_path / f"out.{ending}")["node"].tolist() == [label]
    write_table(rows, tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == (label, "s")


@pytest.mark.filterwarnings("error::UserWarning")
def test_numbers_are_no_formulas(tmp_path):
    labels = ["-1", "-2.5e-3", "+7", "-.5", "-", "a=b", -3]
    write_table([(label,) for label in labels], tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().split() == list(map(str, labels))

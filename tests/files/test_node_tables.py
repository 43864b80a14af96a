import gzip
import io

import pandas as pd
import pytest

from aqcm_graph import read_network
from aqcm_graph.cli import main

EDGES = b"source,target\n1,2\n2,3\n3,1\n"
FRAME = pd.DataFrame({"Id": [3, 1, 2, 9], "Label": ["Zoë", "Ann", "Bob", "Di"], "age": [2.5, 30, None, 1]})
WANTED = {"Label": ["Ann", "Bob", "Zoë"], "age": [30, None, 2.5]}


def attributes(table, edges=EDGES, **options):
    nodes = io.BytesIO(table) if isinstance(table, bytes) else table
    return read_network(io.BytesIO(edges), nodes=nodes, **options).attributes


@pytest.mark.parametrize(
    "table",
    [
        FRAME,
        FRAME.set_index("Id"),
        FRAME.set_index("Id").rename_axis(None),
        FRAME.astype({"Id": float}),
        FRAME.rename(columns={"Id": "person"})[["Label", "age", "person"]],
        FRAME.to_csv().encode(),
        FRAME.astype({"Id": float}).to_csv(index=False).encode(),
        FRAME.to_csv(index=False, sep=";", decimal=",", na_rep="NA").encode("utf-16"),
        gzip.compress(("Our people\n\n" + FRAME.to_csv(index=False, sep="\t")).encode()),
    ],
    ids=range(9),
)
def test_forms_of_one_table(table):
    assert attributes(table) == WANTED


@pytest.mark.parametrize("ending", ["xlsx", "parquet", "feather"])
def test_binary_files(tmp_path, ending):
    path = tmp_path / f"nodes.{ending}"
    getattr(FRAME, "to_excel" if ending == "xlsx" else f"to_{ending}")(path)
    assert attributes(path) == WANTED


def test_ids_and_codes_stay_as_typed():
    table = b"id,zip,country,n\n7,10115,DE,1\nNA,01067,NA,2\n007,20095,UK,3\n"
    found = attributes(table, b"source,target\n007,NA\nNA,7\n")
    assert found == {"zip": ["10115", "20095", "01067"], "country": ["DE", "UK", "NA"], "n": [1, 3, 2]}


def test_names_are_the_ids_if_the_edges_use_them():
    assert attributes(b"id,name\n1,b\n2,a\n", b"source,target\na,b\n") == {"id": [2, 1]}


def test_without_a_header():
    assert attributes(b"1 5\n2 5\n3 6\n") == {"column 2": [5, 5, 6]}


def test_the_encoding_may_be_that_of_the_table_alone():
    assert attributes("id,x\n1,Łódź\n2,b\n3,c\n".encode("cp1250"), encoding="cp1250")["x"][0] == "Łódź"


def test_missing_rows_are_counted():
    with pytest.warns(UserWarning, match="2 of the 3 nodes have no row"):
        assert attributes(b"id,x\n2,b\n") == {"x": [None, "b", None]}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (b"id,x\n1,a\n2,b\n1,c\n", "duplicate ids: '1' is in 2 rows"),
        (b"id,rank\na,1\nb,2\nc,3\n", "no column .* 'a'.* '1'"),
        (pd.DataFrame({"id": list("abcd")}), "no column"),
        (pd.DataFrame({"rank": [2, 1, 3]}, index=[1, 2, 3]), "both the index and the column 'rank'"),
        (b"id,x\n1,a\n2,b,c\n3,d\n", "line 3 .* more than the 2 fields"),
        (b"id,x\n", "no rows"),
        (b"", "empty"),
    ],
)
def test_mistakes(table, message):
    with pytest.raises(ValueError, match=message):
        attributes(table)


@pytest.mark.parametrize(
    "text", [b"Id,Label\na1,Ann\nb2,Bob", b"Id;Label;class\n1;Ann;0\n2;Bob;1", b"id,name\n1,A\n2,B"]
)
def test_a_node_table_is_no_edge_list(text):
    with pytest.raises(ValueError, match="the option nodes"):
        read_network(io.BytesIO(text))
    assert read_network(io.BytesIO(text), columns=(1, 2), header=1, weight=None).n_edges == 2


def test_on_the_command_line(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_bytes(EDGES)
    FRAME.to_csv("nodes.csv")
    assert main(["edges.csv", "--nodes", "nodes.csv", "--save", "run"]) == 0
    assert main(["run", "--html", "view.html", "--attribute", "age"]) == 0
    assert "Ann" in (tmp_path / "view.html").read_text(encoding="utf-8")
    for arguments, message in (
        (["edges.csv", "-o", "nodes.csv"], "would overwrite the table of --nodes"),
        (["run"], "--nodes does not apply to a saved hierarchy"),
        (["--example"], "no column of the node table matches"),
    ):
        assert main([*arguments, "--nodes", "nodes.csv"]) == 1
        assert message in capfd.readouterr().err


def test_odd_numbers():
    assert attributes("id,x\n1,１．５\n2,#DIV/0!\n3,-inf\n".encode()) == {"x": [1.5, None, float("-inf")]}


def test_an_unclear_decimal_mark_is_not_guessed():
    table = b"id;x\n1;1.200\n2;3.400\n3;5\n"
    with pytest.warns(UserWarning, match="'x' stays text"):
        assert attributes(table) == {"x": ["1.200", "3.400", "5"]}
    assert attributes(table, decimal=",") == {"x": [1200, 3400, 5]}


def test_one_workbook_holds_both_tables(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "both.xlsx") as book:
        FRAME.to_excel(book, sheet_name="People", index=False)
        pd.read_csv(io.BytesIO(EDGES)).to_excel(book, sheet_name="Edges", index=False)
    assert read_network(path, nodes=path).attributes == WANTED
    with pytest.raises(ValueError, match="the option nodes"):
        read_network(path, sheet="People")

"""Edge lists as people save them."""

import gzip
import io
import re

import networkx as nx
import pandas as pd
import pytest

from aqcm_graph.files import read_network
from aqcm_graph.network import as_network

from .reading import edges_of, read

CLEAN = "source,target,weight\nAnn,José,1.5\nJosé,Zoë,2\nZoë,Ann,3\n"
BODY = CLEAN.partition("\n")[2]
EDGES = {("Ann", "José"): 1.5, ("José", "Zoë"): 2, ("Ann", "Zoë"): 3}

SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{f"ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", "\n,,\n", ",\n")},
    **{f"delimiter {sign!r}": CLEAN.replace(",", sign) for sign in ("\t", " ", "   ", "\t\t", ";", "|", " , ")},
    **{
        f"header {names}": f"{names},Weight\n{BODY}"
        for names in ("FROM,To", "node1,node2", "Node A,Node B", "src_id,dst_id", "u,v", "hero,rival")
    },
    "no last line end": CLEAN.rstrip(),
    "gzip": gzip.compress(CLEAN.encode()),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"'),
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "quoted and padded": re.sub(r"[^,\n]+", r' "\g<0>" ', CLEAN),
    "comments": f'# a "quote, here\n% more\n{CLEAN}# the end, at last, "\n',
    "long preamble": "# a remark of some length\n" * 5000 + CLEAN,
    "title": "Friends\n\n" + CLEAN,
    "title with delimiters": "Friends, by year, 2024\nExported:,today,\n" + CLEAN,
    "title above spaces": "Links from here to there\n" + CLEAN.replace(",", " "),
    "title above unusual names": "Friends\nhero,rival,weight\n" + BODY,
    "two header rows": "Who,Whom,Score\n" + CLEAN,
    "no header": BODY,
    "no header, decimal commas": BODY.replace(",", ";").replace(".", ","),
    "commented header": "# weight,to,from\n1.5,Ann,José\n2,José,Zoë\n3,Zoë,Ann\n",
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "extra columns": 'id,Weight,x,Target,Source\n1,1.5,"a,\n# b",Ann,José\n2,2,5",José,Zoë\n3,3,,Zoë,Ann',
    "data frame": pd.read_csv(io.StringIO(BODY), names=["x", "y", "weight"]).to_csv(),
    "R table": '"from" "to" "weight"\n"1" "Ann" "José" 1.5\n"2" "José" "Zoë" 2\n"3" "Zoë" "Ann" 3\n',
    "networkx": "Ann José {'weight': 1.5}\nJosé Zoë {'k': 1, 'weight': 2}\nZoë Ann {'weight': np.int64(3)}\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_saved_forms_equal_the_clean_file(name):
    network = read(SAVED[name])
    assert (network.labels, edges_of(network), network.directed) == (["Ann", "José", "Zoë"], EDGES, False)


def test_western_code_page_is_read_with_a_warning():
    with pytest.warns(UnicodeWarning, match="line 2 .* Windows-1252"):
        assert edges_of(read(CLEAN.encode("cp1252"))) == EDGES


@pytest.mark.parametrize("name", ["007", "NA", "1e3", "nan", "1.0", "=1+1", "C#", "+7", "9" * 30, 'a"b'])
def test_labels_stay_as_typed(name):
    assert set(read(f"source,target\n{name},7\n7,1\n").labels) == {name, "7", "1"}


def test_snap_file_equals_the_graph_in_python():
    graph = nx.karate_club_graph()
    rows = "".join(f"{u}\t{v}\n" for u, v in graph.edges)
    network = read(f"# Undirected graph: karate.txt\n# Nodes: 34 Edges: 78\n# FromNodeId\tToNodeId\n{rows}")
    assert network.labels == list(map(str, range(34)))
    assert (network.adjacency != as_network(graph, None).adjacency).nnz == 0


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("a,b\nc,d\n", {}, {("a", "b"): 1, ("c", "d"): 1}),
        ("1\t2\n2 3\n", {}, {("1", "2"): 1, ("2", "3"): 1}),
        ("1 2 0,5\n2 3 1,5\n", {}, {("1", "2"): 0.5, ("2", "3"): 1.5}),
        ("1 2 3 1700000000\n", {}, {("1", "2"): 3}),
        ("a,b,friend\nb,c,foe\n", {}, {("a", "b"): 1, ("b", "c"): 1}),
        ("Lee, A;Roe, B\n", {}, {("Lee, A", "Roe, B"): 1}),
        ("hero,rival\n1,2\n", {}, {("1", "2"): 1}),
        ("user,friend\nann,bob\n", {}, {("ann", "bob"): 1}),
        ("a,b,1\nb,a,5\n", {}, {("a", "b"): 6}),
        ("a,b,oops\n", {"weight": None}, {("a", "b"): 1}),
        ("a,b,1,4\n", {"weight": "4"}, {("a", "b"): 4}),
        ("from,to,Calls\na,b,4\n", {"weight": "calls"}, {("a", "b"): 4}),
        ("from;to;weight\na;b;1.234,5\n", {}, {("a", "b"): 1234.5}),
        ("to,from\na,b\n", {"directed": True}, {("b", "a"): 1}),
        ("x,y,z\na,b,c\n", {"columns": ("z", 1), "directed": True}, {("c", "a"): 1}),
        ("Report, 2024\nx,y\na,b\n", {"header": 2}, {("a", "b"): 1}),
        ("source,target\n", {}, {}),
        ("n1,n2\nn2,n3\n", {}, {("n1", "n2"): 1, ("n2", "n3"): 1}),
        ("V1,V2\nann,bob\n", {}, {("ann", "bob"): 1}),
        ("1,2\n#2,3\n", {}, {("1", "2"): 1}),
        ("% from 1990 to 2000\n1 2 3 4\n", {}, {("1", "2"): 3}),
        ("1 2 {}\n", {}, {("1", "2"): 1}),
    ],
)
def test_columns_and_weights(text, options, edges):
    assert edges_of(read(text, **options)) == edges


def test_names_that_look_the_same_are_kept_with_a_warning():
    with pytest.warns(UnicodeWarning, match="two nodes"):
        assert len(read("from,to\nRen\xe9,a\nRene\u0301,a\n")) == 3


def test_gephi_types_give_the_directions():
    text = "Source,Target,Type\na,b,Directed\nb,c,Undirected\n"
    assert set(edges_of(read(text))) == {("a", "b"), ("b", "c"), ("c", "b")}
    assert not read(text, directed=False).directed
    assert not read(text.replace(",Directed", ",Undirected")).directed


def test_position_is_the_order_of_appearance():
    assert read("c,a\nb,c\n").position.tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    ("data", "line", "option", "value", "n_edges"),
    [
        ("hero,rival\nann,bob\nbob,cy\ncy,ann\n", 1, "header", 1, 3),
        ("a,b\nann,bob\nbob,cy\n", 1, "header", 1, 2),
        ("1,2\n#N/A,3\n", 2, "comments", True, 1),
        ("node1,node2\nnode2,node3\n", 1, "header", 0, 2),
        ("the,way\nfrom,to\nto,the\n", 2, "header", 0, 3),
        ("source,target\na,b\nsource,target\n", 3, "header", 1, 2),
        (",a,1.5\n,b,2\n", 1, "columns", "2,3", 2),
        ("a,,1\nb,,2\n", 1, "columns", "1,3", 2),
        ("a;b,c\nd;e,f\n", 1, "delimiter", "comma", 2),
        ("a b 0,5\nb c 1,5\n", 1, "delimiter", "space", 2),
        ("from;to;weight\na;b;1.234\n", 2, "decimal", ",", 1),
        ("a\tb\t2\nb\tc\t1,234\n", 2, "decimal", ".", 2),
        ("ann #python\n#python bob\n", 2, "comments", False, 2),
        ("from,to\na,b\n#b,c\n", 3, "comments", True, 1),
        ("a,b\nb,Москва\n".encode("cp1251"), 2, "encoding", "cp1251", 2),
        ("a,b\nb,Łódź\n".encode("cp1250"), 2, "encoding", "cp1250", 2),
        ("a,é\n".encode() + "é,b\n".encode("cp1252"), 2, "encoding", "cp1252", 2),
    ],
)
def test_ambiguity_names_the_line_and_the_option_that_settles_it(data, line, option, value, n_edges):
    with pytest.raises(ValueError, match=rf"line {line}\b.* option {option}"):
        read(data)
    assert read(data, **{option: value}).n_edges == n_edges


@pytest.mark.parametrize(
    "row",
    ["Bob", "Bob,,1", ",Bob,1", "Lee, A,Bob,1", "a,b,0,5", '"a,b,1', '"a,b,1\nc",d,1', "a,b", "a,\0,1"]
    + [f"a,b,{weight}" for weight in ("", "-1", "nan", "inf", "1e999", "heavy")],
)
@pytest.mark.parametrize("start", [CLEAN, "\n" + BODY])
def test_bad_row_is_reported_with_its_line(start, row):
    with pytest.raises(ValueError, match=r"^line 6 "):
        read(f"{start}# remark\n{row}\n{BODY}")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN, {"weight": "wieght"}, "'wieght', but the columns are: 'source', 'target', 'weight'"),
        (BODY, {"columns": "1,9"}, "'9', but the columns are: 1 to 3"),
        (CLEAN, {"columns": "source"}, "columns must be two columns"),
        (CLEAN, {"encoding": "rot13"}, "encoding must be"),
        (CLEAN, {"delimiter": "ab"}, "delimiter must be"),
        (CLEAN, {"format": "word"}, "format must be one of edgelist"),
        (CLEAN, {"header": 99}, "empty from line 99"),
        ("a,b,heavy\nb,c,1\nc,a,2\n", {}, "line 1 has the weight 'heavy'"),
        ("a;b;0,5\nb;c;0.5\n", {}, "line 2 .* decimal mark differs"),
        ("from,to,type\na,b,directed\nb,c,friend\n", {}, "line 3 has the type 'friend'"),
        ("2020,ann,bob\n2021,bob,cy\n2021,cy,ann\n", {}, "option columns .* 2,3"),
        ('{"nodes": [], "links": []}', {}, "JSON"),
        ("<!DOCTYPE html>\n<p>Not found</p>", {}, "web page"),
        ("", {"format": "gml"}, "empty"),
        ("\n\n", {}, "empty"),
        ("target,weight\na,1\n", {}, "needs a source and a target"),
        ("Title\nsource,target\na,b\nEnd\n", {}, "line 4 .* lacks a source"),
    ],
)
def test_mistakes_are_named(text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_stream_need_not_seek():
    class Pipe:
        read = io.BytesIO(gzip.compress(CLEAN.encode())).read

    assert edges_of(read_network(Pipe())) == EDGES


def test_errors_name_the_file(tmp_path):
    path = tmp_path / "edges.csv"
    with pytest.raises(FileNotFoundError):
        read_network(path)
    path.write_text("a,b\nc\n")
    with pytest.raises(ValueError, match=r"edges\.csv: line 2"):
        read_network(path)
    with path.open() as text, pytest.raises(ValueError, match="binary mode"):
        read_network(text)

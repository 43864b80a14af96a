"""Advice is tested by following it, in Python and on the command line."""

import ast
import io
import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import pytest

import aqcm_graph
from aqcm_graph import read_network
from aqcm_graph.cli import job, main

ADVICE = re.compile(r"\b(?:set|turn|or|as|in|out) the option [a-z]|signed=True")
AB = "a-b b-c"


class Case(NamedTuple):
    """``fixes`` are pairs of what is done and the graph that results. What is done is options, or an edit."""

    says: str
    data: str | bytes
    fixes: list
    options: dict = {}  # noqa: RUF012


def case(says, data, *fixes, **options):
    return Case(says, data, list(zip(fixes[::2], fixes[1::2], strict=True)), options)


def parquet(**columns):
    return pd.DataFrame(columns).to_parquet()


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(stream)
    return stream.getvalue()


def gml(edge):
    return f'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 {edge} ] ]'


LAYERED = "1 5 6\n1 5 7\n1 6 7\n1 5 8\n2 5 7\n2 5 8\n2 6 8\n2 5 6\n"
LAYERS = "5-6=2 5-7=2 5-8=2 6-7 6-8"
TIMES = "5-6 5-7 5-8 6-7 | 5-6 5-7 5-8 6-8"
CONTACTS = {"t": [20, 40, 40, 60, 80], "x": [1, 1, 2, 1, 4], "y": [2, 2, 3, 3, 5]}
CONTACT_ROWS = "20 1 2\n40 1 2\n40 2 3\n60 1 3\n80 4 5\n"
MET, MET_WHEN = "1-2=2 1-3 2-3 4-5", "1-2 | 1-2 2-3 | 1-3 | 4-5"
SQUARE = "0 1 2\n1 0 3\n2 3 0\n"
ENDS = {"source": ["a", "b"], "target": ["b", "c"]}

# fmt: off
CASES = [
    # Encodings, delimiters and comments
    case("is not UTF-8", "from,to\nЖук,Кот\n".encode("cp1251"), {"encoding": "cp1251"}, "Жук-Кот"),
    case("read as Windows-1252", "from,to\nDvořak,b\n".encode("cp1250"), {"encoding": "cp1250"}, "Dvořak-b"),
    case("zero byte", "你好 你你".encode("utf-16-le"), {"encoding": "utf-16-le"}, "你好-你你"),
    case("is unknown", '<?xml version="1.0" encoding="odd"?><graphml><graph edgedefault="undirected"><node id="a"/>'
         '<node id="b"/><edge source="a" target="b"/></graph></graphml>', {"encoding": "utf-8"}, "a-b"),
    case("look alike", "a,b\nB,c\n", ("B", "b"), AB),
    case("can be split", "a;b,c\nd;e,f\n", {"delimiter": ";"}, "a-b,c d-e,f", {"delimiter": ","}, "a;b-c d;e-f"),
    case("lacks a source", "a,b\nb,c\nend\n", ("end", "# end"), AB, ("end", "c,d"), AB + " c-d"),
    case("lacks a source", "a:b\nb:c\n", {"delimiter": ":"}, AB),
    case("has more than", "from,to\na,b\nb,c,d\n", ("c,d", '"c,d"'), "a-b b-c,d", ("b,c,d", "# b,c,d"), "a-b"),
    case("has more than", "a,x:b\nb,x:c\nc,x:d,y\n", {"delimiter": ":"}, "a,x-b b,x-c c,x-d,y"),
    case("may be a comment", "a,b\n#c,b\n", {"comments": True}, "a-b", {"comments": False}, "a-b #c-b"),
    case("comments to '#'", "# links\n%C3\tb\nb\t%C3\n", {"comments": "#"}, "%C3-b=2", {"comments": True}, "%C3-b"),
    case("comments to '%'", "% links\na,b\n#c,b\n", {"comments": "%"}, "a-b #c-b"),
    case("comments to '# '", "# links\na,b\n#c,b\n", {"comments": "# "}, "a-b #c-b"),
    case("a row of the matrix", ",a,#b,c\na,0,1,0\n#b,1,0,1\nc,0,1,0\n", {"comments": False}, "#b-a #b-c"),
    case("skipped as comments", "a b\n#c b\nb\n", {"comments": False}, "a-b #c-b", format="adjlist"),
    # Headers
    case("header or an edge", "hero,rival\nann,bob\nbob,cy\n", {"header": 1}, "ann-bob bob-cy",
         {"header": 0}, "hero-rival ann-bob bob-cy"),
    case("repeats the header", "source,target\na,b\nsource,target\n", {"header": 1}, "a-b source-target",
         ("b\nsource,target", "b"), "a-b"),
    case("name the columns of the matrix", ",2,1\n2,,3\n1,3,\n", {"header": 1}, "1-2=3",
         {"header": 0}, "0-1=2 0-2 1-2=3"),
    case("columns are named", "from,to,x,x\na,b,2,3\n", {"weight": 4}, "a-b=3", weight="x"),
    # The ends
    case("seems to hold times", CONTACT_ROWS, {"time": 1}, MET_WHEN, {"columns": "2,3"}, MET,
         {"columns": "1,2", "weight": None}, "1-20 1-40 2-40 1-60 4-80"),
    case("but is not used", "20 1 2 A A\n40 2 3 A B\n60 3 1 B A\n", {"time": 1}, "1-2 | 2-3 | 1-3",
         {"columns": "2,3"}, "1-2 2-3 1-3"),
    case("seems to hold times", LAYERED, {"layer": 1}, LAYERS, {"time": 1}, TIMES, {"columns": "2,3"}, LAYERS),
    case("seems to hold times", parquet(**CONTACTS), {"time": "t"}, MET_WHEN, {"columns": "2,3"}, MET,
         parquet(t=["?"] * 5, source=CONTACTS["x"], target=CONTACTS["y"]), MET),
    case("share no names", "1,a,b\n2,b,c\n3,c,a\n", {"columns": "2,3"}, AB + " a-c", {"layer": 1}, AB + " a-c"),
    case("share no names", parquet(k=["p", "q", "r"], x=["a", "b", "c"], y=["b", "c", "a"]),
         {"columns": "x,y"}, AB + " a-c"),
    case("holds fractions", parquet(p=[0.5, 0.7], x=["a", "b"], y=["b", "c"]),
         {"columns": "x,y", "weight": "p"}, "a-b=0.5 b-c=0.7"),
    case("no header says", "a b x\nb c y\nc a y\n", {"columns": "1,2"}, AB + " a-c", {"layer": 3}, AB + " a-c"),
    case("is empty from", ",a,2\n,b,3\n", {"columns": "2,3"}, "2-a 3-b", (",a,2\n,b", "c,a,2\nc,b"), "a-c=2 b-c=3"),
    case("besides its weight", "from,to,x\na,b,2\n", {"weight": "x"}, "a-b=2", weight="to"),
    case("besides its weight", parquet(x=["a"], weight=["b"]), parquet(source=["a"], target=["b"]), "a-b"),
    case("node table", "Id,Label\na,b\nb,c\n", {"columns": "Id,Label"}, AB),
    case("written as '-'", "gene1,gene2,symbol1,symbol2\n1,-,a,b\n-,3,b,c\n4,5,c,d\n", {"columns": "3,4"}, AB + " c-d",
         ("1,-,a,b\n-,3,b,c\n", ""), "4-5"),
    case("only one is text", parquet(source=[1, 2], target=["2", "3"]),
         parquet(source=[1, 2], target=[2, 3]), "1-2 2-3"),
    case("fill it in", parquet(source=["a", "b"], target=["b", None]), parquet(**ENDS), AB),
    case("two kinds", "user,film\n1,1\n1,2\n", {"bipartite": True}, "column:1-row:1 column:2-row:1",
         {"bipartite": False}, "1-1 1-2"),
    case("in the last column", "x,y,z,site\n1,0,2,north\n0,3,0,south\n", {"columns": "x,y", "weight": None},
         "0-1 0-3",
         b",x,y,z\nnorth,1,0,2\nsouth,0,3,0\n", "north-x north-z=2 south-y=3"),
    case("per hyperedge", "a,b\nb,c\nc,d,e\n", {"format": "hyperedges"},
         "a-hyperedge:1 b-hyperedge:1 b-hyperedge:2 c-hyperedge:2 c-hyperedge:3 d-hyperedge:3 e-hyperedge:3"),
    case("if it is a title", "Meetings\na,b\n", {"header": 1}, "a-hyperedge:2 b-hyperedge:2",
         {"header": 0}, "Meetings-hyperedge:1 a-hyperedge:2 b-hyperedge:2", format="hyperedges"),
    case("only members", "a,b\n", {"directed": False}, "a-hyperedge:1 b-hyperedge:1",
         format="hyperedges", directed=True),
    # Weights and directions
    case("is not used", "from,to,minutes\na,b,4\n", {"weight": "minutes"}, "a-b=4", {"weight": None}, "a-b"),
    case("must be finite", "a,b,2,5\nb,c,x,6\n", {"weight": 4}, "a-b=5 b-c=6", {"weight": None}, AB),
    case("push apart", "a,b,-2\nb,c,1\n", {"signed": True}, "a-b=-2 b-c", {"weight": None}, AB),
    case("push apart", parquet(**ENDS, weight=[-2, 1]), {"signed": True}, "a-b=-2 b-c"),
    case("which is text", parquet(**ENDS, weight=["2", "1"]), parquet(**ENDS, weight=[2.0, 1.0]), "a-b=2 b-c"),
    case("thousands separator", "a;b;1.234\n", {"decimal": "."}, "a-b=1.234", {"decimal": ","}, "a-b=1234"),
    case("not Directed", "from,to,type\na,b,Directed\nb,c,x\n", {"directed": False}, AB, ("x", "Directed"), "a>b b>c"),
    case("not Directed", parquet(**ENDS, type=["Directed", "x"]), parquet(**ENDS, type=["Directed"] * 2), "a>b b>c"),
    case("may hold weights", gml("score 2 count 3"), {"weight": "score"}, "a-b=2",
         {"weight": None}, "a-b"),
    case("several values", gml("weight 2 weight 3"), {"weight": None}, "a-b", (" weight 3", ""), "a-b=2"),
    case("has the weight", "#TYPE multiplex\n#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\na,b,work,x\n",
         {"weight": None}, "a-b", (",x", ",2"), "a-b=2"),
    # Formats and sheets
    case("a matrix or a list", SQUARE, {"format": "matrix"}, "0-1 0-2=2 1-2=3", {"format": "edgelist"}, "0-1=5"),
    case("a matrix or a list", "name,A,B,C\n,0,2.5,3\n,2.5,0,1.5\n,3,1.5,0",
         {"format": "matrix"}, "A-B=2.5 A-C=3 B-C=1.5"),
    case("may be SIF", "a feeds b\nb feeds c\n", {"format": "sif"}, AB),
    case("may be LGL", "# 1\n2 3\n4 5\n", {"format": "lgl"}, "1-2=3 1-4=5", {"format": "edgelist"}, "2-3 4-5"),
    case("for an edge list", "a b\nb c\n#\na b\n", {"format": "edgelist"}, "a-b=2 b-c"),
    case("kind of each edge", "a,feeds,b\nb,feeds,c\n", {"format": "sif", "delimiter": ","}, AB,
         {"columns": "1,3"}, AB),
    case("all its neighbours", "a b c\nb c d\nc d a\n", {"format": "adjlist"}, "a-b a-c=2 b-c b-d c-d",
         {"columns": "1,2"}, AB + " c-d"),
    case("needs a source, an interaction", "a b\nb c\n", {"format": "edgelist"}, AB, format="sif"),
    case("SIF has no weights", "a pp b 0.5\nb pp c 2.5\n",
         {"format": "edgelist", "columns": "1,3", "weight": 4}, "a-b=0.5 b-c=2.5", format="sif"),
    case("degree or a neighbour", "1 0\n0 0\n", {"format": "edgelist"}, "0-1 0-0",
         {"format": "multiline_adjlist"}, "", format="adjlist"),
    case("one row each", "#a\n# GMT Thu Jan  1 00:00:00 2026\n# \na b\nb c\n", {"delimiter": "space"}, AB),
    case("second weight", '<gexf><graph><attributes class="edge"><attribute id="0" title="weight" type="float"/>'
         '</attributes><nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b" weight="2">'
         '<attvalues><attvalue for="0" value="3"/></attvalues></edge></edges></graph></gexf>',
         {"weight": "attvalue"}, "a-b=3"),
    case("name its ends", '{"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"x": "a", "y": "b"}]}',
         {"columns": "x,y"}, "a-b"),
    case("doubled backslashes", '*vertices 2\n1 "a \\\\b" 0.0 0.0 ellipse\n2 c 0.0 0.0 ellipse\n*edges\n1 2 1.0\n',
         {"format": "pajek_escaped"}, "a_\\b-c"),
    case("one triangle", "3 3 2\n2 1\n3 2\n", {"directed": True}, "1>0 2>1", {"directed": False}, "0-1 1-2",
         format="mtx"),
    case("no line of sizes", "a b\nb c\n", {"format": "edgelist"}, AB, format="mtx"),
    case("several sheets", workbook(One=["ab", "bc"], Two=["xy"]), {"sheet": "One"}, AB, {"sheet": "Two"}, "x-y"),
    case("lacks 1 of its values", ",a,b,c\na,0,1,\nb,1,0,1\nc,0,1,0\n", ("1,\n", "1,0\n"), AB),
    case("make the names distinct", ",a,b,b\na,0,1,0\nb,1,0,1\nb,0,1,0\n",
         b",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", AB),
    case("spell them alike", ",a,b,c\na,0,1,0\nb,1,0,1\nd,0,1,0\n", ("d", "c"), AB),
    case("has no name", ",a,b,c\na,0,1,0\n,1,0,1\nc,0,1,0\n", ("\n,", "\nb,"), AB, format="matrix"),
    case("list every node", ",a,b,c\na,0,1,0\nb,1,0,1\n", ("1,0,1\n", "1,0,1\nc,0,1,0\n"), AB),
    case("is not square", "0,1,1\n1,0,0\n", b",x,y,z\na,0,1,1\nb,1,0,0\n", "a-y a-z b-x", format="matrix"),
    case("only numbered", ",x,y\n0,1,2\n1,0,3\n", ("0,1,2\n1,", "a,1,2\nb,"), "a-x a-y=2 b-y=3", format="matrix"),
    # Layers, times and windows
    case("name the same column", "a,b,2,x\n", {"layer": 4}, "a-b=2", layer=3, weight=3),
    case("has no layer", "a,b,x\nb,c,\n", ("c,", "c,x"), AB, ("b,c,\n", ""), "a-b", layer=3),
    case("nearly empty", "".join(f"a,b,{time}\n" for time in range(60)), {"window": 30}, "a-b=30 | a-b=30", time=3),
    case("is ambiguous", "a,b,0\nb,c,60\n", {"window": "1min"}, "a-b | b-c", {"window": "1mo"}, AB,
         time=3, window="1m"),
    case("are dates", "a,b,2024-01-01\nb,c,2024-01-08\n", {"window": "7d"}, "a-b | b-c", time=3, window=7),
    case("months need", "a,b,10000000000\nb,c,20000000000\n", {"window": 10**10}, "a-b | b-c", time=3, window="1mo"),
    case("numbers of days", "a,b,45003\nb,c,45010\n", {"window": 7}, "a-b | b-c", time=3, window="7d"),
    case("several times in one snapshot", "".join(f"a,b,{time}\n" for time in range(100_001)),
         {"window": 10**5}, "a-b=100000 | a-b", time=3),
    case("a longer one", "a,b,0\nb,c,200000\n", {"window": 200000}, "a-b | b-c", ("200000", "1"), "a-b | b-c",
         time=3, window=1),
    case("whole year first", "a,b,01/02/2024\n", ("01/02/2024", "2024-02-01"), "a-b", time=3),
    case("nor a date", "a,b,2024-01-01\nb,c,soon\n", ("soon", "2024-01-02"), "a-b | b-c", time=3),
    case("time zone", "a,b,2024-01-01T00:00Z\nb,c,2024-01-02T00:00\n", ("Z", ""), "a-b | b-c", time=3),
]
# fmt: on


def spelled(found):
    """The edges as in ``a-b=2 b>c``, for each snapshot. A space in a name is ``_``."""
    graphs = []
    for network in found.values() if isinstance(found, dict) else [found]:
        edges = set()
        for u, v, weight in network.to_networkx().edges(data="weight"):
            ends = f"{u}>{v}" if network.directed else "-".join(sorted([str(u), str(v)]))
            edges.add((ends if weight == 1 else f"{ends}={weight:g}").replace(" ", "_"))
        graphs.append(edges)
    return graphs


def meant(text):
    def in_order(edge):
        ends, *weight = edge.split("=")
        return "=".join(["-".join(sorted(ends.split("-"))), *weight])

    return [set(map(in_order, graph.split())) for graph in text.split("|")]


def outcome(function, *arguments, **options):
    """What a call returns, and what it complains of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return function(*arguments, **options), "\n".join(str(one.message) for one in caught)
        except ValueError as error:
            return None, str(error)


def as_bytes(data):
    return data.encode() if isinstance(data, str) else data


def in_python(data, options):
    return outcome(read_network, io.BytesIO(as_bytes(data)), **options)


def flags_for(options):
    for name, value in options.items():
        if isinstance(value, bool) or value is None:
            yield (f"--{name}" if value else f"--no-{name}",)
        else:
            yield "--comment-sign" if name == "comments" else f"--{name}", str(value)


@pytest.fixture
def on_the_command_line(tmp_path, monkeypatch, capsysbinary):
    """Runs the whole command, and gives the network that it worked on and its complaints."""
    read_input = job.read_input

    def run(data, options):
        seen = []
        monkeypatch.setattr(job, "read_input", lambda arguments: seen.append(read_input(arguments)) or seen[0])
        (tmp_path / "file").write_bytes(as_bytes(data))
        status = main([str(tmp_path / "file"), "-q", *(word for flag in flags_for(options) for word in flag)])
        return None if status else seen[0][0], capsysbinary.readouterr().err.decode()

    return run


def followed(one, fix):
    if isinstance(fix, dict):
        return one.data, one.options | fix
    return one.data.replace(*fix) if isinstance(fix, tuple) else fix, one.options


@pytest.mark.parametrize("one", CASES, ids=lambda one: one.says)
def test_following_the_advice_in_python_gives_the_graph(one):
    message = in_python(one.data, one.options)[1]
    assert one.says in message
    for fix, graph in one.fixes:
        assert (
            not isinstance(fix, dict)
            or next(iter(fix)) in message
            or "by its number" in message
            or "change one" in message
        )
        found, complaint = in_python(*followed(one, fix))
        assert complaint == ""
        assert spelled(found) == meant(graph)


@pytest.mark.parametrize("one", CASES, ids=lambda one: one.says)
def test_following_the_advice_on_the_command_line_gives_the_graph(one, on_the_command_line, capsysbinary):
    main(["--help"])
    flags = set(re.findall(r"--[\w-]+", capsysbinary.readouterr().out.decode()))
    message = on_the_command_line(one.data, one.options)[1]
    named = set(re.findall(r"--[\w-]+", message))
    assert named <= flags
    assert message
    assert not re.search(r"the option|read_network|\w=[\w\"]|to none", message)
    for fix, graph in one.fixes:
        assert not isinstance(fix, dict) or next(flags_for(fix))[0] in named or "by its number" in message
        found, complaint = on_the_command_line(*followed(one, fix))
        assert complaint == ""
        assert spelled(found) == meant(graph)


def mixed_decimals(**options):
    nodes = io.BytesIO(b"id;height\na;1.234\nb;2.500\n")
    return in_python("a;b\n", {"nodes": nodes} | options)


def test_the_decimal_mark_of_a_node_table_can_be_set():
    assert "set the option decimal" in mixed_decimals()[1]
    network, complaint = mixed_decimals(decimal=".")
    assert (network.attributes["height"], complaint) == ([1.234, 2.5], "")


def test_a_node_table_can_be_given_as_the_nodes(on_the_command_line, tmp_path):
    (table := tmp_path / "nodes.csv").write_text("Id,Label\na,Ann\nb,Bob\n")
    assert "as the option nodes" in in_python(table.read_text(), {})[1]
    assert "as --nodes" in on_the_command_line(table.read_text(), {})[1]
    for read in (in_python, on_the_command_line):
        network, complaint = read("a,b\n", {"nodes": table})
        assert (network.attributes["Label"], complaint) == (["Ann", "Bob"], "")


def both(**options):
    return in_python("a,b,x,1\n", {"layer": 3, "time": 4} | options)


@pytest.mark.parametrize("name", ["layer", "time"])
def test_either_of_layer_and_time_can_be_left_out(name):
    assert "leave out the option layer or time" in both()[1]
    assert spelled(both(**{name: None})[0]) == meant("a-b")


def test_layer_weights_work_once_the_layers_are_named(on_the_command_line):
    text, weights = "from,to,kind\na,b,x\nb,c,y\n", {"layer-weights": "x=1,y=2"}
    assert "name their column with --layer" in on_the_command_line(text, weights)[1]
    assert list(on_the_command_line(text, weights | {"layer": "kind"})[0].layers) == ["x", "y"]


EDGES = np.array([[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]])


@pytest.mark.parametrize(
    ("says", "wrong", "right", "graph"),
    [
        ("columns source and target", EDGES, pd.DataFrame(EDGES, columns=list(ENDS)), "0-1 1-2 2-3 3-4 0-4"),
        ("empty; give a graph", {}, {"work": pd.DataFrame(ENDS)}, AB),
        ("needs two columns", pd.DataFrame({"source": ["a", "b"]}), pd.DataFrame(ENDS), AB),
    ],
)
def test_following_the_advice_on_a_graph_in_memory(says, wrong, right, graph):
    assert says in outcome(read_network, wrong)[1]
    found, complaint = outcome(read_network, right)
    assert (spelled(found), complaint) == (meant(graph), "")


def advice_in_the_source():
    package = Path(aqcm_graph.__file__).parent
    for path in (*package.glob("files/**/*.py"), *package.glob("network/**/*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
        for node in nodes:
            if isinstance(node, ast.Constant) and ADVICE.search(str(node.value)) and node not in docstrings:
                yield path.name, node.value


def test_no_advice_that_names_an_option_lacks_a_case():
    outcomes = [*(in_python(one.data, one.options) for one in CASES), mixed_decimals(), both()]
    messages = "\n".join(message for _, message in outcomes)
    advice = list(advice_in_the_source())
    assert len(advice) > 40
    assert [(file, text) for file, text in advice if text not in messages] == []

import csv
import io
import os
import sys
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

from aqcm_graph import aqcm, plot, read_network
from aqcm_graph.cli import job, main

GRAPH = nx.les_miserables_graph()
NAMES = ["=1+1", "007", "NA", "Zoë, 李", 'say "hi"']


@pytest.fixture
def command(tmp_path, monkeypatch, capsysbinary):
    def run(*arguments):
        status = main(arguments)
        out, err = capsysbinary.readouterr()
        return status, out.decode(), err.decode()

    monkeypatch.chdir(tmp_path)
    write("edges.csv", [("source", "target", "weight"), *GRAPH.edges(data="weight")])
    return run


def write(path, rows):
    with open(path, "w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)


def memberships(text):
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    assert header == ["node", "community"]
    return sorted(map(tuple, rows))


def expected(result):
    rows = [(str(node), str(number)) for number, nodes in enumerate(result.communities) for node in nodes]
    return sorted(rows + [(str(node), "") for node in result.unclustered])


@pytest.mark.parametrize(
    ("flags", "in_python"),
    [
        ("", lambda: aqcm(GRAPH)),
        ("--no-weight --threads 1", lambda: aqcm(GRAPH, None)),
        ("--directed", lambda: aqcm(nx.DiGraph(list(GRAPH.edges(data=True))))),
        ("--mode sparse --resolution 2", lambda: aqcm(GRAPH, mode="sparse", resolution=2)),
        ("--n-communities 3", lambda: aqcm(GRAPH, n_communities=3)),
        ("--level 2", lambda: aqcm(GRAPH, level=2)),
        ("--cut paper --rank 2 --min-size 3", lambda: aqcm(GRAPH, cut="paper", rank=2, min_size=3)),
        ("--cut groups --min-strength 0.2", lambda: aqcm(GRAPH, cut="groups", min_strength=0.2)),
        ("--cut groups --disjoint --expand", lambda: aqcm(GRAPH, cut="groups").expand().disjoint()),
        ("--refine --level 1", lambda: aqcm(GRAPH).hierarchy.refine().cut(level=1)),
    ],
)
def test_flags_give_what_python_gives(command, flags, in_python):
    status, out, err = command("edges.csv", *flags.split())
    assert (status, memberships(out)) == (0, expected(in_python()))
    assert "of 77 nodes" in err


def test_the_example(command):
    status, out, err = command("--example", "-q")
    assert (status, memberships(out), err) == (0, expected(aqcm(GRAPH)), "")


@pytest.mark.parametrize("cut", ["auto", "density"])
def test_edges_in_both_directions_change_nothing(command, cut):
    edges = list(GRAPH.edges(data="weight"))
    write("both.csv", edges + [(v, u, weight) for u, v, weight in edges])
    assert memberships(command("both.csv", "--cut", cut)[1]) == expected(aqcm(GRAPH, cut=cut))


def test_some_repeated_edges_count_as_in_a_multigraph(command):
    edges = [*GRAPH.edges, *((v, u) for u, v in list(GRAPH.edges)[::3])]
    write("some.csv", [("from", "to"), *edges])
    assert memberships(command("some.csv")[1]) == expected(aqcm(nx.MultiGraph(edges)))
    assert memberships(command("some.csv", "--no-weight")[1]) == expected(aqcm(nx.Graph(edges)))


def test_a_saved_hierarchy_is_cut_again_under_any_name(command, monkeypatch):
    first = command("edges.csv", "--save", "run.csv", "--cut", "density", "--expand")[1]
    assert command("run.csv", "--cut", "density", "--expand")[1] == first
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("run.csv").read_bytes())))
    assert command("-", "--cut", "density", "--expand")[1] == first
    assert "--no-weight does not apply to a saved" in command("run.csv", "--no-weight")[2]


def test_labels_are_exact_in_csv_and_text_in_a_workbook(command):
    write("names.csv", [("from", "to"), *nx.complete_graph(NAMES).edges])
    assert memberships(command("names.csv")[1]) == sorted((name, "0") for name in NAMES)
    assert command("names.csv", "-o", "out.XLSX")[:2] == (0, "")
    rows = list(openpyxl.load_workbook("out.XLSX").active.rows)[1:]
    assert [(node.value, node.data_type, number.value) for node, number in rows] == [(name, "s", 0) for name in NAMES]


def test_the_map_is_that_of_the_library_and_takes_an_attribute(command):
    write("nodes.csv", [("id", "initial"), *((node, node[0]) for node in GRAPH)])
    assert command("edges.csv", "--nodes", "nodes.csv", "--explore", "map.html", "--attribute", "initial")[0] == 0
    result = aqcm(read_network("edges.csv", nodes="nodes.csv"))
    assert Path("map.html").read_bytes() == plot.explore(result, attribute="initial").html.encode()
    assert command("edges.csv", "--explore", "edges.csv")[0] == 1


def test_every_output(command):
    flags = "-o o.csv --compare c.csv --html v.html --graphml g.graphml --hierarchy-graphml h.graphml"
    assert command("edges.csv", *flags.split())[:2] == (0, "")
    found = memberships(Path("o.csv").read_text())
    assert sorted((node, str(number)) for node, number in nx.read_graphml("g.graphml").nodes("community")) == found
    assert nx.is_directed_acyclic_graph(nx.read_graphml("h.graphml"))
    assert "Valjean" in Path("v.html").read_text(encoding="utf-8")
    table = {row["method"]: row for row in csv.DictReader(Path("c.csv").read_text().splitlines())}
    assert int(table["AQCM (auto)"]["communities"]) == len({number for _, number in found})


def test_a_guessed_encoding_is_one_line(command):
    Path("western.csv").write_bytes("from,to\nRené,Zoë\n".encode("cp1252"))
    status, out, err = command("western.csv", "-q")
    assert (status, out) == (0, "node,community\nRené,0\nZoë,0\n")
    assert err.count("\n") == 1 and "warning" in err and "--encoding" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("absent.csv", "absent.csv: "),
        ("edges.csv --cut best", "invalid choice"),
        ("edges.csv --res 2", "unrecognized"),
        ("edges.csv --example", "not allowed"),
        ("edges.csv --threads 0", "--threads must"),
        ("edges.csv --resolution nan", "--resolution must"),
        ("edges.csv --cut density --n-communities 2", "--n-communities contradicts --cut density"),
        ("edges.csv --n-communities 99", "--n-communities 99 is more"),
        ("edges.csv --weight minutes", "--weight names 'minutes'"),
        ("edges.csv --header -1", "--header must"),
        ("--example --directed", "--directed does not apply"),
        ("tags.csv", "give --comments to skip such lines, or --no-comments to"),
        ("control.csv --graphml g.graphml", "XML cannot hold"),
        ("edges.csv -o ./edges.csv", "would overwrite the input"),
        ("edges.csv --save link.csv", "would overwrite the input"),
        ("edges.csv -o new --html ./new", "would overwrite --output"),
        ("edges.csv --save absent/run", "absent/run: "),
        ("edges.csv --html .", "directory"),
        ("edges.csv --save -", "--save needs"),
    ],
)
def test_a_mistake_is_one_line_before_the_long_work(command, monkeypatch, flags, message):
    os.link("edges.csv", "link.csv")
    Path("tags.csv").write_text("from,to\na,b\n#b,c\n")
    Path("control.csv").write_text("from,to\na\1,b\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr("aqcm_graph.fitting.build.build", None)
    status, out, err = command(*flags.split())
    assert (status > 0, out, err.count("\n")) == (True, "", 1)
    assert message in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_late_mistake_leaves_the_saved_hierarchy(command):
    assert command("edges.csv", "--level", "99", "--save", "run.aqcm")[0] == 1
    assert command("run.aqcm", "--level", "1")[0] == 0


def test_ctrl_c_is_quiet(command, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(job, "read_cut", interrupt)
    assert command("edges.csv") == (130, "", "")


def test_the_tree_as_a_table_a_graph_and_a_page(command):
    assert command("edges.csv", "--tree", "t.csv", "--tree-graphml", "t.graphml", "--html", "t.html")[0] == 0
    table = aqcm(GRAPH).tree.to_pandas()
    header, *rows = csv.reader(Path("t.csv").read_text(encoding="utf-8").splitlines())
    assert header == ["node", *table.columns]
    assert {node: list(map(int, rest)) for node, *rest in rows} == table.T.to_dict("list")
    assert nx.is_arborescence(nx.read_graphml("t.graphml"))
    assert "of the tree" in Path("t.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "flags", "line"),
    [
        ("id,v,u,score\n1,a,b,2\n", "", "1 undirected edge: ends in columns 'u' and 'v', weights in column 'score'"),
        ("% asym unweighted\n1 2\n2 1\n2 3\n", "", "3 directed edges: ends in columns 1 and 2, no weights"),
        ("x a b\ny b c\n", "--layer 1", "2 undirected edges: ends in columns 2 and 3, no weights, split by column 1"),
        ("1 a b\n2 a b\n", "--time 1", "2 undirected edges: ends in columns 2 and 3, no weights, split by column 1"),
        (",a,b\na,0,1\nb,0,0\n", "", "1 directed edge"),
    ],
)
def test_the_summary_says_how_the_file_was_read(command, text, flags, line):
    Path("file").write_text(text)
    assert command("file", *flags.split())[2].splitlines()[-1] == f"read {line}"
    assert command("file", "-q", *flags.split())[2] == ""

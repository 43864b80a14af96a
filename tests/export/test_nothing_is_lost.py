"""Edge attributes, layers, snapshots, and names that Gephi or Cytoscape would take for their own."""

import math
from xml.etree import ElementTree

import igraph
import networkx as nx
import pandas as pd
import pytest

from aqcm_graph import aqcm, aqcm_temporal, read_network, write_gexf, write_graphml
from aqcm_graph.cli import main


@pytest.fixture(params=[(write_gexf, nx.read_gexf), (write_graphml, nx.read_graphml)], ids=["gexf", "graphml"])
def written(request, tmp_path):
    def round_trip(result):
        write, read = request.param
        write(result, tmp_path / "out")
        return read(tmp_path / "out")

    return round_trip


@pytest.mark.parametrize("kind", ["networkx", "igraph", "file"])
def test_edge_attributes(kind, written, tmp_path):
    graph = nx.MultiGraph()
    graph.add_edges_from([("c", "a", {"since": 2001, "note": "<&>", "weight": 2.0}), ("b", "a", {"since": 1999})])
    graph.add_edges_from([("c", "b", {"note": "one"}), ("b", "c", {"note": "two"})])
    nx.write_graphml(graph, tmp_path / "in.graphml")
    given = {"networkx": graph, "igraph": igraph.Graph.from_networkx(graph, "name")}.get(kind)
    back = written(aqcm(read_network(tmp_path / "in.graphml") if given is None else given))
    assert {
        pair: {name: back.edges[tuple(pair)].get(name) for name in ("since", "note", "weight")}
        for pair in ("ac", "ab", "bc")
    } == {
        "ac": {"since": 2001, "note": "<&>", "weight": 2},
        "ab": {"since": 1999, "note": None, "weight": 1},
        "bc": {"since": None, "note": "one, two", "weight": 2},
    }
    assert written(aqcm(graph, weight=None)).edges["a", "c"]["original weight"] == 2


def test_layers(written):
    layers = {"work": nx.Graph([(0, 1, {"weight": 3}), (1, 2)]), "Work": nx.Graph([(0, 1, {"weight": -1})])}
    back = written(aqcm(layers, signed=True))
    names = "layers", "weight in work", "weight in Work 2", "weight"
    assert [back.edges["0", "1"][name] for name in names] == ["work, Work", 3, -1, 2]
    assert [back.edges["1", "2"].get(name) for name in names] == ["work", 1, None, 1]


def test_no_two_columns_differ_only_in_case_and_infinity_is_spelled_for_java(written, tmp_path):
    graph = nx.path_graph(4)
    graph.add_nodes_from(graph, Community="mine", LABEL="same", Age=1, age=2, far=-math.inf)
    data = written(aqcm(graph)).nodes["0"]
    assert len({name.casefold() for name in data}) == len(data)
    names = "original Community", "original LABEL", "Age", "age 2", "far", "label"
    assert [data[name] for name in names] == ["mine", "same", 1, 2, -math.inf, "0"]
    assert "-Infinity" in (tmp_path / "out").read_text()


def test_what_gephi_draws_by_stands_again(tmp_path):
    graph = nx.Graph([(0, 1, {"color": "red"})])
    graph.add_nodes_from(graph, X=1.5, **{"x value": 7})
    write_graphml(aqcm(graph), tmp_path / "out")
    back = nx.read_graphml(tmp_path / "out")
    assert [back.nodes["0"][name] for name in ("X", "x value", "X value 2")] == [1.5, 7, 1.5]
    assert back.edges["0", "1"]["color value"] == "red"


def test_snapshots_are_one_dynamic_graph(tmp_path):
    apart, alone = nx.barbell_graph(4, 0), nx.complete_graph(4)
    for graph in (apart, alone):
        graph.add_nodes_from(graph, school="<a>")
    alone.add_edge(0, 1, weight=5)
    series = aqcm_temporal({10: apart, 20: apart, 30: alone, 45: apart})
    write_gexf(series, tmp_path / "out.gexf")
    back = nx.read_gexf(tmp_path / "out.gexf")
    assert (back.nodes["0"]["spells"], back.nodes["7"]["spells"]) == ([(10, 45)], [(10, 20), (45, 45)])
    weights = ElementTree.parse(tmp_path / "out.gexf").iterfind(".//{*}edge[@source='0'][@target='1']//{*}attvalue")
    found = [[float(one.get(name)) for name in ("value", "start", "end")] for one in weights]
    assert found == [[1, 10, 20], [5, 30, 30], [1, 45, 45]]
    assert back.nodes["7"]["school"] == "<a>"
    for node, time, id in series.to_pandas().itertuples(index=False):
        assert [value for value, start, end in back.nodes[str(node)]["community"] if start <= time <= end] == [id]


@pytest.mark.parametrize("times", [["2024-01-01", "2024-02-01"], ["2024-01-01T08:00:00", "2024-01-01T09:30:00"]])
def test_the_command_writes_dates(times, tmp_path):
    pd.DataFrame({"source": "a", "target": ["b", "c"], "when": times}).to_csv(tmp_path / "in.csv", index=False)
    assert main([str(tmp_path / "in.csv"), "--time", "when", "--gexf", str(tmp_path / "out.gexf"), "-q"]) == 0
    assert f'<spell start="{times[0]}" end="{times[1]}"/>' in (tmp_path / "out.gexf").read_text()
    assert read_network(tmp_path / "out.gexf").n_edges == 2

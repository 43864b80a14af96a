import io

import igraph
import networkx as nx
import pytest

from aqcm_graph import aqcm, read_network, write_graphml

NAMES = ["=1+1", "007", 'a "b" <c> & d', " é😀 ", "two\r\nlines\t"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.graphml"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_labels_weights_and_directions_are_exact(kind, path):
    graph = nx.cycle_graph(NAMES, kind)
    graph.add_edge("007", "007")
    nx.set_edge_attributes(graph, {edge: number / 3 for number, edge in enumerate(graph.edges, 1)}, "weight")
    write_graphml(aqcm(graph), path)
    back = nx.read_graphml(path)
    assert (back.is_directed(), back.adj) == (graph.is_directed(), graph.adj)
    assert sorted(igraph.Graph.Read_GraphML(str(path)).vs["label"]) == sorted(NAMES)
    assert read_network(path).labels == sorted(NAMES)


def test_overlaps_and_unclustered_nodes(path):
    graph = nx.les_miserables_graph()
    graph.add_node("alone")
    result = aqcm(graph, cut="groups")
    write_graphml(result, path)
    nodes = nx.read_graphml(path).nodes
    assert {0, 2} <= {count for _, count in nodes("memberships")}
    for node, data in nodes.items():
        numbers = [number for number, members in enumerate(result.communities) if node in members]
        assert list(map(int, data.get("communities", "").split())) == numbers
        assert (data["community"], data["memberships"]) == (min(numbers, default=-1), len(numbers))


def test_attributes_from_a_file_are_kept(path):
    text = b'graph [ node [ id 0 age 3 community "x" ] node [ id 1 age 4 community "y" ] edge [ source 0 target 1 ] ]'
    write_graphml(aqcm(read_network(io.BytesIO(text))), path)
    node = nx.read_graphml(path).nodes["1"]
    assert (node["age"], node["original community"], node["community"]) == (4, "y", 0)


def test_the_hierarchy_is_its_dag(path):
    hierarchy = aqcm(nx.les_miserables_graph()).hierarchy
    write_graphml(hierarchy, path)
    back, dag = nx.read_graphml(path), hierarchy.to_networkx()
    assert set(back.edges) == set(dag.edges)
    assert dict(back.nodes) == {
        name: {"label": name, **data, "size value": data["size"]} for name, data in dag.nodes.items()
    }


@pytest.mark.parametrize(("labels", "message"), [(["a\1", "b"], r"'a\\x01'.*XML"), ([1, "1"], "1 and '1'")])
def test_a_label_that_would_change_is_named(labels, message, path):
    with pytest.raises(ValueError, match=message):
        write_graphml(aqcm(nx.path_graph(labels)), path)
    assert not list(path.parent.iterdir())


def test_a_bare_graph_is_refused(path):
    with pytest.raises(TypeError, match="not Graph"):
        write_graphml(nx.path_graph(2), path)

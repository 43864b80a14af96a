import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aqcm_graph.network import igraph_edges
from aqcm_graph.network.igraph_edges import edge_ends

pairs = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=30)


def listed(graph):
    return list(zip(*(ends.tolist() for ends in edge_ends(graph)), strict=True))


@given(pairs, pairs, st.booleans())
def test_the_ends_are_those_of_get_edgelist_also_after_changes(edges, more, directed):
    graph = igraph.Graph(10, edges, directed)
    assert listed(graph) == graph.get_edgelist()
    graph.add_edges(more)
    graph.delete_vertices([3])
    graph.delete_edges(range(0, graph.ecount(), 3))
    assert listed(graph) == graph.get_edgelist()


def test_the_ends_are_copies():
    graph = igraph.Graph.Famous("Zachary")
    before = graph.get_edgelist()
    for ends in edge_ends(graph):
        ends[:] = 0
    assert graph.get_edgelist() == before


@pytest.mark.parametrize("directed", [False, True])
def test_an_unknown_igraph_is_asked_for_its_list(monkeypatch, directed):
    graph = igraph.Graph(5, [(3, 1), (0, 4), (2, 2), (1, 3)], directed)
    monkeypatch.setattr(igraph, "__igraph_version__", "2.0.0")
    assert igraph_edges._copied(graph) is None
    assert np.array_equal(np.transpose(edge_ends(graph)), graph.get_edgelist())

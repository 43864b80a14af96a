"""Today's pickles name no module that could move."""

import copy
import io
import pickle
import threading

import igraph
import networkx as nx
import pytest

from aqcm_graph import AQCM, _pickles, aqcm, aqcm_temporal
from tests.released.record import hierarchies, kept, lasting


class Mine(AQCM):
    pass


def test_only_the_fixed_name_is_written():
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    objects = {name: value for name, value in kept().items() if name not in ("partial", "functions")}
    saved = hierarchies()
    _, again = Watching(io.BytesIO(pickle.dumps((objects, saved)))).load()
    assert {pair for pair in named if pair[0].startswith("aqcm_graph")} == {("aqcm_graph._pickles", "new")}
    assert list(map(lasting, again.values())) == list(map(lasting, saved.values()))


def test_a_pickle_has_the_members_of_the_saved_format_and_waits_for_no_hierarchy():
    result = aqcm(nx.barbell_graph(4, 0), features=[[0]] * 4 + [[1]] * 4)
    written = pickle.dumps(result)
    assert b"inferred/features/values.npy" in written
    assert not any(name in written for name in (b"Family", b"Source", b"Inferred", b"vertices/levels.npy"))
    assert pickle.loads(written).hierarchy.levels == result.hierarchy.levels


@pytest.mark.parametrize("name", _pickles._HOMES)
def test_each_class_is_at_its_home(name):
    assert _pickles._class(name).__name__ == name


def test_a_result_that_is_kept_in_its_own_graph():
    graph = nx.barbell_graph(4, 0)
    result = graph.graph["found"] = aqcm(graph)
    for again in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert again.graph.graph["found"] is again
        assert again.hierarchy.cut().communities == result.communities


def test_a_subclass_stays_itself():
    assert type(pickle.loads(pickle.dumps(Mine(3)))) is Mine


def reopened(value):
    return pickle.loads(pickle.dumps(value))


def with_a_lock(graph):
    graph = graph.copy()
    graph.graph["lock"] = graph.nodes[0]["lock"] = next(iter(graph.edges.values()))["lock"] = threading.Lock()
    return graph


def of_a_local_class(graph):
    class Local(type(graph)):
        pass

    return Local(graph)


AWKWARD = {
    "filtered": lambda graph: nx.subgraph_view(graph, filter_node=lambda node: node > 3),
    "subgraph": lambda graph: graph.subgraph(range(10)),
    "edges": lambda graph: graph.edge_subgraph(list(graph.edges)[5:]),
    "restricted": lambda graph: nx.restricted_view(graph, [0], []),
    "reversed": lambda graph: nx.reverse_view(with_a_lock(graph).to_directed(as_view=True)),
    "lock": with_a_lock,
    "class": of_a_local_class,
}


@pytest.mark.parametrize("again", [reopened, copy.deepcopy])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", AWKWARD)
def test_views_and_graphs_that_cannot_be_pickled(name, kind, again):
    graph = AWKWARD[name](kind(nx.karate_club_graph()))
    result = aqcm(graph)
    twin = again(result)
    assert (twin.communities, repr(twin)) == (result.communities, repr(result))
    assert again(result.hierarchy).levels == result.hierarchy.levels
    assert again(result.tree).levels == result.tree.levels
    assert (twin.graph.is_directed(), twin.graph.is_multigraph()) == (graph.is_directed(), graph.is_multigraph())
    assert list(twin.graph.nodes(data="club")) == list(graph.nodes(data="club"))
    assert list(twin.graph.edges(data="weight")) == list(graph.edges(data="weight"))
    assert result.graph is graph
    assert result.modularity == pytest.approx(nx.community.modularity(twin.graph, twin.communities))


@pytest.mark.parametrize("again", [reopened, copy.deepcopy])
def test_snapshots_layers_and_igraph(again):
    view = AWKWARD["filtered"](nx.ring_of_cliques(4, 4))
    cliques = [list(range(first, first + 4)) for first in (4, 8, 12)]
    assert [one.communities for one in again(aqcm_temporal([view, view]))] == [cliques] * 2
    assert again(aqcm({"one": view, "other": view})).communities == cliques
    graph = igraph.Graph.from_networkx(with_a_lock(nx.karate_club_graph()))
    twin = again(aqcm(graph)).graph
    assert (twin.get_edgelist(), twin.es["weight"]) == (graph.get_edgelist(), graph.es["weight"])
    assert (twin.vs["club"], twin["lock"]) == (graph.vs["club"], str(graph["lock"]))
    assert not isinstance(graph["lock"], str)


def test_only_what_cannot_be_copied_becomes_text():
    graph = with_a_lock(nx.barbell_graph(4, 0))
    graph.graph |= {"rule": lambda: 1, "span": range(3), "found": (result := aqcm(graph))}
    pickled, copied = reopened(result), copy.deepcopy(result)
    assert (pickled.graph.graph["rule"], copied.graph.graph["rule"]()) == (str(graph.graph["rule"]), 1)
    for twin in (pickled, copied):
        assert twin.graph.graph["span"] == range(3)
        assert twin.graph.graph["found"] is twin

"""The caller's graph in a form that can be pickled or deep-copied, whatever it holds."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import Any

from .convert import is_networkx
from .copies import copied

_in_trial = ContextVar("in_trial", default=False)


def portable(graph: Any, copier: Callable[[Any], Any]) -> Any:
    """The graph itself if ``copier`` takes it. Otherwise a plain copy, with text for the values that it refuses.

    A view is always copied, since it holds its filters and the whole graph behind it.
    """
    if graph is None or _in_trial.get():  # a result that is kept in a graph sees to its own graph when its turn comes
        return None

    def is_taken(value: Any) -> bool:
        token = _in_trial.set(True)
        try:
            copier(value)
        except Exception:  # the caller's objects can raise anything
            return False
        finally:
            _in_trial.reset(token)
        return True

    def kept(value: Any) -> Any:
        return value if type(value) in (int, float, str) or is_taken(value) else copied([value])[0]

    is_view = is_networkx(graph) and hasattr(graph, "_graph")
    if not is_view and is_taken(graph):
        return graph
    return _plain_networkx(graph, kept) if is_networkx(graph) else _plain_igraph(graph, kept)


def _plain_networkx(graph: Any, kept: Callable[[Any], Any]) -> Any:
    import networkx as nx

    def entries(data: Mapping[Any, Any]) -> dict[Any, Any]:
        return {kept(key): kept(value) for key, value in data.items()}

    kinds = (nx.MultiGraph, nx.MultiDiGraph) if graph.is_multigraph() else (nx.Graph, nx.DiGraph)
    plain = kinds[graph.is_directed()]()
    plain.graph.update(entries(graph.graph))
    plain.add_nodes_from((node, entries(data)) for node, data in graph.nodes(data=True))
    edges = graph.edges(data=True, keys=True) if graph.is_multigraph() else graph.edges(data=True)
    plain.add_edges_from((source, target, *map(kept, key), entries(data)) for source, target, *key, data in edges)
    return plain


def _plain_igraph(graph: Any, kept: Callable[[Any], Any]) -> Any:
    import igraph

    whole = {name: kept(graph[name]) for name in graph.attributes()}
    vertices, edges = (
        {name: list(map(kept, items[name])) for name in items.attributes()} for items in (graph.vs, graph.es)
    )
    return igraph.Graph(graph.vcount(), graph.get_edgelist(), graph.is_directed(), whole, vertices, edges)

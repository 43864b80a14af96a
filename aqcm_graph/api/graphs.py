"""A hierarchy as a networkx or igraph graph, and the network as cdlib needs it."""

from typing import Any
from weakref import WeakKeyDictionary

from ..fitting.run import Run
from ..network.convert import is_igraph

_named_graphs: WeakKeyDictionary[Run, Any] = WeakKeyDictionary()


def vertex_names(run: Run) -> list[Any]:
    """The nodes' labels, then ``"cluster <id>"`` for the rest, with underscores in front if a label is like that."""
    labels, prefix = run.network.labels, "cluster "
    while any(isinstance(label, str) and label.startswith(prefix) for label in labels):
        prefix = "_" + prefix
    return labels + [f"{prefix}{vertex}" for vertex in range(len(labels), run.dag.n_vertices)]


def vertex_columns(run: Run) -> dict[str, list[Any]]:
    """The size, density and level of each vertex."""
    dag = run.dag
    return {"size": dag.members.sizes.tolist(), "density": dag.density.tolist(), "level": dag.level.tolist()}


def _arcs(run: Run) -> list[tuple[int, int]]:
    return list(zip(run.dag.children.owners.tolist(), run.dag.children.members.tolist(), strict=True))


def to_networkx(run: Run) -> Any:
    """The DAG as a ``DiGraph``."""
    import networkx as nx

    names, columns = vertex_names(run), vertex_columns(run)
    graph = nx.DiGraph()
    graph.add_nodes_from(
        (name, {key: column[vertex] for key, column in columns.items()}) for vertex, name in enumerate(names)
    )
    graph.add_edges_from((names[parent], names[child]) for parent, child in _arcs(run))
    return graph


def to_igraph(run: Run) -> Any:
    """The DAG as a directed igraph graph."""
    import igraph

    attributes = {"name": vertex_names(run), **vertex_columns(run)}
    return igraph.Graph(run.dag.n_vertices, _arcs(run), directed=True, vertex_attrs=attributes)


def graph_for_cdlib(run: Run) -> Any:
    """The caller's graph if cdlib can look our labels up in it, and otherwise one in which it can."""
    graph = run.input.graph
    if graph is not None and not (is_igraph(graph) and "name" not in graph.vs.attributes()):
        return graph
    if run not in _named_graphs:
        named = _named_graphs[run] = run.network.to_networkx() if graph is None else graph.copy()
        if graph is not None:
            named.vs["name"] = range(graph.vcount())
    return _named_graphs[run]

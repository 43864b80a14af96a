"""A hierarchy as a networkx or igraph graph, and the network as cdlib needs it."""

from typing import Any

from ..model import Model
from ..network.convert import is_igraph


def vertex_names(model: Model) -> list[Any]:
    """The nodes' labels, then ``"cluster <id>"`` for the rest, with underscores in front if a label is like that."""
    labels, prefix = model.network.labels, "cluster "
    while any(isinstance(label, str) and label.startswith(prefix) for label in labels):
        prefix = "_" + prefix
    return labels + [f"{prefix}{vertex}" for vertex in range(len(labels), model.dag.n_vertices)]


def vertex_columns(model: Model) -> dict[str, list[Any]]:
    """The size, density and level of each vertex."""
    dag = model.dag
    return {"size": dag.members.sizes.tolist(), "density": dag.density.tolist(), "level": dag.level.tolist()}


def _arcs(model: Model) -> list[tuple[int, int]]:
    return list(zip(model.dag.children.owners.tolist(), model.dag.children.members.tolist(), strict=True))


def to_networkx(model: Model) -> Any:
    """The DAG as a ``DiGraph``."""
    import networkx as nx

    names, columns = vertex_names(model), vertex_columns(model)
    graph = nx.DiGraph()
    graph.add_nodes_from(
        (name, {key: column[vertex] for key, column in columns.items()}) for vertex, name in enumerate(names)
    )
    graph.add_edges_from((names[parent], names[child]) for parent, child in _arcs(model))
    return graph


def to_igraph(model: Model) -> Any:
    """The DAG as a directed igraph graph."""
    import igraph

    attributes = {"name": vertex_names(model), **vertex_columns(model)}
    return igraph.Graph(model.dag.n_vertices, _arcs(model), directed=True, vertex_attrs=attributes)


def graph_for_cdlib(model: Model) -> Any:
    """The caller's graph if cdlib can look our labels up in it, and otherwise one in which it can."""
    graph = model.graph
    if graph is not None and not (is_igraph(graph) and "name" not in graph.vs.attributes()):
        return graph
    if "graph" not in model.cache:
        named = model.network.to_networkx() if graph is None else graph.copy()
        if graph is not None:
            named.vs["name"] = range(graph.vcount())
        model.cache["graph"] = named
    return model.cache["graph"]

"""Any method's communities in terms of a network's node numbers."""

import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..api.cluster import Cluster
from ..api.hierarchy import Hierarchy
from ..network import Network, as_network
from ..network.arrow import as_pandas, is_arrow
from ..network.convert import is_igraph, is_networkx
from ..network.labels import native
from ..network.values import groups_by_value, node_numbers
from ..runtime.arguments import switch
from ..structures.family import Family
from .blocks import Directions, directions_of


def read(
    graph: Any, communities: Any, weight: Any, signed: bool = False, bipartite: bool = False
) -> tuple[Network, Family, Directions]:
    """The checked graph, the communities in the order given, and the sides. A signed result allows negative weights."""
    network = as_network(graph, weight, switch("signed", signed) or is_signed(getattr(communities, "hierarchy", None)))
    return network, as_family(graph, network, communities), directions_of(network, bipartite)


def check_hierarchy(hierarchy: Any) -> None:
    """Refuse anything else as the argument of that name."""
    if not isinstance(hierarchy, Hierarchy):
        raise TypeError(f"hierarchy must be a Hierarchy, such as result.hierarchy, not {type(hierarchy).__name__}")


def is_signed(hierarchy: Any) -> bool:
    """Whether this is a hierarchy of a signed graph."""
    return isinstance(hierarchy, Hierarchy) and hierarchy._run.network.negative is not None


def as_family(graph: Any, network: Network, communities: Any, name: str = "communities") -> Family:
    """The communities as sets of node numbers. ``name`` is what errors call them."""
    if is_arrow(communities):
        rows = as_pandas(communities)
        if rows.ndim == 1 and not all(isinstance(row, np.ndarray | list) for row in rows):  # a label per node
            return groups_by_value(graph, network, communities, name)[0]
        communities = rows.tolist() if rows.ndim == 1 else rows
    if isinstance(communities, str | Mapping | pd.Series):
        return groups_by_value(graph, network, communities, name)[0]
    if is_igraph_clustering(communities):
        return _from_igraph(graph, network, communities, name)
    names, communities = _translation(graph, communities), getattr(communities, "communities", communities)
    if not isinstance(communities, Iterable) or is_networkx(communities) or isinstance(communities, pd.DataFrame):
        raise TypeError(
            f"{name} must be a cdlib or igraph clustering, a list of collections of nodes, a mapping from node to "
            f"label, or the name of a node attribute, not {type(communities).__name__}"
        )
    lists = member_lists(communities, name, names)
    owners = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64, len(lists)))
    return Family.of_pairs(owners, node_numbers(network, chain.from_iterable(lists), name), len(lists))


def member_lists(communities: Iterable[Any], name: str, renamed: Mapping[Any, Any]) -> list[list[Any]]:
    """The nodes of each entry of the argument ``name``. Those in ``renamed`` get their other label."""
    lists = []
    for community in communities:
        members = community.members if isinstance(community, Cluster) else community
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise TypeError(
                f"each entry of {name} must be a collection of nodes, not {native(members)!r}; "
                "for a label per node, pass dict(zip(nodes, labels))"
            )
        lists.append([renamed.get(node, node) for node in members] if renamed else list(members))
    return lists


def is_igraph_clustering(result: Any) -> bool:
    """Whether this is a clustering or a cover of igraph, which is not imported to find out."""
    igraph = sys.modules.get("igraph")
    return igraph is not None and isinstance(result, igraph.VertexClustering | igraph.VertexCover)


def networkx_labels(graph: Any) -> dict[int, Any]:
    """Each vertex's label in networkx, if ``Graph.from_networkx`` made this graph and it has no names of its own."""
    is_converted = is_igraph(graph) and {"_nx_name", "name"} & {*graph.vs.attributes()} == {"_nx_name"}
    return dict(enumerate(graph.vs["_nx_name"])) if is_converted else {}


def _translation(graph: Any, result: Any) -> dict[Any, Any]:
    """From a result's labels to the graph's, where ``Graph.from_networkx`` made one of the two from the other."""
    own: Any = result._clustering.run.input.graph if hasattr(result, "_clustering") else getattr(result, "graph", None)
    if is_networkx(graph):
        return networkx_labels(own)
    return {label: vertex for vertex, label in networkx_labels(graph).items()} if is_networkx(own) else {}


def _from_igraph(graph: Any, network: Network, clustering: Any, name: str) -> Family:
    """An igraph clustering holds indices into its own graph, which may be a converted copy of ours."""
    own, n = clustering.graph, len(network)
    keys = ["name"] if is_igraph(graph) else ["_nx_name", "name"]
    key = next((key for key in keys if key in own.vs.attributes()), None)
    if key and (not is_igraph(graph) or key in graph.vs.attributes()):
        numbers = node_numbers(network, own.vs[key], name)
    elif own.vcount() != n:
        raise ValueError(f"the graph of {name} has {own.vcount():,} unnamed vertices, but G has {n:,} nodes")
    else:
        # The vertices are in the graph's order, or else are its labels. The edges tell which.
        orders = [np.argsort(network.position), *[np.arange(n)] * (network.labels == list(range(n)))]
        ends, linked = np.array(own.get_edgelist(), np.int64).reshape(-1, 2).T, network.adjacency + network.adjacency.T
        numbers = max(orders, key=lambda order: np.count_nonzero(linked[*order[ends]]) if ends.size else 0)
    pairs = [
        (community, vertex)
        for vertex, entry in enumerate(clustering.membership)
        for community in (entry if isinstance(entry, list) else [entry])
        if community is not None and community >= 0
    ]
    owners, vertices = np.array(pairs, np.int64).reshape(-1, 2).T
    return Family.of_pairs(owners, numbers[vertices], len(clustering))

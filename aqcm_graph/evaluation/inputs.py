"""Any method's communities, and any node attribute, in terms of a network's node numbers."""

import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..api.cluster import Cluster
from ..api.hierarchy import Hierarchy
from ..network import Network, as_network
from ..network.convert import is_igraph, is_networkx
from ..network.labels import label_order, native
from ..runtime.arguments import switch
from ..structures.family import Family


def read(graph: Any, communities: Any, weight: Any, signed: bool = False) -> tuple[Network, Family]:
    """The checked graph, and the communities in the order given. A signed result allows negative weights."""
    network = as_network(graph, weight, switch("signed", signed) or is_signed(getattr(communities, "hierarchy", None)))
    return network, as_family(graph, network, communities)


def is_signed(hierarchy: Any) -> bool:
    """Whether this is a hierarchy of a signed graph."""
    return isinstance(hierarchy, Hierarchy) and hierarchy._run.network.negative is not None


def as_family(graph: Any, network: Network, communities: Any, name: str = "communities") -> Family:
    """The communities as sets of node numbers. ``name`` is what errors call them."""
    if isinstance(communities, str | Mapping | pd.Series):
        return groups_by_value(graph, network, communities, name)[0]
    igraph = sys.modules.get("igraph")
    if igraph and isinstance(communities, igraph.VertexClustering | igraph.VertexCover):
        return _from_igraph(graph, network, communities, name)
    names, communities = _translation(graph, communities), getattr(communities, "communities", communities)
    if not isinstance(communities, Iterable) or is_networkx(communities):
        raise TypeError(
            f"{name} must be a cdlib or igraph clustering, a list of collections of nodes, a mapping from node to "
            f"label, or the name of a node attribute, not {type(communities).__name__}"
        )
    lists = []
    for community in communities:
        members = community.members if isinstance(community, Cluster) else community
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise TypeError(
                f"each entry of {name} must be a collection of nodes, not {native(members)!r}; "
                "for a label per node, pass dict(zip(nodes, labels))"
            )
        lists.append([names.get(node, node) for node in members] if names else list(members))
    owners = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64, len(lists)))
    return Family.of_pairs(owners, node_numbers(network, chain.from_iterable(lists), name), len(lists))


def _translation(graph: Any, result: Any) -> dict[Any, Any]:
    """From a result's labels to the graph's, where ``Graph.from_networkx`` made one of the two from the other."""
    own: Any = result._clustering.run.input.graph if hasattr(result, "_clustering") else getattr(result, "graph", None)
    for copy, original in ((own, graph), (graph, own)):
        if is_networkx(original) and is_igraph(copy) and {"_nx_name", "name"} & {*copy.vs.attributes()} == {"_nx_name"}:
            pairs = enumerate(copy.vs["_nx_name"])
            return dict(pairs) if copy is own else {name: index for index, name in pairs}
    return {}


def node_numbers(network: Network, nodes: Iterable[Any], name: str) -> np.ndarray:
    """The number of each node."""
    index, numbers = network.index, []
    for node in nodes:
        try:
            numbers.append(index[node])
        except (KeyError, TypeError):
            hint = f", whose nodes are like {network.labels[0]!r}" if len(network) else ""
            raise ValueError(f"{native(node)!r} in {name} is not a node of the graph{hint}") from None
    return np.array(numbers, np.int64)


def groups_by_value(graph: Any, network: Network, values: Any, name: str) -> tuple[Family, list[Any]]:
    """The nodes with each value of an attribute or a mapping, and the values, sorted.

    None and NaN are no value. A list or a set is several values, unless each is that of the node's whole community.
    """
    if isinstance(values, str):
        values = _attribute(graph, network, values)
    if not isinstance(values, Mapping | pd.Series):
        raise TypeError(
            f"{name} must be the name of a node attribute or a mapping from node to value, not {type(values).__name__}"
        )
    if _are_communities(values):
        node_numbers(network, values.keys(), name)
        first = {id(members): members for _, members in values.items()}
        first = {key: min(members, key=network.index.__getitem__) for key, members in first.items()}
        values = {node: first[id(members)] for node, members in values.items()}
    pairs = [
        (node, native(value))
        for node, entry in values.items()
        for value in (entry if isinstance(entry, list | set | frozenset | np.ndarray) else [entry])
        if pd.isna(value) is not True
    ]
    try:
        distinct = list(dict.fromkeys(value for _, value in pairs))
    except TypeError as error:
        raise TypeError(f"the values of {name} must be hashable: {error}") from None
    number = {distinct[place]: rank for rank, place in enumerate(label_order(distinct).tolist())}
    owners = np.array([number[value] for _, value in pairs], np.int64)
    return Family.of_pairs(owners, node_numbers(network, (node for node, _ in pairs), name), len(number)), list(number)


def _are_communities(values: Any) -> bool:
    """As networkx's LFR graphs have them: each value is a collection of the nodes that have this value."""
    entries = dict(values.items())
    if not all(isinstance(entry, list | set | frozenset) and node in entry for node, entry in entries.items()):
        return False
    distinct = {id(entry): entry for entry in entries.values()}.values()
    return all(entries.get(node) is entry or entries.get(node) == entry for entry in distinct for node in entry)


def _attribute(graph: Any, network: Network, key: str) -> dict[Any, Any]:
    if is_networkx(graph):
        present = set(chain.from_iterable(data for _, data in graph.nodes(data=True)))
        if key in present:
            return dict(graph.nodes(data=key))
    elif is_igraph(graph):
        present = set(graph.vs.attributes())
        if key in present:
            return dict(zip(network.labels, map(graph.vs[key].__getitem__, network.position.tolist()), strict=True))
    else:
        present = set(network.attributes)
    if key in network.attributes:
        return dict(zip(network.labels, network.attributes[key], strict=True))
    names = ", ".join(sorted(map(repr, present))) or "none"
    raise ValueError(f"no node has the attribute {key!r}; the node attributes are: {names}")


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

"""Any method's communities, and any node attribute, in terms of a network's node numbers."""

import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..api.cluster import Cluster
from ..network import Network, as_network
from ..network.convert import is_igraph, is_networkx
from ..network.labels import label_order, native
from ..structures.family import Family


def read(graph: Any, communities: Any, weight: Any) -> tuple[Network, Family]:
    """The checked graph, and the communities in the order given."""
    network = as_network(graph, weight)
    return network, as_family(graph, network, communities)


def as_family(graph: Any, network: Network, communities: Any, name: str = "communities") -> Family:
    """The communities as sets of node numbers. ``name`` is what errors call them."""
    if isinstance(communities, str | Mapping | pd.Series):
        return groups_by_value(graph, network, communities, name)[0]
    igraph = sys.modules.get("igraph")
    if igraph and isinstance(communities, igraph.VertexClustering | igraph.VertexCover):
        return _from_igraph(graph, network, communities, name)
    communities = getattr(communities, "communities", communities)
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
        lists.append(list(members))
    owners = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64, len(lists)))
    return Family.of_pairs(owners, node_numbers(network, chain.from_iterable(lists), name), len(lists))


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

    None and NaN are no value. A list or a set is several values.
    """
    if isinstance(values, str):
        values = _attribute(graph, network, values)
    if not isinstance(values, Mapping | pd.Series):
        raise TypeError(
            f"{name} must be the name of a node attribute or a mapping from node to value, not {type(values).__name__}"
        )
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
        if key in present:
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
    elif not is_igraph(graph) and network.labels == list(range(n)):
        numbers = np.arange(n)
    else:
        numbers = np.argsort(network.position)
    pairs = [
        (community, vertex)
        for vertex, entry in enumerate(clustering.membership)
        for community in (entry if isinstance(entry, list) else [entry])
        if community is not None and community >= 0
    ]
    owners, vertices = np.array(pairs, np.int64).reshape(-1, 2).T
    return Family.of_pairs(owners, numbers[vertices], len(clustering))

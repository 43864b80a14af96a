"""Nodes by their labels, and grouped by the values of an attribute."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..structures.family import Family
from .arrow import in_graph_order
from .checked import Network
from .convert import is_igraph, is_networkx
from .labels import label_order, native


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
    values = _attribute(graph, network, values) if isinstance(values, str) else in_graph_order(values, network, name)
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


def attribute_groups(network: Network, attribute: Any, graph: Any) -> tuple[Family, list[Any]]:
    """The same for the result's own copy of an attribute, or else for the one that the caller's graph has gained."""
    graph = None if isinstance(attribute, str) and attribute in network.attributes else graph
    return groups_by_value(graph, network, attribute, "attribute")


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

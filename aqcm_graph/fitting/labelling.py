"""A label per node, from whatever the caller has: a mapping, a list in node order, or any method's result."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..network import Network
from ..network.labels import label_order, native


def numbered(name: str, given: Any, network: Network, strict: bool) -> tuple[np.ndarray, list[Any]]:
    """Each node's label as a number, or −1, and the labels. Unless ``strict``, other nodes may be named too."""
    found: dict[int, Any] = {}
    pairs = list(_pairs(name, given, network))
    for node, label in pairs:
        if (number := network.index.get(node)) is None and strict:
            raise ValueError(f"{native(node)!r} in {name} is not a node of the graph")
        if number is not None and not _is_missing(label):
            found.setdefault(number, native(label))
    if pairs and len(network) and not any(node in network.index for node, _ in pairs):
        raise ValueError(
            f"{name} names no node of the graph: it has {pairs[0][0]!r}, and the graph {network.labels[0]!r}"
        )
    try:
        distinct = list(dict.fromkeys(found.values()))
    except TypeError as error:
        raise TypeError(f"the labels of {name} must be hashable: {error}") from None
    ranks = {distinct[place]: rank for rank, place in enumerate(label_order(distinct).tolist())}
    numbers = np.full(len(network), -1, np.int32)
    numbers[list(found)] = [ranks[label] for label in found.values()]
    return numbers, list(ranks)


def _is_missing(label: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return label is None or (pandas is not None and label is pandas.NA) or (isinstance(label, float) and label != label)


def _pairs(name: str, given: Any, network: Network) -> Iterable[tuple[Any, Any]]:
    if hasattr(given, "items"):
        return given.items()
    if hasattr(given, "membership"):  # igraph's and leidenalg's
        labels = [min(entry, default=None) if isinstance(entry, list) else entry for entry in given.membership]
        vertices = given.graph.vs
        for key in ("name", "_nx_name"):
            if (
                key in vertices.attributes()
                and len({*vertices[key]}) == len(labels)
                and {*vertices[key]} & network.index.keys()
            ):
                return zip(vertices[key], labels, strict=True)
        given = labels
    entries = list(getattr(given, "communities", given))
    if hasattr(given, "communities") or all(isinstance(entry, list | set | frozenset | range) for entry in entries):
        return ((node, number) for number, members in enumerate(entries) for node in members)
    if len(entries) != len(network):
        raise ValueError(
            f"{name} lists {len(entries):,} labels, but the graph has {len(network):,} nodes; a mapping may miss nodes"
        )
    return zip(network.labels, map(entries.__getitem__, network.position.tolist()), strict=True)

"""A hypergraph as a network with two sides. A hyperedge is a node that is linked to its members."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .checked import Network, from_edges

NODE, HYPEREDGE = "node", "hyperedge"


def hyperedge_labels(names: Iterable[Any], nodes: Iterable[Any]) -> list[str]:
    """``hyperedge:<name>``, with as many underscores in front as it takes to differ from all nodes."""
    prefix, texts = f"{HYPEREDGE}:", [node for node in nodes if isinstance(node, str) and HYPEREDGE in node]
    while any(text.startswith(prefix) for text in texts):
        prefix = "_" + prefix
    return [f"{prefix}{name}" for name in names]


def from_incidences(nodes: Sequence[Any], names: Sequence[Any], members: np.ndarray, owners: np.ndarray) -> Network:
    """``members`` are places in ``nodes``, and ``owners`` in the hyperedges' ``names``. A repeat counts once."""
    if not len(members):
        raise ValueError("there is no hyperedge with a member")
    used, owners = np.unique(owners, return_inverse=True)
    hyperedges = hyperedge_labels((names[place] for place in used.tolist()), nodes)
    if len(set(hyperedges)) < len(hyperedges):
        raise ValueError("the names of two hyperedges are the same as text; rename one of them")
    owners, members = np.divmod(np.unique(owners.astype(np.int64) * len(nodes) + members), len(nodes))
    sides = {"side": [NODE] * len(nodes) + [HYPEREDGE] * len(used)}
    return from_edges([*nodes, *hyperedges], members, owners + len(nodes), None, directed=False, attributes=sides)


def from_sets(sets: Iterable[Any]) -> Network:
    """From collections of members, which are numbered from 1, or from a mapping with a name for each."""
    named = dict(sets.items() if isinstance(sets, Mapping) else enumerate(sets, 1))
    index: dict[Any, int] = {}
    rows = []
    for name, members in named.items():
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise TypeError(f"hyperedge {name!r:.40} must be a collection of nodes, not {type(members).__name__}")
        # The order of a set changes from run to run, and that of the nodes must not.
        members = sorted(members, key=repr) if isinstance(members, set | frozenset) else members
        try:
            rows.append([index.setdefault(node, len(index)) for node in members if node is not None and node == node])
        except (TypeError, ValueError):
            raise TypeError(f"hyperedge {name!r:.40} has a member that cannot be a node") from None
    owners = np.repeat(np.arange(len(rows)), list(map(len, rows))) if rows else np.zeros(0, np.int64)
    return from_incidences(list(index), list(named), np.array([node for row in rows for node in row], np.int64), owners)


def is_hyperedge(network: Network) -> np.ndarray:
    """Marks the nodes that stand for hyperedges, which results leave out. Other networks have none."""
    sides = network.attributes.get("side", [])
    if not len(sides) or not isinstance(sides[0], str) or sides[0] not in (NODE, HYPEREDGE):
        return np.zeros(len(network), bool)
    named = (isinstance(label, str) and label.lstrip("_").startswith(f"{HYPEREDGE}:") for label in network.labels)
    return np.fromiter((is_named and side == HYPEREDGE for is_named, side in zip(named, sides, strict=True)), bool)


def listed_nodes(network: Network) -> np.ndarray:
    """The nodes that a table of results has, in the order in which they were given."""
    order = np.argsort(network.position)
    return order[~is_hyperedge(network)[order]]

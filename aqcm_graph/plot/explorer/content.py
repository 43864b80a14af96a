"""All that a page knows, as plain lists. ``web/model.js`` reads them."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...description.colours import palette
from ...description.identity import Identity, attribute_groups
from ...network import Network
from ...network.attributes import as_text, display_names, free_name, is_bulky
from ...network.checked import signed_adjacency
from ...structures.family import Family
from ..view import View
from .discs import Tier, disc_links, tiers_of

_CATEGORIES = 24  # values of an attribute that get a colour
BUDGET = 12_000_000  # characters of data, which deflate to about a third
_PER_MEMBERSHIP, _PER_EDGE, _PER_WEIGHT = 80, 5, 8  # the first includes a node's share of the groups above it


def content_of(view: View, attribute: Any) -> dict[str, Any]:
    """The view is that of the whole community tree. Nodes are numbered among those that the page holds."""
    network, communities, nesting = view.whole.network, view.whole_communities, view.whole.input.levels
    identity, columns = view.identity(attribute), _attributes(network, attribute, view.whole.input.graph)
    ids, names, adjacency = list(map(str, network.labels)), display_names(network), signed_adjacency(network)
    edges = sparse.coo_array(adjacency if network.directed else sparse.triu(adjacency))
    lengths = np.array([len(one) + len(name) * (name != one) for one, name in zip(ids, names, strict=True)], float)
    held = _held_nodes(edges, communities.padded(len(network)), sum((column.lengths for column in columns), lengths))
    nodes, places = np.flatnonzero(held), np.cumsum(held) - 1
    tiers = tiers_of(communities, list(nesting.partitions())[::-1] if nesting else [], held)
    discs = [disc for tier in tiers for disc in tier.discs]
    starts = np.cumsum([0, 0, *(len(tier.discs) for tier in tiers)])
    parents = np.concatenate([tier.parents + start for tier, start in zip(tiers, starts, strict=False)])
    counts, totals, targets, weights = map(
        np.concatenate, zip(*disc_links(tiers, adjacency, network.directed), strict=True)
    )
    return {
        "directed": bool(network.directed),
        "totals": {"nodes": len(network), "edges": edges.nnz, "communities": communities.n_sets},
        "palette": palette(_CATEGORIES),
        "ids": [ids[node] for node in nodes.tolist()],
        "names": [None if names[node] == ids[node] else names[node] for node in nodes.tolist()],
        "degrees": np.bincount(np.append(edges.row, edges.col), minlength=len(network))[nodes].tolist(),
        "columns": [
            {"name": name, "texts": texts, "codes": codes.tolist(), "numeric": is_numeric}
            for name, texts, codes, is_numeric in (column.among(nodes) for column in columns)
        ],
        "edges": _edges(sparse.csr_array(edges)[nodes][:, nodes]),
        "parents": np.diff(parents, prepend=0).tolist(),
        "nodes": [int(places[disc.members[0]]) if disc.kind == "node" else -1 for disc in discs],
        "groups": list(_groups(view, attribute, identity, tiers, names, np.where(held, places, -1))),
        "links": {
            "counts": counts.tolist(),
            "totals": _rounded(totals),
            "targets": targets.tolist(),
            "out": _rounded(weights.real),
            "back": _rounded(weights.imag) if network.directed else None,
        },
    }


def _groups(
    view: View, attribute: Any, communities: Identity, tiers: list[Tier], names: list[str], places: np.ndarray
) -> Iterator[dict[str, Any]]:
    """An entry for each disc that is no node. The parts of a tier are named together, as the communities are."""
    for tier in tiers:
        chosen = np.flatnonzero([disc.kind == "part" for disc in tier.discs])
        parts = communities
        if len(chosen):
            parts = Identity.of(view.whole.network, tier.members.take(chosen), attribute, view.whole.input.graph)
        turns = iter(range(len(chosen)))
        for disc in tier.discs:
            entry: dict[str, Any] = {"kind": disc.kind, "size": len(disc.members)}
            if disc.kind == "community":
                entry |= {"number": disc.number, "colour": communities.colours[disc.number]}
            if disc.kind in ("community", "part"):
                known, place = (parts, next(turns)) if disc.kind == "part" else (communities, disc.number)
                entry["name"] = known.names[place]
                entry["key"] = [(names[node], int(places[node])) for node in known.key_members[place]]
                entry["enriched"] = [
                    f"{text} ({share:.0%}, {fold:.1f}×)" for text, share, fold in known.enriched[place]
                ]
            if disc.kind != "node":
                yield entry


def _edges(matrix: sparse.csr_array) -> dict[str, Any]:
    """Each row has the steps from one target to the next, which are short."""
    matrix.sort_indices()
    counts, steps = np.diff(matrix.indptr), np.diff(matrix.indices, prepend=0)
    firsts = matrix.indptr[:-1][counts > 0]
    steps[firsts] = matrix.indices[firsts]
    weights = _rounded(matrix.data) if (matrix.data != 1).any() else None
    return {"counts": counts.tolist(), "steps": steps.tolist(), "weights": weights}


def _rounded(values: np.ndarray) -> list[float]:
    """To six digits, and finite, as JSON needs."""
    distinct, which = np.unique(np.nan_to_num(values), return_inverse=True)
    short = [float(f"{value:.6g}") for value in distinct.tolist()]
    short = [int(value) if value.is_integer() and abs(value) < 1e9 else value for value in short]
    return list(map(short.__getitem__, which.tolist()))


def _held_nodes(edges: sparse.coo_array, groups: Family, lengths: np.ndarray) -> np.ndarray:
    """A mask of the nodes that fit, with their ``lengths`` of text and all the edges among them.

    Each of the ``groups``, which cover the nodes, gets the same share of its members, the best connected first.
    Sizes, names and the links between groups always count the whole network.
    """
    n, owners = len(lengths), groups.owners
    degree = np.bincount(edges.row, minlength=n) + np.bincount(edges.col, minlength=n)
    members = groups.members[np.lexsort((-degree[groups.members], owners))]
    urgency = np.ones(n)
    np.minimum.at(urgency, members, (np.arange(len(members)) - groups.offsets[owners]) / groups.sizes[owners])
    order = np.lexsort((-degree, urgency))
    turn = np.argsort(order)
    costs = (lengths + _PER_MEMBERSHIP * np.bincount(members, minlength=n))[order]
    per_edge = _PER_EDGE + _PER_WEIGHT * bool((edges.data != 1).any())
    costs = costs + per_edge * np.bincount(np.maximum(turn[edges.row], turn[edges.col]), minlength=n)
    return (np.cumsum(costs) <= BUDGET)[turn]


class _Attribute(NamedTuple):
    """An attribute, with each distinct text stored once."""

    name: str
    texts: list[str]
    codes: np.ndarray  # each node's place in ``texts``, or −1
    is_numeric: bool

    @staticmethod
    def of(name: str, values: list[Any]) -> _Attribute:
        """None and NaN are no value."""
        values = [None if pd.isna(value) is True else value for value in values]
        places: dict[str, int] = {}
        codes = [-1 if value is None else places.setdefault(as_text(value), len(places)) for value in values]
        is_numeric = all(value is None or isinstance(value, numbers.Real) for value in values)
        return _Attribute(name, list(places), np.array(codes, np.int64), is_numeric and all(map(_is_finite, places)))

    @property
    def lengths(self) -> np.ndarray:
        """The characters that each node takes. Those with the same text share its cost."""
        known = self.codes[self.codes >= 0]
        shares = np.array([len(text) + 3 for text in self.texts]) / np.bincount(known, minlength=len(self.texts))
        return np.append(shares, 0)[self.codes] + len(str(len(self.texts))) + 1

    def among(self, nodes: np.ndarray) -> _Attribute:
        """Without the other nodes and their texts."""
        used, codes = np.unique(np.append(-1, self.codes[nodes]), return_inverse=True)
        return self._replace(texts=[self.texts[code] for code in used[1:].tolist()], codes=codes[1:] - 1)


def _attributes(network: Network, attribute: Any, graph: Any) -> list[_Attribute]:
    """The network's own, and ``attribute`` if it is none of those."""
    given = {str(key): values for key, values in network.attributes.items() if not is_bulky(values)}
    if attribute is not None and not (isinstance(attribute, str) and attribute in given):
        groups, values = attribute_groups(network, attribute, graph)
        name = attribute if isinstance(attribute, str) else getattr(attribute, "name", None) or "attribute"
        given[free_name(str(name), given)] = [
            some if len(some) > 1 else next(iter(some), None) for some in groups.holders(len(network)).lists(values)
        ]
    columns = (_Attribute.of(name, given[name]) for name in sorted(given))
    return [column for column in columns if column.texts]


def _is_finite(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:  # a truth value or a fraction
        return False

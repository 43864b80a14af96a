"""All that a page knows, as plain lists. ``web/model.js`` reads them."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.colors import to_hex
from scipy import sparse

from ...description.colours import TOLD_APART, palette
from ...description.identity import Names
from ...layout import Arrangement
from ...network.attributes import as_text, display_names, free_name, is_bulky
from ...network.checked import signed_adjacency
from ...network.hypergraph import is_hyperedge
from ...structures.family import Family
from ..pages import edge_counts
from ..values import NO_VALUE, OTHER, SCALE, Values
from ..view import View
from .discs import Tier, places_of, tiers_of
from .links import MOST_TIES, disc_links

BUDGET = 12_000_000  # characters of data, which deflate to about a third
_GRID = 10_000  # steps from the middle of the picture to its rim
_PER_MEMBERSHIP, _PER_EDGE, _PER_WEIGHT = 80, 5, 8  # the first includes a node's share of the groups above it


def content_of(view: View, attribute: Any, are_blocks: bool) -> dict[str, Any]:
    """The view is that of the whole community tree. Nodes are numbered among those that the page holds."""
    network, communities, nesting = view.whole.network, view.whole_communities, view.whole.input.levels
    columns, degree = _attributes(view, attribute), edge_counts(network)
    ids, names, adjacency = list(map(str, network.labels)), display_names(network), signed_adjacency(network)
    edges = sparse.coo_array(adjacency if network.directed else sparse.triu(adjacency))
    lengths = np.array([len(one) + len(name) * (name != one) for one, name in zip(ids, names, strict=True)], float)
    held = _held_nodes(edges, communities.padded(len(network)), sum(map(_lengths, columns), lengths), degree)
    nodes, places = np.flatnonzero(held), np.where(held, np.cumsum(held) - 1, -1)
    tiers = tiers_of(communities, list(nesting.partitions())[::-1] if nesting else [], held, degree)
    discs = [disc for tier in tiers for disc in tier.discs]
    is_group = np.array([disc.kind != "node" for disc in discs])
    starts = np.cumsum([0, 0, *(len(tier.discs) for tier in tiers)])
    parents = np.concatenate([tier.parents + start for tier, start in zip(tiers, starts, strict=False)])
    points = places_of(discs, parents, Arrangement.of(view.run, communities))
    counts, inside, border, targets, weights = map(
        np.concatenate, zip(*disc_links(tiers, communities, adjacency, network.directed), strict=True)
    )
    sums = zip(_rounded(inside[is_group]), _rounded(border[is_group]), strict=True)
    groups = zip(_groups(view, attribute, tiers, names, places), sums, strict=True)
    return {
        "directed": bool(network.directed),
        "signed": bool((edges.data < 0).any()),
        "overlap": bool(view.memberships.max(initial=0) > 1),
        "blocks": are_blocks,
        "totals": {
            "nodes": len(network),
            "edges": edges.nnz,
            "loops": int(np.count_nonzero(network.loops)),
            "layers": len(network.layers or ()),
            "communities": communities.n_sets,
        },
        "inks": {
            "palette": palette(TOLD_APART),
            "other": OTHER,
            "none": NO_VALUE,
            "scale": list(map(to_hex, SCALE(np.arange(-1, SCALE.N + 1)))),  # with those below and above it
        },
        "ids": [ids[node] for node in nodes.tolist()],
        "names": [None if names[node] == ids[node] else names[node] for node in nodes.tolist()],
        "degrees": degree[nodes].tolist(),
        "loops": np.flatnonzero(network.loops[nodes]).tolist(),
        "columns": [_column(column, nodes) for column in columns],
        "edges": _edges(sparse.csr_array(edges)[nodes][:, nodes]),
        "parents": np.diff(parents, prepend=0).tolist(),
        "nodes": [int(places[disc.members[0]]) if disc.kind == "node" else -1 for disc in discs],
        "places": [None if at is None else (round(_GRID * at.real), round(-_GRID * at.imag)) for at in points],
        "groups": [group | {"inside": within, "border": across} for group, (within, across) in groups],
        "links": {
            "most": MOST_TIES,
            "counts": counts.tolist(),
            "targets": targets.tolist(),
            "out": _rounded(weights.real),
            "back": _rounded(weights.imag) if network.directed else None,
        },
    }


def _groups(
    view: View, attribute: Any, tiers: list[Tier], names: list[str], places: np.ndarray
) -> Iterator[dict[str, Any]]:
    """An entry for each disc that is no node. Parts are named as the communities are, and no two alike."""
    network, communities = view.whole.network, view.identity(attribute)
    numbers, colours, taken, marked = view.numbers, view.colour_codes, set(communities.names), is_hyperedge(network)
    for tier in tiers:
        chosen = np.flatnonzero([disc.kind == "part" for disc in tier.discs])
        parts = communities
        if len(chosen):
            parts = Names.of(network, tier.members.take(chosen), attribute, view.whole.input.graph, taken)
            taken.update(parts.names)
        turns = iter(range(len(chosen)))
        for disc in (disc for disc in tier.discs if disc.kind != "node"):
            entry: dict[str, Any] = {"kind": disc.kind, "size": len(disc.members)}
            if hyperedges := int(marked[disc.members].sum()):
                entry["hyperedges"] = hyperedges
            if disc.kind == "community":
                entry |= {"number": numbers[disc.number], "colour": colours[disc.number]}
            if disc.kind in ("community", "part"):
                known, place = (parts, next(turns)) if disc.kind == "part" else (communities, disc.number)
                entry["name"] = known.names[place]
                entry["key"] = [(names[node], int(places[node])) for node in known.key_members[place]]
                entry["enriched"] = [(one.text, one.members, f"{one.fold:.1f}") for one in known.enriched[place]]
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
    """To six digits but with all of those before the point, and finite, as JSON needs."""
    distinct, which = np.unique(np.nan_to_num(values), return_inverse=True)
    short = [round(value, 0) if abs(value) > 1e5 else float(f"{value:.6g}") for value in distinct.tolist()]
    short = [int(value) if value.is_integer() and abs(value) < 1e15 else value for value in short]
    return list(map(short.__getitem__, which.tolist()))


def _held_nodes(edges: sparse.coo_array, groups: Family, lengths: np.ndarray, degree: np.ndarray) -> np.ndarray:
    """A mask of the nodes that fit, with their ``lengths`` of text and all the edges among them.

    Each of the ``groups``, which cover the nodes, gets the same share of its members, the best connected first.
    Sizes, names and the links between groups always count the whole network.
    """
    n, owners = len(lengths), groups.owners
    members = groups.members[np.lexsort((-degree[groups.members], owners))]
    urgency = np.ones(n)
    np.minimum.at(urgency, members, (np.arange(len(members)) - groups.offsets[owners]) / groups.sizes[owners])
    order = np.lexsort((-degree, urgency))
    turn = np.argsort(order)
    costs = (lengths + _PER_MEMBERSHIP * np.bincount(members, minlength=n))[order]
    per_edge = _PER_EDGE + _PER_WEIGHT * bool((edges.data != 1).any())
    costs = costs + per_edge * np.bincount(np.maximum(turn[edges.row], turn[edges.col]), minlength=n)
    return (np.cumsum(costs) <= BUDGET)[turn]


def _attributes(view: View, attribute: Any) -> list[Values]:
    """The network's own, and ``attribute`` if it is none of those."""
    given = view.whole.network.attributes.items()
    columns = {str(key): Values.listed(str(key), values) for key, values in given if not is_bulky(values)}
    if attribute is not None and not (isinstance(attribute, str) and attribute in columns):
        values = Values.of(view, attribute)
        title = free_name(values.title or "attribute", columns)
        columns[title] = values._replace(title=title)
    return [columns[title] for title in sorted(columns) if columns[title].distinct]


def _lengths(values: Values) -> np.ndarray:
    """The characters that each node takes. Those with the same text share its cost."""
    costs = np.array([len(as_text(value)) + 3 for value in values.distinct])
    shares = costs / np.bincount(values.codes[values.codes >= 0])
    return np.append(shares, 0)[values.codes] + len(str(len(costs))) + 1


def _column(values: Values, nodes: np.ndarray) -> dict[str, Any]:
    """Each text is stored once, if one of these nodes has it or it is common enough to have a colour."""
    common = np.arange(-1, min(len(values.distinct), TOLD_APART))
    used, codes = np.unique(np.append(common, values.codes[nodes]), return_inverse=True)
    kept = [values.distinct[code] for code in used[1:].tolist()]
    return {
        "name": values.title,
        "texts": list(map(as_text, kept)),
        "codes": (codes[len(common) :] - 1).tolist(),
        "numeric": values.are_numbers and not any(isinstance(value, Fraction) for value in kept),
        "scale": values.need_scale,
        "several": any(isinstance(value, list | set | frozenset | np.ndarray) for value in kept),
    }

"""All that a page knows, as plain lists. ``web/model.js`` reads them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ...description.colours import palette
from ...description.identity import Identity
from ...network.attributes import display_names
from ...network.checked import signed_adjacency
from ..view import View
from .budget import held_nodes
from .columns import columns_of
from .discs import Layer, layers_of
from .links import links_of

_CATEGORIES = 24  # values of an attribute that get a colour


def content_of(view: View, attribute: Any) -> dict[str, Any]:
    """The view is that of the whole community tree. Nodes are numbered among those that the page holds."""
    network, communities, nesting = view.whole.network, view.whole_communities, view.whole.input.levels
    identity, columns = view.identity(attribute), columns_of(network, attribute, view.whole.input.graph)
    ids, names, adjacency = list(map(str, network.labels)), display_names(network), signed_adjacency(network)
    edges = sparse.coo_array(adjacency if network.directed else sparse.triu(adjacency))
    lengths = np.array([len(one) + len(name) * (name != one) for one, name in zip(ids, names, strict=True)], float)
    held = held_nodes(edges, communities.padded(len(network)), sum((column.lengths for column in columns), lengths))
    nodes, places = np.flatnonzero(held), np.cumsum(held) - 1
    layers = layers_of(communities, list(nesting.partitions())[::-1] if nesting else [], held)
    discs = [disc for layer in layers for disc in layer.discs]
    starts = np.cumsum([0, 0, *(len(layer.discs) for layer in layers)])
    parents = np.concatenate([layer.parents + start for layer, start in zip(layers, starts, strict=False)])
    counts, totals, targets, weights = map(
        np.concatenate, zip(*links_of(layers, adjacency, network.directed), strict=True)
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
        "groups": list(_groups(view, attribute, identity, layers, names, np.where(held, places, -1))),
        "links": {
            "counts": counts.tolist(),
            "totals": _rounded(totals),
            "targets": targets.tolist(),
            "out": _rounded(weights.real),
            "back": _rounded(weights.imag) if network.directed else None,
        },
    }


def _groups(
    view: View, attribute: Any, communities: Identity, layers: list[Layer], names: list[str], places: np.ndarray
) -> Iterator[dict[str, Any]]:
    """An entry for each disc that is no node. The parts of a layer are named together, as the communities are."""
    for layer in layers:
        chosen = np.flatnonzero([disc.kind == "part" for disc in layer.discs])
        parts = communities
        if len(chosen):
            parts = Identity.of(view.whole.network, layer.members.take(chosen), attribute, view.whole.input.graph)
        turns = iter(range(len(chosen)))
        for disc in layer.discs:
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

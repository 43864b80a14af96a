"""How far the ends of an edge share their neighbours, which is more within a community than between two."""

from __future__ import annotations

import numpy as np

from ...network.edges import Edges
from ...runtime.compiled import kernel

_MOST_READ = 128  # neighbours per edge, so that a dense graph takes time in proportion to its edges


def closeness_of(edges: Edges) -> Edges:
    """The same edges, weighted by (shared neighbours + 1) / the lower degree. The rows must be sorted."""
    half = edges._replace(weights=np.zeros(len(edges.targets), np.float32))
    _fill_half(half, np.full(edges.n, -1, np.int32))
    return edges._replace(weights=(half.matrix() + half.matrix().T).sorted_indices().data)


@kernel
def _fill_half(half: Edges, neighbour_of: np.ndarray) -> None:
    """Fill in each edge at its end of higher degree, from evenly spaced neighbours of the other end."""
    offsets, targets = half.offsets, half.targets
    for node in range(len(neighbour_of)):
        degree = offsets[node + 1] - offsets[node]
        for entry in range(offsets[node], offsets[node + 1]):
            neighbour_of[targets[entry]] = node
        for entry in range(offsets[node], offsets[node + 1]):
            other = targets[entry]
            lower = offsets[other + 1] - offsets[other]
            if lower > degree or (lower == degree and other > node):
                continue
            hits, tries = 0, 0
            for far in range(offsets[other], offsets[other + 1], 1 + lower // _MOST_READ):
                hits += neighbour_of[targets[far]] == node
                tries += targets[far] != node
            half.weights[entry] = (1 + (lower - 1) * hits / max(tries, 1)) / lower


@kernel
def mean_among(edges: Edges, nodes: np.ndarray, is_marked: np.ndarray) -> float:
    """The mean weight of the edges among some nodes, or 0 if there are none. ``is_marked`` is left zero."""
    total, count = 0.0, 0
    for node in nodes:
        is_marked[node] = True
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            if is_marked[edges.targets[entry]]:
                total, count = total + edges.weights[entry], count + 1
    for node in nodes:
        is_marked[node] = False
    return total / max(count, 1)

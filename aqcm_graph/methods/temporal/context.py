"""What the snapshots around one say of its communities."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...network.edges import Edges
from ...network.layered import renumbered
from ...partition.layers import Inferred
from ...partition.weights import Prediction, held_out_searches
from ...runtime.workers import Workers

_AROUND = 8  # snapshots with edges; a fixed number, so that the work grows in step with all of them
_FADING = 0.9  # per snapshot in between
_LEAST_WEIGHT = 0.05


class Snapshot(NamedTuple):
    """The graph at one time."""

    nodes: np.ndarray  # its nodes' numbers among those of all times
    edges: Edges  # with damped weights

    def among(self, nodes: np.ndarray) -> Edges:
        """Its edges between some nodes, which need not be its own, numbered as they are given."""
        if np.array_equal(nodes, self.nodes):
            return self.edges
        _, here, there = np.intersect1d(self.nodes, nodes, assume_unique=True, return_indices=True)
        places = np.full(len(self.nodes), -1, np.int32)
        places[here] = there
        return Edges.of_matrix(renumbered(self.edges.matrix(), places, len(nodes)))


def nearest(linked: np.ndarray, time: int) -> list[tuple[int, int]]:
    """Of the rising times that have edges, the few around this one, each with how many of them lie in between."""
    before, after = np.searchsorted(linked, time), np.searchsorted(linked, time, "right")
    sides = linked[max(before - _AROUND, 0) : before][::-1], linked[after : after + _AROUND]
    return [pair[::-1] for pair in sorted(pair for side in sides for pair in enumerate(side.tolist()))[:_AROUND]]


def context(own: Snapshot, around: Sequence[tuple[Snapshot, int]], workers: Workers) -> Inferred:
    """The edges of the other snapshots, each weighed like a layer, but never above this one."""
    n, others = len(own.nodes), [one.among(own.nodes) for one, _ in around]
    weights = _FADING ** np.array([between + 1 for _, between in around]) * [len(one.targets) > 0 for one in others]
    if len(own.edges.targets) and weights.any():
        # Snapshots are samples of one graph, so that their edges count alike however many each has.
        odds = Prediction.of(held_out_searches(own.edges, workers), [own.edges], others).weights(
            np.ones(1 + len(others))
        )
        weights *= np.minimum(odds[1:] / odds[0], 1)
    ties = sparse.csr_array((n, n), dtype=np.float32)
    for edges, weight in zip(others, weights.astype(np.float32), strict=True):
        ties = ties + weight * edges.matrix() if weight >= _LEAST_WEIGHT else ties
    theirs = float(ties.sum(dtype=np.float64))
    return Inferred("snapshots", ties, theirs and theirs / (theirs + float(own.edges.weights.sum(dtype=np.float64))))

"""A partition, and how well it describes a graph."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, rel_entr

from ..network.edges import Edges
from ..runtime.compiled import kernel


class Partition(NamedTuple):
    """A community for each node, with the terms of its modularity and of its description length.

    The length is that of a degree-corrected planted partition, in nats, less that of one community:
    ``cost − fit``. Nodes without edges count for nothing in it.
    """

    labels: np.ndarray
    size: int  # the number of communities that have an edge
    inside: float  # the share of the weight that lies inside communities
    expected: float  # the same share if edges were placed at random
    fit: float
    cost: float

    @staticmethod
    def of(edges: Edges, labels: np.ndarray) -> Partition:
        """Score a community per node."""
        return Partition.of_inner_weights(edges, labels, _inner_weights(edges, labels))

    @staticmethod
    def of_inner_weights(edges: Edges, labels: np.ndarray, inner: np.ndarray) -> Partition:
        """The same, given the weight inside each community."""
        sizes = np.bincount(labels[edges.degree > 0])
        if not len(sizes):
            return Partition(labels, 0, 0.0, 0.0, 0.0, 0.0)
        present = np.flatnonzero(sizes)
        sizes, inner, volume = sizes[present], inner[present], np.bincount(labels, edges.degree)[present]
        n, count, m = sizes.sum(), len(present), volume.sum() / 2
        chance = volume**2 / (4 * m)
        fit = rel_entr(inner, chance).sum() + rel_entr(max(m - inner.sum(), 0), max(m - chance.sum(), 1e-12))
        assignment = gammaln(n + 1) - gammaln(sizes + 1).sum() - gammaln(count + 1)
        cost = assignment + gammaln(n) - gammaln(count) - gammaln(n - count + 1) + (count - 1) / 2 * np.log(m)
        fit, cost = (fit, cost) if count > 1 else (0.0, 0.0)
        return Partition(labels, count, float(inner.sum() / m), float(chance.sum() / m), float(fit), float(cost))

    @property
    def gain(self) -> float:
        """How many nats shorter the description is than with one community."""
        return self.fit - self.cost

    @property
    def modularity(self) -> float:
        """Modularity at resolution 1."""
        return self.inside - self.expected


@kernel
def _inner_weights(edges: Edges, labels: np.ndarray) -> np.ndarray:
    inner = np.zeros(len(labels))
    for node in range(len(labels)):
        own, total = labels[node], 0.0
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            total += edges.weights[np.uint64(entry)] * (labels[np.uint32(edges.targets[np.uint64(entry)])] == own)
        inner[own] += total / 2
    return inner

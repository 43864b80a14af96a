"""The graph as the partitions see it, and how well a partition describes it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln, rel_entr

from ..compiled import kernel


class Edges(NamedTuple):
    """An undirected graph as CSR, with its weights scaled to a mean of 1."""

    offsets: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    degree: np.ndarray
    spread: np.ndarray  # the norm of each node's weights: how much its link to a community varies by chance

    @staticmethod
    def of(adjacency: sparse.csr_array, directed: bool) -> Edges:
        """Drop the directions. Rounding to float32 removes what is left of the weights' scale."""
        matrix = adjacency.copy()
        matrix.data /= matrix.data.max(initial=0)
        if directed:
            matrix = matrix + matrix.T
        weights = np.maximum(matrix.data * (matrix.nnz / (matrix.data.sum() or 1)), 1e-30).astype(np.float32)
        matrix.data = weights.astype(np.float64)
        degree = matrix.sum(axis=1)
        matrix.data **= 2
        offsets, targets = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
        return Edges(offsets, targets, weights, degree, np.sqrt(matrix.sum(axis=1)))

    def matrix(self) -> sparse.csr_array:
        """The symmetric adjacency matrix, for reading only."""
        return sparse.csr_array((self.weights, self.targets, self.offsets), shape=(len(self.degree),) * 2)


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


@kernel
def connected_parts(edges: Edges, labels: np.ndarray) -> np.ndarray:
    """Split each community into its connected parts, numbered in the order of their first nodes."""
    parts, stack = np.empty(len(labels), np.int32), np.empty(len(labels) + 1, np.int32)
    for node in range(len(labels)):
        parts[node] = labels[node]  # until a node is reached; from then on, −1 − its part
    count = 0
    for first in range(len(labels)):
        own = parts[first]
        if own < 0:
            continue
        parts[first], stack[0], depth = -1 - count, first, 1
        while depth:
            depth -= 1
            node = stack[depth]
            for entry in range(edges.offsets[node], edges.offsets[node + 1]):
                other = np.uint32(edges.targets[np.uint64(entry)])
                if parts[other] == own:
                    parts[other], stack[depth] = -1 - count, other
                    depth += 1
        count += 1
    for node in range(len(labels)):
        parts[node] = -1 - parts[node]
    return parts

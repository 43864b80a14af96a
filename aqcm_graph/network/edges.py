"""The graph as partitions and strengths see it: without directions, and with weights of mean 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..runtime.compiled import kernel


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

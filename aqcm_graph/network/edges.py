"""The graph as partitions and strengths see it: without directions, and with weights of mean 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse


class Edges(NamedTuple):
    """An undirected graph as CSR, with its weights scaled to a mean of 1."""

    offsets: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    degree: np.ndarray

    @staticmethod
    def of(adjacency: sparse.csr_array, directed: bool) -> Edges:
        """Drop the directions. Rounding to float32 removes what is left of the weights' scale."""
        matrix = adjacency.copy()
        matrix.data = np.maximum(matrix.data / matrix.data.max(initial=0), 1e-300)  # a zero would drop out of the sum
        if directed:
            matrix = matrix + matrix.T
        weights = np.maximum(matrix.data * (matrix.nnz / (matrix.data.sum() or 1)), 1e-30).astype(np.float32)
        matrix.data = weights.astype(np.float64)
        degree = matrix.sum(axis=1)
        offsets, targets = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
        return Edges(offsets, targets, weights, degree)

    def matrix(self) -> sparse.csr_array:
        """The symmetric adjacency matrix, for reading only."""
        return sparse.csr_array((self.weights, self.targets, self.offsets), shape=(len(self.degree),) * 2)

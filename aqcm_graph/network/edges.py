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
        """Drop the directions."""
        offsets, targets, weights = undirected(adjacency, directed)
        degree = sparse.csr_array((weights.astype(np.float64), targets, offsets), adjacency.shape).sum(axis=1)
        return Edges(offsets, targets, weights, degree)

    def matrix(self) -> sparse.csr_array:
        """The symmetric adjacency matrix, for reading only."""
        return sparse.csr_array((self.weights, self.targets, self.offsets), shape=(len(self.degree),) * 2)


def undirected(matrix: sparse.csr_array, directed: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first three fields of `Edges`. Rounding to float32 removes what is left of the weights' scale."""
    values, top = matrix.data, matrix.data.max(initial=0)
    if not directed and values.min(initial=top) == top:
        return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), np.ones(len(values), np.float32)
    values = np.maximum(values / top, 1e-300)  # a zero would drop out of the sum
    if directed:
        matrix = sparse.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)
        values = (matrix := matrix + matrix.T).data
    weights = np.maximum(values * (len(values) / (values.sum() or 1)), 1e-30).astype(np.float32)
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), weights

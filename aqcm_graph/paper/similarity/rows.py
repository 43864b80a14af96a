"""A similarity as kernels see it, and the inner loops in which dense and sparse storage differ."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...runtime.compiled import inner, kernel
from ...runtime.workers import Workers
from ...structures.family import Family

Rows = tuple[np.ndarray, np.ndarray, np.ndarray]  # each row's length, then all columns and all values


class Similarity(NamedTuple):
    """A symmetric float32 matrix with a zero diagonal, stored by rows.

    Sparse storage is CSR with positive values, and an entry that is not stored is zero. In dense
    storage all rows are whole and share one list of columns.
    """

    offsets: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    dense: bool

    @staticmethod
    def of_array(matrix: np.ndarray) -> Similarity:
        """Take over a C-ordered float32 array, whose diagonal is overwritten."""
        n = len(matrix)
        np.fill_diagonal(matrix, 0)
        return Similarity(np.arange(n + 1) * n, np.arange(n, dtype=np.int32), matrix.reshape(-1), True)

    @staticmethod
    def of_csr(matrix: sparse.csr_array) -> Similarity:
        """From a symmetric matrix of positive entries off the diagonal."""
        columns, values = (
            np.require(matrix.indices, np.int32, ["C", "W"]),
            np.require(matrix.data, np.float32, ["C", "W"]),
        )
        return Similarity(matrix.indptr.astype(np.int64), columns, values, False)

    @staticmethod
    def of_rows(blocks: Iterable[Rows], n: int, dense: bool) -> Similarity:
        """Put consecutive blocks of rows together."""
        if not dense:
            sizes, columns, values = map(np.concatenate, zip(*blocks, strict=True))
            return Similarity(Family.of_sizes(sizes, columns).offsets, columns, values, False)
        matrix, filled = np.empty((n, n), np.float32), 0
        for sizes, _, values in blocks:
            matrix[filled : filled + len(sizes)] = values.reshape(len(sizes), n)
            filled += len(sizes)
        return Similarity.of_array(matrix)

    @property
    def n(self) -> int:
        """The number of items."""
        return len(self.offsets) - 1

    @property
    def row_length(self) -> float:
        """The mean number of entries stored in a row."""
        return len(self.values) / max(self.n, 1)

    def matrix(self) -> Any:
        """The same values as a NumPy or SciPy array, for reading only."""
        if self.dense:
            return self.values.reshape(self.n, self.n)
        return sparse.csr_array((self.values, self.columns, self.offsets), shape=(self.n, self.n))

    def among(self, items: np.ndarray) -> Similarity:
        """The similarity of these items alone, in this order."""
        if self.dense:
            return Similarity.of_array(self.matrix()[np.ix_(items, items)])
        return Similarity.of_csr(self.matrix()[items][:, items])


class Tally(NamedTuple):
    """A vector of sums with the list of its entries in use, so that clearing costs only those."""

    sums: np.ndarray
    used: np.ndarray


@inner
def new_tally(n: int) -> Tally:
    """A tally of zeros. For dense rows its list is already complete."""
    used = np.empty(n + 1, np.int32)
    for item in range(n):
        used[item] = item
    return Tally(np.zeros(n), used)


@inner
def clear(tally: Tally, count: int) -> None:
    """Return a tally with ``count`` entries in use to zeros."""
    for position in range(count):
        tally.sums[np.uint32(tally.used[position])] = 0.0


@inner
def add_row(similarity: Similarity, item: int, tally: Tally, count: int) -> int:
    """Add an item's row to a tally with ``count`` entries in use, and return the new count."""
    sums, used = tally
    values = similarity.values[similarity.offsets[item] : similarity.offsets[item + 1]]
    if similarity.dense:
        for column in range(len(values)):
            sums[column] += values[column]
        return len(values)
    columns = similarity.columns[similarity.offsets[item] : similarity.offsets[item + 1]]
    for position in range(len(values)):
        other = np.uint32(columns[position])
        used[np.uint32(count)] = other
        count += sums[other] == 0.0
        sums[other] += values[position]
    return count


@inner
def pair_sum(similarity: Similarity, items: np.ndarray, marks: np.ndarray) -> float:
    """The sum over the unordered pairs of ``items``. ``marks`` is all false, before and after."""
    offsets, columns, values, dense = similarity
    total = 0.0
    if dense:
        for position in range(len(items)):
            start = offsets[items[position]]
            for earlier in range(position):
                total += values[np.uint64(start + items[earlier])]
        return total
    for item in items:
        for entry in range(offsets[item], offsets[item + 1]):
            total += values[np.uint64(entry)] * marks[np.uint32(columns[np.uint64(entry)])]
        marks[item] = True
    for item in items:
        marks[item] = False
    return total


@kernel
def _pair_sums(similarity: Similarity, clusters: Family, start: int, marks: np.ndarray, sums: np.ndarray) -> np.ndarray:
    for cluster in range(start, start + len(sums)):
        members = clusters.members[clusters.offsets[cluster] : clusters.offsets[cluster + 1]]
        if len(members) > 1:
            sums[cluster - start] = pair_sum(similarity, members, marks)
    return sums


def pair_sums(similarity: Similarity, clusters: Family, workers: Workers) -> np.ndarray:
    """For each cluster, the sum of the similarity over its pairs."""
    cost = clusters.sizes @ np.minimum(clusters.sizes, similarity.row_length)

    def of_span(start: int, stop: int) -> np.ndarray:
        return _pair_sums(similarity, clusters, start, np.zeros(similarity.n + 1, np.bool_), np.zeros(stop - start))

    return np.concatenate(list(workers.over_rows(of_span, clusters.n_sets, cost)))


def mean_over_pairs(sums: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Densities from sums over pairs. A cluster of one has density 1."""
    return np.divide(sums, sizes * (sizes - 1) / 2, out=np.ones(len(sums)), where=sizes > 1)


def densities(similarity: Similarity, clusters: Family, workers: Workers) -> np.ndarray:
    """For each cluster, the mean of the similarity over its pairs."""
    return mean_over_pairs(pair_sums(similarity, clusters, workers), clusters.sizes)

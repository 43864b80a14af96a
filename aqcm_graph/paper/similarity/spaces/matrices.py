"""Items of which only a square matrix is given, dense or sparse. How it is stored makes no difference."""

import dataclasses
from typing import Any

import numpy as np
from scipy import sparse

from ....runtime.workers import Workers
from ..neighbours import row_blocks
from ..points import strongest, without_diagonal
from ..rows import Similarity
from .space import Pairs, Space, lowest, rounded

_NOISE = 1e-6  # of a typical distance: what a matrix may have between copies


@dataclasses.dataclass(frozen=True, eq=False)
class Distances(Space):
    """All distances, as an array."""

    matrix: Any

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """As they are given, and 0 on the diagonal."""
        distances = self._entries(rows, columns)
        distances[rows[:, None] == columns] = 0
        return distances

    def originals(self) -> np.ndarray:
        """Copies have no distance between them, and the same distances to all others."""
        n = self.matrix.shape[0]
        items, original = np.arange(n), np.arange(n)
        if not self.covers(np.zeros(n, np.int32)):
            return original
        noise = _NOISE * np.quantile(self.between(items[:: 1 + n // 100], items), 0.25)
        for block in row_blocks(n):
            distances = self.between(items[block], items)
            first = (distances <= noise).argmax(axis=1)
            later = np.flatnonzero(first < items[block])
            same = np.isclose(distances[later], self.between(first[later], items), _NOISE, noise).all(axis=1)
            original[block][later[same]] = original[first[later[same]]]
        return np.where(original[original] == original, original, items)

    def _entries(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        if sparse.issparse(self.matrix):
            return self.matrix[rows][:, columns].toarray().astype(np.float64)
        return self.matrix[np.ix_(rows, columns)].astype(np.float64)


@dataclasses.dataclass(frozen=True, eq=False)
class Similarities(Distances):
    """A checked similarity, whose distance is 1 − similarity. That of a pair without similarity is not known."""

    most: int | None = None  # neighbours, as the sparse path keeps them
    near: Any = None  # the sparse distances that it was made from, if any

    @property
    def is_measured(self) -> bool:
        """If it was made from distances."""
        return self.near is not None

    def covers(self, component: np.ndarray) -> bool:
        """Not if only each item's nearest are listed."""
        known = self.matrix.nnz if sparse.issparse(self.matrix) else np.count_nonzero(self.matrix)
        sizes = np.bincount(component)
        return bool(2 * known > sizes @ (sizes - 1))

    def nearest(self, items: np.ndarray, count: int, workers: Workers) -> Pairs:
        """The most similar, which 1 − similarity could not tell apart where it is tiny."""
        count = min(count, self.most or count)
        if self.near is not None:
            near = sparse.csr_array(self.near, dtype=np.float64, copy=True)
            near.data = 1 / np.maximum(near.data, 1e-300)
            near = without_diagonal(near.maximum(near.T))[items][:, items].tocoo()
            kept = lowest(near.row, near.col, rounded(1 / near.data), count, len(items))
            return items[near.row[kept]], items[near.col[kept]]
        among = self.matrix if len(items) == self.matrix.shape[0] else self.matrix[items][:, items]
        similarity = Similarity.of_csr(among) if sparse.issparse(among) else Similarity.of_array(among)
        return tuple(items[ends] for ends in strongest(similarity, count).nonzero())

    def _entries(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return 1 - super()._entries(rows, columns)

"""Points with Euclid's metric."""

import dataclasses

import numpy as np
from scipy.spatial.distance import cdist

from ....runtime.workers import Workers
from ..neighbours import row_blocks
from ..rows import Similarity
from .space import Pairs, Space, first_alike


@dataclasses.dataclass(frozen=True, eq=False)
class Coordinates(Space):
    """A row per point."""

    points: np.ndarray
    similarity: Similarity | None = None  # a sparse one lists the near points, which spares a second search

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Euclid's."""
        return cdist(self.points[rows], self.points[columns])

    def originals(self) -> np.ndarray:
        """Copies have the same coordinates."""
        return first_alike(self.points)

    def candidates(self, items: np.ndarray, count: int, workers: Workers) -> Pairs:
        """The pairs of a sparse similarity are measured again, since its values may be too coarse to rank them."""
        if self.similarity is None or self.similarity.dense:
            return super().candidates(items, count, workers)
        (rows, columns), points = self.similarity.among(items).matrix().nonzero(), self.points[items]
        distances = np.empty(len(rows))
        for block in row_blocks(len(rows), points.shape[1]):
            distances[block] = np.linalg.norm(points[rows[block]] - points[columns[block]], axis=1)
        return rows, columns, distances

"""Where the nodes lie by their features, once those have been weighed by the edges and diffused over them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from ...network.edges import Edges
from ...paper.similarity.neighbours import near_points
from ...paper.similarity.walk import DEFAULT_TIME, series
from ...runtime.workers import Workers
from .reduction import Reduced, normalised

_RIDGE = 0.3  # so that a direction in which the features hardly vary cannot be a chosen one by chance
_SHUFFLES = 4
_FULL_DIFFUSION = 1 / 3  # from this correlation, and this share of noise, the diffusion takes the paper's time
_DIMENSIONS = 16
_NEIGHBOURS = 30
_BLUR_DIMENSIONS = 8


class Directions(NamedTuple):
    """The combinations of features in which linked nodes are more alike than they are after a shuffle."""

    scores: np.ndarray  # a column for each, weighted by how much more
    correlation: float  # the highest, between the two ends of an edge and less that of chance
    shared: float  # the part of their variance that no single feature gives: Cronbach's α
    signal: float  # the same, but measures count by their number, since an embedding's may be uncorrelated by design

    @staticmethod
    def of(reduced: Reduced, edges: Edges) -> Directions:
        """They maximise Moran's I. The threshold comes from Horn's parallel analysis."""
        values, degree = reduced.values, edges.degree()
        covariance = (values.T @ values).astype(np.float64) / len(values)
        if not covariance.any() or not degree.any():
            return Directions(values[:, :0], 0.0, 0.0, 0.0)
        ridged = (1 - _RIDGE) * covariance + _RIDGE * covariance.diagonal().mean() * np.eye(len(covariance))
        scale, matrix = (np.maximum(degree, 1e-30) ** -0.5 * (degree > 0)).astype(np.float32)[:, None], edges.matrix()

        def alike(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            rows = rows - (degree @ rows / degree.sum()).astype(np.float32)
            rows *= scale
            return linalg.eigh((rows.T @ (matrix @ rows)).astype(np.float64) / np.count_nonzero(degree), ridged)

        random, (seen, vectors) = np.random.default_rng(0), alike(values)
        shuffled = [alike(values[random.permutation(len(values))])[0][-1] for _ in range(_SHUFFLES)]
        chance = max(np.mean(shuffled) + 2 * np.std(shuffled), 1e-6)
        seen, vectors = seen[seen > chance], vectors[:, seen > chance]
        if not len(seen):
            return Directions(values[:, :0], 0.0, 0.0, 0.0)
        weights = np.sqrt(seen**2 - chance**2)
        variance = (vectors * (covariance @ vectors)).sum(axis=0)

        def beyond(columns: slice) -> float:
            own = (vectors[columns] * (reduced.unshared[columns, columns] @ vectors[columns])).sum(axis=0)
            return float(np.average(np.clip(1 - own / variance, 0, 1), weights=weights**2))

        shared, of_measures = beyond(slice(None)), beyond(slice(reduced.counted)) * (1 - 1 / len(seen))
        scores, correlation = values @ (vectors * weights).astype(np.float32), ((seen - chance) / variance).max()
        return Directions(scores, float(correlation), shared, max(shared, of_measures))

    def diffused(self, edges: Edges) -> np.ndarray:
        """The scores times expm(tW). The time is shorter if neighbours say little, or if own features say all."""
        t, matrix = DEFAULT_TIME * min(1, self.correlation / _FULL_DIFFUSION), edges.matrix()
        t *= np.clip((1 - self.shared) / _FULL_DIFFUSION, 0.01, 1)
        term, inverse = normalised(self.scores), (1 / np.maximum(edges.degree(), 1e-30)).astype(np.float32)[:, None]
        total = term * np.where(np.diff(edges.offsets) > 0, np.exp(-t), 1).astype(np.float32)[:, None]
        for coefficient in series(t, 1e-3) * -np.expm1(-t):
            term = inverse * (matrix @ term)
            total += np.float32(coefficient) * term
        return normalised(total)


def neighbour_graph(points: np.ndarray, most: float, blurred: float, workers: Workers) -> sparse.csr_array:
    """Tie each point to some that are near it. A row of zeros, of which nothing is known, gets no ties.

    The very nearest would make a chain of small groups out of any cloud, and hubs out of equal rows. So each point
    gets a few more coordinates from a fixed sequence, ``blurred`` times as long as the points' spread. Its ties, at
    ``most`` so many of its own choice, are then a sample of its wider surroundings.
    """
    n, nodes = len(points), np.flatnonzero(points.any(axis=1))
    points = points[nodes]
    if (points == points[:1]).all():  # centring would leave only rounding errors to go by
        return sparse.csr_array((n, n), dtype=np.float32)
    points = points - points.mean(axis=0)
    points = normalised(points @ linalg.eigh(points.T @ points)[1][:, -_DIMENSIONS:])
    blur = np.random.default_rng(0).normal(size=(len(nodes), _BLUR_DIMENSIONS)).astype(np.float32)
    blur *= blurred * np.sqrt(points.var(axis=0).sum()) / np.linalg.norm(blur, axis=1, keepdims=True)
    nearest = near_points(np.hstack([points, blur]), int(min(_NEIGHBOURS, len(nodes) ** 0.5, most)) + 1, workers)
    rows, places = np.nonzero((nearest >= 0) & (nearest != np.arange(len(nodes))[:, None]))
    ends = nodes[rows].astype(np.int32), nodes[nearest[rows, places]].astype(np.int32)
    chosen = sparse.csr_array((np.ones(len(ends[0]), np.float32), ends), (n, n))
    return sparse.csr_array(chosen + chosen.T).sign()

"""Dense or sparse features with any metric of scikit-learn."""

from typing import Any

import numpy as np
from scipy import sparse

from ....runtime.workers import Workers
from .space import Pairs, Space, first_alike


class Features(Space):
    """A row per item. Unless ``exact``, neighbours come from scikit-learn's search."""

    def __init__(self, features: Any, metric: Any, exact: bool) -> None:
        if sparse.issparse(features):
            features = sparse.csr_array(features, copy=True)
            features.sum_duplicates()
            features.eliminate_zeros()
        self.features, self.metric, self._exact = features, metric, exact
        self._parameters = _parameters(features, metric)

    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """By the metric."""
        from sklearn.metrics import pairwise_distances

        one = self.features[rows]
        other = None if rows is columns else self.features[columns]
        distances = pairwise_distances(one, other, metric=self.metric, **self._parameters)
        return self._checked(distances, rows[:, None], columns)

    def measured(self, rows: Any, columns: Any) -> np.ndarray:
        """The distances between any rows of features. Where the metric gives none, it is infinite."""
        from sklearn.metrics import pairwise_distances

        distances = pairwise_distances(rows, columns, metric=self.metric, **self._parameters)
        distances[np.isnan(distances)] = np.inf
        return np.maximum(distances, 0, out=distances)

    def originals(self) -> np.ndarray:
        """Copies have the same features; or for a metric of angles, the same direction."""
        from sklearn.preprocessing import normalize

        features = self.features
        if self.metric in ("cosine", "correlation"):
            centred = features - features.mean(axis=1, keepdims=True) if self.metric == "correlation" else features
            features = normalize(centred).astype(np.float32)
        if not sparse.issparse(features):
            return first_alike(np.nan_to_num(features, nan=np.inf))
        seen: dict[bytes, int] = {}
        rows = zip(*(np.split(part, features.indptr[1:-1]) for part in (features.indices, features.data)), strict=True)
        return np.array([seen.setdefault(at.tobytes() + row.tobytes(), item) for item, (at, row) in enumerate(rows)])

    def candidates(self, items: np.ndarray, count: int, workers: Workers) -> Pairs:
        """Just the nearest, where not all pairs are tried."""
        if self._exact:
            return super().candidates(items, count, workers)
        distances, nearest = self.searched(items, count)
        return np.repeat(np.arange(len(items)), count), nearest.ravel(), distances.ravel()

    def searched(self, items: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The distances to each item's nearest and their places in ``items``, with a row per item."""
        from sklearn.neighbors import NearestNeighbors

        search = NearestNeighbors(n_neighbors=count, metric=self.metric, metric_params=self._parameters or None)
        distances, nearest = search.fit(self.features[items]).kneighbors()
        return self._checked(distances, items[:, None], items[nearest]), nearest

    def _checked(self, distances: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        unknown = ~np.isfinite(distances)
        if unknown.any() and self.metric == "nan_euclidean":
            # Rows that have no feature in common are as far apart as two rows are on average.
            distances[unknown] = np.sqrt(2 * np.ma.masked_invalid(self.features).var(axis=0).filled(0).sum())
        elif (unknown := unknown & (rows != columns)).any():
            row, column = (np.broadcast_to(ends, unknown.shape)[unknown][0] for ends in (rows, columns))
            raise ValueError(f"metric={self.metric!r} gives no finite distance between rows {row} and {column}")
        return np.fmax(distances, 0, out=distances)


def _parameters(features: Any, metric: Any) -> dict[str, np.ndarray]:
    """What a metric learns from all rows. A direction in which they do not vary counts for nothing."""
    if metric not in ("seuclidean", "mahalanobis"):
        return {}
    if sparse.issparse(features):
        raise TypeError(f"metric={metric!r} takes no sparse features; use X.toarray()")
    varies = np.ptp(features, axis=0) > 0
    variance = np.where(varies, features.var(axis=0, ddof=min(1, len(features) - 1)), 1)
    if metric == "seuclidean":
        return {"V": variance}
    scales = np.sqrt(np.outer(variance, variance))
    covariance = np.atleast_2d(np.cov(features.T, ddof=min(1, len(features) - 1)))
    return {"VI": np.linalg.pinv(covariance / scales, 1e-12, hermitian=True) / scales}

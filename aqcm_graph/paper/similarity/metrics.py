"""From other metrics, sparse features and given distances to a similarity: 1 − distance / largest distance."""

from typing import Any

import numpy as np
from scipy import sparse

from ...runtime.workers import Workers
from .exact import require_exact_memory
from .given import checked_similarity
from .points import normalised, without_diagonal
from .spaces.features import Features
from .spaces.matrices import Distances, Similarities
from .spaces.space import Space

_MARGIN = 2.0  # stands in for the largest distance, as a multiple of the largest that is known


def from_distances(distances: Any) -> Any:
    """A checked similarity. A sparse matrix lists each item's near ones, and need not be symmetric."""
    if sparse.issparse(distances):
        near = sparse.csr_array(distances, dtype=np.float64, copy=True)
        if not (np.isfinite(near.data) & (near.data >= 0)).all():
            raise ValueError("Negative values in data, or NaN or infinity: distances must be finite and non-negative")
        near.data = 1 - near.data / (_MARGIN * near.data.max(initial=0) or 1)
        return checked_similarity(near.maximum(near.T) if near.shape[0] == near.shape[1] else near, "distance")
    similarity = checked_similarity(distances, "distance", ceiling=0)
    np.subtract(1, similarity, out=similarity)
    np.fill_diagonal(similarity, 0)
    return similarity


def space_of_distances(distances: Any, similarity: Any, k: int | None) -> Space:
    """Given distances, which `from_distances` has checked and made this similarity of."""
    if sparse.issparse(distances) and similarity.nnz < distances.shape[0] * (distances.shape[0] - 1):
        return Similarities(similarity, k, distances)
    return Distances(distances.maximum(distances.T) if sparse.issparse(distances) else distances)


def as_points(features: Any, metric: Any, k: int | None) -> np.ndarray | None:
    """Points that Euclid's metric ranks as this one does, if that is of use: it has a fast search for neighbours."""
    if sparse.issparse(features):
        return None
    if k is not None and metric in ("cosine", "correlation"):
        features = features / (abs(features).max() or 1)
        centred = features - features.mean(axis=1, keepdims=True) if metric == "correlation" else features
        blank = (np.ptp(features, axis=1) if metric == "correlation" else abs(features).max(axis=1))[:, None] == 0
        directions = ~blank * centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-300)
        # A row without a direction is at right angles to all others. At the origin it would be near them all.
        return normalised(np.hstack([directions, blank]) if blank.any() else directions)
    return normalised(features) if metric in ("euclidean", "l2") or (k and metric == "sqeuclidean") else None


def from_features(space: Features, k: int | None, workers: Workers) -> Any:
    """A checked similarity of all pairs, or of each item's k nearest."""
    n = space.features.shape[0]
    workers.stage("neighbours")
    if k is None or k >= n - 1:
        require_exact_memory(n, 'use mode="sparse"')
        return from_distances(space.distances(np.arange(n)))
    distances, nearest = space.searched(np.arange(n), k)
    offsets = np.arange(n + 1) * nearest.shape[1]
    near = sparse.csr_array((np.maximum(distances, 1e-300).ravel(), nearest.ravel(), offsets), (n, n))
    return from_distances(without_diagonal(near))

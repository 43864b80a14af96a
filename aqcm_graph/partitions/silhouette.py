"""Choosing the scale for points, which have distances and not only edges."""

import numpy as np
from scipy.spatial.distance import cdist

from ..family import Family
from ..similarity.source import Source
from .edges import Partition
from .profile import Scale

_SAMPLE = 3000
# The two ends of a profile hold without limit, so the range is bounded.
_WIDEST_RANGE = 10


def clearest(scales: list[Scale], source: Source) -> Partition:
    """The partition of a profile with the highest product of its silhouette and its persistence.

    The silhouette, on a fixed sample if the points are many, favours round clusters. Persistence, the
    logarithm of the range of resolutions over which a partition holds, favours those with gaps between.
    """
    n = len(scales[0].partition.labels)
    sample = np.sort(np.random.default_rng(0).permutation(n)[:_SAMPLE])
    rows = sample if source.subset is None else source.subset[sample]
    if source.kind == "points":
        # Copies count once, or each point would be a perfect cluster; unless so few are distinct that it is one.
        _, first = np.unique(source.data[rows], axis=0, return_index=True)
        if len(first) ** 2 > len(rows):
            rows, sample = rows[first], sample[first]
        distances = cdist(source.data[rows], source.data[rows])
    else:
        distances = 1 - source.data[np.ix_(rows, rows)].astype(np.float64)
        np.fill_diagonal(distances, 0)

    def clarity(scale: Scale) -> float:
        extent = min(_WIDEST_RANGE, scale.highest / max(scale.lowest, 1e-300))
        return _silhouette(distances, scale.partition.labels[sample]) * np.log(max(extent, 1))

    return max(reversed(scales), key=clarity).partition


def _silhouette(distances: np.ndarray, labels: np.ndarray) -> float:
    """Rousseeuw's measure. It is 0 for a point that is alone, and for a single cluster."""
    clusters = Family.of_labels(labels)
    if clusters.n_sets < 2:
        return 0.0
    sums = clusters.matrix(len(labels), np.float64) @ distances
    own, points = clusters.owners, clusters.members
    within = sums[own, points] / np.maximum(clusters.sizes[own] - 1, 1)
    sums[own, points] = np.inf
    nearest = (sums / clusters.sizes[:, None]).min(axis=0)[points]
    widths = (nearest - within) / np.maximum(np.maximum(nearest, within), 1e-300)
    return float(np.mean(widths * (clusters.sizes[own] > 1)))

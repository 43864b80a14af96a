"""What distances say about clusters of points: which scale is the clearest, and which clusters are nearest."""

import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import squareform

from ...paper.similarity.spaces.space import Space
from ...partition.partitioner import Partition
from ...partition.scale.profile import Scale
from ...structures.family import Family

SAMPLE = MOST_JOINED = 3000
# The two ends of a profile hold without limit, so the range is bounded.
_WIDEST_RANGE = 10
_SAME_COUNT = 0.1  # partitions whose counts differ by no more than this share are variants of one scale
_FAR = 3.0  # times the typical median distance, beyond which a point is an outlier
_FAINT = 0.25  # a silhouette below this shows no clusters of its own


def bulk_sample(space: Space, items: np.ndarray, is_stray: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Places in ``items``, and their distances. One outlier would outweigh a cluster, so far strays are left out."""
    sample = _sample(len(items), size)
    distances = space.distances(items[sample])
    away = np.median(distances[:, :: 1 + len(sample) // 300], axis=1)
    kept = (away <= _FAR * np.median(away)) | ~is_stray[sample]
    return (sample, distances) if kept.all() else (sample[kept], distances[np.ix_(kept, kept)])


def clearest(scales: list[Scale], sample: np.ndarray, distances: np.ndarray, default: int) -> Partition:
    """The partition with the highest product of its silhouette and its persistence.

    The silhouette favours round clusters. Persistence grows with the range of resolutions over which a scale holds,
    and favours clusters with gaps between them. Where all distances are much alike, as between texts, the silhouette
    is faint and rises all the way down to pairs. So a faint one cannot ask for more clusters than ``default``.
    """

    def clarity(scale: Scale) -> float:
        count = scale.partition.size
        alike = [other for other in scales if abs(other.partition.size - count) <= _SAME_COUNT * count]
        extent = alike[0].highest / max(alike[-1].lowest, 1e-300)
        persistence = np.sqrt(np.log(np.clip(extent, 1, _WIDEST_RANGE)))
        score = silhouette(distances, scale.partition.labels[sample])
        return score * persistence if score >= _FAINT or count <= max(default, scales[-1].partition.size) else -np.inf

    return max(reversed(scales), key=clarity).partition


def nearest_joined(labels: np.ndarray, k: int, space: Space) -> np.ndarray:
    """Join clusters that no edge links, by average linkage, until k are left. There can be ``MOST_JOINED``."""
    sample = np.union1d(_sample(len(labels)), np.unique(labels, return_index=True)[1])
    clusters = Family.of_labels(labels[sample])
    means = clusters.matrix(len(sample), np.float64) / clusters.sizes[:, None]
    between = squareform(means @ (means @ space.distances(sample)).T, checks=False)
    return cut_tree(linkage(between, "average"), k).ravel().astype(np.int32)[labels]


def _sample(n: int, size: int = SAMPLE) -> np.ndarray:
    return np.sort(np.random.default_rng(0).permutation(n)[:size])


def silhouette(distances: np.ndarray, labels: np.ndarray) -> float:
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

"""What partitions do differently for points and dense similarities, which have distances as well as edges."""

import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import squareform

from ...runtime.workers import Workers
from ...similarity.sources import DistanceSource, Source
from ...structures.family import Family
from ..links import compact
from ..partition import Partition
from ..partitioner import Partitioner
from ..scale.profile import Scale, envelope
from ..scale.search import default_partition
from ..tree import community_tree
from .clouds import with_whole_shapes

_SAMPLE = MOST_JOINED = 3000
# The two ends of a profile hold without limit, so the range is bounded.
_WIDEST_RANGE = 10
_SAME_COUNT = 0.1  # partitions whose counts differ by no more than this share are variants of one scale


def default_for_points(partitioner: Partitioner, source: Source, workers: Workers) -> np.ndarray:
    """The clearest level of the tree around the graph's default, with shapes made whole. In the order of the moves."""
    graph, labels = partitioner.graph, compact(default_partition(partitioner, workers))
    if isinstance(source, DistanceSource):
        tree = community_tree(partitioner, graph.restored(labels), workers)
        levels = [level[graph.order] for level in tree.partitions() if level.max() > graph.component.max()]
        found = [(level, 0.0) for level in workers.map(partitioner.scored, [graph.component, *levels])]
        labels = clearest(envelope(found), source).labels[graph.order]
    return workers.call(with_whole_shapes, graph.modularity.links, labels, partitioner.start, workers.stop)


def clearest(scales: list[Scale], source: DistanceSource) -> Partition:
    """The partition with the highest product of its silhouette and its persistence.

    The silhouette, on a fixed sample if the points are many, favours round clusters. Persistence grows
    with the range of resolutions over which a scale holds, and favours clusters with gaps between them.
    """
    sample = _sample(len(scales[0].partition.labels))
    # Copies count once, or each point would be a perfect cluster; unless so few are distinct that it is one.
    distinct = source.distinct(sample)
    sample = distinct if len(distinct) ** 2 > len(sample) else sample
    distances = source.distances(sample)

    def clarity(scale: Scale) -> float:
        count = scale.partition.size
        alike = [other for other in scales if abs(other.partition.size - count) <= _SAME_COUNT * count]
        extent = alike[0].highest / max(alike[-1].lowest, 1e-300)
        persistence = np.sqrt(np.log(np.clip(extent, 1, _WIDEST_RANGE)))
        return _silhouette(distances, scale.partition.labels[sample]) * persistence

    return max(reversed(scales), key=clarity).partition


def nearest_joined(labels: np.ndarray, k: int, source: DistanceSource) -> np.ndarray:
    """Join clusters that no edge links, by average linkage, until k are left. There can be ``MOST_JOINED``."""
    sample = np.union1d(_sample(len(labels)), np.unique(labels, return_index=True)[1])
    clusters = Family.of_labels(labels[sample])
    means = clusters.matrix(len(sample), np.float64) / clusters.sizes[:, None]
    between = squareform(means @ (means @ source.distances(sample)).T, checks=False)
    return cut_tree(linkage(between, "average"), k).ravel().astype(np.int32)[labels]


def _sample(n: int) -> np.ndarray:
    return np.sort(np.random.default_rng(0).permutation(n)[:_SAMPLE])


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

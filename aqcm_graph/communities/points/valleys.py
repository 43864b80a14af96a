"""Whether the density of points falls between clusters, as it does nowhere within one convex cloud."""

import numpy as np

from ...similarity.spaces.space import NEIGHBOURS
from ...structures.family import Family


def valley_depth(distances: np.ndarray, labels: np.ndarray) -> float:
    """The dip between a point's cluster and the nearest other, in standard deviations: its median over the points.

    Points are counted in three equal balls: around the two centres, and around the middle between them. If the
    density is log-concave, as a normal or a uniform one is, the middle count is at least the geometric mean of the
    others. That holds in any dimension. The centres are those that Euclid's geometry gives for the distances.
    """
    clusters = Family.of_labels(labels)
    if clusters.n_sets < 2:
        return 0.0
    means = clusters.matrix(len(labels), np.float64) / clusters.sizes[:, None]
    squares = means @ (distances / (distances.max() or 1)) ** 2
    pairs = means @ squares.T
    squares -= pairs.diagonal()[:, None] / 2  # from each centre to each point
    apart = pairs - np.add.outer(pairs.diagonal(), pairs.diagonal()) / 2
    np.fill_diagonal(apart, np.inf)
    dips = np.empty(clusters.n_sets)
    for one, other in enumerate(apart.argmin(axis=1)):
        ends = squares[[one, other]]
        middle = ends.mean(axis=0) - apart[one, other] / 4
        radius = max(np.median(squares[end, clusters.at(end)]) for end in (one, other))
        # The root of a count has a standard deviation of 1/2.
        dips[one] = np.count_nonzero(ends <= radius, axis=1).prod() ** 0.25 - np.count_nonzero(middle <= radius) ** 0.5
    return float(np.median(np.repeat(dips, clusters.sizes)) / np.sqrt(3 / 8))


def neighbours_span_clusters(distances: np.ndarray, labels: np.ndarray) -> bool:
    """Whether a typical point's neighbours reach as far as its cluster's radius, as they do in many dimensions."""
    reach = np.median(np.partition(distances, NEIGHBOURS, axis=1)[:, NEIGHBOURS])
    return bool(reach >= np.median(distances[labels[:, None] == labels]) / np.sqrt(2))


def is_a_line(distances: np.ndarray) -> bool:
    """Whether every point lies between the two that are farthest apart, but for rounding."""
    ends = np.unravel_index(distances.argmax(), distances.shape)
    return np.allclose(distances[ends[0]] + distances[ends[1]], distances[ends], atol=0)

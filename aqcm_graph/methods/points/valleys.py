"""Whether the density of points falls between clusters, as it does nowhere within one convex cloud."""

import numpy as np

from ...paper.similarity.spaces.space import NEIGHBOURS
from ...structures.family import Family

_INSIDE = 0.75  # the share of a cluster that is no farther from the axis than the cylinders' wall
_ROUNDING = 1e-6


def valley_depth(distances: np.ndarray, labels: np.ndarray) -> float:
    """The dip between a point's cluster and the nearest other, in standard deviations: its median over the points.

    Points are counted in three equal cylinders on the axis through the two centres: around each centre, and around
    the middle. If the density is log-concave, as a normal or a uniform one is, the middle count is at least the
    geometric mean of the others, in any dimension. Centres and axes are those that Euclid's geometry gives.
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
    # A point draws its own centre towards it, which in many dimensions would make a valley. So it is left out.
    squares[clusters.owners, clusters.members] *= (clusters.sizes / np.maximum(clusters.sizes - 1, 1))[
        clusters.owners
    ] ** 2
    dips = np.zeros(clusters.n_sets)
    for one, other in enumerate(apart.argmin(axis=1)):
        if (length := apart[one, other]) > 0:
            along = (squares[one] - squares[other]) / (2 * length) + 0.5  # 0 at one centre, and 1 at the other
            across = squares[one] - along**2 * length
            radius = max(np.quantile(across[clusters.at(end)], _INSIDE) for end in (one, other))
            inside = along[across <= radius + _ROUNDING * length]
            first, middle, last = np.sqrt(np.histogram(inside, [-0.25, 0.25, 0.75, 1.25])[0])
            dips[one] = np.sqrt(first * last) - middle
    # The root of a count has a variance of 1/4.
    return float(np.median(np.repeat(dips, clusters.sizes)) / np.sqrt(3 / 8))


def neighbours_span_clusters(distances: np.ndarray, labels: np.ndarray) -> bool:
    """Whether a typical point's neighbours reach as far as its cluster's radius, as they do in many dimensions."""
    reach = np.median(np.partition(distances, NEIGHBOURS, axis=1)[:, NEIGHBOURS])
    return bool(reach >= np.median(distances[labels[:, None] == labels]) / np.sqrt(2))


def is_a_line(distances: np.ndarray) -> bool:
    """Whether every point lies between the two that are farthest apart, but for rounding."""
    ends = np.unravel_index(distances.argmax(), distances.shape)
    return np.allclose(distances[ends[0]] + distances[ends[1]], distances[ends], atol=0)

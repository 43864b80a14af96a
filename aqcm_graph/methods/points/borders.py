"""Overlapping clusters of points.

In a graph of nearest neighbours every small patch is dense, so the model of overlapping communities would find
patches. The clusters are therefore the default's, and they share the points on their borders.
"""

import numpy as np
from scipy import sparse

from ...structures.family import Family

_LEAST_PULL = 0.5  # of the weight that a point has in its own cluster


def with_shared_borders(adjacency: sparse.csr_array, labels: np.ndarray) -> tuple[Family, np.ndarray]:
    """The clusters, and each membership's share: the part of the point's inner weight that goes there."""
    n = len(labels)
    member = sparse.csr_array((np.ones(n), (np.arange(n), labels)))
    pull = (adjacency @ member).maximum(member).tocoo()
    is_own = pull.col == labels[pull.row]
    kept = pull.data >= _LEAST_PULL * np.bincount(pull.row, pull.data * is_own)[pull.row]
    points, clusters, weights = pull.row[kept], pull.col[kept], pull.data[kept]
    order = np.lexsort((points, clusters))
    shares = weights / np.bincount(points, weights)[points]
    return Family.of_sizes(np.bincount(clusters), points[order]), shares[order]

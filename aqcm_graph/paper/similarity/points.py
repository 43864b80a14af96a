"""The similarity of points, and the graph of nearest neighbours in a similarity."""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from ...runtime.workers import Workers, spans
from .neighbours import bulk, nearest_points, row_blocks
from .rows import Similarity
from .truncated import symmetric_union

_FARTHEST = 2.0**32  # times the typical distance from the median; float64 leaves the other points 20 bits


def normalised(points: np.ndarray) -> np.ndarray:
    """A copy of the points within the unit cube, so that no distance overflows or vanishes.

    Coordinates so far out that the others would be rounded together, such as fill values, are drawn in.
    """
    points = points / (np.abs(points).max() or 1)
    centre, spread = bulk(points)
    if spread and np.abs(points - centre).max() > _FARTHEST * spread:
        points = np.clip(points - centre, -_FARTHEST * spread, _FARTHEST * spread)
    points -= points.min(axis=0)
    return points / (points.max() or 1)


def point_similarity(points: np.ndarray, workers: Workers) -> Similarity:
    """``1 − distance / largest distance`` for all pairs."""
    blocks = row_blocks(len(points))
    largest = max(workers.map(lambda rows: cdist(points[rows], points[rows.start :]).max(), blocks)) or 1.0
    matrix = np.empty((len(points),) * 2, np.float32)

    def fill(rows: slice) -> None:
        matrix[rows] = 1 - cdist(points[rows], points) / largest

    workers.each(fill, blocks)
    return Similarity.of_array(matrix)


def neighbour_similarity(points: np.ndarray, k: int, workers: Workers) -> Similarity:
    """The same for each point's k nearest, with the diameter of a ball around all as the largest distance."""
    n = len(points)
    if k >= n - 1:
        return point_similarity(points, workers)
    distinct, which = np.unique(points, axis=0, return_inverse=True)
    which = which.ravel()  # NumPy 2.0.0 returns a column
    distances, nearest = nearest_points(distinct, min(k + 1, len(distinct)), workers)
    # Copies of one point would all choose the same few. They form runs of k, each run all joined, and the
    # first copy alone stands for the point among the others.
    copies = np.argsort(which, kind="stable")
    starts = np.searchsorted(which[copies], np.arange(len(distinct)))
    runs = np.cumsum((np.arange(n) - starts[which[copies]]) % (k + 1) == 0) - 1
    in_run = sparse.csr_array((np.ones(n, np.float32), (copies, runs)))
    diameter = 2.001 * np.linalg.norm(distinct - distinct.mean(axis=0), axis=1).max() or 1.0
    ends = np.repeat(copies[starts], nearest.shape[1]), copies[starts][nearest.ravel()]
    between = sparse.csr_array(((1 - distances.ravel() / diameter).astype(np.float32), ends), shape=(n, n))
    return symmetric_union(without_diagonal(between.maximum(in_run @ in_run.T)), k)


def without_diagonal(matrix: sparse.csr_array) -> sparse.csr_array:
    """A copy without the diagonal, and without stored zeros."""
    matrix = sparse.csr_array(matrix, copy=True)
    matrix.sum_duplicates()
    matrix.data[matrix.indices == np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))] = 0
    matrix.eliminate_zeros()
    return matrix


def strongest(similarity: Similarity, k: int) -> sparse.csr_array:
    """The k highest positive entries of each row. Of equal ones, those just after the diagonal come first."""
    n = similarity.n
    blocks = []
    for start, stop in spans(n, 1000 * len(similarity.values)):
        block = sparse.coo_array(similarity.matrix()[start:stop])
        rows, columns, values = block.row, block.col, block.data
        if similarity.dense and k < n:
            high = values >= np.partition(similarity.matrix()[start:stop], -k, axis=1)[:, -k][rows]
            rows, columns, values = rows[high], columns[high], values[high]
        order = np.lexsort(((columns - rows - start) % n, -values, rows))
        kept = order[np.arange(len(rows)) - np.searchsorted(rows, rows) < k]
        blocks.append(sparse.csr_array((values[kept], (rows[kept], columns[kept])), shape=block.shape))
    return sparse.vstack(blocks, format="csr")

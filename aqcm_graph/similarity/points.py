"""The similarity of points, a similarity that the caller gives, and the graph of nearest neighbours in one."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..runtime.blas import serial_blas
from ..runtime.workers import Workers, spans
from .rows import Similarity
from .truncated import symmetric_union

_ASYMMETRY = 1e-6  # relative to the largest entry
_TREE_DIMENSIONS = 15  # above this, a k-d tree is no better than trying all pairs
_BLOCK_ENTRIES = 2**22


def normalised(points: np.ndarray) -> np.ndarray:
    """A copy of the points within the unit cube, so that no distance overflows or vanishes."""
    points = points / (np.abs(points).max() or 1)
    points -= points.min(axis=0)
    return points / (points.max() or 1)


def _row_blocks(n: int) -> list[slice]:
    step = max(1, _BLOCK_ENTRIES // n)
    return [slice(start, start + step) for start in range(0, n, step)]


def point_similarity(points: np.ndarray, workers: Workers) -> Similarity:
    """``1 − distance / largest distance`` for all pairs."""
    blocks = _row_blocks(len(points))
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
    distances, nearest = _nearest_points(distinct, min(k + 1, len(distinct)), workers)
    # Copies of one point would all choose the same few. They form runs of k, each run all joined, and the
    # first copy alone stands for the point among the others.
    copies = np.argsort(which, kind="stable")
    starts = np.searchsorted(which[copies], np.arange(len(distinct)))
    runs = np.cumsum((np.arange(n) - starts[which[copies]]) % (k + 1) == 0) - 1
    in_run = sparse.csr_array((np.ones(n, np.float32), (copies, runs)))
    diameter = 2.001 * np.linalg.norm(distinct - distinct.mean(axis=0), axis=1).max() or 1.0
    ends = np.repeat(copies[starts], nearest.shape[1]), copies[starts][nearest.ravel()]
    between = sparse.csr_array(((1 - distances.ravel() / diameter).astype(np.float32), ends), shape=(n, n))
    return symmetric_union(_without_diagonal(between.maximum(in_run @ in_run.T)), k)


def _nearest_points(points: np.ndarray, count: int, workers: Workers) -> tuple[np.ndarray, ...]:
    n = len(points)
    if points.shape[1] <= _TREE_DIMENSIONS:
        tree = KDTree(points)
        found = workers.map(lambda span: tree.query(points[slice(*span)], range(1, count + 1)), spans(n, 1e5 * n))
        return tuple(map(np.concatenate, zip(*found, strict=True)))
    halves = (points**2).sum(axis=1) / 2

    def by_products(rows: slice) -> tuple[np.ndarray, np.ndarray]:
        nearest = np.argpartition(halves - points[rows] @ points.T, count - 1, axis=1)[:, :count].copy()
        return np.linalg.norm(points[nearest] - points[rows, None], axis=2), nearest

    with serial_blas():
        return tuple(map(np.concatenate, zip(*workers.map(by_products, _row_blocks(n)), strict=True)))


def _without_diagonal(matrix: sparse.csr_array) -> sparse.csr_array:
    matrix = sparse.csr_array(matrix - sparse.diags_array(matrix.diagonal(), dtype=matrix.dtype))
    matrix.eliminate_zeros()
    return matrix


def checked_similarity(matrix: Any) -> np.ndarray | sparse.csr_array:
    """A float32 copy of a given similarity with a zero diagonal, scaled down if an entry exceeds 1."""
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a precomputed similarity must be square, but this one has shape {matrix.shape}")
    is_sparse = sparse.issparse(matrix)
    matrix = sparse.csr_array(matrix, copy=True) if is_sparse else np.array(matrix, order="C")
    values = matrix.data if is_sparse else matrix
    if not np.isfinite(values).all():
        raise ValueError("a precomputed similarity must be finite, but this one holds NaN or infinity")
    if values.min(initial=0) < 0:
        row, column = np.unravel_index(matrix.argmin(), matrix.shape)
        raise ValueError(
            f"Negative values in data: a precomputed similarity must be non-negative, but [{row}, {column}] "
            f"is {matrix[row, column]:g}"
        )
    if is_sparse:
        matrix = _without_diagonal(matrix)
    else:
        np.fill_diagonal(matrix, 0)
    largest, difference = matrix.max(), abs(matrix - matrix.T)
    if difference.max() > _ASYMMETRY * largest:
        row, column = np.unravel_index(difference.argmax(), matrix.shape)
        raise ValueError(
            f"a precomputed similarity must be symmetric, but [{row}, {column}] is {matrix[row, column]:g} "
            f"and [{column}, {row}] is {matrix[column, row]:g}"
        )
    matrix = (matrix / max(largest, 1)).astype(np.float32)
    return _without_diagonal(matrix.maximum(matrix.T)) if is_sparse else np.maximum(matrix, matrix.T, order="C")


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

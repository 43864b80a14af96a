"""Each point's nearest."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ..runtime.blas import serial_blas
from ..runtime.workers import Workers, spans

MOST_FOR_ALL_PAIRS = 20_000
_TREE_DIMENSIONS = 15  # above this, a k-d tree is no better than trying all pairs
_BLOCK_ENTRIES = 2**22
_LINKS, _BUILD_WIDTH, _SEARCH_WIDTH = 16, 64, 96  # of the HNSW index
_BATCH = 5000  # points between two looks at Ctrl-C

Nearest = tuple[np.ndarray, ...]  # the distances and the indices, with a row per point


def row_blocks(n: int, width: int = 0) -> list[slice]:
    """Rows of a matrix, square by default, a few million entries at a time."""
    step = max(1, _BLOCK_ENTRIES // (width or n))
    return [slice(start, start + step) for start in range(0, n, step)]


def nearest_points(points: np.ndarray, count: int, workers: Workers) -> Nearest:
    """The point itself is among them. Many points in many dimensions get approximate neighbours."""
    n = len(points)
    if points.shape[1] <= _TREE_DIMENSIONS:
        tree = KDTree(points)
        found = workers.map(lambda span: tree.query(points[slice(*span)], range(1, count + 1)), spans(n, 1e5 * n))
        return tuple(map(np.concatenate, zip(*found, strict=True)))
    halves = (points**2).sum(axis=1) / 2
    index = workers.call(_index, points, workers.stop) if n > MOST_FOR_ALL_PAIRS else None

    def search(rows: slice) -> Nearest:
        if index is None:
            nearest = np.argpartition(halves - points[rows] @ points.T, count - 1, axis=1)[:, :count].copy()
        else:
            _faiss()
            nearest = index.search(points[rows].astype(np.float32), count)[1]
            nearest = np.where(nearest < 0, np.arange(n)[rows, None], nearest)
        return np.linalg.norm(points[nearest] - points[rows, None], axis=2), nearest

    blocks = row_blocks(n, n if index is None else count * points.shape[1])
    with serial_blas():
        return tuple(map(np.concatenate, zip(*workers.map(search, blocks), strict=True)))


def _faiss() -> Any:
    """Hold it to the calling thread, which makes its results repeatable."""
    import faiss

    faiss.omp_set_num_threads(1)
    return faiss


def _index(points: np.ndarray, stop: np.ndarray) -> Any:
    index = _faiss().IndexHNSWFlat(points.shape[1], _LINKS)
    index.hnsw.efConstruction, index.hnsw.efSearch = _BUILD_WIDTH, _SEARCH_WIDTH
    for start in range(0, len(points), _BATCH):
        if not stop[0]:
            index.add(points[start : start + _BATCH].astype(np.float32))
    return index

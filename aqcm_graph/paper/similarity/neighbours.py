"""Each point's nearest."""

import importlib.util
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ...runtime.blas import serial_blas
from ...runtime.workers import Workers, spans

MOST_FOR_ALL_PAIRS = 20_000
TREE_DIMENSIONS = 15  # above this, a k-d tree is no better than trying all pairs
_BLOCK_ENTRIES = 2**22
_LINKS, _BUILD_WIDTH, _SEARCH_WIDTH = 16, 64, 96  # of the HNSW index
_CELL, _CELLS_SEARCHED = 128, (4, 12)  # of the inverted index: the points per cell, and the cells that a search reads
_CELLS_PER_NEIGHBOUR = 0.4
_BATCH = 5000  # points between two looks at Ctrl-C
_OFF_CENTRE = 2.0**8  # times their spread: points farther from the origin lose too many of float32's 24 bits
_DOUBTFUL = 2.0  # how many times as far as a neighbour's an approximate list may reach

Nearest = tuple[np.ndarray, ...]  # the distances and the indices, with a row per point


def row_blocks(n: int, width: int = 0) -> list[slice]:
    """Rows of a matrix, square by default, a few million entries at a time."""
    step = max(1, _BLOCK_ENTRIES // (width or n))
    return [slice(start, start + step) for start in range(0, n, step)]


def bulk(points: np.ndarray) -> tuple[np.ndarray, float]:
    """The median, and how far from it a typical other point is in its farthest coordinate. Outliers move neither."""
    centre = np.median(points, axis=0)
    away = np.abs(points - centre).max(axis=1)
    return centre, float(np.median(away[away > 0])) if away.any() else 0.0


def nearest_points(points: np.ndarray, count: int, workers: Workers) -> Nearest:
    """The point itself is among them. Many points in many dimensions get approximate neighbours."""
    n = len(points)
    if points.shape[1] <= TREE_DIMENSIONS:
        tree = KDTree(points)
        found = workers.map(lambda span: tree.query(points[slice(*span)], range(1, count + 1)), spans(n, 1e5 * n))
        return tuple(map(np.concatenate, zip(*found, strict=True)))
    centre, spread = bulk(points)
    if np.abs(centre).max() > _OFF_CENTRE * spread:
        points = points - centre
    halves = (points**2).sum(axis=1) / 2

    def measured(rows: np.ndarray, nearest: np.ndarray) -> Nearest:
        return np.linalg.norm(points[nearest] - points[rows, None], axis=2), nearest

    def exact(rows: np.ndarray) -> Nearest:
        return measured(rows, np.argpartition(halves - points[rows] @ points.T, count - 1, axis=1)[:, :count].copy())

    def approximate(rows: np.ndarray) -> Nearest:
        _faiss()
        nearest = index.search(points[rows].astype(np.float32), count)[1]
        return measured(rows, np.where(nearest < 0, rows[:, None], nearest))

    def found_by(search: Callable[[np.ndarray], Nearest], rows: np.ndarray, width: int) -> Nearest:
        with serial_blas():
            blocks = [rows[block] for block in row_blocks(len(rows), width)]
            return tuple(map(np.concatenate, zip(*workers.map(search, blocks), strict=True)))

    if n <= MOST_FOR_ALL_PAIRS or _lacks_faiss(n):
        return found_by(exact, np.arange(n), n)
    index = workers.call(_index, points, workers.stop)
    distances, nearest = found_by(approximate, np.arange(n), count * points.shape[1])
    # A search that strays into another cluster returns points whose own neighbours are much nearer to them.
    reach, unchecked = distances.max(axis=1), np.ones(n, np.bool_)
    while len(strayed := np.flatnonzero(unchecked & (reach > _DOUBTFUL * reach[nearest].min(axis=1)))):
        distances[strayed], nearest[strayed] = found_by(exact, strayed, n)
        reach[strayed], unchecked[strayed] = distances[strayed].max(axis=1), False
    return distances, nearest


def near_points(points: np.ndarray, count: int, workers: Workers) -> np.ndarray:
    """Most of each point's nearest, itself included, in a fraction of the time. A place that stays empty has −1."""
    points, (n, width) = np.ascontiguousarray(points, np.float32), points.shape

    if _lacks_faiss(n):
        return nearest_points(points, min(count, n), workers)[1]

    def indexed() -> Any:
        index = _faiss().index_factory(width, f"IVF{max(1, min(n // _CELL, 4 * int(n**0.5)))},Flat")
        index.cp.min_points_per_centroid, index.cp.max_points_per_centroid = 1, 32
        index.nprobe = int(np.clip(_CELLS_PER_NEIGHBOUR * count, *_CELLS_SEARCHED))
        index.train(points)
        index.add(points)
        return index

    def search(start: int) -> np.ndarray:
        _faiss()
        return index.search(points[start : start + _BATCH], count)[1]

    index = workers.call(indexed)
    return np.concatenate(list(workers.map(search, range(0, n, _BATCH))))


def _lacks_faiss(n: int) -> bool:
    """It has no wheel for some Pythons on macOS and Windows. All pairs are then tried."""
    if importlib.util.find_spec("faiss") is not None:
        return False
    if n > MOST_FOR_ALL_PAIRS:
        warnings.warn(
            f"without faiss-cpu the neighbours of {n:,} points are found exactly, which is slow", stacklevel=2
        )
    return True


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

"""The exact diffusion similarity, a block of rows at a time.

With K = expm(tW) − I, the similarity is the mean of the cosines of K's rows and of K's columns. No
power of W is ever formed. A first pass stores K and its norms; a second turns each block of K's rows
into the same rows of the similarity.

Every product starts and ends with a plain multiplication by W. So nodes with the same neighbours go
through the same operations, and their ties stay exact ties.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ...runtime.blas import serial_blas
from ...runtime.limits import require_memory
from ...runtime.workers import Workers
from .locality import locality_order, reordered
from .product import WIDTH, as_block, as_vectors, new_block, polynomial_times
from .walk import series, transitions

_DOUBLE_PRECISION_NODES = 1000  # small graphs can afford it, and are the ones full of symmetries
_BLAS_SPEEDUP = 2.0  # multiplications per second, dense over sparse
_TILE = 512


def require_exact_memory(n: int, advice: str) -> None:
    """Refuse the dense path unless the similarity and its first contractions fit."""
    require_memory(9.0 * n * n, f"the exact similarity of {n:,} nodes", advice)


class _Diffusion:
    """Products of K, less the hub's row and column, with blocks of ``WIDTH`` columns."""

    def __init__(self, adjacency: sparse.csr_array, t: float) -> None:
        self.n = adjacency.shape[0]
        precise = self.n <= _DOUBLE_PRECISION_NODES
        self.dtype: Any = np.float64 if precise else np.float32
        walk, strength = transitions(adjacency)
        self.strength = strength[: self.n]
        # Reversing the walk multiplies by ratios of strengths, which must not magnify rounding.
        self.reversible = not (adjacency != adjacency.T).nnz and np.ptp(np.log10(self.strength)) < 8
        tolerance = 1e-14 if precise else 1e-7
        self.series = series(t, tolerance, reversible=self.reversible and not precise).astype(self.dtype)
        # Inside the products node i stands at `place[i]`, which keeps more of a block in the cache.
        order = np.append(locality_order(adjacency), np.arange(self.n, walk.shape[0]))
        self.place = np.argsort(order)[: self.n]
        self.walk = reordered(walk.astype(self.dtype), order)
        self.walk_back = self.walk.T.tocsr()

    def rows(self, nodes: slice) -> np.ndarray:
        """These rows of K."""
        return self._from_first_step(self.walk[self.place[nodes]], self.walk_back)

    def columns(self, nodes: slice, rows: np.ndarray) -> np.ndarray:
        """These columns of K, as rows. For an undirected graph they are the ``rows`` rescaled: Kᵀ = D K D⁻¹."""
        if not self.reversible:
            return self._from_first_step(self.walk_back[self.place[nodes]], self.walk)
        columns = np.divide(self.strength[nodes, None], self.strength, out=np.empty_like(rows), casting="same_kind")
        return np.multiply(columns, rows, out=columns)

    def times(self, walk: sparse.csr_array, vectors: np.ndarray) -> np.ndarray:
        """K times each of the vectors if ``walk`` is W, and Kᵀ times each if it is Wᵀ."""
        block = as_block(vectors, self.place, walk.shape[0])
        return as_vectors(polynomial_times(walk, np.insert(self.series, 0, 0), block), self.place, len(vectors))

    def _from_first_step(self, first: sparse.csr_array, walk: sparse.csr_array) -> np.ndarray:
        block = new_block(walk.shape[0], self.dtype)
        block[:] = 0
        block[first.indices, np.repeat(np.arange(first.shape[0]), np.diff(first.indptr))] = first.data
        return as_vectors(polynomial_times(walk, self.series, block), self.place, first.shape[0])


def exact_similarity(adjacency: sparse.csr_array, t: float, workers: Workers) -> np.ndarray:
    """The dense float32 similarity of a graph in which every node has an edge."""
    diffusion = _Diffusion(adjacency, t)
    n = diffusion.n
    matrix, blocks = np.empty((n, n), diffusion.dtype), _slices(n, WIDTH)
    row_norms, column_norms = np.zeros(n), np.zeros(n)
    with workers.sharing(diffusion) as compute:
        workers.stage("diffusion", 0.25)
        for nodes, (rows, of_rows, of_columns) in zip(blocks, compute(_rows_and_norms, blocks), strict=True):
            matrix[nodes], row_norms[nodes] = rows, of_rows
            column_norms += of_columns
        scales = _inverse_root(row_norms, diffusion.dtype), _inverse_root(column_norms, diffusion.dtype)

        workers.stage("similarity", 0.45)
        series_cost = (2 if diffusion.reversible else 3) * len(diffusion.series) * diffusion.walk.nnz
        if series_cost > n * n / _BLAS_SPEEDUP:
            return _cosines_by_blas(matrix, *scales, workers).astype(np.float32, copy=False)
        tasks = [(nodes, matrix[nodes], *scales) for nodes in blocks]
        for nodes, cosines in zip(blocks, compute(_cosines_by_series, tasks), strict=True):
            matrix[nodes] = cosines
    _symmetrise(matrix, workers)
    return matrix.astype(np.float32, copy=False)


def _rows_and_norms(diffusion: _Diffusion, nodes: slice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Some rows of K, their squared norms, and their share of each column's."""
    rows = diffusion.rows(nodes)
    squares = np.square(rows, dtype=np.float64)
    return rows, squares.sum(axis=1), squares.sum(axis=0)


def _cosines_by_series(diffusion: _Diffusion, task: tuple[slice, np.ndarray, np.ndarray, np.ndarray]) -> np.ndarray:
    """Some rows of the sum of the two cosines: K Kᵀ and Kᵀ K are the series applied once more."""
    nodes, rows, row_scale, column_scale = task
    cosines = diffusion.times(diffusion.walk, rows * row_scale[nodes, None])
    cosines *= row_scale
    columns = diffusion.columns(nodes, rows)
    columns *= column_scale[nodes, None]
    columns = diffusion.times(diffusion.walk_back, columns)
    columns *= column_scale
    cosines += columns
    return cosines


def _slices(n: int, width: int) -> list[slice]:
    return [slice(start, min(start + width, n)) for start in range(0, n, width)]


def _tiles(n: int) -> list[tuple[slice, slice]]:
    """The square tiles on and below the diagonal."""
    sides = _slices(n, _TILE)
    return [(rows, columns) for last, rows in enumerate(sides) for columns in sides[: last + 1]]


def _inverse_root(squares: np.ndarray, dtype: Any) -> np.ndarray:
    """1 / norm, and 0 for a vector too faint to have a direction in this precision."""
    visible = squares > np.finfo(dtype).tiny
    return np.divide(1, np.sqrt(squares), out=np.zeros(len(squares)), where=visible).astype(dtype)


def _store_tile(matrix: np.ndarray, rows: slice, columns: slice, tile: np.ndarray) -> None:
    matrix[rows, columns] = np.clip(tile, 0, 1, out=tile)
    matrix[columns, rows] = tile.T


def _symmetrise(sums: np.ndarray, workers: Workers) -> None:
    """Turn sums of two cosines into means, and average the two computations of each pair."""

    def average(tile: tuple[slice, slice]) -> None:
        rows, columns = tile
        _store_tile(sums, rows, columns, (sums[rows, columns] + sums[columns, rows].T) / 4)

    workers.each(average, _tiles(len(sums)))


def _cosines_by_blas(
    spread: np.ndarray, row_scale: np.ndarray, column_scale: np.ndarray, workers: Workers
) -> np.ndarray:
    """On a dense graph, two Gram products of the stored K cost less than applying the series again."""
    similarity = np.empty_like(spread)

    def multiply(tile: tuple[slice, slice]) -> None:
        rows, columns = tile
        cosines = spread[rows] @ spread[columns].T * np.outer(row_scale[rows], row_scale[columns])
        cosines += spread[:, rows].T @ spread[:, columns] * np.outer(column_scale[rows], column_scale[columns])
        _store_tile(similarity, rows, columns, (cosines + cosines.T) / 4 if rows == columns else cosines / 2)

    with serial_blas():
        workers.each(multiply, _tiles(len(spread)))
    return similarity

"""Labels for rows that were not fitted. Each row is judged alone, by the vote of its nearest fitted points."""

from __future__ import annotations

import dataclasses
from abc import ABCMeta, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from .._pickles import lasting
from ..network import Network
from ..network.checked import signed_adjacency
from ..paper.similarity.neighbours import TREE_DIMENSIONS, bulk, row_blocks
from ..paper.similarity.spaces.features import Features
from ..paper.similarity.spaces.space import NEIGHBOURS, rounded

_REACH = 2.0  # a fitted point reaches this many times as far as its last neighbour
_FARTHEST = 1e100  # times the spread of the fitted points: no square of it overflows
_ROUNDING = 1e-10  # distances that differ by a smaller share may be equal
_ODD = np.uint64(0x9E3779B97F4A7C15)

Nearest = tuple[np.ndarray, ...]  # rising distances, infinite where there is no further point, and the points


@dataclasses.dataclass(frozen=True, eq=False)
class Predictor(metaclass=ABCMeta):
    """What an estimator keeps of its fit. It holds only arrays, and a prediction changes none."""

    labels: np.ndarray  # of the fitted rows
    prints: np.ndarray  # their `fingerprints`

    def __call__(self, rows: Any) -> np.ndarray:
        """A row that was fitted has its label again, and the others are voted on."""
        fitted = self.fitted_rows(rows)
        labels = self.labels[fitted]
        if len(new := np.flatnonzero(fitted < 0)):
            labels[new] = self._voted(rows[new])
        return labels

    def fitted_rows(self, rows: Any) -> np.ndarray:
        """For each row the first fitted one that equals it, or −1."""
        (known, first), prints = np.unique(self.prints, return_index=True), fingerprints(rows)
        place = np.minimum(np.searchsorted(known, prints), len(known) - 1)
        return np.where((known[place] != prints) | self._is_blank(prints), -1, first[place])

    def _is_blank(self, prints: np.ndarray) -> np.ndarray | bool:
        """Which rows say nothing, so that two of them are not the same point."""
        return prints == 0

    @abstractmethod
    def _voted(self, rows: Any) -> np.ndarray:
        """The labels of rows that were not fitted."""


@lasting
@dataclasses.dataclass(frozen=True, eq=False)
class FeaturePredictor(Predictor):
    """For rows of features."""

    features: Any
    metric: Any
    originals: np.ndarray  # copies count once, as in the fit

    @staticmethod
    def of(labels: np.ndarray, features: Any, metric: Any) -> FeaturePredictor:
        """With a copy of the features."""
        space = Features(features if sparse.issparse(features) else features.copy(), metric, exact=True)
        return FeaturePredictor(labels, fingerprints(features), space.features, metric, np.unique(space.originals()))

    def _is_blank(self, prints: np.ndarray) -> bool:
        return False

    def _voted(self, rows: Any) -> np.ndarray:
        if sparse.issparse(self.features):
            rows = sparse.csr_array(rows)
        elif sparse.issparse(rows):
            rows = rows.toarray()
        search, count = self._search(), _count(len(self.originals))

        def radius(points: np.ndarray) -> np.ndarray:
            return _last(search(self.features[self.originals[points]], min(count + 1, len(self.originals)))[0])

        return _vote(search(rows, count), self.labels[self.originals], radius)

    def _search(self) -> Callable[[Any, int], Nearest]:
        """Points with Euclid's metric are centred and scaled, so that neither their place nor their unit matters."""
        if sparse.issparse(self.features) or self.metric not in ("euclidean", "l2"):
            return partial(_searched, Features(self.features, self.metric, exact=True), self.features[self.originals])
        centre, spread = bulk(self.features)

        def scaled(rows: np.ndarray) -> np.ndarray:
            with np.errstate(over="ignore"):
                return np.clip(np.ldexp(rows - centre, -np.frexp(spread)[1]), -_FARTHEST, _FARTHEST)

        points = scaled(self.features[self.originals])
        if points.shape[1] <= TREE_DIMENSIONS:
            tree = KDTree(points)
            return lambda rows, count: tree.query(scaled(rows), range(1, count + 1))
        space = Features(points, self.metric, exact=True)
        return lambda rows, count: _searched(space, points, scaled(rows), count)


@lasting
@dataclasses.dataclass(frozen=True, eq=False)
class MatrixPredictor(Predictor):
    """For rows of distances or similarities to the fitted points."""

    top: float | None  # for similarities, the highest
    radius: np.ndarray  # the distance of each fitted point to its last neighbour

    @staticmethod
    def of(labels: np.ndarray, matrix: Any, is_similarity: bool) -> MatrixPredictor:
        """The matrix itself is not kept."""
        top = None
        if is_similarity:
            values = matrix.data if sparse.issparse(matrix) else matrix
            top = float(values.max(initial=0, where=np.isfinite(values))) or 1.0
        radius = _last(_listed(matrix, top, _count(len(labels)), apart=True)[0])
        return MatrixPredictor(labels, fingerprints(matrix), top, radius)

    def _is_blank(self, prints: np.ndarray) -> np.ndarray | bool:
        return prints == 0 if self.top is not None or self.radius.any() else False

    def _voted(self, rows: Any) -> np.ndarray:
        return _vote(_listed(rows, self.top, _count(len(self.labels))), self.labels, self.radius.__getitem__)


@lasting
@dataclasses.dataclass(frozen=True, eq=False)
class GraphPredictor(Predictor):
    """For rows of edges to the fitted nodes. A node goes where it adds most to the modularity."""

    volume: np.ndarray  # the share of all positive weight that each label has, from −1

    @staticmethod
    def of(labels: np.ndarray, network: Network, matrix: Any) -> GraphPredictor:
        """``matrix`` is the graph as it was given, or None if that was no matrix."""
        if matrix is None:
            nodes = np.argsort(network.position)
            matrix = signed_adjacency(network)[nodes][:, nodes]
        degree = network.adjacency.sum(axis=0) + network.adjacency.sum(axis=1)
        volume = np.bincount(labels[network.position] + 1, degree, 1)
        return GraphPredictor(labels, fingerprints(matrix), volume / (volume.sum() or 1))

    def of_graph(self, network: Network, fitted: Network, number: np.ndarray) -> np.ndarray:
        """A label per node in the graph's order, where the fitted nodes have this ``number``, or −1.

        They keep their labels, and only edges to them count.
        """
        old, column, matrix = number[number >= 0], fitted.position[number >= 0], signed_adjacency(network)
        onto = sparse.csr_array((np.ones(len(old)), (old, column)), (len(network), len(fitted)))
        labels = self._voted((matrix + matrix.T) @ onto)
        labels[old] = self.labels[column]
        return labels[np.argsort(network.position)]

    def _voted(self, rows: Any) -> np.ndarray:
        rows, n = sparse.csr_array(rows), len(self.labels)
        member = sparse.csr_array((np.ones(n), (np.arange(n), self.labels + 1)), (n, len(self.volume)))
        ties, degree = (rows @ member).tocoo(), rows.maximum(0).sum(axis=1)
        row, column, weight = (part[ties.data > 0] for part in (ties.row, ties.col, ties.data))
        return _winners(row, column - 1, weight - degree[row] * self.volume[column], rows.shape[0])


def fingerprints(rows: Any) -> np.ndarray:
    """64 bits that tell rows apart, whether they are dense or sparse. A row of zeros has 0."""
    keys = 2 * np.random.PCG64(0).random_raw(rows.shape[1]) + np.uint64(1)

    def mixed(values: np.ndarray, keys: np.ndarray) -> np.ndarray:
        bits = np.where(np.isnan(values), np.inf, values.astype(np.float64) + 0.0).view(np.uint64)
        for factor in (keys, _ODD):
            bits ^= bits >> np.uint64(32)
            bits *= factor
        return bits

    if sparse.issparse(rows):
        rows = sparse.csr_array(rows, copy=True)
        rows.sum_duplicates()
        return np.diff(np.append(np.uint64(0), np.cumsum(mixed(rows.data, keys[rows.indices])))[rows.indptr])
    return np.concatenate(
        [mixed(rows[block], keys).sum(axis=1) for block in row_blocks(len(rows), rows.shape[1] or 1)] or [keys[:0]]
    )


def _count(n: int) -> int:
    """As many neighbours as the fit gives each of so many points."""
    return min(NEIGHBOURS, max(2, n // 5), n)


def _searched(space: Features, points: Any, rows: Any, count: int) -> Nearest:
    blocks = row_blocks(rows.shape[0], points.shape[0])
    found = [_of_dense(space.measured(rows[block], points), count) for block in blocks]
    return tuple(map(np.concatenate, zip(*found, strict=True)))


def _of_dense(distances: np.ndarray, count: int) -> Nearest:
    """As in the fit, what is as far as the farthest is not near, as all is from a row of zeros."""
    last = np.partition(distances, count - 1, axis=1)[:, count - 1]
    bound = np.minimum(last * (1 + _ROUNDING), np.nextafter(distances.max(axis=1) * (1 - _ROUNDING), 0))
    rows, columns = np.nonzero(distances <= bound[:, None])
    return _of_entries(rows, columns, distances[rows, columns], len(distances), count)


def _of_entries(rows: np.ndarray, columns: np.ndarray, distances: np.ndarray, n: int, count: int) -> Nearest:
    """Of equally near points the first are taken, wherever the row stands."""
    distances = rounded(distances)
    order = np.lexsort((columns, distances, rows))
    rank = np.arange(len(rows)) - np.searchsorted(rows[order], rows[order])
    kept, rank = order[rank < count], rank[rank < count]
    near, points = np.full((n, count), np.inf), np.zeros((n, count), np.int64)
    near[rows[kept], rank], points[rows[kept], rank] = distances[kept], columns[kept]
    return near, points


def _listed(matrix: Any, top: float | None, count: int, apart: bool = False) -> Nearest:
    """The nearest in given rows. With ``apart`` they are the fitted rows, whose diagonal and copies do not count.

    A similarity is read as a Gaussian kernel, so one of 0 is infinitely far, as is what a sparse matrix leaves out.
    """

    def distances(values: np.ndarray, is_own: np.ndarray) -> np.ndarray:
        values = values.astype(np.float64)
        if top is not None:
            with np.errstate(divide="ignore", invalid="ignore"):
                values = np.sqrt(np.maximum(np.log(top) - np.log(values), 0))
        return np.where(is_own | (values == 0), np.inf, values) if apart else values

    (n, width), columns = matrix.shape, np.arange(matrix.shape[1])
    if not sparse.issparse(matrix):
        blocks = row_blocks(n, width)
        found = [_of_dense(distances(matrix[block], np.arange(n)[block, None] == columns), count) for block in blocks]
        return tuple(map(np.concatenate, zip(*found, strict=True)))
    entries = matrix.tocoo()
    return _of_entries(entries.row, entries.col, distances(entries.data, entries.row == entries.col), n, count)


def _last(distances: np.ndarray) -> np.ndarray:
    return distances.max(axis=1, initial=0, where=np.isfinite(distances))


def _vote(nearest: Nearest, labels: np.ndarray, radius: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """By the inverse square of the distance; or −1 for a row that none of its neighbours reaches."""
    distances, points = nearest
    is_reached = np.zeros(len(points), bool)
    for rank in range(points.shape[1]):  # the nearest nearly always reaches, so few radii are needed
        if len(rows := np.flatnonzero(~is_reached & np.isfinite(distances[:, rank]))):
            asked, which = np.unique(points[rows, rank], return_inverse=True)
            is_reached[rows] = distances[rows, rank] <= _REACH * radius(asked)[which]
    rows, ranks = np.nonzero(is_reached[:, None] & np.isfinite(distances))
    near = distances[rows, ranks]
    weights = np.divide(distances[rows, 0], near, out=np.ones(len(near)), where=near > 0) ** 2
    votes = sparse.csr_array(
        (weights, (rows, labels[points[rows, ranks]] + 1)), (len(points), labels.max() + 2)
    ).tocoo()
    return _winners(votes.row, votes.col - 1, votes.data, len(points))


def _winners(rows: np.ndarray, labels: np.ndarray, scores: np.ndarray, n: int) -> np.ndarray:
    """Each row's label of the highest score, the first of equals, or −1 if it has none."""
    order, found = np.lexsort((labels, -rounded(scores), rows)), np.full(n, -1)
    best = order[np.diff(rows[order], prepend=-1) > 0]
    found[rows[best]] = labels[best]
    return found

"""What is asked of items that have distances, and the graph of their nearest neighbours."""

from __future__ import annotations

from abc import ABCMeta, abstractmethod

import numpy as np

from ....runtime.workers import Workers
from ..neighbours import row_blocks

NEIGHBOURS = 10  # per item, in the graph that stands in for points and given similarities
_BITS = 36  # distances that agree in so many are equal but for rounding
_ANCHORS = 64  # items that show how far away the farthest is

Pairs = tuple[np.ndarray, ...]  # choosers and chosen, and where it is said, their distances


class Space(metaclass=ABCMeta):
    """Items that are numbered from 0."""

    @abstractmethod
    def between(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The distances from some items to others, as a new array."""

    @abstractmethod
    def originals(self) -> np.ndarray:
        """For each item the first of its copies, which is itself if it has none."""

    def distances(self, items: np.ndarray) -> np.ndarray:
        """Those among some items, as a square array."""
        distances = self.between(items, items)
        np.fill_diagonal(distances, 0)
        return distances

    @property
    def is_measured(self) -> bool:
        """Whether the items are points. A similarity may as well be a network, whose communities need no gaps."""
        return True

    def covers(self, component: np.ndarray) -> bool:
        """Whether most distances within these groups are known."""
        return True

    def neighbours(self, workers: Workers) -> Pairs:
        """Each item with its nearest. Copies would fill each other's lists, so they hang from their original."""
        original = self.originals()
        is_copy = original != np.arange(len(original))
        items = np.flatnonzero(~is_copy)
        count = min(NEIGHBOURS, max(2, len(items) // 5), len(items) - 1)
        choosers, chosen = self.nearest(items, count, workers) if count else (items[:0], items[:0])
        return np.append(choosers, np.flatnonzero(is_copy)), np.append(chosen, original[is_copy])

    def nearest(self, items: np.ndarray, count: int, workers: Workers) -> Pairs:
        """The nearest among these items. What is as far as the farthest, as all is from a row of zeros, is not near."""
        rows, columns, distances = self.candidates(items, count, workers)
        kept = lowest(rows, columns, rounded(distances), count, len(items))
        anchors = items[np.random.default_rng(0).permutation(len(items))[:_ANCHORS]]
        blocks = row_blocks(len(items), _ANCHORS)
        farthest = np.concatenate([self.between(items[block], anchors).max(axis=1) for block in blocks])
        kept = kept[distances[kept] < farthest[rows[kept]] * (1 - 2.0**-_BITS)]
        return items[rows[kept]], items[columns[kept]]

    def candidates(self, items: np.ndarray, count: int, workers: Workers) -> Pairs:
        """Pairs of places in ``items`` that include each one's nearest, with their distances. Here all are tried."""

        def search(block: slice) -> Pairs:
            distances = self.between(items[block], items)
            np.fill_diagonal(distances[:, block], np.inf)
            bound = np.partition(distances, count - 1, axis=1)[:, count - 1 : count]
            rows, columns = np.nonzero(distances <= bound * (1 + 2.0 ** (1 - _BITS)))
            found = distances[rows, columns]
            kept = lowest(rows + block.start, columns, rounded(found), count, len(items))
            return rows[kept] + block.start, columns[kept], found[kept]

        return tuple(map(np.concatenate, zip(*workers.map(search, row_blocks(len(items))), strict=True)))


def lowest(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, count: int, n: int) -> np.ndarray:
    """Which entries are the lowest of their rows. Of equal ones, those just after the diagonal come first."""
    order = np.lexsort(((columns - rows) % n, values, rows))
    return order[np.arange(len(rows)) - np.searchsorted(rows[order], rows[order]) < count]


def rounded(values: np.ndarray) -> np.ndarray:
    """Without the last bits, so that ties do not depend on how a distance was computed."""
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.round(mantissa * 2.0**_BITS), exponent - _BITS)


def first_alike(keys: np.ndarray) -> np.ndarray:
    """For each row, the first that equals it."""
    _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return first[which.ravel()]

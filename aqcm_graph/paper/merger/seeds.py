"""Seeds: the pairs of items that are on each other's close list."""

import numpy as np

from ...runtime.compiled import kernel
from ...runtime.limits import require_memory
from ...runtime.workers import Workers
from ..similarity.rows import Similarity

_SORTED_ENTRIES = 2**20  # how much NumPy sorts at a time


def seeds(similarity: Similarity, least_gap: float, workers: Workers) -> np.ndarray:
    """The seeds as rows (smaller index, larger index), by falling similarity and then by falling indices."""
    n, cost = similarity.n, len(similarity.values)
    cutoffs = np.concatenate(list(workers.over_rows(_cutoffs, n, cost, similarity, least_gap)))
    blocks = []
    found = 0
    for block in workers.over_rows(_mutual_pairs, n, cost, similarity, cutoffs):
        blocks.append(block)
        found += len(block[1])
        require_memory(40 * found, f"ordering {found:,} tied seeds", 'use mode="sparse"')
    keys, values = map(np.concatenate, zip(*blocks, strict=True))
    ordered = keys[workers.call(np.lexsort, (keys, values))[::-1]]
    return np.column_stack(np.divmod(ordered, n)).astype(np.int32)


def _cutoffs(similarity: Similarity, least_gap: float, start: int, stop: int) -> np.ndarray:
    """The least similarity on the close list of each of these items."""
    cutoffs = _plain_cutoffs(similarity, least_gap, start, stop, np.zeros(stop - start, np.float32))
    doubtful = np.flatnonzero(np.isnan(cutoffs))
    step = max(1, _SORTED_ENTRIES // similarity.n)
    for first in range(0, len(doubtful), step):
        some = doubtful[first : first + step]
        rows = similarity.matrix()[start + some]
        cutoffs[some] = _sorted_cutoffs(rows if similarity.dense else rows.toarray(), least_gap)
    return cutoffs


def _sorted_cutoffs(rows: np.ndarray, least_gap: float) -> np.ndarray:
    """The rule as stated. The last of each sorted row is a zero that stands for the diagonal."""
    falling = np.sort(rows, axis=1)[:, :0:-1].astype(np.float64)
    gaps = falling[:, :-1] - falling[:, 1:]
    rising_gaps = np.sort(gaps, axis=1)
    median = (rising_gaps[:, (gaps.shape[1] - 1) // 2] + rising_gaps[:, gaps.shape[1] // 2]) / 2
    ends = np.column_stack([gaps >= np.maximum(median, least_gap)[:, None], np.full(len(rows), True)])
    return falling[np.arange(len(rows)), ends.argmax(axis=1)]


@kernel
def _plain_cutoffs(similarity: Similarity, least_gap: float, start: int, stop: int, cutoffs: np.ndarray) -> np.ndarray:
    """The cutoffs that need no sorting, and NaN for the others.

    The gaps add up to at most the largest value, so their median is at most twice that over their
    number; and it is 0 in a row that is mostly empty. A gap above this bound is above the median.
    """
    n_gaps = len(similarity.offsets) - 3
    for item in range(start, stop if n_gaps > 0 else start):
        values = similarity.values[similarity.offsets[item] : similarity.offsets[item + 1]]
        mostly_empty = 2 * len(values) < n_gaps
        ceiling = np.inf
        while True:
            top, below = 0.0, 0.0
            for value in values:
                if below < value < ceiling:
                    if value > top:
                        top, below = value, top
                    elif value < top:
                        below = value
            if top == 0.0 or top - below >= (least_gap if mostly_empty else max(least_gap, 2 * top / n_gaps)):
                cutoffs[item - start] = top
                break
            if not mostly_empty:
                cutoffs[item - start] = np.nan
                break
            ceiling = top
    return cutoffs


def _mutual_pairs(similarity: Similarity, cutoffs: np.ndarray, start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
    """The seeds whose smaller index is in this span, as ``smaller * n + larger``, and their similarity."""
    room = 4 * (stop - start)
    while True:
        keys, strengths = np.empty(room, np.int64), np.empty(room, np.float32)
        if (room := _list_pairs(similarity, cutoffs, start, stop, keys, strengths)) <= len(keys):
            return keys[:room], strengths[:room]


@kernel
def _list_pairs(
    similarity: Similarity, cutoffs: np.ndarray, start: int, stop: int, keys: np.ndarray, strengths: np.ndarray
) -> int:
    """Counts them all, and lists those that there is room for."""
    count = 0
    for item in range(start, stop):
        values = similarity.values[similarity.offsets[item] : similarity.offsets[item + 1]]
        columns, cutoff = similarity.columns[0 if similarity.dense else similarity.offsets[item] :], cutoffs[item]
        for position in range(len(values)):
            value = values[position]
            if value >= cutoff and columns[position] > item and value >= cutoffs[columns[position]]:
                if count < len(keys):
                    keys[count], strengths[count] = item * len(cutoffs) + columns[position], value
                count += 1
    return count

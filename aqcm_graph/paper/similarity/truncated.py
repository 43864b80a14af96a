"""The sparse diffusion similarity: each node's k most similar, from truncated vectors."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...runtime.compiled import ZERO, allocating_kernel
from ...runtime.limits import require_memory
from ...runtime.workers import Workers, spans
from .largest import keep_largest
from .rows import Rows, Similarity, clear, new_tally
from .vectors import Spread, diffusion_vectors, plan_spread

DEFAULT_K = 32
_CROWD_PER_K = 16


def truncated_similarity(adjacency: sparse.csr_array, t: float, k: int, workers: Workers) -> Similarity:
    """The similarity of a graph in which every node has an edge, for pairs where one is in the other's top k."""
    n = adjacency.shape[0]
    k = min(k, n - 1)
    spread = plan_spread(adjacency, t, k)
    entries = int(spread.width.sum())
    here = 30 * entries * workers.is_local + 30 * n * k
    require_memory(here, f"the sparse similarity of {n:,} nodes", "lower k")
    workers.stage("diffusion", 0.25)
    return workers.call(symmetric_union, _all_nearest(spread, n, k, spans(n, 100 * entries), workers), k)


class _Index(NamedTuple):
    """All the vectors, by node and by place."""

    vectors: Rows
    visitors: Rows
    k: int


def _all_nearest(spread: Spread, n: int, k: int, blocks: list[tuple[int, int]], workers: Workers) -> sparse.csr_array:
    with workers.sharing_made(spread, _vectors_of, blocks, partial(_indexed, n, k)) as compute:
        workers.stage("similarity", 0.45)
        return _stacked(compute(_nearest_of, blocks), n)


def _indexed(n: int, k: int, blocks: list[Rows]) -> _Index:
    """The list is emptied, to make room."""
    vectors = _stacked(blocks, n)
    blocks.clear()
    vectors = _split_crowds(vectors, n if k == n - 1 else _CROWD_PER_K * k)
    return _Index(_arrays(vectors), _arrays(vectors.tocsc()), k)


def symmetric_union(nearest: sparse.csr_array, k: int) -> Similarity:
    """Keep each pair that either side lists. Whole rows are stored densely, zeros and all."""
    union = nearest.maximum(nearest.T)
    return Similarity.of_array(union.toarray()) if k >= union.shape[0] - 1 else Similarity.of_csr(union)


def _stacked(blocks: Iterable[Rows], n: int) -> sparse.csr_array:
    lengths, columns, values = map(np.concatenate, zip(*blocks, strict=True))
    offsets = np.append(0, np.cumsum(lengths)).astype(np.int32 if len(columns) < 2**31 else np.int64)
    return sparse.csr_array((values, columns, offsets), shape=(n, n))


def _arrays(matrix: sparse.csr_array) -> Rows:
    """A compressed matrix as offsets, indices and values."""
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False), matrix.data


def _split_crowds(vectors: sparse.csr_array, crowd: int) -> sparse.csr_array:
    """Split each place that more than ``crowd`` vectors visit into places for visitors of like weight.

    Every two visitors of a place cost a multiplication, so a hub would otherwise be quadratic.
    """
    places = vectors.indices
    visits = np.bincount(places, minlength=vectors.shape[1])
    crowded = visits > crowd
    entries = np.flatnonzero(crowded[places])
    weight_bits = np.abs(vectors.data[entries]).view(np.int32)
    entries = entries[np.argsort((places[entries].astype(np.int64) << 32) - weight_bits, kind="stable")]
    # Visitors of like weight are then consecutive, and each crowd is cut into equal parts.
    visits = visits[crowded]
    parts = -(-visits // crowd)
    rank = np.arange(len(entries)) - np.repeat(np.cumsum(visits) - visits, visits)
    first_part = vectors.shape[1] + np.cumsum(parts) - parts
    places[entries] = np.repeat(first_part, visits) + rank * np.repeat(parts, visits) // np.repeat(visits, visits)
    return sparse.csr_array((vectors.data, places, vectors.indptr), (vectors.shape[0], vectors.shape[1] + parts.sum()))


def _vectors_of(spread: Spread, span: tuple[int, int]) -> Rows:
    return diffusion_vectors(spread, *span)


def _nearest_of(index: _Index, span: tuple[int, int]) -> Rows:
    (offsets, places, weights), (start, stop) = index.vectors, span
    return _nearest(index.visitors, len(offsets) - 1, index.k, (offsets[start : stop + 1], places, weights), start)


@allocating_kernel
def _nearest(visitors: Rows, n: int, k: int, vectors: Rows, start: int) -> Rows:
    """The k most similar nodes of each node from ``start`` on. Only those that share a place are met."""
    offsets, places, weights = vectors
    visited_from, visitor, visitor_weight = visitors
    count = len(offsets) - 1
    tally, scores, met = new_tally(n), np.empty(n, np.float32), np.empty(n + 1, np.int32)
    sums, used = tally
    lengths, columns, values = (
        np.empty(count, np.int64),
        np.empty(count * k, np.int32),
        np.empty(count * k, np.float32),
    )
    end = 0
    for row in range(count):
        n_used = ZERO
        for entry in range(offsets[row], offsets[row + 1]):
            outward, inward = np.float64(weights[entry].real), np.float64(weights[entry].imag)
            for visit in range(visited_from[places[entry]], visited_from[places[entry] + 1]):
                other, weight = np.uint32(visitor[np.uint64(visit)]), visitor_weight[np.uint64(visit)]
                used[np.uint32(n_used)] = other
                n_used += sums[other] == 0.0
                sums[other] += outward * weight.real + (inward * weight.imag + 1e-300)  # never zero once met
        sums[start + row] = 0.0
        for position in range(n_used):
            met[position], scores[position] = used[position], sums[np.uint32(used[position])]
        first = end
        for other in met[: keep_largest(met, scores, n_used, k, start + row)]:
            if np.float32(sums[other]) > 0:
                columns[end], values[end] = other, min(sums[other], 1.0)
                end += 1
        lengths[row] = end - first
        clear(tally, n_used)
    return lengths, columns[:end], values[:end]

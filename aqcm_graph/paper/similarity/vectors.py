"""Truncated diffusion vectors: for each node, the heaviest entries of its row and its column of K."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...runtime.compiled import ZERO, allocating_kernel, inner
from .largest import keep_largest
from .rows import Rows, Tally, clear, new_tally
from .walk import series, transitions

_TOLERANCE = 0.05  # the share of the series that is dropped: at the default time, all after four steps
_FAINTEST = 1e-100  # masses and weights stay above this, so that no product of two is zero
_FIRST_FRONTIER_PER_K = 4
_FAN_PER_K = 16  # the most neighbours that a node passes mass to, and the most entries that it keeps


class _Steps(NamedTuple):
    """A walk matrix as CSR."""

    offsets: np.ndarray
    targets: np.ndarray
    weights: np.ndarray


class Spread(NamedTuple):
    """All that is needed to compute any node's vectors."""

    forward: _Steps
    backward: _Steps  # not read if the walk is reversible
    reversible: bool
    column_factor: np.ndarray  # in a reversible walk, what turns a row into the column: Kᵀ = D K D⁻¹
    coefficients: np.ndarray
    frontier: np.ndarray  # how many nodes pass their mass on after each step
    width: np.ndarray  # how many entries each node keeps


def plan_spread(adjacency: sparse.csr_array, t: float, k: int) -> Spread:
    """Set the truncations for ``k`` similarities per node. If that is all of them, there are none."""
    n = adjacency.shape[0]
    walk, strength = transitions(adjacency)
    reversible = not (adjacency != adjacency.T).nnz
    if k >= n - 1:
        coefficients = series(t, 1e-14)
        fan, frontier, width = n + 1, np.full(len(coefficients), n + 1), np.full(n, n)
    else:
        walk = walk[:n, :n] if walk.shape[0] > n else walk  # the hub spreads its mass too thin to be kept
        coefficients = series(t, _TOLERANCE)
        fan = _FAN_PER_K * k
        to_come = np.cumsum(coefficients[::-1])[::-1]
        frontier = np.ceil(k * np.sqrt(np.append(to_come[1:], 0) / to_come[min(2, len(to_come) - 1)])).astype(np.int64)
        frontier[0] = _FIRST_FRONTIER_PER_K * k
        degree = np.diff(walk.indptr) + (0 if reversible else np.bincount(walk.indices, minlength=n))
        width = np.minimum(k + degree, fan).astype(np.int64)
    forward = _heaviest(walk, fan)
    backward = forward if reversible else _heaviest(walk.T.tocsr(), fan)
    factor = strength.min() / strength if reversible else np.ones(len(strength))
    return Spread(forward, backward, reversible, factor, coefficients, frontier, width)


def _heaviest(walk: sparse.csr_array, fan: int) -> _Steps:
    """The walk with each row cut to its ``fan`` heaviest entries, so that no hub costs more than that."""
    degree = np.diff(walk.indptr)
    weights = np.maximum(walk.data, _FAINTEST)
    for row in np.flatnonzero(degree > fan):
        entries = weights[walk.indptr[row] : walk.indptr[row + 1]]
        entries[np.argsort(-entries, kind="stable")[fan:]] = 0
    kept = weights > 0
    offsets = np.append(0, np.cumsum(np.minimum(degree, fan), dtype=np.int64))
    return _Steps(offsets, walk.indices[kept].astype(np.int32), weights[kept])


class _Scratch(NamedTuple):
    step: Tally
    frontier: np.ndarray
    masses: np.ndarray
    scores: np.ndarray


@inner
def _diffuse(walk: _Steps, spread: Spread, node: int, total: Tally, scratch: _Scratch) -> int:
    """Sum one node's series in ``total``. After each step only the largest masses are passed on."""
    offsets, targets, weights = walk
    (arrived, reached), frontier, masses, scores = scratch
    sums, used = total
    frontier[0], masses[0] = node, 1.0
    n_frontier, n_used = 1, 0
    for power in range(len(spread.coefficients)):
        count = ZERO
        for position in range(n_frontier):
            mass = max(masses[position], _FAINTEST)
            for entry in range(offsets[frontier[position]], offsets[frontier[position] + 1]):
                other = np.uint32(targets[np.uint64(entry)])
                reached[np.uint32(count)] = other
                count += arrived[other] == 0.0
                arrived[other] += mass * weights[np.uint64(entry)]
        coefficient = max(spread.coefficients[power], _FAINTEST)
        for position in range(count):
            other = np.uint32(reached[position])
            frontier[position], scores[position] = other, arrived[other]
            used[np.uint32(n_used)] = other
            n_used += sums[other] == 0.0
            sums[other] += coefficient * arrived[other]
        n_frontier = keep_largest(frontier, scores, count, spread.frontier[power], ZERO)
        for position in range(n_frontier):
            masses[position] = arrived[frontier[position]]
        clear(scratch.step, count)
    return n_used


@allocating_kernel
def diffusion_vectors(spread: Spread, start: int, stop: int) -> Rows:
    """Each node's row and column of K, on one short list of places, each scaled to length √½.

    The row is the real part of a complex vector and the column its imaginary part, so the real part
    of the Hermitian product of two such vectors is the mean of the two cosines.
    """
    n, n_walked = len(spread.width), len(spread.forward.offsets) - 1
    row, column = new_tally(n_walked), new_tally(n_walked)
    places, scores = np.empty(n_walked + 1, np.int32), np.empty(n_walked + 1, np.float32)
    scratch = _Scratch(new_tally(n_walked), places, np.empty(n_walked), scores)
    room = 0
    for node in range(start, stop):
        room += spread.width[node]
    lengths, columns, values = (
        np.empty(stop - start, np.int64),
        np.empty(room, np.int32),
        np.empty(room, np.complex64),
    )
    outward, inward = row.sums, row.sums if spread.reversible else column.sums
    factor = spread.column_factor
    end = 0
    for node in range(start, stop):
        n_row, n_column = _diffuse(spread.forward, spread, node, row, scratch), ZERO
        if not spread.reversible:
            n_column = _diffuse(spread.backward, spread, node, column, scratch)
        count = ZERO
        for position in range(n_row):
            places[count] = row.used[position]
            count += row.used[position] < n
        for position in range(n_column):
            places[count] = column.used[position]
            count += column.used[position] < n and outward[column.used[position]] == 0.0

        row_scale, column_scale = _scales(outward, inward, factor, places[:count])
        for position in range(count):
            place = np.uint32(places[position])
            scores[position] = (outward[place] * row_scale) ** 2 + (inward[place] * factor[place] * column_scale) ** 2
        count = keep_largest(places, scores, count, spread.width[node], ZERO)
        row_scale, column_scale = _scales(outward, inward, factor, places[:count])
        for place in places[:count]:
            columns[end] = place
            values[end] = complex(outward[place] * row_scale, inward[place] * factor[place] * column_scale)
            end += 1
        lengths[node - start] = count
        clear(row, n_row)
        clear(column, n_column)
    return lengths, columns[:end], values[:end]


@inner
def _scales(row: np.ndarray, column: np.ndarray, factor: np.ndarray, places: np.ndarray) -> tuple[float, float]:
    """What brings the row, and the column times ``factor``, to length √½ on these places."""
    row_square, column_square = 1e-300, 1e-300
    for position in range(len(places)):
        place = np.uint32(places[position])
        row_square += row[place] ** 2
        column_square += (column[place] * factor[place]) ** 2
    return (0.5 / row_square) ** 0.5, (0.5 / column_square) ** 0.5

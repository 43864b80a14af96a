"""An undirected graph as arrays, and labels of its nodes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..runtime.compiled import inner, kernel
from ..runtime.parallel import in_parallel, row_spans

# Kernels add up weights in an array that starts as this. No sum of weights gives it, whatever their signs:
# one that cancels is +0.
UNSEEN = -0.0


@inner
def is_unseen(total: float) -> bool:
    """Whether nothing has been added to an entry."""
    return np.float64(total).view(np.int64) == np.int64(-(2**63))


class Edges(NamedTuple):
    """An undirected graph as CSR, without loops. Its nodes may be single nodes, or whole groups."""

    offsets: np.ndarray  # int64
    targets: np.ndarray  # int32
    weights: np.ndarray  # float32

    @staticmethod
    def of(matrix: sparse.csr_array, directed: bool) -> Edges:
        """Without directions, and with a mean weight of 1. Rounding to float32 removes the rest of their scale."""
        values, top = matrix.data, matrix.data.max(initial=0)
        if not directed and values.min(initial=top) == top:
            return Edges.of_matrix(matrix, np.ones(len(values), np.float32))
        values = np.maximum(values / top, 1e-300)  # a zero would drop out of the sum
        if directed:
            matrix = sparse.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)
            values = (matrix := matrix + matrix.T).data
        return Edges.of_matrix(matrix, np.maximum(values * (len(values) / (values.sum() or 1)), 1e-30))

    @staticmethod
    def of_matrix(matrix: sparse.csr_array, weights: np.ndarray | None = None) -> Edges:
        """From a symmetric matrix with an empty diagonal, with its own weights or others."""
        weights = matrix.data.astype(np.float32) if weights is None else weights.astype(np.float32, copy=False)
        return Edges(matrix.indptr.astype(np.int64), np.require(matrix.indices, np.int32, ["C", "W"]), weights)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.offsets) - 1

    def matrix(self) -> sparse.csr_array:
        """The same for SciPy, for reading only. It shares the arrays, so its rows must not be sorted."""
        offsets = self.offsets.astype(np.int32) if len(self.targets) < 2**31 else self.offsets
        return sparse.csr_array((self.weights, self.targets, offsets), (self.n, self.n))

    def singles(self) -> np.ndarray:
        """The labels that leave each node alone."""
        return np.arange(self.n, dtype=np.int32)

    def rows(self) -> np.ndarray:
        """The node that each entry starts from."""
        return np.repeat(self.singles(), np.diff(self.offsets))

    def degree(self) -> np.ndarray:
        """The weight of each node's edges."""
        if self.is_unweighted():
            return np.diff(self.offsets).astype(np.float64)
        return self.row_sums(self.weights)

    def least_around(self, values: np.ndarray) -> np.ndarray:
        """For each node, the least of its neighbours' values, or 0. No array as long as all the entries is made."""

        def of_rows(span: tuple[int, int]) -> np.ndarray:
            offsets = self.offsets[span[0] : span[1] + 1]
            around = values[self.targets[offsets[0] : offsets[-1]]]
            return self._replace(offsets=offsets - offsets[0]).row_sums(around, np.minimum)

        return np.concatenate(in_parallel(of_rows, row_spans(self.offsets)))

    def is_unweighted(self) -> bool:
        """Whether all weights are 1."""
        return bool((self.weights[:64] == 1).all() and (self.weights == 1).all())

    def contracted(self, groups: np.ndarray, count: int | None = None) -> Edges:
        """With a node for each of ``count`` groups, which are numbered from 0."""
        count = int(groups.max(initial=-1)) + 1 if count is None else count
        groups, (first, following) = groups.astype(np.int32, copy=False), np.empty((2, max(count, self.n)), np.int32)
        chain(groups, self.n, count, first, following)

        def rows(start: int, stop: int, out: Edges) -> int:
            return contract(self, groups, first, following, start, stop, out, np.full(count, UNSEEN))

        return _of_rows(rows, np.bincount(groups, np.diff(self.offsets), count))

    def among(self, kept: np.ndarray, labels: np.ndarray | None = None) -> Edges:
        """The graph of the marked nodes; with ``labels``, without the edges between communities."""
        labels = kept if labels is None else np.where(kept, labels, -1)
        return self._kept(np.flatnonzero(kept).astype(np.int32), np.cumsum(kept, dtype=np.int32) - 1, labels)

    def where(self, kept: np.ndarray) -> Edges:
        """With only the marked entries. Both of an edge must be marked alike."""
        return Edges(np.append(0, np.cumsum(kept))[self.offsets], self.targets[kept], self.weights[kept])

    def row_sums(self, values: np.ndarray, combine: np.ufunc = np.add) -> np.ndarray:
        """For each node, the sum of a value per entry of its row."""
        sums, linked = np.zeros(self.n), np.flatnonzero(np.diff(self.offsets))
        sums[linked] = combine.reduceat(values, self.offsets[linked], dtype=np.float64)
        return sums

    def inside(self, labels: np.ndarray) -> Edges:
        """Without the edges between communities."""
        return self._kept(self.singles(), self.singles(), labels)

    def inner_degree(self, labels: np.ndarray) -> np.ndarray:
        """The weight of each node's edges inside its community."""
        labels, sums = labels.astype(np.int32, copy=False), np.empty(self.n)
        in_parallel(lambda span: _inner_degree(self, labels, *span, sums), row_spans(self.offsets))
        return sums

    def _kept(self, nodes: np.ndarray, number: np.ndarray, labels: np.ndarray) -> Edges:
        labels = labels.astype(np.int32, copy=False)

        def rows(start: int, stop: int, out: Edges) -> int:
            return _keep_inside(self, nodes[start:stop], number, labels, out)

        return _of_rows(rows, np.diff(self.offsets)[nodes])

    def parts(self, labels: np.ndarray) -> np.ndarray:
        """Split each community into its connected parts, numbered in the order of their first nodes."""
        return -1 - _mark_parts(self, labels.astype(np.int32), np.empty(self.n + 1, np.int32))

    def components(self) -> np.ndarray:
        """The connected parts of the whole."""
        return self.parts(np.zeros(self.n, np.int32))


def _of_rows(fill: Callable[[int, int, Edges], int], most: np.ndarray) -> Edges:
    """``fill`` writes a span of rows, which have at ``most`` so many entries each, and returns how many it wrote."""
    room = np.zeros(len(most) + 1, np.int64)
    np.cumsum(most, dtype=np.int64, out=room[1:])

    def part(span: tuple[int, int]) -> Edges:
        (start, stop), size = span, room[span[1]] - room[span[0]] + 1
        out = Edges(np.zeros(stop - start + 1, np.int64), np.empty(size, np.int32), np.empty(size, np.float32))
        end = fill(start, stop, out)
        return Edges(out.offsets, out.targets[:end], out.weights[:end])

    parts = in_parallel(part, row_spans(room))
    if len(parts) == 1:
        return parts[0]
    offsets, targets, weights = zip(*parts, strict=True)
    np.cumsum(np.concatenate(list(map(np.diff, offsets))), out=room[1:])
    return Edges(room, *in_parallel(np.concatenate, [targets, weights]))


def compact(labels: np.ndarray) -> np.ndarray:
    """The same labels, numbered from 0 without gaps."""
    return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1)[labels]


def meet(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The groups of nodes that both partitions keep together."""
    one, other = (np.require(labels, np.int32, ["C", "W"]) for labels in (one, other))  # so it is compiled once
    first, number = (np.full(labels.max(initial=0) + 1, -1, np.int32) for labels in (one, other))
    return _meet(one, other, first, number, np.empty(len(one), np.int32))


def difference(one: np.ndarray, other: np.ndarray) -> float:
    """1 − Dice's coefficient of the pairs of nodes that two partitions keep together."""
    both, *each = ((np.bincount(groups) ** 2.0).sum() for groups in (meet(one, other), one, other))
    return 1 - 2 * both / sum(each)


def of_groups(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each group's value, where all its members have the same."""
    shared = np.zeros(groups.max(initial=-1) + 1, values.dtype)
    shared[groups] = values
    return shared


@kernel
def chain(groups: np.ndarray, n: int, count: int, first: np.ndarray, following: np.ndarray) -> None:
    """Link the members of each group, from its ``first`` through ``following`` to −1."""
    for group in range(count):
        first[group] = -1
    for node in range(n - 1, -1, -1):
        following[node], first[groups[node]] = first[groups[node]], node


@kernel
def contract(
    edges: Edges,
    groups: np.ndarray,
    first: np.ndarray,
    following: np.ndarray,
    lowest: int,
    beyond: int,
    out: Edges,
    sums: np.ndarray,
) -> int:
    """Sum the rows of each of a span of chained groups. Returns the entries. ``sums`` is unseen before and after."""
    offsets, targets, weights, met = edges.offsets, edges.targets, edges.weights, out.targets
    end = 0
    for group in range(lowest, beyond):
        node, start = first[group], end
        sums[group] = 1.0  # so that the group does not meet itself
        while node >= 0:
            for entry in range(offsets[node], offsets[node + 1]):
                other = np.uint32(groups[np.uint32(targets[np.uint64(entry)])])
                met[np.uint64(end)] = other
                end += is_unseen(sums[other])
                sums[other] += weights[np.uint64(entry)]
            node = following[node]
        for entry in range(start, end):
            other = np.uint32(met[np.uint64(entry)])
            out.weights[np.uint64(entry)], sums[other] = sums[other], UNSEEN
        out.offsets[group - lowest + 1], sums[group] = end, UNSEEN
    return end


@kernel
def _keep_inside(edges: Edges, nodes: np.ndarray, number: np.ndarray, labels: np.ndarray, out: Edges) -> int:
    end = 0
    for row in range(len(nodes)):
        node = nodes[row]
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            other = np.uint32(edges.targets[np.uint64(entry)])
            out.targets[np.uint64(end)], out.weights[np.uint64(end)] = number[other], edges.weights[np.uint64(entry)]
            end += labels[other] == labels[node]
        out.offsets[row + 1] = end
    return end


@kernel
def _inner_degree(edges: Edges, labels: np.ndarray, start: int, stop: int, sums: np.ndarray) -> None:
    for node in range(start, stop):
        total = 0.0
        for entry in range(np.uint64(edges.offsets[node]), np.uint64(edges.offsets[node + 1])):
            total += edges.weights[entry] * np.float32(labels[np.uint32(edges.targets[entry])] == labels[node])
        sums[node] = total


@kernel
def _mark_parts(edges: Edges, labels: np.ndarray, stack: np.ndarray) -> np.ndarray:
    """Once a node is reached, its label becomes −1 − its part."""
    offsets, targets = edges.offsets, edges.targets
    count = 0
    for first in range(len(labels)):
        own = labels[first]
        if own < 0:
            continue
        labels[first], stack[0], depth = -1 - count, first, 1
        while depth:
            depth -= 1
            node = stack[depth]
            for entry in range(offsets[node], offsets[node + 1]):
                other = np.uint32(targets[np.uint64(entry)])
                if labels[other] == own:
                    labels[other], stack[depth] = -1 - count, other
                    depth += 1
        count += 1
    return labels


@kernel
def _meet(one: np.ndarray, other: np.ndarray, first: np.ndarray, number: np.ndarray, out: np.ndarray) -> np.ndarray:
    """The members of each community of ``one`` are chained, in ``out``, and then numbered by their other label."""
    for node in range(len(one) - 1, -1, -1):
        out[node], first[one[node]] = first[one[node]], node
    count = 0
    for community in range(len(first)):
        node, lowest = first[community], count
        while node >= 0:
            if number[other[node]] < lowest:
                number[other[node]] = count
                count += 1
            following, out[node] = out[node], number[other[node]]
            node = following
    return out

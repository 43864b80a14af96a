"""The graph that moves work on. Its nodes may be single nodes, or whole groups."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.compiled import kernel


class Bare(NamedTuple):
    """What kernels take of `Links`."""

    offsets: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    mass: np.ndarray


class Limits(NamedTuple):
    """What a community may hold. Column 0 counts nodes, and column 1 the labels of fixed nodes."""

    load: np.ndarray  # int64, a row per node
    most: np.ndarray  # int64

    def summed(self, groups: np.ndarray, count: int = 0) -> np.ndarray:
        """The load of each group."""
        return np.column_stack([np.bincount(groups, column, count) for column in self.load.T]).astype(np.int64)

    def broken(self, labels: np.ndarray) -> np.ndarray:
        """For each node, whether its community holds too much."""
        return (self.summed(labels) > self.most).sum(axis=1)[labels] > 0


class Links(NamedTuple):
    """An undirected graph as CSR, without loops.

    Two nodes attract each other by their weight, and repel each other by the product of their masses. A
    partition's quality is the sum of that over the pairs inside communities. With a mass of
    ``degree × √(resolution / total degree)`` this is modularity, up to a factor and a constant. The negative
    edges of a signed graph are a second layer, whose quality counts against that of the first.
    """

    offsets: np.ndarray  # int64
    targets: np.ndarray  # int32
    weights: np.ndarray  # float32
    mass: np.ndarray
    foes: Links | None = None
    limits: Limits | None = None

    @property
    def bare(self) -> Bare:
        """The first layer."""
        return Bare(*self[:4])

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.mass)

    def singles(self) -> np.ndarray:
        """The labels that leave each node alone."""
        return np.arange(self.n, dtype=np.int32)

    def scaled(self, factor: float | np.ndarray) -> Links:
        """The same graph at this multiple of the resolution. That of the foes stays, or the two would cancel."""
        return self._replace(mass=self.mass * np.sqrt(factor))

    def quality(self, labels: np.ndarray) -> float:
        """What moves raise, up to a constant."""
        own = self.inside(labels).weights.sum(dtype=np.float64) - (np.bincount(labels, self.mass) ** 2).sum()
        return float(own) - (self.foes.quality(labels) if self.foes else 0)

    def contracted(self, groups: np.ndarray) -> Links:
        """With a node for each group. The groups are numbered from 0, without gaps."""
        mass = np.bincount(groups, self.mass)
        offsets = np.zeros(len(mass) + 1, np.int64)
        targets, weights = np.empty(len(self.targets) + 1, np.int32), np.empty(len(self.targets), np.float32)
        scratch = np.full(len(mass), -1, np.int32), np.empty(self.n, np.int32), np.zeros(len(mass))
        end = _contract(self.bare, groups.astype(np.int32, copy=False), Bare(offsets, targets, weights, mass), *scratch)
        limits = self.limits and self.limits._replace(load=self.limits.summed(groups))
        return Links(offsets, targets[:end], weights[:end], mass, self.foes and self.foes.contracted(groups), limits)

    def among(self, kept: np.ndarray) -> Links:
        """The graph of the marked nodes, from which no edge but a foe's may lead to another."""
        if kept.all():
            return self
        lengths = np.diff(self.offsets)
        entries, number = np.repeat(kept, lengths), np.cumsum(kept, dtype=np.int32) - 1
        offsets = np.append(0, np.cumsum(lengths[kept]))
        foes = self.foes and self.foes.inside(kept.astype(np.int32)).among(kept)
        limits = self.limits and self.limits._replace(load=self.limits.load[kept])
        return Links(offsets, number[self.targets[entries]], self.weights[entries], self.mass[kept], foes, limits)

    def at_resolution_1(self) -> Links:
        """With the masses of modularity."""
        degree = self.row_sums(self.weights)
        return self._replace(mass=degree / np.sqrt(degree.sum() or 1))

    def row_sums(self, values: np.ndarray, combine: np.ufunc = np.add) -> np.ndarray:
        """For each node, the sum of a value per entry of its row."""
        sums, linked = np.zeros(self.n), np.flatnonzero(np.diff(self.offsets))
        sums[linked] = combine.reduceat(values, self.offsets[linked], dtype=np.float64)
        return sums

    def inside(self, labels: np.ndarray) -> Links:
        """Without the edges between communities, so that no move crosses a border."""
        offsets = np.zeros(self.n + 1, np.int64)
        targets, weights = np.empty(len(self.targets) + 1, np.int32), np.empty(len(self.targets) + 1, np.float32)
        end = _keep_inside(self.bare, labels.astype(np.int32, copy=False), offsets, targets, weights)
        return self._replace(offsets=offsets, targets=targets[:end], weights=weights[:end])

    def parts(self, labels: np.ndarray) -> np.ndarray:
        """Split each community into its connected parts, numbered in the order of their first nodes."""
        return -1 - _mark_parts(self.bare, labels.astype(np.int32), np.empty(self.n + 1, np.int32))


def compact(labels: np.ndarray) -> np.ndarray:
    """The same labels, numbered from 0 without gaps."""
    return (np.cumsum(np.bincount(labels) > 0, dtype=np.int32) - 1)[labels]


def meet(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The groups of nodes that both partitions keep together."""
    pairs = one.astype(np.int64) * (int(other.max(initial=0)) + 1) + other
    return (
        compact(pairs) if pairs.max(initial=0) < 4 * len(pairs) else compact(np.unique(pairs, return_inverse=True)[1])
    )


def of_groups(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each group's value, where all its members have the same."""
    shared = np.zeros(groups.max(initial=-1) + 1, values.dtype)
    shared[groups] = values
    return shared


@kernel
def _contract(
    links: Bare, groups: np.ndarray, out: Bare, first: np.ndarray, following: np.ndarray, sums: np.ndarray
) -> int:
    """Each group's members are chained, and their rows summed."""
    offsets, targets, weights, met = links.offsets, links.targets, links.weights, out.targets
    for node in range(len(groups) - 1, -1, -1):
        following[node], first[groups[node]] = first[groups[node]], node
    end = 0
    for group in range(len(first)):
        node, start = first[group], end
        sums[group] = 1.0  # so that the group does not meet itself
        while node >= 0:
            for entry in range(offsets[node], offsets[node + 1]):
                other = np.uint32(groups[np.uint32(targets[np.uint64(entry)])])
                met[np.uint64(end)] = other
                end += sums[other] == 0.0
                sums[other] += weights[np.uint64(entry)]
            node = following[node]
        for entry in range(start, end):
            other = np.uint32(met[np.uint64(entry)])
            out.weights[np.uint64(entry)], sums[other] = sums[other], 0.0
        out.offsets[group + 1], sums[group] = end, 0.0
    return end


@kernel
def _keep_inside(links: Bare, labels: np.ndarray, offsets: np.ndarray, targets: np.ndarray, weights: np.ndarray) -> int:
    end = 0
    for node in range(len(labels)):
        own = labels[node]
        for entry in range(links.offsets[node], links.offsets[node + 1]):
            other = links.targets[np.uint64(entry)]
            targets[np.uint64(end)], weights[np.uint64(end)] = other, links.weights[np.uint64(entry)]
            end += labels[np.uint32(other)] == own
        offsets[node + 1] = end
    return end


@kernel
def _mark_parts(links: Bare, labels: np.ndarray, stack: np.ndarray) -> np.ndarray:
    """Once a node is reached, its label becomes −1 − its part."""
    offsets, targets = links.offsets, links.targets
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

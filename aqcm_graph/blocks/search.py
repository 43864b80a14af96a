"""The blocks with the shortest description: rounds of merges with moves of single nodes between, and then splits."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse

from ..network.edges import compact, meet, of_groups
from ..runtime.workers import Workers
from .merges import best_partners
from .model import Blocks, Multigraph
from .moves import sweep_blocks

_MERGED, _LAST_MERGED = 1 / 4, 1 / 30  # of the blocks in one round: while many merges pay, and when none does
_RIVALS = 400  # among many blocks, many have the same best partner: it takes one more for every so many
_PATIENCE = 2  # rounds without a shorter description
_FIRST, _BETWEEN = np.linspace(1, 0.5, 8), np.full(2, 0.5)  # temperatures of sweeps: before the merges, between them
_ANNEALING = np.append(np.linspace(1, 0.1, 12), [0, 0])  # and after them
_WORTHWHILE = 0.01  # a share of the nats saved, below which no more splits are tried
_MOST_SPLITS, _SMALL_EDGES = 8, 8000  # a graph with half as many edges gets two rounds of splits at least, and so on
_VOTES = 5
_FEW, _EIGENVECTORS, _POWERS = 3, 3, 120  # so few blocks are also split by so many eigenvectors, in so many steps


class Prior(Protocol):
    """The part of the length that follows from the number of blocks in each zone."""

    def length(self, counts: np.ndarray) -> float:
        """In nats."""

    def saving(self, counts: np.ndarray) -> np.ndarray:
        """For each zone, by how much it falls with one block less there."""


class Found(NamedTuple):
    """Labels, and their length up to a constant."""

    length: float
    labels: np.ndarray


class Search(NamedTuple):
    """No block has nodes of two zones."""

    graph: Multigraph
    zone: np.ndarray  # of each node
    prior: Prior
    n_blocks: int | None  # if their number is given
    stop: np.ndarray

    def best(self, start: np.ndarray, workers: Workers) -> np.ndarray:
        """Two searches run side by side, and the better goes on. One splits blocks along edges, and one across them."""
        start, across = meet(self.zone, start), _colouring(self.graph)
        whole = self._moved(self.zone, np.zeros(0), 0)[1]
        tasks = [(start, 0), (meet(start, across), 1)]
        best = min(workers.map(self._descent, tasks), key=_length)
        for number in range(1, _MOST_SPLITS + 1):
            along = np.random.default_rng(number).integers(2, size=start.max() + 1)[start]
            tasks = [(meet(best.labels, half), 2 * number + side) for side, half in enumerate((along, across))]
            if best.labels.max() < _FEW:
                parts = workers.call(_repelling_parts, self.graph, number)
                tasks += [(meet(best.labels, parts), number)]
            before, best = best, min(best, *workers.map(self._descent, tasks), key=_length)
            if before.length - best.length <= _WORTHWHILE * abs(whole.length - best.length) and (
                (number + 1) * self.graph.m > _SMALL_EDGES
            ):
                break
        return (best if self.n_blocks else min(whole, best, key=_length)).labels

    def _descent(self, task: tuple[np.ndarray, int]) -> Found:
        """Merge down to the shortest description or to ``n_blocks``, and anneal there."""
        labels, seed = task[0], 1000 * task[1]
        best, worse, temperatures = Found(np.inf, labels), 0, _FIRST
        while not self.stop[0]:
            blocks, found = self._moved(labels, temperatures, seed := seed + 1)
            best, worse = (found, 0) if found.length < best.length or self.n_blocks else (best, worse + 1)
            if worse == _PATIENCE or (merged := self._merged(blocks, seed)).max() + 1 == len(merged):
                break
            is_early = len(merged) - merged.max() - 1 > _MERGED * len(merged) / 2
            labels, temperatures = merged[blocks.labels], _BETWEEN[: 1 if is_early else None]
        return min(best, self._moved(best.labels, _ANNEALING, seed)[1], key=_length)

    def _moved(self, labels: np.ndarray, temperatures: np.ndarray, seed: int) -> tuple[Blocks, Found]:
        blocks, zone = Blocks.of(self.graph, labels), of_groups(labels, self.zone)
        sweep_blocks(self.graph, blocks, zone, temperatures, seed, self.stop)
        return blocks, Found(blocks.fit() + self.prior.length(np.bincount(zone)), blocks.labels)

    def _merged(self, blocks: Blocks, seed: int) -> np.ndarray:
        """A new label for each block, after the best merges."""
        zone, count = of_groups(blocks.labels, self.zone), len(blocks.sizes)
        partner, cost = best_partners(blocks, zone, seed)
        cost -= self.prior.saving(np.bincount(zone))[zone]
        paying = int(np.count_nonzero(cost < 0))
        most = _MERGED * count if paying > _MERGED * count or self.n_blocks else max(paying / 2, _LAST_MERGED * count)
        most = min(max(int(most), 1), (count - (self.n_blocks or 1) + 1) // 2)
        into, taken = np.arange(count, dtype=np.int32), np.zeros(count, int)
        for one in np.argsort(cost, kind="stable")[: max(most, 0) * 3 // 2].tolist():
            other = partner[one]
            has_room = into[other] == other and taken[other] <= count // _RIVALS
            if most and cost[one] < np.inf and not taken[one] and has_room:
                into[one], taken[other], most = other, taken[other] + 1, most - 1
        return compact(into)


def _length(found: Found) -> float:
    return found.length


def _both_ways(graph: Multigraph) -> tuple[sparse.csr_array, np.ndarray]:
    """The matrix without directions, and the degrees, of which none is 0."""
    adjacency = sparse.csr_array((graph.copies.astype(np.float64), graph.targets, graph.offsets), (graph.n, graph.n))
    return adjacency, np.maximum(graph.degree.sum(axis=1), 1)


def _repelling_parts(graph: Multigraph, seed: int) -> np.ndarray:
    """The signs of the lowest eigenvectors. Moves freeze before they find sparse groups that avoid themselves."""
    adjacency, degree = _both_ways(graph)
    vectors = np.random.default_rng(seed).normal(size=(graph.n, _EIGENVECTORS))
    for _ in range(_POWERS):
        vectors = vectors / 2 - adjacency @ vectors / (degree + degree.mean())[:, None]
        vectors /= np.maximum(abs(vectors).max(axis=0), 1e-300)
    return (vectors > 0) @ 2 ** np.arange(_EIGENVECTORS)


def _colouring(graph: Multigraph) -> np.ndarray:
    """Two colours that most edges run between: hubs against their neighbours, and then each node against its own."""
    adjacency, degree = _both_ways(graph)
    colour = np.sign(np.round(np.log(degree) - adjacency @ np.log(degree) / degree, 9))
    for _ in range(_VOTES):
        colour = np.clip(colour - 2 * (adjacency @ colour) / degree, -1, 1)
    return colour > 0

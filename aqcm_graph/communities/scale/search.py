"""The default partition, by one rule for the scale.

Resolutions γ a factor √2 apart each give a partition, and the one with the highest score wins:

    score = evidence + 5 × modularity − (2 + |log₂ γ|) × instability

Evidence is how much it shortens the graph's description, and modularity is at resolution 1, each as a share
of the best. Instability is how far it differs from the partitions beside it. Evidence alone cuts real graphs too
fine, since it takes a triangle's three edges for three facts; but such cuts are not found again.

Where the structure is so faint that even the winner is not found again, instability cannot tell the scales apart.
There the try with the most evidence gets a second chance, at the resolution that its own rates of edges imply.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...runtime.workers import Workers
from ..evidence import Evidence, PlantedPartition
from ..links import meet
from ..objective import Objective
from ..optimiser.moves import COLD, WARM, consensus, leiden_pass, local_moves, optimised
from ..partitioner import LARGE_NODES, STEPS, Partitioner, is_small, resolution_of

MODULARITY, _INSTABILITY = 5.0, 2.0  # the weights of the terms
_NEGLIGIBLE = 0.02  # of the score: not worth a further search
_ALIKE = 0.03  # the difference below which two partitions are variants of one
_SEED = 100


class _Effort(NamedTuple):
    """How thoroughly a size class is searched."""

    stride: int  # steps of the grid from one resolution to the next
    passes: tuple[np.ndarray, ...]  # the temperatures of each Leiden pass, at every resolution
    further: int  # tries at the winning one
    last_pass: np.ndarray  # for the winner, if its tries had none
    narrow: bool  # whether the range starts narrow, and follows a rise only if the try beyond it rises too
    faint_instability: float  # from here on, and with less gain than cost, a winner says little about the scale


_ROUGH = _Effort(3, (COLD,), 0, WARM, True, 0.43)
_THOROUGH = _Effort(1, (WARM, WARM), 0, COLD, False, 1.0)


def default_partition(partitioner: Partitioner, workers: Workers) -> np.ndarray:
    """The labels, from a search in each size class of components."""
    return partitioner.graph.by_size_class(partial(_of_size_class, workers=workers), partitioner.start)


def _of_size_class(objective: Objective, start: np.ndarray, workers: Workers) -> np.ndarray:
    """On a large graph rough partitions show the scale."""
    shared = _Shared(objective, start, workers.call(PlantedPartition, objective), workers.stop)
    effort = _ROUGH if objective.n > LARGE_NODES else _THOROUGH._replace(further=2 * is_small(objective))
    with workers.sharing(shared) as compute:
        return _Search(shared, effort, compute, workers).outcome().labels


class Tried(NamedTuple):
    """A partition of a size class, with its scores."""

    labels: np.ndarray
    evidence: Evidence


class _Shared(NamedTuple):
    """All that a try needs, here or on a Dask worker."""

    objective: Objective
    start: np.ndarray
    model: PlantedPartition
    stop: np.ndarray


def _try(shared: _Shared, task: tuple[int, int, tuple[np.ndarray, ...]]) -> Tried:
    step, seed, passes = task
    labels = optimised(shared.objective.scaled(resolution_of(step)), shared.start, seed, shared.stop, passes)
    return Tried(labels, shared.model(labels))


def _consensus(shared: _Shared, task: tuple[int, list[np.ndarray], np.ndarray]) -> np.ndarray:
    step, panel, temperatures = task
    return consensus(shared.objective.scaled(resolution_of(step)), panel, 0, shared.stop, temperatures)


def _shortened(shared: _Shared, labels: np.ndarray) -> Tried:
    return shortened(shared.objective, shared.model, labels, shared.stop)


def _tried_again(shared: _Shared, task: tuple[Tried, int]) -> np.ndarray:
    found, seed = task
    return leiden_pass(shared.objective.scaled(found.evidence.resolution), found.labels, seed, shared.stop, WARM)


class _Search:
    """A range of steps that widens from resolution 1. One more step is tried on either side of it."""

    def __init__(
        self, shared: _Shared, effort: _Effort, compute: Callable[..., Iterator[Any]], workers: Workers
    ) -> None:
        self._shared, self._effort, self._stride = shared, effort, effort.stride
        self._compute, self._workers = compute, workers
        self._tried: dict[int, Tried] = {}
        self._changes: dict[int, float] = {}  # from each step to the next
        self._cover(0 if effort.narrow else -1, self._stride)
        while self._widen():
            pass

    def _widen(self) -> bool:
        """Go further at each end from which a higher score could still come, and say whether there was one."""
        smooth, total = self._scores()
        bar, stride = max(total.values()) + _NEGLIGIBLE, self._stride
        low, high = self._steps[0], self._steps[-1]
        down = low > STEPS[0] and smooth[low] > min(smooth[low + stride], bar)
        up = high < STEPS[-1] and smooth[high] > min(smooth[high - stride], bar)
        if self._effort.narrow:
            down &= smooth[low - stride] > smooth[low]
            up &= smooth[high + stride] > min(smooth[high] + _NEGLIGIBLE / 20, bar)
        return self._cover(low - stride * down, high + stride * up * (2 - down))  # two tries at a time

    def outcome(self) -> Tried:
        """The winner, or a better partition of a faint structure."""
        found, instability = self._winner()
        if instability < self._effort.faint_instability or found.evidence.gain > found.evidence.cost:
            return found
        shown = [one for one in (*self._tried.values(), found) if one.evidence.gain > 0]
        if not shown:
            return found
        objective, stop = self._shared.objective, self._shared.stop
        best = max(shown, key=lambda one: one.evidence.gain)
        again = list(self._compute(_tried_again, [(best, seed) for seed in range(2)]))
        labels = self._workers.call(consensus, objective.scaled(best.evidence.resolution), again, 0, stop)
        (other,) = self._compute(_shortened, [labels])
        return other if other.evidence.gain > max(found.evidence.gain, 0) else found

    def _winner(self) -> tuple[Tried, float]:
        """The best step's partition and its instability. If it is no good, they are the components and 1."""
        (smooth, total), objective = self._scores(), self._shared.objective
        step = max(total, key=lambda step: (total[step], -abs(step)))
        # Instability that comes from a wild neighbour on the far side is no reason to miss a small improvement.
        better = (other for other in total if smooth[other] > smooth[step])
        alike = [other for other in better if difference(self._tried[other].labels, self._tried[step].labels) < _ALIKE]
        step = max([step, *alike], key=smooth.__getitem__)
        if total[step] > -np.inf:
            (found,) = self._compute(_shortened, [self._best_at(step)])
            # Without evidence, as on a tree or a tiny graph, a split must have more modularity than instability.
            if found.evidence.gain > 0 or self._tried[0].evidence.modularity > self._instability(0):
                return found, self._instability(step)
        return Tried(objective.links.components(), Evidence(1, 1.0, 1.0, 0.0, 0.0)), 1.0

    def _best_at(self, step: int) -> np.ndarray:
        """Made anew from what the step shares with those beside it, and with any further tries."""
        beside = [self._tried[step + side * self._stride].labels for side in (-1, 0, 1)]
        tasks = [(step, seed, self._effort.passes) for seed in range(self._effort.further)]
        further = [found.labels for found in self._compute(_try, tasks)]
        panels = [beside, beside + further] if further else [beside]
        found = [*self._compute(_consensus, [(step, panel, self._effort.last_pass) for panel in panels]), *further]
        return max(found, key=self._shared.objective.scaled(resolution_of(step)).quality) if further else found[0]

    def _scores(self) -> tuple[dict[int, float], dict[int, float]]:
        """Each step's score without instability, and with it. They are −∞ where the step has no split."""
        splits = {step: one.evidence for step, one in self._tried.items() if one.evidence.modularity > 1e-9}
        smooth = dict.fromkeys(self._tried, -np.inf)
        if within := [found for step, found in splits.items() if step in self._steps]:
            shortest = max(within, key=lambda found: found.gain)
            nats, highest = max(shortest.fit, shortest.cost, 1e-9), max(found.modularity for found in within)
            # A layer that counts against would reward joining any groups that it does not link.
            smooth |= {
                step: one.gain / nats + MODULARITY * (one.modularity - one.others) / highest
                for step, one in splits.items()
            }
        return smooth, {
            step: smooth[step] - (_INSTABILITY + abs(step) / 2) * self._instability(step) for step in self._steps
        }

    def _cover(self, low: int, high: int) -> bool:
        stride, tried = self._stride, self._tried
        self._steps = range(low, high + 1, stride)
        new = [step for step in range(low - stride, high + stride + 1, stride) if step not in tried]
        tried.update(
            zip(new, self._compute(_try, [(step, _SEED + step, self._effort.passes) for step in new]), strict=True)
        )
        new = [step for step in range(low - stride, high + 1, stride) if step not in self._changes]
        changes = self._workers.map(lambda step: difference(tried[step].labels, tried[step + stride].labels), new)
        self._changes.update(zip(new, changes, strict=True))
        return bool(new)

    def _instability(self, step: int) -> float:
        """Partitions drift apart like a random walk, so a longer stride is discounted by its root."""
        return (self._changes[step - self._stride] + self._changes[step]) / 2 / self._stride**0.5


def shortened(objective: Objective, model: PlantedPartition, labels: np.ndarray, stop: np.ndarray) -> Tried:
    """Move single nodes, if that shortens the description and leaves a split.

    With the rates of edges inside and between communities held fixed, the description length is a
    modularity at the rates' logarithmic mean, plus a preference for large communities.
    """
    before = model(labels)
    if before.inside - before.expected > 1e-9:
        moved = local_moves(objective.scaled(before.resolution), labels, 1 / np.log(np.divide(*before.rates)), stop)
        if (after := model(moved)).gain > before.gain and after.size > 1:
            return Tried(moved, after)
    return Tried(labels, before)


def difference(one: np.ndarray, other: np.ndarray) -> float:
    """1 − Dice's coefficient of the pairs of nodes that two partitions keep together."""
    both, *each = ((np.bincount(groups) ** 2.0).sum() for groups in (meet(one, other), one, other))
    return 1 - 2 * both / sum(each)

"""The default partition, by one rule for the scale.

Resolutions γ a factor √2 apart each give a partition, and the one with the highest score wins:

    score = evidence + 5 × modularity − (2 + |log₂ γ|) × doubt

Evidence is how much it shortens the graph's description, and modularity is at resolution 1, each as a share
of the best. Doubt is how far it differs from the partitions beside it. Evidence alone cuts real graphs too
fine, since it takes a triangle's three edges for three facts; but such cuts are not found again.

Where the structure is so faint that even the winner is not found again, doubt cannot tell the scales apart.
There the try with the most evidence gets a second chance, at the resolution that its own rates of edges imply.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..runtime.workers import Workers
from .evidence import Evidence, Judge
from .links import Links, meet
from .moves import COLD, HEAT, agreed, attempt, climb, settled
from .scales import LARGE_NODES, STEPS, Scales, is_small, resolution_of

MODULARITY, _DOUBT = 5.0, 2.0  # the weights of the terms
_NEGLIGIBLE = 0.02  # of the score: not worth a further search
_ALIKE = 0.03  # the difference below which two partitions are variants of one
_SEED = 100


class _Effort(NamedTuple):
    """How thoroughly a pool is searched."""

    stride: int  # steps of the grid from one resolution to the next
    heats: tuple[np.ndarray, ...]  # a climb for each, at every resolution
    further: int  # attempts at the winning one
    last_heat: np.ndarray  # for the winner, if its tries had none
    wary: bool  # whether the range starts narrow, and follows a rise only if the try beyond it rises too
    faint_doubt: float  # from here on, and with less gain than cost, a winner says little about the scale


_ROUGH = _Effort(3, (COLD,), 0, HEAT, True, 0.43)
_THOROUGH = _Effort(1, (HEAT, HEAT), 0, COLD, False, 1.0)


def auto_partition(scales: Scales, workers: Workers) -> np.ndarray:
    """The labels, from a search in each pool of components."""
    return scales.graph.by_pool(partial(_of_pool, workers=workers), scales.start)


def _of_pool(links: Links, start: np.ndarray, workers: Workers) -> np.ndarray:
    """On a large graph rough partitions show the scale."""
    pool = _Pool(links, start, workers.call(Judge, links), workers.stop)
    effort = _ROUGH if links.n > LARGE_NODES else _THOROUGH._replace(further=2 * is_small(links))
    with workers.sharing(pool) as compute:
        return _Search(pool, effort, compute, workers).outcome().labels


class Tried(NamedTuple):
    """A partition of a pool, with its scores."""

    labels: np.ndarray
    evidence: Evidence


class _Pool(NamedTuple):
    """All that a try needs, here or on a Dask worker."""

    links: Links
    start: np.ndarray
    judge: Judge
    stop: np.ndarray


def _try(pool: _Pool, task: tuple[int, int, tuple[np.ndarray, ...]]) -> Tried:
    step, seed, heats = task
    labels = attempt(pool.links.scaled(resolution_of(step)), pool.start, seed, pool.stop, heats)
    return Tried(labels, pool.judge(labels))


def _remade(pool: _Pool, task: tuple[int, list[np.ndarray], np.ndarray]) -> np.ndarray:
    step, panel, heat = task
    return agreed(pool.links.scaled(resolution_of(step)), panel, 0, pool.stop, heat)


def _shortened(pool: _Pool, labels: np.ndarray) -> Tried:
    return shortened(pool.links, pool.judge, labels, pool.stop)


def _reheated(pool: _Pool, task: tuple[Tried, int]) -> np.ndarray:
    found, seed = task
    return climb(pool.links.scaled(found.evidence.resolution), found.labels, seed, pool.stop, HEAT)


class _Search:
    """A range of steps that widens from resolution 1. One more step is tried on either side of it."""

    def __init__(self, pool: _Pool, effort: _Effort, compute: Callable[..., Iterator[Any]], workers: Workers) -> None:
        self._pool, self._effort, self._stride = pool, effort, effort.stride
        self._compute, self._workers = compute, workers
        self._tried: dict[int, Tried] = {}
        self._changes: dict[int, float] = {}  # from each step to the next
        self._cover(0 if effort.wary else -1, self._stride)
        while self._widen():
            pass

    def _widen(self) -> bool:
        """Go further at each end from which a higher score could still come, and say whether there was one."""
        smooth, total = self._scores()
        bar, stride = max(total.values()) + _NEGLIGIBLE, self._stride
        low, high = self._steps[0], self._steps[-1]
        down = low > STEPS[0] and smooth[low] > min(smooth[low + stride], bar)
        up = high < STEPS[-1] and smooth[high] > min(smooth[high - stride], bar)
        if self._effort.wary:
            down &= smooth[low - stride] > smooth[low]
            up &= smooth[high + stride] > min(smooth[high] + _NEGLIGIBLE / 20, bar)
        return self._cover(low - stride * down, high + stride * up * (2 - down))  # two tries at a time

    def outcome(self) -> Tried:
        """The winner, or a better partition of a faint structure."""
        found, doubt = self._winner()
        if doubt < self._effort.faint_doubt or found.evidence.gain > found.evidence.cost:
            return found
        shown = [one for one in (*self._tried.values(), found) if one.evidence.gain > 0]
        if not shown:
            return found
        links, stop = self._pool.links, self._pool.stop
        best = max(shown, key=lambda one: one.evidence.gain)
        again = list(self._compute(_reheated, [(best, seed) for seed in range(2)]))
        labels = self._workers.call(agreed, links.scaled(best.evidence.resolution), again, 0, stop)
        (other,) = self._compute(_shortened, [labels])
        return other if other.evidence.gain > max(found.evidence.gain, 0) else found

    def _winner(self) -> tuple[Tried, float]:
        """The best step's partition and its doubt. If it is no good, they are the components and 1."""
        (smooth, total), links = self._scores(), self._pool.links
        step = max(total, key=lambda step: (total[step], -abs(step)))
        # Doubt that comes from a wild neighbour on the far side is no reason to miss a small improvement.
        better = (other for other in total if smooth[other] > smooth[step])
        alike = [other for other in better if difference(self._tried[other].labels, self._tried[step].labels) < _ALIKE]
        step = max([step, *alike], key=smooth.__getitem__)
        if total[step] > -np.inf:
            (found,) = self._compute(_shortened, [self._best_at(step)])
            # A split without evidence, as of a tree or a tiny graph, is of use if its modularity exceeds its doubt.
            if found.evidence.gain > 0 or self._tried[0].evidence.modularity > self._doubt(0):
                return found, self._doubt(step)
        return Tried(links.parts(np.zeros(links.n, np.int32)), Evidence(1, 1.0, 1.0, 0.0, 0.0)), 1.0

    def _best_at(self, step: int) -> np.ndarray:
        """Made anew from what the step shares with those beside it, and with any further attempts."""
        beside = [self._tried[step + side * self._stride].labels for side in (-1, 0, 1)]
        tasks = [(step, seed, self._effort.heats) for seed in range(self._effort.further)]
        further = [found.labels for found in self._compute(_try, tasks)]
        panels = [beside, beside + further] if further else [beside]
        found = [*self._compute(_remade, [(step, panel, self._effort.last_heat) for panel in panels]), *further]
        return max(found, key=self._pool.links.scaled(resolution_of(step)).quality) if further else found[0]

    def _scores(self) -> tuple[dict[int, float], dict[int, float]]:
        """Each step's score without doubt, and with it. They are −∞ where the step has no split."""
        splits = {step: one.evidence for step, one in self._tried.items() if one.evidence.modularity > 1e-9}
        smooth = dict.fromkeys(self._tried, -np.inf)
        if within := [found for step, found in splits.items() if step in self._steps]:
            shortest = max(within, key=lambda found: found.gain)
            nats, highest = max(shortest.fit, shortest.cost, 1e-9), max(found.modularity for found in within)
            # The foes' part of modularity would reward joining any groups that are not foes.
            smooth |= {
                step: one.gain / nats + MODULARITY * (one.modularity - one.push) / highest
                for step, one in splits.items()
            }
        return smooth, {step: smooth[step] - (_DOUBT + abs(step) / 2) * self._doubt(step) for step in self._steps}

    def _cover(self, low: int, high: int) -> bool:
        stride, tried = self._stride, self._tried
        self._steps = range(low, high + 1, stride)
        new = [step for step in range(low - stride, high + stride + 1, stride) if step not in tried]
        tried.update(
            zip(new, self._compute(_try, [(step, _SEED + step, self._effort.heats) for step in new]), strict=True)
        )
        new = [step for step in range(low - stride, high + 1, stride) if step not in self._changes]
        changes = self._workers.map(lambda step: difference(tried[step].labels, tried[step + stride].labels), new)
        self._changes.update(zip(new, changes, strict=True))
        return bool(new)

    def _doubt(self, step: int) -> float:
        """Partitions drift apart like a random walk, so a longer stride is discounted by its root."""
        return (self._changes[step - self._stride] + self._changes[step]) / 2 / self._stride**0.5


def shortened(links: Links, judge: Judge, labels: np.ndarray, stop: np.ndarray) -> Tried:
    """Move single nodes, if that shortens the description and leaves a split.

    With the rates of edges inside and between communities held fixed, the description length is a
    modularity at the rates' logarithmic mean, plus a preference for large communities.
    """
    before = judge(labels)
    if before.inside - before.expected > 1e-9:
        moved = settled(links.scaled(before.resolution), labels, 1 / np.log(np.divide(*before.rates)), stop)
        if (after := judge(moved)).gain > before.gain and after.size > 1:
            return Tried(moved, after)
    return Tried(labels, before)


def difference(one: np.ndarray, other: np.ndarray) -> float:
    """1 − Dice's coefficient of the pairs of nodes that two partitions keep together."""
    both, *each = ((np.bincount(groups) ** 2.0).sum() for groups in (meet(one, other), one, other))
    return 1 - 2 * both / sum(each)

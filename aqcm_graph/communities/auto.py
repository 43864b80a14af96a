"""The default partition, by one rule for the scale.

Resolutions γ a factor √2 apart each give a partition, and the one with the highest score wins:

    score = evidence + 5 × modularity − (2 + |log₂ γ|) × doubt

Evidence is how much it shortens the graph's description, and modularity is at resolution 1, each as a share
of the best. Doubt is how far it differs from the partitions beside it. Evidence alone cuts real graphs too
fine, since it takes a triangle's three edges for three facts; but such cuts are not found again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.workers import Workers
from .evidence import Evidence, Judge
from .links import Links, compact, meet
from .moves import agreed, attempt, settled
from .scales import SMALL_GRAPH_EDGES, STEPS, Scales, resolution_of

MODULARITY, _DOUBT = 5.0, 2.0  # the weights of the terms
_NEGLIGIBLE = 0.02  # of the score: not worth a further search
_ALIKE = 0.03  # the difference below which two partitions are variants of one
_SEED = 100


def auto_partition(scales: Scales, workers: Workers) -> np.ndarray:
    """The labels, from a search in each pool of components."""
    graph = scales.graph
    labels = graph.links.singles()
    for pool in graph.pools():
        search = _Search(graph.links.among(pool), compact(scales.start[pool]), workers)
        while search.widen():
            pass
        labels[pool] = np.flatnonzero(pool)[search.outcome()]
    return labels


class Tried(NamedTuple):
    """A partition of a pool, with its scores."""

    labels: np.ndarray
    evidence: Evidence


class _Search:
    """A range of steps that widens from resolution 1. One more step is tried on either side of it."""

    def __init__(self, links: Links, start: np.ndarray, workers: Workers) -> None:
        self._links, self._start, self._workers, self._judge = links, start, workers, Judge(links)
        self._tried: dict[int, Tried] = {}
        self._changes: dict[int, float] = {}  # from each step to the next
        self._cover(range(-1, 2))

    def widen(self) -> bool:
        """Take a step further at each end from which a higher score could still come, and say whether there was one."""
        smooth, total = self._scores()
        bar = max(total.values()) + _NEGLIGIBLE
        low, high = self._steps[0], self._steps[-1]
        low -= low > STEPS[0] and smooth[low] > min(smooth[low + 1], bar)
        high += high < STEPS[-1] and smooth[high] > min(smooth[high - 1], bar)
        return self._cover(range(low, high + 1))

    def outcome(self) -> np.ndarray:
        """The winner, or else the components."""
        smooth, total = self._scores()
        step = max(total, key=lambda step: (total[step], -abs(step)))
        # Doubt that comes from a wild neighbour on the far side is no reason to miss a small improvement.
        alike = [other for other in total if difference(self._tried[other].labels, self._tried[step].labels) < _ALIKE]
        step = max([step, *alike], key=smooth.__getitem__)
        if total[step] > -np.inf:
            found = self._workers.call(shortened, self._links, self._judge, self._best_at(step), self._workers.stop)
            # A split without evidence, as of a tree or a tiny graph, is of use if its modularity exceeds its doubt.
            if found.evidence.gain > 0 or self._tried[0].evidence.modularity > self._doubt(0):
                return found.labels
        return self._links.parts(np.zeros(self._links.n, np.int32))

    def _best_at(self, step: int) -> np.ndarray:
        """Made anew from what the step shares with those beside it. Small graphs can afford further attempts."""
        links, workers = self._links.scaled(resolution_of(step)), self._workers
        beside = [self._tried[step + side].labels for side in (-1, 0, 1)]
        seeds = range(2 if len(links.targets) <= 2 * SMALL_GRAPH_EDGES else 0)
        further = list(workers.map(lambda seed: attempt(links, self._start, seed, workers.stop), seeds))
        panels = [beside, beside + further] if further else [beside]
        return max(
            [*workers.map(lambda panel: agreed(links, panel, 0, workers.stop), panels), *further], key=links.quality
        )

    def _scores(self) -> tuple[dict[int, float], dict[int, float]]:
        """Each step's score without doubt, and with it. They are −∞ where the step has no split."""
        splits = {step: found for step in self._steps if (found := self._tried[step].evidence).modularity > 1e-9}
        smooth = dict.fromkeys(self._steps, -np.inf)
        if splits:
            shortest = max(splits.values(), key=lambda found: found.gain)
            nats, highest = max(shortest.fit, shortest.cost), max(found.modularity for found in splits.values())
            smooth |= {step: one.gain / nats + MODULARITY * one.modularity / highest for step, one in splits.items()}
        return smooth, {step: value - (_DOUBT + abs(step) / 2) * self._doubt(step) for step, value in smooth.items()}

    def _cover(self, steps: range) -> bool:
        self._steps = steps
        new = [step for step in range(steps[0] - 1, steps[-1] + 2) if step not in self._tried]
        self._tried.update(zip(new, self._workers.map(self._try, new), strict=True))
        new = [step for step in range(steps[0] - 1, steps[-1] + 1) if step not in self._changes]
        self._changes.update(zip(new, self._workers.map(self._change, new), strict=True))
        return bool(new)

    def _try(self, step: int) -> Tried:
        labels = attempt(self._links.scaled(resolution_of(step)), self._start, _SEED + step, self._workers.stop)
        return Tried(labels, self._judge(labels))

    def _doubt(self, step: int) -> float:
        return (self._changes[step - 1] + self._changes[step]) / 2

    def _change(self, step: int) -> float:
        return difference(self._tried[step].labels, self._tried[step + 1].labels)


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

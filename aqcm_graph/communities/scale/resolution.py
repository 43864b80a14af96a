"""The resolution of each component, and whether it has communities at all. Held-out modularity decides both."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...runtime.workers import Workers
from ..objective import Objective
from ..optimiser.effort import effort_share, quick_pass
from ..optimiser.moves import leiden_pass
from ..optimiser.multilevel import Effort
from .folds import FOLDS, Fold, Score
from .tables import guided

_STRIDES = 0.7, 1.3  # octaves from resolution 1 to the next, on a small graph and on a huge one
_LOWEST, _HIGHEST = -4, 24  # octaves
_POWER = 8  # of the held-out modularity, in a resolution's vote
_LEAST_VOTE = 0.25  # as a share of the highest: the scan goes on outward until a vote is lower
_ENOUGH_EDGES, _MOST_FOLDS = 20_000, 3  # a scan has so many edges over all its folds, if so few folds give that
_SIGNIFICANT = 3.0  # standard errors
_USEFUL = 0.3  # a split is of use if this share of its modularity holds on held-out edges
_PANEL = 4  # searches


class Search(NamedTuple):
    """The partitions of some folds at one resolution, and their score."""

    labels: list[np.ndarray]
    score: Score


class Scan(NamedTuple):
    """Searches at rising resolutions. Arrays have a row for each of those, or an entry for each component."""

    octaves: np.ndarray  # log₂ of each resolution
    modularity: np.ndarray  # held out
    error: np.ndarray
    chosen: np.ndarray  # in octaves
    panel: list[np.ndarray]  # partitions at about the chosen resolution
    is_significant: np.ndarray  # whether they predict held-out edges better than chance
    may_be_useful: np.ndarray  # whether that cannot be ruled out, as it cannot in a small graph


class Scanner:
    """Searches the components of a graph side by side."""

    def __init__(self, objective: Objective, component: np.ndarray, workers: Workers) -> None:
        self.objective, self._component, self._workers = objective, component, workers
        self.effort = effort_share(objective.n)
        self._enough = 2 * _ENOUGH_EDGES / len(objective.links.targets)
        self._folds = self._folds_of(objective, range(int(np.clip(self._enough, 1, _MOST_FOLDS))))
        self._found: dict[int, Search] = {}

    def simplify(self) -> None:
        """Go on without the weights, or without the negative edges, if they only mislead.

        Weights go if even they are predicted better without them. Negative edges go if the positive ones are, clearly.
        """
        if (simpler := self.objective.simplified(self._component)) is None:
            return
        count, is_signed = len(self._folds), self.objective.layer_sum is not None
        folds = self._folds_of(simpler, range(count))
        (both,) = self._searched(self._folds + folds, [0.0])
        found = both.labels[:count], both.labels[count:]
        before, after = (Score.pooled(map(Fold.score, folds if is_signed else self._folds, one)) for one in found)
        is_better = (after.surplus - before.surplus).sum() > is_signed * _SIGNIFICANT * before.variance.sum() ** 0.5
        if is_better:
            self.objective, self._folds = simpler, folds
        labels = found[bool(is_better)]
        self._found[0] = Search(labels, Score.pooled(map(Fold.score, self._folds, labels)))

    def scan(self) -> Scan:
        """Go outward from resolution 1 for as long as the votes count."""
        first = -3 if self.objective.layer_sum else -1  # negative edges part groups that a higher resolution would
        found, new = self._found, [step for step in range(first, 3) if step not in self._found]
        while new:
            found |= zip(new, self._searched(self._folds, list(map(self._octave, new))), strict=True)
            steps = np.array(sorted(found))
            scores = Score(*np.stack([found[step].score for step in steps], axis=1))
            modularity, error = scores.modularity, scores.error
            votes = (np.maximum(modularity, 0) / np.maximum(modularity.max(axis=0), 1e-9)) ** _POWER
            votes[:, (modularity < _SIGNIFICANT * error).all(axis=0)] = steps[:, None] == 0  # noise has no scale
            ends = [(steps[end], side) for end, side in ((0, -1), (-1, 1)) if votes[end].max() > _LEAST_VOTE]
            further = [step + more * side for more in (1, 2) for step, side in ends]
            new = [step for step in further if _LOWEST < self._octave(step) < _HIGHEST][:2]  # one for each of 2 threads
        place = steps @ votes / votes.sum(axis=0)
        chosen = self._octave(place)
        nearest = np.argsort(abs(steps[:, None] - place), axis=0, kind="stable")[:_PANEL]
        labels = np.array([found[step].labels[0] for step in steps])
        panel = list(np.take_along_axis(labels, nearest[:, self._component], axis=0))
        if ((modularity > 2 * _SIGNIFICANT * error).any(axis=0)).all():
            return Scan(self._octave(steps), modularity, error, chosen, panel, *np.ones((2, len(chosen)), bool))
        return Scan(self._octave(steps), modularity, error, chosen, *self._verdict(chosen))

    def _verdict(self, chosen: np.ndarray) -> tuple[list[np.ndarray], np.ndarray, np.ndarray]:
        """The best of several scores flatters, and a few folds say little. So fresh ones judge a close case."""
        numbers = range(FOLDS, FOLDS + int(np.clip(10 * self._enough, 2, FOLDS)))
        plain = self._folds_of(self.objective, numbers)
        folds = [fold._replace(seen=guided(fold.seen, self._component, self._workers)) for fold in plain]
        ((labels, score),) = self._searched(folds, [chosen[self._component]])
        margin, useful = _SIGNIFICANT * score.error, _USEFUL * plain[0].fitted(labels[0])
        return labels[:_PANEL], score.modularity > margin, score.modularity > np.maximum(useful - margin, 0)

    def _octave(self, step: float | np.ndarray) -> np.ndarray:
        """Steps grow with the distance from resolution 1, so that a wide range takes few searches."""
        return 3 * np.sinh(step * np.interp(self.effort, (0, 1), _STRIDES[::-1]) / 3)

    def _folds_of(self, objective: Objective, numbers: range) -> list[Fold]:
        return list(self._workers.map(lambda number: Fold.of(objective, self._component, number), numbers))

    def _searched(self, folds: list[Fold], octaves: Sequence[float | np.ndarray]) -> list[Search]:
        """At each resolution, which may be given for each node."""
        tasks = [(fold, 2.0**octave) for octave in octaves for fold in range(len(folds))]
        with self._workers.sharing((folds, quick_pass(self.effort), self._workers.stop)) as compute:
            labels, scores = zip(*compute(_search, tasks), strict=True)
        each = (slice(start, start + len(folds)) for start in range(0, len(tasks), len(folds)))
        return [Search(list(labels[some]), Score.pooled(scores[some])) for some in each]


def _search(
    shared: tuple[list[Fold], Effort, np.ndarray], task: tuple[int, float | np.ndarray]
) -> tuple[np.ndarray, Score]:
    (folds, effort, stop), (number, resolution) = shared, task
    objective, seed = folds[number].seen, number + int(100 * np.max(resolution)) % 2**20
    labels = leiden_pass(objective.scaled(resolution), objective.singles(), seed, stop, effort)
    return labels, folds[number].score(labels)

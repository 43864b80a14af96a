"""The resolution of each component, and whether it has communities at all. Held-out modularity decides both."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...runtime.parallel import in_parallel
from ...runtime.workers import Workers
from ..features.profiles import guided
from ..objective import Objective
from ..optimiser.effort import effort_share, quick_pass
from ..optimiser.moves import leiden_pass
from ..optimiser.multilevel import first_level
from ..optimiser.sweeps import Effort
from .folds import FOLDS, SIGNIFICANT, Fold, Score

_STRIDES = 0.5, 1.3  # octaves from resolution 1 to the next, on a small graph and on a huge one
_LOWEST, _HIGHEST = -2.5, 24  # octaves
_POWER = 8  # of the held-out modularity, in a resolution's vote
_LEAST_VOTE = 0.25  # as a share of the highest: the scan goes on outward until a vote is lower
_ENOUGH_EDGES, _MOST_FOLDS = 20_000, 3  # a scan has so many edges over all its folds, if so few folds give that
_CLEARLY = 2.0  # standard errors of the difference between two partitions
_USEFUL = 0.25  # a split is of use if this share of its modularity holds on held-out edges
_PANEL = 4  # searches, of which the result is the consensus


class Scan(NamedTuple):
    """Searches at rising resolutions. Arrays have a row for each of those, and an entry for each component."""

    octaves: np.ndarray  # log₂ of each resolution
    modularity: np.ndarray  # held out
    error: np.ndarray
    chosen: np.ndarray  # in octaves
    panel: list[np.ndarray]  # partitions at about the chosen resolution
    is_significant: np.ndarray  # whether they predict held-out edges better than chance
    may_be_useful: np.ndarray  # whether that cannot be ruled out, as it cannot in a small graph

    def of(self, component: int) -> Scan:
        """That of one component, without its partitions."""
        modularity, error, chosen, *verdicts = (values[..., [component]] for values in (*self[1:4], *self[5:]))
        return Scan(self.octaves, modularity, error, chosen, [], *verdicts)


class Scanner:
    """Searches the components of a graph side by side. Step 0 is resolution 1."""

    def __init__(self, objective: Objective, component: np.ndarray, workers: Workers, patience: int = 1) -> None:
        self.objective, self._component, self._workers = objective, component, workers
        self.effort, enough = effort_share(objective.n), 2 * _ENOUGH_EDGES / len(objective.edges.targets)
        self._pass = quick_pass(self.effort, patience)
        self._folds = self._folds_of(range(int(np.clip(enough, 1, _MOST_FOLDS))))
        self._labels: dict[int, list[np.ndarray]] = {}  # for each step and fold
        self._scores: dict[int, Score] = {}

    def or_simpler(self) -> Scanner:
        """That of the graph without its negative edges, or its weights, if it predicts even those clearly better."""
        if (objective := self.objective.simplified(self._component)) is None:
            return self
        simpler = Scanner(objective, self._component, self._workers)
        for scanner in (self, simpler):
            scanner._search([0])
        folds, found, margin = self._folds, [self._labels[0], simpler._labels[0]], _CLEARLY
        if not any((one._scores[0].modularity > SIGNIFICANT * one._scores[0].error).any() for one in (self, simpler)):
            folds, margin = self._fresh_folds(), 0
            found = [self._searched(some, [[np.zeros(1)]])[0][0] for some in (folds, simpler._fresh_folds())]
        before, after = (np.concatenate(list(map(Fold.surpluses, folds, labels))) for labels in found)
        return simpler if (after - before).sum() > margin * np.linalg.norm(after - before) else self

    def scan(self) -> Scan:
        """Go outward from resolution 1 for as long as the votes count."""
        new = [-1, 0, 1, 2]
        while new:
            self._search(new)
            steps = np.array(sorted(self._scores))
            scores = Score(*np.stack([self._scores[step] for step in steps], axis=1))
            modularity, error = scores.modularity, scores.error
            votes = (np.maximum(modularity, 0) / np.maximum(modularity.max(axis=0), 1e-9)) ** _POWER
            votes[:, (modularity < SIGNIFICANT * error).all(axis=0)] = steps[:, None] == 0  # noise has no scale
            ends = [(steps[end], side) for end, side in ((0, -1), (-1, 1)) if votes[end].max() > _LEAST_VOTE]
            further = [step + more * side for more in (1, 2) for step, side in ends]
            new = [step for step in further if _LOWEST < self._octave(step) < _HIGHEST][:2]  # one for each of 2 threads
        place = steps @ votes / votes.sum(axis=0)
        curve = self._octave(steps), modularity, error, self._octave(place)
        if not (modularity > 2 * SIGNIFICANT * error).any(axis=0).all():
            return Scan(*curve, *self._verdict(self._octave(place)))
        nearest = np.argsort(abs(steps[:, None] - place), axis=0, kind="stable")[:_PANEL, self._component]
        panel = np.take_along_axis(np.array([self._labels[step][0] for step in steps]), nearest, axis=0)
        return Scan(*curve, list(panel), *np.ones((2, len(place)), bool))

    def is_faint(self) -> bool:
        """Whether under half of the modularity at resolution 1 was predicted by any search so far."""
        best = np.max([score.modularity for score in self._scores.values()], axis=0)
        return bool((2 * best < 1).all() and (2 * best < self._folds[0].fitted(self._labels[0][0])).all())

    def _verdict(self, chosen: np.ndarray) -> tuple[list[np.ndarray], np.ndarray, np.ndarray]:
        """The best of several scores flatters, and a few folds say little. So fresh ones judge a close case."""
        unguided = self._fresh_folds()
        folds = [fold._replace(seen=guided(fold.seen, self._component, self._workers)) for fold in unguided]
        ((labels, score),) = self._searched(folds, [[chosen[self._component]]])
        margin, useful = SIGNIFICANT * score.error, _USEFUL * unguided[0].fitted(labels[0])
        is_small = len(folds) == FOLDS  # otherwise the doubt would only be that of too few folds
        return (
            labels[:_PANEL],
            score.modularity > margin,
            is_small & (score.modularity > np.maximum(useful - margin, 0)),
        )

    def _octave(self, step: float | np.ndarray) -> np.ndarray:
        """Steps grow with the distance from resolution 1, so that a wide range takes few searches."""
        return 3 * np.sinh(step * np.interp(self.effort, (0, 1), _STRIDES[::-1]) / 3)

    def _folds_of(self, numbers: range) -> list[Fold]:
        return list(self._workers.map(lambda number: Fold.of(self.objective, self._component, number), numbers))

    def _fresh_folds(self) -> list[Fold]:
        """All ten of another division of the edges, or fewer in a large component."""
        entries = np.bincount(self._component, np.diff(self.objective.edges.offsets)).max()
        return self._folds_of(range(FOLDS, FOLDS + int(np.clip(FOLDS * 2 * _ENOUGH_EDGES / entries, 2, FOLDS))))

    def _search(self, steps: Iterable[int]) -> None:
        """Where the effort is reduced, two neighbouring steps share their first level, which is most of a search.

        With two sides they do not, since the consensus of a table needs searches that differ from the start.
        """
        shares = self.effort < 1 and all(layer.side is None for layer in self.objective.layers)
        new = sorted(step for step in steps if step not in self._scores)
        pairs = groupby(new, lambda step: (step + 1) // 2 if shares else step)
        found = self._searched(self._folds, [list(map(self._octave, pair)) for _, pair in pairs])
        for step, one in zip(new, found, strict=True):
            self._labels[step], self._scores[step] = one

    def _searched(self, folds: list[Fold], octaves: Sequence[list[np.ndarray]]) -> list[tuple[list[np.ndarray], Score]]:
        """The partition of each fold and their score, at each resolution, which may be given for each node.

        Those in one list rise, and share their first level.
        """
        tasks = [(number, [2.0**octave for octave in some]) for some in octaves for number in range(len(folds))]
        with self._workers.sharing((folds, self._pass, self._workers.stop)) as compute:
            found = list(compute(_on_fold, tasks))
        by_list = (found[at : at + len(folds)] for at in range(0, len(tasks), len(folds)))
        each = (one for by_fold in by_list for one in zip(*by_fold, strict=True))
        return [([labels for labels, _ in one], Score.pooled(score for _, score in one)) for one in each]


def _on_fold(
    shared: tuple[list[Fold], Effort, np.ndarray], task: tuple[int, list[np.ndarray]]
) -> list[tuple[np.ndarray, Score]]:
    (folds, effort, stop), (number, resolutions) = shared, task
    objective, seed = folds[number].seen, number + int(100 * np.max(resolutions[-1])) % 2**20
    groups = objective.singles()
    if len(resolutions) > 1:
        groups = first_level(objective.scaled(resolutions[-1]), effort, seed, stop)
        objective, effort = objective.contracted(groups), effort._replace(temperatures=np.zeros(0))

    def search(resolution: np.ndarray) -> tuple[np.ndarray, Score]:
        labels = leiden_pass(objective.scaled(resolution), objective.singles(), seed, stop, effort)[groups]
        return labels, folds[number].score(labels)

    return in_parallel(search, resolutions)

"""The resolution that suits a graph as a whole.

Resolutions outward from 1 each give a partition, with a score:

    score = evidence + 4 × modularity − (2 + |log₂ γ|) × instability

Evidence is how much it shortens the graph's description, and modularity is at resolution 1, each as a share
of the best. Instability is how far it differs from the two partitions on either side. Evidence alone cuts real
graphs too fine, since it takes a triangle's three edges for three facts; but such cuts are not found again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...runtime.workers import Workers
from ..evidence import Evidence
from ..links import difference

MODULARITY, _INSTABILITY = 4.0, 2.0  # the weights of the terms
_NOISE = 0.12  # of a score: the scale on which tries share the vote
_EVEN_OCTAVES = 3.0  # beyond so many from resolution 1, the steps grow in proportion
_MOST_OCTAVES = 40
_THREADED_NODES = 20_000  # below, comparing two partitions takes less than handing it to a thread


class Tried(NamedTuple):
    """A partition, with its scores."""

    labels: np.ndarray
    evidence: Evidence


class Scan(NamedTuple):
    """The tries at rising resolutions."""

    octaves: np.ndarray  # log₂ of each resolution
    tries: list[Tried]
    instability: np.ndarray
    merit: np.ndarray  # the score without instability; −∞ for a try without a split

    @staticmethod
    def of(try_at: Callable[[list[tuple[float, int]]], Iterable[Tried]], stride: float, workers: Workers) -> Scan:
        """Go outward for as long as a higher score could come. ``try_at`` takes pairs of a resolution and a seed."""

        def octave(step: int) -> float:
            return float(_EVEN_OCTAVES * np.sinh(step * stride / _EVEN_OCTAVES))

        def change(pair: tuple[int, int]) -> float:
            """Partitions drift apart like a random walk, so a difference is scaled to half an octave by the root."""
            length = 2 * (octave(pair[1]) - octave(pair[0]))
            return difference(*(tries[step].labels for step in pair)) / length**0.5

        tries: dict[int, Tried] = {}
        changes: dict[tuple[int, int], float] = {}
        new = [-1, 0, 1, 2]
        while True:
            tries.update(zip(new, try_at([(2 ** octave(step), 100 + step) for step in new]), strict=True))
            steps = sorted(tries)
            pairs = [pair for pair in combinations(steps, 2) if pair[1] - pair[0] <= 2 and pair not in changes]
            is_long = len(tries[0].labels) > _THREADED_NODES
            changes.update(zip(pairs, (workers.map if is_long else map)(change, pairs), strict=True))
            near = ([changes[pair] for pair in sorted(changes) if step in pair] for step in steps)
            instability = np.array(list(map(np.mean, near)))
            found = [tries[step] for step in steps]
            scan = Scan(np.array(list(map(octave, steps))), found, instability, _merits(found))
            down, up = scan._is_open(0, -1), scan._is_open(-1, 1)
            new = [steps[0] - 1] * down + [steps[-1] + 1, steps[-1] + 2][: up * (2 - down)]  # two at a time
            if not new:
                return scan

    @property
    def scores(self) -> np.ndarray:
        """Those of the tries."""
        return self.merit - (_INSTABILITY + abs(self.octaves)) * self.instability

    def _is_open(self, end: int, side: int) -> bool:
        """Whether the merit at an end still rises, or could win. Toward finer scales half the instability stays."""
        hope = self.merit[end] if side < 0 else (self.merit[end] + self.scores[end]) / 2
        is_open = self.merit[end] > self.merit[end - side] or hope > self.scores.max()
        return bool(is_open and abs(self.octaves[end]) < _MOST_OCTAVES)

    def best(self) -> tuple[float, int]:
        """The resolution, and the nearest try. There must be a split.

        Scores are noisy, and the highest can hop by octaves when a few edges change. So the tries vote.
        """
        places = np.arange(len(self.tries))
        place = float(np.average(places, weights=np.exp((self.scores - self.scores.max()) / _NOISE)))
        return float(2 ** np.interp(place, places, self.octaves)), round(place)

    def is_plain(self) -> bool:
        """Whether modularity at resolution 1 exceeds its instability. Noise fails this unless it is very sparse."""
        one = int(abs(self.octaves).argmin())
        return bool(self.tries[one].evidence.modularity > self.instability[one])


def _merits(tries: list[Tried]) -> np.ndarray:
    splits = [one.evidence for one in tries if one.evidence.is_split]
    if not splits:
        return np.full(len(tries), -np.inf)
    shortest, highest = max(splits, key=lambda found: found.gain), max(found.modularity for found in splits)
    nats = max(shortest.fit, shortest.cost, 1e-9)
    # A layer that counts against would reward joining any groups that it does not link.
    return np.array(
        [
            found.gain / nats + MODULARITY * (found.modularity - found.others) / highest if found.is_split else -np.inf
            for _, found in tries
        ]
    )

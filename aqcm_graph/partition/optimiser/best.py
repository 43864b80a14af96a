"""The best partition for one objective: rough tries, their consensus, and more passes for as long as they pay."""

from typing import NamedTuple

import numpy as np

from ...runtime.workers import Workers
from ..objective import Objective
from .batches import is_large
from .effort import effort_share
from .moves import COLD, WARM, consensus, leiden_pass, warming
from .sweeps import Effort

_TRIES = 4
_THOROUGH = WARM._replace(tolerance=0.002)
_FIRST_GAIN, _FURTHER_GAIN = 0.004, 0.001  # shares of all the weight, below which no more passes follow


class _Scored(NamedTuple):
    quality: float
    labels: np.ndarray


def best_partition(objective: Objective, workers: Workers) -> np.ndarray:
    """Its communities are connected."""
    share, total = effort_share(objective.n), abs(objective.net.weights).sum(dtype=np.float64)
    rough = Effort(warming(1 + round(5 * share)), refines=False, tolerance=0.1 + 0.3 * (1 - share))
    side_by_side = 1 if is_large(objective) else 2  # one pass over a large graph has work for all threads
    with workers.sharing((objective, workers.stop)) as compute:
        tried = list(compute(_passed, [(None, 2 * seed, rough) for seed in range(_TRIES)]))
        before = _highest(tried)
        (best,) = compute(_agreed, [[one.labels for one in tried]])
        if best.quality < before.quality:
            (best,) = compute(_passed, [(before.labels, 0, COLD)])
        for number in range(1 + round(2 * share)):
            if best.quality - before.quality < (_FURTHER_GAIN if number else _FIRST_GAIN) * total:
                break
            tasks = [(best.labels, 2 * (_TRIES + number) + seed, _THOROUGH) for seed in range(side_by_side)]
            before, best = best, _highest([best, *compute(_passed, tasks)])
    return best.labels


def _highest(found: list[_Scored]) -> _Scored:
    return max(found, key=lambda one: one.quality)


def _passed(shared: tuple[Objective, np.ndarray], task: tuple[np.ndarray | None, int, Effort]) -> _Scored:
    (objective, stop), (start, seed, effort) = shared, task
    labels = leiden_pass(objective, objective.singles() if start is None else start, seed, stop, effort)
    return _Scored(objective.quality(labels), labels)


def _agreed(shared: tuple[Objective, np.ndarray], tried: list[np.ndarray]) -> _Scored:
    objective, stop = shared
    labels = consensus(objective, tried, 0, stop, _THOROUGH)
    return _Scored(objective.quality(labels), labels)

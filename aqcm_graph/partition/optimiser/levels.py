"""The nested levels that Louvain's method reports, for a partition that was found in another way."""

import numpy as np

from ..objective import Objective
from .moves import local_moves, warming
from .sweeps import Effort


def levels_up_to(objective: Objective, labels: np.ndarray, stop: np.ndarray) -> list[tuple[np.ndarray, float]]:
    """Partitions from fine to coarse, each with its gain in quality. The last is ``labels``, and the best.

    In each, the groups of the one before have moved among each other, without leaving their community.
    """
    levels: list[tuple[np.ndarray, float]] = []
    level, groups = objective.singles(), objective.inside(labels)
    reached, best = objective.quality(level), objective.quality(labels)
    while True:
        moved = local_moves(groups, groups.singles(), stop, effort=Effort(warming(2)))
        level = moved[level]
        if not len(np.unique(labels)) < moved.max() + 1 < groups.n or (quality := objective.quality(level)) >= best:
            return [*levels, (labels, best - reached)]
        levels.append((level, quality - reached))
        groups, reached = groups.contracted(moved), quality

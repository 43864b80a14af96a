"""Partitions within limits: fixed nodes, and the least and the most that a community may hold.

Nodes with the same fixed label are contracted into one. Then both "at most one label" and "at most so many
nodes" are loads that the ordinary moves respect.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...network.edges import compact, meet, of_groups
from ...runtime.workers import Workers
from ..objective import Limits, Objective
from ..optimiser.moves import leiden_pass, optimised
from .connected import connected_within_limits
from .sizes import at_least, balanced

_TRIES = 3


class Constraints(NamedTuple):
    """What the caller asks of a partition."""

    fixed: np.ndarray  # a number per node, and −1 where it is free
    least: int
    most: int


def along_the_tree(levels: Iterable[np.ndarray], most: int, labels: np.ndarray) -> np.ndarray:
    """Divide each community that is too large by these partitions, from the coarsest, until its parts fit."""
    for level in levels:
        labels = meet(labels, np.where(np.bincount(labels)[labels] > most, level, 0))
    return labels


def constrained(
    objective: Objective,
    labels: np.ndarray,
    starts: list[np.ndarray],
    wanted: Constraints,
    freely: bool,
    workers: Workers,
) -> np.ndarray:
    """Change ``labels`` to meet the constraints, by moves from each of the ``starts``.

    Unless nodes may move ``freely``, communities that break no limit stay as they are, or take in small ones.
    """
    fixed, stop = wanted.fixed >= 0, workers.stop
    unit = compact(np.where(fixed, objective.n + wanted.fixed, objective.singles()))
    load = np.column_stack([np.bincount(unit), of_groups(unit, fixed)])
    if load[:, 0].max() > wanted.most:
        raise ValueError(f"fixed keeps {load[:, 0].max():,} nodes together, which is more than max_size={wanted.most}")
    limits = Limits(load, np.array([wanted.most, 1]))
    tied = objective.contracted(unit)._replace(limits=limits)
    found = _on_units(labels, unit)
    broken = limits.broken(found)
    scattered = np.isin(unit, unit[labels != of_groups(unit, labels)[unit]])  # a label in two communities
    broken[unit[np.isin(labels, labels[scattered])]] = True
    if broken.any():
        areas = np.where(broken, 0 if fixed.any() else found, tied.n + tied.singles())
        area = tied if freely else tied.inside(areas)

        def search(task: tuple[np.ndarray, int]) -> np.ndarray:
            return leiden_pass(area, optimised(area, _on_units(task[0], unit), task[1], stop), task[1], stop)

        moved = max(
            workers.map(search, [(start, seed) for start in starts for seed in range(_TRIES)]), key=area.quality
        )
        found = moved if freely else compact(np.where(broken, tied.n + moved, found))
    if wanted.least > 1:
        found = connected_within_limits(tied, workers.call(at_least, tied, found, wanted.least), wanted.least)
    return found[unit]


def with_sizes(objective: Objective, labels: np.ndarray, wanted: Constraints) -> np.ndarray:
    """The same number of communities, with nodes passed among them until the sizes are right."""
    load = np.column_stack([np.ones(objective.n, np.int64), np.zeros(objective.n, np.int64)])
    low = np.full(labels.max() + 1, wanted.least)
    limited = objective._replace(limits=Limits(load, np.array([wanted.most, 1])))
    labels = balanced(limited, labels, np.zeros_like(low), low, np.full_like(low, wanted.most))
    return connected_within_limits(limited, labels, wanted.least)


def _on_units(labels: np.ndarray, unit: np.ndarray) -> np.ndarray:
    """Each unit starts in the community that has most of its nodes."""
    pairs = meet(unit, labels)
    order = np.argsort(np.bincount(pairs)[pairs], kind="stable")
    return compact(of_groups(unit[order], labels[order]))

"""Moves of single nodes and of whole groups, level by level.

The scheme is Leiden's: move, refine each community into connected groups, contract those, and move again.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np

from ...network.edges import compact, meet, of_groups
from ..objective import Objective
from .multilevel import multilevel_pass
from .sweeps import Effort


def warming(sweeps: int) -> np.ndarray:
    """The temperatures of the first sweeps, in units of the norm of a node's weights.

    The noise lets the borders of communities wander out of poor optima. Its draws come from a fixed sequence, so they
    are the same in every run.
    """
    return np.linspace(0.12, 0.08, sweeps)


WARM, COLD = Effort(warming(12)), Effort(warming(0))


def leiden_pass(
    objective: Objective, labels: np.ndarray, seed: int, stop: np.ndarray, effort: Effort = COLD
) -> np.ndarray:
    """Raise the quality by moves at every level. Only noise can lower it. Refined communities are connected."""
    if objective.limits:  # a community that breaks them starts as single nodes
        labels = compact(np.where(objective.limits.broken(labels), objective.singles() + objective.n, labels))
    place, labels = multilevel_pass(objective, labels, effort, seed, stop)
    if objective.n_masses and not stop[0] and len(np.unique(labels)) < len(labels):
        # With several layers, a group can pay where none of its pairs does.
        between = objective.contracted(place)
        if (groups := between.edges.parts(labels)).max() + 1 < len(labels):
            above = leiden_pass(between.contracted(groups), compact(of_groups(groups, labels)), seed + 1, stop)
            return above[groups][place]
    return place


def optimised(
    objective: Objective, labels: np.ndarray, seed: int, stop: np.ndarray, passes: Sequence[Effort] = (WARM, WARM)
) -> np.ndarray:
    """One try: a Leiden pass with each of these efforts."""
    for number, effort in enumerate(passes):
        labels = leiden_pass(objective, labels, 2 * seed + number, stop, effort)
    return labels


def consensus(
    objective: Objective, partitions: Sequence[np.ndarray], seed: int, stop: np.ndarray, effort: Effort = COLD
) -> np.ndarray:
    """Start again from the groups that all these partitions keep together, which move as wholes at first."""
    cores = objective.edges.parts(reduce(meet, partitions))
    between = objective.contracted(cores)
    labels = optimised(between, between.singles(), seed, stop, [COLD._replace(tolerance=effort.tolerance)] * 2)
    return leiden_pass(objective, labels[cores], seed, stop, effort)


def local_moves(
    objective: Objective, labels: np.ndarray, stop: np.ndarray, may_leave: bool = True, effort: Effort = COLD
) -> np.ndarray:
    """Move single nodes. Unless they ``may_leave`` to be alone, only between the communities that there are."""
    return objective.edges.parts(multilevel_pass(objective, labels, effort, 0, stop, objective.singles(), may_leave)[1])

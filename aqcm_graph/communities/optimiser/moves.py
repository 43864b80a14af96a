"""Moves of single nodes and of whole groups, level by level.

The scheme is Leiden's: move, refine each community into connected groups, contract those, and move again.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from ..links import compact, meet, of_groups
from ..objective import Objective
from .multilevel import Plan, climbed

# The temperatures of the first sweeps, in units of the norm of a node's weights. The noise lets the borders of
# communities wander out of poor optima. Its draws come from a fixed sequence, so they are the same in every run.
WARM = np.linspace(0.12, 0.08, 12)
COLD = np.zeros(0)


def leiden_pass(
    objective: Objective, labels: np.ndarray, seed: int, stop: np.ndarray, temperatures: np.ndarray = COLD, **more: Any
) -> np.ndarray:
    """Raise the quality by moves at every level. Only noise can lower it. The communities are connected."""
    if objective.limits:  # a community that breaks them starts as single nodes
        labels = compact(np.where(objective.limits.broken(labels), objective.singles() + objective.n, labels))
    place, labels = climbed(objective, labels, Plan(temperatures, seed, **more), stop)
    if objective.width and not stop[0] and len(np.unique(labels)) < len(labels):
        # With several layers, a group can pay where none of its pairs does.
        between = objective.contracted(place)
        if (groups := between.links.parts(labels)).max() + 1 < len(labels):
            above = leiden_pass(between.contracted(groups), compact(of_groups(groups, labels)), seed + 1, stop)
            return above[groups][place]
    return place


def optimised(
    objective: Objective, labels: np.ndarray, seed: int, stop: np.ndarray, passes: Sequence[np.ndarray] = (WARM, WARM)
) -> np.ndarray:
    """One try: a Leiden pass with each of these rows of temperatures."""
    for number, temperatures in enumerate(passes):
        labels = leiden_pass(objective, labels, 2 * seed + number, stop, temperatures)
    return labels


def consensus(
    objective: Objective, partitions: Sequence[np.ndarray], seed: int, stop: np.ndarray, temperatures: np.ndarray = COLD
) -> np.ndarray:
    """Start again from the groups that all these partitions keep together, which move as wholes at first."""
    cores = objective.links.parts(reduce(meet, partitions))
    between = objective.contracted(cores)
    labels = leiden_pass(between, leiden_pass(between, between.singles(), seed, stop), seed + 1, stop)
    return leiden_pass(objective, labels[cores], seed, stop, temperatures)


def local_moves(
    objective: Objective,
    labels: np.ndarray,
    size_prior: float,
    stop: np.ndarray,
    order: np.ndarray | None = None,
    few: float = 0.0,
) -> np.ndarray:
    """Move single nodes, each drawn to a community also by ``size_prior`` times the log of the community's size."""
    plan = Plan(COLD, few=few, size_prior=size_prior, only=objective.singles() if order is None else order)
    return objective.links.parts(climbed(objective, labels, plan, stop)[1])

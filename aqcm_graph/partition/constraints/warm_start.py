"""A partition that goes on from an earlier one."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ...network.edges import compact, difference, meet, of_groups
from ...runtime.workers import Workers
from ..objective import Objective
from ..optimiser.moves import leiden_pass, local_moves
from ..partitioner import Partitioner
from ..planted import PlantedPartition

_TOLERANCE = 0.03  # of the default's modularity: a start that comes this close is kept
_RESOLUTIONS = 4


def continued(objective: Objective, start: np.ndarray, fresh: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """A Leiden pass without noise from the start."""
    return leiden_pass(objective, _split_where_it_pays(objective, start, fresh), 0, stop)


def _gently(objective: Objective, start: np.ndarray, fresh: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Only single nodes and whole communities move."""
    labels = local_moves(objective, _split_where_it_pays(objective, start, fresh), stop)
    between = objective.contracted(labels)
    return leiden_pass(between, between.singles(), 0, stop)[labels]


def _split_where_it_pays(objective: Objective, start: np.ndarray, fresh: np.ndarray) -> np.ndarray:
    """Each community of the start is divided as in ``fresh``, if that pays."""
    cores = meet(start, fresh)
    between, home = objective.contracted(cores), of_groups(cores, start)
    lost = between.joining_gains(home)
    return objective.edges.parts(meet(start, np.where(lost[start] < 0, fresh, 0)))


def continued_default(graph: Partitioner, start: np.ndarray, default: np.ndarray, workers: Workers) -> np.ndarray:
    """In each large component: the continuation nearest to the start, of those about as good as the default."""
    batches = graph.batches()
    found = (
        _nearest(graph.objective.among(nodes), compact(start[nodes]), compact(default[nodes]), workers)
        for nodes in batches
    )
    return graph.joined(batches, found)


def _nearest(objective: Objective, start: np.ndarray, default: np.ndarray, workers: Workers) -> np.ndarray:
    fresh = PlantedPartition(objective)(default)
    if not fresh.is_split:
        return default
    resolutions = np.geomspace(min(fresh.resolution, 1) / 1.2, max(fresh.resolution, 1), _RESOLUTIONS).tolist()
    # Both ends judge, since a coarser partition gains at the lower resolution, and a finer one at the higher.
    judges = [objective.scaled(resolution) for resolution in (resolutions[0], resolutions[-1])]
    least = [quality - _TOLERANCE * abs(quality) for quality in (judge.quality(default) for judge in judges)]

    def tried(task: tuple[Callable[..., np.ndarray], float]) -> np.ndarray:
        labels = task[0](objective.scaled(task[1]), start, default, workers.stop)
        is_good = all(judge.quality(labels) >= bound for judge, bound in zip(judges, least, strict=True))
        return labels if is_good else default

    found = workers.map(tried, list(product((_gently, continued), resolutions)))
    return min([*found, default], key=lambda labels: difference(labels, start))


def forerunners(labels: np.ndarray, start: np.ndarray) -> np.ndarray:
    """For each community, the one of the start that it continues, or −1. In ``start``, −1 is a node that it lacks.

    Pairs are matched one to one, by falling number of shared nodes. They must share half of the smaller.
    """
    known = start >= 0
    pairs, shared = np.unique(np.column_stack([labels, start])[known], axis=0, return_counts=True)
    smaller = np.minimum(np.bincount(labels[known])[pairs[:, 0]], np.bincount(start[known])[pairs[:, 1]])
    found, taken = np.full(labels.max(initial=-1) + 1, -1), set()
    close = 2 * shared >= smaller
    for new, old in pairs[close][np.argsort(-shared[close], kind="stable")].tolist():
        if found[new] < 0 and old not in taken:
            found[new] = old
            taken.add(old)
    return found

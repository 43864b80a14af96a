"""A partition that goes on from an earlier one."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from ..runtime.workers import Workers
from .auto import MODULARITY, Tried, difference, shortened
from .evidence import Judge
from .links import Links, meet, of_groups
from .moves import climb, settled
from .scales import Scales

_TOLERANCE = 0.1  # of the default's score: a start that comes this close is kept
_RESOLUTIONS = 4


def continued(links: Links, start: np.ndarray, fresh: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """A climb without noise from the start."""
    return climb(links, _divided(links, start, fresh), 0, stop)


def _gently(links: Links, start: np.ndarray, fresh: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Only single nodes and whole communities move."""
    labels = settled(links, _divided(links, start, fresh), 0.0, stop)
    between = links.contracted(labels)
    return climb(between, between.singles(), 0, stop)[labels]


def _divided(links: Links, start: np.ndarray, fresh: np.ndarray) -> np.ndarray:
    """Each community of the start is divided as in ``fresh``, if that pays."""
    cores = meet(start, fresh)
    between, home = links.contracted(cores), of_groups(cores, start)
    lost = _joining_gain(between, home) - (_joining_gain(between.foes, home) if between.foes else 0)
    return links.parts(meet(start, np.where(lost[start] < 0, fresh, 0)))


def _joining_gain(links: Links, groups: np.ndarray) -> np.ndarray:
    inside = links.inside(groups)
    inner = np.bincount(groups, inside.row_sums(inside.weights))
    return inner - np.bincount(groups, links.mass) ** 2 + np.bincount(groups, links.mass**2)


def continued_default(scales: Scales, start: np.ndarray, default: np.ndarray, workers: Workers) -> np.ndarray:
    """In each pool: the continuation that stays nearest to the start, of those about as good as the default."""
    return scales.graph.by_pool(partial(_nearest, workers=workers), start, default)


def _nearest(links: Links, start: np.ndarray, default: np.ndarray, workers: Workers) -> np.ndarray:
    judge, stop = Judge(links), workers.stop
    fresh = judge(default)
    if fresh.modularity <= 1e-9:
        return default

    def tried(task: tuple[Callable[..., np.ndarray], float]) -> Tried:
        return shortened(links, judge, task[0](links.scaled(task[1]), start, default, stop), stop)

    def is_supported(one: Tried) -> bool:
        evidence = (one.evidence.gain - fresh.gain) / max(fresh.fit, fresh.cost, 1e-9)
        return evidence + MODULARITY * (one.evidence.modularity / fresh.modularity - 1) > -_TOLERANCE

    resolutions = np.geomspace(min(fresh.resolution, 1) / 1.2, max(fresh.resolution, 1), _RESOLUTIONS).tolist()
    tasks = list(product((_gently, continued), resolutions))
    supported = [one.labels for one in workers.map(tried, tasks) if is_supported(one)]
    return min([*supported, default], key=lambda labels: difference(labels, start))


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

"""Overlapping communities, at the scale whose description is the shortest under the overlapping model."""

import numpy as np

from ..runtime.workers import Workers
from ..structures.family import Family
from .evidence import Judge
from .links import Links, compact
from .memberships import Cover, fitted_cover, scored_cover
from .moves import climb
from .scales import Scales, is_small

# The starts, as multiples of the default's resolution, and the most sweeps from each.
_THOROUGH, _QUICK = ((np.inf, 8, 2, 1), 14), ((2, 1), 3)


def overlapping(scales: Scales, default: np.ndarray, workers: Workers) -> tuple[Family, np.ndarray]:
    """The communities in the network's order, and each membership's share. A node without edges is alone."""
    graph = scales.graph
    alone = np.flatnonzero(graph.links.mass == 0)
    nodes, names, shares = [alone], [alone], [np.ones(len(alone))]
    for pool in graph.pools():
        cover = _best(graph.links.among(pool), compact(default[pool]), compact(scales.start[pool]), workers)
        numbers = np.flatnonzero(pool)
        nodes.append(numbers[cover.held.owners])
        names.append(numbers[cover.held.members])
        shares.append(cover.shares)
    members, communities = graph.order[np.concatenate(nodes)], compact(np.concatenate(names))
    order = np.lexsort((members, communities))
    return Family.of_sizes(np.bincount(communities), members[order]), np.concatenate(shares)[order]


def _best(links: Links, default: np.ndarray, small: np.ndarray, workers: Workers) -> Cover:
    """Fit from the default partition and from finer ones, since overlap makes a partition join communities."""
    judge, stop = Judge(links), workers.stop
    evidence = judge(default)
    unit = judge.dispersion(default) if np.ptp(links.weights) else 1
    counted = links._replace(weights=links.weights / np.float32(unit))
    as_it_is = workers.call(scored_cover, counted, Family.singles(default), 1 - evidence.inside)
    if evidence.modularity <= 1e-9:
        return as_it_is

    multiples, sweeps = _THOROUGH if is_small(links) else _QUICK

    def fit(finer: float) -> Cover:
        labels = default if finer == 1 else small
        if 1 < finer < np.inf:
            labels = climb(links.scaled(finer * evidence.resolution), small, 0, stop)
        return fitted_cover(counted, labels, 1 - judge(labels).inside, sweeps, stop)

    return min([as_it_is, *workers.map(fit, multiples)], key=lambda cover: cover.length)

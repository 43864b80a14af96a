"""Overlapping communities, at the scale whose description is the shortest under the overlapping model."""

import numpy as np

from ..runtime.workers import Workers
from ..structures.family import Family
from .evidence import Judge
from .links import Links, compact
from .memberships import Cover, fitted_cover, scored_cover
from .moves import climb
from .scales import SMALL_GRAPH_EDGES, Scales

_FINER = 2.0  # times the resolution of the default partition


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
    counted = links._replace(weights=links.weights / np.float32(judge.dispersion(default)))
    as_it_is = workers.call(scored_cover, counted, Family.singles(default), 1 - evidence.inside)
    if evidence.modularity <= 1e-9:
        return as_it_is

    def fit(start: np.ndarray | None) -> Cover:
        labels = climb(links.scaled(_FINER * evidence.resolution), small, 0, stop) if start is None else start
        return fitted_cover(counted, labels, 1 - judge(labels).inside, stop)

    starts = [None, default, *[small] * (len(links.targets) <= 2 * SMALL_GRAPH_EDGES)]
    return min([as_it_is, *workers.map(fit, starts)], key=lambda cover: cover.length)

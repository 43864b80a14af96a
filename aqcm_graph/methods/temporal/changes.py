"""Merges and splits at their right time. The snapshots around one blur them, so its own edges have the last word."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.special import rel_entr

from ...network.edges import Edges, compact, meet, of_groups
from ...partition.objective import Layer, Objective
from ...partition.optimiser.moves import WARM, leiden_pass
from .context import Snapshot

_SURE = 8.0  # nats
_MIXED, _APART = 0.75, 0.5  # the weight between parts, over that of one community
_LEAST_PART = 0.1  # of a community


def merged(own: Edges, context: Edges, labels: np.ndarray) -> np.ndarray:
    """Join the communities that mix like one in this snapshot, and surely more than in those around it."""
    pairs = sparse.triu(own.contracted(labels).matrix()).tocoo()
    if not pairs.nnz:
        return labels
    cuts = pairs.data, context.contracted(labels).matrix()[pairs.row, pairs.col]
    inner = [np.bincount(labels, edges.inner_degree(labels)) for edges in (own, context)]
    totals = [(sums[pairs.row] + sums[pairs.col]) / 2 + cut for sums, cut in zip(inner, cuts, strict=True)]
    seen, usual = cuts[0] / totals[0], (cuts[1] + 1) / (totals[1] + 2)
    as_one = (inner[0][pairs.row] + cuts[0]) * (inner[0][pairs.col] + cuts[0]) / (2 * totals[0] ** 2)
    joins = (seen > np.maximum(_MIXED * as_one, usual)) & (_nats(own, totals[0], seen, usual) > _SURE)
    graph = sparse.csr_array((np.ones(joins.sum()), (pairs.row[joins], pairs.col[joins])), pairs.shape)
    return connected_components(graph, directed=False)[1][labels]


def with_splits(
    snapshots: Sequence[Snapshot], contexts: Sequence[Edges], labels: Sequence[np.ndarray], stop: np.ndarray
) -> list[np.ndarray]:
    """Divide a community as the snapshot before or after does, if this one's edges do too, unlike those around it.

    Divisions are proposed by that snapshot's communities, and by its edges alone.
    """
    labels, times = list(labels), [time for time, one in enumerate(snapshots) if len(one.edges.targets)]
    objectives = {time: Objective.of([Layer(snapshots[time].edges)]) for time in times}
    alone = {time: leiden_pass(objective, objective.singles(), 0, stop, WARM) for time, objective in objectives.items()}
    for before, now in [*pairwise(times[::-1]), *pairwise(times)]:
        _, there, here = np.intersect1d(snapshots[before].nodes, snapshots[now].nodes, True, True)
        for proposed in (labels[before], alone[before]):
            other = np.zeros_like(labels[now])
            other[here] = proposed[there] + 1
            labels[now] = _split_as(snapshots[now].edges, contexts[now], labels[now], other)
    return labels


def _split_as(own: Edges, context: Edges, labels: np.ndarray, other: np.ndarray) -> np.ndarray:
    """By the communities of ``other`` that lie mostly in one of these. Its label 0 marks the nodes that it lacks."""
    parts = meet(labels, other)
    home, source, sizes = of_groups(parts, labels), of_groups(parts, other), np.bincount(parts)
    counts = (source > 0) & (2 * sizes > np.bincount(other)[source]) & (sizes > _LEAST_PART * np.bincount(labels)[home])
    if np.bincount(home, counts).max() < 2:
        return labels
    within = np.where(counts[parts], labels, len(home) + own.singles())
    among, around = own.inside(within), context.inside(within)
    volume = np.bincount(parts, among.degree())
    total, theirs = np.maximum(np.bincount(home, volume), 1e-30), np.bincount(labels, around.degree())
    seen = np.clip(1 - np.bincount(labels, among.inner_degree(parts)) / total, 0, 1)
    usual = (theirs - np.bincount(labels, around.inner_degree(parts)) + 1) / (theirs + 2)
    as_one = 1 - np.bincount(home, volume**2) / total**2
    splits = (seen < _APART * np.minimum(as_one, usual)) & (_nats(own, total / 2, seen, usual) > _SURE)
    largest = of_groups(*(one[np.lexsort((sizes, counts))] for one in (home, np.arange(len(home)))))
    return compact(np.where(splits[labels] & counts[parts], parts, largest[labels]))


def _nats(own: Edges, total: np.ndarray, seen: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """The binomial evidence for a share of the weight, against the expected one."""
    edges = total * own.weights.sum() / np.square(own.weights).sum()
    return edges * (rel_entr(seen, expected) + rel_entr(np.maximum(1 - seen, 0), 1 - expected))

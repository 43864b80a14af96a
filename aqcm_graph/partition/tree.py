"""The community tree: nested partitions above and below the default one.

Upward, communities join by average linkage. Downward, each is divided at rising resolutions by moves that stay
inside it, down to the merger's small clusters. Of all those levels, the ones worth seeing are kept.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.special import entr

from ..network.edges import compact, meet, of_groups
from ..runtime.workers import Workers, batches_of
from ..structures.family import Family
from ..structures.nesting import Nesting
from .objective import Objective
from .optimiser.joining import closest_joined
from .optimiser.moves import leiden_pass
from .partitioner import Partitioner
from .planted import PlantedPartition

MOST_LEVELS = 20
_MOST_UNDER_ROOT = 30
_NEARLY_ALL = 0.9  # a part with more than this share of a cluster is no cluster of its own
_NEARLY_SAME = 0.15  # nats of entropy, below which two levels are one
_MOST_CLUSTERS = 0.8  # per node
_STEPS_DOWN, _FULL_EFFORT = 14, 10_000  # above so many nodes the steps get fewer, down to half
_FINEST = 0.4  # clusters per node, at which dividing ends
_FLOOR = 1e-9  # a resolution below all others


@dataclasses.dataclass
class _Level:
    """A partition of the items of the level below it, which are the nodes for the first."""

    groups: np.ndarray
    sizes: np.ndarray
    span: float  # the log of the range of resolutions that it stands for
    is_default: bool = False

    @cached_property
    def new(self) -> int:
        """The number of its clusters that the level below does not have."""
        return int(np.count_nonzero(np.bincount(self.groups) > 1))

    @property
    def entropy(self) -> float:
        return float(entr(self.sizes / self.sizes.sum()).sum())


def community_tree(graph: Partitioner, labels: np.ndarray, workers: Workers) -> Nesting:
    """The tree around a partition into connected communities, which is given in the order of the network."""
    labels = compact(labels[graph.order])
    workers.stage("growing the tree", 0.7)
    plan = workers.call(_Plan.of, graph.objective, labels, graph.small_clusters(workers), workers.stop)
    with workers.sharing(plan) as compute:
        joins, *divided = compute(_grown, [None, *range(plan.batch.max(initial=-1) + 1)])
    parts = [(finer, np.log(plan.ratio)) for finer in _side_by_side(divided, plan.batch)]
    levels = _chained([*parts[::-1], (labels, 0.0)])
    levels[-1].is_default = True
    for groups, span in joins:
        levels.append(_Level(groups, np.bincount(groups, levels[-1].sizes), span))
    levels = _thinned(levels, _MOST_UNDER_ROOT + int(graph.component.max()))
    steps = [level.groups for level in levels]
    place = [level.is_default for level in levels].index(True)
    return _without_chains(Nesting([graph.restored(steps[0]), *steps[1:]], place + 1))


class _Plan(NamedTuple):
    """All that growing needs, here or on a Dask worker. Communities are divided in batches, which are independent."""

    between: Objective  # a node for each community
    sizes: np.ndarray
    inside: Objective  # at the partition's own resolution
    batch: np.ndarray  # of each node; empty if there are no edges
    start: np.ndarray
    ratio: float  # from one resolution to the next
    stop: np.ndarray

    @staticmethod
    def of(objective: Objective, labels: np.ndarray, start: np.ndarray, stop: np.ndarray) -> _Plan:
        communities, inside = (objective.contracted(labels), np.bincount(labels)), objective.inside(labels)
        if not len(objective.edges.targets):
            return _Plan(*communities, inside, labels[:0], start, 1.0, stop)
        resolution = PlantedPartition(objective)(labels).resolution
        # At about this resolution, the two ends of an ordinary edge part.
        repulsion = inside.edges.row_sums(inside.volume[inside.edges.targets]) @ inside.volume
        highest = inside.edges.weights.sum(dtype=np.float64) / max(repulsion, _FLOOR)
        steps = round(_STEPS_DOWN * np.clip(_FULL_EFFORT / objective.n, 0.5, 1))
        ratio = float(np.clip(highest / resolution, 2 ** (_STEPS_DOWN / 4), 2**_STEPS_DOWN) ** (1 / steps))
        batch = compact(batches_of(np.bincount(labels, np.diff(inside.edges.offsets) + 1)))[labels]
        return _Plan(*communities, inside.scaled(resolution), batch, start, ratio, stop)


def _grown(plan: _Plan, number: int | None) -> list[Any]:
    """The divisions of a batch, or for None the joins, so that both are found at once."""
    return list(_joins(plan.between, plan.sizes)) if number is None else _finer_levels(plan, plan.batch == number)


def _side_by_side(divided: list[list[np.ndarray]], batch: np.ndarray) -> Iterator[np.ndarray]:
    """Finer and finer labels of all nodes, from those of each batch."""
    members = Family.of_labels(batch)
    for step in [*range(max(map(len, divided)) - 1), -1] if divided else []:
        level = np.empty(len(batch), np.int32)
        for number, own in enumerate(divided):
            nodes = members.at(number)
            level[nodes] = nodes[own[min(step, max(len(own) - 2, 0))]]
        yield compact(level)


def _finer_levels(plan: _Plan, batch: np.ndarray) -> list[np.ndarray]:
    """The marked nodes at each resolution, and last as the merger's small clusters."""
    objective, start, ratio, stop = plan.inside.among(batch), compact(plan.start[batch]), plan.ratio, plan.stop
    found = [objective.edges.components()]
    for seed in range(5 * _STEPS_DOWN):
        if found[-1].max() + 1 - np.count_nonzero(objective.volume == 0) >= _FINEST * np.count_nonzero(
            objective.volume
        ):
            break
        if stop[0] or not len(objective.edges.targets):
            break
        found.append(leiden_pass(objective.scaled(ratio ** (seed + 1)), objective.edges.parts(start), seed, stop))
        objective = objective.inside(found[-1])
    return [*(found[1:] or found), objective.edges.parts(start)]


def _joins(objective: Objective, sizes: np.ndarray) -> Iterator[tuple[np.ndarray, float]]:
    """Round after round of groups, each with its span. None holds nearly all nodes, unless the root needs that."""
    n = int(sizes.sum())
    fewest = _MOST_UNDER_ROOT + int(objective.edges.components().max())
    rounds = []
    while True:
        groups, height = closest_joined(objective, sizes, _NEARLY_ALL * n, objective.n)
        if height is None and objective.n > fewest:
            groups, height = closest_joined(objective, sizes, n, objective.n - fewest)
        if height is None:
            break
        rounds.append((groups, height if height > 0 else _FLOOR))
        objective, sizes = objective.contracted(groups), np.bincount(groups, sizes)
    for (groups, height), (_, following) in pairwise([*rounds, (sizes, 0.0)]):
        yield groups, abs(np.log(height / (following or height / 2)))


def _chained(partitions: list[tuple[np.ndarray, float]]) -> list[_Level]:
    """Nested labels of the nodes, the finest first, as levels."""
    below = [np.arange(len(partitions[0][0])), *(labels for labels, _ in partitions)]
    return [
        _Level(of_groups(finer, labels), np.bincount(labels), span)
        for finer, (labels, span) in zip(below, partitions, strict=False)
    ]


def _thinned(levels: list[_Level], widest_top: int) -> list[_Level]:
    """Let levels give way to their nearest neighbour, until the rest are few and distinct.

    The first to go is the one whose span times its difference from that neighbour is least. So a level
    that holds over a wide range of resolutions stays, and the others end up evenly spread.
    """
    entropy = [level.entropy for level in levels]
    while True:
        gaps = np.concatenate([[np.inf], -np.diff(entropy), [np.inf]])
        nearest = np.minimum(gaps[:-1], gaps[1:])
        free = np.array([False, *(not level.is_default for level in levels[1:])])
        free[-1] &= len(levels[-2:][0].sizes) <= widest_top
        clusters = 1 + sum(level.new for level in levels)
        if len(levels) < MOST_LEVELS and clusters <= _MOST_CLUSTERS * len(levels[0].groups):
            free &= nearest < _NEARLY_SAME
        if not free.any():
            return levels
        at = int(np.where(free, nearest * [level.span for level in levels], np.inf).argmin())
        levels[at - 1 if gaps[at] < gaps[at + 1] else at + 1].span += levels[at].span
        if at + 1 < len(levels):
            levels[at + 1] = dataclasses.replace(levels[at + 1], groups=levels[at + 1].groups[levels[at].groups])
        del levels[at], entropy[at]


def _without_chains(nesting: Nesting) -> Nesting:
    """Going out from the default level, a cluster waits until it changes by more than a few nodes. Adds the root."""
    partitions = list(nesting.partitions())
    at, n = nesting.default - 1, len(partitions[0])
    for level in range(at - 1, -1, -1):
        fine, coarse = partitions[level : level + 2]
        partitions[level] = meet(coarse, np.where(_is_nearly_whole(fine, coarse), 0, fine))
    for level in range(at + 1, len(partitions)):
        fine, coarse = partitions[level - 1 : level + 1]
        waiting = meet(coarse, np.where(_is_nearly_whole(fine, coarse), fine, 0))
        if level < len(partitions) - 1 or waiting.max() < max(_MOST_UNDER_ROOT, coarse.max() + 1):
            partitions[level] = waiting
    partitions.append(np.zeros(n, np.int32))
    counts = [labels.max() + 1 for labels in partitions]
    kept = [
        level
        for level, count in enumerate(counts)
        if level == at or (count not in (n, counts[at]) and count not in counts[:level])
    ]
    return Nesting.of([partitions[level] for level in kept], kept.index(at) + 1)


def _is_nearly_whole(fine: np.ndarray, coarse: np.ndarray) -> np.ndarray:
    """For each node, whether one part is nearly all of its coarse cluster."""
    largest = np.zeros(coarse.max() + 1)
    np.maximum.at(largest, of_groups(fine, coarse), np.bincount(fine))
    return (largest > _NEARLY_ALL * np.bincount(coarse))[coarse]

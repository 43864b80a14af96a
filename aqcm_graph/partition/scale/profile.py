"""The distinct partitions from fine to coarse, and the resolutions over which each holds."""

from typing import NamedTuple

import numpy as np

from ...runtime.workers import Workers
from ..partitioner import STEPS, Partition, Partitioner, is_small, resolution_of

_RIVAL_RANGE, _RIVAL_GAIN = 4.0, 0.3


class Scale(NamedTuple):
    """A partition, the resolution that found it, and those between which its modularity is the highest."""

    partition: Partition
    resolution: float
    lowest: float
    highest: float


def profile(graph: Partitioner, workers: Workers) -> list[Scale]:
    """Walk the grid both ways from resolution 1, and keep the partitions that are best somewhere."""
    found = [(graph.components, 0.0)]
    stride = 1 if is_small(graph.objective) else 2
    linked = np.count_nonzero(graph.objective.volume)
    for steps in (range(0, STEPS[-1], stride), range(-stride, STEPS[0], -stride)):
        for resolution in map(resolution_of, steps):
            found.append((last := workers.call(graph.scored, graph.at(resolution, workers)), resolution))
            # Upward it ends once the communities are down to pairs, or hold hardly an edge.
            if 2.5 * last.size >= linked or last.inside < 0.05 if steps.step > 0 else last.size == found[0][0].size:
                break
    return envelope(found)


def rival(levels: list[Partition], default: int) -> int | None:
    """Which other of these nested partitions is a strong scale too, if any is.

    It must be the best of them over a wide range of resolutions, and do a fair part of the default's work.
    """
    least = max(0, _RIVAL_GAIN * levels[default].gain)
    ranges = {
        int(scale.resolution): scale.highest / scale.lowest
        for scale in envelope([(level, place) for place, level in enumerate(levels)])
        if scale.lowest and scale.highest < np.inf and scale.partition.gain > least and scale.resolution != default
    }
    widest = max(ranges, key=ranges.__getitem__, default=None)
    return widest if widest is not None and ranges[widest] >= _RIVAL_RANGE else None


def envelope(found: list[tuple[Partition, float]]) -> list[Scale]:
    """Modularity falls along a line in the resolution, so the best partitions are an upper envelope of lines.

    A partition enters only with more communities than the one before it, so the counts fall strictly.
    """
    kept: list[tuple[Partition, float, float]] = []
    for partition, resolution in sorted(found, key=lambda one: (-one[0].expected, -one[0].inside, abs(one[1] - 1))):
        if kept and (partition.size <= kept[-1][0].size or partition.expected >= kept[-1][0].expected):
            continue
        while len(kept) > 1 and _crossing(kept[-1][0], partition) <= kept[-1][2]:
            kept.pop()
        if len(kept) == 1 and _crossing(kept[0][0], partition) < 0:  # with several layers a split can pay at any
            kept.pop()
        kept.append((partition, resolution, _crossing(kept[-1][0], partition) if kept else 0.0))
    ends = [lowest for _, _, lowest in kept[1:]] + [float("inf")]
    return [Scale(*scale, highest) for scale, highest in zip(kept, ends, strict=True)][::-1]


def _crossing(coarse: Partition, fine: Partition) -> float:
    return (coarse.inside - fine.inside) / (coarse.expected - fine.expected)

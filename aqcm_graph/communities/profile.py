"""The distinct partitions from fine to coarse, and the resolutions over which each holds."""

from typing import NamedTuple

from ..runtime.workers import Workers
from .partition import Partition
from .scales import STEPS, Scales, is_finest, resolution_of

_BATCH = 2  # steps computed side by side


class Scale(NamedTuple):
    """A partition, the resolution that found it, and those between which its modularity is the highest."""

    partition: Partition
    resolution: float
    lowest: float
    highest: float


def profile(scales: Scales, workers: Workers) -> list[Scale]:
    """Walk the grid both ways from resolution 1, and keep the partitions that are best somewhere."""
    found = [(scales.components, 0.0)]
    stride = 1 if scales.is_small else 2
    for steps in (range(0, STEPS[-1], stride), range(-stride, STEPS[0], -stride)):
        for first in range(0, len(steps), _BATCH):
            batch = steps[first : first + _BATCH]
            found += zip(scales.on_grid(batch, workers), map(resolution_of, batch), strict=True)
            last = found[-1][0]
            if is_finest(last, scales.edges) if steps.step > 0 else last.size == scales.components.size:
                break
    return _envelope(found)


def _envelope(found: list[tuple[Partition, float]]) -> list[Scale]:
    """Modularity falls along a line in the resolution, so the best partitions are an upper envelope of lines.

    A partition enters only with more communities than the one before it, so the counts fall strictly.
    """
    kept: list[tuple[Partition, float, float]] = []
    for partition, resolution in sorted(found, key=lambda one: (-one[0].expected, -one[0].inside, abs(one[1] - 1))):
        if kept and (partition.size <= kept[-1][0].size or partition.expected >= kept[-1][0].expected):
            continue
        while len(kept) > 1 and _crossing(kept[-1][0], partition) <= kept[-1][2]:
            kept.pop()
        kept.append((partition, resolution, _crossing(kept[-1][0], partition) if kept else 0.0))
    ends = [lowest for _, _, lowest in kept[1:]] + [float("inf")]
    return [Scale(*scale, highest) for scale, highest in zip(kept, ends, strict=True)][::-1]


def _crossing(coarse: Partition, fine: Partition) -> float:
    return (coarse.inside - fine.inside) / (coarse.expected - fine.expected)

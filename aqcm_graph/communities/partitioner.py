"""A graph's partition at any resolution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..runtime.workers import Workers
from .arranged import Arranged
from .links import compact
from .objective import Layer, Objective
from .optimiser.best import best_partition
from .optimiser.small_clusters import small_clusters
from .partition import Partition
from .support import Support

STEPS = range(-60, 81)  # the grid that searches stay on
_SMALL_EDGES = 100_000  # up to here, searches take more care


def resolution_of(step: float) -> float:
    """The resolution at a step of the grid: 1 at step 0, and doubling every two steps."""
    return 2.0 ** (step / 2)


def is_small(objective: Objective) -> bool:
    """Whether a graph can afford more care."""
    return len(objective.links.targets) <= 2 * _SMALL_EDGES


class Partitioner:
    """Finds and scores the partitions of one graph. Labels are in the order of ``graph``, but in a `Partition`."""

    def __init__(self, layers: Sequence[Layer], workers: Workers) -> None:
        self.graph = workers.call(Arranged.of, layers)
        self._small: np.ndarray | None = None
        self._found: dict[float, np.ndarray] = {}

    def small_clusters(self, workers: Workers) -> np.ndarray:
        """The merger's first level, where the tries of a small graph start and the tree ends."""
        if self._small is None:
            self._small = small_clusters(self.graph.objective.links, workers)
        return self._small

    @cached_property
    def components(self) -> Partition:
        """The coarsest partition into connected communities."""
        return self.scored(self.graph.component)

    def at(self, resolution: float, workers: Workers) -> np.ndarray:
        """The connected communities with the highest modularity that a few searches find."""
        if resolution and resolution not in self._found:
            self._found[resolution] = best_partition(self.graph.modularity.scaled(resolution), workers)
        return self._found[resolution] if resolution else self.graph.component

    def scored(self, labels: np.ndarray) -> Partition:
        """Any labels as a partition."""
        labels = compact(labels)
        inside, expected = self.graph.modularity.shares(labels)
        size = int(np.count_nonzero(np.bincount(labels, self.graph.modularity.volume)))
        return Partition(self.graph.restored(labels), size, inside, expected, self.gain(labels))

    def gain(self, labels: np.ndarray) -> float:
        """The description gain."""
        return self.support(compact(labels))

    @cached_property
    def support(self) -> Support:
        """Modularity is that of the weights as given, and the gain that of the damped ones."""
        return Support(self.graph.objective)

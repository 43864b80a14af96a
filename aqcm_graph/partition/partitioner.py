"""A graph made ready for moves, and its partitions at any resolution."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..network.edges import compact
from ..runtime.workers import Workers
from .layers import damped
from .objective import Layer, Objective, sum_of
from .optimiser.best import best_partition
from .optimiser.small_clusters import small_clusters
from .order import node_order, permuted
from .support import Support

STEPS = range(-60, 81)  # the grid that searches stay on
_SMALL_EDGES = 100_000  # up to here, searches take more effort
_OWN_BATCH = 0.02  # of all edges


def resolution_of(step: float) -> float:
    """The resolution at a step of the grid: 1 at step 0, and doubling every two steps."""
    return 2.0 ** (step / 2)


def is_small(objective: Objective) -> bool:
    """Whether a graph can afford more effort."""
    return len(objective.edges.targets) <= 2 * _SMALL_EDGES


class Partition(NamedTuple):
    """A community for each node of the network, and how well that suits the whole graph."""

    labels: np.ndarray
    size: int  # the number of communities that have an edge
    inside: float  # the share of the weight that lies inside communities
    expected: float  # the same share if edges were placed at random
    gain: float  # how many nats shorter the description is than with one community

    @property
    def modularity(self) -> float:
        """Modularity at resolution 1."""
        return self.inside - self.expected


class Partitioner:
    """Node i is node ``order[i]`` of the network. Labels are in that order, except in a `Partition`.

    There are two objectives, both at resolution 1. ``modularity`` is that of the whole graph, with the weights as
    given. ``objective`` is the default's: its weights are damped, and each component has its own null model.
    """

    def __init__(self, layers: Sequence[Layer]) -> None:
        self.order = order = node_order(sum_of([layer for layer in layers if layer.is_positive and layer.observed]))
        layers = [layer.of_nodes(order, permuted(layer.edges, order)) for layer in layers]
        self.modularity = Objective.of([layer._replace(resolution=layer.resolution and 1.0) for layer in layers])
        self.component = component = self.modularity.edges.components()
        counted = [layer._replace(edges=damped(layer.edges, component * layer.is_positive)) for layer in layers]
        is_same = len(layers) == 1 and counted[0].edges is layers[0].edges and not component.any()
        self.objective = self.modularity if is_same else Objective.of(counted, component)
        self._small: np.ndarray | None = None
        self._found: dict[float, np.ndarray] = {}

    def restored(self, values: np.ndarray) -> np.ndarray:
        """A value per node, in the order of the network."""
        restored = np.empty_like(values)
        restored[self.order] = values
        return restored

    def batches(self) -> list[np.ndarray]:
        """Mark the nodes of each large component, and those of all the small ones that have an edge."""
        entries = np.bincount(self.component, np.diff(self.objective.edges.offsets))
        batch = np.where(entries > _OWN_BATCH * entries.sum(), np.arange(len(entries)), -1)
        batch[entries == 0] = -2
        return [batch[self.component] == number for number in np.unique(batch[entries > 0])]

    def joined(self, batches: Sequence[np.ndarray], found: Iterable[np.ndarray]) -> np.ndarray:
        """The labels of all nodes, from those in each batch. The other nodes are alone."""
        labels = self.objective.singles()
        for nodes, own in zip(batches, found, strict=True):
            labels[nodes] = np.flatnonzero(nodes)[own]
        return labels

    def small_clusters(self, workers: Workers) -> np.ndarray:
        """The merger's first level, where the tree ends."""
        if self._small is None:
            self._small = small_clusters(self.objective.edges, workers)
        return self._small

    @cached_property
    def components(self) -> Partition:
        """The coarsest partition into connected communities."""
        return self.scored(self.component)

    def at(self, resolution: float, workers: Workers) -> np.ndarray:
        """The connected communities with the highest modularity that a few searches find."""
        if resolution and resolution not in self._found:
            self._found[resolution] = best_partition(self.modularity.scaled(resolution), workers)
        return self._found[resolution] if resolution else self.component

    def scored(self, labels: np.ndarray) -> Partition:
        """Any labels as a partition."""
        labels = compact(labels)
        inside, expected = self.modularity.shares(labels)
        size = int(np.count_nonzero(np.bincount(labels, self.modularity.volume)))
        return Partition(self.restored(labels), size, inside, expected, self.gain(labels))

    def gain(self, labels: np.ndarray) -> float:
        """The description gain."""
        return self.support(compact(labels))

    @cached_property
    def support(self) -> Support:
        """Modularity is that of the weights as given, and the gain that of the damped ones."""
        return Support(self.objective)

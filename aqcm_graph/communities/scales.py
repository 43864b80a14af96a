"""A graph's partition at any resolution."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..network.edges import Edges
from ..runtime.workers import Workers
from .arranged import Arranged
from .evidence import Judge
from .links import Links, compact
from .moves import agreed, attempt, climb
from .partition import Partition
from .starts import small_clusters

STEPS = range(-60, 81)  # the grid that searches stay on
_SMALL_EDGES = 100_000  # up to here, searches take more care
LARGE_NODES = 15_000  # from here on, they take less
_TRIES = 4


def resolution_of(step: float) -> float:
    """The resolution at a step of the grid: 1 at step 0, and doubling every two steps."""
    return 2.0 ** (step / 2)


def is_small(links: Links) -> bool:
    """Whether a graph can afford more care."""
    return len(links.targets) <= 2 * _SMALL_EDGES


def _attempt(shared: tuple[Links, np.ndarray, np.ndarray], seed: int) -> np.ndarray:
    links, start, stop = shared
    return attempt(links, start, seed, stop)


class Scales:
    """Finds and scores the partitions of one graph. Labels are in the order of ``graph``, but in a `Partition`."""

    def __init__(self, edges: Edges, workers: Workers, foes: Edges | None = None) -> None:
        self.graph = workers.call(Arranged.of, edges, foes)
        self.start = small_clusters(self.graph.links, workers)
        self._found: dict[float, Partition] = {}

    @cached_property
    def components(self) -> Partition:
        """The coarsest partition into connected communities."""
        return self.scored(self.graph.component)

    def at(self, resolution: float, workers: Workers) -> Partition:
        """The connected communities with the highest modularity that a few searches find, alone or together."""
        if resolution and resolution not in self._found:
            links, stop = self.graph.plain.scaled(resolution), workers.stop
            with workers.sharing((links, self.start, stop)) as compute:
                tried = list(compute(_attempt, range(_TRIES)))
            best = max([workers.call(agreed, links, tried, 0, stop), *tried], key=links.quality)
            self._found[resolution] = self.scored(workers.call(climb, links, best, _TRIES, stop))
        return self._found[resolution] if resolution else self.components

    def scored(self, labels: np.ndarray) -> Partition:
        """Any labels as a partition."""
        labels = compact(labels)
        found = [judge(labels) for judge in self._judges]
        inside, expected = self._judges[0].positive * np.array([found[0].inside + found[0].push, found[0].expected])
        return Partition(self.graph.restored(labels), found[0].size, float(inside), float(expected), found[-1].gain)

    @cached_property
    def _judges(self) -> list[Judge]:
        """Modularity is that of the weights as given, and the gain that of the tempered ones."""
        plain, tempered = self.graph.plain, self.graph.links
        return [
            Judge(links)
            for links in ([plain] if plain.weights is tempered.weights and not plain.foes else [plain, tempered])
        ]

"""The partition that a hierarchy holds at each resolution."""

from collections.abc import Iterable

import numpy as np

from ..network.edges import Edges, connected_parts
from ..runtime.workers import Workers
from ..structures.dag import Dag
from .branches import TreeCutter, compact
from .linking import linked_tree
from .moves import raise_modularity
from .partition import Partition

# The tree is cut at these multiples of the resolution, with moves after each cut. Coming from far below
# lets moves undo a wrong turn of the tree. A small graph can afford a second try from nearer by.
_APPROACHES = ((64, 4, 1), (4, 2, 1))
_SMALL_GRAPH_EDGES = 100_000
STEPS = range(-60, 81)  # the grid that searches stay on


def resolution_of(step: int) -> float:
    """The resolution at a step of the grid: 1 at step 0, and doubling every two steps."""
    return 2.0 ** (step / 2)


def is_finest(partition: Partition, edges: Edges) -> bool:
    """Whether a search can end here: the communities are down to pairs, or hold hardly an edge."""
    return 2.5 * partition.size >= int(np.count_nonzero(edges.degree)) or partition.inside < 0.05


class Scales:
    """Reads partitions from one hierarchy, and remembers those on the grid."""

    def __init__(self, dag: Dag, edges: Edges) -> None:
        self.edges = edges
        self.is_small = len(edges.targets) <= 2 * _SMALL_GRAPH_EDGES
        # A cluster with several parents follows the densest.
        parent, _ = dag.tree(dag.density[dag.children.owners])
        self.cutter = TreeCutter(linked_tree(parent, edges), edges)
        self.components = Partition.of(edges, connected_parts(edges, np.zeros(dag.n_nodes, np.int32)))
        self._on_grid: dict[int, Partition] = {}

    def at(self, resolution: float, stop: np.ndarray) -> Partition:
        """The connected communities with the highest modularity that cuts and single moves find."""
        if not resolution:
            return self.components
        step = round(2 * np.log2(resolution))
        if step in self._on_grid and resolution == resolution_of(step):
            return self._on_grid[step]
        approaches = _APPROACHES if self.is_small else _APPROACHES[:1]
        found = (self._approached(resolution, multiples, stop) for multiples in approaches)
        return max(found, key=lambda partition: partition.inside - resolution * partition.expected)

    def _approached(self, resolution: float, multiples: tuple[int, ...], stop: np.ndarray) -> Partition:
        places = None
        for multiple in multiples:
            vertices, labels = compact(self.cutter.cut(multiple * resolution, places))
            labels = raise_modularity(self.edges, labels, resolution, stop, heat=True)
            places = vertices[labels]
        return Partition.of(self.edges, connected_parts(self.edges, labels))

    def on_grid(self, steps: Iterable[int], workers: Workers) -> list[Partition]:
        """The partitions at these steps, computed side by side."""
        steps = list(steps)
        found = list(workers.map(lambda step: self.at(resolution_of(step), workers.stop), steps))
        self._on_grid.update(zip(steps, found, strict=True))
        return found

"""The cut of a tree with the highest modularity, also after nodes have moved between its branches."""

import numpy as np

from ..network.edges import Edges
from ..runtime.compiled import kernel
from ..structures.passes import best_cut, subtree_sums
from .partition import Partition


class TreeCutter:
    """Cuts of one tree, whose first vertices are the nodes of a graph."""

    def __init__(self, parent: np.ndarray, edges: Edges) -> None:
        self._parent, self._edges = parent, edges
        self._start, self._gaps = _leaf_order(parent, len(edges.degree))
        self._nodes = np.arange(len(edges.degree), dtype=np.int32)
        self._sums = self._branch_sums(self._nodes)

    def cut(self, resolution: float, places: np.ndarray | None = None) -> np.ndarray:
        """The vertex of the best cut that each node lies under.

        ``places`` hangs each node from a vertex of an earlier cut, in place of its own leaf. The new
        cut then passes through or above those vertices.
        """
        if places is None:
            return best_cut(self._parent, self._gain(self._sums, resolution))[self._nodes]
        is_place = np.zeros(len(self._parent) + 1, bool)
        is_place[places] = True
        above = np.where(is_place[self._parent], np.int32(-1), self._parent)
        return best_cut(above, self._gain(self._branch_sums(places), resolution))[places]

    def score(self, resolution: float) -> Partition:
        """The best cut as it stands, scored without a pass over the edges."""
        return Partition.of_inner_weights(self._edges, self.cut(resolution), self._sums[0])

    def _branch_sums(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The weight inside each branch, and the weight that chance would put there."""
        inner = subtree_sums(self._parent, self._weight_meeting_at(places))
        volume = subtree_sums(self._parent, np.bincount(places, self._edges.degree, len(self._parent)))
        return inner, volume**2 / (2 * volume[-1] or 1)

    def _weight_meeting_at(self, places: np.ndarray) -> np.ndarray:
        """For each vertex, the weight of the edges whose ends' places first meet there.

        With the places in the order of the leaves, two of them meet at the highest vertex at which any
        neighbours between them meet. Row j of the table has those maxima over runs of 2 ** j.
        """
        starts, rank = compact(self._start[places])
        table = np.empty((len(starts).bit_length(), len(starts)), np.int32)
        table[0] = np.maximum.reduceat(self._gaps, starts)
        for row in range(1, len(table)):
            half = 2 ** (row - 1)
            np.maximum(table[row - 1, :-half], table[row - 1, half:], out=table[row, :-half])
            table[row, -half:] = table[row - 1, -half:]
        row_for = np.frexp(np.arange(len(starts)))[1].astype(np.int8) - 1
        return _sum_at_meetings(self._edges, places, rank, table, row_for, len(self._parent))

    @staticmethod
    def _gain(sums: tuple[np.ndarray, np.ndarray], resolution: float) -> np.ndarray:
        return sums[0] - resolution * sums[1]


def compact(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values, which are small integers, and the index of each value among them."""
    present = np.bincount(values) > 0
    return np.flatnonzero(present).astype(np.int32), (np.cumsum(present, dtype=np.int32) - 1)[values]


@kernel
def _leaf_order(parent: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Lay the ``n`` leaves out in a row. Returns where each branch starts, and where each leaf meets the next."""
    leaves, start, filled = (
        np.zeros(len(parent), np.int32),
        np.zeros(len(parent), np.int32),
        np.zeros(len(parent), np.int32),
    )
    gaps = np.zeros(n, np.int32)
    for vertex in range(len(parent) - 1):
        leaves[vertex] += vertex < n
        leaves[parent[vertex]] += leaves[vertex]
    for vertex in range(len(parent) - 2, -1, -1):
        above = parent[vertex]
        start[vertex] = start[above] + filled[above]
        if filled[above] and leaves[vertex]:
            gaps[start[vertex] - 1] = above
        filled[above] += leaves[vertex]
    return start, gaps


@kernel
def _sum_at_meetings(
    edges: Edges, places: np.ndarray, rank: np.ndarray, table: np.ndarray, row_for: np.ndarray, n_vertices: int
) -> np.ndarray:
    sums = np.zeros(n_vertices)
    for node in range(len(places)):
        own, inside = rank[node], 0.0
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            target, weight = np.uint32(edges.targets[np.uint64(entry)]), edges.weights[np.uint64(entry)]
            if target > node:
                break
            low, high = min(own, rank[target]), max(own, rank[target])
            if low == high:
                inside += weight
            else:
                row = row_for[high - low]
                sums[max(table[row, low], table[row, high - (1 << row)])] += weight
        sums[places[node]] += inside
    return sums

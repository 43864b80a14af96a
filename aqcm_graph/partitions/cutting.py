"""The cut of a tree with the highest modularity, also after nodes have moved between its branches."""

from typing import NamedTuple

import numpy as np

from ..compiled import kernel
from ..tree import best_cut, subtree_sums
from .edges import Edges, Partition


class Meetings(NamedTuple):
    """A shallow forest that answers where two vertices of a deep tree meet.

    It is a union-find structure, joined by size and never compressed, in which each link records the
    tree vertex that made it. Two vertices meet at the latest link on the path between them.
    """

    link: np.ndarray
    made_by: np.ndarray


class TreeCutter:
    """Cuts of one tree, whose first vertices are the nodes of a graph."""

    def __init__(self, parent: np.ndarray, edges: Edges) -> None:
        self._parent, self._edges = parent, edges
        self._meetings = _meetings(parent)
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
        inner = subtree_sums(self._parent, _weight_meeting_at(self._edges, places, self._meetings))
        volume = subtree_sums(self._parent, np.bincount(places, self._edges.degree, len(self._parent)))
        return inner, volume**2 / (2 * volume[-1] or 1)

    @staticmethod
    def _gain(sums: tuple[np.ndarray, np.ndarray], resolution: float) -> np.ndarray:
        return sums[0] - resolution * sums[1]


@kernel
def _meetings(parent: np.ndarray) -> Meetings:
    count = len(parent)
    link, made_by = np.empty(count, np.int32), np.empty(count, np.int32)
    size, leader = np.empty(count, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        link[vertex], made_by[vertex], size[vertex], leader[vertex] = vertex, count, 1, vertex
    # A link must be no earlier than those beneath it, so children are taken in the order of their parents.
    first_child, sibling = np.zeros(count, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        child = first_child[vertex] - 1
        while child >= 0:
            small, large = leader[child], leader[vertex]
            if size[small] > size[large]:
                small, large = large, small
            link[small], made_by[small], leader[vertex] = large, vertex, large
            size[large] += size[small]
            child = sibling[child] - 1
        if parent[vertex] >= 0:
            sibling[vertex], first_child[parent[vertex]] = first_child[parent[vertex]], vertex + 1
    return Meetings(link, made_by)


@kernel
def _weight_meeting_at(edges: Edges, places: np.ndarray, meetings: Meetings) -> np.ndarray:
    """For each vertex, the weight of the edges whose ends' places first meet there."""
    link, made_by = meetings
    sums = np.zeros(len(link))
    for node in range(len(places)):
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            target = np.uint32(edges.targets[np.uint64(entry)])
            if target > node:
                break
            one, other = np.uint32(places[node]), np.uint32(places[target])
            meeting = one
            while one != other:
                first = made_by[one] <= made_by[other]
                one, other = (one, other) if first else (other, one)
                meeting, one = np.uint32(made_by[one]), np.uint32(link[one])
            sums[meeting] += edges.weights[np.uint64(entry)]
    return sums

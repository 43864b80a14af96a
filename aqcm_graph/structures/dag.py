"""The hierarchy as flat arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .family import Family


class Dag(NamedTuple):
    """Vertices 0 to n − 1 are the nodes, at level 0. Clusters follow by level, and the last is the root.

    A cluster that is only carried upward is stored once. It belongs to every level from its own to the
    one below its parents, which all share a level.
    """

    members: Family
    children: Family
    level: np.ndarray  # int32
    density: np.ndarray  # float64, and 1 for a node

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return int(np.searchsorted(self.level, 1))

    @property
    def n_vertices(self) -> int:
        """The number of nodes and distinct clusters."""
        return len(self.level)

    @property
    def n_levels(self) -> int:
        """The number of levels above the nodes. A lone node makes one."""
        return max(1, int(self.level[-1])) if self.n_vertices else 0

    @property
    def has_densities(self) -> bool:
        """Whether the densities of the clusters have been filled in. Until then they are NaN."""
        return not np.isnan(self.density[-1:]).any()

    def last_levels(self) -> np.ndarray:
        """The highest level that each vertex is carried to."""
        last = np.full(self.n_vertices, self.n_levels)
        last[self.children.members] = self.level[self.children.owners] - 1
        return last

    def on_level(self, level: int) -> np.ndarray:
        """The vertices that make up a level."""
        return np.flatnonzero((self.level <= level) & (level <= self.last_levels()))

    def below(self, vertex: int) -> np.ndarray:
        """A vertex and all its descendants, in rising order."""
        reached = np.zeros(self.n_vertices, bool)
        frontier = np.array([vertex])
        while len(frontier):
            reached[frontier] = True
            frontier = np.unique(self.children.take(frontier).members)
        return np.flatnonzero(reached)

    def branch(self, vertex: int) -> Dag:
        """What lies below a vertex, with nodes and clusters numbered anew."""
        kept = self.below(vertex)
        number = np.zeros(self.n_vertices, np.int32)
        number[kept] = np.arange(len(kept))
        members, children = (family.take(kept).renamed(number) for family in (self.members, self.children))
        return Dag(members, children, self.level[kept], self.density[kept])

    def tree(self, preference: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Keep each vertex's most preferred incoming edge, the first on a tie.

        Edges are numbered like ``children.members``. Returns each vertex's parent and the edge from it,
        both −1 for the root.
        """
        child = self.children.members
        best = np.full(self.n_vertices, -np.inf)
        np.maximum.at(best, child, preference)
        candidates = np.flatnonzero(preference == best[child])
        edge = np.full(self.n_vertices, len(child))
        np.minimum.at(edge, child[candidates], candidates)
        parent = np.append(self.children.owners, np.int32(-1))[edge]
        return parent, np.where(parent < 0, -1, edge)


class DagBuilder:
    """Stacks levels, each of which groups the clusters of the one before."""

    def __init__(self, n: int, nodes: np.ndarray) -> None:
        """The levels will be over ``nodes``; the others of the ``n`` hang from the root."""
        self._n, self._nodes = n, nodes
        self._vertices = nodes  # those of the current level
        self._count = n
        self._members = [Family.singles(np.arange(n))]
        self._children = [Family.of_sizes(np.zeros(n, np.int64), np.zeros(0))]
        self._density = [np.ones(n)]

    def add_level(self, groups: Family, clusters: Family, density: np.ndarray) -> None:
        """Add the ``clusters`` of nodes that ``groups`` of the last level make. A group of one is carried."""
        new = np.flatnonzero(groups.sizes > 1)
        self._members.append(clusters.take(new).renamed(self._nodes))
        self._children.append(groups.take(new).renamed(self._vertices))
        self._density.append(density[new])
        self._vertices = self._vertices[groups.members[groups.offsets[:-1]]]
        self._vertices[new] = self._count + np.arange(len(new))
        self._count += len(new)

    def finish(self) -> Dag:
        """The hierarchy, whose last level must be one cluster."""
        n, linked = self._n, len(self._nodes)
        if linked < n > 1:
            children = np.setdiff1d(np.arange(n), self._nodes if linked > 1 else [])
            density = np.zeros(1)
            if linked > 1:
                self._members.pop()
                children = np.union1d(children, self._children.pop().members)
                density = self._density.pop() * (linked * (linked - 1) / (n * (n - 1)))
            self._members.append(Family.whole(np.arange(n)))
            self._children.append(Family.whole(children))
            self._density.append(density)
        level = np.repeat(np.arange(len(self._density), dtype=np.int32), [len(part) for part in self._density])
        return Dag(
            Family.joined(*self._members),
            Family.joined(*self._children),
            level,
            np.concatenate(self._density),
        )

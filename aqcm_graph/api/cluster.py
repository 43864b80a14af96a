"""A view of one vertex of a hierarchy."""

from __future__ import annotations

import dataclasses
from typing import Any

from .._pickles import lasting
from ..fitting.run import Run


@lasting
@dataclasses.dataclass(frozen=True, repr=False)
class Cluster:
    """One cluster of a `Hierarchy`. A single node is a cluster too, at level 0.

    Attributes
    ----------
    id
        Its number, for `Hierarchy.cluster`. The nodes come first, and parents come after their children.
    """

    _run: Run
    id: int

    def __repr__(self) -> str:
        return f"<Cluster {self.id}: {self.size:,} nodes, level {self.level}, density {self.density:.3g}>"

    @property
    def members(self) -> list[Any]:
        """The labels of its nodes."""
        return [self._run.network.labels[node] for node in self._run.shape.members.at(self.id).tolist()]

    @property
    def size(self) -> int:
        """The number of its nodes."""
        return len(self._run.shape.members.at(self.id))

    @property
    def density(self) -> float:
        """The mean similarity of its pairs of nodes, and 1 for a single node."""
        return float(self._run.dag.density[self.id])

    @property
    def level(self) -> int:
        """The level at which it formed. It stays on the levels above until it gets a parent."""
        return int(self._run.shape.level[self.id])

    @property
    def children(self) -> list[Cluster]:
        """The clusters and single nodes that it is the union of."""
        return [Cluster(self._run, child) for child in self._run.shape.children.at(self.id).tolist()]

    @property
    def parents(self) -> list[Cluster]:
        """The clusters that it went into: none for the root, and several where clusters overlap."""
        return [Cluster(self._run, parent) for parent in self._run.parents.at(self.id).tolist()]

"""A hierarchy of clusters as arrays: the merger's, or the community tree."""

from __future__ import annotations

import dataclasses
from functools import cached_property
from typing import Any

from .._pickles import lasting
from ..network import Network
from ..paper.merger import merge
from ..paper.similarity.rows import mean_over_pairs, pair_sums
from ..runtime.workers import Workers
from ..structures.dag import Dag, DagBuilder
from ..structures.family import Family
from .input import Input


@lasting
@dataclasses.dataclass(eq=False)
class Run:
    """One run of the merger, its refinement or a branch. The partitions of the same input stand beside it."""

    input: Input
    tau: float
    known: Dag | None = None  # None until the merger has run; a tree's densities are NaN until they are read
    refinement: str | None = None  # the cut that refined it

    @property
    def network(self) -> Network:
        """The graph, or for points that of their neighbours."""
        return self.input.network

    @property
    def notes(self) -> dict[str, Any]:
        """The entries of `method_parameters` that are no settings of the diffusion or the merger."""
        return self.input.notes | ({} if self.refinement is None else {"refine": self.refinement})

    @property
    def shape(self) -> Dag:
        """The hierarchy, for those who do not read its densities."""
        return self.dag if self.known is None else self.known

    @property
    def dag(self) -> Dag:
        """The hierarchy."""
        if self.known is not None and self.known.has_densities:
            return self.known
        with self.input.workers() as workers:
            return self.merged(workers)

    def merged(self, workers: Workers) -> Dag:
        """The same, with these workers if it has to be built."""
        if self.known is None:
            placed = self.input.placed(workers)
            self.known = merge(placed.similarity, self.tau, workers, DagBuilder(len(self.network), placed.nodes))
        elif not self.known.has_densities:
            placed, members = self.input.placed(workers), self.known.members
            sums = pair_sums(placed.similarity, placed.items(members), workers)
            self.known = self.known._replace(density=mean_over_pairs(sums, members.sizes))
        return self.known

    @cached_property
    def parents(self) -> Family:
        """The parents of each vertex."""
        return self.shape.children.holders(self.shape.n_vertices)

    def tree(self, workers: Workers) -> Tree:
        """The community tree of the same input."""
        return Tree(self.input, self.tau, self.input.nesting(workers).dag())

    def branch(self, vertex: int) -> Run:
        """What lies below a vertex."""
        below = self.input.among(self.shape.members.at(vertex))
        return Run(below, self.tau, self.shape.branch(vertex), self.refinement)


@lasting
class Tree(Run):
    """The levels of `Input.nesting` as a hierarchy. The merger has no part in them."""

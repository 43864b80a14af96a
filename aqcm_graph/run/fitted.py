"""One run of AQCM as arrays: what a hierarchy holds."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .._pickles import lasting
from ..communities.auto import auto_partition
from ..communities.distances import default_for_points
from ..communities.links import compact
from ..communities.scales import Scales
from ..communities.tree import community_tree
from ..merger import merge
from ..network import Network
from ..network.checked import subnetwork
from ..network.edges import Edges
from ..runtime.workers import Workers
from ..similarity.rows import mean_over_pairs, pair_sums
from ..similarity.sources import DistanceSource, Placed, Source
from ..structures.dag import Dag, DagBuilder
from ..structures.family import Family
from ..structures.nesting import Nesting


@lasting
@dataclasses.dataclass(eq=False)
class Derived:
    """What follows from the input alone, and so serves the hierarchy, its refinement and the tree alike.

    Only a run fills it. The first two fields are saved and pickled, since a later release may find others.
    """

    default: np.ndarray | None = None  # a label per node
    nesting: Nesting | None = None
    similarity: Placed | None = None
    whole: tuple[Placed, np.ndarray] | None = None  # for a branch: the similarity that it is part of, and its nodes
    scales: Scales | None = None
    client: Callable[[], Any] | None = None  # a weak reference

    def __getstate__(self) -> dict[str, Any]:
        return {"default": self.default, "nesting": self.nesting}


@lasting
@dataclasses.dataclass(eq=False)
class Run:
    """A hierarchy with all that its cuts need. Each part is computed when it is first asked for."""

    network: Network
    known: Dag | None  # None until the merger has run; a tree's densities are NaN until they are read
    source: Source
    tau: float
    notes: dict[str, Any]  # further entries for `method_parameters`: the weights used, the refinement
    graph: Any = None  # the caller's networkx or igraph graph
    n_jobs: int | None = None
    progress: bool | None = None
    derived: Derived = dataclasses.field(default_factory=Derived)
    is_tree: bool = False

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def workers(self) -> Workers:
        """Threads and progress as the first call asked for them, and its Dask cluster for as long as that is open."""
        client = self.derived.client and self.derived.client()
        return Workers(self.n_jobs, self.progress, client if getattr(client, "status", "") == "running" else None)

    @property
    def shape(self) -> Dag:
        """The hierarchy, for those who do not read its densities."""
        return self.dag if self.known is None else self.known

    @property
    def dag(self) -> Dag:
        """The hierarchy."""
        if self.known is not None and self.known.has_densities:
            return self.known
        with self.workers() as workers:
            return self.merged(workers)

    def merged(self, workers: Workers) -> Dag:
        """The same, with these workers if it has to be built."""
        if self.known is None:
            placed = self.placed(workers)
            self.known = merge(placed.similarity, self.tau, workers, DagBuilder(len(self.network), placed.nodes))
        elif not self.known.has_densities:
            placed, members = self.placed(workers), self.known.members
            sums = pair_sums(placed.similarity, placed.items(members), workers)
            self.known = self.known._replace(density=mean_over_pairs(sums, members.sizes))
        return self.known

    @cached_property
    def edges(self) -> Edges:
        """The graph without directions."""
        return Edges.of(self.network.adjacency, self.network.directed)

    @cached_property
    def parents(self) -> Family:
        """The parents of each vertex."""
        return self.shape.children.holders(self.shape.n_vertices)

    def placed(self, workers: Workers) -> Placed:
        """The similarity."""
        derived = self.derived
        if derived.similarity is None:
            whole, derived.whole = derived.whole, None
            derived.similarity = self.source.compute(workers) if whole is None else whole[0].among(whole[1])
        return derived.similarity

    def scales(self, workers: Workers) -> Scales:
        """The finder of partitions."""
        if self.derived.scales is None:
            workers.stage("small clusters")
            edges = Edges.of(self.network.adjacency, self.network.directed)
            self.derived.scales = Scales(edges, workers, Edges.of_foes(self.network))
        workers.stage("communities", 0.7)
        return self.derived.scales

    def default(self, workers: Workers) -> np.ndarray:
        """The labels of the default partition."""
        if self.derived.default is None:
            scales = self.scales(workers)
            has_distances = isinstance(self.source, DistanceSource) or "metric" in self.notes
            labels = (
                default_for_points(scales, self.source, workers) if has_distances else auto_partition(scales, workers)
            )
            self.derived.default = scales.graph.restored(compact(labels))
        return self.derived.default

    def nesting(self, workers: Workers) -> Nesting:
        """The levels of the community tree."""
        if self.derived.nesting is None:
            self.derived.nesting = (
                community_tree(self.scales(workers), self.default(workers), workers)
                if len(self.network)
                else Nesting([np.zeros(0, np.int32)], 1)
            )
        return self.derived.nesting

    def tree(self, workers: Workers) -> Run:
        """The run whose hierarchy is the community tree."""
        notes = {name: note for name, note in self.notes.items() if name != "refine"}
        return dataclasses.replace(self, known=self.nesting(workers).dag(), notes=notes, is_tree=True)

    def parameters(self) -> dict[str, Any]:
        """The settings that shaped the hierarchy."""
        signed = {} if self.network.negative is None else {"signed": True}
        return {"mode": self.source.mode, "tau": self.tau} | self.source.parameters() | self.notes | signed

    def branch(self, vertex: int) -> Run:
        """The run of what lies below a vertex."""
        nodes, similarity = self.shape.members.at(vertex), self.derived.similarity
        return dataclasses.replace(
            self,
            network=subnetwork(self.network, nodes),
            known=self.shape.branch(vertex),
            source=self.source.among(nodes),
            graph=None,
            derived=Derived(whole=None if similarity is None else (similarity, nodes)),
            is_tree=False,
        )

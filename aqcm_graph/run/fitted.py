"""One run of AQCM as arrays: what a hierarchy holds."""

from __future__ import annotations

import dataclasses
from functools import cached_property
from typing import Any

import numpy as np

from .._pickles import lasting
from ..communities.auto import auto_partition
from ..communities.distances import clearest
from ..communities.partition import Partition
from ..communities.profile import profile
from ..communities.scales import Scales
from ..network import Network
from ..network.checked import subnetwork
from ..network.edges import Edges
from ..runtime.workers import Workers
from ..similarity.sources import DistanceSource, Placed, Source
from ..structures.dag import Dag
from ..structures.family import Family


@dataclasses.dataclass
class Derived:
    """What a run can compute again. Only the run fills it, and it is never pickled."""

    similarity: Placed | None = None
    whole: tuple[Placed, np.ndarray] | None = None  # for a branch: the similarity that it is part of, and its nodes
    scales: Scales | None = None
    default: Partition | None = None


@lasting
@dataclasses.dataclass(eq=False)
class Run:
    """A hierarchy with all that its cuts need."""

    network: Network
    dag: Dag
    source: Source
    tau: float
    notes: dict[str, Any]  # further entries for `method_parameters`: the weights used, the refinement
    graph: Any = None  # the caller's networkx or igraph graph
    n_jobs: int | None = None
    progress: bool | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    @cached_property
    def _derived(self) -> Derived:
        return Derived()

    @cached_property
    def edges(self) -> Edges:
        """The graph as partitions and strengths see it."""
        return Edges.of(self.network.adjacency, self.network.directed)

    @cached_property
    def parents(self) -> Family:
        """The parents of each vertex."""
        return self.dag.children.holders(self.dag.n_vertices)

    def workers(self) -> Workers:
        """Threads and progress as the first call asked for them."""
        return Workers(self.n_jobs, self.progress)

    def knowing(self, similarity: Placed) -> Run:
        """This run, which now need not compute its similarity."""
        self._derived.similarity = similarity
        return self

    def placed(self, workers: Workers) -> Placed:
        """The similarity."""
        derived = self._derived
        if derived.similarity is None:
            whole, derived.whole = derived.whole, None
            derived.similarity = self.source.compute(workers) if whole is None else whole[0].among(whole[1])
        return derived.similarity

    def scales(self, workers: Workers) -> Scales:
        """The reader of partitions."""
        if self._derived.scales is None:
            workers.stage("ordering the tree")
            self._derived.scales = workers.call(Scales, self.dag, self.edges)
        workers.stage("cutting")
        return self._derived.scales

    def default(self, workers: Workers) -> Partition:
        """The default partition."""
        if self._derived.default is None:
            scales, source = self.scales(workers), self.source
            self._derived.default = (
                clearest(profile(scales, workers), source)
                if isinstance(source, DistanceSource)
                else auto_partition(scales, workers)
            )
        return self._derived.default

    def parameters(self) -> dict[str, Any]:
        """The settings that shaped the hierarchy."""
        return {"mode": self.source.mode, "tau": self.tau} | self.source.parameters() | self.notes

    def branch(self, vertex: int) -> Run:
        """The run of what lies below a vertex."""
        nodes = self.dag.members.at(vertex)
        branch = dataclasses.replace(
            self,
            network=subnetwork(self.network, nodes),
            dag=self.dag.branch(vertex),
            source=self.source.among(nodes),
            graph=None,
        )
        if self._derived.similarity is not None:
            branch._derived.whole = self._derived.similarity, nodes
        return branch

"""One run of AQCM as arrays: what a hierarchy holds, and how it is built."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .arguments import integer, one_of, real
from .choice import MODES
from .dag import Dag, DagBuilder
from .merger import merge
from .network import Network, from_edges
from .network.model import subnetwork
from .partitions.edges import Edges
from .partitions.scales import Scales
from .similarity.points import strongest
from .similarity.source import Placed, Source
from .similarity.truncated import DEFAULT_K
from .similarity.walk import MAX_TIME
from .work import Work

MOST_EXACT_NODES = 5000  # where mode="auto" switches
_NEIGHBOURS = 10  # per point, in the graph that stands in for points and given similarities


@dataclasses.dataclass(eq=False)
class Model:
    """A hierarchy with all that its cuts need. What can be computed again is cached, and never pickled."""

    network: Network
    dag: Dag
    source: Source
    tau: float
    notes: dict[str, Any]  # further entries for `method_parameters`: the weights used, the refinement
    graph: Any = None  # the caller's networkx or igraph graph
    n_jobs: int | None = None
    progress: bool | None = None
    cache: dict[str, Any] = dataclasses.field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"cache": {}}

    def work(self) -> Work:
        """Threads and progress as the first call asked for them."""
        return Work(self.n_jobs, self.progress)

    def placed(self, work: Work) -> Placed:
        """The similarity."""
        if "placed" not in self.cache:
            whole = self.cache.pop("whole", None)
            self.cache["placed"] = self.source.compute(work) if whole is None else whole[0].among(whole[1])
        return self.cache["placed"]

    def edges(self) -> Edges:
        """The graph as partitions and strengths see it."""
        if "edges" not in self.cache:
            self.cache["edges"] = Edges.of(self.network.adjacency, self.network.directed)
        return self.cache["edges"]

    def scales(self, work: Work) -> Scales:
        """The reader of partitions."""
        if "scales" not in self.cache:
            work.stage("ordering the tree")
            self.cache["scales"] = work.call(Scales, self.dag, self.edges())
        work.stage("cutting")
        return self.cache["scales"]

    def parameters(self) -> dict[str, Any]:
        """The settings that shaped the hierarchy."""
        settings: dict[str, Any] = {"mode": self.source.mode, "tau": self.tau}
        if self.source.kind == "graph":
            settings["t"] = self.source.t
        if self.source.k is not None:
            settings["k"] = self.source.k
        return settings | self.notes

    def branch(self, vertex: int) -> Model:
        """The model of what lies below a vertex."""
        nodes = self.dag.members.at(vertex)
        return dataclasses.replace(
            self,
            network=subnetwork(self.network, nodes),
            dag=self.dag.branch(vertex),
            source=self.source.among(nodes),
            graph=None,
            cache={"whole": (self.cache["placed"], nodes)} if "placed" in self.cache else {},
        )


@dataclasses.dataclass(frozen=True)
class Settings:
    """The checked options of a run."""

    mode: str
    k: int
    t: float
    tau: float
    n_jobs: int | None
    progress: bool | None

    @staticmethod
    def of(mode: Any, k: Any, t: Any, tau: Any, n_jobs: int | None, progress: bool | None) -> Settings:
        """Check each option, and that they agree."""
        mode = one_of("mode", mode, MODES)
        if k is not None and mode == "exact":
            raise ValueError("k contradicts mode='exact': it is the number of similarities that the sparse path keeps")
        k = DEFAULT_K if k is None else integer("k", k)
        return Settings(mode, k, real("t", t, positive=True, most=MAX_TIME), real("tau", tau), n_jobs, progress)


def build(kind: str, data: Any, settings: Settings, work: Work) -> Model:
    """Run AQCM on a `Network`, on normalised points, or on a checked similarity."""
    n = len(data) if kind == "graph" else data.shape[0]
    exact = settings.mode == "exact" or (settings.mode == "auto" and n <= MOST_EXACT_NODES)
    source = Source(kind, data.adjacency if kind == "graph" else data, settings.t, None if exact else settings.k)
    placed = source.compute(work)
    dag = merge(placed.similarity, settings.tau, work, DagBuilder(n, placed.nodes))
    network = data if kind == "graph" else _neighbour_network(placed, source, n)
    return Model(network, dag, source, settings.tau, {}, None, settings.n_jobs, settings.progress, {"placed": placed})


def _neighbour_network(placed: Placed, source: Source, n: int) -> Network:
    """Each item joined to its most similar: with weight 2 if the choice is mutual, and otherwise 1.

    Copies of a point would fill each other's lists, so they hang from the first copy.
    """
    copies = firsts = np.zeros(0, np.int64)
    nodes = placed.nodes
    if source.kind == "points":
        _, first, which = np.unique(source.data, axis=0, return_index=True, return_inverse=True)
        nodes, copies = np.sort(first), np.setdiff1d(nodes, first)
        placed, firsts = placed.among(nodes), first[which.ravel()[copies]]
    choosers, chosen = strongest(placed.similarity, min(_NEIGHBOURS, max(2, len(nodes) // 5))).nonzero()
    sources, targets = np.append(nodes[choosers], copies), np.append(nodes[chosen], firsts)
    return from_edges(range(n), sources, targets, None, directed=False)

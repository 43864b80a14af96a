"""What a call was given, and the partitions that follow from it. Each is computed when it is first asked for."""

from __future__ import annotations

import copy
import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .._pickles import lasting
from ..blocks.fit import BlockModel
from ..methods.points.default import default_for_points
from ..network import Network
from ..network.checked import subnetwork
from ..network.edges import Edges
from ..network.portable import portable
from ..paper.merger import DEFAULT_TAU
from ..paper.similarity.sources import DistanceSource, Placed, Source
from ..paper.similarity.spaces.space import Space
from ..partition.layers import Inferred, layers_of
from ..partition.partitioner import Partitioner
from ..partition.scale.resolution import Scan
from ..partition.scale.search import default_partition
from ..partition.tree import community_tree
from ..partition.weights import weights_by_name
from ..runtime.workers import Workers
from ..structures.nesting import Nesting

OUTCOMES = ("order", "empty", "simplified", "blocks")  # notes on what came out, which are no options


@lasting
@dataclasses.dataclass(eq=False)
class Input:
    """It serves the partitions, the hierarchy, its refinement and the tree alike."""

    network: Network
    source: Source
    notes: dict[str, Any]  # further entries for `method_parameters`: the weights used, the metric
    graph: Any = None  # the caller's networkx or igraph graph
    n_jobs: int | None = None
    progress: bool | None = None
    inferred: tuple[Inferred, ...] = ()
    feature_names: list[str] | None = None  # if the features were attributes of the nodes
    layer_weights: dict[Any, float] | None = None  # by the layer's name; None until they are learnt
    labels: np.ndarray | None = None  # of the default partition; saved, since a later release may find another
    levels: Nesting | None = None  # of the community tree; likewise
    tau: float = DEFAULT_TAU  # of the hierarchy from which blocks start
    # The rest is neither saved nor copied.
    space: Space | None = None  # the caller's features or distances, while the estimator fits them
    is_one_cloud: bool = False  # whether the default divides points with no gap or valley between them
    similarity: Placed | None = None
    whole: tuple[Placed, np.ndarray] | None = None  # for a branch: the similarity of the whole, and its nodes
    client: Callable[[], Any] | None = None  # a weak reference
    _partitioner: Partitioner | None = None
    _scan: Scan | None = None

    def __deepcopy__(self, memo: dict[int, Any]) -> Input:
        """Unlike a pickle, it keeps what can only be copied, such as a lambda in the caller's graph."""
        twin = memo[id(self)] = Input(self.network, self.source, {})
        names = [field.name for field in dataclasses.fields(self)]
        kept = {name: getattr(self, name) for name in names[: names.index("space")]}
        vars(twin).update(copy.deepcopy(kept | {"graph": portable(self.graph, copy.deepcopy)}, memo))
        return twin

    def workers(self) -> Workers:
        """Threads and progress as the first call asked for them, and its Dask cluster for as long as that is open."""
        client = self.client and self.client()
        return Workers(self.n_jobs, self.progress, client if getattr(client, "status", "") == "running" else None)

    @cached_property
    def edges(self) -> Edges:
        """The graph without directions."""
        return Edges.of(self.network.adjacency, self.network.directed)

    def weights(self, workers: Workers) -> dict[Any, float] | None:
        """The factor on each layer of the network, if it has any."""
        if self.layer_weights is None and self.network.layers is not None:
            workers.stage("weighing the layers")
            self.layer_weights = weights_by_name(self.network, workers)
        return self.layer_weights

    def share_of(self, origin: str) -> float | None:
        """That of the inferred ties of this origin, if the call looked for any."""
        return next((one.share for one in self.inferred if one.origin == origin), None)

    def placed(self, workers: Workers) -> Placed:
        """The similarity."""
        if self.similarity is None:
            whole, self.whole = self.whole, None
            self.similarity = self.source.compute(workers) if whole is None else whole[0].among(whole[1])
        return self.similarity

    def among(self, nodes: np.ndarray) -> Input:
        """That of a branch, whose similarity stays that of the whole."""
        whole = None if self.similarity is None else (self.similarity, nodes)
        network, source = subnetwork(self.network, nodes), self.source.among(nodes)
        inferred = tuple(one._replace(ties=one.ties[nodes][:, nodes]) for one in self.inferred)
        settings = self.n_jobs, self.progress, inferred, self.feature_names, self.layer_weights
        return Input(
            network,
            source,
            {name: note for name, note in self.notes.items() if name != "blocks"},
            None,
            *settings,
            whole=whole,
        )

    def anew(self, notes: dict[str, str]) -> Input:
        """The same input with these notes, and without its partitions."""
        kept = {name: note for name, note in self.notes.items() if name not in OUTCOMES}
        return dataclasses.replace(self, notes=kept | notes, labels=None, levels=None)

    @property
    def has_blocks(self) -> bool:
        """Whether ``labels`` are blocks, and ``levels`` those of the nested block model."""
        return "blocks" in self.notes

    @cached_property
    def block_model(self) -> BlockModel:
        """What fits and scores blocks."""
        return BlockModel(self.network, self.source, self.tau)

    def partitioner(self, workers: Workers) -> Partitioner:
        """What finds and scores the partitions."""
        if self._partitioner is None:
            layers = layers_of(self.network, self.inferred, self.weights(workers))
            workers.stage("ordering the nodes")
            self._partitioner = workers.call(Partitioner, layers)
        workers.stage("communities", 0.7)
        return self._partitioner

    def release(self) -> None:
        """Free the partitioner, which is made again when it is needed."""
        self._partitioner = None

    def add(self, ties: Inferred) -> None:
        """Let these ties count beside the edges, before any partition is found."""
        self.inferred += (ties,)
        if ties.share:
            self.release()

    def default(self, workers: Workers) -> np.ndarray:
        """The default partition's label for each node."""
        if self.labels is None:
            if (space := self.distances()) is not None:
                self.labels, self.is_one_cloud = self._of_points(space, workers)
            else:
                graph = self.partitioner(workers)
                labels, self._scan, is_simplified = default_partition(graph, workers)
                self.labels = graph.restored(labels)
                if is_simplified:
                    self.notes["simplified"] = "negative edges" if graph.objective.layer_sum else "weights"
        return self.labels

    def scan(self, workers: Workers) -> Scan | None:
        """The searches that choose the default's resolution in the largest component, if that has edges."""
        self._scan = self._scan or default_partition(self.partitioner(workers), workers).scan
        return self._scan

    def nesting(self, workers: Workers) -> Nesting:
        """The levels of the community tree."""
        if self.levels is None and not len(self.network):
            self.levels = Nesting([np.zeros(0, np.int32)], 1)
        elif self.levels is None and self.has_blocks:
            self.levels = self.block_model.levels(self.default(workers), workers)
        elif self.levels is None:
            self.levels = community_tree(self.partitioner(workers), self.default(workers), workers)
        return self.levels

    def distances(self) -> Space | None:
        """The best that are at hand. A graph has none."""
        return self.space or (self.source.space() if isinstance(self.source, DistanceSource) else None)

    def _of_points(self, space: Space, workers: Workers) -> tuple[np.ndarray, bool]:
        """Copies count once, or each point would be a perfect cluster, and then go with their original."""
        items, which = np.unique(space.originals(), return_inverse=True)
        if len(items) == len(which):
            return default_for_points(self.partitioner(workers), space, items, workers)
        graph = workers.call(Partitioner, layers_of(subnetwork(self.network, items)))
        labels, is_one_cloud = default_for_points(graph, space, items, workers)
        if len(items) ** 2 <= len(which) and (is_one_cloud or not labels.any()):  # a few points, and their copies
            return which.astype(np.int32), False
        return labels[which], is_one_cloud

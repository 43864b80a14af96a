"""What a call was given, and what follows from that alone."""

from __future__ import annotations

import copy
import dataclasses
import pickle
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .._pickles import lasting
from ..communities.layers import Inferred, layers_of
from ..communities.multiplex.weights import weights_by_name
from ..communities.objective import Layer
from ..network import Network
from ..network.checked import subnetwork
from ..network.edges import Edges
from ..network.portable import portable
from ..runtime.workers import Workers
from ..similarity.sources import Placed, Source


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
    # The rest is not pickled.
    similarity: Placed | None = None
    whole: tuple[Placed, np.ndarray] | None = None  # for a branch: the similarity that it is part of, and its nodes
    client: Callable[[], Any] | None = None  # a weak reference

    def __getstate__(self) -> dict[str, Any]:
        return self._state(pickle.dumps)

    def __deepcopy__(self, memo: dict[int, Any]) -> Input:
        twin = memo[id(self)] = object.__new__(Input)
        vars(twin).update(copy.deepcopy(self._state(copy.deepcopy), memo))
        return twin

    def _state(self, copier: Callable[[Any], Any]) -> dict[str, Any]:
        kept = "network", "source", "notes", "n_jobs", "progress", "inferred", "feature_names", "layer_weights"
        return {name: getattr(self, name) for name in kept} | {"graph": portable(self.graph, copier)}

    def workers(self) -> Workers:
        """Threads and progress as the first call asked for them, and its Dask cluster for as long as that is open."""
        client = self.client and self.client()
        return Workers(self.n_jobs, self.progress, client if getattr(client, "status", "") == "running" else None)

    @cached_property
    def edges(self) -> Edges:
        """The graph without directions."""
        return Edges.of(self.network.adjacency, self.network.directed)

    def layers(self, workers: Workers) -> list[Layer]:
        """Those of the objective."""
        return layers_of(self.network, self.inferred, self.weights(workers))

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
        changed: dict[str, Any] = {"graph": None, "similarity": None, "client": None, "whole": whole}
        return dataclasses.replace(self, network=network, source=source, inferred=inferred, **changed)

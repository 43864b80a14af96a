"""The partitions of one input: the default, the tree around it, and the means to find others."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from .._pickles import lasting
from ..communities.layers import layers_of
from ..communities.partitioner import Partitioner
from ..communities.points.default import default_for_points
from ..communities.scale.resolution import Scan
from ..communities.scale.search import default_partition
from ..communities.tree import community_tree
from ..network.checked import subnetwork
from ..runtime.workers import Workers
from ..similarity.sources import DistanceSource
from ..similarity.spaces.space import Space
from ..structures.nesting import Nesting
from .input import Input

if TYPE_CHECKING:
    from ..network.tables.features import FeatureTable


@lasting
@dataclasses.dataclass(eq=False)
class Partitions:
    """Each part is computed when it is first asked for. The labels and levels are saved: a release may find others."""

    input: Input
    labels: np.ndarray | None = None
    levels: Nesting | None = None
    _partitioner: Partitioner | None = None
    _scan: Scan | None = None
    space: Space | None = None  # the caller's features or distances, while the estimator fits them
    plain: bool = False  # whether the default divides points that have no gap or valley between them

    def __getstate__(self) -> dict[str, Any]:
        return {"input": self.input, "labels": self.labels, "levels": self.levels}

    def partitioner(self, workers: Workers) -> Partitioner:
        """What finds and scores them."""
        if self._partitioner is None:
            layers = self.input.layers(workers)
            workers.stage("ordering the nodes")
            self._partitioner = Partitioner(layers, workers)
        workers.stage("communities", 0.7)
        return self._partitioner

    def release(self) -> None:
        """Free the partitioner, which is made again when it is needed."""
        self._partitioner = None

    def default(self, workers: Workers) -> np.ndarray:
        """The default partition's label for each node."""
        if self.labels is None:
            if (space := self.distances()) is not None:
                self.labels, self.plain = self._of_points(space, workers)
            else:
                graph = self.partitioner(workers).graph
                labels, self._scan, is_simplified = default_partition(graph, workers)
                self.labels = graph.restored(labels)
                if is_simplified:
                    self.input.notes["simplified"] = "negative edges" if graph.objective.layer_sum else "weights"
        return self.labels

    def scan(self, workers: Workers) -> Scan | None:
        """The searches that choose the default's resolution in the largest component, if that has edges."""
        self._scan = self._scan or default_partition(self.partitioner(workers).graph, workers).scan
        return self._scan

    def with_features(self, table: FeatureTable, workers: Workers) -> Partitions:
        """Those of the same graph once the nodes' features count too."""
        from ..communities.features.share import feature_layer

        layer = feature_layer(table, self.partitioner(workers), self.default(workers), workers)
        self.input.inferred += (layer,)
        return Partitions(self.input) if layer.share else self

    def distances(self) -> Space | None:
        """The best that are at hand. A graph has none."""
        source = self.input.source
        return self.space or (source.space() if isinstance(source, DistanceSource) else None)

    def _of_points(self, space: Space, workers: Workers) -> tuple[np.ndarray, bool]:
        """Copies count once, or each point would be a perfect cluster, and then go with their original."""
        items, which = np.unique(space.originals(), return_inverse=True)
        if len(items) == len(which):
            return default_for_points(self.partitioner(workers), space, items, workers)
        partitioner = Partitioner(layers_of(subnetwork(self.input.network, items)), workers)
        labels, plain = default_for_points(partitioner, space, items, workers)
        if len(items) ** 2 <= len(which) and (plain or not labels.any()):  # a few points, and nothing but their copies
            return which.astype(np.int32), False
        return labels[which], plain

    def nesting(self, workers: Workers) -> Nesting:
        """The levels of the community tree."""
        if self.levels is None:
            self.levels = (
                community_tree(self.partitioner(workers), self.default(workers), workers)
                if len(self.input.network)
                else Nesting([np.zeros(0, np.int32)], 1)
            )
        return self.levels

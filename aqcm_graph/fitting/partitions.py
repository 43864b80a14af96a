"""The partitions of one input: the default, the tree around it, and the means to find others."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .._pickles import lasting
from ..communities.layers import layers_of
from ..communities.links import compact
from ..communities.partitioner import Partitioner
from ..communities.points.distances import default_for_points
from ..communities.scale.search import default_partition
from ..communities.tree import community_tree
from ..runtime.workers import Workers
from ..similarity.sources import DistanceSource
from ..structures.nesting import Nesting
from .input import Input


@lasting
@dataclasses.dataclass(eq=False)
class Partitions:
    """Each part is computed when it is first asked for. The labels and levels are saved: a release may find others."""

    input: Input
    labels: np.ndarray | None = None
    levels: Nesting | None = None
    _partitioner: Partitioner | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {"input": self.input, "labels": self.labels, "levels": self.levels}

    def partitioner(self, workers: Workers) -> Partitioner:
        """What finds and scores them."""
        if self._partitioner is None:
            workers.stage("small clusters")
            self._partitioner = Partitioner(layers_of(self.input.network), workers)
        workers.stage("communities", 0.7)
        return self._partitioner

    def default(self, workers: Workers) -> np.ndarray:
        """The default partition's label for each node."""
        if self.labels is None:
            partitioner, source = self.partitioner(workers), self.input.source
            if isinstance(source, DistanceSource) or "metric" in self.input.notes:
                labels = default_for_points(partitioner, source, workers)
            else:
                labels = default_partition(partitioner, workers)
            self.labels = partitioner.graph.restored(compact(labels))
        return self.labels

    def nesting(self, workers: Workers) -> Nesting:
        """The levels of the community tree."""
        if self.levels is None:
            self.levels = (
                community_tree(self.partitioner(workers), self.default(workers), workers)
                if len(self.input.network)
                else Nesting([np.zeros(0, np.int32)], 1)
            )
        return self.levels

"""All the scores of one run, as the rows of `compare` and `benchmark` have them."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..network import Network
from ..partition.layers import layers_of
from ..partition.partitioner import Partitioner
from ..runtime.arguments import integer, switch
from ..structures.family import Family
from .agreement import agreement
from .block_model import degree_corrected_length, main_communities
from .blocks import Separation, directions_of
from .changed_graphs import copy_of
from .inputs import as_family
from .methods import Method
from .prediction import HIDDEN, area_under_curve, why_no_prediction
from .rewiring import against_rewired
from .tables import measures

_SAMPLES = 100


class Scorer:
    """A graph, its truth, and the choice of scores."""

    def __init__(
        self,
        graph: Any,
        network: Network,
        truth: Any,
        held_out: Any,
        significance: Any,
        resolution: float = 1.0,
        bipartite: bool = False,
    ) -> None:
        self.graph, self.network, self._resolution = graph, network, resolution
        self._directions, self._held_out = directions_of(network, bipartite), switch("held_out", held_out)
        self._samples = (
            _SAMPLES * significance if isinstance(significance, bool) else integer("significance", significance, 0)
        )
        self._truth = None if truth is None else as_family(graph, network, truth, "truth")
        if self._truth is not None and not len(self._truth.members):
            raise ValueError("truth places no node in a community")

    @cached_property
    def _partitioner(self) -> Partitioner:
        return Partitioner(layers_of(self.network))

    def run(self, method: Method, seed: int | None) -> tuple[Family, float]:
        """Its communities and its seconds."""
        return method.run(lambda: copy_of(self.graph), self.network, seed)

    def of_result(self, clusters: Family, seconds: float) -> dict[str, float]:
        """The quick scores."""
        network, n, main = self.network, len(self.network), main_communities(self.network, clusters)
        separation = Separation.of(network, clusters, self._directions)
        row = measures(network, clusters, separation, self._resolution, self._directions) | {"seconds": seconds}
        if self._truth is not None:
            row |= agreement(clusters, self._truth, n)
            if np.isnan(row["ami"]):
                row["ami"] = agreement(Family.of_labels(main), self._truth, n)["ami"]
        row["description_gain"] = self._partitioner.gain(main[self._partitioner.order]) if n else 0.0
        return row | {"degree_corrected_length": degree_corrected_length(network, clusters)}

    def of_method(self, method: Method, seeds: list[int]) -> dict[str, float]:
        """The slow ones that were asked for, which run the method again. A split is made for each seed."""
        row, graph, network = {}, self.graph, self.network
        if self._held_out:
            is_possible = not method.is_ready and not why_no_prediction(network)
            areas = [area_under_curve(graph, network, method, HIDDEN, seed) for seed in seeds if is_possible]
            row["held_out"] = float(np.mean(areas or np.nan))
        if self._samples:
            row["p"] = row["z"] = np.nan
            if not method.is_ready and network.adjacency.nnz:
                row["p"], row["z"], *_ = against_rewired(graph, network, method, self._samples, seeds[0])
        return row

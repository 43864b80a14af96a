"""The networkx backend "aqcm": Louvain and Leiden as networkx documents them. It never chooses a scale of its own.

networkx loads this for any of its functions once the backend has priority, so the heavy imports wait for a call.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import networkx as nx

Communities = list[set[Any]]
_NO_GAIN = 1e-7  # networkx's default threshold, which only ends its loop


class Backend:
    """The entry point ``networkx.backends``. Before it had ``metric``, networkx's Leiden raised modularity."""

    @staticmethod
    def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
        """The graph is read in each call. networkx would cache a copy, which ``G[u][v]["weight"] = 2`` outdates."""
        return graph

    @staticmethod
    def convert_to_nx(result: Any, **_: Any) -> Any:
        """Results have networkx's types already."""
        return result

    @staticmethod
    def louvain_partitions(
        G: Any, weight: Any = "weight", resolution: float = 1, threshold: float = 1e-7, seed: Any = None
    ) -> Iterator[Communities]:
        """Nested partitions of rising modularity, up to the first that gains no more than ``threshold``."""
        return iter(_levels(G, weight, resolution, "modularity", threshold))

    @staticmethod
    def louvain_communities(
        G: Any,
        weight: Any = "weight",
        resolution: float = 1,
        threshold: float = 1e-7,
        max_level: int | None = None,
        seed: Any = None,
    ) -> Communities:
        """The last of `louvain_partitions`, or that of ``max_level``."""
        return _levels(G, weight, resolution, "modularity", threshold, max_level, only_last=True)[0]

    @staticmethod
    def leiden_partitions(
        G: Any,
        weight: Any = "weight",
        resolution: float = 1,
        seed: Any = None,
        metric: str = "modularity",
        theta: Any = None,
    ) -> Iterator[Communities]:
        """Nested partitions of rising quality."""
        return iter(_levels(G, weight, resolution, metric))

    @staticmethod
    def leiden_communities(
        G: Any,
        weight: Any = "weight",
        resolution: float = 1,
        max_level: int | None = None,
        seed: Any = None,
        metric: str = "modularity",
        theta: Any = None,
    ) -> Communities:
        """The last of `leiden_partitions`, or that of ``max_level``."""
        return _levels(G, weight, resolution, metric, 0, max_level, only_last=True)[0]


def _levels(
    graph: Any,
    weight: Any,
    resolution: float,
    metric: str,
    threshold: float = 0,
    max_level: int | None = None,
    only_last: bool = False,
) -> list[Communities]:
    """All the work is done at once, since networkx can only try another backend if the call itself declines."""
    from ..network.convert import bare_network
    from ..partition.layers import layers_of
    from ..partition.null_models import KINDS, NullModel, total_weight
    from ..partition.optimiser.best import best_partition
    from ..partition.optimiser.levels import levels_up_to
    from ..partition.partitioner import Partitioner
    from ..runtime.arguments import real
    from ..runtime.workers import Workers

    # networkx notes the graph as its own conversion, and would warn in the next call that this may be out of date.
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("aqcm", None)
    if max_level is not None and max_level <= 0:
        raise ValueError("max_level argument must be a positive integer or None")
    if metric not in KINDS:
        raise nx.NetworkXError(f"metric must be 'cpm' or 'modularity', not {metric!r}")
    try:
        if callable(weight):
            raise TypeError("weight must be the name of an edge attribute, not a function")
        resolution, network = real("resolution", resolution, most=1e12), bare_network(graph, weight)
    except (TypeError, ValueError) as error:
        raise NotImplementedError(str(error).partition(", unless signed")[0]) from None
    if not len(network):
        return [[]]
    stops = threshold > _NO_GAIN
    with Workers() as workers, workers.on_graph(network.adjacency.nnz):
        arranged = workers.call(Partitioner, layers_of(network))
        objective = NullModel(metric).objective(network, arranged).scaled(resolution)
        levels = [best_partition(objective, workers)]
        if stops or max_level is not None or not only_last:
            nested = workers.call(levels_up_to, objective, levels[0], workers.stop)
            levels = [labels for labels, _ in nested]
            if stops:
                least = threshold * total_weight(network)
                levels = levels[: 1 + sum(1 for _ in itertools.takewhile(lambda level: level[1] > least, nested))]
    chosen = levels[:max_level][-1:] if only_last else levels
    return [_as_sets(network, arranged.restored(labels)) for labels in chosen]


def _as_sets(network: Any, labels: Any) -> Communities:
    """By the place of their last node in the graph."""
    import numpy as np

    from ..structures.family import Family

    family = Family.of_labels(labels)
    last = np.maximum.reduceat(network.position[family.members], family.offsets[:-1])
    return list(map(set, family.take(np.argsort(last)).lists(network.labels)))

"""Leiden and Louvain, seeded, on a network's node numbers."""

import random
from typing import Any

import numpy as np

from ..network import Network
from ..structures.family import Family


def peer_graph(network: Network) -> Any:
    """The network for igraph. Weights get a mean of 1, because leidenalg takes tiny gains for none."""
    import igraph

    sources, targets, weights = network.edges()
    graph = igraph.Graph(len(network), np.column_stack([sources, targets]).tolist(), directed=network.directed)
    weights = weights / weights.max(initial=0)
    graph.es["weight"] = (weights * (len(weights) / (weights.sum() or 1))).tolist()
    return graph


def leiden(graph: Any, resolution: float, seed: int) -> Family:
    """leidenalg's partition for modularity, with its default of two iterations."""
    import leidenalg

    if not graph.ecount():
        return Family.singles(np.arange(graph.vcount()))
    found = leidenalg.find_partition(
        graph, leidenalg.RBConfigurationVertexPartition, weights="weight", resolution_parameter=resolution, seed=seed
    )
    return Family.of_labels(np.array(found.membership))


def louvain(graph: Any, resolution: float, seed: int) -> Family:
    """igraph's multilevel partition, for which the directions are dropped."""
    if graph.is_directed():
        graph = graph.as_undirected(combine_edges="sum")
    if not graph.ecount():
        return Family.singles(np.arange(graph.vcount()))
    state = random.getstate()  # igraph draws from the random module, and takes no seed
    try:
        random.seed(seed)
        found = graph.community_multilevel(weights="weight", resolution=resolution)
    finally:
        random.setstate(state)
    return Family.of_labels(np.array(found.membership))

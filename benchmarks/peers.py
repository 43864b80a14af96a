"""The methods that AQCM is measured beside. They are called directly, since cdlib's converters scramble labels."""

import random
from collections.abc import Callable
from typing import Any

import igraph
import leidenalg
import networkx as nx
import numpy as np
from scipy import sparse


def _weights(graph: igraph.Graph) -> str | None:
    return "weight" if graph.is_weighted() else None


def leiden(graph: igraph.Graph, seed: int) -> Any:
    """leidenalg with modularity."""
    return leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, weights=_weights(graph), seed=seed)


def _seeded(method: Callable[[igraph.Graph, str | None], Any]) -> Callable[[igraph.Graph, int], Any]:
    def run(graph: igraph.Graph, seed: int) -> Any:
        random.seed(seed)
        return method(graph, _weights(graph))

    return run


igraph_leiden = _seeded(lambda graph, weights: graph.community_leiden("modularity", weights))
louvain = _seeded(lambda graph, weights: graph.community_multilevel(weights))
infomap = _seeded(lambda graph, weights: graph.community_infomap(weights))
infomap_once = _seeded(lambda graph, weights: graph.community_infomap(weights, trials=1))
walktrap_tree = _seeded(lambda graph, weights: graph.community_walktrap(weights))
walktrap = _seeded(lambda graph, weights: graph.community_walktrap(weights).as_clustering())


def paris(adjacency: sparse.csr_array) -> np.ndarray:
    """scikit-network's dendrogram of the undirected graph, with the joins by rising height."""
    from sknetwork.hierarchy import Paris

    joins = Paris(reorder=False).fit_transform(sparse.csr_matrix(adjacency + adjacency.T))
    # Its own reordering fails where rounding puts a join below one that it needs.
    n, heights = adjacency.shape[0], [0.0] * adjacency.shape[0]
    for one, other, height, _ in joins.tolist():
        heights.append(max(height, heights[int(one)], heights[int(other)]))
    order = np.argsort(heights[n:], kind="stable")
    return np.append(np.arange(n), n + np.argsort(order))[joins[order, :2].astype(int)]


def networkx_louvain(graph: nx.Graph, seed: int) -> Any:
    """networkx's own Louvain, in pure Python."""
    return nx.community.louvain_communities(graph, seed=seed)

"""The methods that AQCM is measured beside. They are called directly, since cdlib's converters scramble labels."""

import random
import subprocess
from collections.abc import Callable
from typing import Any

import igraph
import leidenalg
import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .graphs import to_igraph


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
walktrap = _seeded(lambda graph, weights: graph.community_walktrap(weights).as_clustering())


def on_a_matrix(peer: Callable[[igraph.Graph, int], Any]) -> Callable[[sparse.csr_array], Any]:
    """For `evaluation.benchmark`, which seeds the generator that the peer's seed is drawn from."""
    return lambda adjacency: list(peer(to_igraph(adjacency), random.randrange(2**31)))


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


def paris_alone(matrix: sparse.csr_matrix, seed: int) -> Any:
    """Only what is to be timed."""
    from sknetwork.hierarchy import Paris

    return Paris(reorder=False).fit_transform(matrix)


def plm(graph: Any, seed: int) -> Any:
    """NetworKit's parallel Louvain, on all cores."""
    import networkit

    return networkit.community.PLM(graph).run().getPartition()


def _from_cdlib(name: str) -> Callable[[igraph.Graph, int], Any]:
    def run(graph: igraph.Graph, seed: int) -> Any:
        from cdlib import algorithms

        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        return getattr(algorithms, name)(nx.Graph(graph.get_edgelist())).communities

    return run


lpanni, slpa = _from_cdlib("lpanni"), _from_cdlib("slpa")


def ego_splitting(graph: igraph.Graph, seed: int) -> Any:
    """As Epasto, Lattanzi and Paes Leme describe it: a persona per component of a node's neighbours, then Louvain.

    cdlib's function of this name returns the clusters of the neighbourhoods, without the second step.
    """
    matrix = sparse.csr_array(graph.get_adjacency_sparse())
    personas, owners = np.zeros(matrix.nnz, int), []
    for node in range(graph.vcount()):
        row = slice(*matrix.indptr[node : node + 2])
        count, part = connected_components(matrix[matrix.indices[row]][:, matrix.indices[row]], directed=False)
        personas[row] = len(owners) + part
        owners += [node] * count
    back = personas[np.argsort(matrix.indices, kind="stable")]
    split = igraph.Graph(len(owners), np.column_stack([personas, back])[personas < back])
    return [{owners[persona] for persona in community} for community in louvain(split, seed)]


def mcl(graph: igraph.Graph, seed: int) -> Any:
    """Van Dongen's program ``mcl``, at its default inflation."""
    weights = graph.es["weight"] if graph.is_weighted() else [1] * graph.ecount()
    rows = "".join(f"{u} {v} {weight}\n" for (u, v), weight in zip(graph.get_edgelist(), weights, strict=True))
    done = subprocess.run(["mcl", "-", "--abc", "-o", "-"], input=rows, capture_output=True, text=True, check=True)
    return [list(map(int, line.split())) for line in done.stdout.splitlines()]

"""Modularity, for partitions and for communities that overlap."""

from typing import Any

import numpy as np
from scipy import sparse

from ..arguments import real
from ..family import Family
from ..network import Network
from ..network.convert import DEFAULT_WEIGHT
from .inputs import padded, read


def modularity(G: Any, communities: Any, *, weight: Any = DEFAULT_WEIGHT, resolution: float = 1) -> float:
    """Modularity, with weights, directions and self-loops. On a partition it equals networkx's.

    A node in several communities belongs to each in equal parts, as in Shen, Cheng, Cai and Hu (2009).
    An unclustered node is a community of one. `community_table` has each community's term.

    Parameters
    ----------
    G
        Any graph that `aqcm` takes.
    communities
        A cdlib or igraph clustering, a list of collections of nodes, a mapping from node to label, or
        the name of a node attribute.
    weight
        As in `aqcm`.
    resolution
        The factor on the expected share of the weight. Higher favours smaller communities.

    Returns
    -------
    float
        0 for a graph without edges.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(3, 0)
    >>> round(modularity(G, [[0, 1, 2], [3, 4, 5]]), 3)
    0.357
    >>> round(modularity(G, [[0, 1, 2, 3], [2, 3, 4]]), 3)
    0.031
    """
    resolution = real("resolution", resolution)
    return total_modularity(*read(G, communities, weight), resolution)


def total_modularity(network: Network, clusters: Family, resolution: float) -> float:
    """The sum of the terms, those of the unclustered nodes included."""
    return float(modularity_terms(network, padded(clusters, len(network)), resolution).sum())


def modularity_terms(network: Network, clusters: Family, resolution: float) -> np.ndarray:
    """Each community's share of the weight, less the share that its degrees lead one to expect."""
    n = len(network)
    heaviest = max(network.adjacency.data.max(initial=0), network.loops.max(initial=0))
    if not heaviest:
        return np.zeros(clusters.n_sets)
    arcs = network.adjacency.copy()
    arcs.data /= heaviest  # so that no sum overflows
    # An undirected edge is an arc each way, and so is an undirected loop.
    arcs = arcs + sparse.diags_array(network.loops / heaviest * (1 if network.directed else 2))
    total = arcs.sum()
    parts = clusters.matrix(n, np.float64)
    parts.data /= np.bincount(clusters.members, minlength=n)[clusters.members]
    inside = (parts @ arcs).multiply(parts).sum(axis=1)
    return inside / total - resolution * (parts @ arcs.sum(axis=1) / total) * (parts @ arcs.sum(axis=0) / total)

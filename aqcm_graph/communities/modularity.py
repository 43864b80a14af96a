"""The modularity of any communities, which may overlap and leave nodes out, with directions and self-loops."""

import numpy as np
from scipy import sparse

from ..network import Network
from ..structures.family import Family


def total_modularity(network: Network, clusters: Family, resolution: float) -> float:
    """The sum of the terms, those of the unclustered nodes included."""
    return float(modularity_terms(network, clusters.padded(len(network)), resolution).sum())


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

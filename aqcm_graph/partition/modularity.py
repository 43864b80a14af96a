"""The modularity of any communities, which may overlap and leave nodes out, with directions and self-loops."""

import numpy as np
from scipy import sparse

from ..network import Network
from ..structures.family import Family


def total_modularity(network: Network, clusters: Family, resolution: float) -> float:
    """The sum of the terms, those of the unclustered nodes included."""
    return float(modularity_terms(network, clusters.padded(len(network)), resolution).sum())


def modularity_terms(network: Network, clusters: Family, resolution: float) -> np.ndarray:
    """Each community's share of the weight, less the share that its degrees lead one to expect.

    Negative edges count against it in the same way, at resolution 1, as in Gómez, Jensen and Arenas (2009).
    """
    negative = sparse.csr_array(network.adjacency.shape) if network.negative is None else network.negative
    heaviest = max(values.max(initial=0) for values in (network.adjacency.data, network.loops, negative.data))
    if not heaviest:
        return np.zeros(clusters.n_sets)
    arcs, negative = network.adjacency.copy(), negative.copy()
    arcs.data, negative.data = arcs.data / heaviest, negative.data / heaviest  # so that no sum overflows
    # An undirected edge is an arc each way, and so is an undirected loop.
    arcs = arcs + sparse.diags_array(network.loops / heaviest * (1 if network.directed else 2))
    return (_surplus(arcs, clusters, resolution) - _surplus(negative, clusters, 1)) / (arcs.sum() + negative.sum())


def _surplus(arcs: sparse.csr_array, clusters: Family, resolution: float) -> np.ndarray:
    n = arcs.shape[0]
    parts = clusters.matrix(n, np.float64)
    parts.data /= np.bincount(clusters.members, minlength=n)[clusters.members]
    inside = (parts @ arcs).multiply(parts).sum(axis=1)
    return inside - resolution * (parts @ arcs.sum(axis=1)) * (parts @ arcs.sum(axis=0) / (arcs.sum() or 1))

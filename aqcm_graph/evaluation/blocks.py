"""Counting edges within and between clusters, and how far that sets each cluster apart."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..network import Network
from ..structures.family import Family
from ..structures.matrices import off_diagonal, row_maxima
from .bipartite import Directions, members_in


def unweighted(network: Network) -> sparse.csr_array:
    """The adjacency matrix with 1 for every edge."""
    adjacency = network.adjacency
    return sparse.csr_array((np.ones(adjacency.nnz), adjacency.indices, adjacency.indptr), adjacency.shape)


def pair_counts(
    network: Network, clusters: Family, directions: Directions = None
) -> tuple[sparse.csr_array, np.ndarray]:
    """For each two clusters, the ordered pairs of distinct nodes that an edge joins.

    Also returns, for each stored entry, how many such pairs there are, joined or not, along the ``directions``.
    """
    holds, sizes = clusters.matrix(len(network), np.float64), clusters.sizes
    joined = sparse.csr_array(holds @ unweighted(network) @ holds.T)
    joined.sort_indices()
    if not joined.nnz:
        return joined, np.zeros(0)
    rows, columns = joined.tocoo().coords
    if directions is not None:
        pairs = [members_in(clusters, tail)[rows] * members_in(clusters, head)[columns] for tail, head in directions]
        return joined, np.sum(pairs, axis=0)
    shared = sparse.csr_array(holds @ holds.T)
    shared.sort_indices()
    return joined, sizes[rows] * sizes[columns] - shared[rows, columns]


def probabilities(network: Network, clusters: Family, directions: Directions = None) -> sparse.csr_array:
    """The block probabilities P."""
    matrix, possible = pair_counts(network, clusters, directions)
    matrix.data /= possible
    return matrix


def ratio(numerator: np.ndarray, denominator: np.ndarray | float) -> np.ndarray:
    """The quotients, with NaN where the denominator is not positive."""
    return np.divide(numerator, denominator, out=np.full(numerator.shape, np.nan), where=np.greater(denominator, 0))


class Separation(NamedTuple):
    """An entry per cluster, each against all other clusters and all unclustered nodes."""

    probability: np.ndarray  # P[l, l]
    mean: np.ndarray  # of Δ
    least: np.ndarray  # δ
    edge_dense: np.ndarray

    @staticmethod
    def of(network: Network, clusters: Family, directions: Directions = None) -> "Separation":
        """Δ is undefined, and NaN, for a cluster that has no inner edge or nothing to be compared with."""
        blocks = clusters.padded(len(network))
        matrix, count = probabilities(network, blocks, directions), clusters.n_sets
        inside, between = matrix.diagonal()[:count], off_diagonal(matrix)[:count]
        others, nearest = int(np.count_nonzero(blocks.sizes)) - 1, row_maxima(between)[1]
        mean = ratio(inside - ratio(between.sum(axis=1), others), inside)
        return Separation(inside, mean, ratio(inside - nearest, inside * (others > 0)), inside > nearest)

"""Counting the edges, and the pairs of nodes that could have one, within and between clusters."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from ..network import Network
from ..network.sides import sides_of
from ..runtime.arguments import switch
from ..structures.family import Family
from ..structures.matrices import off_diagonal, row_maxima


class Direction(NamedTuple):
    """In a graph with two sides, edges can run from any of the sources to any of the targets. Both are masks."""

    sources: np.ndarray
    targets: np.ndarray


Directions: TypeAlias = list[Direction] | None  # None if any two nodes can have an edge


def directions_of(network: Network, bipartite: Any) -> Directions:
    """From each side to the other; or only one of the two, if all edges are directed that way."""
    if not switch("bipartite", bipartite):
        return None
    needs = "bipartite=True needs a graph whose edges all run between two sides"
    if network.loops.any():
        raise ValueError(f"{needs}, but node {network.labels[np.flatnonzero(network.loops)[0]]!r} has a self-loop")
    if (sides := sides_of(network)) is None:
        fault = "a cycle of odd length" if network.n_edges else "neither edges nor an attribute that tells the sides"
        raise ValueError(f"{needs}, but this one has {fault}")
    if sides.stray:
        raise ValueError(f"{needs}, but this one has a cycle of odd length: remove the {sides.stray:,} inside a side")
    both = [Direction(~sides.second, sides.second), Direction(sides.second, ~sides.second)]
    sends = np.diff(network.adjacency.indptr) > 0
    if network.negative is not None:
        sends |= np.diff(network.negative.indptr) > 0
    return [direction for direction in both if sends[direction.sources].any()] or both


def members_in(clusters: Family, nodes: np.ndarray) -> np.ndarray:
    """How many members of each cluster are in a mask."""
    return clusters.filtered(nodes[clusters.members]).sizes.astype(np.int64)


def rows_of(matrix: sparse.csr_array, kept: np.ndarray) -> sparse.csr_array:
    """A copy in which the rows outside a mask are empty."""
    return sparse.csr_array(sparse.diags_array(kept.astype(np.float64)) @ matrix)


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

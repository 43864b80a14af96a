"""The part that each node plays in and between communities, after Guimerà and Amaral (2005)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..network import Network
from ..structures.family import Family


class Roles(NamedTuple):
    """Weights are the positive ones as given, with both directions added up."""

    degree: np.ndarray  # per node
    participation: np.ndarray  # per node
    inner: np.ndarray  # per membership: the weight to the community's other members
    z: np.ndarray  # per membership: the same in standard deviations of its community
    between: sparse.csr_array  # the weight from each community to each

    @staticmethod
    def of(network: Network, clusters: Family) -> Roles:
        """An edge to a node in several communities is divided among them. A node in none is one of its own."""
        n, adjacency = len(network), network.adjacency
        unit = adjacency.data.max(initial=0) or 1  # so that no square overflows
        adjacency = sparse.csr_array((adjacency.data / unit, adjacency.indices, adjacency.indptr), adjacency.shape)
        adjacency = adjacency + adjacency.T if network.directed else adjacency
        padded, owners = clusters.padded(n), clusters.owners
        parts = padded.matrix(n, np.float64)
        parts.data /= np.bincount(padded.members, minlength=n)[padded.members]
        ties, degree = sparse.csr_array(adjacency @ parts.T), adjacency.sum(axis=1)
        shares = ties.data / np.repeat(np.where(degree > 0, degree, 1), np.diff(ties.indptr))
        spread = np.bincount(ties.tocoo().row, shares**2, n)
        inner = np.zeros(0)
        if len(owners):
            inner = sparse.csr_array(adjacency @ clusters.matrix(n, np.float64).T)[clusters.members, owners]
        mean = (np.bincount(owners, inner, clusters.n_sets) / np.maximum(clusters.sizes, 1))[owners]
        deviation = np.sqrt(np.bincount(owners, (inner - mean) ** 2, clusters.n_sets) / np.maximum(clusters.sizes, 1))[
            owners
        ]
        z = np.divide(inner - mean, deviation, out=np.zeros(len(inner)), where=deviation > 1e-12 * mean)
        between = sparse.csr_array((parts @ ties)[: clusters.n_sets, : clusters.n_sets])
        return Roles(degree * unit, np.maximum(1 - spread, 0) * (degree > 0), inner * unit, z, between)

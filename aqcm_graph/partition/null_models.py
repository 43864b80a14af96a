"""The qualities of igraph's and networkx's Leiden, as masses of the one objective."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..network import Network
from .objective import Objective
from .partitioner import Partitioner

KINDS = ("cpm", "modularity")


class NullModel(NamedTuple):
    """Chance gives the edge u → v the weight ``outward[u] × inward[v]``, in modularity divided by their total.

    Where they are not given they are 1 in the constant Potts model, and in modularity the degrees, with directions
    and self-loops.
    """

    kind: str
    outward: np.ndarray | None = None  # in the order of the caller's graph
    inward: np.ndarray | None = None

    def objective(self, network: Network, graph: Partitioner) -> Objective:
        """At resolution 1."""
        own = graph.modularity
        if sum(layer.is_positive for layer in own.layers) > 1 or (own.layer_sum and self.kind == "modularity"):
            raise ValueError(
                f"{self.kind} as other libraries define it knows no layers or features, and modularity no negative "
                "weights; give only a resolution for our modularity, which does"
            )
        arcs, top = _arcs(network)
        outward, inward = self._factors(network, arcs, top)
        root = np.sqrt(_unit(network, top))
        coupling: np.ndarray | None
        # The links are undirected, so they hold the chance of both directions.
        if network.directed and not np.array_equal(outward, inward):
            mass, coupling = np.column_stack([outward, inward]) * root, np.array([[0.0, 1.0], [1.0, 0.0]])
        else:
            mass, coupling = outward[:, None] * root * np.sqrt(1 + network.directed), own.layer_sum and np.ones((1, 1))
        return own._replace(mass=mass[graph.order], coupling=coupling, scalable=np.ones(mass.shape[1], bool))

    def quality(self, network: Network, labels: np.ndarray, resolution: float) -> float:
        """As igraph gives it: the weight inside communities less that of chance, as a share of all the weight."""
        arcs, top = _arcs(network)
        outward, inward = (np.bincount(labels, factors) for factors in self._factors(network, arcs, top))
        entries = (arcs if network.negative is None else arcs - network.negative / top).tocoo()
        inside = entries.data[labels[entries.row] == labels[entries.col]].sum()
        return float((inside - resolution * outward @ inward) / (entries.data.sum() or np.nan))

    def _factors(self, network: Network, arcs: sparse.csr_array, top: float) -> tuple[np.ndarray, np.ndarray]:
        """Their products are in the units of ``arcs``."""
        is_cpm = self.kind == "cpm"
        if self.outward is not None:
            outward = inward = self.outward[network.position] / top ** (0.5 if is_cpm else 1)
        elif is_cpm:
            outward = inward = np.ones(len(network)) / top**0.5
        else:
            outward, inward = arcs.sum(axis=1), arcs.sum(axis=0)
        if self.inward is not None:
            inward = self.inward[network.position] / top ** (0.5 if is_cpm else 1)
        root = 1 if is_cpm else np.sqrt(outward.sum() or 1)
        return outward / root, inward / root


def total_weight(network: Network) -> float:
    """The change in the quality of `NullModel.objective` for a change of 1 in modularity."""
    arcs, top = _arcs(network)
    return float(arcs.sum() * (1 + network.directed) * _unit(network, top))


def _arcs(network: Network) -> tuple[sparse.csr_array, float]:
    """With the loops, and over the heaviest weight, so that no sum overflows. Also returns that."""
    top = float(max(network.adjacency.data.max(initial=0), network.loops.max(initial=0))) or 1.0
    arcs = network.adjacency.copy()
    arcs.data = arcs.data / top
    if network.loops.any():
        arcs = arcs + sparse.diags_array(network.loops / top * (1 if network.directed else 2))
    return arcs, top


def _unit(network: Network, top: float) -> float:
    """What the weight ``top`` is among the links, whose mean is 1."""
    arcs = network.adjacency
    entries = (arcs + arcs.T).nnz / 2 if network.directed else arcs.nnz
    return float(entries / max((arcs.data / top).sum(), 1e-200)) or 1.0

"""Two sides: which pairs of nodes can have an edge."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from ..network import Network
from ..network.sides import sides_of
from ..runtime.arguments import switch
from ..structures.family import Family


class Direction(NamedTuple):
    """Edges can run from any of the sources to any of the targets. Both are masks over the nodes."""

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

"""Modularity, for partitions and for communities that overlap."""

import dataclasses
from typing import Any

import numpy as np
from scipy import sparse

from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from ..partition.modularity import modularity_terms
from ..runtime.arguments import real
from ..structures.family import Family
from .blocks import Directions, rows_of
from .inputs import read


def modularity(
    G: Any,
    communities: Any,
    *,
    weight: Any = DEFAULT_WEIGHT,
    resolution: float = 1,
    signed: bool = False,
    bipartite: bool = False,
) -> float:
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
    signed
        Whether negative weights are allowed, as they always are with a result of ``aqcm(G, signed=True)``. The
        measure is then that of Gómez, Jensen and Arenas (2009). ``resolution`` applies to the positive edges.
    bipartite
        Whether to give Barber's (2007) modularity, which expects edges only between the graph's two sides. It is an
        error if the graph has no two sides.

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
    >>> round(modularity(nx.path_graph(4), [[0, 1], [2, 3]], bipartite=True), 3)
    0.222
    """
    resolution = real("resolution", resolution)
    network, clusters, directions = read(G, communities, weight, signed, bipartite)
    return modularity_of(network, clusters, resolution, directions)


def modularity_of(network: Network, clusters: Family, resolution: float, directions: Directions) -> float:
    """The sum of the terms, those of the unclustered nodes included."""
    return float(community_terms(network, clusters.padded(len(network)), resolution, directions).sum())


def community_terms(network: Network, clusters: Family, resolution: float, directions: Directions) -> np.ndarray:
    """Each community's term of modularity. Barber's is the directed modularity of the edges that leave one side."""
    if directions is None:
        return modularity_terms(network, clusters, resolution)
    negative = sparse.csr_array(network.adjacency.shape) if network.negative is None else network.negative
    heaviest = max(network.adjacency.data.max(initial=0), negative.data.max(initial=0))
    if not heaviest:
        return np.zeros(clusters.n_sets)
    found, weights = [], []
    for direction in directions if network.directed else directions[:1]:
        plus, minus = rows_of(network.adjacency, direction.sources), rows_of(negative, direction.sources)
        leaving = dataclasses.replace(network, adjacency=plus, negative=minus, directed=True, layers=None)
        found.append(modularity_terms(leaving, clusters, resolution))
        weights.append((plus.data / heaviest).sum() + (minus.data / heaviest).sum())
    return np.array(weights) @ np.array(found) / sum(weights)

"""Hubs: the communities that are linked to many of their siblings."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..api.cluster import Cluster
from ..api.hierarchy import Hierarchy
from ..network import Network
from ..network.checked import DEFAULT_WEIGHT, subnetwork
from ..network.values import node_numbers
from ..structures.matrices import off_diagonal, row_maxima
from .blocks import Direction, probabilities, ratio, unweighted
from .inputs import read


def hubs(
    G: Any, communities: Any, within: Any = None, *, weight: Any = DEFAULT_WEIGHT, bipartite: bool = False
) -> pd.DataFrame:
    """How strongly each community of a branch is linked to the others there, its siblings.

    Only the branch's nodes and the edges among them count. Each community is cut down to those nodes.

    Parameters
    ----------
    G, communities, weight, bipartite
        As in `block_probabilities`.
    within
        The branch: a `Cluster`, a `Hierarchy` or a collection of nodes. By default it is the whole graph.

    Returns
    -------
    pandas.DataFrame
        A row per community with members in the branch, indexed by its place among the communities.
        ``size`` counts those members. ``sibling_probability`` is its mean P to its siblings, over both
        directions, and ``z_score`` is how many standard deviations that lies above the mean of the
        column. ``mean_degree`` and ``max_degree`` count its members' edges inside the branch, in and
        out. ``others_mean_degree`` is the mean for the branch's other nodes.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.windmill_graph(3, 3)
    >>> table = hubs(G, [[0], [1, 2], [3, 4], [5, 6]])
    >>> table["sibling_probability"].round(2).tolist(), table["max_degree"].tolist()
    ([1.0, 0.33, 0.33, 0.33], [6, 2, 2, 2])
    """
    network, clusters, directions = read(G, communities, weight, bipartite=bipartite)
    if within is not None:
        nodes = _branch(network, within)
        clusters = clusters.restricted(nodes, len(network))
        network = subnetwork(network, nodes)
        directions = directions and [Direction(sources[nodes], targets[nodes]) for sources, targets in directions]
    present = np.flatnonzero(clusters.sizes)
    clusters = clusters.take(present)
    between = off_diagonal(probabilities(network, clusters, directions))
    mean = ratio((between.sum(axis=0) + between.sum(axis=1)) / 2, clusters.n_sets - 1)
    edges = unweighted(network)
    degree = edges.sum(axis=1) + (edges.sum(axis=0) if network.directed else 0)
    degrees = clusters.matrix(len(network), np.float64)
    degrees.data = degree[clusters.members]
    volume = degrees.sum(axis=1)
    columns = {
        "size": clusters.sizes,
        "sibling_probability": mean,
        "z_score": _z_scores(mean),
        "mean_degree": volume / clusters.sizes,
        "max_degree": row_maxima(degrees)[1].astype(np.int64),
        "others_mean_degree": ratio(degree.sum() - volume, len(network) - clusters.sizes),
    }
    return pd.DataFrame(columns, index=pd.Index(present, name="community"))


def _branch(network: Network, within: Any) -> np.ndarray:
    if isinstance(within, Cluster | Hierarchy):
        within = within.members if isinstance(within, Cluster) else within.nodes
    if isinstance(within, str) or not isinstance(within, Iterable):
        raise TypeError(f"within must be a Cluster, a Hierarchy or a collection of nodes, not {within!r}")
    nodes = np.unique(node_numbers(network, within, "within"))
    if not len(nodes):
        raise ValueError("within holds no node")
    return nodes


def _z_scores(values: np.ndarray) -> np.ndarray:
    """Values that differ only by rounding get 0, since none of them stands out."""
    if len(values) < 2:
        return values
    spread = values.std()
    return (values - values.mean()) / spread if spread > 1e-12 * values.mean() else np.zeros(len(values))

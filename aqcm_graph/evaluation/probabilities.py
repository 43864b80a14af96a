"""The paper's matrices P, M and Δ."""

from collections.abc import Iterable
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from ..network.checked import DEFAULT_WEIGHT
from ..network.values import node_numbers
from ..runtime.arguments import integer
from ..runtime.limits import require_memory
from .blocks import probabilities, ratio, rows_of
from .inputs import read

MOST_DENSE_ROWS = 5000


def block_probabilities(
    G: Any, communities: Any, *, weight: Any = DEFAULT_WEIGHT, sparse: bool | None = None, bipartite: bool = False
) -> Any:
    """The matrix P: the edges within and between communities, over the number possible.

    ``P[l, k]`` is the share of the pairs of distinct nodes, the first in l and the second in k, that have
    an edge from the first to the second. It is 0 where there is no such pair.

    Parameters
    ----------
    G, communities
        As in `modularity`.
    weight
        As in `aqcm`. An edge counts once if its weight is above 0. Self-loops never count.
    sparse
        Whether to return a sparse array. By default it is one above 5,000 communities.
    bipartite
        Whether to count only the pairs across the graph's two sides. It is an error if it has no two sides.

    Returns
    -------
    numpy.ndarray or scipy.sparse.csr_array
        In the order of the communities. It is symmetric unless the graph is directed.

    Examples
    --------
    >>> import networkx as nx
    >>> block_probabilities(nx.path_graph(5), [[0, 1, 2], [3, 4]]).round(2)
    array([[0.67, 0.17],
           [0.17, 1.  ]])
    >>> block_probabilities(nx.complete_bipartite_graph(5, 5), [range(10)], bipartite=True)
    array([[1.]])
    """
    network, clusters, directions = read(G, communities, weight, bipartite=bipartite)
    if _is_sparse(sparse, clusters.n_sets):
        return probabilities(network, clusters, directions)
    require_memory(8 * clusters.n_sets**2, f"a dense P for {clusters.n_sets:,} communities", "pass sparse=True")
    return probabilities(network, clusters, directions).toarray()


def node_probabilities(
    G: Any,
    communities: Any,
    *,
    nodes: Iterable[Any] | None = None,
    weight: Any = DEFAULT_WEIGHT,
    sparse: bool | None = None,
    bipartite: bool = False,
) -> Any:
    """The matrix M, which has for two nodes the block probability of their communities.

    An unclustered node is a community of one. A node in several communities gets the mean over them.

    Parameters
    ----------
    G, communities, weight
        As in `block_probabilities`.
    nodes
        The nodes of the rows and columns. By default they are all nodes, in the graph's order.
    sparse
        Whether to return a sparse array. By default it is one above 5,000 rows.
    bipartite
        As in `block_probabilities`. Two nodes on the same side then have 0.

    Returns
    -------
    numpy.ndarray or scipy.sparse.csr_array

    Examples
    --------
    >>> import networkx as nx
    >>> node_probabilities(nx.path_graph(5), [[0, 1, 2], [3, 4]], nodes=[4, 3, 0]).round(2)
    array([[1.  , 1.  , 0.17],
           [1.  , 1.  , 0.17],
           [0.17, 0.17, 0.67]])
    """
    network, clusters, directions = read(G, communities, weight, bipartite=bipartite)
    chosen = np.argsort(network.position) if nodes is None else node_numbers(network, nodes, "nodes")
    as_sparse, blocks = _is_sparse(sparse, len(chosen)), clusters.padded(len(network))
    matrix, parts = probabilities(network, blocks, directions), blocks.shares(len(network)).T.tocsr()[chosen]
    shown = np.bincount(parts.indices, minlength=blocks.n_sets).astype(np.float64)
    stored = min(shown @ (matrix.sign() @ shown), len(chosen) ** 2)
    needed = 16 * stored + (0 if as_sparse else 8 * len(chosen) ** 2)
    require_memory(needed, f"M for {len(chosen):,} nodes", "choose fewer with nodes=")
    ends = [(parts, parts)]
    if directions is not None:
        ends = [(rows_of(parts, sources[chosen]), rows_of(parts, targets[chosen])) for sources, targets in directions]
    result = reduce(add, (sources @ matrix @ targets.T for sources, targets in ends))
    return result.tocsr() if as_sparse else result.toarray()


def separations(
    G: Any,
    communities: Any,
    *,
    rows: Iterable[int] | None = None,
    weight: Any = DEFAULT_WEIGHT,
    bipartite: bool = False,
) -> np.ndarray:
    """The matrix Δ, where ``Δ[l, k] = (P[l, l] − P[l, k]) / P[l, l]``.

    Δ is 1 wherever no edge leads from l to k, so it cannot be sparse. `community_table` has each
    community's mean Δ and its least, δ, without forming the matrix.

    Parameters
    ----------
    G, communities, weight, bipartite
        As in `block_probabilities`.
    rows
        The indices of the communities whose rows are wanted. By default all are.

    Returns
    -------
    numpy.ndarray
        A column per community. It has NaN for k = l, and in the row of a community without inner edges.

    Examples
    --------
    >>> import networkx as nx
    >>> separations(nx.path_graph(5), [[0, 1, 2], [3, 4]]).round(2)
    array([[ nan, 0.75],
           [0.83,  nan]])
    """
    network, clusters, directions = read(G, communities, weight, bipartite=bipartite)
    count = clusters.n_sets
    if rows is not None and not isinstance(rows, Iterable):
        raise TypeError(f"rows must be a list of indices of communities, not {rows!r}")
    chosen = np.arange(count) if rows is None else np.array([integer("a row", row, 0) for row in rows], np.int64)
    if chosen.max(initial=-1) >= count:
        raise ValueError(f"there is no row {chosen.max()}: there are {count:,} communities")
    require_memory(24 * len(chosen) * count, f"Δ for {len(chosen):,} communities", "choose fewer with rows=")
    matrix = probabilities(network, clusters, directions)
    inside = matrix.diagonal()[chosen, None]
    result = ratio(inside - matrix[chosen].toarray(), inside)
    result[np.arange(len(chosen)), chosen] = np.nan
    return result


def _is_sparse(sparse: Any, rows: int) -> bool:
    if sparse is not None and not isinstance(sparse, bool | np.bool_):
        raise TypeError(f"sparse must be True, False or None, not {sparse!r}")
    return rows > MOST_DENSE_ROWS if sparse is None else bool(sparse)

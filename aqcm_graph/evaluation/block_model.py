"""How well the stochastic block model with the probabilities P describes the graph."""

from typing import Any

import numpy as np
from scipy.special import betaln, gammaln, xlog1py, xlogy

from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from ..structures.family import Family
from .blocks import Directions, members_in, pair_counts
from .inputs import read


def log_likelihood(G: Any, communities: Any, *, weight: Any = DEFAULT_WEIGHT, bipartite: bool = False) -> float:
    """The log-probability of the graph if each pair of nodes has an edge with its block probability.

    The blocks must be a partition: nodes that are in exactly the same communities form one, and an
    unclustered node is one. Splitting a block never lowers the likelihood, so use `description_length`
    to compare different numbers of communities.

    Parameters
    ----------
    G, communities, weight, bipartite
        As in `block_probabilities`.

    Returns
    -------
    float
        In nats, and at most 0.

    Examples
    --------
    >>> import networkx as nx
    >>> round(log_likelihood(nx.barbell_graph(3, 0), [[0, 1, 2], [3, 4, 5]]), 2)
    -3.14
    """
    network, clusters, directions = read(G, communities, weight, bipartite=bipartite)
    _, edges, pairs = _block_counts(network, clusters, directions)
    return float((xlogy(edges, edges / pairs) + xlog1py(pairs - edges, -edges / pairs)).sum())


def description_length(G: Any, communities: Any, *, weight: Any = DEFAULT_WEIGHT, bipartite: bool = False) -> float:
    """What it takes to write down the blocks, the edge counts between them, and then the edges.

    The blocks are those of `log_likelihood`. The model is not degree-corrected, unlike that of
    ``AQCMClustering.description_gain``.

    Parameters
    ----------
    G, communities, weight, bipartite
        As in `block_probabilities`.

    Returns
    -------
    float
        In nats. Lower is better.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(10, 0)
    >>> round(description_length(G, [range(10), range(10, 20)])), round(description_length(G, [G]))
    (31, 132)
    """
    network, clusters, directions = read(G, communities, weight, bipartite=bipartite)
    return description_length_of(network, clusters, directions)


def description_length_of(network: Network, clusters: Family, directions: Directions = None) -> float:
    """The description length, with a uniform choice at each step."""
    blocks, edges, pairs = _block_counts(network, clusters, directions)
    n, count, sizes, m = len(network), blocks.n_sets, blocks.sizes, edges.sum()
    if not n:
        return 0.0
    cells = _block_pairs(blocks, network.directed, directions)
    partition = np.log(n) + _log_choose(n - 1, count - 1) + gammaln(n + 1) - gammaln(sizes + 1).sum()
    return float(partition + _log_choose(cells + m - 1, m) + _log_choose(pairs, edges).sum())


def _block_pairs(blocks: Family, directed: bool, directions: Directions) -> int:
    """The number of pairs of blocks that can have an edge."""

    def among(count: int) -> int:
        return count**2 if directed else count * (count + 1) // 2

    if directions is None:
        return among(blocks.n_sets)
    present = [int(np.count_nonzero(members_in(blocks, side))) for side in directions[0]]
    if len(directions) == 1:
        return present[0] * present[1]
    return among(blocks.n_sets) - sum(among(blocks.n_sets - count) for count in present)


def _log_choose(n: Any, k: Any) -> Any:
    return -np.log1p(n) - betaln(n - k + 1, k + 1)


def _block_counts(network: Network, clusters: Family, directions: Directions) -> tuple[Family, np.ndarray, np.ndarray]:
    """The blocks, then the edges and the pairs of nodes of each two blocks that have an edge."""
    blocks = _blocks(clusters, len(network))
    joined, pairs = pair_counts(network, blocks, directions)
    if network.directed:
        return blocks, joined.data, pairs
    rows, columns = joined.tocoo().coords
    once, repeats = rows <= columns, 1 + (rows == columns)
    return blocks, (joined.data / repeats)[once], (pairs / repeats)[once]


def _blocks(clusters: Family, n: int) -> Family:
    """The nodes, grouped by the communities that hold them."""
    holders = clusters.padded(n).holders(n)
    labels = holders.members[holders.offsets[:-1]].astype(np.int64)
    combinations: dict[bytes, int] = {}
    for node in np.flatnonzero(holders.sizes > 1).tolist():
        labels[node] = clusters.n_sets + n + combinations.setdefault(holders.at(node).tobytes(), len(combinations))
    return Family.of_labels(labels)

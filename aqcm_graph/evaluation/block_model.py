"""How well block models describe the graph: that with the probabilities P, and two with degree correction."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import betaln, gammaln, xlog1py, xlogy

from ..blocks.model import flat_length, multiplicities
from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from ..network.edges import Edges, compact
from ..partition.layers import layers_of
from ..partition.partitioner import Partitioner
from ..runtime.arguments import switch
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


def description_length(
    G: Any, communities: Any, *, weight: Any = DEFAULT_WEIGHT, bipartite: bool = False, degree_corrected: bool = False
) -> float:
    """What it takes to write down the blocks, the edge counts between them, and then the edges.

    The blocks are those of `log_likelihood`.

    Parameters
    ----------
    G, communities, weight, bipartite
        As in `block_probabilities`.
    degree_corrected
        Whether to give the length that ``cut="blocks"`` minimises, which is graph-tool's ``BlockState.entropy()``.
        There whole weights count as parallel edges, other weights are not used, and self-loops are left out.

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
    if not switch("degree_corrected", degree_corrected):
        return description_length_of(network, clusters, directions)
    if bipartite:
        raise ValueError("bipartite contradicts degree_corrected, whose model learns any sides from the blocks")
    return degree_corrected_length(network, clusters)


def description_gain(G: Any, communities: Any, *, weight: Any = DEFAULT_WEIGHT, signed: bool = False) -> float:
    """How many nats shorter a degree-corrected planted partition describes the graph than with one community.

    It is `AQCMClustering.description_gain`, for any method. A node in several communities counts where it has the most
    weight, and an unclustered one is alone. Layers are added up.

    Parameters
    ----------
    G, communities, weight, signed
        As in `modularity`.

    Returns
    -------
    float
        If it is not positive, the graph does not support these communities.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(10, 0)
    >>> description_gain(G, [range(10), range(10, 20)]) > 0 > description_gain(G, [range(0, 20, 2), range(1, 20, 2)])
    True
    """
    network, clusters, _ = read(G, communities, weight, signed)
    if not len(network):
        return 0.0
    graph = Partitioner(layers_of(network))
    return graph.gain(main_communities(network, clusters)[graph.order])


def main_communities(network: Network, clusters: Family) -> np.ndarray:
    """For each node, that of its communities in which it has the most weight, or the first; or else one of its own."""
    n, padded = len(network), clusters.padded(len(network))
    inner = np.zeros(len(padded.members))
    if len(padded.members) > n:
        ties = Edges.of(network.adjacency, network.directed).matrix() @ padded.matrix(n, np.float64).T
        inner = sparse.csr_array(ties)[padded.members, padded.owners]
    order = np.lexsort((-inner, padded.members))
    return compact(padded.owners[order[np.unique(padded.members[order], return_index=True)[1]]])


def degree_corrected_length(network: Network, clusters: Family) -> float:
    """That of the flat block model."""
    labels = _blocks(clusters, len(network)).holders(len(network)).members
    return flat_length(multiplicities(network)[0], network.directed, labels)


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

"""How well a method's communities predict edges that it did not see."""

from typing import Any

import numpy as np
from scipy import sparse

from ..network import Network, as_network
from ..network.checked import DEFAULT_WEIGHT
from ..network.sides import evident_sides
from ..runtime.arguments import integer, real, switch
from ..structures.family import Family
from .changed_graphs import Change, pairs_of
from .methods import SEEDS, Method, checked_seed

HIDDEN, SPLITS = 0.1, 3
_LEAST_NON_EDGES, _DRAWS = 10_000, 30
_TIES = 1e-6  # of an edge, so that degrees still rank the pairs whose blocks have none


def held_out(
    G: Any,
    method: Any,
    *,
    share: float = HIDDEN,
    repeats: int = SPLITS,
    seed: int = 0,
    weight: Any = DEFAULT_WEIGHT,
    signed: bool = False,
) -> float:
    """Hide some edges, run a method on the rest, and score how well its communities tell them from non-edges.

    A pair of nodes scores the product of its degrees, times the rate of edges between its communities. This follows
    Ghasemian, Hosseinmardi and Clauset (IEEE TKDE 32, 1722). Too many communities and too few both score low.

    Parameters
    ----------
    G
        Any graph that `aqcm` takes. With two sides, only the pairs across them count.
    method
        A function that gives the communities of a graph, as in `compare`; or the name of one of that table's rows.
    share
        Of the edges, to hide.
    repeats
        The number of splits.
    seed
        With the graph, it fixes the splits, so that all methods get the same. It also seeds the global random
        generators while the method runs.
    weight, signed
        As in `aqcm`. The method sees weights and negative edges, and the score does not.

    Returns
    -------
    float
        The mean area under the ROC curve: 0.5 is chance. Degrees alone often give much more, so compare it with that
        of one community, ``lambda G: [list(G)]``.

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm
    >>> G = nx.ring_of_cliques(8, 8)
    >>> held_out(G, aqcm) > 0.9 > held_out(G, lambda G: [list(G)])
    True
    """
    if not 0 < real("share", share) < 1:
        raise ValueError(f"share must be between 0 and 1, not {share!r}")
    runnable, seeds = Method.of(method), checked_seed(seed) + np.arange(integer("repeats", repeats))
    network = as_network(G, weight, switch("signed", signed))
    if reason := why_no_prediction(network):
        raise ValueError(reason)
    return float(np.mean([area_under_curve(G, network, runnable, share, one) for one in (seeds % SEEDS).tolist()]))


def why_no_prediction(network: Network) -> str:
    """The reason for which a graph has no held-out score, if there is one."""
    (sources, targets), m = _possible_ends(network), pairs_of(network).shape[1]
    pairs = len(sources) * len(targets) if sources is not targets else len(sources) * (len(sources) - 1)
    if m < 2:
        return "held_out needs a graph with two edges or more"
    is_full = m >= (pairs if network.directed or sources is not targets else pairs // 2)
    return "held_out tells edges from non-edges, but this graph has every possible edge" * is_full


def area_under_curve(graph: Any, network: Network, method: Method, share: float, seed: int) -> float:
    """For one split."""
    from scipy.stats import rankdata

    # The graph may have been drawn from the same seed.
    random, pairs = np.random.default_rng(seed).spawn(1)[0], pairs_of(network)
    is_hidden = random.permutation(pairs.shape[1]) < np.clip(round(share * pairs.shape[1]), 1, pairs.shape[1] - 1)
    hidden, change = pairs[:, is_hidden], Change(network, np.where(is_hidden, -1, pairs))
    absent, seen = _non_edges(network, max(hidden.shape[1], _LEAST_NON_EDGES), random), change.changed_network()
    clusters, _ = method.run(lambda: change.changed(graph), seen, seed)
    scores = _expected_edges(seen, clusters, np.hstack([hidden, absent]))
    ranks = rankdata(scores.astype(np.float32))[: hidden.shape[1]]  # rounding, so that equal products tie
    return float((ranks.mean() - (len(ranks) + 1) / 2) / (absent.shape[1] or np.nan))


def _possible_ends(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """The sources and the targets of the pairs that count. They are one array, unless there are two sides."""
    sides, nodes = evident_sides(network), np.arange(len(network))
    if sides is None:
        return nodes, nodes
    sends = np.diff(network.adjacency.indptr) > 0
    if network.directed and sends[sides.second].any():
        return (nodes, nodes) if sends[~sides.second].any() else (nodes[sides.second], nodes[~sides.second])
    return nodes[~sides.second], nodes[sides.second]


def _non_edges(network: Network, count: int, random: np.random.Generator) -> np.ndarray:
    """Drawn with replacement."""
    (sources, targets), sides, found = _possible_ends(network), evident_sides(network), np.zeros((2, 0), np.int64)
    for _ in range(_DRAWS):
        ends = np.array([random.choice(sources, count), random.choice(targets, count)])
        can_link = ends[0] != ends[1] if sides is None else sides.second[ends[0]] != sides.second[ends[1]]
        found = np.hstack([found, ends[:, can_link & (network.adjacency[*ends] == 0)]])
        if found.shape[1] >= count:
            break
    return found[:, :count]


def _expected_edges(network: Network, clusters: Family, pairs: np.ndarray) -> np.ndarray:
    """Under the degree-corrected block model. A node in several communities belongs to each in equal parts."""
    arcs, blocks = network.adjacency.sign(), clusters.padded(len(network))
    shares, homes = blocks.shares(len(network)), blocks.holders(len(network))
    outward, inward = arcs.sum(axis=1) + _TIES, arcs.sum(axis=0) + _TIES
    between = sparse.csr_array(shares @ arcs @ shares.T).sorted_indices()
    # Each pair of nodes becomes all pairs of their communities.
    first = homes.take(pairs[0])
    second = homes.take(pairs[1][first.owners])
    one, other, pair = first.members[second.owners], second.members, first.owners[second.owners]
    rates = between[one, other] / ((shares @ outward)[one] * (shares @ inward)[other]) + _TIES / arcs.nnz
    return outward[pairs[0]] * inward[pairs[1]] * np.bincount(pair, rates) / np.bincount(pair)

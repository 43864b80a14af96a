"""New nodes placed in communities whose members stay where they are.

Each community is contracted into one node. The new nodes join them from the nearest outwards, and then move for as
long as that makes the graph more likely under a planted partition in which each community has its own rate of edges.
Weights and expected weights are the objective's, so every layer counts as it does in a search.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from ...network.edges import Edges, of_groups
from ...runtime.compiled import kernel
from ..objective import Objective, expected_weight
from ..partitioner import Partitioner
from ..planted import planted_rates

_SWEEPS = 50
_LEAST_RATIO = 1.01  # of the rates, so that an edge never speaks against a community
_NOISE = 1e-9  # a move must gain more than this


class _Contracted(NamedTuple):
    """The communities, and after them the new nodes. Only those have rows."""

    edges: Edges
    net: Edges
    mass: np.ndarray  # laid flat
    coupled_mass: np.ndarray
    n_masses: int


class _Model(NamedTuple):
    """A node's log-likelihood in a community is ``odds × its weight there − surplus × the expected weight + prior``."""

    odds: np.ndarray  # the log of the rate inside over that between
    surplus: np.ndarray  # the rate inside less that between
    prior: np.ndarray


def placed(graph: Partitioner, shares: sparse.csr_array, room: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Each node's main community, or −1 for a new one that nothing ties to a community with room.

    ``shares`` has a row per node, which adds up to 1 over an old node's communities, and is empty for a new node.
    ``room`` is how many more nodes each community takes. A first placement by weight alone gives the rates.
    """
    count, prior = len(room), np.log(np.maximum(shares.sum(axis=0), 1))
    first = _at(graph.objective, shares, room, _Model(np.ones(count), np.zeros(count), 10 * _NOISE * prior), stop)
    within, between = _rates(graph, np.where(first >= 0, first, count + graph.component), count)
    return _at(graph.objective, shares, room, _Model(np.log(within / between), within - between, prior), stop)


def reconnected(objective: Objective, labels: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Each community keeps its heaviest piece, and the nodes of the others join where they have the most surplus."""
    pieces = objective.edges.parts(labels)
    home, by_weight = of_groups(pieces, labels), np.argsort(np.bincount(pieces, objective.volume), kind="stable")
    heaviest = of_groups(home[by_weight], by_weight)
    nodes, count = np.flatnonzero(pieces == heaviest[labels]), len(heaviest)
    if len(nodes) == objective.n:
        return labels
    shares = sparse.csr_array((np.ones(len(nodes)), (nodes, labels[nodes])), (objective.n, count))
    model = _Model(np.ones(count), np.ones(count), np.zeros(count))
    found = _at(objective, shares, np.full(count, objective.n), model, stop)
    return objective.edges.parts(np.where(found >= 0, found, count + pieces))


def _rates(graph: Partitioner, labels: np.ndarray, count: int) -> tuple[np.ndarray, float]:
    """The `planted_rates` of the first ``count`` communities."""
    edges = graph.objective.edges
    degree = edges.degree()
    total = np.maximum(np.bincount(graph.component, degree), 1)[graph.component]
    inner = np.bincount(labels, edges.inner_degree(labels), count)
    chance = np.bincount(labels, degree / np.sqrt(total), count) ** 2
    within, (between,) = planted_rates(inner, chance, degree.sum())
    return np.maximum(within, _LEAST_RATIO * between)[:count], between


def _at(
    objective: Objective, shares: sparse.csr_array, room: np.ndarray, model: _Model, stop: np.ndarray
) -> np.ndarray:
    count, new = len(room), np.flatnonzero(np.diff(shares.indptr) == 0)
    graph, communities = _contracted(objective, shares, new), np.arange(count)
    steps = dijkstra(graph.edges.matrix().T, indices=communities, unweighted=True, min_only=True)
    order = np.argsort(steps, kind="stable")[count : np.isfinite(steps).sum()]
    labels = np.append(communities, np.full(len(new), -1)).astype(np.int32)

    def settle(sweeps: int, moving: bool) -> None:
        inside = np.flatnonzero(labels >= 0)
        mass = np.zeros((count, graph.n_masses))
        np.add.at(mass, labels[inside], graph.mass.reshape(-1, graph.n_masses)[inside])
        left, tie = room + 1 - np.bincount(labels[inside], minlength=count), np.zeros(count)
        for _ in range(sweeps):
            visited = order if moving else order[labels[order] < 0]
            if stop[0] or not _sweep(graph, model, visited, labels, mass.ravel(), left, tie):
                break

    settle(_SWEEPS, moving=True)
    # A move can cut other new nodes off from their community. They join one again, and then nothing moves.
    piece = connected_components(graph.edges.inside(labels).matrix(), directed=False)[1]
    labels[piece != piece[np.maximum(labels, 0)]] = -1
    settle(len(order), moving=False)
    found, by_share = np.empty(objective.n, np.int32), np.argsort(shares.data, kind="stable")
    found[shares.tocoo().row[by_share]] = shares.indices[by_share]
    found[new] = labels[count:]
    return found


def _contracted(objective: Objective, shares: sparse.csr_array, new: np.ndarray) -> _Contracted:
    itself = sparse.csr_array((np.ones(len(new)), (new, np.arange(len(new)))), (objective.n, len(new)))
    onto = sparse.csr_array(sparse.hstack([shares, itself]))

    def rows(edges: Edges) -> Edges:
        matrix = sparse.csr_array(edges.matrix()[new] @ onto)
        matrix.sort_indices()
        found = Edges.of_matrix(matrix)
        return found._replace(offsets=np.append(np.zeros(shares.shape[1], np.int64), found.offsets))

    edges, mass, coupled_mass = rows(objective.edges), onto.T @ objective.mass, onto.T @ objective.coupled_mass
    net = edges if objective.layer_sum is None else rows(objective.net)
    return _Contracted(edges, net, mass.ravel(), coupled_mass.ravel(), mass.shape[1])


@kernel
def _sweep(
    graph: _Contracted,
    model: _Model,
    nodes: np.ndarray,
    labels: np.ndarray,
    mass: np.ndarray,
    room: np.ndarray,
    tie: np.ndarray,
) -> int:
    """Move each node to the community of the highest gain, and count the moves. ``tie`` is 0 between two nodes.

    A community is a candidate if an edge that binds leads there, and the weights that count add up to more than 0.
    """
    edges, net, n_masses, moves = graph.edges, graph.net, graph.n_masses, 0
    for node in nodes:
        own, best, highest = labels[node], -1, -np.inf
        if own >= 0:
            room[own] += 1
            for column in range(n_masses):
                mass[own * n_masses + column] -= graph.mass[node * n_masses + column]
        for entry in range(net.offsets[node], net.offsets[node + 1]):
            if labels[net.targets[entry]] >= 0:
                tie[labels[net.targets[entry]]] += net.weights[entry]
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            one = labels[edges.targets[entry]]
            if one >= 0 and room[one] > 0 and tie[one] > 0:
                chance = expected_weight(graph.coupled_mass, mass, node, one, n_masses)
                gain = model.odds[one] * tie[one] - model.surplus[one] * chance + model.prior[one]
                gain += _NOISE * (one == own)
                if gain > highest:
                    best, highest = one, gain
        for entry in range(net.offsets[node], net.offsets[node + 1]):
            if labels[net.targets[entry]] >= 0:
                tie[labels[net.targets[entry]]] = 0.0
        if best >= 0:
            room[best] -= 1
            for column in range(n_masses):
                mass[best * n_masses + column] += graph.mass[node * n_masses + column]
        labels[node] = best
        moves += best != own
    return moves

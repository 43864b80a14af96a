"""Making communities connected again, with their number and the limits on their sizes kept.

Stray pieces join a neighbour, whatever its size. Then branches of each community's spanning tree change sides, which
keeps both communities connected, until the sizes are right. The pressure on a community rises for as long as its size
is wrong, so a surplus travels on through communities that are full.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from ...network.edges import Edges, of_groups
from ..objective import Objective, expected_weight, summed

_ROUNDS, _EFFORT = (20, 200), 20_000_000  # the bounds on the rounds, and between them the entries to visit in all
_RISE = 1.5  # of the pressure, per round


def connected_within_limits(objective: Objective, labels: np.ndarray, least: int) -> np.ndarray:
    """As many communities within the same limits, but connected; or ``labels``, if the search finds none.

    A piece that no path links to the main piece of any community stays where it is.
    """
    assert objective.limits is not None
    (load, has_fixed), most = objective.limits.load.T, objective.limits.most[0]
    found = _without_strays(objective.edges, labels, load + has_fixed * load.sum())
    low = np.minimum(np.bincount(labels, load), least)
    pressure, random = np.ones(len(low)), np.random.default_rng(0)
    for _ in range(np.clip(_EFFORT // (len(objective.edges.targets) + objective.n), *_ROUNDS)):
        sizes = _Sizes(np.bincount(found, load), low, most, pressure)
        if not (wrong := sizes.fault(np.arange(len(low)), 0) > 0).any():
            return found
        inside = objective.edges.inside(found)
        # Well-linked nodes are the likeliest roots. A root never moves, so a fixed node is one.
        rank = np.where(has_fixed, np.inf, inside.degree() * random.random(objective.n))
        _pass_branches(objective, found, _Forest.of(inside, rank, load), sizes)
        pressure[wrong] *= _RISE
    return labels


def _highest(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The index of each group's highest value."""
    order = np.argsort(values, kind="stable")
    return of_groups(groups[order], order)


def _without_strays(edges: Edges, labels: np.ndarray, load: np.ndarray) -> np.ndarray:
    """Each community keeps its heaviest piece. The others follow their heaviest links to those, nearest first."""
    piece = edges.parts(labels)
    home, between = of_groups(piece, labels), edges.contracted(piece)
    settled, rows = np.zeros(len(home), bool), between.rows()
    settled[_highest(home, np.bincount(piece, load))] = True
    while len(entries := np.flatnonzero(~settled[rows] & settled[between.targets])):
        strays = np.unique(rows[entries])
        best = entries[_highest(rows[entries], between.weights[entries])[strays]]
        home[strays], settled[strays] = home[between.targets[best]], True
    return home[piece]


class _Sizes(NamedTuple):
    """What each community holds, and what it should."""

    size: np.ndarray
    low: np.ndarray
    most: int
    pressure: np.ndarray

    def fault(self, community: np.ndarray, change: np.ndarray | int) -> np.ndarray:
        """How far out of bounds a community would be, times its pressure."""
        size = self.size[community] + change
        return self.pressure[community] * np.maximum(np.maximum(size - self.most, self.low[community] - size), 0)

    def relief(self, giver: np.ndarray, taker: np.ndarray, load: np.ndarray) -> np.ndarray:
        """By how much a move lowers the faults."""
        return (self.fault(giver, 0) - self.fault(giver, -load)) + (self.fault(taker, 0) - self.fault(taker, load))


class _Forest(NamedTuple):
    """A breadth-first tree of each connected piece. The roots hang from one more node, the last."""

    parent: np.ndarray
    order: np.ndarray  # parents first
    load: np.ndarray  # of each node with all below it

    @staticmethod
    def of(inside: Edges, rank: np.ndarray, load: np.ndarray) -> _Forest:
        n, roots = inside.n, _highest(inside.components(), rank)
        targets = np.append(inside.targets, roots).astype(np.int32)
        offsets = np.append(inside.offsets, len(targets)).astype(np.int32)
        order, parent = breadth_first_order(
            sparse.csr_array((np.ones(len(targets)), targets, offsets), (n + 1,) * 2), n
        )
        below, above = [*load.tolist(), 0], parent.tolist()
        for node in order[:0:-1].tolist():
            below[above[node]] += below[node]
        return _Forest(parent[:n], order[1:], np.array(below[:n]))


def _pass_branches(objective: Objective, labels: np.ndarray, forest: _Forest, sizes: _Sizes) -> None:
    """Move branches across edges between communities: those that relieve most per node, and of those the cheapest."""
    n, rows, targets = objective.n, objective.edges.rows(), objective.edges.targets
    crossing = (labels[rows] != labels[targets]) & (forest.parent[rows] < n)
    nodes, anchors = rows[crossing], targets[crossing]
    relief = sizes.relief(labels[nodes], labels[anchors], forest.load[nodes]) / forest.load[nodes]
    nodes, anchors, relief = nodes[relief > 0], anchors[relief > 0], relief[relief > 0]
    if not len(nodes):
        return
    offers = np.lexsort((-_gains(objective, labels, nodes, labels[anchors]), forest.load[nodes], -relief))
    parent = forest.parent.tolist()
    leaving: dict[int, int] = {}  # the top of each branch that moves, and where to
    held: set[int] = set()  # the nodes that must stay, since a move has counted on them

    def path(node: int) -> list[int]:
        upward = [node]
        while parent[upward[-1]] < n:
            upward.append(parent[upward[-1]])
        return upward

    # No more moves can help than nodes are out of place, but many offers fall through.
    misplaced = (sizes.fault(np.arange(len(sizes.size)), 0) / sizes.pressure).sum()
    offers = offers[: 1000 + 10 * int(misplaced)]
    for node, anchor in zip(nodes[offers].tolist(), anchors[offers].tolist(), strict=True):
        giver, taker, load = labels[node], labels[anchor], forest.load[node]
        if node in held or sizes.relief(giver, taker, load) <= 0:
            continue
        if leaving.keys().isdisjoint(above := path(node) + path(anchor)):
            held.update(above)
            leaving[node] = taker
            sizes.size[[giver, taker]] += -load, load
    for node in forest.order.tolist():
        if parent[node] in leaving:
            leaving[node] = leaving[parent[node]]
    labels[list(leaving)] = list(leaving.values())


def _gains(objective: Objective, labels: np.ndarray, nodes: np.ndarray, takers: np.ndarray) -> np.ndarray:
    """What the move of each of these nodes alone would gain."""
    member = sparse.csr_array((np.ones(objective.n), (objective.singles(), labels)))
    pull, mass = objective.net.matrix() @ member, summed(labels, objective.mass)

    def worth(communities: np.ndarray) -> np.ndarray:
        expected = expected_weight(objective.coupled_mass.ravel(), mass.ravel(), nodes, communities, mass.shape[1])
        return np.ravel(pull[nodes, communities]) - expected

    return worth(takers) - worth(labels[nodes]) - objective.expected(nodes, nodes)

"""Held-out modularity: how well a partition predicts edges that its search did not see.

On the edges that it was found on, modularity rewards every chance cut and every chance join. On others it does not, so
it has no resolution limit, and is 0 for noise.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...network.edges import Edges
from ...runtime.compiled import inner, kernel
from ..objective import Layer, Objective

FOLDS = 10
SIGNIFICANT = 3.0  # standard errors


class Score(NamedTuple):
    """Sums over held-out edges, for each component."""

    surplus: np.ndarray  # the weight inside communities, less that of chance
    variance: np.ndarray  # of that, for noise
    total: np.ndarray

    @staticmethod
    def pooled(scores: Iterable[Score]) -> Score:
        """That of several folds together."""
        return Score(*np.sum(list(scores), axis=0))

    @property
    def modularity(self) -> np.ndarray:
        """The surplus as a share of the weight."""
        return self.surplus / np.maximum(self.total, 1e-9)

    @property
    def error(self) -> np.ndarray:
        """The standard error of `modularity` for noise. Folds vary together, as each sees the others' edges."""
        return np.sqrt(2 * self.variance + 1e-9) / np.maximum(self.total, 1e-9)


class Fold(NamedTuple):
    """A tenth of the edges, and the graph without them.

    A held-out pair is drawn anew from the null model. In a dense graph it would otherwise be a hole, which searches
    avoid. An edge that the graph needs to stay connected is left in, and is scored only if most edges are such.
    """

    seen: Objective  # by a search, at the same resolution
    component: np.ndarray  # of each node
    share: np.ndarray  # each node's part of its component's weight
    one: np.ndarray  # the ends of the held-out edges
    other: np.ndarray
    excess: np.ndarray  # their weights, less the mean over all pairs

    @staticmethod
    def of(objective: Objective, component: np.ndarray, number: int) -> Fold:
        """The fold with this number, of which each ten divide the edges."""
        edges, sizes = objective.net, np.bincount(component)
        lengths, degree = np.diff(edges.offsets), objective.edges.degree()
        seen, room = edges._replace(weights=edges.weights.copy()), len(edges.targets) // 2
        ends, weights = np.empty((3, room), np.int32), np.empty((2, room), np.float32)
        chance = lengths / np.sqrt(np.bincount(component, lengths))[component]
        listed = np.empty(len(edges.targets) + 1, np.int64)  # only the pages that are written take memory
        count = _hold_out(edges, chance, number, edges.singles(), listed, seen.weights, *ends, *weights)
        (one, other, is_needed), (held, lost) = ends[:, :count], weights[:, :count]
        home, total = component[one], np.bincount(component, degree)
        scored = (is_needed == 0) | (np.bincount(home, is_needed - 0.5, len(sizes)) > 0)[home]
        excess = held - (np.bincount(component, edges.degree()) / (sizes * (sizes - 1)))[home]
        kept = np.maximum(1 - 2 * np.bincount(home, lost, len(sizes)) / total, 0.5)
        layers = (Layer(seen, side=objective.pooled[0].side),)
        objective = objective._replace(layer_sum=seen) if objective.layer_sum else objective._replace(edges=seen)
        pairs = one[scored], other[scored], excess[scored]
        objective = objective._replace(layers=layers).scaled(kept[component])
        return Fold(objective, component, degree / total[component], *pairs)

    def score(self, labels: np.ndarray) -> Score:
        """That of a partition."""
        is_inside, chance = self._inside(labels)
        terms = self.excess * (is_inside - chance), self.excess**2 * chance * (1 - chance), abs(self.excess)
        return Score(*(np.bincount(self.component[self.one], term, self.component.max() + 1) for term in terms))

    def surpluses(self, labels: np.ndarray) -> np.ndarray:
        """That of each edge. A negative one earns nothing outside, which would reward joining groups with none."""
        is_inside, chance = self._inside(labels)
        return self.excess * (is_inside - chance * ((self.excess > 0) | (self.seen.layer_sum is None)))

    def fitted(self, labels: np.ndarray) -> np.ndarray:
        """What `Score.modularity` would be on the edges that the search saw."""
        edges, component = self.seen.edges, self.component
        rows, sizes = edges.rows(), np.bincount(component)
        usual = np.bincount(component, edges.degree()) / (sizes * (sizes - 1))
        is_seen = (edges.weights > 0) & (rows < edges.targets)
        one, excess = rows[is_seen], (edges.weights - usual[component[rows]])[is_seen]
        pairs = one, edges.targets[is_seen], excess
        return Fold(*self[:3], *pairs).score(labels).modularity

    def _inside(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Whether each edge is inside a community, and how likely that is by chance."""
        chance = (np.bincount(labels, self.share)[labels] - self.share) / np.maximum(1 - self.share, 1e-9)
        return labels[self.one] == labels[self.other], np.minimum((chance[self.one] + chance[self.other]) / 2, 1)


@inner
def _draw(one: Any, other: Any, salt: int) -> np.uint64:
    """Forty random bits, which are the same from both ends of an edge."""
    mixed = np.uint64(min(one, other) + salt) * np.uint64(0x9E3779B97F4A7C15) ^ np.uint64(max(one, other))
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return ((mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x94D049BB133111EB)) >> np.uint64(24)


@inner
def _root(top: np.ndarray, node: Any) -> np.uint32:
    at = np.uint32(node)
    while top[at] != at:
        top[at] = top[np.uint32(top[at])]
        at = np.uint32(top[at])
    return at


@kernel
def _hold_out(
    edges: Edges,
    chance: np.ndarray,
    number: int,
    top: np.ndarray,
    listed: np.ndarray,
    weights: np.ndarray,
    ones: np.ndarray,
    others: np.ndarray,
    is_needed: np.ndarray,
    held: np.ndarray,
    lost: np.ndarray,
) -> int:
    """List the fold's entries, and find the pieces that the other edges connect. Then redraw the fold."""
    offsets, targets = edges.offsets, edges.targets
    fold, salt, n_listed, count = np.uint64(number % FOLDS), number // FOLDS << 32, 0, 0
    for node in range(len(top)):
        root = _root(top, node)
        for entry in range(offsets[node], offsets[node + 1]):
            other = np.int64(targets[np.uint64(entry)])
            is_held = _draw(node, other, salt) % np.uint64(FOLDS) == fold
            listed[np.uint64(n_listed)] = entry
            n_listed += is_held
            if (top[np.uint32(other)] != root) & (other < node) & ~is_held:
                theirs = _root(top, other)
                top[max(root, theirs)] = root = min(root, theirs)
    node = 0
    for place in range(n_listed):
        entry = listed[place]
        while offsets[node + 1] <= entry:
            node += 1
        other = np.int64(targets[entry])
        needed, draw = _root(top, node) != _root(top, other), _draw(node, other, salt)
        if not needed:
            is_drawn = draw < chance[node] * chance[other] * 2.0**40
            weights[entry] = edges.weights[draw // np.uint64(FOLDS) % np.uint64(len(weights))] if is_drawn else 0.0
        if other < node:
            ones[count], others[count], is_needed[count] = node, other, needed
            held[count] = edges.weights[entry]
            lost[count] = max(edges.weights[entry], 0) - max(weights[entry], 0)
            count += 1
    return count

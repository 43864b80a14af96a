"""How well a partition describes a graph."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln, rel_entr

from ..network.edges import Edges
from ..runtime.compiled import kernel
from .objective import Objective


def planted_rates(inside: Any, expected: Any, total: Any, prior: float = 1.0) -> tuple[np.ndarray, np.ndarray]:
    """How many times the weight that chance would give lies in each community, and between communities.

    The communities are the last axis of ``inside`` and ``expected``. So that no rate is 0, each counts a little more:
    one edge between communities, and ``prior`` inside.
    """
    outer, outer_expected = (np.maximum(total - np.sum(part, -1, keepdims=True), 0) for part in (inside, expected))
    return (inside + prior) / (expected + prior), (outer + 1) / (outer_expected + 1)


class Evidence(NamedTuple):
    """The terms of a degree-corrected planted partition. Nodes without edges count for nothing."""

    size: int  # the number of communities
    inside: float  # the share of the weight that lies inside communities
    expected: float  # the same share if edges were placed at random
    fit: float  # the nats saved on the edges
    cost: float  # the nats that it takes to name the communities
    total: float = 0.0  # all the weight
    dispersion: float = 1.0  # the weight that counts as one edge's worth of evidence
    others: float = 0.0  # what the other layers add to the modularity

    @property
    def gain(self) -> float:
        """How many nats shorter the description is than with one community."""
        return self.fit - self.cost

    @property
    def modularity(self) -> float:
        """Modularity at resolution 1. With several layers it is in units of the first one's weight."""
        return self.inside - self.expected + self.others

    @property
    def is_split(self) -> bool:
        """Whether the communities hold more than chance gives them."""
        return self.modularity > 1e-9

    @property
    def rates(self) -> tuple[float, float]:
        """The `planted_rates`, with one for all communities."""
        within, between = planted_rates(*np.array([[self.inside], [self.expected], [1]]) * self.total)
        return within[0], between[0]

    @property
    def resolution(self) -> float:
        """That at which modularity is the likelihood of these rates: their logarithmic mean."""
        within, between = self.rates
        return (within - between) / np.log(within / between) if within > 1.001 * between else 0.5


class PlantedPartition:
    """Scores the partitions of one graph. The layers that bind set the rates, and the others add to the evidence."""

    def __init__(self, objective: Objective) -> None:
        self.layers = [LayerModel(layer.edges, layer.side) for layer in objective.pooled]
        weights = np.array([layer.weight * model.m for layer, model in zip(objective.pooled, self.layers, strict=True)])
        self._weights = weights / (weights[0] or 1)

    def __call__(self, labels: np.ndarray) -> Evidence:
        """Score a community per node. A layer counts for a split if it leans the way of its weight, else against it."""
        first, *others = found = [model(labels) for model in self.layers]
        if not others:
            return first
        leaning = self._weights * [one.modularity for one in found]
        return first._replace(fit=float(np.sign(leaning) @ [one.fit for one in found]), others=float(leaning[1:].sum()))


class LayerModel:
    """The planted partition of one layer.

    The likelihood is that of counts. Weights vary more or less than counts do, so it is divided by their
    dispersion: the geometric mean of that with and that without the partition. The first alone would reward
    a partition twice for chance, as when it pairs off the heavy ones among random weights.
    """

    def __init__(self, edges: Edges, side: np.ndarray | None = None) -> None:
        self._edges, self._degree = edges, edges.degree()
        self.m, self._side = self._degree.sum() / 2, side
        self._last: tuple[np.ndarray, _Sums] | None = None
        self._dispersion = self._dispersion_about(self._sums(np.zeros(edges.n, np.int32)))

    def __call__(self, labels: np.ndarray) -> Evidence:
        """Score a community per node."""
        m = self.m
        if not m:
            return Evidence(0, 0.0, 0.0, 0.0, 0.0)
        sums = self._sums(labels)
        n, count = sums.sizes.sum(), int(np.count_nonzero(sums.sizes))
        shares = float(sums.inner.sum() / m), float(sums.volume @ sums.volume / (4 * m * m))
        if count < 2:
            return Evidence(count, *shares, 0.0, 0.0, m)
        seen, chance = sums.seen, sums.chance
        saved = rel_entr(seen, np.maximum(chance * (m / chance.sum()), 1e-300))[chance > 0].sum()
        dispersion = self.dispersion(labels, sums)
        cost = naming_cost(n, count, gammaln(sums.sizes + 1).sum(), m)
        return Evidence(count, *shares, float(saved / dispersion), float(cost), m, dispersion)

    def dispersion(self, labels: np.ndarray, sums: _Sums | None = None) -> float:
        """The weight that counts as one edge's worth of evidence for this partition."""
        return float(np.sqrt(self._dispersion * self._dispersion_about(sums or self._sums(labels))))

    def residuals(self, labels: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """The matrix of weights less their fitted means, as its product with some columns."""
        degree, sums, matrix = self._degree[:, None], self._sums(labels), self._edges.matrix()
        rates = sums.seen / np.maximum(sums.chance, 1e-100)
        member = sparse.csc_array((np.ones(len(labels)), labels, np.arange(len(labels) + 1)))

        def times(vectors: np.ndarray) -> np.ndarray:
            spread = degree * vectors
            near = (member @ spread)[labels]
            means = rates[labels, None] * (near - spread) + rates[-1] * (spread.sum(axis=0) - near)
            return matrix @ vectors.astype(np.float32) - degree * means

        return times

    def _sums(self, labels: np.ndarray) -> _Sums:
        """They take a pass over the edges, and the same partition is often asked for twice in a row."""
        last = self._last
        if last is None or not np.array_equal(last[0], labels):
            self._last = last = labels.copy(), self._summed(labels)
        return last[1]

    def _summed(self, labels: np.ndarray) -> _Sums:
        table = np.zeros((labels.max(initial=0) + 1, 8))
        _sum_rows(self._edges, self._degree, labels.astype(np.int32, copy=False), table)
        inner, inner_products, products, squares, sizes, volume, second, fourth = table.T
        same, other = self._pair_sums(labels, 1, volume, second)
        seen, chance = np.append(inner, max(self.m - inner.sum(), 0)), np.append(same, other.sum())
        # A mean is the product of the degrees times a rate.
        rates = np.divide(seen, chance, out=np.zeros(len(seen)), where=chance > 1e-100)
        within, between, (same, other) = rates[:-1], rates[-1], self._pair_sums(labels, 2, second, fourth)
        crossed = within * inner_products + between * (products - inner_products)
        residuals = np.maximum(squares - 2 * crossed + within**2 * same + between**2 * other, 0)
        return _Sums(inner, sizes, volume, residuals, seen, chance)

    def _dispersion_about(self, sums: _Sums) -> float:
        """Σ (weight − mean)² / Σ weight over all pairs; as if one more edge were a count, so that it is never 0."""
        return (sums.residuals.sum() + 1) / (self.m + 1)

    def _pair_sums(
        self, labels: np.ndarray, power: int, each: np.ndarray, squares: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each community, the sum of products over its possible pairs, and half of that with the other nodes.

        The factors are a power of the degrees, of which ``each`` has the sums, and ``squares`` those of their squares.
        """
        if self._side is None:
            return np.maximum(each**2 - squares, 0) / 2, each * (each.sum() - each) / 2
        one = np.bincount(labels, self._degree**power * self._side, 1)
        other = np.maximum(each - one, 0)
        return one * other, (one * (other.sum() - other) + other * (one.sum() - one)) / 2


class _Sums(NamedTuple):
    """For each community."""

    inner: np.ndarray
    sizes: np.ndarray  # the nodes that have an edge
    volume: np.ndarray
    residuals: np.ndarray  # squared, over its rows
    seen: np.ndarray  # the inner weights, and last that between communities
    chance: np.ndarray  # likewise, the sum of the products of degrees over the possible pairs


def naming_cost(n: Any, count: Any, orders: Any, m: Any) -> Any:
    """The nats for putting n nodes into so many communities, with a rate for each. ``orders`` is Σ ln size!."""
    assignment = gammaln(n + 1) - orders - gammaln(count + 1)
    return (
        assignment + gammaln(n) - gammaln(count) - gammaln(n - count + 1) + (count - 1) / 2 * np.log(np.maximum(m, 1))
    )


@kernel
def _sum_rows(edges: Edges, degree: np.ndarray, labels: np.ndarray, sums: np.ndarray) -> None:
    """For each community, half the sums over its rows of the weight inside, that and all weight times both degrees,
    and the squares. Then its nodes with edges, and the sums of their degrees to the powers 1, 2 and 4."""
    for node in range(len(labels)):
        own, inner, inner_products, products, squares = labels[node], 0.0, 0.0, 0.0, 0.0
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            other, weight = np.uint32(edges.targets[np.uint64(entry)]), np.float64(edges.weights[np.uint64(entry)])
            product, inside = weight * degree[other], labels[other] == own
            inner, inner_products = inner + weight * inside, inner_products + product * inside
            products, squares = products + product, squares + weight * weight
        sums[own, 0] += inner / 2
        sums[own, 1] += inner_products * degree[node] / 2
        sums[own, 2] += products * degree[node] / 2
        sums[own, 3] += squares / 2
        second = degree[node] * degree[node]
        sums[own, 4] += degree[node] > 0
        sums[own, 5] += degree[node]
        sums[own, 6] += second
        sums[own, 7] += second * second

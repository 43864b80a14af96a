"""Whether a graph supports a partition: the nats by which it shortens the graph's description.

The search compares partitions by a quick likelihood, which takes weights for counts. A verdict needs a null model
that noise cannot beat. So here the description has two parts: which pairs are linked, and then how heavy those are.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.special import rel_entr

from ..network.edges import Edges, meet
from .objective import Objective
from .planted import Evidence, LayerModel

_PROBE_ENTRIES = 20_000  # nodes × random vectors; the skew of a spectrum then has an error of about 0.02
# In a sparse network, closed triangles are what communities are made of. The denser a graph, the likelier it is a
# matrix of similarities cut at a threshold, whose triangles follow from its making. This times the density counts.
_DEPENDENT_EDGES = 4.0
_NEGLIGIBLE = 0.01  # a dependence that changes the fit by under 1%


class Support:
    """Gives the description gain of the partitions of one graph."""

    def __init__(self, objective: Objective) -> None:
        observed = objective.observed()
        self._edges = edges = observed.net
        self._weighted = None
        if len(edges.weights) and np.ptp(edges.weights):  # bounded, so that no tail is heavier than the model's
            bounded = edges.weights / (1 + abs(edges.weights))
            self._weighted = (
                edges._replace(weights=(bounded - bounded.min()) / np.ptp(bounded)) if np.ptp(bounded) else None
            )
            self._edges = edges._replace(weights=np.ones_like(edges.weights))
        self._model = LayerModel(self._edges, None if observed.layer_sum else observed.pooled[0].side)
        rank = np.diff(edges.offsets) + np.arange(edges.n) / max(edges.n, 1)
        self._lowest = np.flatnonzero(rank < edges.least_around(rank))
        self._rows = self._edges.matrix()[self._lowest]

    def __call__(self, labels: np.ndarray) -> float:
        """For a community per node."""
        edges, found = self._edges, self._model(labels)
        if found.size < 2:
            return 0.0
        fit = dependence = 0.0
        if found.is_split:
            degree = len(edges.targets) / edges.n
            if (surplus := _DEPENDENT_EDGES * degree / edges.n * degree * found.modularity) > _NEGLIGIBLE:
                dependence = _dependence(surplus, self._model.residuals(labels), edges.n)
            fit = found.fit + _open_choices(edges, self._lowest, self._rows, labels, found)
        weights = 0.0 if self._weighted is None else _weight_fit(self._weighted, labels, dependence)
        return fit * _independent_share(dependence) + weights - found.cost


def _open_choices(
    edges: Edges, nodes: np.ndarray, rows: sparse.csr_array, labels: np.ndarray, found: Evidence
) -> float:
    """The nats spent on naming communities that a node's few edges leave open.

    A node's community need not be named if the likelihood is summed over the choices. That is exact for nodes that
    share no edge, such as ``nodes``, which have fewer edges than all their neighbours. In a table they are most of one
    side.
    """
    degree = np.diff(edges.offsets)
    ties = sparse.csr_array((np.ones(rows.nnz), labels[rows.indices], rows.indptr.copy()))
    ties.sum_duplicates()
    which, community = np.repeat(np.arange(len(nodes)), np.diff(ties.indptr)), ties.indices
    own, own_degree, (within, between) = community == labels[nodes][which], degree[nodes][which], found.rates
    volume = np.bincount(labels, degree)[community] - own * own_degree
    odds = (
        ties.data * np.log(within / between) - (within - between) * own_degree * volume / degree.sum()
    ) / found.dispersion
    odds += np.log(np.maximum(np.bincount(labels)[community] - own, 1))
    return float((np.logaddexp.reduceat(odds, ties.indptr[:-1])[which] - odds)[own].sum())


def _weight_fit(edges: Edges, labels: np.ndarray, dependence: float) -> float:
    """The quasi-binomial nats saved on weights from 0 to 1, by a mean for each community and one between them."""
    one, other = np.repeat(labels, np.diff(edges.offsets)), labels[edges.targets]
    values, between = edges.weights.astype(np.float64), labels.max() + 1
    block = np.where(one == other, one, between)
    counts, mean = np.bincount(block, minlength=between + 1), values.mean()
    means = np.minimum(np.bincount(block, values, between + 1) / np.maximum(counts, 1), 1)
    surplus = counts[:-1] @ (means[:-1] - mean) / edges.n
    if surplus <= 0:
        return 0.0
    fit = counts @ (rel_entr(means, mean) + rel_entr(1 - means, 1 - mean)) / 2 * mean * (1 - mean) / values.var()
    pair = meet(one, other)  # how the communities relate to each other is structure too, and no residual
    residuals = edges._replace(weights=values - (np.bincount(pair, values) / np.bincount(pair))[pair]).matrix()
    return float(fit * _independent_share(dependence + _dependence(surplus, residuals.dot, edges.n)))


def _dependence(surplus: float, residuals: Callable[[np.ndarray], np.ndarray], n: int) -> float:
    """A node's surplus inside its community, times how far the residuals of a–b and b–c predict that of a–c.

    For a matrix R of residuals, given as its product with vectors, the second is n tr R³ / (tr R²)². It is 0 for
    independent edges and 1 for correlations. The traces are Hutchinson's estimates, from a fixed sequence.
    """
    once = residuals(np.random.default_rng(0).choice([-1.0, 1.0], (n, min(-(-_PROBE_ENTRIES // n), 4 * n))))
    cubes, squares = ((once * other).sum(axis=0).mean() for other in (residuals(once), once))
    return max(float(surplus * n * cubes / (squares + 1) ** 2), 0.0)


def _independent_share(dependence: float) -> float:
    """Wishart's log-likelihood over that of independent entries, for an eigenvalue of 1 + ``dependence``."""
    return float(2 * (dependence - np.log1p(dependence)) / dependence**2) if dependence > _NEGLIGIBLE else 1.0

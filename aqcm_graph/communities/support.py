"""Whether a graph supports a partition: the nats by which it shortens the graph's description.

The search compares partitions by a quick likelihood, which takes weights for counts. A verdict needs a null model
that noise cannot beat. So here the description has two parts: which pairs are linked, and then how heavy those are.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.special import rel_entr

from .evidence import Evidence, LayerModel
from .links import Links, meet
from .objective import Objective

_PROBE_ENTRIES = 20_000  # nodes × random vectors; the skew of the spectrum then has an error of about 0.02
DBG={}
DENS=2
UNC=1

class Support:
    """Gives the description gain of the partitions of one graph."""

    def __init__(self, objective: Objective) -> None:
        self._links = links = objective.net
        self._shares = None
        if len(links.weights) and np.ptp(links.weights):
            bounded = links.weights / (1 + abs(links.weights))
            self._shares = (bounded - bounded.min()) / (np.ptp(bounded) or 1)
            links = links._replace(weights=np.ones_like(links.weights))
        self._pairs = LayerModel(links)

    def __call__(self, labels: np.ndarray) -> float:
        """For a community per node."""
        found = self._pairs(labels)
        if found.size < 2:
            return 0.0
        links=self._links
        fit = found.fit + UNC*_uncertainty(self._links, labels, found, self._pairs.dispersion(labels)) if found.modularity > 0 else 0.0
        dens=len(links.targets)/links.n**2
        ut=dens*DENS*2*self._pairs.m*found.modularity/links.n*_transitivity(lambda v:self._pairs.residuals_times(labels,v),links.n)
        fit*=_independent_share(ut)
        DBG.update(ut=ut,top=found.fit/links.n,unc=(fit-found.fit)/links.n,cost=found.cost/links.n,w=0,u=0,dens=len(links.targets)/links.n**2)
        if self._shares is not None:
            fit += _weight_fit(self._links._replace(weights=self._shares), labels)
        return fit - found.cost


def _uncertainty(links: Links, labels: np.ndarray, found: Evidence, dispersion: float) -> float:
    """The nats spent on naming communities that a node's few edges leave open.

    A node's community need not be named if the likelihood is summed over the choices. That is exact for nodes that
    share no edge, such as those with fewer edges than all their neighbours. In a table they are most of one side.
    """
    degree = np.diff(links.offsets)
    rank = degree + np.arange(links.n) / links.n
    nodes = np.flatnonzero(rank < links.row_sums(rank[links.targets], np.minimum))
    rows = sparse.csr_array((np.ones(len(links.targets), np.float32), links.targets, links.offsets), (links.n, links.n))[nodes]
    ties = sparse.csr_array((rows.data, labels[rows.indices], rows.indptr))
    ties.sum_duplicates()
    which, community = np.repeat(np.arange(len(nodes)), np.diff(ties.indptr)), ties.indices
    own, (within, between) = community == labels[nodes][which], found.rates
    volume = np.bincount(labels, degree)[community] - own * degree[nodes][which]
    odds = ties.data * np.log(within / between) - (within - between) * degree[nodes][which] * volume / degree.sum()
    odds = odds / dispersion + np.log(np.maximum(np.bincount(labels)[community] - own, 1))
    gaps = np.logaddexp.reduceat(odds, ties.indptr[:-1])[which] - odds
    return float(gaps[own].sum())


def _weight_fit(links: Links, labels: np.ndarray) -> float:
    """The nats saved on weights from 0 to 1, by a mean for each community and one between them."""
    rows, values, last = links.rows(), links.weights.astype(np.float64), labels.max() + 1
    block = np.where(labels[rows] == labels[links.targets], labels[rows], last)
    counts, mean = np.bincount(block, minlength=last + 1), values.mean()
    means = np.bincount(block, values, last + 1) / np.maximum(counts, 1)
    surplus = counts[:-1] @ (means[:-1] - mean) / links.n  # per node
    if surplus <= 0:
        return 0.0
    fit = counts @ (rel_entr(means, mean) + rel_entr(1 - means, 1 - mean)) / 2 * mean * (1 - mean) / values.var()
    pair = meet(labels[rows], labels[links.targets])
    residuals = sparse.csr_array((values - (np.bincount(pair, values) / np.bincount(pair))[pair], links.targets, links.offsets), (links.n, links.n))
    u=surplus * _transitivity(residuals.__matmul__, links.n)
    DBG.update(w=fit/links.n,u=u)
    return fit * _independent_share(u)


def _transitivity(times, n) -> float:
    """How far the residuals of a–b and b–c predict that of a–c: n tr R³ / (tr R²)², by Hutchinson's estimator."""
    once = times(np.random.default_rng(0).choice([-1.0, 1.0], (n, -(-_PROBE_ENTRIES // n))))
    return float(n * (once * times(once)).sum(axis=0).mean() / ((once**2).sum(axis=0).mean() + 1) ** 2)


def _independent_share(u: float) -> float:
    """Wishart's likelihood over Gauss's, for an eigenvalue of 1 + u."""
    return 2 * (u - np.log1p(u)) / u**2 if u > 1e-3 else 1.0

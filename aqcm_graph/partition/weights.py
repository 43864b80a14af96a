"""One rule for the weight of a layer, be it a kind of edge, the ties by features, or another snapshot.

    weight of all its edges = √(its independent edges) × log odds of one edge

The log odds compare its rate of edges inside communities with that between them. The communities are found without
those edges, since any partition flatters the edges that it was found on. The root is there because the edges of a
dense layer repeat each other.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from ..network import Network
from ..network.edges import Edges
from ..network.layered import sorted_keys
from ..runtime.workers import Workers
from .layers import damped, log_mean
from .objective import Layer, Objective, sum_of
from .optimiser.effort import effort_share, quick_pass
from .optimiser.moves import leiden_pass
from .planted import planted_rates
from .scale.folds import FOLDS, SIGNIFICANT, Fold

_ENOUGH_ENTRIES = 400_000  # over all folds: a large network needs only two of them
_APART = 2.0  # standard errors below the other layers
_CERTAIN = 4.0  # standard errors of the modularity at which a layer's own odds count for half
_MOST_ODDS = 3.0  # higher ones only show which layer the searches have followed
_LEAST_ODDS = 0.05  # as a share of those of all layers


class Search(NamedTuple):
    """A partition, and the ends of the edges that were held out of it."""

    labels: np.ndarray
    one: np.ndarray
    other: np.ndarray


def held_out_searches(edges: Edges, workers: Workers) -> list[Search]:
    """One for each fold, at resolution 1."""
    objective, effort = Objective.of([Layer(edges)]), quick_pass(effort_share(edges.n))

    def on_fold(number: int) -> Search:
        fold = Fold.of(objective, np.zeros(edges.n, np.int32), number)
        return Search(leiden_pass(fold.seen, edges.singles(), number, workers.stop, effort), fold.one, fold.other)

    return list(workers.map(on_fold, range(np.clip(_ENOUGH_ENTRIES // len(edges.targets), 2, FOLDS))))


class Prediction(NamedTuple):
    """Sums of weights of edges that a search did not see, with an entry per layer."""

    inside: np.ndarray
    expected: np.ndarray  # inside, by chance
    total: np.ndarray
    variance: np.ndarray  # of the first, by chance

    @staticmethod
    def of(searches: Sequence[Search], parts: Sequence[Edges], others: Sequence[Edges] = ()) -> Prediction:
        """For the held-out edges of some ``parts`` of the searched graph, and then for all edges of ``others``."""
        rows = []
        for matrix in map(Edges.matrix, parts):
            held = (matrix[one, other] if len(one) else one for _, one, other in searches)
            rows.append(np.sum(list(map(_tally, searches, held)), axis=0))
        for edges in others:
            once = edges.where(edges.rows() < edges.targets)
            rows.append(
                np.mean([_tally(Search(one.labels, once.rows(), once.targets), once.weights) for one in searches], 0)
            )
        return Prediction(*np.transpose(rows))

    @property
    def modularity(self) -> np.ndarray:
        """The surplus inside, as a share of the weight."""
        return (self.inside - self.expected) / np.maximum(self.total, 1e-30)

    @property
    def error(self) -> np.ndarray:
        """The standard error of `modularity`, if that is 0."""
        return np.sqrt(self.variance + 1) / np.maximum(self.total, 1e-30)

    @property
    def is_significant(self) -> np.ndarray:
        """Whether a layer follows the communities."""
        return self.modularity > SIGNIFICANT * self.error

    @property
    def log_odds(self) -> np.ndarray:
        """What one edge says for its ends being in one community."""
        within, between = planted_rates(self.inside[:, None], self.expected[:, None], self.total[:, None])
        return np.minimum(np.log(within / between)[:, 0], _MOST_ODDS)

    def pooled(self) -> Prediction:
        """Of all layers as one."""
        return Prediction(*np.sum(self, axis=1, keepdims=True))

    def weights(self, independent: np.ndarray) -> np.ndarray:
        """The rule, with odds that are drawn toward those of all layers as far as they are uncertain."""
        pooled = self.pooled()
        certain = 1 / (1 + (_CERTAIN * self.error / max(pooled.modularity[0], 1e-9)) ** 2)
        odds = certain * self.log_odds / max(pooled.log_odds[0], 1e-9) + 1 - certain
        return np.sqrt(independent) * np.maximum(odds, _LEAST_ODDS)


def _tally(search: Search, weights: np.ndarray) -> np.ndarray:
    """The terms of a `Prediction` for some edges, under the null model of their own degrees."""
    (labels, one, other), weights = search, weights.astype(np.float64)
    degree = np.bincount(one, weights, len(labels)) + np.bincount(other, weights, len(labels))
    total, squares = weights.sum(), degree @ degree
    chance = np.clip(((np.bincount(labels, degree) ** 2).sum() - squares) / max(4 * total**2 - squares, 1e-30), 0, 1)
    inside = weights[labels[one] == labels[other]].sum()
    return np.array([inside, chance * total, total, chance * (1 - chance) * (weights @ weights)])


def weights_by_name(network: Network, workers: Workers) -> dict[Any, float]:
    """Factors on the weights of a network's layers as they were given, the highest of them 1.

    A layer that is mostly negative gets 1. The default leaves negative edges out if they mislead.
    """
    assert network.layers is not None
    hostile = {key for key, one in (network.negative_layers or {}).items() if one.nnz > network.layers[key].nnz}
    keys = [key for key in sorted_keys(network.layers) if network.layers[key].nnz and key not in hostile]
    layers = [Edges.of(network.layers[key], network.directed) for key in keys]
    counted = [damped(edges, np.zeros(edges.n, np.int32)) for edges in layers]
    logs = {
        key: np.log(weight / len(edges.targets)) - log_mean(network.layers[key], edges)
        for key, edges, weight in zip(keys, layers, _learnt(counted, workers), strict=True)
        if weight
    }
    top = max(logs.values(), default=0)
    return {key: float(f"{np.exp(logs[key] - top):.3g}" if key in logs else key in hostile) for key in network.layers}


def _learnt(layers: Sequence[Edges], workers: Workers) -> np.ndarray:
    """The weight of all edges of each layer. Noise gets 0, and the rest are learnt without it."""
    entries = np.array([len(edges.targets) for edges in layers])
    if len(layers) < 2:
        return np.sqrt(entries)

    def predicted(kept: np.ndarray) -> Prediction:
        """The layers that are kept come first."""
        factors = np.sqrt(entries[kept].min() / entries)
        total = sum_of(list(compress(map(Layer, layers, factors), kept)))
        return Prediction.of(held_out_searches(total, workers), [*compress(layers, kept)], [*compress(layers, ~kept)])

    found = predicted(np.ones(len(layers), bool))
    if found.is_significant.any() or found.pooled().is_significant[0]:
        usual = np.average(found.modularity, weights=np.maximum(found.modularity / found.error, 0))
        kept = found.is_significant | (found.modularity > np.minimum(usual / 2, usual - _APART * found.error))
    else:  # noise may have drowned layers with communities of their own
        kept = np.concatenate([Prediction.of(held_out_searches(one, workers), [one]).is_significant for one in layers])
    if kept.any() and not kept.all():  # a faint layer may show once the noise is gone
        kept[~kept] = predicted(kept).is_significant[kept.sum() :]
    if kept.all() or not kept.any():
        return found.weights(entries)
    weights = np.zeros(len(layers))
    weights[kept] = _learnt(list(compress(layers, kept)), workers)
    # The communities say nothing of a layer that lies mostly among nodes of its own.
    is_placed = np.any([np.diff(edges.offsets) for edges in compress(layers, kept)], axis=0)
    is_apart = np.array([2 * len(edges.among(~is_placed).targets) > len(edges.targets) for edges in layers])
    return np.where(is_apart, _LEAST_ODDS * np.sqrt(entries), weights)

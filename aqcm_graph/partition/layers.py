"""A network as the layers of an objective: each kind of edge with its weight, its sign and its sides."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..network import Network
from ..network.edges import Edges
from ..network.layered import sorted_keys
from ..network.sides import sides_among
from .objective import Layer, sum_of

# At resolution 1, any two groups would attract each other for having no negative edges between them. And if it
# followed the resolution of the positive edges, the two null models would cancel on a matrix of correlations.
_NEGATIVE_RESOLUTION = 0.25
_MOST_LAYERS = 8
_WIDEST = np.log(1e6)  # the ratio of two layers' weights
_KNEE = 4.0  # times the typical weight
_SCALE_ROUNDS = 4
ORIGINS = ("features", "snapshots")


class Inferred(NamedTuple):
    """Ties that are no edges of the network, but follow from what else is known of its nodes."""

    origin: str  # one of `ORIGINS`
    ties: sparse.csr_array  # float32, symmetric, without loops
    share: float  # their part of all the weight that binds; 1 only if there are no edges


def layers_of(
    network: Network, inferred: Iterable[Inferred] = (), weights: Mapping[Any, float] | None = None
) -> list[Layer]:
    """The edges that bind, then those that push apart, and then the inferred ties that count.

    ``weights`` are factors on the weights of the network's layers. Without them, the layers are added up.
    """
    parts = [(network.adjacency, 1.0), (network.negative, -1.0)]
    if weights is not None and network.layers is not None:
        # A network that an earlier release saved does not tell the layers of its negative edges.
        parts = [(network.negative, -max(weights.values()))] * (network.negative_layers is None)
        for key in sorted_keys(weights):
            parts += [(network.layers[key], weights[key]), ((network.negative_layers or {}).get(key), -weights[key])]
    counted = [(matrix, weight) for matrix, weight in parts if weight and matrix is not None and matrix.nnz]
    if all(weight < 0 for _, weight in counted):
        layers = [Layer(Edges.of(sparse.csr_array(network.adjacency.shape), False))]
    else:
        layers = _weighed(counted, network)
    total = sum(layer.weight * len(layer.edges.targets) for layer in layers if layer.is_positive)
    for _, ties, share in inferred:
        if share and ties.nnz:
            weight = share / (1 - share) * total / ties.nnz if total and share < 1 else 1.0
            layers.append(Layer(Edges.of(ties, False), weight, observed=False))
    return layers


def damped(edges: Edges, component: np.ndarray) -> Edges:
    """Weights of mean 1 in each component, each relative to what is typical of its two ends.

    The null model gives a node its degree, and this its own scale of weights: between two large airports, many
    passengers are no news. And ten times the weight is seldom ten times the evidence, so above a knee they count by
    their log.
    """
    if not len(edges.weights) or not np.ptp(edges.weights):
        return edges
    lengths = np.diff(edges.offsets)
    entries = np.maximum(np.bincount(component, lengths), 1)

    def mean(sums: np.ndarray) -> np.ndarray:
        return (np.bincount(component, sums) / entries)[component]

    logs = np.log(edges.weights, dtype=np.float64)
    sums = edges.row_sums(logs)
    scale = mean(sums) / 2  # of each node, such that a log is about the sum of its ends' scales
    for _ in range(_SCALE_ROUNDS):
        scale += (sums - lengths * scale - edges.row_sums(scale[edges.targets])) / (2 * lengths + 2)
    logs -= np.repeat(scale, lengths) + scale[edges.targets] + np.log(_KNEE)
    weights = np.exp(np.minimum(logs, 0)) + np.maximum(logs, 0, out=logs)
    weights /= np.repeat(mean(edges.row_sums(weights)), lengths)
    return edges._replace(weights=np.maximum(weights, 1e-30).astype(np.float32))


def log_mean(matrix: sparse.csr_array, edges: Edges) -> float:
    """The log of the factor between a matrix and its `Edges.of`, which may be beyond the range of floats."""
    top = matrix.data.max()
    return float(np.log(top) + np.log((matrix.data / top).sum() / len(edges.targets)))


def _weighed(parts: list[tuple[sparse.csr_array, float]], network: Network) -> list[Layer]:
    """Such that an edge that binds has a mean weight of 1."""
    edges = [Edges.of(matrix, network.directed) for matrix, _ in parts]
    factors, entries = np.array([weight for _, weight in parts]), np.array([len(one.targets) for one in edges])
    if len(parts) > 1:
        logs = np.log(abs(factors)) + [log_mean(matrix, one) for (matrix, _), one in zip(parts, edges, strict=True)]
        factors = np.sign(factors) * np.exp(np.clip(logs - logs[factors > 0].max(), -_WIDEST, _WIDEST))
    factors = (factors / np.average(factors, weights=entries * (factors > 0))).astype(np.float32).tolist()
    layers = list(map(Layer, edges, factors))
    binding, against = (_few([layer for layer in layers if layer.is_positive == sign]) for sign in (True, False))
    return [
        *(layer._replace(side=_side(layer.edges, network)) for layer in binding),
        *(layer._replace(resolution=_NEGATIVE_RESOLUTION) for layer in against),
    ]


def _few(layers: list[Layer]) -> list[Layer]:
    """A move costs a product per layer, so the lightest of many layers of one sign share a null model."""
    if len(layers) <= _MOST_LAYERS:
        return layers
    layers = sorted(layers, key=lambda layer: -abs(layer.weight) * len(layer.edges.targets))
    rest = sum_of(layers[_MOST_LAYERS - 1 :])
    mean = rest.weights.mean(dtype=np.float64)
    return [*layers[: _MOST_LAYERS - 1], Layer(rest._replace(weights=rest.weights / np.float32(mean)), float(mean))]


def _side(edges: Edges, network: Network) -> np.ndarray | None:
    sides = sides_among(edges.matrix(), False, network.attributes)
    return None if sides is None else sides.second

"""A network as the layers of an objective. Only this module knows that edges can be negative."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._pickles import lasting
from ..network import Network
from ..network.edges import undirected
from ..network.layered import sorted_keys
from .links import Links
from .objective import Layer, sum_of

# At resolution 1, any two groups would attract each other for having no negative edges between them. And if it
# followed the resolution of the positive edges, the two null models would cancel on a matrix of correlations.
_NEGATIVE_RESOLUTION = 0.25
_MOST_LAYERS = 8
_WIDEST = np.log(1e6)  # the ratio of two layers' weights
ORIGINS = ("features", "snapshots")


@lasting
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
    if weights is None or network.layers is None:
        parts = [(network.adjacency, 1.0)]
    else:
        parts = [(network.layers[key], weights[key]) for key in sorted_keys(weights)]
    binding = [(matrix, weight) for matrix, weight in parts if weight > 0 and matrix.nnz]
    against = [(matrix, weight) for matrix, weight in parts if weight < 0 and matrix.nnz]
    if network.negative is not None and network.negative.nnz:
        against.append((network.negative, -max(weight for _, weight in binding or [(None, 1.0)])))
    if not binding:
        layers = [Layer(links_of(sparse.csr_array(network.adjacency.shape), False))]
    elif len(binding) == 1 and not against:
        layers = [Layer(links_of(binding[0][0], network.directed))]
    else:
        layers = _weighed(binding + against, network.directed)
    total = sum(layer.weight * len(layer.links.targets) for layer in layers if layer.binds)
    for _, ties, share in inferred:
        if share and ties.nnz:
            weight = share / (1 - share) * total / ties.nnz if total and share < 1 else 1.0
            layers.append(Layer(links_of(ties, False), weight, observed=False))
    return layers


def links_of(matrix: sparse.csr_array, directed: bool) -> Links:
    """Without directions, and with a mean weight of 1."""
    return Links(*undirected(matrix, directed))


def log_mean(matrix: sparse.csr_array, links: Links) -> float:
    """The log of the factor between a matrix and its `links_of`, which may be beyond the range of floats."""
    top = matrix.data.max()
    return float(np.log(top) + np.log((matrix.data / top).sum() / len(links.targets)))


def _weighed(parts: list[tuple[sparse.csr_array, float]], directed: bool) -> list[Layer]:
    """Such that an edge that binds has a mean weight of 1."""
    links = [links_of(matrix, directed) for matrix, _ in parts]
    logs = np.array(
        [log_mean(matrix, one) + np.log(abs(weight)) for (matrix, weight), one in zip(parts, links, strict=True)]
    )
    binds, entries = np.array([weight > 0 for _, weight in parts]), np.array([len(one.targets) for one in links])
    sizes = np.exp(np.clip(logs - logs[binds].max(), -_WIDEST, _WIDEST))
    sizes = (sizes / np.average(sizes[binds], weights=entries[binds])).astype(np.float32).tolist()
    layers = [Layer(one, size) for one, size, bind in zip(links, sizes, binds, strict=True) if bind]
    if len(layers) > _MOST_LAYERS:  # a move costs a product per layer, so the lightest share one null model
        layers.sort(key=lambda layer: -layer.weight * len(layer.links.targets))
        rest = sum_of(layers[_MOST_LAYERS - 1 :])
        mean = rest.weights.mean(dtype=np.float64)
        layers[_MOST_LAYERS - 1 :] = [Layer(rest._replace(weights=rest.weights / np.float32(mean)), float(mean))]
    against = zip(links[binds.sum() :], sizes[binds.sum() :], strict=True)
    return layers + [Layer(one, -size, _NEGATIVE_RESOLUTION) for one, size in against]

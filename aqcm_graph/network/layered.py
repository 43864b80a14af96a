"""Several networks as the layers of one."""

import dataclasses
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from .checked import Network
from .labels import label_order, native
from .sides import require_same_rows


def from_layers(layers: Mapping[Any, Network]) -> Network:
    """It has the nodes of all. It is directed if any layer is, and then an undirected edge runs both ways."""
    require_same_rows(layers, "layer")
    given = [[one.labels[node] for node in np.argsort(one.position).tolist()] for one in layers.values()]
    labels = list(dict.fromkeys(label for some in given for label in some))
    position = label_order(labels)
    labels = [labels[node] for node in position.tolist()]
    n, index = len(labels), {label: number for number, label in enumerate(labels)}
    positive, negative, loops = {}, {}, np.zeros(n)
    attributes: dict[str, list[Any]] = {}
    for key, one in layers.items():
        places = np.array([index[label] for label in one.labels], np.int32)
        positive[key] = renumbered(one.adjacency, places, n)
        if one.negative is not None:
            negative[key] = renumbered(one.negative, places, n)
        loops[places] += one.loops
        for name, values in one.attributes.items():
            column = attributes.setdefault(name, [None] * n)
            for number, value in zip(places.tolist(), values, strict=True):
                column[number] = value if column[number] is None else column[number]
    directed = any(one.directed and one.n_edges for one in layers.values())
    below = added(negative) if negative else None
    return Network(labels, added(positive), loops, directed, position, attributes, below, positive, negative or None)


def with_matrices(network: Network, change: Callable[[sparse.csr_array], sparse.csr_array]) -> Network:
    """The network after a change to the edges of each sign in each layer."""

    def changed(whole: sparse.csr_array | None, layers: Mapping[Any, sparse.csr_array] | None) -> tuple[Any, Any]:
        if layers is None:
            return None if whole is None else change(whole), None
        parts = {key: change(layers[key]) for key in sorted_keys(layers)}
        return added(parts), {key: parts[key] for key in layers}

    negative, below = changed(network.negative, network.negative_layers)
    adjacency, layers = changed(network.adjacency, network.layers)
    return dataclasses.replace(network, adjacency=adjacency, layers=layers, negative=negative, negative_layers=below)


def checked_weights(weights: Any, network: Network) -> dict[Any, float]:
    """The argument ``layer_weights``: a number for each layer, by its name or in the order of the layers."""
    if network.layers is None:
        raise ValueError("layer_weights needs layers; give the graph as a mapping from names to graphs")
    keys, names = list(network.layers), f"the layers are {', '.join(map(repr, network.layers)):.300}"
    if not hasattr(weights, "items"):
        if isinstance(weights, str) or not isinstance(weights, Iterable):
            raise TypeError(f"layer_weights must map each layer to a number, but is a {type(weights).__name__}")
        if len(weights := list(weights)) != len(keys):
            raise ValueError(f"layer_weights has {len(weights):,} numbers, but {names}")
        weights = dict(zip(keys, weights, strict=True))
    given = {native(key): native(weight) for key, weight in weights.items()}
    for key in [*given, *keys]:
        if key not in network.layers or key not in given:
            raise ValueError(f"layer_weights {'lacks' if key in network.layers else 'names'} {key!r:.60}; {names}")
        if not isinstance(given[key], numbers.Real) or not math.isfinite(given[key]):
            raise ValueError(f"the weight of the layer {key!r:.60} must be a finite number, not {given[key]!r:.60}")
    if max(given.values()) <= 0 and network.adjacency.nnz:
        raise ValueError("layer_weights must have a weight above 0")
    return {key: float(given[key]) for key in keys}


def renumbered(matrix: sparse.csr_array, places: np.ndarray, n: int) -> sparse.csr_array:
    """The matrix among n nodes, where node i has become ``places[i]``, or is left out if that is −1."""
    entries = matrix.tocoo()
    rows, columns = places[entries.row], places[entries.col]
    kept = (rows >= 0) & (columns >= 0)
    return sparse.csr_array((entries.data[kept], (rows[kept], columns[kept])), (n, n))


def sorted_keys(keys: Iterable[Any]) -> list[Any]:
    """The order in which layers are worked on, so that the order in which they were given changes nothing."""
    keys = list(keys)
    return [keys[place] for place in label_order(keys).tolist()]


def added(layers: Mapping[Any, sparse.csr_array]) -> sparse.csr_array:
    """The sum of one or more layers."""
    entries = [layers[key].tocoo() for key in sorted_keys(layers)]
    rows, columns = np.hstack([one.coords for one in entries])
    total = sparse.csr_array((np.concatenate([one.data for one in entries]), (rows, columns)), entries[0].shape)
    if not np.isfinite(total.data).all():
        raise ValueError("the weights of an edge in several layers add up to infinity")
    if all((one != one.T).nnz == 0 for one in layers.values()):  # rounding must not depend on an edge's direction
        total = sparse.csr_array(total.maximum(total.T))
    return total

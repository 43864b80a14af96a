"""A network with two sides is a table, in which each node's row or column is its features.

Rare columns tie rows together by chance, and modularity follows them. So nodes with like profiles are tied as well.
Those ties only guide the moves. They repeat the edges, so the scale and the verdict are judged on the edges alone.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse

from ...network.edges import Edges
from ...network.sides import sides_among
from ...runtime.blas import serial_blas
from ...runtime.workers import Workers
from ..objective import Layer, Objective

_DIMENSIONS = 17  # the first is little more than the mean
_SHARE, _BLUR = 0.5, 0.3
_LEAST_ROOM = 0.1


def guided(objective: Objective, component: np.ndarray, workers: Workers) -> Objective:
    """Where layers of a connected graph are tables: Barber's modularity, with a layer of ties for each side."""
    layers, ties = [layer._replace(side=None) for layer in objective.layers], list[Layer]()
    for number, layer in enumerate(objective.layers):
        if component.any() or not (layer.is_positive and layer.observed and (layer.edges.weights > 0).any()):
            continue
        edges = layer.edges if layer.edges.weights.min() > 0 else layer.edges.where(layer.edges.weights > 0)
        # This component need not have sides if the whole has, and the other way round.
        sides = sides_among(edges.matrix(), False, {} if layer.side is None else {"side": layer.side.tolist()})
        if sides is not None and (room := _room(edges, sides.second)) >= _LEAST_ROOM:
            layers[number] = layer._replace(edges=edges, side=sides.second)
            ties += _ties(layers[number], sides.second, room, workers)
    return Objective.of(layers + ties, barber=True) if ties else objective


def _room(edges: Edges, side: np.ndarray) -> float:
    """Noise gives a table singular values up to 1/√a + 1/√b, for the mean degrees of its sides, and structure up to 1.

    That leaves no room in trees, grids and most lists of authors.
    """
    return 1 - np.sqrt(2 * np.bincount(side, np.diff(edges.offsets) > 0) / len(edges.targets)).sum() ** 2


def _ties(table: Layer, side: np.ndarray, room: float, workers: Workers) -> Iterator[Layer]:
    """They count by the room above the noise."""
    from .embedding import neighbour_graph  # only tables wait for the import of scikit-learn

    edges = table.edges
    degrees = len(edges.targets) / 2 / np.bincount(side, np.diff(edges.offsets) > 0)
    share, parts = _SHARE * room, degrees**0.5 / (degrees**0.5).sum()  # a long profile is measured better
    total = table.weight * edges.weights.sum(dtype=np.float64) * share / (1 - share)
    with serial_blas():
        profiles = list(workers.map(partial(_profiles, edges), [~side, side]))
        found = [neighbour_graph(*one, _BLUR, workers) for one in zip(profiles, np.ceil(degrees), strict=True)]
    for ties, part in zip(found, parts, strict=True):
        if ties.nnz:
            yield Layer(Edges.of_matrix(ties), total * part / ties.nnz, observed=False)


def _profiles(edges: Edges, own: np.ndarray) -> np.ndarray:
    """The principal components of one side's rows, and zeros for the other side."""
    from .reduction import normalised, principal, weighted

    rows = normalised(principal(weighted(sparse.csr_array(edges.matrix()[own][:, ~own])), _DIMENSIONS)[0])
    points = np.zeros((edges.n, rows.shape[1]), np.float32)
    points[own] = rows
    return points

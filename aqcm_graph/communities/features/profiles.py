"""A network with two sides is a table, in which each node's row or column is its features.

Rare columns tie rows together by chance, and modularity follows them. So nodes with like profiles are tied as well.
Those ties only guide the moves. They repeat the edges, so the scale and the verdict are judged on the edges alone.
"""

from functools import partial

import numpy as np
from scipy import sparse

from ...runtime.blas import serial_blas
from ...runtime.workers import Workers
from ..links import Links
from ..objective import Layer, Objective
from .embedding import neighbour_graph
from .reduction import evened, principal, weighted

_DIMENSIONS = 17  # the first is little more than the mean
_SHARE, _BLUR = 0.5, 0.3


def with_profiles(objective: Objective, side: np.ndarray, room: float, workers: Workers) -> Objective:
    """Barber's modularity, with a layer of ties for each side. They count by the ``room`` above the noise, 0 to 1."""
    links = objective.links
    degrees = len(links.targets) / 2 / np.bincount(side)
    share, parts = _SHARE * room, degrees**0.5 / (degrees**0.5).sum()  # a long profile is measured better
    total = links.weights.sum(dtype=np.float64) * share / (1 - share)
    layers = [layer._replace(side=side) for layer in objective.layers]
    with serial_blas():
        profiles = list(workers.map(partial(_profiles, links), [~side, side]))
        for points, degree, part in zip(profiles, degrees, parts, strict=True):
            if (ties := neighbour_graph(points, np.ceil(degree), _BLUR, workers)).nnz:
                layers.append(Layer(Links.of_matrix(ties), total * part / ties.nnz, observed=False))
    return Objective.of(layers)


def _profiles(links: Links, own: np.ndarray) -> np.ndarray:
    """The principal components of one side's rows, and zeros for the other side."""
    rows = evened(principal(weighted(sparse.csr_array(links.matrix()[own][:, ~own])), _DIMENSIONS)[0])
    points = np.zeros((links.n, rows.shape[1]), np.float32)
    points[own] = rows
    return points

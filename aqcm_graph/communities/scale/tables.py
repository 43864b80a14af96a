"""Whether a graph is a table, whose search the profiles of its rows and columns can guide."""

import numpy as np

from ...runtime.workers import Workers
from ..evidence import sides
from ..objective import Layer, Objective

_LEAST_ROOM = 0.1


def guided(objective: Objective, component: np.ndarray, workers: Workers) -> Objective:
    """With the ties of a table, if this is one. The import of scikit-learn waits until then."""
    links = objective.links
    if component.any() or not all(layer.binds and layer.observed for layer in objective.layers):
        return objective
    if (side := sides(links)) is None:
        return objective
    # Noise gives a table singular values up to 1/√a + 1/√b, for the mean degrees of its sides, and structure at most 1.
    # That leaves no room in trees, grids and most lists of authors.
    if (room := 1 - (np.sqrt(2 * np.bincount(side) / len(links.targets)).sum()) ** 2) < _LEAST_ROOM:
        return objective
    from ..features.profiles import with_profiles

    return with_profiles(Objective.of([Layer(links.where(links.weights > 0))]), side, room, workers)

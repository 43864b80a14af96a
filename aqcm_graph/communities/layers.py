"""A network as the layers of an objective. Only this module knows that edges can be negative."""

import numpy as np

from ..network import Network
from ..network.edges import Edges
from .links import Links
from .objective import Layer

# At resolution 1, any two groups would attract each other for having no negative edges between them. And if it
# followed the resolution of the positive edges, the two null models would cancel on a matrix of correlations.
_NEGATIVE_RESOLUTION = 0.25


def layers_of(network: Network) -> list[Layer]:
    """The positive edges, and then the negative ones if there are both kinds. Each layer has a mean weight of 1."""
    positive = Layer(Links(*Edges.of(network.adjacency, network.directed)[:3]))
    if network.negative is None or not network.negative.nnz or not network.adjacency.nnz:
        return [positive]
    matrices = network.negative, network.adjacency
    top = max(matrix.data.max() for matrix in matrices)
    means = [(matrix.data / top).sum() / (matrix + matrix.T).nnz for matrix in matrices]
    ratio = float(np.clip(means[0] / max(means[1], 1e-300), 1e-6, 1e6))
    return [positive, Layer(Links(*Edges.of(network.negative, network.directed)[:3]), -ratio, _NEGATIVE_RESOLUTION)]

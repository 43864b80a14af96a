"""A partition with its scores."""

from typing import NamedTuple

import numpy as np


class Partition(NamedTuple):
    """A community for each node of the network, and how well that suits the whole graph."""

    labels: np.ndarray
    size: int  # the number of communities that have an edge
    inside: float  # the share of the weight that lies inside communities
    expected: float  # the same share if edges were placed at random
    gain: float  # how many nats shorter the description is than with one community

    @property
    def modularity(self) -> float:
        """Modularity at resolution 1."""
        return self.inside - self.expected

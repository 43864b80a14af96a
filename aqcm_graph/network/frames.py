"""A pandas DataFrame as a graph."""

from typing import Any

from .checked import Network
from .convert import as_network, from_matrix


def from_frame(frame: Any, weight: Any, signed: bool) -> Network:
    """A square matrix, aligned by its names."""
    return as_network(from_matrix(frame[frame.index].to_numpy(), signed, list(frame.index)), weight, signed)

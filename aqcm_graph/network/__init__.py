"""Any graph, as a checked sparse matrix and its labels."""

from .checked import Network, from_edges
from .convert import as_network

__all__ = ["Network", "as_network", "from_edges"]

"""Any graph, as a checked sparse matrix and its labels."""

from .convert import as_network
from .model import Network, from_edges

__all__ = ["Network", "as_network", "from_edges"]

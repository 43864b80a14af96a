"""The hierarchy as users see it."""

from .cluster import Cluster
from .hierarchy import Hierarchy

__all__ = ["Cluster", "Hierarchy"]

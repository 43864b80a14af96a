"""The hierarchy as users see it."""

from .cluster import Cluster
from .hierarchy import Hierarchy, load

__all__ = ["Cluster", "Hierarchy", "load"]

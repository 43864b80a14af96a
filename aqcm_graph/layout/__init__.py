"""Places for communities and nodes, for pictures and exports. They need no similarity and no global random state."""

from .places import Arrangement

__all__ = ["Arrangement"]

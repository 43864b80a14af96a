"""Results and hierarchies as files for other programs."""

from .graphml import write_graphml

__all__ = ["write_graphml"]

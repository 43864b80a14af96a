"""Reading networks from files."""

from .read import read_network

__all__ = ["read_network"]

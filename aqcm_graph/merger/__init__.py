"""The merger: seeds, growth, adjustment and contraction, level after level."""

from .loop import DEFAULT_TAU, merge

__all__ = ["DEFAULT_TAU", "merge"]

"""The merger: seeds, growth, adjustment and contraction, level after level."""

from .loop import DEFAULT_TAU, first_level, merge

__all__ = ["DEFAULT_TAU", "first_level", "merge"]

"""A model in one file. The format is specified in docs/saving.md, and every later release must read it."""

from .archive import is_saved
from .reading import read_model
from .writing import write_model

__all__ = ["is_saved", "read_model", "write_model"]

"""A run in one file. The format is specified in docs/saving.md, and every later release must read it."""

from .archive import is_saved
from .reading import read_run
from .writing import write_run

__all__ = ["is_saved", "read_run", "write_run"]

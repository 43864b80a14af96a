"""The cells of a matrix in text, as numbers."""

import contextlib
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .rows import mask
from .weights import decimal_mark, is_number, with_mark

_MISSING = ("", "na", "nan", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—", ".")
_WORDS = dict.fromkeys(_MISSING, "nan") | {"true": "1", "false": "0", "inf": "inf", "+inf": "inf", "-inf": "-inf"}
_SPACED = re.compile(r"\s")
_TELLING_CELLS = 2000


def is_missing(cell: str) -> bool:
    """Whether this is one of the ways to leave a cell empty."""
    return cell.lower() in _MISSING


def is_value(cell: str) -> bool:
    """Whether a matrix could hold this."""
    return cell.lower() in _WORDS or is_number(cell)


def is_bare_value(cell: str) -> bool:
    """Whether a matrix could hold this, and it is not two numbers with a space between them."""
    return is_value(cell) and not _SPACED.search(cell)


def mark_of(cells: pa.Array, lines: np.ndarray, delimiter: str) -> str | None:
    """The decimal mark that these cells show, or None if they have no fractions. ``lines`` has one for each."""
    signs = pc.or_(pc.match_substring(cells, "."), pc.match_substring(cells, ","))
    telling = np.flatnonzero(mask(pc.and_(signs, pc.not_equal(cells, "."))))[:_TELLING_CELLS]
    return decimal_mark(cells.take(telling), lines[telling], delimiter) if len(telling) else None


def parse_cells(cells: pa.Array, mark: str) -> tuple[np.ndarray, np.ndarray]:
    """The values, with NaN for a missing one, and the places of the cells that hold no value."""
    if mark == "." or not pc.any(pc.match_substring(cells, ".")).as_py():
        with contextlib.suppress(pa.ArrowInvalid):
            digits = cells if mark == "." else pc.replace_substring(cells, ",", ".")
            filled = pc.if_else(pc.is_in(digits, pa.array(["", "NA"])), "nan", digits)
            return filled.cast(pa.float64()).to_numpy(), np.empty(0, int)
    word = pc.index_in(pc.ascii_lower(cells), pa.array(list(_WORDS))).fill_null(-1).to_numpy()
    values = with_mark(cells, mark)
    meanings = np.array(list(map(float, _WORDS.values())))
    return np.where(word < 0, values, meanings[word]), np.flatnonzero(np.isnan(values) & (word < 0))

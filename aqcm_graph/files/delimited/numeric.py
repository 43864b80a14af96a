"""Columns of weights, times or the cells of a matrix, written with a decimal point or a decimal comma."""

import contextlib

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...network.checked import NOT_NEGATIVE
from ...network.tables.cells import GROUP_SEPARATORS, NUMBER, NUMBER_PATTERNS, VALUE_WORDS, is_number
from ...network.tables.messages import shown
from .rows import mask

_TELLING_CELLS = 2000  # so many fractions are enough to show a matrix's decimal mark


def parse_weights(
    column: pa.ChunkedArray, lines: np.ndarray, delimiter: str, decimal: str | None, signed: bool
) -> np.ndarray:
    """The weights as floats. The first that is no valid weight is reported with its line."""
    values = None
    if decimal == "." or (decimal is None and delimiter != ";"):
        with contextlib.suppress(pa.ArrowInvalid):
            values = column.cast(pa.float64()).to_numpy()
    if values is None:
        values = with_mark(column, decimal or decimal_mark(column, lines, delimiter))
    bad = ~(np.isfinite(values) & (signed | (values >= 0)))
    if bad.any():
        row = int(bad.argmax())
        text = column[row].as_py()
        found = f"the weight {shown(text)}" if text else "no weight"
        if np.isnan(values[row]) and is_number(text):
            raise ValueError(
                f"line {lines[row]} has {found}, whose decimal mark differs from that of the other weights "
                "or of the option decimal"
            )
        rule = NOT_NEGATIVE if -np.inf < values[row] < 0 else "weights must be finite numbers"
        raise ValueError(
            f"line {lines[row]} has {found}; {rule}, "
            "so correct it, or set the option weight to another column or to none"
        )
    return values


def numbers_if_all(column: pa.ChunkedArray, lines: np.ndarray, delimiter: str, decimal: str | None) -> pa.Array:
    """A column of times as numbers if all are, and else as it is."""
    with contextlib.suppress(pa.ArrowInvalid):
        return column.cast(pa.int64())
    if not pc.all(pc.match_substring_regex(column, NUMBER.pattern)).as_py():
        return column
    values = with_mark(column, decimal or decimal_mark(column, lines, delimiter, "time"))
    return column if np.isnan(values).any() else pa.array(values)


def parse_signs(column: pa.ChunkedArray) -> np.ndarray:
    """−1 for a negative number, with either decimal mark, and 1 for anything else."""
    return np.where(mask(pc.match_substring_regex(column, "^-[0.,]*[1-9]")), -1.0, 1.0)


def decimal_mark(column: pa.Array | pa.ChunkedArray, lines: np.ndarray, delimiter: str, what: str = "weight") -> str:
    """The decimal mark that suits most of these numbers."""
    points, commas = (int(mask(pc.match_substring_regex(column, NUMBER_PATTERNS[mark])).sum()) for mark in ".,")
    decimal = "," if commas > points or (commas == points and delimiter == ";") else "."
    grouped = mask(pc.match_substring(column, "." if decimal == "," else ","))
    if points == commas == len(column) and grouped.any():
        row = int(grouped.argmax())
        raise ValueError(
            f"the {what} {shown(column[row].as_py())} on line {lines[row]} may have a decimal mark or "
            "a thousands separator; set the option decimal to '.' or ','"
        )
    return decimal


def with_mark(column: pa.Array | pa.ChunkedArray, decimal: str) -> np.ndarray:
    """The numbers as floats. What does not suit the decimal mark becomes NaN."""
    digits = pc.if_else(pc.match_substring_regex(column, NUMBER_PATTERNS[decimal]), column, "nan")
    digits = pc.replace_substring_regex(digits, f"[{'.' if decimal == ',' else ','}{GROUP_SEPARATORS}]", "")
    return pc.replace_substring(digits, ",", ".").cast(pa.float64()).to_numpy()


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
    word = pc.index_in(pc.ascii_lower(cells), pa.array(list(VALUE_WORDS))).fill_null(-1).to_numpy()
    values = with_mark(cells, mark)
    meanings = np.array(list(map(float, VALUE_WORDS.values())))
    return np.where(word < 0, values, meanings[word]), np.flatnonzero(np.isnan(values) & (word < 0))

"""The rows of a matrix in text, as an array."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...runtime.limits import TooLargeError, require_memory
from ..delimited.cells import is_value, mark_of, parse_cells
from ..delimited.rows import Rows
from ..options import Options, shown

_SPARE_CELLS = 2**24
_BYTES_PER_CELL = 64


class Body(NamedTuple):
    """All fields as numbers, and the ``first`` of each row also as text, which is ``worded`` unless all are numbers.

    The first ``fault`` is kept and not raised, since it is none if the table turns out to be a list of edges.
    """

    values: np.ndarray
    first: list[str]
    worded: bool
    fault: str | None


def read_body(blocks: Iterable[Rows], width: int, delimiter: str, options: Options, ragged: bool) -> Body:
    """Only ``ragged`` rows, and those of a triangle, may have fewer than ``width`` fields."""
    parts: list[np.ndarray] = []
    first: list[str] = []
    faults: list[str] = []
    worded, mark = False, options.decimal
    for rows in blocks:
        if options.comments is None:
            faults += _comments_like_rows(rows, width)
        rows = rows if options.comments is False else rows.where(~rows.marked)
        if len(rows) * width > _SPARE_CELLS + 4 * len(rows.fields):
            raise TooLargeError(f"the rows from line {rows.lines[0]} on span far more cells than they fill")
        require_memory((_BYTES_PER_CELL * len(rows) + 8 * len(first)) * width, "reading the matrix")
        stepped = len(rows) > 2 and np.isin(rows.counts - len(first) - np.arange(len(rows)), (1, 2)).all()
        for row in np.flatnonzero((rows.widths > width) | ((rows.counts < width) & (not ragged and not stepped)))[:1]:
            faults.append(f"line {rows.lines[row]} has {rows.counts[row]:,} fields, but the matrix has {width:,}")

        names, cells, lines = rows.column(0), rows.table(1, width), np.repeat(rows.lines, width - 1)
        try:
            mark = mark or mark_of(cells, lines, delimiter)
        except ValueError as error:
            faults.append(str(error))
        values, bad = parse_cells(cells, mark or ".")
        for cell in bad[:1]:
            faults.append(
                f"line {lines[cell]} has {shown(cells[cell].as_py())}, which is no number or has another decimal "
                "mark than the rest of the matrix; correct it"
            )
        leading, words = parse_cells(names, mark or ("," if pc.any(pc.match_substring(names, ",")).as_py() else "."))
        worded |= bool(len(words))
        first += names.to_pylist()
        parts.append(np.column_stack([leading, values.reshape(len(rows), width - 1)]))
    return Body(np.concatenate(parts), first, worded, faults[0] if faults else None)


def _comments_like_rows(rows: Rows, width: int) -> list[str]:
    """A comment that is as wide as the matrix may be a row whose name begins with ``#``."""
    return [
        f"line {rows.lines[row]} may be a comment or a row of the matrix; "
        "turn the option comments on to skip such lines, or off to read them"
        for row in np.flatnonzero(rows.marked & (rows.counts == width))[:1]
        if all(map(is_value, rows.cells(row)[1:]))
    ]

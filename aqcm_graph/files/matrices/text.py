"""A matrix in delimited text, with or without the names of its rows and columns."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...network import Network
from ...network.tables.cells import is_value
from ...network.tables.grid import (
    Grid,
    apply_options,
    are_whole,
    from_grid,
    has_no_loops,
    is_symmetric,
    matching_columns,
    only_counts,
)
from ...network.tables.matrix_or_edges import ambiguous_shape, names_the_rows, shape_of
from ...network.tables.messages import shown
from ...network.tables.options import Options
from ...runtime.limits import TooLargeError, require_memory
from ..delimited.dialect import Row, first_rows
from ..delimited.numeric import mark_of, parse_cells
from ..delimited.rows import Rows, split_rows
from .margins import Top, find_top

_SEEN_COLUMNS = 50
_SPARE_CELLS = 2**24
_BYTES_PER_CELL = 64


class _Body(NamedTuple):
    """All fields as numbers, and the ``first`` of each row also as text, which is ``worded`` unless all are numbers.

    The first ``fault`` is kept and not raised, since it is none if the table turns out to be a list of edges.
    """

    values: np.ndarray
    first: list[str]
    worded: bool
    fault: str | None


def parse_matrix(text: bytes, delimiter: str, options: Options, ragged: bool = False) -> Network:
    """Read UTF-8 text whose delimiter is known. Only ``ragged`` rows may leave out their last cells."""
    top = find_top(first_rows(text, delimiter, options, at_least=3), delimiter, options)
    if not top.body:
        raise ValueError("the file has no rows of numbers, so it is not a matrix")
    return _network(*_grid(top, _rows_below(text, top, delimiter, options), delimiter, options, ragged), options)


def parse_if_matrix(text: bytes, delimiter: str, options: Options, ragged: bool = False) -> Network | None:
    """The network if the text is a matrix, and None if it is a list of edges."""
    if options.names_columns:
        return None
    top = find_top(first_rows(text, delimiter, options, at_least=3), delimiter, options)
    if not _mostly_numbers(top.body):
        return None
    blocks = _rows_below(text, top, delimiter, options)
    start = list(islice(blocks, 1))
    # A table that is longer than it is wide shows its shape in its first block.
    is_long = sum(len(rows) - rows.marked.sum() for rows in start) > top.width + 1
    seen = start if is_long else [*start, *blocks]
    grid, fault = _grid(top, seen, delimiter, options, ragged)
    shape = shape_of(grid)
    if shape == "edgelist" or (fault and not _is_surely_meant(grid, shape is not None)):
        return None
    if shape is None:
        raise ambiguous_shape()
    if rest := list(islice(blocks, 1)):
        grid, fault = _grid(top, chain(start, rest, blocks), delimiter, options, ragged)
    return _network(grid, fault, options)


def _is_surely_meant(grid: Grid, like_matrix: bool) -> bool:
    """Whether a table with a faulty cell is a damaged matrix, and not a list of edges with odd names."""
    named = grid.rows is not None and grid.columns is not None and not grid.corner and not are_whole(grid.rows)
    return like_matrix and (named or grid.values.shape[1] > 3 or bool(matching_columns(grid.rows, grid.columns)))


def _network(grid: Grid, fault: str | None, options: Options) -> Network:
    if fault:
        raise ValueError(fault)
    return apply_options(from_grid(grid, options.signed, bool(options.bipartite)), options)


def _mostly_numbers(body: list[Row]) -> bool:
    cells = [is_value(cell) for row in body for cell in row.cells[1:_SEEN_COLUMNS]]
    seconds = [is_value(row.cell(1)) for row in body]
    return bool(cells) and 4 * sum(cells) >= 3 * len(cells) and 2 * sum(seconds) >= len(seconds)


def _rows_below(text: bytes, top: Top, delimiter: str, options: Options) -> Iterator[Rows]:
    """The rows below the names."""
    start = top.header.line + 1 if top.header else top.body[0].line
    for rows in split_rows(text, delimiter, options.comments):
        if len(rows := rows.where(rows.lines >= start)):
            yield rows.without(top.indent).after(int(top.is_numbered))


def _grid(top: Top, blocks: Iterable[Rows], delimiter: str, options: Options, ragged: bool) -> tuple[Grid, str | None]:
    """The numbers apart from their names, and the first fault among them."""
    width = top.width
    body = _read_body(blocks, width, delimiter, options, ragged)
    values, first = body.values, body.first
    columns = None if top.header is None else [""] * (width - len(top.header.cells)) + top.header.cells
    if body.worded or (any(first) and names_the_rows(first, columns, width)):
        return Grid(values[:, 1:], first, columns and columns[1:], columns[0] if columns else ""), body.fault
    if (
        columns is None
        and options.header is None
        and len(values) == width + 1 > 3
        and _numbers_nodes(top.body[0], values[1:])
    ):
        return Grid(values[1:], None, top.body[0].cells), body.fault
    return Grid(values, None, columns), body.fault


def _numbers_nodes(row: Row, square: np.ndarray) -> bool:
    """Whether a row above a square may be the numbers of its nodes, as pandas writes them without an index."""
    distinct = are_whole(row.cells) and len(set(row.cells)) == row.size
    return distinct and (only_counts(row.cells) or has_no_loops(square) or is_symmetric(square))


def _read_body(blocks: Iterable[Rows], width: int, delimiter: str, options: Options, ragged: bool) -> _Body:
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
    return _Body(np.concatenate(parts), first, worded, faults[0] if faults else None)


def _comments_like_rows(rows: Rows, width: int) -> list[str]:
    """A comment that is as wide as the matrix may be a row whose name begins with ``#``."""
    return [
        f"line {rows.lines[row]} may be a comment or a row of the matrix; "
        "turn the option comments on to skip such lines, or off to read them"
        for row in np.flatnonzero(rows.marked & (rows.counts == width))[:1]
        if all(map(is_value, rows.cells(row)[1:]))
    ]

"""A matrix in delimited text, with or without the names of its rows and columns."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from ...network import Network
from ...network.checked import DEFAULT_WEIGHT
from ...network.tables.grid import Grid, are_whole, from_grid, has_no_loops, is_symmetric, matching_columns, only_counts
from ...network.tables.matrix_or_edges import names_the_rows, shape_of
from ..decoding import as_utf8
from ..delimited.cells import is_value
from ..delimited.dialect import Row, detect_delimiter, first_rows, take_excel_hint
from ..delimited.rows import Rows, split_rows
from ..options import Options
from ..reshaping import as_asked, either_shape
from ..unpack import Content
from .body import read_body
from .margins import Top, find_top

_SEEN_COLUMNS = 50


def read_matrix(content: Content, options: Options) -> Network:
    """Read delimited text as a matrix, whatever else it could be."""
    text, hint = take_excel_hint(as_utf8(content.data, options.encoding))
    return parse_matrix(text, options.delimiter or hint or detect_delimiter(text, options), options)


def parse_matrix(text: bytes, delimiter: str, options: Options, ragged: bool = False) -> Network:
    """Read UTF-8 text whose delimiter is known. Only ``ragged`` rows may leave out their last cells."""
    top = find_top(first_rows(text, delimiter, options, at_least=3), delimiter, options)
    if not top.body:
        raise ValueError("the file has no rows of numbers, so it is not a matrix")
    return _network(*_grid(top, _blocks(text, top, delimiter, options), delimiter, options, ragged), options)


def noticed_matrix(text: bytes, delimiter: str, options: Options, ragged: bool = False) -> Network | None:
    """The network if the text is a matrix, and None if it is a list of edges."""
    if options.columns is not None or options.weight not in (None, DEFAULT_WEIGHT):
        return None
    top = find_top(first_rows(text, delimiter, options, at_least=3), delimiter, options)
    if not _mostly_numbers(top.body):
        return None
    blocks = _blocks(text, top, delimiter, options)
    start = list(islice(blocks, 1))
    # A table that is longer than it is wide shows its shape in its first block.
    is_long = sum(len(rows) - rows.marked.sum() for rows in start) > top.width + 1
    seen = start if is_long else [*start, *blocks]
    grid, fault = _grid(top, seen, delimiter, options, ragged)
    shape = shape_of(grid)
    if shape == "edgelist" or (fault and not _is_surely_meant(grid, shape is not None)):
        return None
    if shape is None:
        raise either_shape()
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
    return as_asked(from_grid(grid, options.signed), options)


def _mostly_numbers(body: list[Row]) -> bool:
    cells = [is_value(cell) for row in body for cell in row.cells[1:_SEEN_COLUMNS]]
    seconds = [is_value(row.cell(1)) for row in body]
    return bool(cells) and 4 * sum(cells) >= 3 * len(cells) and 2 * sum(seconds) >= len(seconds)


def _blocks(text: bytes, top: Top, delimiter: str, options: Options) -> Iterator[Rows]:
    """The rows below the names."""
    start = top.header.line + 1 if top.header else top.body[0].line
    for rows in split_rows(text, delimiter, options.comments):
        if len(rows := rows.where(rows.lines >= start)):
            yield rows.without(top.indent)


def _grid(top: Top, blocks: Iterable[Rows], delimiter: str, options: Options, ragged: bool) -> tuple[Grid, str | None]:
    """The numbers apart from their names, and the first fault among them."""
    width = top.width
    body = read_body(blocks, width, delimiter, options, ragged)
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

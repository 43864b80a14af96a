"""Whether a table of numbers is a matrix or a list of edges, alike for files and data frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .grid import Grid, are_whole, has_no_loops, is_symmetric, matching_columns, only_counts
from .names import heads_edges, is_edge_id, may_be_an_end
from .options import Shape

_EDGE_WIDTH = 3  # a source, a target and a weight
_WIDEST_EDGE = 9


def ambiguous_shape() -> ValueError:
    """The error for a table that may be a matrix or a list of edges."""
    return ValueError(
        'the numbers may be a matrix or a list of edges; set the option format="matrix" or format="edgelist"'
    )


def names_the_rows(first: Sequence[Any], columns: Sequence[Any] | None, width: int) -> bool:
    """Whether the first of ``width`` columns holds the names of the rows, though it is numeric."""
    if columns is not None and (not may_be_an_end(str(columns[0])) or matching_columns(first, columns[1:])):
        return True
    if len(first) == width or len(set(first)) < len(first) or not are_whole(first):
        return False
    return len(first) == width - 1 >= _EDGE_WIDTH if columns is None else not only_counts(columns)


def shape_of(grid: Grid) -> Shape | None:
    """What the names say, or else the values. None if the table may be either."""
    values, rows, columns = grid.values, grid.rows, grid.columns
    height, width = values.shape
    if width < 2 or not height or is_edge_id(grid.corner):
        return "edgelist"
    if matching_columns(rows, columns):
        made_up = only_counts(rows) and not grid.corner and width <= _EDGE_WIDTH
        return None if made_up and _may_be_edges(values) and not _like_adjacency(values) else "matrix"
    if columns and heads_edges([grid.corner] * may_be_an_end(grid.corner) + list(map(str, columns))):
        return "edgelist"
    if rows and (columns is None or may_be_an_end(grid.corner)):
        return _beside_names(values, rows, headed=columns is not None)
    if rows and not are_whole(rows):
        return "matrix"
    if height == width:
        return _of_square(values, headed=columns is not None)
    if _may_be_edges(values):
        return None if rows and width > _EDGE_WIDTH and _of_one_scale(values) else "edgelist"
    if rows:
        return "matrix"
    return "edgelist" if width <= _EDGE_WIDTH else None


def _beside_names(values: np.ndarray, rows: list[Any], headed: bool) -> Shape | None:
    """The first column may name the rows of a matrix, or the sources of edges whose targets are numbers."""
    height, width = values.shape
    worded = not are_whole(rows)
    if len(set(rows)) < height or height < 2 or not (headed or height == width):
        return "edgelist"
    if not headed:
        if _like_adjacency(values):
            return "matrix" if width + worded > _EDGE_WIDTH else None
        return "edgelist" if width <= _EDGE_WIDTH else None
    if _is_binary(values) or not _are_integers(values[:, 0]):
        return "matrix" if width >= _EDGE_WIDTH else None if worded else "edgelist"
    return None if worded and width >= _EDGE_WIDTH and _of_one_scale(values) else "edgelist"


def _of_square(values: np.ndarray, headed: bool) -> Shape | None:
    """The smaller a square is, the likelier it is that a list of edges has that shape by chance."""
    size = len(values)
    if size > _WIDEST_EDGE:
        return "matrix"
    edges, matrix = _may_be_edges(values), _like_adjacency(values)
    if size > _EDGE_WIDTH:
        return "matrix" if matrix or not edges else None if _of_one_scale(values) else "edgelist"
    if not edges:
        return "matrix" if matrix else None
    if size == 2:
        mutual = has_no_loops(values) and is_symmetric(values)
        return None if mutual and (headed or values.max() > 1) else "edgelist"
    return "edgelist" if not matrix else "matrix" if headed and has_no_loops(values) else None


def _are_integers(values: np.ndarray) -> bool:
    return bool((np.isfinite(values) & (values == np.rint(values))).all())


def _is_binary(values: np.ndarray) -> bool:
    return bool(((values == 0) | (values == 1) | np.isnan(values)).all())


def _may_be_edges(values: np.ndarray) -> bool:
    """Whether the first two columns could number nodes, and are not mere marks of presence."""
    ends = values[:, :2]
    marks = (_is_binary(ends) and len(ends) > 3) or 4 * (ends == 0).all(axis=1).sum() > max(len(ends), 8)
    return _are_integers(ends) and not marks


def _like_adjacency(values: np.ndarray) -> bool:
    """Whether a square has a pattern that few lists of edges have. The path 1 2 3, 2 3 4, 3 4 5 is symmetric too."""
    if has_no_loops(values) or _is_binary(values):
        return True
    if len(values) > 2 and np.array_equal(values[1:, :-1], values[:-1, 1:]):
        return False
    diagonal = values.diagonal()
    gaps = (values == 0).sum() > (diagonal == 0).sum()
    return is_symmetric(values) and (len(values) > _EDGE_WIDTH or gaps or bool((diagonal == diagonal[0]).all()))


def _of_one_scale(values: np.ndarray) -> bool:
    """Whether no column stands apart from the first two, as years and timestamps do."""
    return not (values.min(axis=0) > 10 * max(values[:, :2].max(), 1)).any()

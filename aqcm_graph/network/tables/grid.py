"""A table of numbers with the names at its margins, and the network that it stands for as a matrix."""

import dataclasses
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..checked import Network
from ..matrix import from_matrix, reweighted
from ..sides import from_sides
from .assembly import EdgeRows
from .columns import find_weight
from .names import normalized
from .options import Options

_WHOLE = re.compile(r"-?[0-9]+")
_TOTAL = re.compile(r"(?:grand|row|col|column)?(?:total|sum)s?|all|summe|gesamt")


@dataclasses.dataclass(frozen=True)
class Grid:
    """``values`` has NaN for an empty cell. A margin without names is None, and ``corner`` heads the row names."""

    values: Any
    rows: list[Any] | None
    columns: list[Any] | None
    corner: str = ""


def are_whole(names: Sequence[Any]) -> bool:
    """Whether all these names are integers, or spell them."""
    return all(_WHOLE.fullmatch(str(name)) for name in names)


def only_counts(names: Sequence[Any] | None) -> bool:
    """Whether a margin has no names but those that programs make up: 0, 1, 2 or R's V1, V2, V3."""
    return names is None or any(
        all(str(name) == f"{prefix}{number}" for number, name in enumerate(names, start))
        for prefix, start in (("", 0), ("", 1), ("V", 1), ("X", 1))
    )


def matching_columns(rows: Sequence[Any] | None, columns: Sequence[Any] | None) -> list[int] | None:
    """The column of each row, if both margins name the same nodes."""
    if rows is None or columns is None or len(rows) != len(columns):
        return None
    for spell in (lambda name: name, str):
        place = {spell(name): number for number, name in enumerate(columns)}
        if len(place) == len(rows) and place.keys() == set(map(spell, rows)):
            return [place[spell(name)] for name in rows]
    # R rewrites the names of columns, as in Ann.Lee and X007.
    pairs = ((normalized(str(row)), normalized(str(column))) for row, column in zip(rows, columns, strict=True))
    return list(range(len(rows))) if all(column in (row, f"x{row}") for row, column in pairs) else None


def is_symmetric(values: np.ndarray) -> bool:
    """Whether a square array mirrors itself but for rounding."""
    return bool(np.allclose(values, values.T, atol=0, equal_nan=True))


def has_no_loops(values: Any) -> bool:
    """Whether the diagonal holds nothing but zeros, empty cells and infinity."""
    diagonal = values.diagonal()
    return not diagonal[np.isfinite(diagonal)].any()


def from_grid(grid: Grid, signed: bool, two_sides: bool = False) -> Network:
    """One set of nodes if the rows and the columns are the same and are not declared as two sides."""
    values, rows, columns = grid.values, grid.rows, grid.columns
    if (
        rows is None
        and columns
        and len(columns) == values.shape[0] + 1
        and not sparse.issparse(values)
        and np.isnan(values[:, 0]).all()
    ):
        values, columns = values[:, 1:], columns[1:]  # the column for the rows' names was left empty
    if rows and columns and not sparse.issparse(values):
        values, rows = _without_totals(values, rows, "row")
        values, columns = _without_totals(values.T, columns, "column")
        values = values.T
    for names, margin in ((rows, "rows"), (columns, "columns")):
        _check_names(names or [], margin)
    if two_sides:
        entries, (height, width) = sparse.coo_array(_without_gaps(values, one_side=False)), values.shape
        return from_sides(rows or range(height), columns or range(width), entries.coords, entries.data, signed)
    square = values.shape[0] == values.shape[1]
    if (order := matching_columns(rows, columns)) is not None:
        aligned = values if order == sorted(order) else values[:, order]
        return from_matrix(_without_gaps(aligned, one_side=True), signed, rows)
    if square and (rows is None or columns is None or _one_margin_counts(rows, columns)):
        values = _without_gaps(values, one_side=True)
        network = from_matrix(values, signed, columns if only_counts(rows) and columns else rows)
        if rows and columns and network.directed and not has_no_loops(values):
            warnings.warn(
                "one margin of the square table is only numbered, so its rows and columns are taken for the same "
                "nodes; name both if they are two sides",
                stacklevel=2,
            )
        return network
    if rows is None or columns is None:
        raise ValueError(
            f"a matrix of {values.shape[0]:,} rows and {values.shape[1]:,} columns is not square; "
            "name both its rows and its columns if they are two sides"
        )
    _check_sides(rows, columns)
    entries = sparse.coo_array(_without_gaps(values, one_side=False))
    return from_sides(rows, columns, entries.coords, entries.data, signed)


def apply_options(network: Network, options: Options) -> Network:
    """Drop the weights of a matrix, or add or drop its directions."""
    weight = None if options.only_signs else find_weight(options.weight, ["weight"])
    network = reweighted(network, weight, options.signed)
    if options.directed is False and network.directed:
        sources, targets, weights = network.edges()
        ends = np.stack([sources, targets])
        kept = weights if options.weight else None
        return EdgeRows(network.labels, ends, kept, None, False, signed=options.signed).network()
    return dataclasses.replace(network, directed=True) if options.directed else network


def _without_totals(values: np.ndarray, names: list[Any], margin: str) -> tuple[np.ndarray, list[Any]]:
    """Without a first or last row that is the sum of the others, if its name says so or it can be no accident."""
    for place in (len(names) - 1, 0) if len(names) > 2 else ():
        is_named = bool(_TOTAL.fullmatch(normalized(str(names[place]))))
        own, first = np.nan_to_num(values[place]), np.nansum(values[:, :3], axis=0)
        if not np.allclose(2 * own[:3], first, rtol=1e-4) or not own.any():
            continue
        others = np.nan_to_num(np.delete(values, place, axis=0))
        is_plain = np.count_nonzero(np.count_nonzero(others, axis=0) > 1) > 3
        if (is_named or is_plain) and np.allclose(own, others.sum(axis=0), rtol=1e-4):
            warnings.warn(f"the {margin} {names[place]!r:.40} holds totals, and is left out", stacklevel=3)
            return np.delete(values, place, axis=0), names[:place] + names[place + 1 :]
    return values, names


def _one_margin_counts(rows: list[Any], columns: list[Any]) -> bool:
    """Numbers that are made up say nothing, unless the other margin has other numbers."""
    counting = only_counts(rows) + only_counts(columns)
    return counting == 2 or (counting == 1 and not are_whole([*rows, *columns]))


def _check_names(names: list[Any], margin: str) -> None:
    if "" in names:
        raise ValueError(f"number {names.index('') + 1} of the matrix's {margin} has no name; give it one")
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise ValueError(f"{count} {margin} of the matrix have the name {name!r:.40}; make the names distinct")


def _check_sides(rows: list[Any], columns: list[Any]) -> None:
    """Margins that share most names may be one set of nodes with a slip in it."""
    row_names, column_names = set(map(str, rows)), set(map(str, columns))
    if 2 * len(row_names & column_names) <= max(len(rows), len(columns)):
        return
    odd = f"{min(row_names ^ column_names, default='')!r:.40} is not among both the rows and the columns"
    if len(rows) == len(columns):
        raise ValueError(f"{odd}, as most names are; spell them alike, or give two sides different names")
    if not are_whole([*rows, *columns]):
        warnings.warn(f"{odd}, so they are read as two sides; list every node in both if they are one", stacklevel=3)


def _without_gaps(values: Any, one_side: bool) -> Any:
    """An empty triangle mirrors the other one. Any other empty cell is no edge."""
    if sparse.issparse(values) or not (empty := np.isnan(values)).any():
        return values
    if one_side:
        np.fill_diagonal(empty, False)
        upper = ~np.tri(len(values), dtype=bool)
        if len(values) > 2 and (np.array_equal(empty, upper) or np.array_equal(empty, upper.T)):
            return np.where(empty, values.T, values)
    if empty.any():
        row, column = np.unravel_index(empty.argmax(), empty.shape)
        warnings.warn(
            f"the matrix lacks {empty.sum():,} of its values, first in row {row + 1} and column {column + 1}, "
            "and has no edge there; fill them with 0 if that is right",
            stacklevel=3,
        )
    return np.where(empty, 0, values)

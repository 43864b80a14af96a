"""A pandas DataFrame as a graph: a matrix with names, or a table of edges. The caller's frame is never changed."""

from typing import Any, cast

import numpy as np
import pandas as pd
from pandas.api.types import is_complex_dtype, is_numeric_dtype
from scipy import sparse

from ...runtime.limits import require_memory
from ..checked import DEFAULT_WEIGHT, Network
from ..hypergraph import from_sets
from ..matrix import reweighted
from .assembly import Networks
from .edge_table import from_edge_table
from .grid import Grid, apply_options, from_grid, matching_columns
from .matrix_or_edges import ambiguous_shape, names_the_rows, shape_of
from .names import known_ends
from .options import Options, Shape
from .roles import SAMPLE_ROWS


def from_frame(frame: pd.DataFrame, weight: Any, signed: bool) -> Network:
    """``weight`` is a column's name, a sequence in the order of the rows, or None."""
    chosen = weight is not None and not (isinstance(weight, str) and weight == DEFAULT_WEIGHT)
    shape = _frame_shape(frame)
    if shape == "matrix":
        return reweighted(_from_matrix_frame(frame, signed), weight, signed)
    if shape is None and not chosen:
        raise ValueError(
            "the DataFrame may be a matrix or a table of edges; name its columns source and target if they hold "
            "edges, or else give its index and its columns the names of the nodes"
        )
    if weight is None or isinstance(weight, str):
        return cast(Network, from_edge_table(frame, Options(weight, signed=signed)))
    options = Options(weight=None)
    options.signed = signed  # set afterwards, since a sequence keeps its values and not only their signs
    return cast(Network, from_edge_table(frame, options, weight))


def read_frame(frame: pd.DataFrame, options: Options) -> Networks:
    """A DataFrame under the options of `read_network`, which may say whether it is a matrix."""
    shape = options.shape or ("edgelist" if options.names_columns else _frame_shape(frame))
    if shape is None:
        raise ambiguous_shape()
    if shape == "hyperedges":
        return _from_rows_of_members(frame)
    if shape == "matrix":
        return apply_options(_from_matrix_frame(frame, options.signed, bool(options.bipartite)), options)
    return from_edge_table(frame, options)


def _from_rows_of_members(frame: pd.DataFrame) -> Network:
    """A row is a hyperedge, with a member in each filled cell or a list of them in its only one."""
    rows = frame.convert_dtypes().to_numpy(object).tolist()  # gaps have turned whole numbers into floats
    if frame.shape[1] == 1 and any(pd.api.types.is_list_like(cell) for (cell,) in rows):
        rows = [list(cell) if pd.api.types.is_list_like(cell) else [cell] for (cell,) in rows]
    return from_sets([cell for cell in row if pd.isna(cell) is not True and cell != ""] for row in rows)


def _frame_shape(frame: pd.DataFrame) -> Shape | None:
    """Whether the frame is a matrix or a table of edges. None if it may be either."""
    if frame.shape[0] == frame.shape[1] > SAMPLE_ROWS or _is_pivoted(frame):
        return "matrix"
    if frame.index.name is not None and known_ends([str(name) for name in (frame.index.name, *frame.columns)]):
        return "matrix" if matching_columns(_margin_names(frame.index), _margin_names(frame.columns)) else "edgelist"
    sample = frame.iloc[: max(SAMPLE_ROWS, frame.shape[1] + 1)]
    grid = _as_grid(sample, dense=True)
    if grid is None:
        return "matrix" if len(frame) and _is_named_square(frame) else "edgelist"
    if frame.index.nlevels > 1 and not _is_named_square(frame):
        return "edgelist" if known_ends(list(map(str, frame.index.names))) or frame.shape[1] < 2 else "matrix"
    return shape_of(grid)


def _from_matrix_frame(frame: pd.DataFrame, signed: bool, two_sides: bool = False) -> Network:
    """The frame as a matrix, aligned by its names."""
    grid = _as_grid(frame, dense=False)
    if grid is None:
        names = [name for name, column in frame.items() if not _is_numeric(column)]
        what = f"the column {names[-1]!r:.40} holds something else" if names else "this one is empty"
        raise ValueError(f"a matrix must hold numbers, but {what}")
    return from_grid(grid, signed, two_sides)


def _is_pivoted(frame: pd.DataFrame) -> bool:
    """``pivot`` and ``crosstab`` leave a title on each margin."""
    return frame.index.name is not None and frame.columns.name is not None


def _is_named_square(frame: pd.DataFrame) -> bool:
    return not isinstance(frame.index, pd.RangeIndex) and bool(
        matching_columns(_margin_names(frame.index), _margin_names(frame.columns))
    )


def _margin_names(margin: pd.Index | pd.Series) -> list[Any]:
    """The labels as Python values, with "" for a missing one."""
    return ["" if pd.isna(name) is True else name for name in margin.tolist()]


def _is_numeric(column: pd.Series) -> bool:
    if column.dtype == object:
        kinds = ("integer", "floating", "mixed-integer-float", "boolean", "decimal", "empty")
        return pd.api.types.infer_dtype(column) in kinds
    return is_numeric_dtype(column.dtype) and not is_complex_dtype(column.dtype)


def _as_grid(frame: pd.DataFrame, dense: bool) -> Grid | None:
    """The numbers and their names, or None if there is other text. The first column may stand in for the index."""
    if frame.empty:
        return None
    all_numeric = all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in set(frame.dtypes))
    numeric = [True] if all_numeric else [_is_numeric(column) for _, column in frame.items()]
    if not all(numeric[1:]):
        return None
    rows, columns, corner = _margin_names(frame.index), _margin_names(frame.columns), ""
    numbered = frame.index.name is None and rows == list(range(len(rows)))
    if not matching_columns(rows, columns) and (numbered or not numeric[0]):
        first = _margin_names(frame.iloc[:, 0])
        if numeric[0] and not names_the_rows(first, columns, len(columns)):
            return Grid(_values(frame, dense), None, columns)
        if not all(isinstance(name, str | int | tuple) for name in first):
            return None
        rows, corner, columns, frame = first, str(columns[0]), columns[1:], frame.iloc[:, 1:]
    elif not numeric[0]:
        return None
    return Grid(_values(frame, dense), rows, columns, corner)


def _values(frame: pd.DataFrame, dense: bool) -> Any:
    """Floats, with NaN for what is missing. A sparse frame stays sparse, and what it leaves out is no edge."""
    kinds = set(frame.dtypes)
    if kinds and all(isinstance(kind, pd.SparseDtype) and _is_nothing(kind.fill_value) for kind in kinds):
        arrays = [column.array for _, column in frame.items()]
        data = np.concatenate([array.sp_values for array in arrays]).astype(np.float64)
        rows = np.concatenate([array.sp_index.to_int_index().indices for array in arrays])
        offsets = np.cumsum([0, *(array.npoints for array in arrays)])
        matrix = sparse.csc_array((data, rows, offsets), shape=frame.shape)
        return matrix.toarray() if dense else matrix
    require_memory(16 * frame.size, "reading the DataFrame")
    if all(isinstance(kind, np.dtype) and kind.kind in "biuf" for kind in kinds):
        return frame.to_numpy(np.float32 if kinds == {np.dtype(np.float32)} else np.float64)
    return np.column_stack([column.to_numpy(np.float64, na_value=np.nan) for _, column in frame.items()])


def _is_nothing(value: Any) -> bool:
    return bool(pd.isna(value) or value == 0)

"""A DataFrame with a row for each edge. Its labels keep their Python types."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype, is_numeric_dtype

from ..checked import signs
from ..labels import warn_of_types
from .assembly import EdgeRows, Networks, in_order_of_appearance, parse_directions
from .columns import find_column
from .exports import joined_columns, lists_nodes_too, parted
from .finish import finished
from .grid import only_counts
from .messages import shown
from .names import known_ends
from .options import Options
from .roles import SAMPLE_ROWS, Roles, Sample, infer_roles, refuse_node_table, report_roles

_NAME_THE_ENDS = "name the columns of the nodes source and target"


def from_edge_table(frame: pd.DataFrame, options: Options, weights: Any = None) -> Networks:
    """The network, its layers or its snapshots. ``weights`` is a sequence that stands in for a column of them."""
    frame = _edge_rows_only(frame)
    index, frame = frame.index, _with_named_index(frame)
    title = frame.index.name
    if options.split and title is not None and find_column(options.split.column, [str(title)], 0) == 0:
        frame = frame if title in frame.columns else frame.reset_index()

    def where(row: int) -> str:
        return f"the row {index[[row]].tolist()[0]!r:.60}"

    sample = _sample(frame)
    if sample.width < 2 and not options.split and not joined_columns(sample.names, sample.rows):
        raise ValueError(f"a table of edges needs two columns, and this one has {sample.width}; {_NAME_THE_ENDS}")
    if options.columns is None and not options.split and sample.rows:
        refuse_node_table(sample.names, sample.rows)
    roles = infer_roles(sample, options)
    if options.columns is None and not known_ends(sample.names):
        _refuse_fractions(frame, roles.ends)
    labels, ends = _factorized(_end_columns(frame, roles), where)
    if not options.bipartite:
        warn_of_types(labels, "the sources and targets")
    report_roles(sample, roles, labels)

    arcs = None
    if roles.weight is not None:
        cells = frame.iloc[:, roles.weight]
        weights = signs(pd.to_numeric(cells, errors="coerce")) if options.only_signs else _weights(cells)
    if roles.direction is not None:
        codes, kinds = pd.factorize(frame.iloc[:, roles.direction].astype(str), use_na_sentinel=False)
        arcs = parse_directions(kinds.tolist(), codes, where)
    edges = EdgeRows(labels, ends, weights, arcs, options.directed, signed=options.signed, mirrored=roles.mirrored)
    return finished(edges, sample, roles, options, lambda column: frame.iloc[:, column], where)


def _sample(frame: pd.DataFrame) -> Sample:
    names, head = list(map(str, frame.columns)), frame.iloc[:SAMPLE_ROWS].to_numpy(object)
    rows = [[str(cell).strip() for cell in row] for row in np.where(pd.isna(head), "", head)]
    return Sample(
        names, rows, len(names), headed=not only_counts(names), start="the first row", owner=" of read_network"
    )


def _refuse_fractions(frame: pd.DataFrame, ends: tuple[int, int]) -> None:
    for end in ends:
        cells = frame.iloc[:SAMPLE_ROWS, end].dropna()
        if is_float_dtype(cells.dtype) and (cells.to_numpy(np.float64) % 1).any():
            raise ValueError(
                f"the column {shown(cells.name)} holds fractions and not nodes; {_NAME_THE_ENDS}, "
                "or set the option columns of read_network"
            )


def _end_columns(frame: pd.DataFrame, roles: Roles) -> list[pd.Series]:
    if roles.joined is None:
        return [frame.iloc[:, end] for end in roles.ends]
    return [pd.Series(side) for side in parted(*(map(str, frame.iloc[:, column]) for column in roles.joined))]


def _edge_rows_only(frame: pd.DataFrame) -> pd.DataFrame:
    """Only the edges of Neo4j's export. The gaps beside its nodes have turned their ids into floats."""
    if not lists_nodes_too(list(map(str, frame.columns))):
        return frame
    edges = frame[frame["_id"].isna() | frame["_id"].isin([""])]
    return edges.assign(**{end: edges[end].convert_dtypes() for end in ("_start", "_end")})


def _with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """Ends that ``groupby`` or ``set_index`` moved into the index are columns again."""
    names = list(map(str, frame.columns))
    moved = frame.index.nlevels > 1 or known_ends([str(frame.index.name), *names])
    return frame.reset_index(allow_duplicates=True) if moved and not known_ends(names) else frame


def _factorized(columns: list[pd.Series], where: Callable[[int], str]) -> tuple[list[Any], np.ndarray]:
    """The distinct labels in their order of appearance, and both ends of each edge as their numbers."""
    index: dict[Any, int] = {}
    ends = np.empty((2, len(columns[0])), np.int32)
    for side, cells in enumerate(columns):
        try:
            codes, distinct = pd.factorize(cells)
        except (TypeError, NotImplementedError):
            raise ValueError(f"the column {cells.name!r:.40} holds values that cannot be nodes") from None
        names = distinct.tolist()
        lacking = (codes < 0) | np.isin(codes, [code for code, name in enumerate(names) if name == ""])
        if lacking.any():
            raise ValueError(f"{where(int(lacking.argmax()))} lacks a source or a target; fill it in, or drop the row")
        ends[side] = np.array([index.setdefault(name, len(index)) for name in names], np.int32)[codes]
    labels = list(index)
    order, ends = in_order_of_appearance(ends, len(labels))
    return [labels[node] for node in order.tolist()], ends


def _weights(cells: pd.Series) -> np.ndarray:
    """Floats if the column is numeric. Other values stay as they are, for the error to show."""
    real = is_numeric_dtype(cells.dtype) and cells.dtype.kind != "c"
    return cells.to_numpy(np.float64, na_value=np.nan) if real else cells.to_numpy(object)

"""A DataFrame with a row for each edge. Its labels keep their Python types."""

import dataclasses
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_float_dtype, is_numeric_dtype

from ..checked import DEFAULT_WEIGHT, Network, signs
from .assembly import EdgeRows, Networks, Split
from .columns import (
    asked_ends,
    asked_weight,
    counted_rows,
    find_column,
    likely_weight,
    note_choice,
    possible_ends,
    refuse_node_table,
    warn_of_nameless,
    warn_of_unused,
)
from .exports import joined_columns, lists_nodes_too, parted
from .grid import only_counts
from .leading import has_classes, is_no_weight, leads
from .names import DIRECTIONS, known_ends

_SAMPLE_ROWS = 300
_NAME_THE_ENDS = "name the columns of the nodes source and target"
_CHOOSE_THE_ENDS = f"{_NAME_THE_ENDS}, or set the option columns of read_network"


def from_edge_table(
    frame: pd.DataFrame,
    weight: Any,
    signed: bool,
    columns: Sequence[str | int] | None = None,
    directed: bool | None = None,
) -> Network:
    """The columns are chosen as in a file. The network is undirected unless a column ``type`` says otherwise."""
    return _edge_rows(_with_named_index(_without_nodes(frame)), weight, signed, columns, directed).network()


def split_edge_table(
    frame: pd.DataFrame,
    split: Split,
    weight: str | None,
    signed: bool,
    columns: Sequence[str | int] | None,
    directed: bool | None,
) -> Networks:
    """The layers or the snapshots of a table. Their column may be a level of its index."""
    frame = _without_nodes(frame)
    rows, frame = frame.index, _with_named_index(frame)
    if frame.index.name is not None and find_column(split.column, [str(frame.index.name)], 0) == 0:
        frame = frame if frame.index.name in frame.columns else frame.reset_index()
    key = split.find(list(map(str, frame.columns)), frame.shape[1])
    edges = _edge_rows(frame, weight, signed, columns, directed, split, key)
    return edges.split(split, frame.iloc[:, key], lambda row: f"the row {rows[[row]].tolist()[0]!r:.60}")


def _edge_rows(
    frame: pd.DataFrame,
    weight: Any,
    signed: bool,
    columns: Sequence[str | int] | None,
    directed: bool | None,
    split: Split | None = None,
    key: int | None = None,
) -> EdgeRows:
    """``key`` is the column of the ``split``."""
    only_signs = signed and weight is None
    weight = DEFAULT_WEIGHT if only_signs else weight
    names = list(map(str, frame.columns))
    free = ["" if column == key else name for column, name in enumerate(names)]
    sample: list[list[str]] = []
    if not columns and not known_ends(free):
        sample = _first_rows(frame)
    joined = joined_columns(free, sample)
    if len(names) < 2 and not joined:
        raise ValueError(f"a table of edges needs two columns, and this one has {len(names)}; {_NAME_THE_ENDS}")
    if sample and not joined:
        refuse_node_table(free, sample)
    by_default = isinstance(weight, str) and weight == DEFAULT_WEIGHT
    column = asked_weight(weight, free if by_default else names, len(names)) if isinstance(weight, str) else None
    if columns:
        pair = asked_ends(columns, names, len(names))
    elif joined:
        pair = joined[0], joined[0]
    elif key == 0 and column is None and has_classes(sample):
        pair = 1, 2
    else:
        pair = known_ends(free) or _first_ends(frame, names, (column, key))
    if split and key is not None:
        split.refuse_among(key, pair, column)
    elif pair == (0, 1) and column != 2 and leads(names, sample):
        warnings.warn(
            f"the column {names[0]!r:.40} seems to hold times or layers, or to number the rows, but is read as the "
            f"sources; name it in the option time or layer of read_network, or {_CHOOSE_THE_ENDS} to 2,3",
            stacklevel=2,
        )
    if column in pair:
        raise ValueError(
            f"an edge needs a source and a target besides its weight {names[column]!r}; {_CHOOSE_THE_ENDS}"
        )
    if by_default and not (key == 0 and only_counts(names) and has_classes(sample)):
        column = _default_weight(frame, names, pair, column, key)
    labels, ends = _numbered(_parted(frame, joined), (0, 1)) if joined else _numbered(frame, pair)
    _warn_of_types(labels)
    warn_of_nameless(names, pair, labels)
    note_choice(names, pair, column, key)

    weights = None if isinstance(weight, str) else weight
    if column is not None:
        cells = frame.iloc[:, column]
        weights = signs(pd.to_numeric(cells, errors="coerce")) if only_signs else _weights(cells)
    arcs = None if directed is False else _arcs(frame, names)
    edges = EdgeRows(labels, ends, weights, arcs, directed, signed=signed)
    if split or edges.is_directed or (rows := counted_rows(names, column, ends, np.asarray(weights))) is None:
        return edges
    return dataclasses.replace(edges, ends=ends[:, rows], weights=np.asarray(weights)[rows])


def _first_rows(frame: pd.DataFrame) -> list[list[str]]:
    return [list(map(str, row)) for row in frame.iloc[:_SAMPLE_ROWS].to_numpy(object)]


def _without_nodes(frame: pd.DataFrame) -> pd.DataFrame:
    """Only the edges of Neo4j's export. The gaps beside its nodes have turned their ids into floats."""
    if not lists_nodes_too(list(map(str, frame.columns))):
        return frame
    edges = frame[frame["_id"].isna() | frame["_id"].isin([""])]
    return edges.assign(**{end: edges[end].convert_dtypes() for end in ("_start", "_end")})


def _parted(frame: pd.DataFrame, joined: tuple[int, int]) -> pd.DataFrame:
    sources, targets = parted(*(map(str, frame.iloc[:, column]) for column in joined))
    return pd.DataFrame({"source": sources, "target": targets}, frame.index)


def _with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """Ends that ``groupby`` or ``set_index`` moved into the index are columns again."""
    names = list(map(str, frame.columns))
    moved = frame.index.nlevels > 1 or known_ends([str(frame.index.name), *names])
    return frame.reset_index(allow_duplicates=True) if moved and not known_ends(names) else frame


def _first_ends(frame: pd.DataFrame, names: list[str], taken: tuple[int | None, ...]) -> tuple[int, int]:
    """The first two columns that may hold nodes, if nothing speaks against them."""
    source, target, *others = possible_ends(names, [column for column in range(len(names)) if column not in taken])
    sample = {column: frame.iloc[:_SAMPLE_ROWS, column].dropna() for column in (source, target, *others[:20])}
    for end in (source, target):
        if is_float_dtype(sample[end].dtype) and (sample[end].to_numpy(np.float64) % 1).any():
            raise ValueError(f"the column {names[end]!r:.40} holds fractions and not nodes; {_CHOOSE_THE_ENDS}")
    values = {column: set(map(str, cells)) for column, cells in sample.items()}
    if values[source].isdisjoint(values[target]):
        worded = [column for column, cells in sample.items() if not is_numeric_dtype(cells.dtype)]
        for one, other in ((one, other) for one in worded for other in worded if one < other):
            if len(values[one] & values[other]) > 1:
                raise ValueError(
                    f"the columns {names[source]!r:.40} and {names[target]!r:.40} share no names, but "
                    f"{names[one]!r:.40} and {names[other]!r:.40} do; {_CHOOSE_THE_ENDS}"
                )
    return source, target


def _default_weight(
    frame: pd.DataFrame, names: list[str], pair: tuple[int, int], named: int | None, key: int | None
) -> int | None:
    """The column called weight, one with a like name, or the third of columns that have no names."""
    sample = frame.iloc[:_SAMPLE_ROWS]
    numeric = [
        column for column in range(len(names)) if column not in (*pair, key) and _has_numbers(sample.iloc[:, column])
    ]
    column = likely_weight(names, numeric) if named is None else named
    following = max(pair) + 1 + (key == max(pair) + 1)
    if column is None and only_counts(names) and following in numeric:
        column = following
    if pair == (1, 2) and is_no_weight(names, _first_rows(frame)):
        numeric = [other for other in numeric if other != 0]
    warn_of_unused(names, numeric, column)
    return column


def _has_numbers(cells: pd.Series) -> bool:
    """Numbers that are stored as text count too, so that they are not dropped without a word."""
    cells = cells.dropna()
    if is_bool_dtype(cells.dtype) or cells.empty:
        return False
    return 2 * pd.to_numeric(cells.map(str).astype(object), errors="coerce").notna().sum() >= len(cells)


def _numbered(frame: pd.DataFrame, pair: tuple[int, int]) -> tuple[list[Any], np.ndarray]:
    """The distinct labels in their order of appearance, and both ends of each edge as their numbers."""
    index: dict[Any, int] = {}
    ends = np.empty((2, len(frame)), np.int32)
    for side, column in enumerate(pair):
        try:
            codes, distinct = pd.factorize(frame.iloc[:, column])
        except (TypeError, NotImplementedError):
            raise ValueError(f"the column {frame.columns[column]!r:.40} holds values that cannot be nodes") from None
        names = distinct.tolist()
        lacking = (codes < 0) | np.isin(codes, [code for code, name in enumerate(names) if name == ""])
        if lacking.any():
            row = frame.index[[lacking.argmax()]].tolist()[0]
            raise ValueError(f"the row {row!r:.40} lacks a source or a target; fill it in, or drop the row")
        ends[side] = np.array([index.setdefault(name, len(index)) for name in names], np.int32)[codes]
    order, labels = pd.unique(ends.T.ravel()), list(index)
    return [labels[node] for node in order.tolist()], np.argsort(order).astype(np.int32)[ends]


def _warn_of_types(labels: list[Any]) -> None:
    """Say if a node is written both as text and as something else, such as 1 and "1".

    Parsing leaves no tuples, so beside them the types were chosen on purpose.
    """
    kinds = set(map(type, labels))
    if len(kinds) < 2 or tuple in kinds:
        return
    texts = {label.strip().removesuffix(".0"): label for label in labels if isinstance(label, str)}
    for label in labels if texts else ():
        if not isinstance(label, str) and (twin := texts.get(str(label).removesuffix(".0"))):
            warnings.warn(
                f"{label!r:.40} and {twin!r:.40} are two nodes, since only one is text; "
                "convert the sources and targets to one type if they are the same",
                stacklevel=2,
            )
            return


def _weights(cells: pd.Series) -> np.ndarray:
    """Floats if the column is numeric. Other values stay as they are, for the error to show."""
    real = is_numeric_dtype(cells.dtype) and cells.dtype.kind != "c"
    return cells.to_numpy(np.float64, na_value=np.nan) if real else cells.to_numpy(object)


def _arcs(frame: pd.DataFrame, names: list[str]) -> np.ndarray | None:
    """Which edges Gephi's Type column calls directed."""
    column = find_column("type", names, 0)
    if column is None or not any(str(kind).lower() in DIRECTIONS for kind in frame.iloc[:_SAMPLE_ROWS, column]):
        return None
    kinds = frame.iloc[:, column].astype(str).str.lower()
    if len(odd := kinds[~kinds.isin(DIRECTIONS)]):
        raise ValueError(f"an edge has the type {odd.iloc[0]!r:.40}, not Directed or Undirected; correct it")
    return (kinds == "directed").to_numpy(bool)

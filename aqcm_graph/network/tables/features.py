"""The nodes' features as numbers, with a row for each node in the network's order."""

from __future__ import annotations

import datetime
import decimal
import numbers
import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..arrow import by_node
from ..checked import Network
from ..labels import native
from .cells import GROUP_SEPARATORS, NUMBER_PATTERNS, is_missing, is_number

_WORD = re.compile(r"\w+")
_FEW, _MOST = 32, 0.9
_SEVERAL = list, tuple, set, frozenset, np.ndarray


class FeatureTable(NamedTuple):
    """A column is of one kind or the other by its values, so a dense matrix gives the same as a sparse one."""

    counts: sparse.csr_array  # words, categories, and other columns that are mostly 0
    measures: np.ndarray  # float64, with NaN for a gap

    @property
    def known(self) -> np.ndarray:
        """Marks the nodes that have any feature."""
        return (np.diff(self.counts.indptr) > 0) | ~np.isnan(self.measures).all(axis=1)

    def among(self, nodes: np.ndarray) -> FeatureTable:
        """The rows of some nodes, without the columns that tell none of them apart."""
        counts = self.counts[nodes]
        return FeatureTable(counts[:, np.unique(counts.indices)], _varying(self.measures[nodes]))


class _Terms(sparse.csr_array):
    """Counts of categories, tags or words, as opposed to numbers that were given as such."""


def attribute_names(features: Any) -> list[str] | None:
    """The node attributes that the argument names, if it is no data itself."""
    if isinstance(features, str):
        return [features]
    is_names = isinstance(features, list | tuple | set | pd.Index) and all(isinstance(one, str) for one in features)
    return (sorted(features) if isinstance(features, set) else list(features)) if is_names else None


def feature_table(features: Any, network: Network) -> FeatureTable:
    """From an array or sparse matrix in the order of the graph, a DataFrame, a mapping, or names of attributes."""
    if isinstance(features, FeatureTable):
        return features
    features = by_node(features, network, "features")
    if (names := attribute_names(features)) is not None:
        blocks = [block for name in dict.fromkeys(names) for block in _blocks(_attribute(network, name), name)]
    elif isinstance(features, pd.DataFrame | pd.Series | Mapping):
        blocks = _of_frame(features, network)
    else:
        blocks = _of_array(features, network)
    if not sum(block.shape[1] for block in blocks) and (not blocks or names is None) and len(network):
        raise ValueError("features has no columns; leave it out to use the edges alone")
    counts, measures = zip(*map(_by_kind, blocks or [np.zeros((0, 0))]), strict=True)
    return FeatureTable(sparse.hstack(counts, format="csr"), np.hstack(measures))


def _attribute(network: Network, name: str) -> list[Any]:
    if name not in network.attributes:
        present = ", ".join(map(repr, network.attributes)) or "none"
        raise ValueError(f"features names {name!r:.60}, which no node has; the node attributes are: {present:.300}")
    return network.attributes[name]


def _of_array(features: Any, network: Network) -> list[Any]:
    if hasattr(features, "to_pandas") or not (sparse.issparse(features) or hasattr(features, "__array__")):
        if not (hasattr(features, "to_pandas") or isinstance(features, list | tuple)):
            raise TypeError(
                "features must be an array, a sparse matrix, a DataFrame or names of node attributes, not "
                f"{type(features).__name__}"
            )
        frame = pd.DataFrame(features.to_pandas() if hasattr(features, "to_pandas") else features)
        _require_rows(frame.shape, network)
        return _of_columns(frame.iloc[network.position])
    if np.ma.isMaskedArray(features):
        features = np.ma.filled(features.astype(np.float64), np.nan)
    matrix = features if sparse.issparse(features) else np.asarray(features)
    if matrix.ndim not in (1, 2):
        raise ValueError(f"features must have a row per node and a column per feature, not the shape {matrix.shape}")
    matrix = matrix.reshape(-1, 1) if matrix.ndim == 1 else matrix
    _require_rows(matrix.shape, network)
    if matrix.dtype.kind not in "biufc":
        return _of_columns(pd.DataFrame(matrix).iloc[network.position])
    return [_checked((sparse.csr_array(matrix) if sparse.issparse(matrix) else matrix)[network.position])]


def _require_rows(shape: tuple[int, ...], network: Network) -> None:
    if shape[0] != len(network):
        advice = "transpose it" if shape[1] == len(network) else "give one row per node, in the order of the graph"
        raise ValueError(f"features has {shape[0]:,} rows, but the graph has {len(network):,} nodes; {advice}")


def _of_frame(table: Any, network: Network) -> list[Any]:
    """The index names the nodes. A default index that does not is taken for their places in the graph."""
    if isinstance(table, Mapping):
        table = pd.Series(list(table.values()), pd.Index(list(table), tupleize_cols=False), dtype=object)
    frame = table.to_frame() if isinstance(table, pd.Series) else table
    if not frame.index.is_unique:
        repeated = native(frame.index[frame.index.duplicated()][0])
        raise ValueError(f"features has several rows for {repeated!r:.40}; keep one row per node")
    place = {label: row for row, label in enumerate(frame.index.tolist())}
    rows = np.array([place.get(label, -1) for label in network.labels], np.int64)
    if frame.index.equals(pd.RangeIndex(len(frame))) and isinstance(frame.index, pd.RangeIndex):
        _require_rows(frame.shape, network)
        if (rows < 0).any():
            _refuse_a_column_of_nodes(frame, network)
            rows = network.position
    if len(lacking := np.flatnonzero(rows < 0)):
        strangers = [label for label in place if label not in network.index]
        raise ValueError(
            f"features has no row for {len(lacking):,} of the {len(network):,} nodes, such as "
            f"{network.labels[lacking[0]]!r:.40}; "
            + (
                f"its index must name the nodes, but has {len(strangers):,} others, such as {strangers[0]!r:.40}"
                if strangers
                else "if their features are unknown, add empty rows with reindex"
            )
        )
    return _of_columns(frame.iloc[rows])


def _refuse_a_column_of_nodes(frame: pd.DataFrame, network: Network) -> None:
    for name, column in frame.select_dtypes(exclude="floating").items():
        if all(pd.api.types.is_hashable(value) and value in network.index for value in column) and column.is_unique:
            raise ValueError(f"the column {name!r} of features holds the nodes; use set_index({name!r})")


def _of_columns(frame: pd.DataFrame) -> list[Any]:
    if frame.shape[1] and all(isinstance(kind, pd.SparseDtype) and kind.fill_value == 0 for kind in frame.dtypes):
        return [_checked(sparse.csr_array(frame.sparse.to_coo()))]
    is_numeric = np.array([pd.api.types.is_numeric_dtype(kind) and kind.kind != "c" for kind in frame.dtypes], bool)
    numeric = frame.loc[:, is_numeric]
    blocks = [_checked(numeric.to_numpy(np.float64, na_value=np.nan), numeric.columns)]
    for name, column in frame.loc[:, ~is_numeric].items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            blocks.append(_indicators([value] if value >= 0 else [] for value in column.cat.codes.tolist()))
        else:
            blocks += _blocks(column.tolist(), name)
    return blocks


def _blocks(values: list[Any], name: Any) -> list[Any]:
    """One column, or one for each key if its values are records. Dictionaries whose keys vary are tags."""
    values = [None if pd.isna(value) is True else native(value) for value in values]
    given = [value for value in values if value is not None]
    if given and all(isinstance(value, Mapping) for value in given):
        keys = list(dict.fromkeys(key for value in given for key in value))
        if 4 * sum(map(len, given)) > 3 * len(keys) * len(given):
            return [block for key in keys for block in _blocks([(value or {}).get(key) for value in values], key)]
    block = _encoded(_as_numbers(values, name), name)
    if isinstance(block, _Terms) and len(given) > 2 and block.nnz == block.shape[1]:
        warnings.warn(f"no two nodes share a value of the feature {name!r:.40}, so it is not used", stacklevel=2)
    return [block]


def _as_numbers(values: list[Any], name: Any) -> list[Any]:
    """Numbers among which some or all are text. A few whole ones that are all text stay categories."""
    given = [
        value for value in values if value is not None and not (isinstance(value, str) and is_missing(value.strip()))
    ]
    texts = [value for value in given if isinstance(value, str)]
    words = [text for text in texts if not is_number(text.strip())]
    if (
        not given
        or not all(isinstance(value, str) or _is_number(value) for value in given)
        or 10 * len(words) > len(given)
    ):
        return values
    if len(texts) == len(given) and 2 * len(set(texts)) <= len(texts) and not any("." in text for text in texts):
        return values
    if words:
        warnings.warn(
            f"the feature {name!r:.40} has numbers, so a word such as {words[0]!r:.40} is a gap", stacklevel=2
        )
    has_commas = any(is_number(text) and not re.match(NUMBER_PATTERNS["."], text) for text in map(str.strip, texts))
    plain = str.maketrans({",": ".", ".": ""} if has_commas else {",": ""}) | str.maketrans("", "", GROUP_SEPARATORS)

    def number(text: str) -> float | None:
        return float(text.translate(plain)) if re.match(NUMBER_PATTERNS["," if has_commas else "."], text) else None

    return [number(value.strip()) if isinstance(value, str) else value for value in values]


def _encoded(values: list[Any], name: Any) -> Any:
    """One column: of numbers, dates, vectors, tags, categories or texts."""
    given = [value for value in values if value is not None]
    if all(_is_number(value) or isinstance(value, datetime.date) for value in given):
        return _checked(np.array(list(map(_as_float, values))).reshape(-1, 1), [name])
    if all(isinstance(value, list | tuple | np.ndarray) and all(map(_is_number, value[:1])) for value in given):
        lengths = set(map(len, given))
        if len(lengths) == 1:
            gap = np.full(lengths.pop(), np.nan)
            vectors = np.array([gap if value is None else value for value in values], np.float64)
            return _checked(vectors, [name] * len(gap))
        if any(isinstance(part, float | np.floating) for value in given for part in value[:1]):
            raise ValueError(f"the feature {name!r} has vectors of the lengths {min(lengths)} and {max(lengths)}")
    texts = [value for value in given if isinstance(value, str)]
    is_prose = 2 * len(set(texts)) > len(texts) and 2 * sum(" " in text for text in texts) > len(texts)

    def terms(value: Any) -> Iterable[Any]:
        if isinstance(value, str) and is_prose:
            return _WORD.findall(value.casefold())
        if isinstance(value, set | frozenset | dict):
            return sorted(map(repr, value))
        return () if value is None else map(repr, value if isinstance(value, _SEVERAL) else [value])

    return _indicators(map(terms, values))


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real | decimal.Decimal | np.bool_)


def _as_float(value: Any) -> float:
    if isinstance(value, datetime.date):
        return pd.Timestamp(value).timestamp()
    return np.nan if value is None else float(value)


def _indicators(rows: Iterable[Iterable[Any]]) -> sparse.csr_array:
    """How often each row has each term."""
    column: dict[Any, int] = {}
    numbered = [[column.setdefault(term, len(column)) for term in row] for row in rows]
    offsets = np.cumsum([0, *map(len, numbered)])
    indices = np.array([number for row in numbered for number in row], np.int64)
    return _Terms((np.ones(len(indices)), indices, offsets), (len(numbered), len(column)))


def _checked(matrix: Any, names: Any = None) -> Any:
    if matrix.dtype.kind == "c":
        raise ValueError("features must be real numbers, not complex ones")
    entries = matrix.data if sparse.issparse(matrix) else matrix
    if np.isinf(entries).any():
        column = matrix.indices[np.isinf(entries)][0] if sparse.issparse(matrix) else np.isinf(matrix).any(0).argmax()
        name = int(column) if names is None else native(names[column])
        raise ValueError(f"the column {name!r} of features holds infinity; use NaN for a value that is unknown")
    return matrix


def _by_kind(block: Any) -> tuple[sparse.csr_array, np.ndarray]:
    """Columns that tell no two nodes apart, or that only one node has, are left out."""
    is_terms = isinstance(block, _Terms)
    if sparse.issparse(block):
        block = sparse.csr_array(block, dtype=np.float64, copy=True)
        block.sum_duplicates()
        gaps = np.bincount(block.indices[np.isnan(block.data)], minlength=block.shape[1])
        held = np.bincount(block.indices[block.data != 0], minlength=block.shape[1]) - gaps
    else:
        gaps = np.isnan(block).sum(axis=0)
        held = np.count_nonzero(block, axis=0) - gaps
    is_count = (held < block.shape[0]) if is_terms else 2 * held <= block.shape[0] - gaps
    counts = sparse.csr_array(block[:, np.flatnonzero(is_count & (held > 1))], dtype=np.float64)
    counts.data[np.isnan(counts.data)] = 0
    counts.eliminate_zeros()
    if not is_terms and is_count.sum() <= _FEW and np.count_nonzero(np.diff(counts.indptr)) < _MOST * block.shape[0]:
        counts, is_count = counts[:, :0], np.zeros_like(is_count)  # among so few columns, 0 is a value like any other
    measures = block[:, np.flatnonzero(~is_count & (not is_terms))]
    measures = measures.toarray() if sparse.issparse(measures) else measures.astype(np.float64, copy=False)
    return counts, _varying(measures)


def _varying(measures: np.ndarray) -> np.ndarray:
    return measures[:, np.fmax.reduce(measures) > np.fmin.reduce(measures)] if measures.size else measures

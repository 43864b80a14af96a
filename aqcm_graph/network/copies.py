"""Copies of the nodes' data that can be pickled, and that later changes to the caller's objects do not reach."""

import datetime
import decimal
import reprlib
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from .attributes import free_name, legible
from .labels import native

_PLAIN = {str, int, bool, bytes, type(None), datetime.date, datetime.time, datetime.datetime, datetime.timedelta}
_MAX_DEPTH = 4
_CELLS, _CELLS_PER_VALUE = 2_000_000, 20


def of_records(records: Sequence[Mapping[Any, Any]]) -> dict[str, list[Any]]:
    """A column for each key of the nodes' dictionaries. Of a vast number of rare keys, the rarest are left out."""
    counts = Counter(chain.from_iterable(filter(None, records)))
    most = (_CELLS + _CELLS_PER_VALUE * counts.total()) // max(len(records), 1)
    kept = dict(counts.most_common(most))
    return of_columns({key: [record.get(key) for record in records] for key in counts if key in kept})


def of_columns(columns: Mapping[Any, Sequence[Any]]) -> dict[str, list[Any]]:
    """The columns under distinct names that are text."""
    taken = {key for key in columns if type(key) is str and legible(key) == key}
    copies = {}
    for key, values in columns.items():
        name = key if type(key) is str and key in taken else free_name(legible(_text(key)), taken)
        taken.add(name)
        copies[name] = copied(values)
    return copies


def copied(values: Sequence[Any]) -> list[Any]:
    """Python's own values, with None for NaN and text for other objects. What nodes share is copied once."""
    if set(map(type, values)) <= _PLAIN:
        return list(values)
    copies = {key: _copy(value) for key, value in {id(value): value for value in values}.items()}
    return [copies[id(value)] for value in values]


def _copy(value: Any, depth: int = 0) -> Any:
    value = native(value)
    if type(value) in _PLAIN:
        return value
    if type(value) is float:
        return None if value != value else value
    if type(value) is decimal.Decimal:
        return None if value.is_nan() else value
    if isinstance(value, np.ndarray):
        if value.ndim and value.dtype.kind in "biuf" and not depth:
            return np.array(value)
        return _copy(value.tolist(), depth)
    if isinstance(value, list | tuple | set | frozenset | dict):
        return _collection(value, depth) if depth < _MAX_DEPTH else reprlib.repr(value)
    if pandas := sys.modules.get("pandas"):
        if value is pandas.NA or value is pandas.NaT:
            return None
        if isinstance(value, pandas.Timestamp):
            return value.to_pydatetime(warn=False)
    return None if isinstance(value, np.datetime64) and np.isnat(value) else _text(value)


def _collection(value: Any, depth: int) -> Any:
    """Whatever lies inside a collection becomes hashable."""
    if isinstance(value, dict):
        return _text(value) if depth else {_copy(key, 1): _copy(part, 1) for key, part in value.items()}
    parts = value if set(map(type, value)) <= _PLAIN else [_copy(part, depth + 1) for part in value]
    if isinstance(value, set | frozenset):
        return frozenset(parts) if depth or isinstance(value, frozenset) else set(parts)
    return tuple(parts) if depth or isinstance(value, tuple) else list(parts)


def _text(value: Any) -> str:
    try:
        return "".join([*str(value)]) if isinstance(value, str) else str(value)  # never a subclass of str
    except Exception:  # an object of the caller's that cannot be printed must not stop the run
        return f"<{type(value).__name__}>"

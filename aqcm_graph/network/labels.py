"""One order for any labels, so that ties break alike however the graph was built."""

import dataclasses
import datetime
import enum
import numbers
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_MAX_DEPTH = 8


def native(label: Any) -> Any:
    """The Python number or string behind a NumPy scalar, which is equal to it and hashes alike."""
    return label.item() if isinstance(label, np.number | np.str_ | np.bytes_ | np.bool_) else label


def label_order(labels: Sequence[Any]) -> np.ndarray:
    """The permutation that sorts ``labels``, without the help of ``hash`` or ``id``.

    Text that spells an integer sorts as that integer, so a network read from a file is ordered like
    the same network with integer nodes. Objects that nothing tells apart keep their given order.
    """
    kinds = set(map(type, labels))
    if kinds <= {int} or (kinds == {str} and all(map(_INTEGER.fullmatch, labels))):
        try:
            return np.argsort(np.fromiter(map(int, labels), np.int64, len(labels)), kind="stable")
        except OverflowError:
            pass
    is_plain_text = kinds == {str} and not any(map(_INTEGER.fullmatch, labels))
    keys = labels if is_plain_text else list(map(_key, labels))
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)


def warn_of_types(labels: Sequence[Any], where: str) -> None:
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
                f"convert {where} to one type if they are the same",
                stacklevel=2,
            )
            return


def _key(label: Any, depth: int = 0) -> tuple[Any, ...]:
    """A sort key whose first entry is the label's kind, so that unlike values are never compared."""
    label = native(label)
    if isinstance(label, str):
        return (0, int(label), 1) if _INTEGER.fullmatch(label) else (1, label)
    if isinstance(label, numbers.Real) and label == label:
        return (0, label, 0)
    kind = type(label).__qualname__
    if depth > _MAX_DEPTH:
        return (5, kind, "")
    if isinstance(label, tuple | list):
        return (2, [_key(part, depth + 1) for part in label])
    if isinstance(label, frozenset | set):
        return (3, sorted(_key(part, depth + 1) for part in label))
    if isinstance(label, enum.Enum | datetime.date | bytes):
        return (5, kind, str(label))
    if dataclasses.is_dataclass(label):
        return (4, kind, _key([getattr(label, field.name) for field in dataclasses.fields(label)], depth + 1))
    text = repr(label)
    if _ADDRESS.search(text) and getattr(label, "__dict__", None):
        return (4, kind, _key(sorted(vars(label).items()), depth + 1))
    return (5, kind, _ADDRESS.sub("", text))

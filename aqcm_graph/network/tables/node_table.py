"""Joining a table with a row per node to a network."""

import dataclasses
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..attributes import beside, free_name, legible
from ..checked import Network
from ..copies import copied
from .names import normalized

ID_NAMES = ("id", "nodeid", "node", "vertexid", "vertex")
KEY_NAMES = (*ID_NAMES, "name", "nodename", "sharedname", "label")

_ZERO_FRACTION = re.compile(r"(-?[0-9]+)[.,]0+")
_NAME_IT = "name the column that holds the nodes id"


class Column(NamedTuple):
    """The name is empty if the column has none. A frame's index is no attribute unless it has a name."""

    name: str
    values: list[Any]
    is_index: bool = False


class Finder:
    """Finds the nodes that an id means: those with the same text, or else with the same number or letters."""

    def __init__(self, labels: Sequence[Any]) -> None:
        self._exact: dict[str, list[int]] = {}
        self._loose: dict[str, list[int]] = {}
        for node, text in enumerate(map(_id_text, labels)):
            self._exact.setdefault(text, []).append(node)
            if (loose := _loosened(text)) != text:
                self._loose.setdefault(loose, []).append(node)

    def __call__(self, id: Any) -> list[int]:
        text = _id_text(id)
        return self._exact.get(text) or self._exact.get(loose := _loosened(text)) or self._loose.get(loose, [])

    def has(self, id: Any) -> bool:
        """Whether a node is spelled just so."""
        return _id_text(id) in self._exact


def columns_of(frame: Any) -> list[Column]:
    """The columns of a DataFrame, then the levels of its index."""
    index = frame.index
    named = [*frame.items(), *((name, index.get_level_values(level)) for level, name in enumerate(index.names))]
    return [
        Column(
            "" if name is None or str(name).startswith("Unnamed: ") else str(name).strip(),
            [None if isinstance(value, str) and not value else value for value in copied(cells.tolist())],
            place >= frame.shape[1],
        )
        for place, (name, cells) in enumerate(named)
    ]


def join_nodes(
    network: Network, columns: list[Column], find: Finder, typed: Callable[[Column], list[Any]] | None = None
) -> Network:
    """The network with the table's other columns as attributes. ``typed`` gives the values of a column of text."""
    if not len(network):
        return network
    ids = _id_column(network, columns, find)
    rows = _row_of_each_node(len(network), ids, find)
    if missing := [label for label, row in zip(network.labels, rows, strict=True) if row is None]:
        warnings.warn(
            f"{len(missing):,} of the {len(network):,} nodes {'has' if len(missing) == 1 else 'have'} no row in the "
            f"node table, such as {missing[0]!r:.40}",
            stacklevel=4,
        )
    added: dict[str, list[Any]] = {}
    for number, column in enumerate(columns, 1):
        if column is not ids and (column.name or not _is_filler(column, number == 1)):
            values = [None if row is None else column.values[row] for row in rows]
            name = free_name(legible(column.name) or f"column {number}", added)
            added[name] = values if typed is None else typed(Column(name, values))
    earlier = {name: values for name, values in network.attributes.items() if repr(values) != repr(added.get(name))}
    return dataclasses.replace(network, attributes=beside(earlier, added))


def _id_text(id: Any) -> str:
    return "" if id is None else str(int(id) if isinstance(id, float) and id.is_integer() else id)


def _loosened(text: str) -> str:
    text = text.strip()
    return whole[1] if (whole := _ZERO_FRACTION.fullmatch(text)) else unicodedata.normalize("NFC", text)


def _holds_integers(column: Column) -> bool:
    return all(_loosened(_id_text(value)).isdecimal() for value in column.values if value is not None)


def _is_filler(column: Column, leading: bool) -> bool:
    """Whether a column without a name is empty, or holds the row numbers of pandas or R."""
    values = set(map(_id_text, column.values))
    first = int("0" not in values)
    return (
        column.is_index
        or values <= {""}
        or (leading and values == {str(first + row) for row in range(len(column.values))})
    )


def _id_column(network: Network, columns: list[Column], find: Finder) -> Column:
    """The column that matches most nodes. One that is named for ids goes first, since numbers match by chance."""
    if not columns or not columns[0].values:
        raise ValueError("the node table has no rows")
    enough = min(len(network), len(columns[0].values)) / 2

    def matches(column: Column) -> int:
        return len({node for text in set(map(_id_text, column.values)) - {""} for node in find(text)})

    named = [column for name in KEY_NAMES for column in columns if normalized(column.name) == name]
    certain = [column for column in named if normalized(column.name) in ID_NAMES]
    trusted = [one for one in named if not certain or normalized(one.name) in ID_NAMES or not _holds_integers(one)]
    best = max(trusted, key=matches, default=None)
    if best is not None and matches(best) >= enough and (certain or _is_distinct(best)):
        return best
    others = [column for column in columns if not (certain and _holds_integers(column))]
    others = [column for column in others if matches(column) >= (enough if _holds_integers(column) else 1)]
    # A frame's default index matches any numbered nodes, so it is the last resort.
    counting = list(range(len(columns[0].values)))
    chosen = [column for column in others if (column.name or column.values != counting) and _is_distinct(column)]
    chosen = [column for column in others if not _holds_integers(column)] + chosen or others
    rivals = [best] * bool(best and matches(best)) + sorted(chosen, key=lambda column: not column.name)
    if found := max(filter(None, rivals), key=lambda column: (matches(column), _is_distinct(column)), default=None):
        for other in chosen:
            unclear = found.name and not other.name and _is_distinct(other) and matches(other) == matches(found)
            if unclear and list(map(_id_text, other.values)) != list(map(_id_text, found.values)) and other.is_index:
                raise ValueError(f"both the index and the column {found.name!r:.40} match the nodes; {_NAME_IT}")
        return found
    shown = (named or columns)[0]
    example = next((value for value in shown.values if value is not None), "")
    raise ValueError(
        f"no column of the node table matches the nodes: {_column_phrase(shown)} has ids such as {example!r:.40}, "
        f"and the network has nodes such as {network.labels[0]!r:.40}; spell them alike, and {_NAME_IT}"
    )


def _column_phrase(column: Column) -> str:
    return f"the column {column.name!r:.40}" if column.name else "the column without a name"


def _repeated(column: Column) -> list[tuple[str, int]]:
    return [(text, count) for text, count in Counter(map(_id_text, column.values)).items() if text and count > 1]


def _is_distinct(column: Column) -> bool:
    return not _repeated(column)


def _row_of_each_node(n: int, ids: Column, find: Finder) -> list[int | None]:
    """Each node's row. An id that is spelled like the node goes before one that is only alike."""
    for text, count in _repeated(ids):
        raise ValueError(
            f"the node table has duplicate ids: {text!r:.40} is in {count} rows of {_column_phrase(ids)}; "
            "keep one row per node"
        )
    rows: list[int | None] = [None] * n
    for row, id in enumerate(ids.values):
        for node in find(id) if id is not None else ():
            if rows[node] is None or find.has(id):
                rows[node] = row
    return rows

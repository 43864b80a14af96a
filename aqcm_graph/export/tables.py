"""Tables: exact CSV for programs, and workbooks whose text stays text for spreadsheets."""

import contextlib
import io
import os
import re
import reprlib
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

from ..fitting.clustering import Clustering
from ..fitting.levels import listed_levels
from ..fitting.run import Run
from ..network import Network
from ..network.attributes import NOT_IN_XML, as_text
from ..network.hypergraph import listed_nodes
from ..runtime.atomic import atomic_write
from ..structures.family import Family

Row = Sequence[Any]  # None is an empty cell

_NEEDS_QUOTES = re.compile(r'[",\r\n]|^\s|\s$')
_NOT_IN_A_CELL = re.compile(rf"{NOT_IN_XML.pattern}|\r|_x[0-9A-Fa-f]{{4}}_")  # a spreadsheet would change the last two
_LIKE_FORMULA = re.compile(r"(?!\s*+[-+](?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?\s*+\Z)\s*+[-=+@＝＋－＠]\s*+\S")
_MOST_ROWS, _LONGEST_CELL = 1_048_576, 32_767


def membership_rows(clustering: Clustering) -> list[Row]:
    """The header, then a row per membership or unclustered node, in the order in which the nodes were given."""
    network = clustering.run.network
    names, holders = label_texts(network.labels), clustering.clusters.holders(len(network)).lists()
    order = listed_nodes(network).tolist()
    if (before := clustering.continues) is not None:
        return [
            ("node", "community", "continues"),
            *((names[node], *holders[node], before[holders[node][0]]) for node in order),
        ]
    if clustering.shares is not None:
        shares = shares_by_node(clustering)
        rows = ((names[node], *pair) for node in order for pair in zip(holders[node], shares[node], strict=True))
        return [("node", "community", "share"), *rows]
    return [("node", "community"), *((names[node], number) for node in order for number in holders[node] or [None])]


def with_sides(rows: list[Row], networks: Iterable[Network]) -> list[Row]:
    """With each node's side as the last column."""
    sides = {
        str(label): side for one in networks for label, side in zip(one.labels, one.attributes["side"], strict=True)
    }
    return [(*rows[0], "side"), *((*row, sides[row[0]]) for row in rows[1:])]


def shares_by_node(clustering: Clustering) -> list[list[float]]:
    """For each node, its shares in the order of its communities."""
    assert clustering.shares is not None
    members = clustering.clusters.members
    return Family.of_labels(members).lists(clustering.shares.round(12).tolist())


def level_rows(tree: Run) -> list[Row]:
    """The header, then each node with its cluster on every level."""
    nodes, columns = listed_levels(tree)
    return [
        ("node", *columns),
        *zip(label_texts(nodes), *(column.tolist() for column in columns.values()), strict=True),
    ]


def frame_rows(table: Any) -> list[Row]:
    """A DataFrame under its header, with nothing in a cell but a number or a text."""

    def cell(value: Any) -> Any:
        return value if value is None or isinstance(value, int | float) else as_text(value)

    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return [list(map(cell, row)) for row in [table.columns, *rows]]


def write_table(rows: Sequence[Row], path: str | os.PathLike[str]) -> None:
    """A workbook if the path ends in .xlsx, and otherwise CSV."""
    is_workbook = os.fspath(path).lower().endswith(".xlsx")
    with atomic_write(path) as stream:
        (_write_workbook if is_workbook else _write_csv)(rows, stream)
    texts = (value for row in rows for value in row if isinstance(value, str))
    if not is_workbook and (formula := next(filter(_LIKE_FORMULA.match, texts), None)):
        warnings.warn(
            f"{os.fspath(path)} holds {reprlib.repr(formula)}, which a spreadsheet would run as a formula; "
            "for a spreadsheet, write to a path that ends in .xlsx",
            stacklevel=2,
        )


def print_csv(rows: Iterable[Row]) -> None:
    """To standard output, as UTF-8 in any locale."""
    _write_csv(rows, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _write_csv(rows: Iterable[Row], stream: IO[bytes]) -> None:
    """UTF-8 with line feeds."""
    stream.writelines(f"{','.join(map(_field, row))}\n".encode() for row in rows)


def _field(value: Any) -> str:
    text = "" if value is None else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _write_workbook(rows: Sequence[Row], stream: IO[bytes]) -> None:
    import openpyxl

    texts = [value for row in rows for value in row if isinstance(value, str)]
    check_characters(_NOT_IN_A_CELL, texts, "the label", "a workbook")
    if len(rows) > _MOST_ROWS or max(map(len, texts)) > _LONGEST_CELL:
        raise ValueError(f"a workbook holds {_MOST_ROWS:,} rows and {_LONGEST_CELL:,} characters a cell; write CSV")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("AQCM")
    try:
        for row in rows:
            sheet.append(_cells(sheet, row))
    except OSError:
        with contextlib.suppress(OSError):  # left open on a full disk, it prints tracebacks at exit
            sheet.close()
        raise
    book.save(packed := io.BytesIO())  # openpyxl leaves its archive open if a write fails
    stream.write(packed.getvalue())


def _cells(sheet: Any, row: Row) -> Iterator[Any]:
    from openpyxl.cell import WriteOnlyCell

    for value in row:
        cell = WriteOnlyCell(sheet, value)
        if isinstance(value, str):
            cell.data_type, cell.number_format = "s", "@"
        yield cell


def label_texts(labels: Sequence[Any]) -> list[str]:
    """Each label as text. Labels that would become one name, such as 1 and "1", are an error."""
    named: dict[str, Any] = {}
    for label in labels:
        if (text := str(label)) in named:
            raise ValueError(f"the labels {named[text]!r} and {label!r} are the same as text; rename one of them")
        named[text] = label
    return list(named)


def check_characters(pattern: re.Pattern[str], texts: Iterable[str], what: str, format: str) -> None:
    """Name the first text with a part that a format cannot hold."""
    for text in texts:
        if found := pattern.search(text):
            raise ValueError(f"{what} {reprlib.repr(text)} contains {found[0]!r}, which {format} cannot hold")

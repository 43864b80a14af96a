"""An edge list or a matrix in an Excel workbook, which is read as the text that its cells show."""

import contextlib
import datetime
import io
import threading
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl

from ...network.tables.assembly import Networks
from ...network.tables.messages import listed
from ...network.tables.options import Options
from ...runtime.limits import TooLargeError
from ..delimited.dialect import detect_delimiter, find_known_header, first_rows
from ..delimited.edgelist import parse_table
from ..unpack import Content, open_zip, parsing, refuse_entities

MAX_ROWS = 1_048_576

_CELLS = 2_000_000
_CELLS_PER_BYTE = 20
EDGE_SHEETS = ("edges", "edge list", "edgelist", "links")
# catch_warnings restores the filters that it found, so two threads inside it would leave one's filter behind.
_FILTERS_LOCK = threading.Lock()


@contextlib.contextmanager
def _without_style_warnings() -> Iterator[None]:
    """openpyxl warns of every style and extension that it lacks. What it says of a cell concerns the data."""
    with _FILTERS_LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?!Cell )", UserWarning, "openpyxl")
        yield


@_without_style_warnings()
def sheet_texts(content: Content, wanted: str | None, usual: tuple[str, ...]) -> dict[str, bytes]:
    """The text of the wanted sheet, or else of those with a usual name, or else of all that are visible and filled."""
    with parsing("xlsx"):
        with open_zip(content) as archive:
            for member in archive.infolist():
                refuse_entities(archive.read(member))
        book = openpyxl.load_workbook(io.BytesIO(content.data), read_only=True, data_only=True)
    with contextlib.closing(book):
        sheets = _candidates(book.worksheets, wanted, usual)
        cells = (_CELLS + _CELLS_PER_BYTE * content.stored) // max(len(sheets), 1)
        with parsing("xlsx"):
            return {sheet.title: text for sheet in sheets if (text := _as_text(sheet, cells)).strip()}


def read_workbook(content: Content, options: Options) -> Networks:
    """Read the chosen sheet, or else the only one that holds edges. A row's number is its line."""
    texts = sheet_texts(content, options.sheet, EDGE_SHEETS)
    if len(texts) > 1:
        headed = {
            title: text
            for title, text in texts.items()
            if find_known_header(first_rows(text, "\t", options), "\t") is not None
        }
        if len(headed) != 1:
            raise ValueError(f"several sheets may hold the edges; set the option sheet to one of: {listed(texts)}")
        texts = headed
    text = next(iter(texts.values()), b"\n")
    delimiter = "\t" if b"\t" in text else options.delimiter or detect_delimiter(text, options)
    return parse_table(text, delimiter, options, ragged=True)


def _candidates(sheets: list[Any], wanted: str | None, usual: tuple[str, ...]) -> list[Any]:
    names = usual if wanted is None else (str(wanted).strip().casefold(),)
    named = [sheet for sheet in sheets if sheet.title.strip().casefold() in names]
    if wanted is not None and not named:
        titles = listed(sheet.title for sheet in sheets)
        raise ValueError(f"the option sheet names {wanted!r}, but the sheets are: {titles}")
    return named or [sheet for sheet in sheets if sheet.sheet_state == "visible"]


def _as_text(sheet: Any, cells: int) -> bytes:
    """The sheet with tabs between its cells. A single column is taken for pasted lines of text."""
    sheet.reset_dimensions()  # the declared size is often wrong, and may be huge
    rows: list[list[str]] = []
    for row in sheet.iter_rows():
        cells -= len(row)
        if cells < 0 or len(rows) == MAX_ROWS:
            raise TooLargeError(f"the sheet {sheet.title!r} spans far more cells than it fills")
        rows.append([_shown_in(cell) for cell in row])
    if not any(any(row[1:]) for row in rows):
        return "".join("".join(row) + "\n" for row in rows).encode()
    return "".join("\t".join(map(_quoted, row)) + "\n" for row in rows).encode()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if '"' in text or "\t" in text else text


def _shown_in(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and value % 1 == 0 and abs(value) < 1e18:
        digits = cell.number_format  # the format 000 shows 7 as 007
        return str(int(value)).zfill(len(digits) if set(digits) == {"0"} else 0)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return " ".join(str(value).splitlines())

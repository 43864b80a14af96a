"""The columns of a node table in delimited text."""

import re
import unicodedata
import warnings
from typing import Any

import numpy as np
import pyarrow as pa

from ...network.attributes import NAMES
from ...network.tables.cells import is_missing, is_number
from ...network.tables.messages import line_error, shown
from ...network.tables.names import normalized
from ...network.tables.node_table import KEY_NAMES, Column, Finder
from ...network.tables.options import Options
from ...runtime.limits import require_memory
from .dialect import DELIMITERS, TITLE_ROWS, Row, first_rows, most_common
from .header import uncommented
from .numeric import decimal_mark, with_mark
from .rows import split_rows

_BYTES_PER_CELL = 100
_INTEGER = re.compile(r"-?[0-9]{1,100}")
_INFINITE = re.compile(r"(?ai)[+-]?inf(?:inity)?")
_ERROR = re.compile(r"#(?:DIV/0|VALUE|REF|NUM|NULL)!|#NAME\?")  # of a spreadsheet's formula
_FULL_WIDTH = re.compile("[，－．０-９]")
_CODE = re.compile(r"0[0-9]|\+[0-9]{7}")  # such as a postcode or a telephone number


def node_columns(text: bytes, delimiter: str | None, find: Finder) -> tuple[list[Column], str]:
    """The columns as text, with None for an empty cell, and the delimiter."""
    delimiter = delimiter or max(DELIMITERS, key=lambda candidate: _fit(text, candidate, find))
    sample = first_rows(text, delimiter, Options(comments=False))
    if not sample:
        raise ValueError("the node table is empty")
    header, start = _node_header(sample, find)
    below = [row for row in sample if row.line >= start]
    # R's write.table gives the column of its row names no heading.
    shifted = header and below and all(len(row.cells) == header.size + 1 for row in below)
    unheaded = bool(shifted and header and (not _names_ids(header) or any(find(row.cell(1)) for row in below)))
    names = [""] * unheaded + header.cells if header else []
    width = header.size + unheaded if header else most_common(row.size for row in below)
    require_memory(_BYTES_PER_CELL * width * text.count(b"\n"), "reading the node table")
    table = []
    for rows in split_rows(text, delimiter, False):
        rows = rows.where(rows.lines >= start)
        fields = rows.fields.to_pylist()
        for row, (first, count) in enumerate(zip(rows.starts.tolist(), rows.widths.tolist(), strict=True)):
            cells = fields[first : first + count]
            if cells == names or ((rows.marked[row] or count > width) and not any(map(find, cells))):
                continue
            if rows.unclosed[row]:
                raise ValueError(f"line {rows.lines[row]} opens a quotation mark that is never closed")
            if count > width:
                problem = f"has more than the {width} fields of the header; quote any value that contains {delimiter!r}"
                raise line_error(rows.lines[row], delimiter.join(cells), problem)
            table.append([cell or None for cell in cells] + [None] * (width - count))
    names += [""] * (width - len(names))
    return [Column(name, [row[place] for row in table]) for place, name in enumerate(names)], delimiter


def parse_column(column: Column, delimiter: str, decimal: str | None) -> list[Any]:
    """Numbers or truth values if the column holds nothing else, and otherwise its text."""
    known = [cell for cell in dict.fromkeys(column.values) if cell and not (is_missing(cell) or _ERROR.fullmatch(cell))]
    cells = [_FULL_WIDTH.sub(lambda sign: unicodedata.normalize("NFKC", sign[0]), cell) for cell in known]
    if not cells or column.name.lower() in NAMES or any(map(_CODE.match, cells)):
        return column.values
    values: list[Any]
    if all(cell.lower() in ("true", "false") for cell in cells):
        values = [cell.lower() == "true" for cell in cells]
    elif all(map(_INTEGER.fullmatch, cells)):
        values = list(map(int, cells))
    elif any(map(is_number, cells)) and all(is_number(cell) or _INFINITE.fullmatch(cell) for cell in cells):
        values = _fractions(cells, delimiter, decimal)
        if not values:
            message = f"the column {shown(column.name)} stays text, since its decimal mark is not clear"
            warnings.warn(f"{message}; write its numbers alike, or set the option decimal", stacklevel=2)
            return column.values
    else:
        return column.values
    return list(map(dict(zip(known, values, strict=True)).get, column.values))


def _fractions(cells: list[str], delimiter: str, decimal: str | None) -> list[float]:
    """The numbers, or none if no decimal mark is certain to suit them all."""
    finite = pa.array(filter(is_number, cells))
    try:
        numbers = with_mark(finite, decimal or decimal_mark(finite, np.arange(len(finite)), delimiter))
    except ValueError:
        return []
    rest = iter(numbers.tolist())
    return [] if np.isnan(numbers).any() else [next(rest) if is_number(cell) else float(cell) for cell in cells]


def _fit(text: bytes, delimiter: str, find: Finder) -> tuple[bool, bool, float]:
    """Whether the delimiter sets nodes apart, whether it shows a known heading, and how evenly it splits."""
    rows = first_rows(text, delimiter, Options(comments=False))
    size = most_common(row.size for row in rows)
    even = sum(row.size == size > 1 for row in rows) / max(len(rows), 1)
    found = any(any(map(find, row.cells)) for row in rows if row.size > 1)
    return found and even > 0.5, any(row.size > 1 and _names_ids(row) for row in rows[:TITLE_ROWS]), even


def _names_ids(row: Row) -> bool:
    return any(normalized(cell) in KEY_NAMES for cell in row.cells)


def _node_header(sample: list[Row], find: Finder) -> tuple[Row | None, int]:
    """The header, if there is one, and the line on which the nodes may begin. Titles and remarks lie above."""
    size = most_common(row.size for row in sample)
    wide = [row for row in sample if len(row.cells) >= min(size, 2)] or sample
    first = next((row for row in wide if any(map(find, filter(None, row.cells)))), None)
    above = [row for row in wide[:TITLE_ROWS] if first is None or row.line <= first.line]
    width = most_common(len(row.cells) for row in wide)
    full = [row for row in above if len(row.cells) >= width]
    header = next((row for row in (*full, *above) if _names_ids(row)), None)
    if header is None:
        header = next((row for row in full if row.cells[0][:1] not in ("#", "%") or row is first), wide[0])
        has_node = header is first and (find(header.cells[0]) or not any(map(is_number, header.cells)))
        if has_node or all(map(is_number, header.cells)):
            return None, header.line
    is_comment = header.cells[0][:1] in ("#", "%") and (len(header.cells[0]) > 1 or header.size > size)
    return uncommented(header._replace(comment=is_comment)), header.line + 1

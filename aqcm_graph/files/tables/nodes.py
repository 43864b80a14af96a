"""A node table in any file that holds tables, or in a DataFrame."""

import dataclasses
import os
import re
import unicodedata
import warnings
from typing import Any

import numpy as np
import pyarrow as pa

from ...network import Network, from_edges
from ...network.arrow import is_pandas_frame
from ...network.attributes import NAMES, beside
from ...network.tables.cells import is_missing, is_number
from ...network.tables.messages import line_error, listed, shown
from ...network.tables.names import normalized
from ...network.tables.node_table import KEY_NAMES, Column, Finder, columns_of, join_nodes
from ...network.tables.options import Options
from ...runtime.limits import require_memory
from ..decoding import as_utf8, marked_encoding
from ..delimited.dialect import DELIMITERS, TITLE_ROWS, Row, first_rows, most_common, take_excel_hint
from ..delimited.header import uncommented
from ..delimited.numeric import decimal_mark, with_mark
from ..delimited.rows import split_rows
from ..foreign import refuse_foreign
from ..formats import binary_format
from ..unpack import Content, load, naming

_NODE_SHEETS = ("nodes", "node", "node list", "nodelist", "node table", "vertices")
_BYTES_PER_CELL = 100
_INTEGER = re.compile(r"-?[0-9]{1,100}")
_INFINITE = re.compile(r"(?ai)[+-]?inf(?:inity)?")
_ERROR = re.compile(r"#(?:DIV/0|VALUE|REF|NUM|NULL)!|#NAME\?")  # of a spreadsheet's formula
_FULL_WIDTH = re.compile("[，－．０-９]")
_CODE = re.compile(r"0[0-9]|\+[0-9]{7}")  # such as a postcode or a telephone number


def with_nodes(network: Network, table: Any, options: Options) -> Network:
    """Add a table's columns to the attributes. Of the options, only ``encoding`` and ``decimal`` apply."""
    find = Finder(network.labels)
    if is_pandas_frame(table):
        return join_nodes(network, columns_of(table), find)
    if not (isinstance(table, str | os.PathLike) or hasattr(table, "read")):
        raise TypeError(f"nodes must be a path, a binary file or a DataFrame, not {type(table).__name__}")
    with naming(table):
        content = load(table)
        if (format := binary_format(content.data)) in ("parquet", "feather"):
            from .columnar import load_frame

            return join_nodes(network, columns_of(load_frame(content, format, of_nodes=True)), find)
        is_workbook = format == "xlsx"
        text, hint = _sheet(content) if is_workbook else _decoded_text(content.data, options.encoding)
        columns, delimiter = _node_columns(text, hint, find)
        decimal = None if is_workbook else options.decimal
        return join_nodes(network, columns, find, lambda column: _parse_column(column, delimiter, decimal))


def each_with_nodes(snapshots: dict[Any, Network], table: Any, options: Options) -> dict[Any, Network]:
    """The table is read once, and matched with the nodes of all snapshots."""
    labels, none = list(dict.fromkeys(label for one in snapshots.values() for label in one.labels)), np.empty(0, int)
    everyone = with_nodes(from_edges(labels, none, none, None, directed=False), table, options)

    def described(one: Network) -> Network:
        rows = [everyone.index[label] for label in one.labels]
        added = {name: [values[row] for row in rows] for name, values in everyone.attributes.items()}
        return dataclasses.replace(one, attributes=beside(one.attributes, added))

    return {time: described(one) for time, one in snapshots.items()}


def _decoded_text(data: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """The encoding that was given may be that of the edges alone, so Unicode goes first."""
    start = data[:4096]
    refuse_foreign(start, start.decode(errors="replace"))
    if marked_encoding(data) or (b"\0" not in data and data.decode(errors="ignore").encode() == data):
        encoding = None
    return take_excel_hint(as_utf8(data, encoding))


def _sheet(content: Content) -> tuple[bytes, str | None]:
    from .workbook import EDGE_SHEETS, sheet_texts

    texts = sheet_texts(content, None, _NODE_SHEETS)
    texts = {title: text for title, text in texts.items() if title.strip().casefold() not in EDGE_SHEETS} or texts
    if len(texts) > 1:
        raise ValueError(f"several sheets may hold the nodes; rename one of them to Nodes: {listed(texts)}")
    text = next(iter(texts.values()), b"\n")
    return text, "\t" if b"\t" in text else None


def _node_columns(text: bytes, delimiter: str | None, find: Finder) -> tuple[list[Column], str]:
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


def _parse_column(column: Column, delimiter: str, decimal: str | None) -> list[Any]:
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

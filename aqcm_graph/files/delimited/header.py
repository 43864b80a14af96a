"""Telling the header of an edge list from a title above it and from the edges below."""

import re

from ...network.tables.cells import is_number
from ...network.tables.messages import shown
from ...network.tables.names import is_edge_id, is_heading, is_weight, known_ends, normalized
from ...network.tables.options import Options
from ...network.tables.roles import Sample
from .dialect import Row, find_known_header, most_common

_NO_HEADING = {"", "na", "nan", "null", "none", "inf", "infinity"}


def ambiguous_header(line: int, first: str, second: str) -> ValueError:
    """The error for a row that may be a header or an edge."""
    return ValueError(
        f"line {line} ({shown(first)}, {shown(second)}) may be a header or an edge; "
        f"set the option header to {line} if it is the header, or to 0 if there is none"
    )


def find_table(first: list[Row], delimiter: str, options: Options, konect: bool) -> tuple[Sample, int]:
    """The names and the first edges of the table in these rows, and the line of its header or 0."""
    header, rows = _find_header(first, delimiter, options)
    for row in first:
        if not row.comment:
            row.check_width()
    if header is None:
        names = []
        width = most_common(len(row.cells) if delimiter == " " else row.size for row in rows)
        width = max([width, *(len(row.cells) for row in rows)]) if konect else width  # its weights are optional
    else:
        # R's write.table numbers its rows and gives that column no name.
        numbered = bool(rows) and all(
            len(row.cells) == header.size + 1 and row.cells[0] == str(number) for number, row in enumerate(rows, 1)
        )
        names = [""] * numbered + header.cells
        width = header.size + numbered
    cells, start = [row.cells for row in rows], f"line {(rows or first)[0].line}"
    return Sample(names, cells, max(width, 2), header is not None, start, konect), header.line if header else 0


def header_at(sample: list[Row], line: int) -> tuple[Row | None, list[Row]]:
    """The header that the option ``header`` names, which may be a comment, and the rows below it."""
    rows = [row for row in sample if not row.comment]
    if not line:
        return None, rows
    header = sample[0] if sample[0].line == line or not rows else rows[0]
    return uncommented(header), [row for row in rows if row.line > header.line]


def _find_header(sample: list[Row], delimiter: str, options: Options) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows of edges below it."""
    if options.header is not None:
        return header_at(sample, options.header)
    rows = [row for row in sample if not row.comment]
    place = find_known_header(rows, delimiter)
    if place is not None:
        _check_known(rows[place], rows[:place], rows[place + 1 :])
        return rows[place], rows[place + 1 :]
    width = most_common(len(row.cells) for row in rows)
    size = most_common(row.size for row in rows)
    for comment in reversed([uncommented(row) for row in sample if row.comment]):
        names_columns = known_ends(comment.cells) or (size > 2 and any(map(is_edge_id, comment.cells[:1])))
        if names_columns and (not rows or len(comment.cells) in (width, size)) and not _has_number(comment):
            return comment, rows
    place = next((place for place, row in enumerate(rows) if len(row.cells) > 1), 0)
    if rows and _heads(rows[place], rows[place + 1 :], options):
        return rows[place], rows[place + 1 :]
    return None, rows


def uncommented(row: Row) -> Row:
    """A row without the sign that makes it a comment."""
    if not row.comment:
        return row
    first = row.cells[0].lstrip("#% \t")
    cells = [first] * bool(first) + row.cells[1:]
    return row._replace(cells=cells, size=len(cells))


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _kind(cell: str) -> str:
    return "number" if is_number(cell) else "phrase" if " " in cell or cell.endswith(":") else "word"


def stem(name: str) -> str:
    """What numbered names such as n1 and n27 have in common."""
    return re.sub(r"\d+", "0", name)


def _text_over_numbers(row: Row, below: list[Row]) -> list[int]:
    """The columns where this row has a word, and most of the filled cells below it have numbers."""
    columns = []
    for column, cell in enumerate(row.cells):
        filled = [other.cell(column) for other in below if other.cell(column)]
        if not is_number(cell) and normalized(cell) not in _NO_HEADING:
            columns += [column] * (sum(map(is_number, filled)) > 0.9 * len(filled))
    return columns


def _check_known(header: Row, above: list[Row], below: list[Row]) -> None:
    """Stop if the rows above may be edges and not a title, or if nodes are named like the columns."""
    if (ends := known_ends(header.cells)) is None:
        return
    source, target = ends
    names = header.cells[source], header.cells[target]
    kinds = {(_kind(row.cell(source)), _kind(row.cell(target)), len(row.cells)) for row in below}
    edges_above = any(
        (_kind(row.cell(source)), _kind(row.cell(target)), len(row.cells)) in kinds
        for row in above
        if len(row.cells) > 1 and not _text_over_numbers(row, below)
    )
    set_apart = bool(above) and len(above) < 4 and header.line > above[-1].line + 1
    nodes = {stem(row.cell(end)) for row in below for end in (source, target)}
    like_nodes = normalized(names[0]) != "source" and not nodes.isdisjoint(map(stem, names))
    if (edges_above and not set_apart) or (like_nodes and not _text_over_numbers(header, below)):
        raise ambiguous_header(header.line, *names)


def _heads(row: Row, below: list[Row], options: Options) -> bool:
    """Whether a row without the usual pair of names is a header all the same."""
    names = {cell.casefold() for cell in row.cells}
    split = options.split and options.split.column
    asked = [name for name in (options.weight, split, *(options.columns or ())) if isinstance(name, str)]
    if any(name.strip().casefold() in names for name in asked if not is_number(name)):
        return True
    if not below:
        return False
    if is_edge_id(row.cell(0)) and len(row.cells) > 2:
        return True
    if not row.cell(0) and len(row.cells) > 2 and all(other.cell(0) for other in below):
        # The unnamed index of a data frame, unless it is an edge that lacks its layer or time.
        return split != "1" or {cell for other in below for cell in other.cells}.isdisjoint(row.cells[1:3])
    ends = [cell for cell in row.cells if cell][:2]
    if any(map(is_number, ends)):
        return False
    nodes = {stem(cell) for other in below for cell in other.cells}
    if not nodes.isdisjoint(map(stem, ends)):
        return False
    over_numbers = _text_over_numbers(row, below)
    if len(over_numbers) > 1 or all(map(is_heading, ends)):
        return not _has_number(row)
    if over_numbers and all(len(name) == 1 for name in ends) and not is_weight(row.cell(over_numbers[0])):
        raise ambiguous_header(row.line, row.cell(0), row.cell(1))
    return bool(over_numbers) and not _has_number(row)

"""Finding the names above a matrix in text, and the line where its numbers begin."""

from typing import NamedTuple

from ...network.tables.cells import is_missing, is_number, is_value
from ...network.tables.grid import are_whole, only_counts
from ...network.tables.options import Options
from ..delimited.dialect import TITLE_ROWS, Row
from ..delimited.header import header_at, uncommented


class Top(NamedTuple):
    """The row of names, if there is one, and the first rows of numbers, without ``indent`` empty columns."""

    header: Row | None
    body: list[Row]
    indent: int = 0
    is_numbered: bool = False  # whether each row has a number before its name, which ``body`` leaves out too

    @property
    def width(self) -> int:
        """The fields of a full row. A delimiter at the end of each line adds none."""
        header, body = self.header, self.body
        if header is None:
            size, filled = max(row.size for row in body), max(len(row.cells) for row in body)
            return filled if size == filled + 1 and len(body) != size else size
        header.check_width()
        named = len(header.cells)
        # R's write.table leaves out the corner.
        longer = [max(len(row.cells), row.size - header.size + named) > named for row in body]
        return max(named + (all(longer) and bool(header.cell(0))), 1)


def find_top(sample: list[Row], delimiter: str, options: Options) -> Top:
    """Titles are left out, and so are empty columns to the left of the table."""
    starts = [next(place for place, cell in enumerate([*row.cells, "."]) if cell) for row in sample if row.cells[1:]]
    indent = min(starts, default=0)
    moved = [row._replace(cells=row.cells[indent:] or row.cells, size=max(row.size - indent, 1)) for row in sample]
    return (_above_numbered_names(moved) or _top(moved, delimiter, options))._replace(indent=indent)


def _above_numbered_names(sample: list[Row]) -> Top | None:
    """Rows such as ``1 Ann 0 1 0`` under a header of 1, 2, 3, as UCINET prints them."""
    rows = [row for row in sample if not row.comment]
    start = next((place for place, row in enumerate(rows[:TITLE_ROWS]) if _is_numbered_name(row)), 0)
    body = rows[start:]
    if (
        not start
        or len(body) < 2
        or not all(map(_is_numbered_name, body))
        or not only_counts([row.cells[0] for row in body])
    ):
        return None
    width = body[0].size - 2
    numbers = next(
        (row.cells[-width:] for row in rows[:start] if len(row.cells) >= width and only_counts(row.cells[-width:])),
        None,
    )
    if numbers is None or width < 2:
        return None
    body = [row._replace(cells=row.cells[1:], size=row.size - 1) for row in body]
    return Top(Row(body[0].line - 1, ["", *numbers], width + 1, False), body, is_numbered=True)


def _is_numbered_name(row: Row) -> bool:
    return (
        len(row.cells) > 2
        and row.cells[0].isdecimal()
        and not is_value(row.cells[1])
        and all(map(is_value, row.cells[2:]))
    )


def _top(sample: list[Row], delimiter: str, options: Options) -> Top:
    rows = [row for row in sample if not row.comment]
    if not rows:
        return Top(None, rows)
    if options.header is not None:
        return Top(*header_at(sample, options.header))

    start = next((place for place, row in enumerate(rows[:TITLE_ROWS]) if _holds_numbers(row)), None)
    if start is None:  # the first row of a wide matrix may fill the whole sample
        return Top(rows[0], rows[1:])
    first = rows[start]
    for place, row in enumerate(rows[:start]):
        fits = row.size <= first.size + 1 or delimiter != " "
        if len(row.cells) >= max(2, len(first.cells) - 1) and fits:
            return Top(row, rows[place + 1 :])
    if _is_numbered_header(first, rows[start + 1 :]):
        return Top(first, rows[start + 1 :])
    for comment in [uncommented(row) for row in sample if row.comment and row.line == first.line - 1]:
        names = set(comment.cells)
        if len(names) == comment.size == first.size > 3 * (delimiter == " ") and not any(map(is_number, names)):
            return Top(comment, rows[start:])
    return Top(None, rows[start:])


def _holds_numbers(row: Row) -> bool:
    cells = row.cells[1:]
    return all(map(is_value, cells)) and not all(map(is_missing, cells))


def _is_numbered_header(row: Row, below: list[Row]) -> bool:
    """Whether a row of numbers names the columns: its corner is empty, is absent, or is a word above numbers."""
    corner, names = row.cells[0], row.cells[1:]
    if not below or len(set(names)) < len(names) or any(map(is_missing, names)):
        return False
    firsts = [other.cells[0] for other in below]
    if all(other.size == row.size + 1 for other in below):
        return True
    # Without names, an empty diagonal leaves the corner empty too, and symmetry repeats the first row as a column.
    hollow = all(not other.cell(place) for place, other in enumerate(below, 1))
    if (not corner or not is_value(corner)) and len(names) > 1 and set(firsts) == set(names):
        doubtful = (hollow and names != sorted(names, key=int)) if are_whole(names) else not hollow
        if doubtful:
            raise ValueError(
                f"line {row.line} may name the columns of the matrix or be its first row; "
                f"set the option header to {row.line} if it has the names, or to 0 if there are none"
            )
    if not corner:
        return all(firsts) and (not hollow or (are_whole(names) and set(firsts) <= set(names)))
    if is_value(corner):
        return False
    return len(names) > 1 and (set(firsts) <= set(names) or (len(names) > 2 and _rise_above(names, below)))


def _rise_above(names: list[str], below: list[Row]) -> bool:
    """Whether these are rising integers that stand apart from the values below them, as years do."""
    if not are_whole(names) or names != sorted(names, key=int):
        return False
    return len({cell for row in below for cell in row.cells[1:]} & set(names)) <= 1

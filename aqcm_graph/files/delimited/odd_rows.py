"""Rows without a header that would pass for edges, though they are SIF or adjacency lists."""

from .dialect import Row
from .weights import is_number


def refuse_lookalikes(rows: list[Row], delimiter: str) -> None:
    """Stop if the fields after the second are nodes."""
    firsts, seconds = ({row.cell(column) for row in rows} for column in (0, 1))
    later = {cell for row in rows for cell in row.cells[2:]} - {""}
    if len(rows) < 2 or not later:
        return
    typed = not any(map(is_number, seconds)) and seconds.isdisjoint(firsts | later)
    if typed and (len(seconds) == 1 or 2 * len(seconds) <= len(rows)) and 3 * len(firsts & later) >= len(later):
        also = "" if delimiter in " \t" else f" and the option delimiter to {delimiter!r}"
        raise _lookalike(rows[0], "the kind of each edge between its ends", f'"sif"{also}', "1,3")
    if len(firsts) < len(rows) or any(len(set(row.cells)) < len(row.cells) for row in rows):
        return
    if all(map(is_number, later)):
        listed = len(rows) > 2 and max(len(row.cells) for row in rows) > 3 and later <= firsts | seconds
    else:
        listed = 2 * len(later & (firsts | seconds)) >= len(later) > 1
    if listed:
        raise _lookalike(rows[0], "a node and all its neighbours", '"adjlist"', "1,2")


def _lookalike(row: Row, what: str, format: str, columns: str) -> ValueError:
    return ValueError(
        f"the rows from line {row.line} on seem to hold {what}; set the option format={format} if they do, "
        f"or the option columns to the source and target, such as {columns}"
    )

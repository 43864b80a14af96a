"""Which columns of an edge list hold the ends, the weights and the directions."""

import dataclasses
from itertools import combinations

from ..network.convert import DEFAULT_WEIGHT
from ..runtime.limits import TooLargeError
from .dialect import Row, most_common
from .header import find_header
from .names import known_ends, may_be_an_end
from .options import Options, listed
from .rows import MAX_COLUMNS
from .weights import is_number

DIRECTIONS = ("directed", "undirected", "mutual")

_SEARCHED_COLUMNS = 20


@dataclasses.dataclass(frozen=True)
class Layout:
    """Columns count from 0. Edges begin below ``header_line``, and have at most ``width`` fields."""

    header_line: int
    names: list[str]
    width: int
    ends: tuple[int, int]
    weight: int | None
    direction: int | None


def find_layout(sample: list[Row], delimiter: str, options: Options) -> Layout:
    """Work out the columns from the first rows and the options."""
    header, rows = find_header(sample, delimiter, options)
    _refuse_matrix(header, rows)
    for row in sample:
        if len(row.cells) >= MAX_COLUMNS and not row.comment:
            raise TooLargeError(f"line {row.line} has {row.size:,} fields, and the limit is {MAX_COLUMNS - 1:,}")
    if header is None:
        names = []
        width = most_common(len(row.cells) if delimiter == " " else row.size for row in rows)
    else:
        # R's write.table numbers its rows and gives that column no name.
        numbered = bool(rows) and all(
            len(row.cells) == header.size + 1 and row.cells[0] == str(number) for number, row in enumerate(rows, 1)
        )
        names = [""] * numbered + header.cells
        width = header.size + numbered
    width = max(width, 2)

    weight = None
    if options.weight is not None:
        weight = _find_column(options.weight, names, width)
        if weight is None and options.weight != DEFAULT_WEIGHT:
            raise _no_such_column("weight", options.weight, names, width)
    ends = _find_ends(names, rows, width, weight, options)
    if weight is not None and weight in ends:
        raise ValueError(
            f"an edge needs a source and a target besides its weight in column {weight + 1}; "
            "add the missing column, or set the option weight or columns"
        )
    if header is None and options.weight == DEFAULT_WEIGHT and options.columns is None:
        filled = [row.cell(max(ends) + 1) for row in rows if row.cell(max(ends) + 1)]
        if filled and 2 * sum(map(is_number, filled)) >= len(filled):
            weight = max(ends) + 1

    direction = _find_column("type", names, width)
    if direction is not None and not any(row.cell(direction).lower() in DIRECTIONS for row in rows):
        direction = None
    return Layout(header.line if header else 0, names, width, ends, weight, direction)


def _find_column(wanted: str | int, names: list[str], width: int) -> int | None:
    """A column by its exact name, by its name in any letter case, or by its number from 1."""
    text = str(wanted).strip()
    if isinstance(wanted, str):
        for spell in (str, str.casefold):
            found = [column for column, name in enumerate(names) if spell(name) == spell(text)]
            if len(found) > 1 and text != "type":
                raise ValueError(f"{len(found)} columns are named {text!r}; choose one by its number")
            if found:
                return found[0]
    return int(text) - 1 if text.isdecimal() and 1 <= int(text) <= width else None


def _no_such_column(option: str, wanted: str | int, names: list[str], width: int) -> ValueError:
    there = listed(names) if names else f"1 to {width}, without a header"
    return ValueError(f"the option {option} names {wanted!r}, but the columns are: {there}")


def _find_ends(names: list[str], rows: list[Row], width: int, weight: int | None, options: Options) -> tuple[int, int]:
    if options.columns is not None:
        source, target = (_find_column(wanted, names, width) for wanted in options.columns)
        if source is None or target is None:
            raise _no_such_column("columns", options.columns[source is not None], names, width)
        if source == target:
            raise ValueError("the option columns names the same column twice")
        return source, target
    if known := known_ends(names):
        return known

    searched = range(min(width, _SEARCHED_COLUMNS))
    values = {column: {row.cell(column) for row in rows} - {""} for column in searched}
    filled = [column for column in searched if values[column] and column != weight]
    named = [column for column in filled if column < len(names) and may_be_an_end(names[column])]
    source, target, *others = next(found for found in (named, filled, [0, 1]) if len(found) > 1)
    empty = [column for column in range(target) if not values[column]] if len(filled) > 1 else []
    if empty and not names and not others and weight is None and all(map(is_number, values[target])):
        raise ValueError(
            f"column {empty[0] + 1} is empty from line {rows[0].line} on, so column {target + 1} may hold weights or "
            f"targets; fill in the missing names, or set the option columns to {source + 1},{target + 1}"
        )
    if values[source].isdisjoint(values[target]):
        for one, other in combinations([source, target, *others], 2):
            shared = [value for value in values[one] & values[other] if not is_number(value)]
            if len(shared) > 1:
                raise ValueError(
                    f"columns {source + 1} and {target + 1} share no names, but {one + 1} and {other + 1} "
                    f"do; set the option columns to the source and target, such as {one + 1},{other + 1}"
                )
    return source, target


def _refuse_matrix(header: Row | None, rows: list[Row]) -> None:
    """An adjacency matrix would pass for an edge list with extra columns."""
    labelled = header is not None and header.cells[1 : len(rows) + 1] == [row.cell(0) for row in rows]
    binary = all(len(row.cells) >= max(len(rows), 4) and set(row.cells) <= {"0", "1"} for row in rows)
    if len(rows) > 2 and (labelled or binary):
        raise ValueError(
            "this is an adjacency matrix and not a list of edges; save it as Matrix Market or npz, "
            "or with a row for each edge"
        )

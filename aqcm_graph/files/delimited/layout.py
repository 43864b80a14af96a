"""Which columns of an edge list hold the ends, the weights, the directions, and the layers or times."""

import dataclasses
import warnings
from itertools import combinations

from ...network.checked import DEFAULT_WEIGHT
from ...network.tables.columns import (
    asked_ends,
    asked_weight,
    find_column,
    likely_weight,
    possible_ends,
    refuse_node_table,
    warn_of_unused,
)
from ...network.tables.exports import joined_columns
from ...network.tables.leading import has_classes, is_no_weight, leads
from ...network.tables.names import DIRECTIONS, known_ends
from ...runtime.limits import TooLargeError
from ..options import Options
from .dialect import Row, most_common
from .header import find_header
from .odd_rows import refuse_lookalikes
from .rows import MAX_COLUMNS
from .weights import is_number

_SEARCHED_COLUMNS = 20


@dataclasses.dataclass(frozen=True)
class Layout:
    """Columns count from 0. Edges begin below ``header_line``, and have at most ``width`` fields.

    ``key`` holds the layers or times, and ``classes`` the class of each end. ``led`` rows seem to begin with a time, a
    layer or an id that nobody asked for. Where one column names both ends, ``joined`` has it and that of their kind.
    """

    header_line: int
    names: list[str]
    width: int
    ends: tuple[int, int]
    weight: int | None
    direction: int | None
    unused_numbers: list[int]
    unused_words: list[int]
    key: int | None
    classes: tuple[int, ...]
    led: bool
    joined: tuple[int, int] | None


def find_layout(sample: list[Row], delimiter: str, options: Options, forced: bool, konect: bool) -> Layout:
    """Work out the columns from the first rows and the options. ``forced`` rows are edges, whatever they resemble."""
    wide = [row.cells for row in sample if len(row.cells) > 1 and not row.comment]
    if (
        options.columns is None
        and options.header != 0
        and not forced
        and not (wide and joined_columns(wide[0], wide[1:]))
    ):
        refuse_node_table(wide[0] if wide else [], wide[1:])
    header, rows = find_header(sample, delimiter, options)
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

    key = options.split.find(names, width) if options.split else None
    free = ["" if column == key else name for column, name in enumerate(names)]
    weight = asked_weight(options.weight, free if options.weight == DEFAULT_WEIGHT else names, width)
    guessing = header is None and options.columns is None
    cells = [row.cells for row in rows]
    unasked = options.columns is None and not known_ends(free) and not konect
    joined = joined_columns(free, cells) if unasked else None
    led = unasked and not joined and key is None and weight not in (0, 1, 2) and leads(names, cells)
    classed = weight is None and has_classes(cells)
    timed = unasked and classed and (led or key == 0)
    ends = (joined[0],) * 2 if joined else (1, 2) if timed else _find_ends(free, rows, width, (weight, key), options)
    classes = (3, 4) if classed and header is None and ends == (1, 2) and key in (None, 0) else ()
    if options.split and key is not None:
        options.split.refuse_among(key, ends, weight)
    if guessing and not forced and weight is None and ends == (0, 1):
        refuse_lookalikes(rows, delimiter)
    if weight is not None and weight in ends:
        raise ValueError(
            f"an edge needs a source and a target besides its weight in column {weight + 1}; "
            "add the missing column, or set the option weight or columns"
        )
    numbers, words = _other_columns(rows, (*ends, key, *classes)) if options.weight == DEFAULT_WEIGHT else ([], [])
    if konect and header is None:
        numbers = [column for column in numbers if column != 3]  # its fourth column holds times
    if weight is None:
        following = max(ends) + 1 + (key == max(ends) + 1)
        weight = following if guessing and following in numbers else likely_weight(names, numbers)

    if ends == (1, 2) and is_no_weight(names, cells):
        numbers = [column for column in numbers if column != 0]

    direction = find_column("type", names, width)
    if direction is not None and not any(row.cell(direction).lower() in DIRECTIONS for row in rows):
        direction = None
    line = header.line if header else 0
    return Layout(
        line,
        names,
        width,
        ends,
        weight,
        direction,
        numbers,
        words * guessing,
        key,
        classes,
        led and (classed or 0 in ends),
        joined,
    )


def warn_of_unused_columns(layout: Layout) -> None:
    """Name the numeric columns that are left out, and without a header any other."""
    if layout.led:
        read, other = ("read as the sources", ", or to 1,2 if it holds nodes") if 0 in layout.ends else ("not used", "")
        warnings.warn(
            f"column 1 seems to hold times or layers, or to number the rows, but is {read}; "
            f"set the option time or layer to 1, or the option columns to 2,3 for one network of all edges{other}",
            stacklevel=2,
        )
        return
    warn_of_unused(layout.names, layout.unused_numbers, layout.weight)
    if layout.unused_words:
        source, target = (end + 1 for end in layout.ends)
        warnings.warn(
            f"column {layout.unused_words[0] + 1} is not used, and no header says what it holds; "
            f"set the option columns to {source},{target} if those are the source and target"
            + f", or the option layer or time to {layout.unused_words[0] + 1}"
            * (layout.key is None),
            stacklevel=2,
        )


def _other_columns(rows: list[Row], used: tuple[int | None, ...]) -> tuple[list[int], list[int]]:
    """The filled columns besides those used: those that hold mostly numbers, and the rest."""
    numbers: list[int] = []
    words: list[int] = []
    for column in range(max((len(row.cells) for row in rows), default=0)):
        if column not in used and (filled := [row.cell(column) for row in rows if row.cell(column)]):
            (numbers if 2 * sum(map(is_number, filled)) >= len(filled) else words).append(column)
    return numbers, words


def _find_ends(
    names: list[str], rows: list[Row], width: int, taken: tuple[int | None, ...], options: Options
) -> tuple[int, int]:
    if options.columns is not None:
        return asked_ends(options.columns, names, width)
    if known := known_ends(names):
        return known

    searched = range(min(width, _SEARCHED_COLUMNS))
    values = {column: {row.cell(column) for row in rows} - {""} for column in searched}
    filled = [column for column in searched if values[column] and column not in taken]
    if options.split and len(filled) < 2:
        filled = [column for column in searched if column != taken[1]]
    source, target, *others = possible_ends(names, filled)
    empty = [column for column in range(target) if not values[column]] if len(filled) > 1 else []
    if empty and not names and not others and taken == (None, None) and all(map(is_number, values[target])):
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
                    + f", or the option time or layer to {source + 1}"
                    * (one == target and not options.split)
                )
    return source, target

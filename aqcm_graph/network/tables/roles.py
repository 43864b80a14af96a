"""Which columns of a table of edges hold the ends, the weights, the directions, and the layers or times.

Text, workbooks and DataFrames all show their first rows here as a `Sample`, so the same rules hold for each.
"""

import dataclasses
import re
import warnings
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from ..checked import DEFAULT_WEIGHT
from .cells import is_number, is_value
from .columns import CHOICES, column_name, find_column, likely_weight, require_column, warn_of_unused
from .exports import joined_columns
from .leading import first_is_no_end, first_is_no_weight, has_classes, has_layers_beside_ends, has_names_last
from .names import DIRECTIONS, STRING_SCORE, is_weight, known_ends, may_be_an_end, normalized, numbered_pairs
from .options import Options

SAMPLE_ROWS = 300

_SEARCHED_COLUMNS = 20
_EXPONENT = re.compile(r"(?m)^\d(?:\.\d+)?[eE]\+\d\d$")
_NO_NAME = {"-", "?", ".", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", r"\N"}


@dataclasses.dataclass(frozen=True)
class Sample:
    """The names of a table's columns and its first rows, as text. A missing cell is empty, and a row may end early."""

    names: list[str]
    rows: list[list[str]]
    width: int
    headed: bool  # false without names, and with those that a library made up, such as 0, 1, 2
    start: str  # the first row, as a message calls it
    konect: bool = False  # KONECT has the ends first, and times in the fourth column
    owner: str = ""  # follows an option in a message, where the caller may have come by another function

    def filled(self, column: int) -> list[str]:
        """The cells of a column that are not empty."""
        return [row[column] for row in self.rows if column < len(row) and row[column]]

    def name(self, column: int) -> str:
        """A column as a message calls it."""
        return column_name(self.names, column)


@dataclasses.dataclass(frozen=True)
class Roles:
    """The columns of a table of edges, counted from 0."""

    ends: tuple[int, int]
    joined: tuple[int, int] | None  # where one column names both ends: that column, and the one of their interaction
    weight: int | None
    direction: int | None
    key: int | None  # the layers or times
    other_layer: int | None  # that of the target, where each end has its own
    classes: tuple[int, ...]  # the class of each end
    mirrored: bool  # whether each edge is listed from both of its ends, as in STRING
    doubtful_first: bool  # whether the first column seems to hold times, layers or ids that nobody asked for
    unused_numbers: list[int]
    unused_words: list[int]


def infer_roles(sample: Sample, options: Options) -> Roles:
    """What the options say, or else the names, or else the first rows."""
    names, rows = sample.names, sample.rows
    key = _key_column(sample, options)
    free = ["" if column == key else name for column, name in enumerate(names)]
    if options.weight == DEFAULT_WEIGHT:  # only the default may be absent
        weight = find_column(DEFAULT_WEIGHT, free, sample.width)
    else:
        weight = None if options.weight is None else require_column("weight", options.weight, names, sample.width)

    ends, other_layer = _named_ends(sample, free, options), None
    may_be_layers = options.split is None or (options.split.option == "layer" and key in (1, 3))
    if (
        options.columns is None
        and may_be_layers
        and not sample.konect
        and has_layers_beside_ends(names, rows, sample.headed)
    ):
        ends, key, other_layer = (0, 2), 1, 3
    elif (
        ends is None
        and sample.headed
        and not options.names_columns
        and not options.shape
        and has_names_last(names, rows)
    ):
        raise ValueError(
            f"the table seems to hold counts, with the names of its rows in the last column, {names[-1]!r:.40}; "
            f"move that to the front, or if it lists edges, set the option columns{sample.owner} to their ends"
        )
    guessed = ends is None and not sample.konect
    joined = joined_columns(free, rows) if guessed else None
    doubtful_first = guessed and not joined and key is None and weight not in (0, 1, 2) and first_is_no_end(names, rows)
    classed = weight is None and has_classes(rows)
    if joined:
        ends = joined[0], joined[0]
    elif guessed and classed and (doubtful_first or key == 0):
        ends = 1, 2
    elif ends is None:
        ends = _likely_ends(sample, free, weight, key)
    _refuse_shared_columns(sample, options, ends, weight, key)
    classes = (3, 4) if classed and not sample.headed and ends == (1, 2) and key in (None, 0) else ()

    numbers, words = (
        _other_columns(sample, (*ends, key, other_layer, *classes)) if options.weight == DEFAULT_WEIGHT else ([], [])
    )
    bare = not names and options.columns is None
    if weight is None:
        # Without a header the weights follow the ends, unless the option columns chose the ends of a file.
        following = max(ends) + 1 + (max(ends) + 1 in (key, other_layer))
        by_place = bare or (bool(names) and not sample.headed)
        weight = following if by_place and following in numbers else likely_weight(names, numbers)
    if ends == (1, 2) and first_is_no_weight(names, rows):
        numbers = [column for column in numbers if column != 0]

    return Roles(
        ends=ends,
        joined=joined,
        weight=weight,
        direction=None if options.directed is False else _direction_column(sample),
        key=key,
        other_layer=other_layer,
        classes=classes,
        mirrored=weight is not None and weight < len(names) and normalized(names[weight]) == STRING_SCORE,
        doubtful_first=doubtful_first and (classed or 0 in ends),
        unused_numbers=numbers,
        unused_words=words if bare else [],
    )


def report_roles(sample: Sample, roles: Roles, labels: Sequence[Any]) -> None:
    """Once a table has proved readable, warn of what is doubtful, and note which columns were read."""
    if roles.doubtful_first:
        read, other = ("read as the sources", ", or to 1,2 if it holds nodes") if 0 in roles.ends else ("not used", "")
        warnings.warn(
            f"column {sample.name(0)} seems to hold times or layers, or to number the rows, but is {read}; set the "
            f"option time or layer{sample.owner} to 1, or the option columns to 2,3 for one network of all edges"
            + other,
            stacklevel=2,
        )
    else:
        warn_of_unused(sample.names, roles.unused_numbers, roles.weight)
        if roles.unused_words:
            column, (source, target) = roles.unused_words[0] + 1, roles.ends
            other = f", or the option layer or time to {column}" if roles.key is None else ""
            warnings.warn(
                f"column {column} is not used, and no header says what it holds; "
                f"set the option columns to {source + 1},{target + 1} if those are the source and target{other}",
                stacklevel=2,
            )
    _warn_of_nameless(sample.names, roles.ends, labels)
    _warn_of_exponents(labels)

    choices = CHOICES.get([])
    first, second = map(sample.name, roles.ends)
    choices.append(f"ends in column {first}" if roles.joined else f"ends in columns {first} and {second}")
    choices.append("no weights" if roles.weight is None else f"weights in column {sample.name(roles.weight)}")
    if roles.key is not None:
        choices.append(f"split by column {sample.name(roles.key)}")


def refuse_node_table(names: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Stop at a header such as Gephi's ``Id,Label`` above rows that each describe another node."""
    words = [normalized(name) for name in names]
    key = next((words.index(word) for word in ("id", "nodeid", "node") if word in words), None)
    name = next((words.index(word) for word in ("label", "name") if word in words), None)
    if key is None or name is None or known_ends(names) or joined_columns(names, rows):
        return
    values = [{row[column] for row in rows if column < len(row)} - {""} for column in range(len(names))]
    others = (cells for column, cells in enumerate(values) if column not in (key, name))
    linked = any(not cell.isdecimal() for cells in others for cell in cells & values[name])
    if len(values[key]) == len(rows) and (words[name] == "label" or not linked):
        raise ValueError(
            f"the columns {names[key]!r} and {names[name]!r} are those of a node table, not of edges; read the table "
            "of edges, and give this one as the option nodes, or if it does hold edges, "
            f"set the option columns to {names[key]},{names[name]}"
        )


def _key_column(sample: Sample, options: Options) -> int | None:
    if options.split is None:
        return None
    if sample.width < 3:
        raise ValueError(f"the option {options.split.option} needs a column besides the source and the target")
    return require_column(options.split.option, options.split.column, sample.names, sample.width)


def _direction_column(sample: Sample) -> int | None:
    """Gephi's Type column, unless it holds other types than directions."""
    column = find_column("type", sample.names, sample.width)
    return column if column is not None and any(cell.lower() in DIRECTIONS for cell in sample.filled(column)) else None


def _named_ends(sample: Sample, free: list[str], options: Options) -> tuple[int, int] | None:
    """The source and target that the option ``columns`` names, or else the header."""
    if options.columns is None:
        return known_ends(free)
    source, target = (require_column("columns", wanted, sample.names, sample.width) for wanted in options.columns)
    if source == target:
        raise ValueError("the option columns names the same column twice")
    return source, target


def _likely_ends(sample: Sample, free: list[str], weight: int | None, key: int | None) -> tuple[int, int]:
    """The first two columns that may hold nodes, if nothing speaks against them."""
    searched = range(min(sample.width, _SEARCHED_COLUMNS))
    values = {column: set(sample.filled(column)) for column in searched}
    filled = [column for column in searched if (values[column] or not sample.rows) and column not in (weight, key)]
    if key is not None and len(filled) < 2:
        filled = [column for column in searched if column != key]
    source, target, *others = _possible_ends(free, filled)

    empty = [column for column in range(target) if column not in filled]
    unexplained = not sample.headed and weight is None and key is None
    if empty and unexplained and len(filled) == 2 and all(map(is_number, values[target])):
        raise ValueError(
            f"column {sample.name(empty[0])} is empty from {sample.start} on, so column {sample.name(target)} may hold "
            f"weights or targets; fill in the missing names, or set the option columns{sample.owner} "
            f"to {source + 1},{target + 1}"
        )
    if values[source].isdisjoint(values[target]):
        worded = [column for column in others if not all(map(is_value, values[column]))]  # flags share True and False
        for one, other in combinations([source, target, *worded], 2):
            if sum(not is_number(cell) for cell in values[one] & values[other]) > 1:
                split = f", or the option time or layer to {source + 1}" if one == target and key is None else ""
                raise ValueError(
                    f"columns {sample.name(source)} and {sample.name(target)} share no names, but {sample.name(one)} "
                    f"and {sample.name(other)} do; set the option columns{sample.owner} to the source and target, "
                    f"such as {one + 1},{other + 1}{split}"
                )
    return source, target


def _possible_ends(names: Sequence[str], filled: Sequence[int]) -> Sequence[int]:
    """Those of the filled columns that may hold nodes, at least two. The first two are the likeliest."""
    named = [column for column in filled if column < len(names) and may_be_an_end(names[column])]
    unlike_weights = [column for column in named if len(names[column]) == 1 or not is_weight(names[column])]
    return next(found for found in (unlike_weights, named, filled, [0, 1]) if len(found) > 1)


def _refuse_shared_columns(
    sample: Sample, options: Options, ends: tuple[int, int], weight: int | None, key: int | None
) -> None:
    if options.split and key in (*ends, weight):
        other = "weight" if key == weight else "columns"
        raise ValueError(f"the option {options.split.option} and the option {other} name the same column; change one")
    if weight is not None and weight in ends:
        raise ValueError(
            f"an edge needs a source and a target besides its weight in column {sample.name(weight)}; "
            f"add the missing column, or set the option weight or columns{sample.owner}"
        )


def _other_columns(sample: Sample, used: tuple[int | None, ...]) -> tuple[list[int], list[int]]:
    """The filled columns besides those used: those that hold mostly numbers, and the rest.

    Numbers that a DataFrame stores as text count too, so that they are not dropped without a word.
    """
    numbers: list[int] = []
    words: list[int] = []
    for column in range(max(map(len, sample.rows), default=0)):
        if column not in used and (cells := sample.filled(column)):
            if 2 * sum(map(is_number, cells)) < len(cells):
                words.append(column)
            elif not (sample.konect and not sample.headed and column == 3):
                numbers.append(column)
    return numbers, words


def _warn_of_exponents(labels: Sequence[Any]) -> None:
    """R writes the id 100000 as 1e+05, but only in a column of floats."""
    joined = "\n".join(labels) if set(map(type, labels)) == {str} else ""
    written = _EXPONENT.findall(joined) if "+" in joined else []
    known = set(labels) if written else set()
    for text in written:
        if (whole := f"{float(text):.0f}") in known:
            warnings.warn(f"{text!r} and {whole!r} are two nodes; spell them the same if they are one", stacklevel=2)
            return


def _warn_of_nameless(names: Sequence[str], ends: tuple[int, int], labels: Sequence[Any]) -> None:
    """A mark for a missing name would become a hub. Among words it may be a name, as NA is Namibia's.

    But BioGRID and MITAB write a dash for a gene that one catalogue lacks.
    """
    pairs = list(numbered_pairs(names))
    named = [str(label) for label in labels[:1000] if label not in _NO_NAME]
    doubted = _NO_NAME if named and all(map(str.isdigit, named)) else {"-"} if ends in pairs else set()
    if doubted and (marks := doubted.intersection(labels)):
        others = [f"{source + 1},{target + 1}" for source, target in pairs if (source, target) != ends]
        warnings.warn(
            f"every end that is written as {min(marks)!r} is the same node; drop those rows if it marks a missing name"
            + (f", or set the option columns to other names of the ends, such as {others[0]}" if others else ""),
            stacklevel=2,
        )

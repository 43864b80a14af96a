"""Choosing the columns of an edge table by their names, alike for files and data frames."""

import warnings
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any

import numpy as np

from ..checked import DEFAULT_WEIGHT
from .names import STRING_SCORE, is_weight, known_ends, may_be_an_end, numbered_pairs, plain, untyped

# The command line puts a list here, and learns from it which columns were read.
CHOICES: ContextVar[list[str]] = ContextVar("choices")
_NO_NAME = {"-", "?", ".", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", r"\N"}


def find_column(wanted: str | int, names: Sequence[str], width: int) -> int | None:
    """A column by its exact name, by its name in any letter case, or by its number from 1."""
    text = str(wanted).strip()
    if isinstance(wanted, str):
        for spell in (str, str.casefold, untyped):
            found = [column for column, name in enumerate(names) if spell(name) == spell(text)]
            if len(found) > 1 and text != "type":
                raise ValueError(f"{len(found)} columns are named {text!r}; choose one by its number")
            if found:
                return found[0]
    return int(text) - 1 if text.isdecimal() and 1 <= int(text) <= width else None


def require_column(option: str, wanted: str | int, names: Sequence[str], width: int) -> int:
    """The column that an option names."""
    column = find_column(wanted, names, width)
    if column is None:
        there = _some([repr(name[:40]) for name in names], 20) if names else f"1 to {width}, without a header"
        raise ValueError(f"the option {option} names {wanted!r}, but the columns are: {there}")
    return column


def asked_weight(weight: str | None, names: Sequence[str], width: int) -> int | None:
    """The column that the option ``weight`` names. Only the default may be absent."""
    if weight == DEFAULT_WEIGHT:
        return find_column(weight, names, width)
    return None if weight is None else require_column("weight", weight, names, width)


def asked_ends(columns: Sequence[str | int], names: Sequence[str], width: int) -> tuple[int, int]:
    """The source and target that the option ``columns`` names."""
    source, target = (require_column("columns", wanted, names, width) for wanted in columns)
    if source == target:
        raise ValueError("the option columns names the same column twice")
    return source, target


def possible_ends(names: Sequence[str], filled: Sequence[int]) -> Sequence[int]:
    """Those of the filled columns that may hold nodes, at least two. The first two are the likeliest."""
    named = [column for column in filled if column < len(names) and may_be_an_end(names[column])]
    unlike_weights = [column for column in named if len(names[column]) == 1 or not is_weight(names[column])]
    return next(found for found in (unlike_weights, named, filled, [0, 1]) if len(found) > 1)


def likely_weight(names: Sequence[str], numeric: Sequence[int]) -> int | None:
    """Of these numeric columns, STRING's combined score, or else the only one with a name for weights."""
    found = [column for column in numeric if column < len(names) and is_weight(names[column])]
    found = [column for column in found if plain(names[column]) == STRING_SCORE] or found
    return found[0] if len(found) == 1 else None


def warn_of_unused(names: Sequence[str], numeric: Sequence[int], weight: int | None) -> None:
    """Name the numeric columns that are left out though the caller chose no weights.

    Row numbers are no loss, and neither are other names for the ends, or the parts of STRING's combined score. Beside
    a column that is called "weight", only another name for weights raises a doubt.
    """
    paired = {column for pair in numbered_pairs(names) for column in pair}
    name_of = dict(enumerate(names))
    used = "" if weight is None else plain(name_of.get(weight, ""))
    unused = [
        repr(name_of[column][:40]) if column in name_of else str(column + 1)
        for column in numeric
        if column != weight
        and column not in paired
        and (column not in name_of or may_be_an_end(name_of[column]))
        and (used != DEFAULT_WEIGHT or is_weight(name_of.get(column, "")))
    ]
    if unused and used != STRING_SCORE:
        what = f"column {unused[0]} is" if len(unused) == 1 else f"columns {_some(unused, 5)} are"
        warnings.warn(
            f"the numeric {what} not used; set the option weight to the column of the weights, or to none",
            stacklevel=2,
        )


def warn_of_nameless(names: Sequence[str], ends: tuple[int, int], labels: Sequence[Any]) -> None:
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


def note_choice(names: Sequence[str], ends: tuple[int, int], weight: int | None, key: int | None) -> None:
    """Put the columns that were read into words. ``key`` is that of the layers or times."""

    def called(column: int) -> str:
        return repr(names[column][:40]) if column < len(names) and names[column] else str(column + 1)

    source, target = map(called, ends)
    parts = [f"ends in column {source}" if ends[0] == ends[1] else f"ends in columns {source} and {target}"]
    parts.append("no weights" if weight is None else f"weights in column {called(weight)}")
    CHOICES.get([]).extend(parts if key is None else [*parts, f"split by column {called(key)}"])


def counted_rows(names: Sequence[str], weight: int | None, ends: np.ndarray, weights: np.ndarray) -> np.ndarray | None:
    """The rows that count in an undirected network, or None for all. STRING lists each link from both ends."""
    if weight is None or weight >= len(names) or plain(names[weight]) != STRING_SCORE:
        return None
    pairs = ends.min(axis=0).astype(np.int64) << 32 | ends.max(axis=0)
    order = np.argsort(pairs, kind="stable")
    earlier, later = order[:-1], order[1:]
    mirrored = (ends[:, earlier] == ends[::-1, later]).all(axis=0) & (weights[earlier] == weights[later])
    return np.delete(np.arange(len(pairs)), later[mirrored])


def _some(names: list[str], most: int) -> str:
    return ", ".join(names[:most] + ["..."] * (len(names) > most))


def refuse_node_table(names: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Stop at a header such as Gephi's ``Id,Label`` above rows that each describe another node."""
    words = [plain(name) for name in names]
    key = next((words.index(word) for word in ("id", "nodeid", "node") if word in words), None)
    name = next((words.index(word) for word in ("label", "name") if word in words), None)
    if key is None or name is None or known_ends(names):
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

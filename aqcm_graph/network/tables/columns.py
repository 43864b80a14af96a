"""Finding a column or an edge attribute by its name, and saying which are left out."""

import warnings
from collections.abc import Iterable, Sequence
from contextvars import ContextVar

from ..checked import DEFAULT_WEIGHT
from .messages import listed, shown
from .names import STRING_SCORE, is_weight, may_be_an_end, normalized, numbered_pairs, untyped

# The command line puts a list here, and learns from it which columns were read.
CHOICES: ContextVar[list[str]] = ContextVar("choices")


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
        there = listed(names) if names else f"1 to {width}, without a header"
        raise ValueError(f"the option {option} names {wanted!r}, but the columns are: {there}")
    return column


def column_name(names: Sequence[str], column: int) -> str:
    """A column as a message calls it: by its name, or else by its number from 1."""
    return shown(names[column]) if column < len(names) and names[column] else str(column + 1)


def find_weight(weight: str | None, names: Iterable[str]) -> str | None:
    """The edge attribute that ``weight`` names in any letter case. Only the default may be absent."""
    if weight is None:
        return None
    names = sorted(names, key=lambda name: (name != weight, name))
    found = next((name for name in names if name.casefold() == weight.casefold()), None)
    if found is None and weight != DEFAULT_WEIGHT:
        raise ValueError(f"the option weight names {weight!r}, but the edge attributes are: {listed(names)}")
    return found


def default_weight(numeric: Sequence[str], found: str | None = None) -> str | None:
    """The attribute that was ``found`` as the weight, or else the likely one among these. The others give a warning."""
    places = range(len(numeric))
    place = numeric.index(found) if found else likely_weight(numeric, places)
    warn_of_unused(numeric, places, place)
    return None if place is None else numeric[place]


def likely_weight(names: Sequence[str], numeric: Sequence[int]) -> int | None:
    """Of these numeric columns, STRING's combined score, or else the only one with a name for weights."""
    found = [column for column in numeric if column < len(names) and is_weight(names[column])]
    found = [column for column in found if normalized(names[column]) == STRING_SCORE] or found
    return found[0] if len(found) == 1 else None


def warn_of_unused(names: Sequence[str], numeric: Sequence[int], weight: int | None) -> None:
    """Name the numeric columns that are left out though the caller chose no weights.

    Row numbers are no loss, and neither are other names for the ends, or the parts of STRING's combined score. Beside
    a column that is called "weight", only another name for weights raises a doubt.
    """
    paired = {column for pair in numbered_pairs(names) for column in pair}
    name_of = dict(enumerate(names))
    used = "" if weight is None else normalized(name_of.get(weight, ""))
    unused = [
        column_name(names, column)
        for column in numeric
        if column != weight
        and column not in paired
        and (column not in name_of or may_be_an_end(name_of[column]))
        and (used != DEFAULT_WEIGHT or is_weight(name_of.get(column, "")))
    ]
    if unused and used != STRING_SCORE:
        some = ", ".join(unused[:5] + ["..."] * (len(unused) > 5))
        what = f"column {some} is" if len(unused) == 1 else f"columns {some} are"
        warnings.warn(
            f"the numeric {what} not used; set the option weight to the column of the weights, or to none",
            stacklevel=2,
        )

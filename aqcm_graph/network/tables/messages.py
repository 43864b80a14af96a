"""How values and lines of the input appear in errors and warnings."""

from collections.abc import Iterable
from typing import Any


def shown(value: Any) -> str:
    """A value from a file as it appears in a message: quoted, short and on one line."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: Iterable[Any], most: int = 20) -> str:
    """The first few names, for a message."""
    quoted = [shown(name) for name in names]
    return ", ".join(quoted[:most] + ["..."] * (len(quoted) > most)) or "none"


def line_error(line: int, text: str, problem: str) -> ValueError:
    """The error that quotes a line and says what is wrong with it."""
    return ValueError(f"line {line} ({shown(text)}) {problem}")

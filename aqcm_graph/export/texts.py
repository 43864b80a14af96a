"""Labels as text, for formats that know no other kind of name."""

import re
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any


def label_texts(labels: Sequence[Any]) -> list[str]:
    """Each label as text. Labels that would become one name, such as 1 and "1", are an error."""
    named: dict[str, Any] = {}
    for label in labels:
        if (text := str(label)) in named:
            raise ValueError(f"the labels {named[text]!r} and {label!r} are the same as text; rename one of them")
        named[text] = label
    return list(named)


def refuse(pattern: re.Pattern[str], texts: Iterable[str], what: str, format: str) -> None:
    """Name the first text with a part that a format cannot hold."""
    for text in texts:
        if found := pattern.search(text):
            raise ValueError(f"{what} {reprlib.repr(text)} contains {found[0]!r}, which {format} cannot hold")

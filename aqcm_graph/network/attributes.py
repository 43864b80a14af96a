"""The nodes' own data."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from .checked import Network

NAMES = ("label", "name", "title")

NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PARTS, _PARTS_PER_NODE = 1_000_000, 20


def name_attribute(network: Network) -> str | None:
    """The attribute that people see in place of an id. It must tell most nodes apart, as a class label does not."""
    for wanted in NAMES:
        for key, values in network.attributes.items():
            if str(key).lower() != wanted or is_bulky(values):
                continue
            known = [text for value in values if value is not None and (text := as_text(value))]
            if 2 * len(set(known)) > len(known):
                return key
    return None


def display_names(network: Network) -> list[str]:
    """What people see of each node."""
    if (key := name_attribute(network)) is None:
        return list(map(str, network.labels))
    names = ("" if name is None else as_text(name) for name in network.attributes[key])
    return [name or str(label) for name, label in zip(names, network.labels, strict=True)]


def as_text(value: Any) -> str:
    """A value as people read it. Several values have commas between them."""
    if isinstance(value, set | frozenset):
        value = sorted(map(str, value))
    return legible(", ".join(map(str, value)) if isinstance(value, list | np.ndarray) else str(value))


def legible(text: str) -> str:
    """With the replacement character for what no page, font or XML file can hold."""
    return NOT_IN_XML.sub("\ufffd", text)


def truncated(text: str, most: int) -> str:
    """With at most so many characters."""
    return text if len(text) <= most else text[: most - 1] + "…"


def shortened(text: str, most: int) -> str:
    """On one line, and truncated."""
    return truncated(" ".join(text.split()), most)


def is_bulky(values: Sequence[Any]) -> bool:
    """Whether a column's collections would swamp a file, as when each node lists its whole community."""
    collections = (value for value in values if isinstance(value, list | tuple | set | frozenset | dict | np.ndarray))
    parts = sum(value.size if isinstance(value, np.ndarray) else len(value) for value in collections)
    return parts > _PARTS + _PARTS_PER_NODE * len(values)


def free_name(name: str, taken: Container[str], key: Callable[[str], str] = lambda name: name) -> str:
    """The name, with a number after it if its ``key`` is taken."""
    free, number = name, 1
    while key(free) in taken:
        number += 1
        free = f"{name} {number}"
    return free


def beside(given: Mapping[str, Any], ours: Mapping[str, Any]) -> dict[str, Any]:
    """Both sets of columns. A given one whose name is among ours becomes ``original <name>``."""
    columns: dict[str, Any] = {}
    for name, values in given.items():
        columns[free_name(f"original {name}", {*given, *ours, *columns}) if name in ours else name] = values
    return {**columns, **ours}

"""Checks on single arguments. Each returns a plain Python value, or raises an error that names the argument."""

import math
import numbers
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any


def integer(name: str, value: Any, least: int = 1) -> int:
    """A whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def real(name: str, value: Any, *, positive: bool = False, most: float = math.inf) -> float:
    """A finite number that is not negative."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    number = float(value)
    if not (math.isfinite(number) and 0 <= number <= most) or (positive and not number):
        upper = "finite" if most == math.inf else f"at most {most:g}"
        raise ValueError(f"{name} must be {'above' if positive else 'at least'} 0 and {upper}, not {value}")
    return number


def one_of(name: str, value: Any, options: Sequence[str]) -> str:
    """One of a few names."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")
    return str(value)


def labelled(name: str, value: Any) -> Any:
    """Check the kind of an option that gives labels."""
    if isinstance(value, str | bytes) or not (isinstance(value, Iterable) or hasattr(value, "communities")):
        raise TypeError(f"{name} must map nodes to labels, list them in node order, or be a result, not {value!r}")
    return list(value) if isinstance(value, Iterator) else value


def switch(name: str, value: Any) -> bool:
    """True or False."""
    if not (isinstance(value, bool) or getattr(value, "dtype", None) == "bool"):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def optional_path(name: str, value: Any) -> Any:
    """A file's name, or None."""
    if not (value is None or isinstance(value, str | os.PathLike)):
        raise TypeError(f"{name} must be a file's name, not {type(value).__name__}")
    return value

"""The logarithms of the counts that description lengths are made of: factorials, multisets and integer partitions."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, spence

from ..runtime.compiled import inner

_FACTORIALS = 2**16
_EXACT = 600  # partitions of smaller numbers are counted, and those of larger ones follow Szekeres's formula
_LOW, _HIGH, _POINTS = -6.0, 4.0, 4096  # the grid of ln u for that formula


class Tables(NamedTuple):
    """What kernels look up."""

    factorial: np.ndarray
    partitions: np.ndarray  # of a number, into at most so many parts
    szekeres: np.ndarray  # ln f(u) and g(u), where q ≈ f(u) exp(g(u) √total) / total and u = parts / √total


@cache
def tables() -> Tables:
    """They are made once."""
    exact = np.zeros((_EXACT, _EXACT))
    exact[0] = 1
    for total in range(1, _EXACT):  # a partition with k parts, less 1 in each, has at most k
        parts = np.arange(1, total + 1)
        exact[total, 1 : total + 1] = exact[total - parts, parts]
        exact[total] = exact[total].cumsum()
    u = v = np.exp(np.linspace(_LOW, _HIGH, _POINTS))
    for _ in range(60):
        v = u * np.sqrt(spence(np.exp(-v)))
    f = np.log(v / (2**1.5 * np.pi * u)) - np.log1p(-np.exp(-v) * (1 + u**2 / 2)) / 2
    g = 2 * v / u - u * np.log(-np.expm1(-v))
    return Tables(gammaln(np.arange(_FACTORIALS) + 1.0), np.log(np.maximum(exact, 1)), np.column_stack([f, g]))


@inner
def log_factorial(factorial: np.ndarray, number: Any) -> float:
    """From `Tables.factorial`, or beyond it."""
    return factorial[np.uint32(number)] if number < _FACTORIALS else math.lgamma(number + 1.0)


@inner
def log_partitions(known: Tables, total: Any, parts: Any) -> float:
    """The ways to write ``total`` as a sum of at most so many ``parts``: the degrees that a block may have."""
    parts = min(parts, total)
    if total < _EXACT:
        return known.partitions[total, parts]
    root = math.sqrt(total)
    if parts * parts < root:  # so few parts are nearly always distinct
        ordered = math.lgamma(total) - math.lgamma(total - parts + 1.0) - log_factorial(known.factorial, parts - 1)
        return ordered - log_factorial(known.factorial, parts)
    place = min((math.log(parts / root) - _LOW) * ((_POINTS - 1) / (_HIGH - _LOW)), _POINTS - 1.001)
    row = int(place)
    below, above = (
        known.szekeres[row, 0] + root * known.szekeres[row, 1],
        known.szekeres[row + 1, 0] + root * known.szekeres[row + 1, 1],
    )
    return below + (place - row) * (above - below) - math.log(total)


def log_multisets(kinds: Any, count: Any) -> Any:
    """The ways to spread ``count`` edges over so many ``kinds`` of pairs."""
    return gammaln(np.maximum(kinds, 1) + count) - gammaln(np.maximum(kinds, 1)) - gammaln(count + 1.0)


def log_assignments(sizes: np.ndarray) -> float:
    """The ways to choose the number of groups, their sizes, and then each item's group."""
    n = sizes.sum()
    return float(np.log(n) + log_multisets(len(sizes), n - len(sizes)) + gammaln(n + 1.0) - gammaln(sizes + 1.0).sum())

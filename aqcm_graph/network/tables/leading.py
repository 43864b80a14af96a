"""Tables whose first two columns are not the ends of edges, but hold times, layers, ids or counts."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .names import heads_edges, is_weight

_NO_NODE = re.compile(r"|-[\d.,]+|\d*[.,]\d+(?:[eE][+-]?\d+)?")
_COUNT = re.compile(r"[0-9]{1,18}")


def first_is_no_end(names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first column looks less like an end of these edges than the third does.

    Times, layers and ids come in runs. They are seldom among the names beside them, or else one name follows the same
    time or layer again and again, whereas an edge is seldom repeated.
    """
    if has_classes(rows) and all(row[0].isdecimal() for row in rows):
        return 4 * len({row[0] for row in rows} & {row[1] for row in rows}) < len({row[0] for row in rows})
    if len(rows) < 4 or min(map(len, rows)) < 3 or any(_NO_NODE.fullmatch(cell) for row in rows for cell in row[1:3]):
        return False
    first, second, third = ({row[column] for row in rows} for column in range(3))
    runs = 1 + sum(row[0] != following[0] for row, following in pairwise(rows))
    varied = 3 * len(third) >= len(second) and len(third) > 2 and 20 * sum(row[1] == row[2] for row in rows) < len(rows)
    if runs > len(first) or not varied or any(len(name) > 1 and is_weight(name) for name in names[2:3]):
        return False
    apart = 4 * len(first & (second | third)) < len(first)
    repeated = 4 * len({(row[0], row[1]) for row in rows}) <= 3 * len(rows)
    return (len(second & third) > len(first & second) and (apart or repeated)) or _numbers_the_rows(rows)


def first_is_no_weight(names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first column, left of the ends, is left out with good reason."""
    firsts = [row[0] for row in rows]
    counts = any(firsts == [str(number) for number, _ in enumerate(rows, start)] for start in (0, 1))
    return (counts and len(rows) > 1) or first_is_no_end(names, rows)


def _numbers_the_rows(rows: Sequence[Sequence[str]]) -> bool:
    """Whether numbers rise with every row, beside two columns of one kind. Nodes may have the same numbers."""
    first, second, third = ([int(row[column]) for row in rows if _COUNT.fullmatch(row[column])] for column in range(3))
    if len(first) < len(rows) or any(number >= following for number, following in pairwise(first)):
        return False
    if len(second) < len(rows) or len(third) < len(rows):
        return not second and not third and first[-1] - first[0] < len(rows)
    chained = len(set(first) & set(second)) >= len(rows) - 1 and all(row[0] != row[1] for row in rows)  # a path or ring
    by_source = second == sorted(second) and len(set(second)) < len(rows)  # its first sources are small
    return not chained and max(second) <= 2 * max(third) and (max(third) <= 2 * max(second) or by_source)


def has_layers_beside_ends(names: Sequence[str], rows: Sequence[Sequence[str]], headed: bool) -> bool:
    """Whether the rows are ``node layer node layer``, as in muxViz. Nearly all stay in a layer, or at a node."""
    if headed:
        return ["layer" in name.casefold() for name in names[:4]] == [False, True, False, True]
    if len(rows) < 2 or any(len(row) not in (4, 5) for row in rows):
        return False
    inside = sum(row[1] == row[3] and row[0] != row[2] for row in rows)
    nodes, layers = ({row[column + end] for row in rows for end in (0, 2)} for column in (0, 1))
    coupled = sum(row[0] == row[2] for row in rows)
    return inside > 1 and 4 * (inside + coupled) >= 3 * len(rows) and len(layers) <= len(nodes)


def has_names_last(names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether distinct words follow columns of counts: many zeros among three columns, or more columns of one scale."""
    if len(names) < 4 or len(rows) < 2 or heads_edges(names) or any(len(row) != len(names) for row in rows):
        return False
    words = {row[-1] for row in rows if not _COUNT.fullmatch(row[-1]) and not _NO_NODE.fullmatch(row[-1])}
    if len(words) < len(rows) or not all(_COUNT.fullmatch(cell) for row in rows for cell in row[:-1]):
        return False
    counts = np.array([row[:-1] for row in rows]).astype(np.int64)
    tops = counts.max(axis=0)
    return bool(np.mean(counts == 0) > 0.15 or (len(tops) > 3 and tops.max() <= 10 * max(tops.min(), 1)))


def has_classes(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the rows are ``time source target class class``, where each node keeps its class."""
    if not rows or any(len(row) != 5 for row in rows):
        return False
    pairs = {(row[end], row[end + 2]) for row in rows for end in (1, 2)}
    nodes, classes = ({pair[side] for pair in pairs} for side in (0, 1))
    worded = any(letter.isalpha() for name in classes for letter in name)
    shared = not {row[3] for row in rows}.isdisjoint(row[4] for row in rows)
    return len(pairs) == len(nodes) and shared and (worded or 1 < len(classes) < len(nodes) < len(rows))

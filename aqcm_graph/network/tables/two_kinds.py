"""Whether the two ends of a table's edges are two kinds of nodes that happen to share their ids."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from .names import known_ends, normalized

_KINDS = (
    "user|customer|client|person|author|actor|member|student|reviewer|player|patient|voter|visitor|director|reader",
    "item|movie|film|product|book|isbn|song|track|artist|album|game|business|anime|recipe|joke|video|app",
    "paper|article|doc|document|page|post|publication|thread|bill|review|message",
    "word|term|token|tag|keyword|topic|genre|category|skill|ingredient",
    "event|group|course|team|project|repo|company|board|club|venue|place|store|forum|hyperedge|order|basket|session",
    "gene|protein",
    "drug|compound|chemical",
    "disease|phenotype|pathway",
    "plant|host",
    "pollinator|parasite",
)
_KIND = re.compile("|".join(f"({words})s?(?:id|no|number|index|idx)?" for words in _KINDS))
_FEWEST_ROWS, _GAPLESS, _UNEQUAL, _BY_CHANCE = 20, 0.9, 1.2, 5


def warn_of_two_kinds(names: Sequence[str], labels: Sequence[Any], ends: np.ndarray, owner: str) -> None:
    """``names`` are those of the two columns, if they have any."""
    kinds = [found and found.lastindex for found in (_KIND.fullmatch(normalized(name)) for name in names)]
    is_named = len(kinds) == 2 and all(kinds) and kinds[0] != kinds[1]
    if not is_named and (known_ends(names) or not (ends[0] == ends[1]).any()):
        return
    used = np.array([np.bincount(side, minlength=len(labels)) > 0 for side in ends])
    shared = [labels[node] for node in np.flatnonzero(used.all(axis=0))[:1].tolist()]
    if shared and (is_named or _are_numbered_apart(labels, ends, used)):
        warnings.warn(
            f"the two ends seem to be two kinds of nodes, but an id such as {shared[0]!r:.40} "
            f"in both columns is read as one node; turn the option bipartite on{owner} if they are two sides, or off",
            stacklevel=4,
        )


def _are_numbered_apart(labels: Sequence[Any], ends: np.ndarray, used: np.ndarray) -> bool:
    """Each column counts up to a number of its own, and the same id meets itself about as often as by chance."""
    counts, m = used.sum(axis=1), ends.shape[1]
    if m < _FEWEST_ROWS or counts.max() < _UNEQUAL * counts.min():
        return False
    if not all(text.isdecimal() and len(text) < 19 for text in map(str, labels)):
        return False
    ids = np.array(list(map(int, labels)))
    by_chance = np.bincount(ends[0], minlength=len(ids)) @ np.bincount(ends[1], minlength=len(ids)) / m
    sources, targets = ids[ends]
    is_gapless = all(count >= _GAPLESS * ids[side].max() for count, side in zip(counts, used, strict=True))
    is_unordered = (sources < targets).any() and (sources > targets).any()
    return bool(is_gapless and is_unordered and np.count_nonzero(sources == targets) <= _BY_CHANCE * by_chance)

"""What marks the tables of edges that KONECT, Cytoscape and Neo4j export."""

import re
from collections.abc import Iterable, Sequence

from .names import normalized

KONECT = re.compile(rb"\s*%[ \t]*(bip|a?sym)\b[ \t]*(\w*)")
JOINED = re.compile(r"(.+) \([^()]+\) (.+)")


def joined_columns(names: Sequence[str], rows: Sequence[Sequence[str]]) -> tuple[int, int] | None:
    """The column of Cytoscape's names such as ``a (pp) b``, and that of the interactions, or else the first again."""
    words = [normalized(name) for name in names]
    for name, kind in (("sharedname", "sharedinteraction"), ("name", "interaction")):
        if name in words:
            column = words.index(name)
            if 2 * sum(column < len(row) and bool(JOINED.fullmatch(row[column])) for row in rows) > len(rows):
                return column, words.index(kind) if kind in words else column
    return None


def parted(names: Iterable[str], kinds: Iterable[str]) -> tuple[list[str], list[str]]:
    """The sources and targets in such names, empty where there are none. A node's name may have brackets too."""
    sources, targets = [], []
    for name, kind in zip(names, kinds, strict=True):
        source, _, target = name.partition(f" ({kind}) ")
        if not target:
            source, target = found.groups() if (found := JOINED.fullmatch(name)) else ("", "")
        sources.append(source)
        targets.append(target)
    return sources, targets


def lists_nodes_too(names: Sequence[str]) -> bool:
    """Whether this heads Neo4j's export of a whole graph, where the rows that have an ``_id`` are nodes."""
    names = [name.strip(' "').lower() for name in names]
    return {"_start", "_end"} <= set(names) and names[:2] == ["_id", "_labels"]

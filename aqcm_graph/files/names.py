"""The names that people give to the columns of an edge list."""

import re
from collections.abc import Sequence

_PAIRS = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("start", "end"),
    ("ego", "alter"),
    ("parent", "child"),
    ("u", "v"),
    ("i", "j"),
)
_THING = "node|vertex|id|name|user|person|actor|author|gene|protein|interactor|item|character|word|member|player"
_AFFIX = re.compile(r"^(?:node|vertex|id)(?=..)|(?<=..)(?:node|vertex)?(?:id|name|label)?$")
_NUMBERED = re.compile(rf"((?:{_THING})+|col|column)([1a])")
_HEADING = re.compile(rf"(?:{_THING}|source|target|from|to|friend|follower|followee|partner)+s?[12ab]?|[nvx][12]")
_NOT_AN_END = {"", "id", "edgeid", "index", "no", "row", "unnamed0", "type", "weight"}


def plain(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def known_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if this row names them in one of the usual ways."""
    names = [plain(cell) for cell in cells]
    for spelled in (names, [_AFFIX.sub("", name) for name in names]):
        for source, target in _PAIRS:
            if source in spelled and target in spelled:
                return spelled.index(source), spelled.index(target)
    for column, name in enumerate(names):
        match = _NUMBERED.fullmatch(name)
        if match and (partner := match[1] + {"1": "2", "a": "b"}[match[2]]) in names:
            return column, names.index(partner)
    return None


def is_heading(name: str) -> bool:
    """Whether this is a word for a kind of node, such as "user id"."""
    return bool(_HEADING.fullmatch(plain(name)))


def may_be_an_end(name: str) -> bool:
    """Whether a column of this name could hold nodes, unlike row numbers or weights."""
    return plain(name) not in _NOT_AN_END

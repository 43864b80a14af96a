"""The names that people give to the columns of an edge list."""

import re
from collections.abc import Iterator, Sequence

STRING_SCORE = "combinedscore"
DIRECTIONS = ("directed", "undirected", "mutual")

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
_CATALOGUE = "official|preferred|entrez|ensembl|uniprot|string"
_NUMBERED = re.compile(rf"((?:{_CATALOGUE})?(?:{_THING}|symbol)+|.*interactor|col|column)([1a])")
_KIND_OF_NODE = re.compile(rf"(?:{_THING}|source|target|from|to|friend|follower|followee|partner)+s?[12ab]?|[nvx][12]")
_NOT_AN_END = {"", "id", "index", "no", "row", "unnamed0", "type", "weight"}
_EDGE_ID = re.compile(r"(?:.*(?:interaction|relationship)|edge|link|rel)(?:id|no|number|index)|suid")
_ROW_ID = re.compile(r"row(?:id|no|num|number|index)")
# Neo4j's headers say what a column holds, as in weight:double and person:START_ID(Person).
_TYPED = re.compile(r"(?i):(?:int|long|short|byte|float|double|string)$|^.*:(?=(?:start|end)_id\b)|(?<=_id)\(.*\)$")
_WEIGHT = re.compile(r"(?:edge|link)?(?:weight|value|score|count|strength)s?|w|wt|freq|frequency")


def normalized(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", untyped(name))


def untyped(name: str) -> str:
    """A name without its letter case, and without the type that Neo4j adds."""
    return (_TYPED.sub("", name) if ":" in name else name).casefold()


def known_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if this row names them in one of the usual ways."""
    names = [normalized(cell) for cell in cells]
    for spelled in (names, [_AFFIX.sub("", name) for name in names]):
        for source, target in _PAIRS:
            if source in spelled and target in spelled:
                return spelled.index(source), spelled.index(target)
    return next(numbered_pairs(names), None)


def numbered_pairs(cells: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The columns with names such as node1 and node2. BioGRID has a pair for each way to name its interactors."""
    names = [normalized(cell) for cell in cells]
    for column, name in enumerate(names):
        match = _NUMBERED.fullmatch(name)
        if match and (partner := match[1] + {"1": "2", "a": "b"}[match[2]]) in names:
            yield column, names.index(partner)


def is_heading(name: str) -> bool:
    """Whether this is a word for a kind of node, such as "user id"."""
    return bool(_KIND_OF_NODE.fullmatch(normalized(name)))


def may_be_an_end(name: str) -> bool:
    """Whether a column of this name could hold nodes, unlike row numbers or weights."""
    return normalized(name) not in _NOT_AN_END and not is_edge_id(name) and not _ROW_ID.fullmatch(normalized(name))


def is_edge_id(name: str) -> bool:
    """Whether a column of this name tells edges apart, such as "Interaction ID"."""
    return bool(_EDGE_ID.fullmatch(normalized(name)))


def is_weight(name: str) -> bool:
    """Whether this is a word for the strength of an edge, such as "score"."""
    return normalized(name) == STRING_SCORE or bool(_WEIGHT.fullmatch(normalized(name)))


def heads_edges(cells: Sequence[str]) -> bool:
    """Whether these name the parts of an edge. In a series such as gene1, gene2, gene3 they name nodes."""
    names = [normalized(cell) for cell in cells]
    ends = known_ends(cells)
    if ends is None and len(names) > 1 and all(map(is_heading, names[:2])):
        ends = 0, 1
    if ends is None:
        return len(names) < 8 and any(is_weight(name) for name in names if len(name) > 1)
    stem = names[ends[0]][:-1]
    series = sum(bool(re.fullmatch(rf"{stem}(?:\d+|.)", name)) for name in names)
    return series < (3 if stem else 5)

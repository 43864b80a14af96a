"""Text formats without a signature, which an edge-list reader would turn into another graph."""

import re
from typing import NamedTuple

from ..network.tables.cells import is_number
from ..network.tables.exports import JOINED, KONECT
from ..network.tables.names import known_ends
from ..network.tables.roles import Sample
from .graphs.neighbours import NETWORKX_HEADER, fields_of, is_closed
from .graphs.records import is_float

# The interactions that Cytoscape's manual, Pathway Commons and their users write.
_INTERACTION = re.compile(
    r"(?i)pp|pd|pr|rc|cr|gl|pm|mp|ppi|interacts(?:.with)?|activates|inhibits|binds|regulates"
    r"|controls-[a-z-]+|in-complex-with|catalysis-precedes|neighbor-of|\(\w+\)"
)


class Lookalike(NamedTuple):
    """A format that the text fits, and whether an edge list is out of the question."""

    format: str
    certain: bool


def find_lookalike(text: str, whole: bool) -> Lookalike | None:
    """The format that the start of a file has, if it is more than an edge list. ``whole`` says that it is all."""
    if NETWORKX_HEADER.match(text):
        return Lookalike("adjlist", True)
    lines = [line for raw in text.split("\n")[: None if whole else -1] if (line := raw.strip())]
    data = [line for line in lines if line[0] not in "#%"]
    if not data:
        return Lookalike("lgl", True) if len(lines) > 1 and all(re.fullmatch(r"# \S+", one) for one in lines) else None
    if KONECT.match(lines[0].encode()) or (data[1:] and not JOINED.match(data[0]) and all(map(JOINED.match, data[1:]))):
        return None  # the latter is a header above Cytoscape's a (pp) b
    rows = [line.split() for line in data]
    if _is_metis(text, whole):
        return Lookalike("metis", False)
    if _is_tgf(lines):
        return Lookalike("tgf", False)
    if _starts_multiline_list(data):
        return Lookalike("multiline_adjlist", True)
    tabbed = any("\t" in line for line in data)
    return _lgl(lines) or _sif([fields_of(line, "\t") for line in data] if tabbed else rows) or _adjlist(rows, whole)


def refuse_lookalike_rows(sample: Sample, delimiter: str) -> None:
    """Stop at rows without a header whose fields after the second are nodes, as in SIF and adjacency lists."""
    rows = sample.rows
    firsts, seconds = ({row[column] if column < len(row) else "" for row in rows} for column in (0, 1))
    later = {cell for row in rows for cell in row[2:]} - {""}
    if len(rows) < 2 or not later:
        return

    def error(what: str, format: str, columns: str) -> ValueError:
        return ValueError(
            f"the rows from {sample.start} on seem to hold {what}; set the option format={format} if they do, "
            f"or the option columns to the source and target, such as {columns}"
            + '; for a line of members per hyperedge, set the option format="hyperedges"'
            * ("adjlist" in format)
        )

    typed = not any(map(is_number, seconds)) and seconds.isdisjoint(firsts | later)
    if typed and (len(seconds) == 1 or 2 * len(seconds) <= len(rows)) and 3 * len(firsts & later) >= len(later):
        also = "" if delimiter in " \t" else f" and the option delimiter to {delimiter!r}"
        raise error("the kind of each edge between its ends", f'"sif"{also}', "1,3")
    if len(firsts) < len(rows) or any(len(set(row)) < len(row) for row in rows):
        return
    if all(map(is_number, later)):
        adjacent = len(rows) > 2 and max(map(len, rows)) > 3 and later <= firsts | seconds
    else:
        adjacent = 2 * len(later & (firsts | seconds)) >= len(later) > 1
    if adjacent:
        raise error("a node and all its neighbours", '"adjlist"', "1,2")


def _is_metis(text: str, whole: bool) -> bool:
    """A line of counts, and then for each node from 1 a line of neighbours that list it in turn."""
    lines = [line.split() for line in text.split("\n")[:-1] if not line.startswith("%")]
    if not lines or not 2 <= len(lines[0]) <= 4 or not all(_is_count(field) for line in lines for field in line):
        return False
    (n, m, code, sizes), rows = [*map(int, lines[0]), 0, 0][:4], lines[1:]
    if any(rows[n:]) or not re.fullmatch("[01]{1,3}", str(code)):
        return False
    skipped = code // 100 + code // 10 % 10 * (sizes or 1)
    pairs = {(node, int(end)) for node, row in enumerate(rows, 1) for end in row[skipped :: 1 + code % 10]}
    seen = [(node, end) for node, end in pairs if whole or end <= len(rows)]
    complete = len(pairs) == 2 * m if whole else all(end <= n for _, end in pairs)
    return complete and bool(seen) and all(node != end and (end, node) in pairs for node, end in seen)


def _is_count(field: str) -> bool:
    return field.isdecimal() and len(field) < 19


def _is_tgf(lines: list[str]) -> bool:
    """Nodes with distinct ids, a lone #, and edges between those ids."""
    if "#" not in lines or lines[0][0] == "#":
        return False
    rows, mark = [line.split() for line in lines], lines.index("#")
    ids = {row[0] for row in rows[:mark]}
    return len(ids) == mark < len(rows) - 1 and all(
        len(row) > 1 and ids.issuperset(row[:2]) for row in rows[mark + 1 :]
    )


def _starts_multiline_list(lines: list[str]) -> bool:
    """A node and its degree, above a single name with a dictionary. An edge list has two names before one."""
    first = next((place for place, line in enumerate(lines) if line.endswith("}")), 0)
    degrees = [re.fullmatch(r".*\s(\d+)", line) for line in lines[:first]]
    if not first or not all(degrees) or not re.search(r"\s\{(?:'|\}$)", lines[first]):
        return False
    return [found[1] == "0" for found in degrees if found] == [True] * (first - 1) + [False]


def _lgl(lines: list[str]) -> Lookalike | None:
    """Blocks under ``# name``, whose rows are a name and perhaps a number."""
    heads: list[str] = []
    entries: list[tuple[str, str]] = []
    weights: list[str] = []
    for line in lines:
        first, *rest = line.split()
        if first == "#" and len(rest) == 1:
            heads += rest
        elif heads and first[0] not in "#%" and len(rest) < 2 and all(map(is_float, rest)):
            entries.append((heads[-1], first))
            weights += rest
        else:
            return None
    names = {name for _, name in entries}
    recurring = len(heads) > 1 and any(name != head for head, name in entries) and not names.isdisjoint(heads)
    if not weights:
        delimited = all(re.search("[,;|]", name) for name in names)  # rows such as a,b under a comment
        return None if delimited and not recurring else Lookalike("lgl", len(heads) > 1)
    # Each row may as well be an edge below a comment of one word.
    distinct = len(set(entries)) == len(entries)
    fractional = not all(map(str.isdecimal, weights)) and names.isdisjoint(weights)
    alike = any(map(is_float, heads)) or not all(map(is_float, names))
    if recurring or fractional or (alike and distinct):
        return Lookalike("lgl", (recurring and distinct) or (fractional and (alike or recurring)))
    return None


def _sif(rows: list[list[str]]) -> Lookalike | None:
    """Rows whose second field is one of a few words, which occur nowhere as nodes."""
    linking = [row for row in rows if len(row) > 1]
    # networkx ends each row of an edge list in a dictionary.
    if not linking or any(len(row) == 2 or row[-1][-1] == "}" for row in linking) or known_ends(linking[0]):
        return None
    sources, kinds = {row[0] for row in linking}, {row[1] for row in linking}
    targets = {target for row in linking for target in row[2:]}
    if not kinds.isdisjoint(sources | targets) or any(sign in row[0] + row[1] for row in linking for sign in ",;"):
        return None
    known = [bool(_INTERACTION.fullmatch(kind)) for kind in kinds]
    if all(known):
        return Lookalike("sif", True)
    worded = not any(map(is_float, targets))
    if any(map(is_float, kinds)) and not (worded and kinds <= {"1", "-1"}):  # signs, as CellNOpt writes them
        return None
    few = len(kinds) < len(sources | targets if worded else targets)
    chained = few and not sources.isdisjoint(targets)
    typical = worded and (len(kinds) == 1 < len(linking) or 2 * sum(known) >= len(known))
    return Lookalike("sif", False) if chained or typical else None


def _adjlist(rows: list[list[str]], whole: bool) -> Lookalike | None:
    """Rows of several lengths that list each node once, with a node that has no further neighbours."""
    widths = {len(row) for row in rows}
    return Lookalike("adjlist", True) if whole and 1 in widths and len(widths) > 1 and is_closed(rows) else None

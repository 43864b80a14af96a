"""GML, with every id and label as typed."""

import re
import sys
from html.entities import html5
from typing import Any

from ...network.tables.messages import shown
from .records import Bare, Records, graph_reader

# A key and its value, the end of a list, a comment, or else what is amiss.
_TOKEN = re.compile(
    r'\s*+(?:([^\s\[\]"#]++)\s*+(?:#.*+\s*+)*+(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\])|#.*+|(\S++)|\Z)',
)
_ENTITY = re.compile(r"&(?:#(\d{1,7})|#[xX]([\da-fA-F]{1,6})|(\w{1,32}));")
_DRAWING = ("graphics", "LabelGraphics")
_DEPTH = 100

_List = dict[str, Any]  # a value is text, a _List, or a Python list of those where its key repeats


def unescape(text: str) -> str:
    """Resolve character entities. Unlike in HTML they need their semicolon, so ``&region=2`` stays."""
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    if entity[3]:
        return html5.get(entity[3] + ";", entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if 0 < code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else entity[0]


@graph_reader("GML")
def read_gml(text: str, records: Records) -> None:
    """Read GML. Nodes are their labels or names if those are distinct, and else their ids."""
    graphs = _lists(_parse(text), "graph")
    if not graphs:
        raise ValueError("it has no graph [ ... ]")
    records.only_first(len(graphs))
    records.directed = _is_directed(graphs[0], False)
    edges: list[tuple[_List, bool]] = []
    _walk(graphs[0], records.directed, records, edges)
    for edge, directed in edges:
        source, target = (records.declared(_id(edge.pop(end, None), records)) for end in ("source", "target"))
        records.edge(source, target, _is_directed(edge, directed), edge)
    records.label_attributes = ["label", "name"]


def _parse(text: str) -> _List:
    open_lists: list[_List] = [{}]
    for token in _TOKEN.finditer(text):
        key, opens, quoted, bare, closes, stray = token.groups()
        if key and (key[0].isalpha() or key[0] == "_") and len(open_lists) < _DEPTH:
            current = open_lists[-1]
            value = {} if opens else Bare(bare) if bare else unescape(quoted)
            if key not in current:
                current[key] = value
            elif isinstance(current[key], list):
                current[key].append(value)
            else:
                current[key] = [current[key], value]
            if isinstance(value, dict):
                open_lists.append(value)
        elif closes and len(open_lists) > 1:
            open_lists.pop()
        elif found := key or closes or stray:
            line = text.count("\n", 0, token.end() - len(token[0].lstrip())) + 1
            raise ValueError(
                f"line {line} has {shown(found)} in place of a key and its value; check quotes and brackets"
            )
    if len(open_lists) > 1:
        raise ValueError("it ends before its last ], so it may be cut short")
    return open_lists[0]


def _lists(owner: _List, key: str) -> list[_List]:
    """Remove and return all the lists under a key."""
    found = owner.pop(key, [])
    found = found if isinstance(found, list) else [found]
    if not all(isinstance(one, dict) for one in found):
        raise ValueError(f"{key} must be followed by [ ... ]")
    return found


def _walk(graph: _List, directed: bool, records: Records, edges: list[tuple[_List, bool]]) -> None:
    """Add the nodes of a graph and of those within it, and set their edges aside until all nodes are known."""
    directed = _is_directed(graph, directed)
    inner = _inner(graph)
    for node in _lists(graph, "node"):
        inner += _inner(node)
        name = node.pop("id", f"node {len(records.index) + 1}")
        if not isinstance(name, str):
            raise ValueError(f"node {len(records.index) + 1} needs a single id")
        records.declare(name, {key: value or None for key, value in node.items() if key not in _DRAWING})
    edges += [(edge, directed) for edge in _lists(graph, "edge")]
    for nested in inner:
        _walk(nested, directed, records, edges)
    if strays := [
        key for key in graph if key.lower() in ("node", "edge", "nodes", "edges") and not isinstance(graph[key], str)
    ]:
        records.remark(f"the lists {shown(strays[0])} are skipped; GML calls them node and edge")


def _inner(owner: _List) -> list[_List]:
    return [] if isinstance(owner.get("graph"), str) else _lists(owner, "graph")


def _id(end: Any, records: Records) -> Any:
    """The id that an end names. A whole number may be spelled otherwise than at its node, as in 1.0."""
    if isinstance(end, str) and end not in records.index and (whole := re.fullmatch(r"\+?0*(\d+)(?:\.0*)?", end)):
        return whole[1]
    return end


def _is_directed(owner: _List, default: bool) -> bool:
    word = str(owner.get("directed", default)).lower()
    if word not in ("0", "1", "false", "true"):
        raise ValueError(f"directed must be 0 or 1, not {shown(word)}")
    return word in ("1", "true")

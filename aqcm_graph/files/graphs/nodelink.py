"""JSON: networkx's node-link and adjacency data, and what D3, graphology and Cytoscape write."""

import json
from typing import Any

from ...network import Network
from ..options import Options, shown
from ..unpack import Content
from .records import Records, text_of

_EXPECTED = 'it needs a list "nodes" and a list "links" or "edges", as networkx.node_link_data gives'
_ENDS = (("source", "target"), ("from", "to"))

_Entry = dict[str, Any]


def read_json(content: Content, options: Options) -> Network:
    """Read JSON. Nodes are their ids as text, and without ids their names or places."""
    text, records = text_of(content, options), Records("JSON", options)
    with records.parsing():
        document = _unwrapped(json.loads(text))
        declared = document.get("directed")
        if declared not in (True, False, None):
            raise ValueError(f'"directed" must be true or false, not {shown(declared)}')
        records.directed = bool(declared)
        nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
        key = next((key for key in ("id", "key") if all(key in node for node in nodes)), None)
        if key is None and any("id" in node for node in nodes):
            raise ValueError('some nodes have no "id"; add it')
        for place, node in enumerate(nodes):
            records.declare(_text(node.pop(key)) if key else str(place), node)
        if "adjacency" in document:
            _add_adjacency(document["adjacency"], declared, records)
        for name in ("links", "edges"):
            _add_links([_flat(link) for link in _list(document.get(name, []))], declared, records)
    return records.network([] if key else ["name", "label"])


def _unwrapped(document: Any) -> _Entry:
    """The object that holds the nodes and edges, wherever the writer has put it."""
    if not isinstance(document, dict):
        raise ValueError(_EXPECTED)
    if "nodes" not in document:
        inner = document.get("elements", document.get("graph"))
        if isinstance(inner, list):  # Cytoscape.js may list nodes and edges together
            linking = [{"source", "target"} <= _flat(element).keys() for element in inner]
            inner = {
                name: [element for element, link in zip(inner, linking, strict=True) if link == wanted]
                for name, wanted in (("nodes", False), ("edges", True))
            }
        document = document | {"edges": []} | inner if isinstance(inner, dict) else {}
    lists = [name for name in ("links", "edges", "adjacency") if name in document]
    if not lists or not _list(document.get("nodes")):
        raise ValueError(_EXPECTED)
    if len(filled := [name for name in lists if document[name]]) > 1:
        raise ValueError(f'it has both "{filled[0]}" and "{filled[1]}"; keep one')
    if isinstance(settings := document.get("options"), dict) and settings.get("type") in ("directed", "mixed"):
        document.setdefault("directed", True)  # graphology, which marks the edges that are undirected
    return document


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError(_EXPECTED)
    return value


def _flat(entry: Any) -> _Entry:
    """An object with its attributes beside its id. Cytoscape's other members are about the drawing."""
    if not isinstance(entry, dict):
        raise ValueError(f'an edge must be an object with "source" and "target", not {shown(entry)}')
    if isinstance(entry.get("data"), dict) and entry.keys().isdisjoint(("id", "key", "source", "from")):
        return entry["data"]
    for name in ("data", "attributes", "metadata"):
        if isinstance(entry.get(name), dict):
            entry = entry.pop(name) | entry
    return entry


def _text(name: Any) -> str:
    """An id as a label. A list was a tuple, and D3 replaces an end by its whole node."""
    if isinstance(name, dict) and "id" in name:
        return _text(name["id"])
    if name is None or isinstance(name, dict):
        raise ValueError(f"an id must be text or a number, not {shown(json.dumps(name))}")
    return str(_tupled(name))


def _tupled(name: Any) -> Any:
    return tuple(map(_tupled, name)) if isinstance(name, list) else name


def _add_links(links: list[_Entry], arc: bool | None, records: Records) -> None:
    ends: list[Any] = []
    for link in links:
        pair = next((pair for pair in _ENDS if pair[0] in link and pair[1] in link), None)
        if pair is None:
            raise ValueError(f'edge {len(ends) // 2 + 1} has no "source" and "target"; name its ends so')
        ends += [link.pop(end) for end in pair]
    names = list(map(_text, ends))
    if not records.index.keys() >= set(names):
        # D3 and early networkx give an end as its place among the nodes; D3 also as a name.
        known = {str(name): node for node, name in records.attributes.get("name", {}).items()}
        ids = list(records.index)
        if len(known) == len(ids) and known.keys() >= set(names):
            names = [ids[known[name]] for name in names]
        elif records.index.keys().isdisjoint(names) and all(type(end) is int and 0 <= end < len(ids) for end in ends):
            names = [ids[end] for end in ends]
    for link, source, target in zip(links, names[::2], names[1::2], strict=True):
        directed = False if link.get("undirected") is True else arc
        records.edge(records.declared(source), records.declared(target), directed, link)


def _add_adjacency(rows: Any, arc: bool | None, records: Records) -> None:
    if len(_list(rows)) != len(records.index):
        raise ValueError('"adjacency" needs one list for each node')
    entries = [
        (source, records.declared(_text(link.pop("id", None))), link)
        for source, row in enumerate(rows)
        for link in map(_flat, _list(row))
    ]
    pairs = {(source, target) for source, target, _ in entries}
    for source, target, link in entries:
        if arc is not False or source <= target or (target, source) not in pairs:  # else its other end lists it too
            records.edge(source, target, arc, link)

"""JSON: networkx's node-link and adjacency data, and what D3, graphology, Cytoscape and VOSviewer write."""

import json
from collections.abc import Iterable
from typing import Any

from ...network.tables.messages import shown
from ...network.tables.names import known_ends
from ...network.tables.options import Options
from .hif import add_hif
from .records import Records, graph_reader

_EXPECTED = 'it needs a list "nodes" and a list "links" or "edges", as networkx.node_link_data gives'
_IDS = ("id", "key")
_ENDS = (("source", "target"), ("from", "to"), ("source_id", "target_id"))

_Entry = dict[str, Any]


@graph_reader("JSON")
def read_json(text: str, records: Records) -> None:
    """Read JSON. Nodes are their ids as text, and without ids their names or places."""
    document = json.loads(text)
    if isinstance(document, dict) and "incidences" in document:
        add_hif(document, _as_label, records)
        return
    document = _unwrapped(document)
    declared = document.get("directed")
    if declared not in (True, False, None):
        raise ValueError(f'"directed" must be true or false, not {shown(declared)}')
    records.directed = bool(declared)
    links = [_flat(link) for name in ("links", "edges") for link in _list(document.get(name, []))]
    ends = _take_ends(links, records.options)
    entries = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    nodes = list(map(_flat, entries))
    key = _common(entries, _IDS) or _common(nodes, _IDS)  # an id goes before an attribute of that name
    by_networkx = "multigraph" in document
    named_by = _named_by(nodes, key, ends, by_networkx, records)
    key = named_by if named_by and (by_networkx or key is None) else key
    if key is None and any("id" in node for node in nodes):
        raise ValueError('some nodes have no "id"; add it')
    ids = [_as_label(node[key]) if key else str(place) for place, node in enumerate(nodes)]
    names = [_as_label(node[named_by]) if named_by else str(place) for place, node in enumerate(nodes)]
    for name, node in zip(ids, nodes, strict=True):
        records.declare(name, {member: value for member, value in node.items() if member != key})
    if "adjacency" in document:
        _add_adjacency(document["adjacency"], key or "id", declared, records)
    id_of = dict(zip(names, ids, strict=True))
    numbers = [records.declared(id_of.get(name, name)) for name in map(_as_label, ends)]
    for link, source, target in zip(links, numbers[::2], numbers[1::2], strict=True):
        records.edge(source, target, False if link.get("undirected") is True else declared, link)
    records.label_attributes = [] if key else ["name", "label"]


def _unwrapped(document: Any) -> _Entry:
    """The object that holds the nodes and edges, wherever the writer has put it."""
    if not isinstance(document, dict):
        raise ValueError(_EXPECTED)
    if "nodes" not in document:
        inner = document.get("elements", document.get("graph", document.get("network")))
        if isinstance(inner, dict) and "items" in inner:
            inner = _from_vosviewer(inner)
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


def _from_vosviewer(network: _Entry) -> _Entry:
    """A link's strength is its weight. An item's weights and scores get the names that they have in a map file."""
    items, links = (list(map(_flat, _list(network.get(name)))) for name in ("items", "links"))
    for item in items:
        for kind in ("weight", "score"):
            if isinstance(item.get(f"{kind}s"), dict):
                item |= {f"{kind}<{name}>": value for name, value in item.pop(f"{kind}s").items()}
    return {"nodes": items, "links": [{"weight": link.get("strength", 1)} | link for link in links]}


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
            entry = entry[name] | {member: value for member, value in entry.items() if member != name}
    return entry


def _as_label(name: Any) -> str:
    """An id as a label. A list was a tuple, and D3 replaces an end by its whole node."""
    if isinstance(name, dict) and "id" in name:
        return _as_label(name["id"])
    if name is None or isinstance(name, dict):
        raise ValueError(f"an id must be text or a number, not {shown(json.dumps(name))}")
    return str(_tupled(name))


def _tupled(name: Any) -> Any:
    return tuple(map(_tupled, name)) if isinstance(name, list) else name


def _common(nodes: list[_Entry], members: Iterable[str]) -> str | None:
    return next((member for member in members if all(member in node for node in nodes)), None)


def _take_ends(links: list[_Entry], options: Options) -> list[Any]:
    """Take the source and the target out of each link in turn."""
    first = list(links[0]) if links else []
    pairs: list[Any] = [options.columns, *_ENDS, [first[place] for place in known_ends(first) or ()]]
    ends: list[Any] = []
    for number, link in enumerate(links, 1):
        pair = next((pair for pair in pairs if pair and pair[0] in link and pair[1] in link), None)
        if pair is None:
            raise ValueError(f'edge {number} has no "source" and "target"; name its ends in the option columns')
        ends += [link[end] for end in pair]
        for end in pair:
            link.pop(end, None)
    return ends


def _named_by(nodes: list[_Entry], key: str | None, ends: list[Any], by_networkx: bool, records: Records) -> str | None:
    """The member of the nodes whose values the ends are, or None if they are places, as in D3 and early networkx."""
    wanted, last = set(map(_as_label, ends)), next(reversed(nodes[0]), None)  # networkx writes the id last, by any name
    places, types = list(map(str, range(len(nodes)))), set(map(type, ends))
    in_range = wanted.issubset(places)
    # Where the ends may be places, a member of another type, such as "1" for 1, is no rival to them.
    fitting: dict[str, list[str]] = {}
    for member in dict.fromkeys(filter(None, (key, "name", last, *nodes[0]))):
        values = [node.get(member) for node in nodes]
        kinds = tuple(types) if ends and in_range and member != key else (int, float, str, list)
        if all(isinstance(value, kinds) or (member == key and value) for value in values):
            texts = list(map(_as_label, values))
            if len(set(texts)) == len(nodes) and wanted.issubset(texts):
                fitting[member] = texts
    chosen = next(iter(fitting), None)
    unlike_ids = key is not None and wanted.isdisjoint(_as_label(node[key]) for node in nodes)
    may_be_places = in_range and (key is None or (unlike_ids and types <= {int} and chosen != "name"))
    if may_be_places and chosen != key and (last == key or not by_networkx):
        rival, chosen = chosen, None
    else:
        rival = last if by_networkx else None
        chosen = chosen or (None if may_be_places else key)
    reading = fitting.get(chosen or "", places)
    if ends and fitting.get(rival or "", reading) != reading:
        records.remark(
            f"the ends of the edges are read as the nodes' {shown(chosen) if chosen else 'places'}; "
            f'if they are their {shown(rival)}, make that the "id" of each node'
        )
    return chosen


def _add_adjacency(rows: Any, key: str, arc: bool | None, records: Records) -> None:
    if len(_list(rows)) != len(records.index):
        raise ValueError('"adjacency" needs one list for each node')
    entries = [
        (source, records.declared(_as_label(link.pop(key, None))), link)
        for source, row in enumerate(rows)
        for link in map(_flat, _list(row))
    ]
    pairs = {(source, target) for source, target, _ in entries}
    for source, target, link in entries:
        if arc is not False or source <= target or (target, source) not in pairs:  # else its other end lists it too
            records.edge(source, target, arc, link)

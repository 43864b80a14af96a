"""GraphML, with nested graphs and the labels that yEd draws."""

from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from ...network.tables.messages import shown
from .markup import chosen, parse_xml, required, truth, value_of
from .records import Records, graph_reader

_DIRECTIONS = {"directed": True, "undirected": False}
_UNREAD = {
    "hyperedge": "it has hyperedges; write each as a node with an edge to every member",
    "locator": "it points to a graph in another file; put that graph in its place",
}


class _Key(NamedTuple):
    name: str
    kind: str | None


@graph_reader("GraphML")
def read_graphml(text: str, records: Records) -> None:
    """Read GraphML. Nodes are their ids, unless igraph numbered them n0, n1, ... beside their names."""
    root = parse_xml(text, "graphml")
    node_keys, edge_keys = _keys(root, "node", records.node_defaults), _keys(root, "edge", records.edge_defaults)
    graphs = root.findall("graph")
    records.only_first(len(graphs))
    records.directed = chosen(graphs[0], "edgedefault", _DIRECTIONS, False)
    edges: list[tuple[Element, bool]] = []
    _add_graph(graphs[0], records.directed, records, node_keys, edges)
    for edge, directed in edges:
        source, target = (records.node(required(edge, end)) for end in ("source", "target"))
        records.edge(source, target, truth(edge, "directed", directed), _data_values(edge, edge_keys))
    if all(name == f"n{number}" for name, number in records.index.items()):
        records.label_attributes = ["name"]


def _keys(root: Element, owner: str, defaults: dict[str, Any]) -> dict[str, _Key]:
    """The keys by id, and into ``defaults`` those of the owner. Cytoscape uses one id for several owners."""
    own, others = {}, {}
    for element in root.iterfind("key"):
        name = required(element, "id")
        key = _Key(element.get("attr.name") or element.get("yfiles.type") or name, element.get("attr.type"))
        if element.get("for", "all") not in (owner, "all"):
            others[name] = key
            continue
        own[name] = key
        if (default := element.findtext("default", "")).strip():
            defaults[key.name] = value_of(default, key.kind)
    return others | own


def _add_graph(
    graph: Element, directed: bool, records: Records, keys: dict[str, _Key], edges: list[tuple[Element, bool]]
) -> None:
    """Add the nodes of a graph and of those within it, and set their edges aside until all nodes are known."""
    directed = chosen(graph, "edgedefault", _DIRECTIONS, directed)
    for element in graph:
        if element.tag in _UNREAD:
            raise ValueError(_UNREAD[element.tag])
        if element.tag == "node":
            records.describe(records.node(required(element, "id")), _data_values(element, keys))
        elif element.tag == "edge":
            edges.append((element, directed))
        if element.tag != "data" and element.find("locator") is not None:
            raise ValueError(_UNREAD["locator"])
        for inner in [element] if element.tag == "graph" else element.findall("graph"):
            _add_graph(inner, directed, records, keys, edges)


def _data_values(element: Element, keys: dict[str, _Key]) -> dict[str, Any]:
    values = {}
    for data in element.findall("data"):
        key = keys.get(required(data, "key"))
        if key is None:
            raise ValueError(f"no <key> has the id {shown(data.get('key'))}; declare it")
        if len(data):
            values.update(_drawn(data))
        else:
            values[key.name] = value_of(data.text or "", key.kind)
    return values


def _drawn(data: Element) -> dict[str, Any]:
    """The place, shape and label in yEd's drawing of a node or an edge."""
    found = {}
    for name, path, attribute in (
        ("shape_type", "GenericNode", "configuration"),
        ("x", "*/Geometry", "x"),
        ("y", "*/Geometry", "y"),
        ("shape_type", "*/Shape", "type"),
        ("label", ".//NodeLabel", None),
        ("label", ".//EdgeLabel", None),
    ):
        if (part := data.find(path)) is not None:
            found[name] = part.get(attribute) if attribute else part.text
    return found

"""GEXF of every version. A dynamic graph is read as all that it ever holds."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from ...network.checked import DEFAULT_WEIGHT
from ...network.tables.messages import shown
from .markup import chosen, parse_xml, required, value_of
from .records import Records, as_number, graph_reader

_EDGE_TYPES = {word: word for word in ("directed", "undirected", "mutual")}

_Columns = dict[str, tuple[str, str | None]]  # the title and type of each attribute, by its id


@graph_reader("GEXF")
def read_gexf(text: str, records: Records) -> None:
    """Read GEXF. Nodes are their ids."""
    graphs = parse_xml(text, "gexf").findall("graph")
    records.only_first(len(graphs))
    _add_nodes(graphs[0], records)
    _add_edges(graphs[0], records)


def _add_nodes(graph: Element, records: Records) -> None:
    columns = _columns(graph, "node", records.node_defaults)
    parents = {child: node.get("id") for node in graph.iter("node") for child in node.iterfind("nodes/node")}
    for node in graph.iter("node"):
        own = {end: value_of(node.attrib[end], graph.get("timeformat")) for end in ("start", "end") if node.get(end)}
        own |= {"label": node.get("label"), "pid": node.get("pid", parents.get(node))}
        values = _attvalues(node, columns) | {name: value for name, value in own.items() if value is not None}
        records.describe(records.node(required(node, "id")), values)


def _add_edges(graph: Element, records: Records) -> None:
    columns = {"weight": ("weight", "double"), **_columns(graph, "edge", records.edge_defaults)}
    default = chosen(graph, "defaultedgetype", _EDGE_TYPES, "undirected")
    records.directed = default == "directed"
    edges = list(graph.iter("edge"))
    for edge, values in zip(edges, _edge_values(edges, columns, records), strict=True):
        source, target = (records.node(required(edge, end)) for end in ("source", "target"))
        kind = _EDGE_TYPES.get(edge.get("type", "").strip().lower(), default)  # networkx puts any attribute "type" here
        both = kind == "mutual" and records.directed
        records.edge(source, target, both or kind == "directed", values)
        if both and source != target:
            records.edge(target, source, True, values)


def _edge_values(edges: list[Element], columns: _Columns, records: Records) -> Iterator[dict[str, Any]]:
    """The attributes of each edge. Its own weight goes before an <attvalue>, unless all are the placeholder 1."""
    titles = [columns["weight"][0], *(title for title, _ in columns.values() if title.casefold() == "weight")]
    for title in reversed(titles):
        if title in records.edge_defaults:
            records.edge_defaults["weight"] = records.edge_defaults[title]
    by_default = records.options.weight == DEFAULT_WEIGHT
    weighted = any(as_number(edge.get("weight") or 1) != 1 for edge in edges)
    for edge in edges:
        values = _attvalues(edge, columns)
        attvalue = next((values[title] for title in titles if title in values), None)
        values |= {name: edge.attrib[name] for name in ("weight", "label") if edge.get(name)}
        if attvalue is not None:
            values["attvalue"] = attvalue
            if not (weighted and edge.get("weight")):
                values["weight"] = attvalue
            elif by_default and not isinstance(attvalue, list) and as_number(attvalue) != as_number(values["weight"]):
                records.remark(
                    "some edges have a second weight in an <attvalue>, which is left out; "
                    "set the option weight to 'attvalue' to use it"
                )
        yield values


def _columns(graph: Element, owner: str, defaults: dict[str, Any]) -> _Columns:
    """The attributes of nodes or of edges. Their defaults go into ``defaults``."""
    columns = {}
    for attribute in graph.iterfind(f"attributes[@class='{owner}']/attribute"):
        name = required(attribute, "id")
        title, kind = columns[name] = attribute.get("title", name), attribute.get("type")
        if (default := attribute.findtext("default", "")).strip():
            defaults[title] = value_of(default, kind)
    return columns


def _attvalues(element: Element, columns: _Columns) -> dict[str, Any]:
    """The value of each attribute, or a list if it changes over time."""
    found: dict[str, list[Any]] = {}
    for entry in (entry for group in element.findall("attvalues") for entry in group.findall("attvalue")):
        name = entry.get("for") or required(entry, "id")  # version 1.0 says id
        if name not in columns:
            raise ValueError(f"no <attribute> has the id {shown(name)}; declare it")
        title, kind = columns[name]
        found.setdefault(title, []).append(value_of(required(entry, "value"), kind))
    return {title: values[0] if len(set(values)) == 1 else values for title, values in found.items()}

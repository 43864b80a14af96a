"""GraphML and GEXF through networkx, and GML and Pajek through igraph."""

import html
import io
import re
import tempfile
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..network import Network
from ..runtime.limits import require_memory
from .decoding import as_utf8
from .options import Options, assemble, find_weight, parsing
from .unpack import Content, refuse_entities

_MEMORY_PER_BYTE = 20
_XML_DECLARATION = re.compile(rb"\A(\s*)<\?xml[^>]*>")
# networkx writes 1.E-05, which igraph rejects.
_BARE_POINT = re.compile(rb"(?m)( -?\d+)\.(?=(?:[eE][+-]?\d+)?$)")
_PAJEK_SECTION = re.compile(rb"(?im)^(?=[ \t]*\*(?:arcs|edges|matrix))")


def read_graphml(content: Content, options: Options) -> Network:
    """Read GraphML. Nodes are their ids, unless igraph numbered them n0, n1, ... beside their names."""
    import networkx as nx

    xml = _xml(content, options)
    with parsing("GraphML"):
        graph = nx.read_graphml(io.BytesIO(xml), force_multigraph=True)
    numbered = all(node == f"n{number}" for number, node in enumerate(graph))
    return _from_networkx(graph, ["name"] if numbered else [], options)


def read_gexf(content: Content, options: Options) -> Network:
    """Read GEXF. Nodes are their ids."""
    import networkx as nx

    # Writers spell the namespace of each version in several ways, and networkx knows one.
    namespace = rb"""xmlns=["']https?://(?:www\.)?gexf\.net/1\.2(?:draft)?/?["']"""
    xml = re.sub(namespace, b'xmlns="http://www.gexf.net/1.2draft"', _xml(content, options), count=1)
    with parsing("GEXF"):
        graph = nx.read_gexf(io.BytesIO(xml))
    return _from_networkx(graph, [], options)


def read_gml(content: Content, options: Options) -> Network:
    """Read GML. Nodes are their labels or names if those are distinct, and else their ids."""
    text = _text(content, options)
    text = _BARE_POINT.sub(rb"\1.0", text)
    # igraph knows few character entities, so all are kept from it and resolved afterwards.
    graph = _through_igraph(text.replace(b"&", b"&amp;"), "gml", "GML")
    attributes = {
        name: [html.unescape(value) if isinstance(value, str) else value for value in values]
        for name, values in _vertex_attributes(graph).items()
    }
    ids = attributes.pop("id", range(graph.vcount()))
    labels = _take_names(attributes, ["label", "name"]) or [str(number) for number in ids]
    name = find_weight(options.weight, graph.es.attributes()) if graph.ecount() else None
    if name and re.search(rb"(?i)\b%s\s+[+-]?nan\b" % re.escape(name).encode(), text):
        raise ValueError(f"an edge has NaN for {name!r}; weights must be finite numbers")
    arcs = np.full(graph.ecount(), graph.is_directed())
    return assemble(labels, _ends(graph), _weights(graph, name), arcs, options.directed, attributes)


def read_pajek(content: Content, options: Options) -> Network:
    """Read Pajek. Nodes are their names if those are distinct, and else their numbers from 1."""
    import igraph

    text = _text(content, options)
    for count in re.findall(rb"(?i)\*vertices\s+\+?(\d{1,30})", text):
        content.check_declared(int(count))
    text = re.sub(rb"(?m)^[ \t]*+(?=[\n%])", b"%", text)  # igraph takes an empty line for the end
    # igraph gives all edges one direction, so each kind of section is read apart, at its own lines.
    vertices, *sections = _PAJEK_SECTION.split(text)
    if not sections:
        raise ValueError("not a readable Pajek file: it has no *Edges, *Arcs or *Matrix section")
    parts = []
    for kind in (b"*a", b"*m", b"*e"):
        chosen = [section.lstrip()[:2].lower() == kind for section in sections]
        if any(chosen):
            kept = (s if keep else b"%\n" * s.count(b"\n") for s, keep in zip(sections, chosen, strict=True))
            parts.append(_through_igraph(vertices + b"".join(kept), "pajek", "Pajek"))
    attributes = _vertex_attributes(parts[0])
    naming = "name" if int(igraph.__version__.split(".")[0]) else "id"
    labels = _take_names(attributes, [naming]) or [str(node + 1) for node in range(parts[0].vcount())]
    name = find_weight(options.weight, {name for part in parts for name in part.es.attributes()})
    weights = [weight for part in parts for weight in _weights(part, name)]
    arcs = np.concatenate([np.full(part.ecount(), part.is_directed()) for part in parts])
    return assemble(labels, np.hstack(list(map(_ends, parts))), weights, arcs, options.directed, attributes)


def _text(content: Content, options: Options) -> bytes:
    require_memory(_MEMORY_PER_BYTE * len(content.data), "parsing the file")
    return as_utf8(content.data, options.encoding)


def _xml(content: Content, options: Options) -> bytes:
    """The document as UTF-8, without the declaration that may name another encoding."""
    xml = _XML_DECLARATION.sub(rb"\1", _text(content, options))
    refuse_entities(xml)
    return xml


def _take_names(attributes: dict[str, list[Any]], candidates: Sequence[str]) -> list[str] | None:
    """Remove and return the first of these attributes that tells all nodes apart."""
    for name in candidates:
        values = attributes.get(name, [None])
        if None not in values and len(set(map(str, values))) == len(values):
            return list(map(str, attributes.pop(name)))
    return None


def _number(weight: Any) -> Any:
    """A weight that was stored as text, as a number if it spells one."""
    try:
        return float(weight) if isinstance(weight, str) else weight
    except ValueError:
        return weight


def _from_networkx(graph: Any, naming: Sequence[str], options: Options) -> Network:
    defaults = graph.graph.get("node_default", {})
    nodes = [defaults | data for data in graph.nodes.values()]
    attributes = {}
    for name in dict.fromkeys(name for data in nodes for name in data):
        values = [data.get(name) for data in nodes]
        if values != list(graph) and not any(isinstance(value, dict | list) for value in values):
            attributes[name] = values
    labels = _take_names(attributes, naming) or list(graph)

    index = {node: number for number, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    ends = np.array([(index[u], index[v]) for u, v, _ in edges], np.int32).reshape(-1, 2).T
    defaults = graph.graph.get("edge_default", {})
    present = {str(name) for *_, data in edges for name in data}.union(map(str, defaults))
    name = find_weight(options.weight, present) if edges else None
    weights = [_number(data.get(name, defaults.get(name, 1.0))) for *_, data in edges] if name else None
    directed = graph.is_directed() if options.directed is None else options.directed
    return assemble(labels, ends, weights, np.full(len(edges), graph.is_directed()), directed, attributes)


def _through_igraph(text: bytes, format: str, kind: str) -> Any:
    import igraph

    with tempfile.TemporaryFile() as stream:  # igraph reads only from files of the operating system
        stream.write(text)
        stream.flush()
        stream.seek(0)
        with parsing(kind):
            return igraph.Graph.Read(stream, format=format)


def _is_absent(value: Any) -> bool:
    return value is None or value == "" or value != value


def _vertex_attributes(graph: Any) -> dict[str, list[Any]]:
    """igraph holds all numbers as floats and absent values as NaN or "". Give integers and None."""
    attributes = {}
    for name in graph.vs.attributes():
        values = [None if _is_absent(value) else value for value in graph.vs[name]]
        if all(isinstance(value, float) and value.is_integer() for value in values if value is not None):
            values = [None if value is None else int(value) for value in values]
        attributes[name] = values
    return attributes


def _ends(graph: Any) -> np.ndarray:
    return np.array(graph.get_edgelist(), np.int32).reshape(-1, 2).T


def _weights(graph: Any, name: str | None) -> list[Any]:
    if name not in graph.es.attributes():
        return [1.0] * graph.ecount()
    return [1.0 if _is_absent(value) else _number(value) for value in graph.es[name]]

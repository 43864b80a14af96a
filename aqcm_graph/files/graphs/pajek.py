"""Pajek networks and projects, and Infomap's dialect of them."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...network.tables.messages import shown
from .pajek_rows import Line, Vertices, add_lists, add_matrix, add_pairs
from .records import Bare, Records, graph_reader

_HEADING = re.compile(r"(?m)^[ \t]*+\*[ \t]*+([^\W\d]*+)(.*+)")
# The reader of each section of edges, and whether they are directed. Infomap leaves that to an option.
_EDGE_SECTIONS: dict[str, Any] = {
    "arcs": (add_pairs, True),
    "edges": (add_pairs, False),
    "links": (add_pairs, None),
    "bipartite": (add_pairs, None),
    "arcslist": (add_lists, True),
    "edgeslist": (add_lists, False),
    "matrix": (add_matrix, True),
}
_COLUMNS = ("partition", "vector")
_QUOTED = re.compile(r'"(?:[^"\\\n]|\\["\\])*+"')
_WELL_ESCAPED = re.compile(rf'(?:\s*+(?:{_QUOTED.pattern}|[^\s"\\]++)(?!\S))*+\s*+')
_BY_NETWORKX = re.compile(rf"\s*+\*vertices\s++\d++\s++\d++\s++(?:{_QUOTED.pattern}|\S++)(?:[ \t]++\S++){{3}}")
_LAYERED = ("states", "multilayer", "multiplex", "intra", "inter")


class _Section(NamedTuple):
    kind: str
    title: str
    line: int
    body: str

    def rows(self) -> Iterator[Line]:
        for line, text in enumerate(self.body.split("\n"), self.line):
            if (text := text.strip()) and text[0] not in "%#":
                yield Line(line, text)


@graph_reader("Pajek")
def read_pajek(text: str, records: Records) -> None:
    """Read the first network. Nodes are their names if those are distinct, and else their numbers."""
    _add_network(_unescaped(text) if "\\" in text and _has_escapes(text, records) else text, records)


@graph_reader("Pajek")
def read_escaped_pajek(text: str, records: Records) -> None:
    """Read a file that has a backslash before each backslash and quotation mark in a name."""
    _add_network(_unescaped(text), records)


def _add_network(text: str, records: Records) -> None:
    networks, columns = _sorted(_sections(text), records)
    records.only_first(len(networks))
    sections = networks[0] if networks else []
    vertices = Vertices(records)
    if sections and sections[0].kind == "vertices":
        head = sections.pop(0)
        vertices.add(Line(head.line, head.title), list(head.rows()))
    if not sections:
        raise ValueError("it has no *Edges, *Arcs or *Matrix section")
    for section in sections:
        add, arc = _EDGE_SECTIONS[section.kind]
        add(section.rows(), arc, vertices)
    records.directed = all(_EDGE_SECTIONS[section.kind][1] for section in sections)
    for section in columns:
        _add_column(section, records)
    records.label_attributes = ["name"]


def _unescaped(text: str) -> str:
    return re.sub(r'\\(["\\])', lambda found: found[1].replace('"', "&#34;"), text)


def _has_escapes(text: str, records: Records) -> bool:
    """Whether backslashes escape, as from networkx 3.7 on. For Pajek, igraph and older networkx they are letters."""
    if not _WELL_ESCAPED.fullmatch(text):
        return False
    quoted = [field[1:-1] for field in _QUOTED.findall(text)]
    if any('"' in field for field in quoted):
        return True
    if not _BY_NETWORKX.match(text) or not all(re.search(r"[\s\\]", field) for field in quoted):
        return False
    if any(" " not in field for field in quoted):  # older networkx quotes only what has a space
        return True
    records.remark(
        "doubled backslashes are kept; if networkx 3.7 or later wrote the file, set the option format to pajek_escaped"
    )
    return False


def _sections(text: str) -> list[_Section]:
    before, *parts = _HEADING.split(text)
    sections = [_Section("", "", 1, before)]
    for kind, title, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        line = sections[-1].line + sections[-1].body.count("\n")
        sections.append(_Section(kind.lower() or "*", title.strip(), line, body))
    return sections


def _sorted(sections: list[_Section], records: Records) -> tuple[list[list[_Section]], list[_Section]]:
    """The sections of each network, and the partitions and vectors with their values."""
    networks: list[list[_Section]] = []
    columns: list[_Section] = []
    owner = "network"  # other parts of a project have a line *Vertices too
    for section in sections:
        if section.kind in _LAYERED:
            raise ValueError(
                f"line {section.line} begins Infomap's *{section.kind.title()}; "
                "merge the layers or states into one section *Links"
            )
        if section.kind in ("", "network"):
            owner = "network"
            networks += [[]] if networks and networks[-1] else []
            if row := next(section.rows(), None):
                records.remark(f"the text from line {row.line} ({shown(row.text)}) is in no section, and is skipped")
        elif section.kind in _COLUMNS:
            owner = section.kind
            columns.append(section)
        elif section.kind == "vertices" and owner != "network":
            if owner in _COLUMNS:
                columns[-1] = columns[-1]._replace(body=section.body)
            owner = "network"
        elif section.kind == "vertices" or section.kind in _EDGE_SECTIONS:
            if not networks or (section.kind == "vertices" and networks[-1]):
                networks.append([])
            networks[-1].append(section)
        else:
            owner = section.kind if section.kind in ("permutation", "cluster", "hierarchy") else "network"
            records.remark(f"the section {shown('*' + section.kind.title())} on line {section.line} is skipped")
    return [network for network in networks if network], columns


def _add_column(section: _Section, records: Records) -> None:
    """Keep a partition or a vector as a node attribute."""
    values = [Bare(value) for row in section.rows() for value in row.text.split()]
    name = section.title.strip('"') or section.kind
    if len(values) != len(records.index):
        records.remark(f"the {section.kind} on line {section.line} has not one value for each node, and is skipped")
        return
    if name == "name" or name in records.attributes:
        name = f"{name} (line {section.line})"
    records.attributes[name] = dict(enumerate(values))

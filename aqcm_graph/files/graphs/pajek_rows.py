"""The rows of a Pajek file: vertices, and edges as pairs, lists or a matrix."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...network.tables.messages import line_error, shown
from .gml import unescape
from .records import Bare, Records, as_number, is_float

_FIELD = re.compile(r'"(?:[^"]|"(?=\S))*+"?|\[[-\d\s,*]*+\]|\S++')
_TIMES = re.compile(r"\[[-\d\s,*]*+\]")
_RELATION = re.compile(r"\d++\s*+:\s*+")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
# Pajek's parameters under the names that igraph gives them.
_VERTEX_PARAMETERS = {
    "x_fact": "xfact",
    "y_fact": "yfact",
    "ic": "color",
    "bc": "framecolor",
    "lc": "labelcolor",
    "bw": "framewidth",
    "lr": "labeldist",
    "la": "labeldegree",
    "lphi": "labeldegree2",
    "fos": "fontsize",
    "phi": "rotation",
    "r": "radius",
    "q": "diamondratio",
}
_WORDS = ("color", "framecolor", "labelcolor", "label")
_EDGE_PARAMETERS = {"w": "edgewidth", "s": "arrowsize", "c": "color", "l": "label"}


class Line(NamedTuple):
    """A line that is neither empty nor a comment."""

    line: int
    text: str

    def fields(self) -> list[str]:
        """The fields with their quotation marks, up to any remark."""
        if '"' not in self.text and "[" not in self.text and "#" not in self.text and "%" not in self.text:
            return self.text.split()
        fields = _FIELD.findall(self.text)
        fields = fields[: next((place for place, field in enumerate(fields[2:], 2) if field in "%#"), None)]
        if any(field[0] == '"' and (len(field) < 2 or field[-1] != '"') for field in fields):
            raise self.fault("opens a quotation mark that is never closed")
        return fields

    def fault(self, problem: str) -> ValueError:
        """The error that names this row."""
        return line_error(self.line, self.text, problem)


class Vertices:
    """The vertices of a network, which an edge names by number or by name."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self.first_mode = 0
        self._declared = False
        self._named: dict[str, int | None] = {}  # None for a name that several share

    def add(self, head: Line, rows: list[Line]) -> None:
        """Add those of a section *Vertices. Pajek numbers them from 1, and Infomap as it likes."""
        sizes = re.match(r"(?:\+?(\d{1,30})\b(?:\s+(\d{1,30}))?|$)", head.text)
        if sizes is None:
            raise head.fault("must give the number of vertices")
        count, self.first_mode, self._declared = int(sizes[1] or len(rows)), int(sizes[2] or 0), True
        self.records.content.check_declared(count)
        if self.first_mode > count:
            raise head.fault("has more vertices in its first mode than in all")
        numbers = [_vertex_number(row.text.split()[0], row) for row in rows]
        for number in sorted(numbers) if len(set(numbers)) == count else range(1, count + 1):
            self.records.node(str(number))
        for number, row in zip(numbers, rows, strict=True):
            node = self.records.index.get(str(number))
            if node is None:
                raise row.fault(f"is not among the {count:,} vertices; correct the number after *Vertices")
            if node in self.records.attributes.get("name", ()):
                raise row.fault("repeats the number of a vertex; is a line *Edges or *Arcs missing above it?")
            if fields := row.fields()[1:]:
                name = _field_text(fields[0])
                self._named[name] = None if name in self._named else node
                self.records.describe(node, self._described(fields[1:], row) | {"name": name or None})
        if self.first_mode:
            self.records.attributes["type"] = {node: node >= self.first_mode for node in range(count)}

    def find(self, field: str, row: Line) -> int:
        """The vertex at an end. A bare number is always a number, never a name."""
        node = self.records.index.get(field)
        if node is not None:
            return node
        numeric = field.isdecimal()
        name = str(int(field)) if numeric else _field_text(field)
        if not self._declared:
            return self.records.node(name)
        node = self.records.index.get(name) if numeric or name not in self._named else self._named[name]
        if node is None:
            raise row.fault(f"has the end {shown(name)}, which is not the number or the name of one vertex")
        return node

    def _described(self, fields: list[str], row: Line) -> dict[str, str]:
        """The coordinates, the shape and the parameters that follow a name."""
        if any(field[-1] == '"' != field[0] for field in fields) and row.text.split()[1][0] == '"':
            raise row.fault("has a quotation mark within a name; write it as &#34;")
        values: dict[str, str] = {}
        for axis in "xyz":
            if fields and is_float(fields[0]):
                values[axis] = Bare(fields.pop(0))
        fields = [field for field in fields if not _TIMES.fullmatch(field)]
        keyed = bool(fields) and fields[0].lower() in _VERTEX_PARAMETERS
        if fields and not keyed and (fields[0].lower() in _SHAPES or len(fields) % 2):
            if not values and fields[0].lower() not in _SHAPES and '"' not in row.text:
                self.records.remark("some names are followed by words that are no shapes; quote names that have spaces")
            values["shape"] = _field_text(fields.pop(0))
        parameters, rest = _parameters(fields, _VERTEX_PARAMETERS)
        if rest:
            self.records.remark("some rows of vertices end in fields that are no parameters, which are skipped")
        return values | parameters


def add_pairs(rows: Iterable[Line], arc: bool | None, vertices: Vertices) -> None:
    """Add rows of two ends, perhaps with a weight and parameters."""
    for row in rows:
        fields = _without_relation(row).fields()
        if len(fields) < 2:
            raise row.fault("needs two ends")
        values: dict[str, Any] = {}
        rest = fields[2:]
        if rest and isinstance(weight := as_number(rest[0]), float):
            values["weight"] = weight
            del rest[0]
        if rest and rest[0][0] not in "%#":
            parameters, rest = _parameters([field for field in rest if not _TIMES.fullmatch(field)], _EDGE_PARAMETERS)
            if rest and not values:
                raise row.fault("must have a weight such as 2.5 after its ends, or a parameter with its value")
            if rest and not rest[0][0].isalpha():
                raise row.fault("has more than two ends and a weight; lists belong under *Edgeslist or *Arcslist")
            if rest:
                vertices.records.remark("some rows of edges end in a parameter without a value, which is skipped")
            values = parameters | values
        vertices.records.edge(vertices.find(fields[0], row), vertices.find(fields[1], row), arc, values)


def add_lists(rows: Iterable[Line], arc: bool, vertices: Vertices) -> None:
    """Add rows of a vertex and its neighbours."""
    for row in rows:
        fields = _without_relation(row).fields()
        if any(field[0] == "-" for field in fields):
            vertices.records.remark("the minus signs in the lists of neighbours are ignored")
        source, *targets = (vertices.find(field.removeprefix("-"), row) for field in fields)
        for target in targets:
            vertices.records.edge(source, target, arc)


def add_matrix(rows: Iterable[Line], arc: bool, vertices: Vertices) -> None:
    """Add a matrix, whose rows may be wrapped. With two modes it has the first as rows, and is undirected."""
    count, first = len(vertices.records.index), vertices.first_mode
    height, width = first or count, count - first
    place = 0
    for row in rows:
        for field in row.fields():
            weight = as_number(field)
            if not isinstance(weight, float) or place == height * width:
                raise row.fault(f"does not fit a matrix of {height:,} × {width:,} numbers")
            if weight:
                vertices.records.edge(place // width, first + place % width, arc and not first, {"weight": weight})
            place += 1
    if place < height * width:
        raise ValueError(f"its *Matrix has {place:,} numbers and needs {height:,} × {width:,}; it may be cut short")


def _without_relation(row: Line) -> Line:
    relation = _RELATION.match(row.text) if ":" in row.text else None
    return Line(row.line, row.text[relation.end() :]) if relation and relation.end() < len(row.text) else row


def _vertex_number(field: str, row: Line) -> int:
    if not field.isdecimal():
        raise row.fault("must begin with the number of a vertex")
    return int(field)


def _field_text(field: str) -> str:
    text = field[1:-1] if field[0] == '"' else field
    return re.sub(r"&#\w+;", lambda entity: unescape(entity[0]), text) if "&" in text else text


def _parameters(fields: list[str], names: dict[str, str]) -> tuple[dict[str, str], list[str]]:
    """The leading pairs of a word and its value, and the fields that are left."""
    values: dict[str, str] = {}
    place = 0
    while place + 1 < len(fields) and (key := _field_text(fields[place]))[:1].isalpha():
        name, value = names.get(key.lower()), _field_text(fields[place + 1])
        values[name or key] = Bare(value) if name and name not in _WORDS else value
        place += 2
    return values, fields[place:]

"""Formats that list each node with its neighbours: SIF, LGL and networkx's two adjacency lists."""

import re
from collections.abc import Iterator

from ...network.tables.messages import line_error
from ...network.tables.options import Options
from .records import Records, graph_reader, is_float

# networkx begins with the command, the time and the graph's name.
NETWORKX_HEADER = re.compile(
    r"#.*+(?:\n(?!# GMT ).*+){0,999}?\n# GMT \w{3} \w{3} [ \d]\d [\d:]{8} \d{4}.*+\n(?:#.*+\n)?"
)

_DELIMITERS = ("\t", " ", ",", ";", "|")
_COUNTED = re.compile(r"(.*[^\t ,;|])[\t ,;|]+(\d{1,12})")
_ENTRY = re.compile(r"""'([^']*+)': (?:np\.\w+\()?('[^']*+'|"[^"]*+"|\{[^{}]*+\}|\[[^\[\]]*+\]|[^,)}]++)""")

_Line = tuple[int, str]


def fields_of(line: str, delimiter: str) -> list[str]:
    """The fields that are filled. A space stands for any run of spaces and tabs."""
    parts = line.replace("\t", " ").split(" ") if delimiter == " " else line.split(delimiter)
    return [field for part in parts if (field := part.strip(" \t"))]


def is_closed(rows: list[list[str]]) -> bool:
    """Whether every node heads exactly one row, as in the adjacency lists that networkx writes."""
    heads = {row[0] for row in rows}
    return len(heads) == len(rows) and all(heads.issuperset(row) for row in rows)


@graph_reader("SIF")
def read_sif(text: str, records: Records) -> None:
    """Read Cytoscape's rows of a source, a kind of interaction and targets. A repeated interaction counts once."""
    lines = list(_lines(text, records))
    delimiter = records.options.delimiter or ("\t" if any("\t" in line for _, line in lines) else " ")
    seen = set()
    for number, line in lines:
        source, *rest = fields_of(line, delimiter) or [""]
        if len(rest) == 1 or not source:
            raise line_error(
                number, line, "needs a source, an interaction and a target; or set the option format to edgelist"
            )
        if not rest and len(source.split()) > 2:
            records.remark("rows of several words without the delimiter of the others are read as lone nodes")
        node = records.node(source)
        for target in map(records.node, rest[1:]):
            key = (rest[0], *((node, target) if records.options.directed else sorted((node, target))))
            if key not in seen:
                seen.add(key)
                records.edge(node, target, None)
        if len(rest) == 3 and "." in rest[-1] and is_float(rest[-1]):
            records.remark(
                "SIF has no weights, so numbers after a target are nodes; "
                "to read them as weights, set the option format to edgelist, the option columns to 1,3 "
                "and the option weight to 4"
            )


@graph_reader("LGL")
def read_lgl(text: str, records: Records) -> None:
    """Read blocks of a line ``# node`` and a line for each neighbour, perhaps with a weight."""
    source = None
    for number, line in enumerate(text.split("\n"), 1):
        heading = line.lstrip().startswith("#")
        fields = fields_of(line.replace("#", " ", heading), " ")
        if heading and len(fields) == 1:
            source = records.node(fields[0])
        elif heading or (fields and source is None):
            raise line_error(number, line, "must be # and the name of one node")
        elif fields and source is not None:
            if len(fields) > 2 or not all(is_float(field) for field in fields[1:]):
                raise line_error(number, line, "must be a name without spaces, and perhaps a weight such as 2.5")
            records.edge(source, records.node(fields[0]), None, {"weight": fields[1]} if fields[1:] else None)


@graph_reader("adjacency list")
def read_adjacency_list(text: str, records: Records) -> None:
    """Read rows of a node and its neighbours, or the multiline form if the file has it."""
    lines = list(_lines(text, records))
    if _is_multiline([line for _, line in lines]):
        _add_blocks(lines, records)
    else:
        rows = _split_lines([line for _, line in lines], bool(NETWORKX_HEADER.match(text)), records.options)
        for row in rows:
            records.node(row[0])
        for source, *targets in rows:
            for target in targets:
                records.edge(records.index[source], records.node(target), None)


@graph_reader("multiline adjacency list")
def read_multiline_list(text: str, records: Records) -> None:
    """Read blocks of a node with its degree, and a line for each neighbour with the edge's attributes."""
    _add_blocks(list(_lines(text, records)), records)


def _lines(text: str, records: Records) -> Iterator[_Line]:
    """The lines that hold data. Below networkx's header, which is its only comment, ``#tag`` is a name."""
    header, options = NETWORKX_HEADER.match(text), records.options
    skipped = header[0].count("\n") if header else 0
    for number, line in enumerate(text.split("\n")[skipped:], skipped + 1):
        line = line.strip(" \t")
        if options.comments is not False and line.startswith("#"):
            like_name = bool(line[1:2].strip("# \t")) and options.comments is None
            if like_name and not header:
                records.remark("lines such as #word are skipped as comments; turn the option comments off to read them")
            if not (like_name and header):
                continue
        if options.comments is not False and not header:
            line = line.partition(" # ")[0]
        if line:
            yield number, line


def _is_multiline(lines: list[str]) -> bool:
    if not lines or not _COUNTED.fullmatch(lines[0]):
        return False
    if any(line.endswith("}") and (line.endswith("{}") or "{'" in line) for line in lines):
        return True
    # Without edges, the multiline form gives each node the degree 0.
    counted = [_COUNTED.fullmatch(line) for line in lines]
    names = [found[1] for found in counted if found and found[2] == "0"]
    if len(names) == len(lines) and "0" in names:
        raise ValueError(
            "each 0 may be a degree or a neighbour; set the option format to multiline_adjlist or edgelist"
        )
    return len(names) == len(lines)


def _split_lines(lines: list[str], from_networkx: bool, options: Options) -> list[list[str]]:
    """The rows, split at the first sign that leaves every node at the head of one."""
    joined = "\n".join(lines)
    signs = [options.delimiter] if options.delimiter else [sign for sign in _DELIMITERS if sign in joined] or [" "]
    for sign in signs:
        rows = [row for line in lines if (row := fields_of(line, sign))]
        if is_closed(rows):
            return rows
    if from_networkx and not options.delimiter:
        if signs[0] not in " \t" and len(set(lines)) == len(lines):
            return [[line] for line in lines]
        raise ValueError(
            "its nodes do not head one row each, so names hold spaces or rows are lost; "
            "write it with a tab as delimiter, or set the option delimiter to read it as it is"
        )
    sign = next((sign for sign in signs if sign + " " in joined and sign in ",;" and "\t" not in signs), signs[0])
    return [row for line in lines if (row := fields_of(line, sign))]


def _add_blocks(lines: list[_Line], records: Records) -> None:
    rest = iter(lines)
    for number, line in rest:
        head = _COUNTED.fullmatch(line)
        if head is None:
            raise line_error(number, line, "must be a node and the number of its neighbours")
        sign = line[head.start(2) - 1]
        source = records.node(line[: head.start(2) - 1].strip(" \t"))
        for _ in range(int(head[2])):
            entry = next(rest, None)
            if entry is None:
                raise line_error(number, line, "promises more neighbours than follow; the file may be cut short")
            name, values = _neighbour(*entry, sign)
            records.edge(source, records.node(name), None, values)


def _neighbour(number: int, line: str, sign: str) -> tuple[str, dict[str, str]]:
    """A name and the edge's attributes, which are picked out of the dictionary and never evaluated."""
    start = line.rfind(sign + "{}") if line.endswith(sign + "{}") else line.find(sign + "{'")
    if start > 0 and line.endswith("}"):
        return line[:start].strip(" \t"), {name: value.strip("'") for name, value in _ENTRY.findall(line, start)}
    if len(fields_of(line, sign)) != 1:
        raise line_error(number, line, "must be a neighbour, perhaps with attributes such as {'weight': 2}")
    return line, {}

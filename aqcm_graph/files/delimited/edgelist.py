"""Reading an edge list: every row becomes an edge or an error."""

import dataclasses
import re
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...network.checked import DEFAULT_WEIGHT
from ...network.tables.assembly import EdgeRows, Networks, in_order_of_appearance, parse_directions
from ...network.tables.cells import is_number
from ...network.tables.columns import default_weight, find_weight
from ...network.tables.exports import KONECT, lists_nodes_too, parted
from ...network.tables.finish import finished
from ...network.tables.messages import line_error, shown
from ...network.tables.names import is_edge_id
from ...network.tables.options import Options
from ...network.tables.roles import Roles, Sample, infer_roles, refuse_node_table, report_roles
from ...runtime.limits import require_memory
from ...runtime.workers import in_threads
from ..decoding import as_utf8
from ..lookalikes import refuse_lookalike_rows
from ..matrices.text import parse_if_matrix, parse_matrix
from ..unpack import Content
from .dialect import detect_delimiter, first_rows, take_excel_hint
from .header import ambiguous_header, find_table, stem
from .hyperedges import parse_hyperedges
from .numeric import numbers_if_all, parse_signs, parse_weights
from .rows import Rows, count_lines, mask, split_rows

_BYTES_PER_ROW = 100
_CHANGES = 2, 3  # in KONECT's dynamic networks, the columns of +1 or −1 and of the times
_NAME_BYTES = 2**16
_EXCEL_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")
_FILLED_FIRST_FIELD = re.compile(rb'(?m)^(?="?\w)(?:"[^"]*+"|.)*+')
_FIRST_DICTIONARY = re.compile(rb"(?:[ \t]*+(?:#.*+)?\n)*+[^{\n]++(?<=[ \t,;])\{(?:'.*)?\} *\n")
_DICTIONARY = re.compile(rb"(?m)^([^{\n]*+)(\{.*+)(?<=\})")


class _Layout(NamedTuple):
    """What the first rows show. The edges begin below ``header_line``."""

    sample: Sample
    roles: Roles
    header_line: int


def read_text(content: Content, options: Options) -> Networks:
    """Read delimited text, as a list of edges or as a matrix."""
    text, hint = take_excel_hint(as_utf8(content.data, options.encoding))
    if options.shape == "hyperedges":
        return parse_hyperedges(text, options.delimiter or hint, options)
    if options.shape != "matrix" and _FIRST_DICTIONARY.match(text):
        text, options.shape = _without_dictionaries(text, options), "edgelist"
    return parse_table(text, options.delimiter or hint or detect_delimiter(text, options), options)


def parse_table(text: bytes, delimiter: str, options: Options, ragged: bool = False) -> Networks:
    """Read UTF-8 text whose delimiter is known. The rows of a ``ragged`` matrix may leave out their last cells."""
    if options.shape == "matrix":
        return parse_matrix(text, delimiter, options, ragged)
    if options.shape == "hyperedges":
        return parse_hyperedges(text, delimiter, options)
    first = text[: min(text.find(b"\n"), _NAME_BYTES)].decode(errors="replace").split(delimiter)
    text = _blank_node_rows(text) if lists_nodes_too(first) else text
    forced = options.shape == "edgelist" or bool(options.split or KONECT.match(text)) or is_edge_id(first[0])
    matrix = None if forced else parse_if_matrix(text, delimiter, options, ragged)
    return _parse_edge_list(text, delimiter, options, forced) if matrix is None else matrix


def _blank_node_rows(text: bytes) -> bytes:
    """Blank the rows of nodes in Neo4j's export of a whole graph."""
    header = text[: text.find(b"\n")]
    return header + _FILLED_FIRST_FIELD.sub(lambda row: b"\n" * row[0].count(b"\n"), text[len(header) :])


def _without_dictionaries(text: bytes, options: Options) -> bytes:
    """Put the weight in place of the ``{'weight': 2}`` that networkx writes after each edge."""
    name = find_weight(options.weight, (key.decode() for key in set(re.findall(rb"'([^'\n]+)': ", text))))
    if options.weight == DEFAULT_WEIGHT:
        keys = sorted({key.decode() for key in re.findall(rb"'([^'\n]+)': (?:np\.\w+\()?-?\d", text)} | {name or ""})
        name = default_weight(keys, name)
    entry = re.compile(rb"'%s': (?:np\.\w+\()?([^,)}]+)" % re.escape(name or "").encode())
    options.weight = name and "3"
    return _DICTIONARY.sub(lambda row: row[1] + (got[1] if (got := entry.search(row[2])) else b"1"), text)


def _find_layout(text: bytes, delimiter: str, options: Options, forced: bool) -> _Layout:
    """``forced`` rows are edges, whatever else they resemble."""
    first = first_rows(text, delimiter, options)
    if not first:
        raise ValueError(f"the file is empty{f' from line {options.header} on' if options.header else ''}")
    unsure = not forced and options.columns is None
    wide = [row.cells for row in first if len(row.cells) > 1 and not row.comment]
    if unsure and wide and options.header != 0:
        refuse_node_table(wide[0], wide[1:])
    sample, header_line = find_table(first, delimiter, options, bool(KONECT.match(text)))
    roles = infer_roles(sample, options)
    if unsure and not options.names_columns and not sample.headed and roles.ends == (0, 1):
        refuse_lookalike_rows(sample, delimiter)
    return _Layout(sample, roles, header_line)


def _parse_edge_list(text: bytes, delimiter: str, options: Options, forced: bool) -> Networks:
    require_memory(2 * len(text) + _BYTES_PER_ROW * count_lines(text, 0, len(text)), "reading the edge list")
    layout = _find_layout(text, delimiter, options, forced)
    konect, kind = found.groups() if (found := KONECT.match(text)) else (None, None)
    if kind not in (None, b"", b"unweighted") and not layout.sample.headed and options.columns is None:
        layout = _with_optional_weights(layout, options)
    roles, changes = layout.roles, _CHANGES * (kind == b"dynamic")
    wanted = (roles.weight, roles.direction, roles.key, roles.other_layer, *roles.classes, *changes)
    chunks: dict[int, list[pa.Array]] = {column: [] for column in wanted if column is not None}
    line_chunks, doubtful, sources, targets = [], [], [], []
    for rows in split_rows(text, delimiter, options.comments):
        rows = rows.where(rows.lines > layout.header_line)
        if options.comments is not False and rows.marked.any():
            if options.comments is None:
                doubtful += _comments_like_edges(rows.where(rows.marked), layout)
            rows = rows.where(~rows.marked)
        names = _names_of_ends(rows, roles)
        _check_rows(rows, names, layout, delimiter, options)
        line_chunks.append(rows.lines)
        sources.append(names[0])
        targets.append(names[1])
        for column, values in chunks.items():
            values.append(rows.column(column))

    lines = np.concatenate(line_chunks)
    labels, ends = _numbered(sources, targets)
    del sources, targets
    _check_comments(doubtful, labels, lines, delimiter, text)
    if not layout.header_line and options.header is None:
        _check_first_edge(labels, ends, lines, weighted=roles.weight is not None)

    def where(row: int) -> str:
        return f"line {lines[row]}"

    weights = arcs = None
    if roles.weight is not None and not changes:
        cells = pa.chunked_array(chunks[roles.weight])
        cells = pc.if_else(pc.equal(cells, ""), "1", cells) if konect else cells
        if options.only_signs:
            weights = parse_signs(cells)
        else:
            weights = parse_weights(cells, lines, delimiter, options.decimal, options.signed)
    if roles.direction is not None:
        kinds = pa.chunked_array(chunks[roles.direction]).dictionary_encode().combine_chunks()
        arcs = parse_directions(kinds.dictionary.to_pylist(), kinds.indices.to_numpy(), where)
    report_roles(layout.sample, roles, labels)
    classes = _classes(ends, [chunks[column] for column in roles.classes])
    directed = True if konect == b"asym" and options.directed is None else options.directed
    edges = EdgeRows(labels, ends, weights, arcs, directed, classes, options.signed, roles.mirrored)
    if changes:
        signs, times = (pa.chunked_array(chunks[column]) for column in changes)
        times = numbers_if_all(times, lines, delimiter, options.decimal).to_numpy()
        edges = dataclasses.replace(edges, changes=(parse_signs(signs) > 0, np.argsort(times, kind="stable")))
    if konect == b"bip":
        options.bipartite = True

    def cells_of(number: int) -> Any:
        cells, is_time = pa.chunked_array(chunks[number]), options.split and options.split.option == "time"
        return (numbers_if_all(cells, lines, delimiter, options.decimal) if is_time else cells).to_pandas()

    return finished(edges, layout.sample, roles, options, cells_of, where)


def _with_optional_weights(layout: _Layout, options: Options) -> _Layout:
    """KONECT leaves out a weight of 1, so the first rows may have none."""
    roles, sample = layout.roles, dataclasses.replace(layout.sample, width=max(layout.sample.width, 4))
    if roles.weight is None and roles.key != 2 and options.weight == DEFAULT_WEIGHT:
        roles = dataclasses.replace(roles, weight=2)
    return layout._replace(sample=sample, roles=roles)


def _names_of_ends(rows: Rows, roles: Roles) -> list[pa.Array]:
    if roles.joined is None:
        return [rows.column(end) for end in roles.ends]
    return [pa.array(side, pa.string()) for side in parted(*(rows.column(one).to_pylist() for one in roles.joined))]


def _classes(ends: np.ndarray, columns: list[list[pa.Array]]) -> dict[str, list[Any]]:
    """The class beside each node where it first occurs."""
    if not columns:
        return {}
    first = np.unique(ends.ravel(), return_index=True)[1]
    return {"class": [name or None for name in pa.chunked_array(columns[0] + columns[1]).take(first).to_pylist()]}


def _check_rows(rows: Rows, ends: list[pa.Array], layout: _Layout, delimiter: str, options: Options) -> None:
    """Report the first row that is no edge."""
    unnamed = mask(pc.or_(*(pc.equal(names, "") for names in ends)))
    problems = [
        (rows.unclosed, "opens a quotation mark that is never closed"),
        (
            unnamed,
            "lacks a source or a target; correct it, start it with # if it is a remark, or set the option delimiter",
        ),
        (
            rows.widths > layout.sample.width,
            f"has more than the {layout.sample.width} fields of the other rows; quote any name or number that "
            f"contains {delimiter!r}, start a remark with #, or set the option delimiter; "
            'for a line of members per hyperedge, set the option format="hyperedges"',
        ),
    ]
    if b"\n" in rows.fields.buffers()[2].to_pybytes():
        swallowed = (pc.and_(*(pc.match_substring(names, sign) for sign in ("\n", delimiter))) for names in ends)
        problems.append((mask(pc.or_(*swallowed)), "opens a quotation mark that closes on a later row"))
    if options.header is None and max(layout.roles.ends) < len(layout.sample.names):
        same = (pc.equal(names, layout.sample.names[end]) for names, end in zip(ends, layout.roles.ends, strict=True))
        advice = f"delete it, or set the option header to {layout.header_line} if it is an edge"
        problems.append((mask(pc.and_(*same)), f"repeats the header; {advice}"))
    found = [(int(bad.argmax()), problem) for bad, problem in problems if bad.any()]
    if found:
        row, problem = min(found, key=lambda entry: entry[0])
        raise line_error(rows.lines[row], delimiter.join(rows.cells(row)), problem)


def _comments_like_edges(comments: Rows, layout: _Layout) -> list[tuple[int, str]]:
    """The line and first field of the first and last comments shaped like the edge ``#tag,name``."""
    named = mask(pc.match_substring_regex(comments.column(0), r"^[#%][^\s#%]"))
    rows = np.flatnonzero(named & (comments.widths > max(layout.roles.ends)) & (comments.widths <= layout.sample.width))
    return [(comments.lines[row], comments.cells(row)[0]) for row in (*rows[:1], *rows[-1:])]


def _check_comments(
    doubtful: list[tuple[int, str]], labels: list[str], lines: np.ndarray, delimiter: str, text: bytes
) -> None:
    """Stop at such a comment if other names begin with its sign, or if it fits the edges around it."""
    signs = {label[0] for label in labels} if doubtful else set()
    are_numbers = all(map(is_number, labels[:1000]))
    for line, name in doubtful:
        plausible = delimiter != " " and (not are_numbers or _EXCEL_ERROR.fullmatch(name))
        if name[0] in signs or not len(lines) or (plausible and line >= lines[0] - 1):
            # With comments off, the file's true remarks would be edges too.
            starts = ("%" if name[0] == "#" else "#", f"{name[0]} ")
            remark = next((start for start in starts if re.search(rb"(?m)^[ \t]*" + start.encode(), text)), None)
            raise ValueError(
                f"line {line} may be a comment or an edge from {shown(name)}; turn the option comments on to skip such "
                f"lines, or {f'set the option comments to {remark!r}' if remark else 'off'} to read them as edges"
            )


def _check_first_edge(labels: list[str], ends: np.ndarray, lines: np.ndarray, weighted: bool) -> None:
    """Stop if the first row joins two words that occur nowhere else, and few other rows do."""
    if weighted or len(lines) < 3:
        return
    names = [labels[node] for node in ends[:, 0]]
    lettered = all(len(name) == 1 for name in (*names, labels[-1]))
    if lettered or any(map(is_number, names)):
        return
    if set(map(stem, labels[2:1000])).isdisjoint(map(stem, names)):
        alone = (np.bincount(ends.ravel())[ends] == 1).all(axis=0)
        if alone[0] and alone.sum() <= max(1, len(lines) // 20):
            raise ambiguous_header(lines[0], *names)


def _numbered(sources: list[pa.Array], targets: list[pa.Array]) -> tuple[list[str], np.ndarray]:
    """The distinct names in their order of appearance, and both ends of each edge as their numbers."""
    if not sum(map(len, sources)):
        return [], np.empty((2, 0), np.int32)
    sides = list((in_threads if len(sources) > 1 else map)(_distinct_names, [sources, targets]))
    labels, places = _distinct_names([names for names, _ in sides])
    ends = np.stack([places[sides[0][1]], places[len(sides[0][0]) :][sides[1][1]]])
    order, ends = in_order_of_appearance(ends, len(labels))
    return labels.take(order).to_pylist(), ends


def _distinct_names(chunks: list[pa.Array]) -> tuple[pa.Array, np.ndarray]:
    """The distinct names, and the place of each name among them."""
    names = pa.chunked_array(chunks).cast(pa.large_string())
    # Numbers hash much faster than text, and stand for it exactly unless they have leading zeros.
    if pc.all(pc.ascii_is_decimal(names)).as_py() and pc.max(lengths := pc.binary_length(names)).as_py() < 19:
        padded = pc.and_(pc.starts_with(names, "0"), pc.greater(lengths, 1))
        names = names if pc.any(padded).as_py() else names.cast(pa.int64())
    encoded = names.dictionary_encode()
    places = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
    return encoded.chunks[-1].dictionary.cast(pa.large_string()), places

"""The ``.mpx`` files of multinet: sections of comma-separated rows, with a layer for each edge."""

import csv
import re
import warnings
from collections import defaultdict
from typing import Any

import numpy as np

from ...network import Network
from ...network.checked import DEFAULT_WEIGHT, signs
from ...network.layered import from_layers
from ...network.tables.assembly import EdgeRows
from ...network.tables.columns import default_weight, find_weight
from ...network.tables.messages import line_error, shown
from ...network.tables.options import Options
from ..unpack import Content
from .records import Bare, as_number, resolve_bare, text_of

Section = list[tuple[int, list[str]]]  # each row with its line

_HEADING = re.compile(
    r"(?i)#\s*(VERSION|TYPE|LAYERS|ACTORS|VERTICES|VERTEXES|NODES|EDGES|(?:ACTOR|VERTEX|NODE|EDGE) ATTRIBUTES)"
    r"(?:\s+(multiplex|multilayer|[\d.]+))?[\s,]*"
)
_SYNONYMS = {"NODES": "VERTICES", "VERTEXES": "VERTICES", "NODE ATTRIBUTES": "VERTEX ATTRIBUTES"}
_NUMERIC = ("NUMERIC", "DOUBLE", "INTEGER")


def read_multinet(content: Content, options: Options) -> Network:
    """Read every layer. As in multinet, an edge that a layer lists twice counts once."""
    sections = _rows_by_section(text_of(content, options))
    multilayer = any(cells[0].lower() == "multilayer" for _, cells in sections["TYPE"])
    directed = _directions(sections["LAYERS"])
    index, attributes = _actors(sections)
    directed = {cells[1]: False for _, cells in sections["VERTICES"]} | directed
    declared = _declared(sections["EDGE ATTRIBUTES"])
    weight = _weight(declared, options)
    edges: dict[str, dict[tuple[int, ...], float]] = {layer: {} for layer in directed}
    between = []
    for line, cells in sections["EDGES"]:
        if multilayer:
            _require(line, cells, "actor", "layer", "actor", "layer")
            if cells[1] != cells[3]:
                between += [line] * (cells[0] != cells[2])  # an actor is one node in all layers anyway
                continue
            cells = [cells[0], *cells[2:]]
        source, target, layer = _require(line, cells, "actor", "actor", "layer")
        ends = [index.setdefault(name, len(index)) for name in (source, target)]
        names = [name for name, _ in declared[layer] + declared[""]]
        if len(cells) > 3 + len(names):
            raise ValueError(
                f"line {line} has more values than #EDGE ATTRIBUTES declares; add a row like weight,NUMERIC"
            )
        text = dict(zip(names, cells[3:], strict=False)).get(weight or "", "")
        value = as_number(text or "1")
        if not options.only_signs and not (isinstance(value, float) and np.isfinite(value)):
            raise ValueError(f"line {line} has the weight {shown(text)}; correct it, or set the option weight to none")
        edges.setdefault(layer, {})[tuple(ends if directed.get(layer) else sorted(ends))] = value
    if between:
        warnings.warn(f"edges between two layers are left out, as on line {between[0]}", stacklevel=4)
    columns = {
        name: resolve_bare([values.get(node) for node in range(len(index))]) for name, values in attributes.items()
    }
    if not edges:
        raise ValueError("the file has no layers, and no edges such as ann,bob,work")
    layers = {}
    for layer, found in edges.items():
        pairs, arcs = np.array(list(found), np.int32).reshape(-1, 2).T, np.full(len(found), directed.get(layer, False))
        weights = signs(found.values()) if options.only_signs else list(found.values())
        layers[layer] = EdgeRows(list(index), pairs, weights, arcs, options.directed, columns, options.signed).network()
    return from_layers(layers)


def _rows_by_section(text: str) -> dict[str, Section]:
    """Rows above any heading are edges."""
    sections: dict[str, Section] = defaultdict(list)
    name = "EDGES"
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := _HEADING.fullmatch(row):
            name = _SYNONYMS.get(heading[1].upper(), heading[1].upper())
            row = heading[2] if name == "TYPE" and heading[2] else ""
        elif row.startswith("#") and "," not in row:
            raise line_error(line, row, "is no section of multinet; start a remark with --")
        try:
            cells = [cell.strip() for cell in next(csv.reader([row], skipinitialspace=True), [])]
        except csv.Error as error:
            raise ValueError(f"line {line} cannot be split at its commas: {error}") from None
        while cells and not cells[-1]:
            cells.pop()
        if cells and not row.startswith("--"):
            sections[name].append((line, cells))
    return sections


def _require(line: int, cells: list[str], *parts: str) -> list[str]:
    if len(cells) < len(parts) or not all(cells[: len(parts)]):
        raise line_error(line, ",".join(cells), f"must begin with {','.join(parts)}")
    return cells[: len(parts)]


def _directions(layers: Section) -> dict[str, bool]:
    """Whether each layer is directed. A multilayer file also has rows for pairs of layers."""
    directed = {}
    for line, cells in layers:
        place = next((place for place, cell in enumerate(cells) if cell.upper() in ("DIRECTED", "UNDIRECTED")), None)
        if not place:
            raise line_error(line, ",".join(cells), "must be a layer with DIRECTED or UNDIRECTED")
        if cells[0] == cells[place - 1]:
            directed[cells[0]] = cells[place].upper() == "DIRECTED"
    return directed


def _declared(rows: Section) -> dict[str, list[tuple[str, bool]]]:
    """Each layer's attributes, and whether they are numbers. Those of all layers are under the empty name."""
    declared = defaultdict(list)
    for line, cells in rows:
        _require(line, cells, "name", "type")
        if len(set(cells[:-2])) < 2:
            declared[cells[0] if len(cells) > 2 else ""].append((cells[-2], cells[-1].upper() in _NUMERIC))
    return declared


def _actors(sections: dict[str, Section]) -> tuple[dict[str, int], dict[str, dict[int, Any]]]:
    """The number of each actor, and the attributes. One that holds in a single layer has its name in front."""
    index: dict[str, int] = {}
    attributes: dict[str, dict[int, Any]] = defaultdict(dict)
    for section, kind, parts in (("ACTORS", "ACTOR", ["actor"]), ("VERTICES", "VERTEX", ["actor", "layer"])):
        declared = _declared(sections[f"{kind} ATTRIBUTES"])
        for line, cells in sections[section]:
            actor, layer, *_ = *_require(line, cells, *parts), ""
            node, names = index.setdefault(actor, len(index)), declared[layer] + (declared[""] if layer else [])
            for place, cell in enumerate(cells[len(parts) :]):
                name, numeric = names[place] if place < len(names) else (f"column {len(parts) + place + 1}", False)
                if cell not in ("", "NA"):
                    attributes[f"{layer} {name}".lstrip()][node] = Bare(cell) if numeric else cell
    return index, attributes


def _weight(declared: dict[str, list[tuple[str, bool]]], options: Options) -> str | None:
    numeric = dict(entry for entries in declared.values() for entry in entries)
    weight = find_weight(options.weight, numeric)
    if weight is None and options.weight == DEFAULT_WEIGHT:
        return default_weight([name for name in numeric if numeric[name]])
    return weight

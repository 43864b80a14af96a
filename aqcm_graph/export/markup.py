"""What GraphML and GEXF share: columns of attributes, and streaming them as XML."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from ..fitting.clustering import Clustering
from ..network import Network
from ..network.attributes import NOT_IN_XML, as_text, free_name, is_bulky, legible, name_attribute
from ..network.sides import evident_sides
from ..runtime.atomic import atomic_write
from .tables import check_characters, label_texts, shares_by_node

Columns = Mapping[str, Sequence[Any]]
Key = tuple[str, str, str]  # the id, the name and the GraphML type of a column

GEXF = "http://www.gexf.net/1.2draft"  # the newest that older Gephi and networkx read too

_REFERENCES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_SPELLINGS = {"True": "true", "False": "false", "inf": "Infinity", "-inf": "-Infinity"}  # which Java parses too
_EDGES_AT_ONCE = 2**16


def membership_columns(clustering: Clustering) -> Columns:
    """Each node's main community or −1, all that hold it, their count, and for the overlap cut their shares."""
    holders = clustering.clusters.holders(len(clustering.run.network)).lists()
    ours: Columns = {
        "community": [numbers[0] if numbers else -1 for numbers in holders],
        "communities": [" ".join(map(str, numbers)) for numbers in holders],
        "memberships": list(map(len, holders)),
    }
    if clustering.shares is None:
        return ours
    shares = shares_by_node(clustering)
    main = [numbers[parts.index(max(parts))] for numbers, parts in zip(holders, shares, strict=True)]
    return {**ours, "community": main, "shares": [" ".join(map(str, parts)) for parts in shares]}


def own_columns(network: Network) -> dict[str, list[Any]]:
    """The nodes' attributes, but for bulky ones and a ``label`` that is their name; and their side."""
    given: dict[str, list[Any]] = {}
    for name, values in network.attributes.items():
        if not is_bulky(values) and not (name == "label" and name_attribute(network) == name):
            given[free_name(legible(name), given)] = values
    if (sides := evident_sides(network)) is not None:
        given["side" if sides.attribute == "side" else free_name("side", given)] = sides.values()
    return given


def named(given: Columns, ours: Columns, reserved: Iterable[str] = ()) -> dict[str, Sequence[Any]]:
    """Both sets of columns. A given name that is ours or reserved becomes ``original <name>``."""
    return {**numbered(given, (*ours, *reserved), "original "), **ours}


def numbered(given: Columns, names: Iterable[str], prefix: str = "") -> dict[str, Sequence[Any]]:
    """The columns under names that differ from each other and from ``names``, by a number if need be.

    One that is among ``names`` gets the prefix first.
    """
    clashing, wanted = set(map(folded, names)), set(map(folded, given))
    taken, columns = set(clashing), {}
    for name, values in given.items():
        first = prefix + name if folded(name) in clashing else name
        free = free_name(first, taken | wanted, folded) if folded(name) in taken else name
        taken.add(folded(free))
        columns[free] = values
    return columns


def folded(name: str) -> str:
    """A column's name as Gephi and Cytoscape compare it: without letter case and outer spaces."""
    return name.strip().casefold()


def gexf_keys(owner: str, keys: Sequence[Key], mode: str = "static") -> str:
    """The declarations of the attributes of nodes or edges, if there are any."""
    lines = (
        f'<attribute id="{key}" title="{name}" type="{"integer" if kind == "int" else kind}"/>\n'
        for key, name, kind in keys
    )
    return f'<attributes class="{owner}" mode="{mode}">\n{"".join(lines)}</attributes>\n' * bool(keys)


def node_ids(labels: Sequence[Any]) -> list[str]:
    """The labels as XML text. It is an error if two are alike, or XML cannot hold one."""
    return escaped(label_texts(labels), "the label")


def attribute_elements(columns: Columns, element: str, prefix: str = "d") -> tuple[list[Key], Iterator[str]]:
    """The key of each column, and for each node or edge an ``element`` per value that it has.

    ``element`` is a template with the fields ``key`` and ``text``.
    """
    declared, elements = [], []
    for number, (name, values) in enumerate(zip(escaped(columns, "the attribute"), columns.values(), strict=True)):
        key, (kind, texts) = f"{prefix}{number}", typed(name, values)
        declared.append((key, name, kind))
        elements.append(["" if text is None else element.format(key=key, text=text) for text in texts])
    return declared, map("".join, zip(*elements, strict=True)) if elements else repeat("")


def typed(name: str, values: Sequence[Any]) -> tuple[str, list[str | None]]:
    """GraphML's type of a column, and each value as XML text or None."""
    kinds = set(map(type, present := [value for value in values if value is not None]))
    if kinds == {int}:
        largest = max(map(abs, present))
        kind = "int" if largest < 2**31 else "long" if largest < 2**63 else "string"
    else:
        kind = "boolean" if kinds == {bool} else "double" if kinds in ({float}, {int, float}) else "string"
    spelled = _SPELLINGS if kind in ("boolean", "double") else {}
    texts = escaped((spelled.get(text, text) for text in map(as_text, values)), f"the {name}")
    return kind, [None if value is None else text for value, text in zip(values, texts, strict=True)]


def escaped(texts: Iterable[str], what: str) -> list[str]:
    """For an element or an attribute. ``what`` is how an error calls one that XML cannot hold."""
    texts = list(texts)
    check_characters(NOT_IN_XML, texts, what, "XML")
    return [escape(text, _REFERENCES) for text in texts]


def edge_batches(edges: Sequence[np.ndarray]) -> Iterator[Iterator[tuple[Any, ...]]]:
    """The rows of some columns, so many at a time that a large graph is never all in Python's objects."""
    for start in range(0, len(edges[0]), _EDGES_AT_ONCE):
        yield zip(*(part[start : start + _EDGES_AT_ONCE].tolist() for part in edges), strict=True)


def write_xml(path: str | os.PathLike[str], parts: Iterable[str]) -> None:
    """Part by part and atomically, so that a large graph needs no tree of elements."""
    with atomic_write(path) as stream:
        stream.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
        stream.writelines(map(str.encode, parts))

"""The nodes and edges that a reader of a graph format finds, and the network that they make."""

import dataclasses
import functools
import math
import re
import warnings
from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...network import Network
from ...network.checked import DEFAULT_WEIGHT, signs
from ...network.copies import of_columns
from ...network.tables.assembly import EdgeRows
from ...network.tables.columns import find_weight
from ...network.tables.messages import listed, shown
from ...network.tables.options import Options
from ...runtime.limits import require_memory
from ..decoding import as_utf8
from ..unpack import Content, parsing

_MEMORY_PER_BYTE = 20
_NO_DATA = ("id", "key", "source", "target", "directed", "undirected", "graphics", "attvalue", "networkx_key")
_LIKE_WEIGHTS = re.compile(
    r"(?i).*(?:weight|score|strength|similarity|confidence)s?(?:[\W_].*)?"
    r"|(?:edge.?)?(?:value|count|freq|frequency|capacity|corr|correlation|intensity|w|wt)s?"
)


def text_of(content: Content, options: Options) -> str:
    """The file as text with line feeds, if there is the memory to parse it."""
    require_memory(_MEMORY_PER_BYTE * len(content.data), "parsing the file")
    return as_utf8(content.data, options.encoding).decode()


def as_number(value: Any) -> Any:
    """Text as a float if it spells one, and anything else as it is."""
    try:
        return float(value) if isinstance(value, str) and "_" not in value else value
    except ValueError:
        return value


def is_float(text: str) -> bool:
    """Whether text spells a number as programs write it, with a decimal point."""
    return isinstance(as_number(text), float)


class Bare(str):
    """A value without quotation marks or a declared type. A column of them becomes numbers if all spell one."""

    __slots__ = ()


def resolve_bare(column: list[Any]) -> list[Any]:
    """A column with its `Bare` values as numbers or as plain text."""
    present = [value for value in column if value is not None]
    if not any(isinstance(value, Bare) for value in present):
        return column
    if not all(isinstance(value, Bare) and is_float(value) for value in present):
        return [None if value is None else str(value) for value in column]
    numbers = [None if text is None or math.isnan(float(text)) else float(text) for text in column]
    if not all(number is None or number.is_integer() for number in numbers):
        return numbers
    # A float has too few digits for a long identifier.
    pairs = zip(column, numbers, strict=True)
    return [None if number is None else int(text if text.isdecimal() else number) for text, number in pairs]


class Records:
    """Collects one file's graph. Nodes are known by their ids, in the order of their first mention."""

    def __init__(self, content: Content, options: Options) -> None:
        self.content, self.options = content, options
        self.index: dict[str, int] = {}
        self.attributes: dict[str, dict[int, Any]] = {}
        self.node_defaults: dict[str, Any] = {}
        self.edge_defaults: dict[str, Any] = {}
        self.directed = False  # what the file declares, which counts where no edge tells
        self.label_attributes: Sequence[str] = ()  # the first that tells all nodes apart replaces the ids
        self._ends, self._arcs = array("i"), array("b")
        self._edge_values: dict[str, dict[int, Any]] = {}
        self.remarks: dict[str, None] = {}

    def remark(self, message: str) -> None:
        """Tell the user of something that is left out."""
        self.remarks[message] = None

    def only_first(self, count: int) -> None:
        """Say so if the file holds several networks."""
        if count > 1:
            self.remark(f"the file holds {count} networks, and only the first is read; save another in its own file")

    def node(self, name: str) -> int:
        """The number of a node, which is added if it is new."""
        return self.index.setdefault(name, len(self.index))

    def describe(self, node: int, values: Mapping[str, Any]) -> None:
        """Give a node attributes."""
        for name, value in values.items():
            self.attributes.setdefault(name, {})[node] = value

    def declare(self, name: str, values: Mapping[str, Any]) -> None:
        """Add a node whose id must be new."""
        if name in self.index:
            raise ValueError(f"two nodes have the id {shown(name)}; give each its own")
        self.describe(self.node(name), values)

    def declared(self, name: Any) -> int:
        """The number of a node that must exist."""
        if not isinstance(name, str):
            raise ValueError("an edge needs one source and one target")
        if name not in self.index:
            raise ValueError(f"an edge ends at {shown(name)}, which is no node's id; add the node or correct the edge")
        return self.index[name]

    def edge(self, source: int, target: int, arc: bool | None, values: Mapping[str, Any] | None = None) -> None:
        """Add an edge. ``arc`` says whether it is directed, and is None if the file does not say."""
        for name, value in (values or {}).items():
            column = self._edge_values.setdefault(name, {})
            if value != "":
                column[len(self._arcs)] = value
        self._ends.extend((source, target))
        self._arcs.append(bool(self.options.directed if arc is None else arc))

    def network(self) -> Network:
        """All that was collected, as a network."""
        ids = list(map(str, self.index))
        require_memory(16 * len(ids) * len({*self.node_defaults, *self.attributes}), "the node attributes")
        columns = {}
        for name in {**self.node_defaults, **self.attributes}:
            given, default = self.attributes.get(name, {}), self.node_defaults.get(name)
            columns[name] = [given.get(node, default) for node in range(len(ids))]
        nested = [name for name, values in columns.items() if any(isinstance(one, list | dict) for one in values)]
        if nested:
            warnings.warn(f"node attributes with several values are left out: {listed(nested)}", stacklevel=4)
        columns = {name: values for name, values in columns.items() if name not in nested}
        chosen = next((name for name in self.label_attributes if name in columns and _tells_apart(columns[name])), None)
        labels = list(map(str, columns.pop(chosen))) if chosen else ids
        attributes = {name: values for name, column in columns.items() if (values := resolve_bare(column)) != ids}
        arcs = np.array(self._arcs, bool)
        directed = self.directed if self.options.directed is None and not len(arcs) else self.options.directed
        ends = np.array(self._ends, np.int32).reshape(-1, 2).T
        chosen = find_weight(self.options.weight, {**self._edge_values, **self.edge_defaults}) if self._arcs else None
        network = EdgeRows(
            labels, ends, self._weights(chosen), arcs, directed, attributes, self.options.signed
        ).network()
        kept = self._edge_attributes(np.argsort(network.position)[ends], chosen)
        return dataclasses.replace(network, edge_attributes=kept)

    def _edge_attributes(self, ends: np.ndarray, used: str | None) -> tuple[np.ndarray, dict[str, list[Any]]] | None:
        """All but the weights that were used and the edges' ids."""
        names = [name for name in {**self.edge_defaults, **self._edge_values} if name not in (used, *_NO_DATA)]
        require_memory(16 * len(self._arcs) * len(names), "the edge attributes")
        columns = {name: resolve_bare(self._column(name, None)) for name in names}
        return (ends, of_columns(columns)) if columns else None

    def _may_weigh(self, name: str) -> bool:
        return name.casefold() == (self.options.weight or "").casefold() or bool(_LIKE_WEIGHTS.fullmatch(name[-99:]))

    def _column(self, name: str, missing: Any) -> list[Any]:
        given, default = self._edge_values.get(name, {}), self.edge_defaults.get(name, missing)
        return [given.get(edge, default) for edge in range(len(self._arcs))]

    def _weights(self, chosen: str | None) -> list[Any] | None:
        names = {**self._edge_values, **self.edge_defaults}
        weights = None if chosen is None else list(map(as_number, self._column(chosen, 1.0)))
        if weights is not None and self.options.only_signs:
            return signs(weights).tolist()
        if any(isinstance(weight, list) for weight in weights or ()):
            raise ValueError(
                f"an edge has several values of {shown(chosen)}; keep one, or set the option weight to none"
            )
        # Gephi gives every edge the weight 1 when the real ones are in another attribute.
        if self._arcs and self.options.weight == DEFAULT_WEIGHT and all(weight == 1 for weight in weights or ()):
            unused = [name for name in names if self._may_weigh(name) and self._varies(name)]
            if unused:
                warnings.warn(
                    f"every edge has weight 1, although {listed(unused)} may hold weights; "
                    f"set the option weight to {shown(unused[0])} to use them, or to none",
                    stacklevel=5,
                )
        return weights

    def _varies(self, name: str) -> bool:
        values = map(as_number, [*self._edge_values.get(name, {}).values(), self.edge_defaults.get(name)])
        return any(isinstance(value, int | float) and value != 1 for value in values)


def graph_reader(kind: str) -> Callable[[Callable[[str, Records], None]], Callable[[Content, Options], Network]]:
    """Make the reader of a format from a function that puts a file's text into `Records`.

    Any error names the format, and the remarks become warnings only once the file has proved readable.
    """

    def decorate(parse: Callable[[str, Records], None]) -> Callable[[Content, Options], Network]:
        @functools.wraps(parse)
        def read(content: Content, options: Options) -> Network:
            text, records = text_of(content, options), Records(content, options)
            with parsing(kind):
                parse(text, records)
                "".join(records.index).encode()  # an escape may spell half a character
            for remark in records.remarks:
                warnings.warn(remark, stacklevel=4)
            return records.network()

        return read

    return decorate


def _tells_apart(values: list[Any]) -> bool:
    return None not in values and "" not in values and len(set(map(str, values))) == len(values)

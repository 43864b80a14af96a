"""A node table in any file that holds tables, or in a DataFrame."""

import dataclasses
import os
from typing import Any

import numpy as np

from ...network import Network, from_edges
from ...network.arrow import is_pandas_frame
from ...network.attributes import beside
from ...network.tables.messages import listed
from ...network.tables.node_table import Finder, columns_of, join_nodes
from ...network.tables.options import Options
from ..decoding import as_utf8, marked_encoding
from ..delimited.dialect import take_excel_hint
from ..delimited.node_rows import node_columns, parse_column
from ..foreign import refuse_foreign
from ..formats import binary_format
from ..unpack import Content, load, naming

_NODE_SHEETS = ("nodes", "node", "node list", "nodelist", "node table", "vertices")


def with_nodes(network: Network, table: Any, options: Options) -> Network:
    """Add a table's columns to the attributes. Of the options, only ``encoding`` and ``decimal`` apply."""
    find = Finder(network.labels)
    if is_pandas_frame(table):
        return join_nodes(network, columns_of(table), find)
    if not (isinstance(table, str | os.PathLike) or hasattr(table, "read")):
        raise TypeError(f"nodes must be a path, a binary file or a DataFrame, not {type(table).__name__}")
    with naming(table):
        content = load(table)
        if (format := binary_format(content.data)) in ("parquet", "feather"):
            from .columnar import load_frame

            return join_nodes(network, columns_of(load_frame(content, format, of_nodes=True)), find)
        is_workbook = format == "xlsx"
        text, hint = _sheet(content) if is_workbook else _decoded_text(content.data, options.encoding)
        columns, delimiter = node_columns(text, hint, find)
        decimal = None if is_workbook else options.decimal
        return join_nodes(network, columns, find, lambda column: parse_column(column, delimiter, decimal))


def each_with_nodes(snapshots: dict[Any, Network], table: Any, options: Options) -> dict[Any, Network]:
    """The table is read once, and matched with the nodes of all snapshots."""
    labels, none = list(dict.fromkeys(label for one in snapshots.values() for label in one.labels)), np.empty(0, int)
    everyone = with_nodes(from_edges(labels, none, none, None, directed=False), table, options)

    def described(one: Network) -> Network:
        rows = [everyone.index[label] for label in one.labels]
        added = {name: [values[row] for row in rows] for name, values in everyone.attributes.items()}
        return dataclasses.replace(one, attributes=beside(one.attributes, added))

    return {time: described(one) for time, one in snapshots.items()}


def _decoded_text(data: bytes, encoding: str | None) -> tuple[bytes, str | None]:
    """The encoding that was given may be that of the edges alone, so Unicode goes first."""
    start = data[:4096]
    refuse_foreign(start, start.decode(errors="replace"))
    if marked_encoding(data) or (b"\0" not in data and data.decode(errors="ignore").encode() == data):
        encoding = None
    return take_excel_hint(as_utf8(data, encoding))


def _sheet(content: Content) -> tuple[bytes, str | None]:
    from .workbook import EDGE_SHEETS, sheet_texts

    texts = sheet_texts(content, None, _NODE_SHEETS)
    texts = {title: text for title, text in texts.items() if title.strip().casefold() not in EDGE_SHEETS} or texts
    if len(texts) > 1:
        raise ValueError(f"several sheets may hold the nodes; rename one of them to Nodes: {listed(texts)}")
    text = next(iter(texts.values()), b"\n")
    return text, "\t" if b"\t" in text else None

"""What the command works on: a network or its snapshots to build from, or what was saved; and tables of labels."""

import argparse
import contextlib
import csv
import io
import re
import sys
from collections.abc import Iterable
from typing import IO, Any

from ..export.tables import label_texts
from ..files import read_network
from ..files.unpack import drain, load
from ..fitting.options import Labels
from ..fitting.run import Run
from ..fitting.series import Series
from ..network import Network, as_network
from ..network.checked import DEFAULT_WEIGHT
from ..network.tables.columns import CHOICES
from ..network.tables.options import Options
from ..saving import is_saved, read_saved
from .flags import READING, building_options, not_for_snapshots
from .messages import flag

Input = Network | dict[Any, Network] | Run | Series

_HEADER = re.compile(r'(?im)^"?node"?[\t,; ]+"?(?:community|label)\b.*')


def read_input(arguments: argparse.Namespace) -> tuple[Input, list[str]]:
    """The example, or what the content of the file shows it to be, and the summary's line on how a file was read."""
    choices: list[str] = []
    token = CHOICES.set(choices)
    try:
        given = _read(arguments)
    finally:
        CHOICES.reset(token)
    if arguments.example or not isinstance(given, Network | dict):
        return given, []
    networks = list(given.values()) if isinstance(given, dict) else [given]
    count = sum(network.n_edges for network in networks)
    kind = "directed" if any(network.directed for network in networks) else "undirected"
    edges = f"read {count:,} {kind} edge{'s' * (count != 1)}"
    return given, [f"{edges}: {', '.join(choices)}" if choices else edges]


def _read(arguments: argparse.Namespace) -> Input:
    options = {name: value for name, value in vars(arguments).items() if name in READING}
    timed = {name: path for name in ("events", "alluvial") if (path := getattr(arguments, name)) is not None}
    if arguments.example:
        import networkx as nx

        weight, nodes = options.pop("weight", "weight"), options.pop("nodes", None)
        _refuse(options | timed, "--example")
        network = as_network(nx.les_miserables_graph(), weight)
        if nodes is None:
            return network
        from ..files.tables.nodes import with_nodes

        return with_nodes(network, nodes, Options())
    with contextlib.nullcontext(sys.stdin.buffer) if arguments.file == "-" else open(arguments.file, "rb") as given:
        stream = _seekable(given)
        if not is_saved(stream):
            _refuse({} if "time" in options else timed, "a network without --time")
            return read_network(stream, signed=bool(arguments.signed), **options)
        _refuse(options | building_options(arguments), "a saved hierarchy, which is built")
        saved = read_saved(stream)
    if isinstance(saved, Series):
        _refuse(dict.fromkeys(not_for_snapshots(arguments, saved=True), True), "saved snapshots")
    else:
        _refuse(timed, "a saved hierarchy, which has no snapshots")
    return saved


def _seekable(stream: IO[bytes]) -> IO[bytes]:
    if stream.seekable():
        return stream
    copy = io.BytesIO(drain(stream))
    copy.name = stream.name
    return copy


def _refuse(options: dict[str, Any], subject: str) -> None:
    for name, value in options.items():
        negative = value is None or value is False
        raise ValueError(f"{flag('no_' * negative + name)} does not apply to {subject}")


def read_labels(labels: Labels, network: Network) -> None:
    """Fill in the table that ``--initial-membership`` or ``--fixed`` names.

    Node and label are in the first two columns, as the command writes them. An empty label is none.
    What stands above our own header is skipped, and without that, a first row that names no node.
    Of several rows for one node, the first counts.
    """
    try:
        data = load(labels.path).data
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        text = text[header.end() :] if (header := _HEADER.search(text)) else text
        first = text.lstrip().partition("\n")[0]
        delimiter = next((sign for sign in "\t,;" if sign in first), " ")
        rows = [row for row in csv.reader(io.StringIO(text, newline=None), delimiter=delimiter) if any(row)]
    except (UnicodeError, csv.Error):
        raise ValueError(f"{labels.path}: the labels must be CSV in UTF-8") from None
    if not rows or min(map(len, rows)) < 2:
        raise ValueError(f"{labels.path}: each row must have a node and a label")
    nodes = dict(zip(label_texts(network.labels), network.labels, strict=True))
    is_header = not header and rows[0][0].strip() not in nodes
    for node, label, *_ in rows[is_header:]:
        labels.setdefault(nodes.get(node, nodes.get(node.strip(), node)), label.strip() or None)


def fit_options(arguments: argparse.Namespace, networks: Iterable[Network]) -> dict[str, Any]:
    """The arguments that a fit of one network and a fit of snapshots have in common."""
    weight = None if getattr(arguments, "weight", "") is None else DEFAULT_WEIGHT  # the reader has chosen the column
    options = building_options(arguments)
    if arguments.layer_weights is not None:
        # The layers of a Parquet file may be numbers, whereas a flag has only text.
        layers = {str(layer): layer for network in networks for layer in network.layers or ()}
        if not layers:
            raise ValueError("--layer-weights needs a network with layers; name their column with --layer")
        options["layer_weights"] = {layers.get(name, name): value for name, value in arguments.layer_weights.items()}
    return options | {"weight": weight, "n_jobs": arguments.threads, "progress": False if arguments.quiet else None}

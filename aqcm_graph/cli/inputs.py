"""What the command works on: a network or its snapshots to build from, or what was saved."""

import argparse
import contextlib
import io
import sys
from typing import IO, Any

from ..files import read_network
from ..files.unpack import drain
from ..fitting.run import Run
from ..fitting.temporal.series import Series
from ..network import Network, as_network
from ..network.tables.columns import CHOICES
from ..network.tables.options import Options
from ..saving import is_saved, read_saved
from .flags import BUILDING, READING, not_for_snapshots
from .messages import flag

Input = Network | dict[Any, Network] | Run | Series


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
    events = {} if arguments.events is None else {"events": arguments.events}
    if arguments.example:
        import networkx as nx

        weight, nodes = options.pop("weight", "weight"), options.pop("nodes", None)
        _refuse(options | events, "--example")
        network = as_network(nx.les_miserables_graph(), weight)
        if nodes is None:
            return network
        from ..files.tables.nodes import with_nodes

        return with_nodes(network, nodes, Options())
    with contextlib.nullcontext(sys.stdin.buffer) if arguments.file == "-" else open(arguments.file, "rb") as given:
        stream = _seekable(given)
        if not is_saved(stream):
            _refuse({} if "time" in options else events, "a network without --time")
            return read_network(stream, signed=bool(arguments.signed), **options)
        _refuse(options | building(arguments), "a saved hierarchy, which is built")
        saved = read_saved(stream)
    if isinstance(saved, Series):
        _refuse(dict.fromkeys(not_for_snapshots(arguments), True), "saved snapshots")
    else:
        _refuse(events, "a saved hierarchy, which has no snapshots")
    return saved


def building(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of a run that were given."""
    return {name: getattr(arguments, name) for name in BUILDING if getattr(arguments, name) is not None}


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

"""The flags, and the checks of them and their paths that come before any work."""

import argparse
import csv
import math
import os
import re
import stat
import sys
from collections.abc import Hashable, Sequence
from typing import IO, Any, NoReturn

from .._version import __version__
from ..fitting.options import CUT_OPTIONS, CUTS, MODES, STRUCTURES, CutOptions
from ..runtime.arguments import integer, real
from ..runtime.atomic import check_writable
from .messages import PROGRAM, describe, flag, say

READING = (
    "format",
    "weight",
    "directed",
    "bipartite",
    "columns",
    "header",
    "delimiter",
    "decimal",
    "comments",
    "encoding",
    "sheet",
    "nodes",
    "layer",
    "time",
    "window",
)
BUILDING = ("mode", "k", "t", "tau", "signed", "features", "layer_weights")
OUTPUTS = (
    *("output", "save", "compare", "html", "graphml", "hierarchy_graphml", "tree", "tree_graphml", "gexf"),
    *("describe", "describe_nodes", "events", "explore", "alluvial"),
)
_FOR_SNAPSHOTS = (
    "file",
    "signed",
    "threads",
    "quiet",
    "output",
    "save",
    "events",
    "alluvial",
    "describe",
    "attribute",
    "gexf",
    *READING,
)
_TO_FIT_SNAPSHOTS = ("resolution", "n_communities", "features")
_NAMED = ("explore", "html", "describe", "alluvial", "gexf")
_PICTURES = (".pdf", ".svg", ".png")

_USAGE_ERROR = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"error: {describe(message)} (see --help)")
        raise SystemExit(_USAGE_ERROR)


def parse(argv: Sequence[str] | None) -> tuple[argparse.Namespace, CutOptions]:
    """The arguments and the cut that they choose. Of the `READING` flags, only those given are present."""
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.file is None and not arguments.example:
        if sys.stdin is None or sys.stdin.isatty():
            parser.error("give a FILE, or try --example")
        arguments.file = "-"
    if arguments.threads is not None and arguments.threads < 1:
        parser.error(f"--threads must be at least 1, not {arguments.threads}")
    if "time" in arguments:
        for name in ["layer"] * ("layer" in arguments) + not_for_snapshots(arguments):
            parser.error(f"{flag(name)} does not go with --time")
    elif "window" in arguments:
        parser.error("--window goes with --time")
    if arguments.show is not None and arguments.html is None:
        parser.error("--show goes with --html")
    if arguments.attribute is not None and not any(getattr(arguments, name) for name in _NAMED):
        parser.error(f"--attribute goes with {', '.join(map(flag, _NAMED[:-1]))} or {flag(_NAMED[-1])}")
    if arguments.alluvial and not arguments.alluvial.lower().endswith(_PICTURES):
        parser.error(f"--alluvial needs a name that ends in {', '.join(_PICTURES[:-1])} or {_PICTURES[-1]}")
    try:
        if arguments.k is not None:
            integer("--k", arguments.k)
        for name in ("t", "tau"):
            if getattr(arguments, name) is not None:
                real(flag(name), getattr(arguments, name), positive=name == "t")
        return arguments, CutOptions.among(vars(arguments))
    except ValueError as error:
        parser.error(re.sub("|".join(CUT_OPTIONS), lambda name: flag(name[0]), str(error)).replace("'", ""))


def not_for_snapshots(arguments: argparse.Namespace, saved: bool = False) -> list[str]:
    """The given flags that concern a single network."""
    given = (name for name, value in vars(arguments).items() if value is not None and value is not False)
    return [name for name in given if name not in _FOR_SNAPSHOTS + _TO_FIT_SNAPSHOTS * (not saved)]


def building_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The `BUILDING` flags that were given, as arguments of `aqcm` or `aqcm_temporal`."""
    return {name: getattr(arguments, name) for name in BUILDING if getattr(arguments, name) is not None}


def _layer_weights(text: str) -> dict[str, float]:
    weights: dict[str, float] = {}
    for entry in next(csv.reader([text], skipinitialspace=True), None) or [""]:
        name, _, number = (part.strip() for part in entry.rpartition("="))
        try:
            weight = float(number)
        except ValueError:
            weight = math.nan
        if not name or name in weights or not 0 <= weight < math.inf:
            raise argparse.ArgumentTypeError(
                f"cannot use {entry!r}; name each layer once with a weight of 0 or more, as in work=1,lunch=0.5"
            )
        weights[name] = weight
    return weights


def _parser() -> _Parser:
    parser = _Parser(
        prog=PROGRAM,
        usage="%(prog)s [options] FILE",
        description="Find the communities of a network, and print node,community as CSV: a row per membership, "
        "with an empty community for an unclustered node. The summary goes to standard error.",
        allow_abbrev=False,
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", metavar="FILE", help="a network or a saved hierarchy; - is standard input")
    source.add_argument("--example", action="store_true", help="use the characters of Les Miserables as the network")
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    parser.add_argument("--mode", choices=MODES, help="auto, the default, is exact for small networks")
    parser.add_argument(
        "--k", type=int, metavar="N", help="the similarities per node on the sparse path; 32 by default"
    )
    parser.add_argument("--t", type=float, metavar="X", help="the time of the diffusion")
    parser.add_argument("--tau", type=float, metavar="X", help="the tolerance with which the merger's clusters grow")
    parser.add_argument("--signed", action="store_true", default=None, help="allow negative weights, which push apart")
    parser.add_argument(
        "--features",
        type=lambda names: next(csv.reader([names], skipinitialspace=True), []),
        metavar="A,B",
        help="node attributes, as from --nodes, that count beside the edges",
    )
    parser.add_argument(
        "--layer-weights", type=_layer_weights, metavar="A=X,B=Y", help="how much each layer counts; learnt by default"
    )
    parser.add_argument("--threads", type=int, metavar="N", help="all cores by default; never changes the result")
    parser.add_argument("-q", "--quiet", action="store_true", help="print no summary and no progress")
    _add_cutting(parser.add_argument_group("choosing communities"))
    _add_outputs(parser.add_argument_group("writing files (a table is CSV, or a workbook if PATH ends in .xlsx)"))
    _add_reading(parser.add_argument_group("reading FILE (detected by default)", argument_default=argparse.SUPPRESS))
    return parser


def _add_cutting(group: Any) -> None:
    group.add_argument(
        "--cut", choices=CUTS, help="auto (the default), modularity and blocks are partitions; the others can overlap"
    )
    for name, option in CUT_OPTIONS.items():
        group.add_argument(flag(name), type=option.parse, metavar=option.placeholder, help=option.help)
    group.add_argument("--refine", action="store_true", help="first turn the hierarchy into the paper's short tree")
    group.add_argument("--expand", action="store_true", help="then let unclustered nodes join a community")
    group.add_argument("--disjoint", action="store_true", help="then keep each node in only one community")


def _add_outputs(group: Any) -> None:
    group.add_argument("-o", "--output", metavar="PATH", help="the table of communities, in place of standard output")
    group.add_argument("--save", metavar="PATH", help="the hierarchy, to give as FILE for other cuts")
    group.add_argument("--describe", metavar="PATH", help="a table of the communities: names, key members, stability")
    group.add_argument("--describe-nodes", metavar="PATH", help="a table of the nodes: roles, confidence, attributes")
    group.add_argument("--events", metavar="PATH", help="with --time, a table of births, deaths, splits and merges")
    group.add_argument("--alluvial", metavar="PATH", help="with --time, the communities over time as PDF, SVG or PNG")
    group.add_argument("--compare", metavar="PATH", help="a table that compares AQCM with other methods")
    group.add_argument("--tree", metavar="PATH", help="a table of the tree: a row per node, a column per level")
    group.add_argument("--explore", metavar="PATH", help="a map of the communities that opens down to nodes, as HTML")
    group.add_argument(
        "--html", metavar="PATH", help="an interactive view: of the tree, or for groups of the hierarchy"
    )
    group.add_argument("--show", choices=STRUCTURES, help="which of the two that view shows")
    group.add_argument(
        "--attribute", metavar="NAME", help="a node attribute that names communities in tables and pictures"
    )
    group.add_argument("--gexf", metavar="PATH", help="the network as a finished picture, or all snapshots, for Gephi")
    group.add_argument("--graphml", metavar="PATH", help="the network with its communities, for Gephi or Cytoscape")
    group.add_argument("--hierarchy-graphml", metavar="PATH", help="the hierarchy, likewise")
    group.add_argument("--tree-graphml", metavar="PATH", help="the tree, likewise")


def _add_reading(group: Any) -> None:
    switch = argparse.BooleanOptionalAction
    group.add_argument(
        "--format", metavar="NAME", help="such as edgelist, matrix, hyperedges, graphml, gml, gexf, pajek, sif or json"
    )
    group.add_argument("--weight", metavar="NAME", help="the column (name or number) or attribute with the weights")
    group.add_argument("--no-weight", dest="weight", action="store_const", const=None, help="give every edge weight 1")
    group.add_argument("--directed", action=switch, help="whether edges have a direction")
    group.add_argument("--bipartite", action=switch, help="whether the two ends are two sides, whatever their ids")
    group.add_argument("--columns", metavar="A,B", help="the source and target columns, by name or number from 1")
    group.add_argument("--layer", metavar="COLUMN", help="the column (name or number) with each edge's layer")
    group.add_argument("--time", metavar="COLUMN", help="the column with each edge's time; prints node,time,id")
    group.add_argument("--window", metavar="LENGTH", help="of a snapshot: a number, or such as 15min, 1h, 7d or 1mo")
    group.add_argument("--header", type=int, metavar="LINE", help="the line of the header, or 0 for none")
    group.add_argument("--delimiter", metavar="SIGN", help="the sign between fields, or tab or space")
    group.add_argument("--decimal", metavar="SIGN", help="the decimal mark: a point or a comma")
    group.add_argument("--comments", action=switch, help="whether lines that begin with # or %% are skipped")
    group.add_argument(
        "--comment-sign", dest="comments", metavar="SIGN", help="only this starts a comment: '#', '%%' or '# '"
    )
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--nodes", metavar="PATH", help="a table with a row per node: its id, name and other attributes")


def check_paths(arguments: argparse.Namespace) -> None:
    """Refuse an output that cannot be written, or that is the same file as the input or another output."""
    files = []
    if arguments.file is not None:
        identity = _stream_identity(sys.stdin, "input") if arguments.file == "-" else _file_identity(arguments.file)
        files.append(("the input", identity))
    if arguments.fixed is not None:  # an output may replace the start, which is read first
        files.append(("the table of --fixed", _file_identity(arguments.fixed.path)))
    if (nodes := getattr(arguments, "nodes", None)) in ("", "-"):
        raise ValueError("--nodes needs the name of a file")
    if nodes is not None and _file_identity(nodes) not in dict(files).values():  # a workbook may hold both
        files.append(("the table of --nodes", _file_identity(nodes)))
    for name in OUTPUTS:
        path = getattr(arguments, name)
        if name == "output" and path in (None, "-"):
            files.append(("standard output", _stream_identity(sys.stdout, "output")))
        elif path in ("", "-"):
            raise ValueError(f"{flag(name)} needs the name of a file")
        elif path is not None:
            check_writable(path)
            files.append((f"{flag(name)} {path}", _file_identity(path)))
    users: dict[Hashable, str] = {}
    for user, identity in files:
        if identity is not None and users.setdefault(identity, user) != user:
            raise ValueError(f"{user} would overwrite {users[identity]}; choose another path")


def _file_identity(path: str) -> Hashable:
    """What is equal for all names of one file, and None for a pipe or a device."""
    try:
        return _inode(os.stat(path))
    except OSError:
        return os.path.normcase(os.path.realpath(path))


def _stream_identity(stream: IO[Any] | None, name: str) -> Hashable:
    if stream is None:
        raise ValueError(f"standard {name} is closed")
    try:
        return _inode(os.fstat(stream.fileno()))
    except OSError:
        return None


def _inode(status: os.stat_result) -> Hashable:
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

"""The one function that reads every format."""

import datetime
import os
from collections.abc import Iterable, Sequence
from typing import Any, get_args, overload

from ..network import Network, as_network
from ..network.arrow import as_pandas
from ..network.convert import is_graph
from ..network.hypergraph import from_sets
from ..network.matrix import from_matrix, reweighted
from ..network.tables.assembly import Networks
from ..network.tables.options import Options, Shape, Split
from .decoding import warn_of_twins
from .formats import MATRICES, TABLES, detect_format, named_format, reader_of, table_format
from .unpack import load, naming

_SHAPES: dict[str, Shape] = {shape: shape for shape in get_args(Shape)}  # "csv" and "tsv" leave the shape open


@overload
def read_network(source: Any, *, time: None = None, **options: Any) -> Network: ...
@overload
def read_network(source: Any, *, time: str | int, **options: Any) -> dict[Any, Network]: ...
def read_network(  # type: ignore[misc]  # the overloads do not list the options again
    source: Any,
    *,
    format: str | None = None,
    weight: str | int | None = "weight",
    directed: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: bool | str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    signed: bool = False,
    bipartite: bool | None = None,
    nodes: Any = None,
    layer: str | int | None = None,
    time: str | int | None = None,
    window: float | str | datetime.timedelta | None = None,
) -> Networks:
    """Read a network from an edge list, a graph file or a matrix file, gzipped or not.

    Ordinary files need no options. Where a file is ambiguous, the error names the one that settles it.

    Parameters
    ----------
    source
        A path, or a binary file such as ``sys.stdin.buffer``. Or any graph that `aqcm` takes, so that it is converted
        only once; then only ``weight``, ``signed`` and ``nodes`` apply. A DataFrame of edges also takes ``layer``,
        ``time``, ``window``, ``columns`` and ``bipartite``, and with any of them ``directed``.
    format
        ``"edgelist"``, ``"matrix"``, ``"xlsx"``, ``"parquet"``, ``"feather"``, ``"graphml"``, ``"gml"``,
        ``"gexf"``, ``"pajek"``, ``"pajek_escaped"``, ``"sif"``, ``"adjlist"``, ``"json"``, ``"lgl"``, ``"mpx"``,
        ``"mtx"``, ``"npy"``, ``"npz"`` or ``"mat"``. By default the file's ending decides, and else its content. The
        first two also say what the table in a workbook, a Parquet file or a Feather file is.
        ``"hyperedges"`` reads a line of members per hyperedge, or a collection of sets. HIF is read as JSON.
    weight
        The column or edge attribute with the weights, or None to ignore them. Only the default name may
        be absent. A column may be given by its number from 1. By default a column with a name such as
        ``score`` or ``count`` stands in for ``weight``.
    directed
        By default what the file says, and else False. A matrix is directed unless it is symmetric.
    columns
        The source and target columns, by name or by number from 1: ``("from", "to")`` or ``"2,3"``.
    header
        The line of the header, or 0 if there is none. The lines above it are skipped.
    delimiter
        The sign between fields, or ``"tab"``, or ``"space"`` for any run of spaces and tabs.
    decimal
        The decimal mark of the weights, ``"."`` or ``","``.
    comments
        Whether lines that begin with ``#`` or ``%`` are comments. By default they are, but one that
        looks like an edge is an error. With ``"#"`` or ``"%"`` only that sign starts a comment, and with ``"# "`` or
        ``"% "`` only before a space.
    encoding
        The encoding of a text file, such as ``"cp1250"``.
    sheet
        The name of a workbook's sheet.
    signed
        Whether weights may be negative. With ``weight=None``, the default weights keep their signs.
    bipartite
        Whether the sources and the targets, or the rows and the columns, are two sides, whatever their ids. If an id
        is on both, all labels get their side in front, as in ``row:1``. By default, a table that looks so warns.
    nodes
        A table with a row per node, whose columns become `Network.attributes`: a DataFrame, or a path or binary
        file with delimited text, a workbook, Parquet or Feather. Rows of other nodes are ignored.
    layer
        The column, by name or number from 1, that names each edge's layer.
    time
        The column, likewise, with each edge's time: numbers or dates.
    window
        The length of a snapshot: a number in the unit of the times, a ``timedelta``, or a duration such as
        ``"15min"``, ``"1h"``, ``"7d"`` or ``"1mo"``, for which numeric times count seconds. By default each distinct
        time is a snapshot.

    Returns
    -------
    Network or dict
        Its labels are strings as typed, or row numbers from 0 for a matrix without names. Those of a Parquet or
        Feather file keep their types. Repeated edges are added up. With ``time``, a dict for `aqcm_temporal`
        from the start of each window to its network, in the order of time.

    Raises
    ------
    ValueError
        If the file is damaged, ambiguous or too large, or an option is wrong.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UnicodeWarning
        If text that is not UTF-8 is taken for Windows-1252, or two names differ only in letter case or
        Unicode form.
    UserWarning
        If a column that may hold weights or nodes is left out, a matrix lacks values, or ``nodes`` lacks a node.

    Examples
    --------
    >>> import io
    >>> network = read_network(io.BytesIO(b"From;To;Weight\\n007;NA;0,5\\nNA;Bond;2\\n"))
    >>> network
    <Network: 3 nodes, 2 undirected edges>
    >>> network.labels
    ['007', 'Bond', 'NA']
    >>> network.edges()[2].tolist()
    [0.5, 2.0]
    """
    name_of_weight: Any = weight  # a column's number becomes text there
    options = Options(
        name_of_weight, directed, columns, header, delimiter, decimal, comments, encoding, sheet, signed, bipartite
    )
    options.split, options.shape = Split.of(layer, time, window), _SHAPES.get(str(format).lower().lstrip("."))
    if options.shape == "hyperedges" and (options.split or columns or directed):
        name = options.split.option if options.split else "columns"
        advice = "turn the option directed off" if directed else f"leave out the option {name}"
        raise ValueError(f"a list of hyperedges has only members; {advice}")
    source, nodes = as_pandas(source), as_pandas(nodes)
    is_file = isinstance(source, str | bytes | os.PathLike) or hasattr(source, "read")
    if options.shape == "hyperedges" and not is_file:
        found: Networks = _from_collection(source, options)
    elif is_graph(source):
        found = _from_memory(source, format, options, weight)
    else:
        found = _from_file(source, format, options)
    if nodes is None:
        return found
    from .tables.nodes import each_with_nodes, with_nodes

    return each_with_nodes(found, nodes, options) if isinstance(found, dict) else with_nodes(found, nodes, options)


def _from_collection(sets: Any, options: Options) -> Networks:
    if hasattr(sets, "columns"):
        from ..network.tables.frames import read_frame

        return read_frame(sets, options)
    if not isinstance(sets, Iterable) or hasattr(sets, "nnz") or hasattr(sets, "adj"):
        raise TypeError(f"hyperedges must be a file or a collection of sets, not {type(sets).__name__}")
    return from_sets(sets)


def _from_memory(graph: Any, format: str | None, options: Options, weight: Any) -> Networks:
    allowed = Options(weight, signed=options.signed, bipartite=options.bipartite, split=options.split)
    as_edges = options.split or ((options.columns or options.bipartite is not None) and hasattr(graph, "iloc"))
    if as_edges:
        allowed.columns, allowed.directed = options.columns, options.directed
    if format is not None or options != allowed:
        raise ValueError("a graph in memory takes only the options weight, signed and nodes; the others are for files")
    if options.bipartite and not as_edges:
        if not hasattr(graph, "shape"):
            raise ValueError("the option bipartite is for tables and matrices; give a graph the node attribute side")
        return reweighted(from_matrix(graph, options.signed, two_sides=True), weight, options.signed)
    if not as_edges:
        return as_network(graph, weight, options.signed)
    if options.split and not hasattr(graph, "iloc"):
        raise ValueError(f"the option {options.split.option} needs a table of edges, not a {type(graph).__name__}")
    from ..network.tables.frames import read_frame

    return read_frame(graph, options)


def _from_file(source: Any, format: str | None, options: Options) -> Networks:
    format = None if format is None else named_format(format)
    with naming(source) as name:
        content = load(source)
        if not content.data:
            raise ValueError("the file is empty")
        format = format or detect_format(name, content.data)
        if options.split and format not in TABLES:
            raise ValueError(f"the option {options.split.option} is for tables of edges, not for the format {format}")
        if options.bipartite and format not in (*TABLES, *MATRICES, "hyperedges"):
            raise ValueError(
                f"the option bipartite is for tables and matrices; in {format}, give nodes the attribute side"
            )
        if options.shape:
            format = table_format(content.data, options.shape)
        found = reader_of(format)(content, options)
    warn_of_twins(label for one in (found.values() if isinstance(found, dict) else [found]) for label in one.labels)
    warn_of_twins(getattr(found, "layers", None) or (), "layers")
    return found

"""From the members of a file to a checked run."""

import dataclasses
import io
from typing import IO, Any

import numpy as np
from scipy import sparse

from ..communities.layers import ORIGINS, Inferred
from ..files.unpack import drain, naming, parsing
from ..fitting.input import Input
from ..fitting.partitions import Partitions
from ..fitting.run import Run, Tree
from ..fitting.temporal.series import Series, defaults_of
from ..network import Network
from ..network.layered import added, checked_weights
from ..runtime.arguments import integer, one_of, real
from ..runtime.limits import check_size
from ..runtime.workers import Workers
from ..similarity.sources import DenseSource, GraphSource, PointSource, Source, SparseSource
from ..similarity.walk import MAX_TIME
from ..structures.dag import Dag
from ..structures.family import Family
from ..structures.nesting import Nesting
from .archive import FORMAT, HEADER, SERIES, VERSION, Archive, is_saved
from .invariants import check_dag, check_lists, check_matrix, require, split_steps
from .values import decode, decode_attribute, decode_key

_KINDS = {kind.name: kind for kind in (GraphSource, PointSource, DenseSource, SparseSource)}
_WHAT = "saved hierarchy"


def read_saved(stream: IO[bytes]) -> Run | Series:
    """Read a binary file. Whatever is wrong with its content is a ``ValueError`` of one line."""
    with naming(stream):
        stream = stream if stream.seekable() else io.BytesIO(drain(stream))
        if not is_saved(stream):
            raise ValueError("the file is not a saved hierarchy; Hierarchy.save writes one")
        with parsing(_WHAT):
            archive = Archive(drain(stream))
            header = archive.json(HEADER, dict)
            require(header["format"] in (FORMAT, SERIES), f"the format must be {FORMAT!r} or {SERIES!r}")
            version = integer("version", header["version"])
        if version > VERSION:
            raise ValueError(
                f"the file has format version {version}, which is newer than this release's {VERSION}; "
                "upgrade aqcm-graph"
            )
        with parsing(_WHAT):
            return _run(archive, header) if header["format"] == FORMAT else _series(archive, header)


def _run(archive: Archive, header: dict[str, Any]) -> Run:
    run, version = _version_1(archive, header), integer("version", header["version"])
    if version > 2:
        _add_beyond_the_edges(run.input, archive, header)
    return run if version == 1 else _with_tree(run, archive, header)


def _series(archive: Archive, header: dict[str, Any]) -> Series:
    require(isinstance(header["times"], list), "times must be a list")
    folders = [archive.inside(f"snapshots/{number}") for number in range(len(header["times"]))]
    runs = [_run(folder, folder.json(HEADER, dict)) for folder in folders]
    with Workers(progress=False) as workers:
        found = defaults_of(runs, workers)
    ids = [folder.array("ids.npy", "<i8", one.clusters.n_sets) for folder, one in zip(folders, found, strict=True)]
    for some in ids:
        require(np.diff(np.sort(some), prepend=-1) > 0, "the ids of a snapshot must be distinct and not negative")
    return Series(list(map(decode_key, header["times"])), found, ids)


def _version_1(archive: Archive, header: dict[str, Any]) -> Run:
    for name in ("directed", "branch"):
        require(isinstance(header[name], bool), f"{name} must be true or false")
    notes = header["notes"]
    texts = isinstance(notes, dict) and all(isinstance(note, str | None) for note in notes.values())
    require(texts, "each note must be a text or null")
    network = _network(archive, header["directed"])
    source = _source(archive, header, network)
    dag = _dag(archive, len(network))
    check_dag(dag, len(network), source)
    refinement = notes.pop("refine", None)
    return Run(Partitions(Input(network, source, notes)), real("tau", header["tau"]), dag, refinement)


def _with_tree(run: Run, archive: Archive, header: dict[str, Any]) -> Run:
    """What version 2 adds."""
    steps = split_steps(archive.array("tree/steps.npy", "<i4", None), len(run.network))
    nesting = Nesting(steps, integer("default_level", header["default_level"]))
    require(nesting.default <= len(steps), "default_level must be a level of the tree")
    for name in ("tree", "signed"):
        require(isinstance(header[name], bool), f"{name} must be true or false")
    if header["signed"]:
        negative = _matrix(archive, "negative", len(run.network), "<f8", symmetric=not run.network.directed)
        run.input.network = dataclasses.replace(run.network, negative=negative)
    partitions = Partitions(run.input, list(nesting.partitions())[nesting.default - 1], nesting)
    return (Tree if header["tree"] else Run)(partitions, run.tau, run.known, run.refinement)


def _add_beyond_the_edges(given: Input, archive: Archive, header: dict[str, Any]) -> None:
    """What version 3 adds."""
    names = given.feature_names = header["features"]
    texts = names is None or (isinstance(names, list) and all(isinstance(name, str) for name in names))
    require(texts, "features must be a list of texts, or null")
    require(isinstance(header["inferred"], dict), "inferred must be an object")
    for origin, share in header["inferred"].items():
        folder = f"inferred/{one_of('each key of inferred', origin, ORIGINS)}"
        ties = _matrix(archive, folder, len(given.network), "<f4", symmetric=True)
        given.inferred += (Inferred(origin, ties, real("a share", share, most=1)),)
    if (listed := header["layers"]) is not None:
        require(isinstance(listed, list) and all(isinstance(one, dict) for one in listed), "layers must list objects")
        weights, network = {decode_key(one["name"]): one["weight"] for one in listed}, given.network
        require(0 < len(weights) == len(listed), "there must be layers, with distinct names")
        layers = {
            key: _matrix(archive, f"layers/{number}", len(network), "<f8", symmetric=not network.directed)
            for number, key in enumerate(weights)
        }
        require((added(layers).sign() != network.adjacency.sign()).nnz == 0, "the graph must have the layers' edges")
        given.network = dataclasses.replace(network, layers=layers)
        given.layer_weights = checked_weights(weights, given.network)


def _network(archive: Archive, directed: bool) -> Network:
    labels = list(map(decode, archive.json("nodes/labels.json", list)))
    n = len(labels)
    require(len(set(labels)) == n, "the labels must be distinct")
    attributes = archive.json("nodes/attributes.json", dict)
    for name, values in attributes.items():
        require(isinstance(values, list) and len(values) == n, "an attribute must have a value for each node")
        attributes[name] = list(map(decode_attribute, values))
    position = archive.array("nodes/positions.npy", "<i8", n)
    require(np.sort(position) == np.arange(n), "the positions must be a permutation")
    loops = archive.array("nodes/loops.npy", "<f8", n)
    require(np.isfinite(loops) & (loops >= 0), "the weights of loops must be finite and not negative")
    adjacency = _matrix(archive, "graph", n, "<f8", symmetric=not directed)
    return Network(labels, adjacency, loops, directed, position, attributes)


def _source(archive: Archive, header: dict[str, Any], network: Network) -> Source:
    kind, n = _KINDS[one_of("input", header["input"], list(_KINDS))], len(network)
    if kind is not GraphSource:
        data = _items(archive, kind, None if header["branch"] else n)
    elif header["branch"]:
        data = _matrix(archive, "input", None, "<f8", symmetric=not network.directed)
    else:
        data = network.adjacency
    rows = None
    if header["branch"]:
        rows = archive.array("input/rows.npy", "<i8", n)
        require(n > 0, "a branch must have a node")
        require((rows >= 0) & (rows < data.shape[0]), "the rows of a branch must lie in the input")
        require(np.diff(rows) > 0, "the rows of a branch must rise")
    t = real("t", header["t"], positive=True, most=MAX_TIME)
    k = None if header["k"] is None else integer("k", header["k"])
    return kind(data, t, k, rows)


def _items(archive: Archive, kind: type[Source], count: int | None) -> Any:
    """Points, or a given similarity."""
    if kind is SparseSource:
        data = _matrix(archive, "input", count, "<f4", symmetric=True)
        values = data.data
    else:
        data = values = archive.array("input/values.npy", "<f8" if kind is PointSource else "<f4", count, None)
    require(min(data.shape) > 0, "the input must not be empty")
    require((values >= 0) & (values <= 1), "the values of input must be from 0 to 1")
    if kind is DenseSource:
        require(data.shape[0] == data.shape[1], "a similarity must be square")
        check_matrix("input", data, symmetric=True)
    return data


def _dag(archive: Archive, n: int) -> Dag:
    level = archive.array("vertices/levels.npy", "<i4", None)
    count = len(level)
    return Dag(
        members=_lists(archive, "members", count, n),
        children=_lists(archive, "children", count),
        level=level,
        density=archive.array("vertices/densities.npy", "<f8", count),
    )


def _lists(archive: Archive, folder: str, count: int | None, bound: int | None = None) -> Family:
    """``count`` lists of numbers below ``bound``, which by default is the number of lists."""
    offsets = archive.array(f"{folder}/offsets.npy", "<i8", None if count is None else count + 1)
    require(len(offsets) > 0, f"the offsets of {folder} must begin with 0")
    lists = Family(offsets, archive.array(f"{folder}/indices.npy", "<i4", None))
    check_lists(folder, lists, lists.n_sets if bound is None else bound)
    return lists


def _matrix(archive: Archive, folder: str, n: int | None, dtype: str, *, symmetric: bool) -> sparse.csr_array:
    rows = _lists(archive, folder, n)
    check_size(rows.n_sets, len(rows.members) // (1 + symmetric))
    matrix = rows.matrix(rows.n_sets)
    matrix.data = archive.array(f"{folder}/values.npy", dtype, len(rows.members))
    check_matrix(folder, matrix, symmetric=symmetric)
    return matrix

"""From the members of a file to a checked run."""

import dataclasses
import io
from functools import partial
from typing import IO, Any

import numpy as np
from scipy import sparse

from ..files.unpack import drain, naming, parsing
from ..fitting.input import Input
from ..fitting.options import CutOptions
from ..fitting.run import Run, Tree
from ..fitting.series import Series, defaults_of
from ..network import Network
from ..network.layered import added, checked_weights
from ..paper.similarity.sources import DenseSource, GraphSource, PointSource, Source, SparseSource
from ..paper.similarity.walk import MAX_TIME
from ..partition.layers import ORIGINS, Inferred
from ..runtime.arguments import integer, one_of, real
from ..runtime.limits import check_size
from ..runtime.workers import Workers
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
    version = integer("version", header["version"])
    # What an earlier version lacks has these values.
    header = header | ({} if version > 2 else {"inferred": {}, "features": None, "layers": None})
    header |= {} if version > 1 else {"tree": False, "signed": False}
    for name in ("directed", "branch", "tree", "signed"):
        require(isinstance(header[name], bool), f"{name} must be true or false")
    notes = header["notes"]
    texts = isinstance(notes, dict) and all(isinstance(note, str | None) for note in notes.values())
    require(texts, "each note must be a text or null")
    refinement = notes.pop("refine", None)
    network, weights = _with_layers(_network(archive, header), archive, header["layers"])
    given, dag = read_input(archive, header, network, version > 1), read_dag(archive, len(network))
    given.layer_weights, given.tau = weights, real("tau", header["tau"])
    require(not given.has_blocks or (version > 3 and isinstance(given.source, GraphSource)), "only a graph has blocks")
    check_dag(dag, len(network), given.source)
    return (Tree if header["tree"] else Run)(given, given.tau, dag, refinement)


def _series(archive: Archive, header: dict[str, Any]) -> Series:
    require(isinstance(header["times"], list), "times must be a list")
    folders = [archive.inside(f"snapshots/{number}") for number in range(len(header["times"]))]
    headers = [folder.json(HEADER, dict) for folder in folders]
    runs, cuts = list(map(_run, folders, headers)), [_cut(one.get("cut", {})) for one in headers]
    with Workers(progress=False) as workers:
        found = defaults_of(runs, cuts, workers)
    ids = [folder.array("ids.npy", "<i8", one.clusters.n_sets) for folder, one in zip(folders, found, strict=True)]
    for some in ids:
        require(np.diff(np.sort(some), prepend=-1) > 0, "the ids of a snapshot must be distinct and not negative")
    return Series(list(map(decode_key, header["times"])), found, ids)


def _cut(parameters: Any) -> CutOptions:
    require(isinstance(parameters, dict), "cut must be an object")
    return CutOptions.of(resolution=parameters.get("resolution"), n_communities=parameters.get("n_communities"))


def read_input(archive: Archive, header: dict[str, Any], network: Network, has_tree: bool) -> Input:
    """The inverse of `input_members`."""
    given = Input(network, _source(archive, header, network), header["notes"])
    names = given.feature_names = header["features"]
    texts = names is None or (isinstance(names, list) and all(isinstance(name, str) for name in names))
    require(texts, "features must be a list of texts, or null")
    require(isinstance(header["inferred"], dict), "inferred must be an object")
    for origin, share in header["inferred"].items():
        folder = f"inferred/{one_of('each key of inferred', origin, ORIGINS)}"
        ties = _matrix(archive, folder, len(network), "<f4", symmetric=True)
        given.inferred += (Inferred(origin, ties, real("a share", share, most=1)),)
    if has_tree:
        steps = split_steps(archive.array("tree/steps.npy", "<i4", None), len(network))
        given.levels = Nesting(steps, integer("default_level", header["default_level"]))
        require(given.levels.default <= len(steps), "default_level must be a level of the tree")
        given.labels = list(given.levels.partitions())[given.levels.default - 1]
    return given


def _with_layers(network: Network, archive: Archive, listed: Any) -> tuple[Network, dict[Any, float] | None]:
    """Also returns their weights."""
    if listed is None:
        return network, None
    require(isinstance(listed, list) and all(isinstance(one, dict) for one in listed), "layers must list objects")
    weights = {decode_key(one["name"]): one["weight"] for one in listed}
    require(0 < len(weights) == len(listed), "there must be layers, with distinct names")
    read = partial(_matrix, archive, n=len(network), dtype="<f8", symmetric=not network.directed)
    layers = {key: read(f"layers/{number}") for number, key in enumerate(weights)}
    below = {key: read(f"layers/{at}/negative") for at, key in enumerate(weights) if listed[at].get("signed") is True}
    for parts, whole in ((layers, network.adjacency), (below, network.negative)):
        fits = not parts or (whole is not None and (added(parts).sign() != whole.sign()).nnz == 0)
        require(fits, "the graph must have the layers' edges")
    network = dataclasses.replace(network, layers=layers, negative_layers=below or None)
    return network, checked_weights(weights, network)


def _network(archive: Archive, header: dict[str, Any]) -> Network:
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
    read = partial(_matrix, archive, n=n, dtype="<f8", symmetric=not header["directed"])
    negative = read("negative") if header["signed"] else None
    return Network(labels, read("graph"), loops, header["directed"], position, attributes, negative)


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


def read_dag(archive: Archive, n: int) -> Dag:
    """The hierarchy over n nodes."""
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

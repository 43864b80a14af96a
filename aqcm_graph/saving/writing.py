"""From a run to the members of a file."""

import os
from typing import Any

import numpy as np
from scipy import sparse

from .._version import __version__
from ..fitting.input import Input
from ..fitting.run import Run, Tree
from ..fitting.series import Series
from ..network import Network
from ..network.attributes import is_bulky
from ..paper.similarity.sources import GraphSource, PointSource, Source, SparseSource
from ..runtime.atomic import atomic_write
from ..structures.dag import Dag
from .archive import FORMAT, HEADER, SERIES, VERSION, write_archive
from .values import encode, encode_attribute, encode_key

# A file gets the lowest version that holds it, so that earlier releases open it.
_OF_EDGES_ALONE, _WITH_LAYERS = 2, 3


def write_run(run: Run, path: str | os.PathLike[str]) -> None:
    """Save atomically. A label that cannot be stored is found before the file is touched."""
    _write(_members(run), path)


def write_series(series: Series, path: str | os.PathLike[str]) -> None:
    """Likewise, with a folder for each snapshot."""
    times = list(map(encode_key, series.times))
    members: dict[str, Any] = {
        HEADER: {"format": SERIES, "version": _WITH_LAYERS, "written_by": __version__, "times": times}
    }
    for number, (clustering, ids) in enumerate(zip(series.clusterings, series.ids, strict=True)):
        own = _members(clustering.run) | {"ids.npy": np.asarray(ids, "<i8")}
        own[HEADER]["cut"] = clustering.parameters
        members |= {f"snapshots/{number}/{name}": value for name, value in own.items()}
        clustering.run.input.release()
    _write(members, path)


def _write(members: dict[str, Any], path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as stream:
        write_archive(stream, members)


def _members(run: Run) -> dict[str, Any]:
    given, nodes = run.input, _network(run.network)
    with given.workers() as workers:
        run.merged(workers)
        given.nesting(workers)
        weights = given.weights(workers)
    header: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION if given.has_blocks else _WITH_LAYERS if given.inferred or weights else _OF_EDGES_ALONE,
        "written_by": __version__,
        "directed": bool(run.network.directed),
        "signed": run.network.negative is not None,
        "layers": None if weights is None else [],
    }
    for number, (key, layer) in enumerate((run.network.layers or {}).items()):
        negative = (run.network.negative_layers or {}).get(key)
        header["layers"].append(
            {"name": encode_key(key), "weight": (weights or {})[key], "signed": negative is not None}
        )
        nodes |= _matrix(f"layers/{number}", layer, "<f8")
        nodes |= {} if negative is None else _matrix(f"layers/{number}/negative", negative, "<f8")
    of_input, of_run = input_members(given), run_members(run)
    header |= of_input.pop(HEADER) | of_run.pop(HEADER) | {"notes": run.notes}
    return {HEADER: header} | nodes | of_run | of_input


def input_members(given: Input) -> dict[str, Any]:
    """Those beyond the network: the settings, the inferred ties, and the community tree if it has been built."""
    source = given.source
    header = {
        "input": source.name,
        "branch": source.subset is not None,
        "t": source.t,
        "k": source.k,
        "notes": given.notes,
        "inferred": {one.origin: one.share for one in given.inferred},
        "features": given.feature_names,
    }
    members = {HEADER: header} | _source(source)
    for one in given.inferred:
        members |= _matrix(f"inferred/{one.origin}", one.ties, "<f4")
    if given.levels is not None:
        header["default_level"] = given.levels.default
        members["tree/steps.npy"] = np.concatenate(given.levels.steps).astype("<i4")
    return members


def run_members(run: Run) -> dict[str, Any]:
    """Those of the hierarchy, if it has been built."""
    return {HEADER: {"tau": run.tau, "tree": isinstance(run, Tree)}} | ({} if run.known is None else _dag(run.known))


def _network(network: Network) -> dict[str, Any]:
    attributes = {
        name: list(map(encode_attribute, values)) for name, values in network.attributes.items() if not is_bulky(values)
    }
    return {
        "nodes/labels.json": list(map(encode, network.labels)),
        "nodes/attributes.json": attributes,
        "nodes/positions.npy": np.asarray(network.position, "<i8"),
        "nodes/loops.npy": np.asarray(network.loops, "<f8"),
        **_matrix("graph", network.adjacency, "<f8"),
        **({} if network.negative is None else _matrix("negative", network.negative, "<f8")),
    }


def _dag(dag: Dag) -> dict[str, Any]:
    return {
        "vertices/levels.npy": np.asarray(dag.level, "<i4"),
        "vertices/densities.npy": np.asarray(dag.density, "<f8"),
        **list_members("members", *dag.members),
        **list_members("children", *dag.children),
    }


def _source(source: Source) -> dict[str, Any]:
    branch = {} if source.subset is None else {"input/rows.npy": np.asarray(source.subset, "<i8")}
    if isinstance(source, GraphSource):
        return branch and branch | _matrix("input", source.data, "<f8")
    if isinstance(source, SparseSource):
        return branch | _matrix("input", source.data, "<f4")
    return branch | {"input/values.npy": np.asarray(source.data, "<f8" if isinstance(source, PointSource) else "<f4")}


def list_members(folder: str, offsets: np.ndarray, indices: np.ndarray) -> dict[str, Any]:
    return {f"{folder}/offsets.npy": np.asarray(offsets, "<i8"), f"{folder}/indices.npy": np.asarray(indices, "<i4")}


def _matrix(folder: str, matrix: sparse.csr_array, dtype: str) -> dict[str, Any]:
    matrix = matrix if matrix.has_sorted_indices else matrix.sorted_indices()
    return list_members(folder, matrix.indptr, matrix.indices) | {
        f"{folder}/values.npy": np.asarray(matrix.data, dtype)
    }

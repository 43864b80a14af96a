"""Time and peak memory of one method on one graph, each in a process of its own."""

import multiprocessing
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import igraph
import numpy as np
from scipy import sparse

from aqcm_graph import aqcm

from . import graphs, peers

METHODS: dict[str, Callable[[Any, int], Any]] = {
    "AQCM": lambda graph, _: aqcm(graph, progress=False),
    "AQCM, 1 thread": lambda graph, _: aqcm(graph, progress=False, n_jobs=1),
    "AQCM exact": lambda graph, _: aqcm(graph, mode="exact", cut="density", progress=False),
    "AQCM sparse": lambda graph, _: aqcm(graph, mode="sparse", cut="density", progress=False),
    "leidenalg": peers.leiden,
    "igraph Leiden": peers.igraph_leiden,
    "networkx Louvain": peers.networkx_louvain,
    "Infomap": peers.infomap_once,
    "Walktrap": peers.walktrap,
}
_REPEATS, _REPEAT_SECONDS = 5, 12


class Measurement(NamedTuple):
    """The median time, and the peak of the whole process with the graph and the libraries in it."""

    seconds: float
    gigabytes: float


def peak_gigabytes() -> float:
    """The most memory that this process has held. On Linux, ``ru_maxrss`` would count its parent's too."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024 / 1e9


def _run(method: str, adjacency: sparse.csr_array, pipe: Any) -> None:
    convert = igraph.Graph.to_networkx if method.startswith("networkx") else lambda graph: graph
    # Imports and the loading of compiled kernels are left out, by a first call on a small graph.
    small = igraph.Graph.Lattice([75, 75] if method.startswith("AQCM") else [5, 5])
    METHODS[method](convert(igraph.Graph.Lattice([35, 35]) if method == "AQCM exact" else small), 0)
    graph = convert(graphs.to_igraph(adjacency))
    pipe.send("ready")
    times, peak = [], 0.0
    while len(times) < _REPEATS and sum(times) < _REPEAT_SECONDS:
        started = time.perf_counter()
        METHODS[method](graph, len(times))
        times.append(time.perf_counter() - started)
        peak = peak or peak_gigabytes()
    pipe.send(Measurement(float(np.median(times)), peak))


def measure(method: str, adjacency: sparse.csr_array, patience: float) -> Measurement | None:
    """From the library's graph to its result, or None if that takes more than ``patience`` seconds."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_run, args=(method, adjacency, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(patience + _REPEAT_SECONDS) else None
    finally:
        process.kill()
        process.join()

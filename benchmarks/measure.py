"""Times of calls that take turns, and the time and peak memory of a method in a process of its own."""

import multiprocessing
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from aqcm_graph import aqcm

from . import graphs, peers

METHODS: dict[str, Callable[[Any, int], Any]] = {
    "AQCM": lambda graph, _: aqcm(graph, progress=False),
    "with the tree": lambda graph, _: aqcm(graph, progress=False).tree,
    "with overlap": lambda graph, _: aqcm(graph, cut="overlap", progress=False),
    "AQCM exact": lambda graph, _: aqcm(graph, mode="exact", cut="density", progress=False),
    "AQCM sparse": lambda graph, _: aqcm(graph, mode="sparse", cut="density", progress=False),
    "igraph Leiden": peers.igraph_leiden,
    "leidenalg": peers.leiden,
    "PLM": peers.plm,
    "Paris": peers.paris_alone,
    "Walktrap": peers.walktrap,
}
_CONVERTERS = {"PLM": graphs.to_networkit, "Paris": graphs.to_sknetwork}
_REPEATS, _REPEAT_SECONDS = 5, 4
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 25
Name = TypeVar("Name")


class Measurement(NamedTuple):
    """The median time, and the peak of the whole process with the graph and the libraries in it."""

    seconds: float
    gigabytes: float


def seconds(function: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    started = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - started


def in_turn(calls: dict[Name, Callable[[], Any]], budget: float) -> dict[Name, float]:
    """The median time of each call. They take turns for about ``budget`` seconds, so a slow spell hits all alike."""
    rounds: list[list[float]] = []
    while len(rounds) < _FEWEST_ROUNDS or (len(rounds) < _MOST_ROUNDS and np.sum(rounds) < budget):
        rounds.append([seconds(call) for call in calls.values()])
    return dict(zip(calls, np.median(rounds, axis=0).tolist(), strict=True))


def peak_gigabytes() -> float:
    """The most memory that this process has held. On Linux, ``ru_maxrss`` would count its parent's too."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024 / 1e9


def _run(method: str, adjacency: sparse.csr_array, pipe: Any) -> None:
    convert = _CONVERTERS.get(method, graphs.to_igraph)
    # Imports and the loading of compiled kernels are left out, by a first call on a small graph.
    METHODS[method](convert(graphs.ring_of_cliques(0, 250, 5)[0]), 0)
    graph = convert(adjacency)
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

"""What more cores, or a Dask cluster, can take over."""

import argparse
import contextlib
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

from aqcm_graph import aqcm, evaluation
from aqcm_graph.runtime.workers import Workers

from .. import graphs
from ..measure import seconds
from ..tables import markdown
from .rows import lfr, public

CORES = (2, 8, 32)
TASKS = {"1 task": (1, 1), "2 tasks": (2, 2), "3 to 8": (3, 8), "more": (9, np.inf)}


def many_runs(_: argparse.Namespace) -> str:
    """`evaluation.benchmark` on twelve LFR graphs, with the start of the workers."""
    from distributed import Client

    named = {seed: graphs.lfr(seed, 3000, 20, (20, 100), 0.4)[0] for seed in range(12)}
    run = partial(evaluation.benchmark, named, progress=False)
    evaluation.benchmark([named[0]], n_jobs=1)
    times = {"one process": seconds(run, n_jobs=1), "two by joblib": seconds(run, n_jobs=2)}
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        times["two Dask workers"] = seconds(run, client=client)
    return markdown(
        ["", "seconds", "speed-up"], [[name, f"{one:.1f}", times["one process"] / one] for name, one in times.items()]
    )


def cluster(_: argparse.Namespace) -> str:
    """What a Dask cluster takes over, on an LFR graph of 200,000 nodes."""
    from distributed import Client, LocalCluster

    sharing, shared_seconds = Workers.sharing, []

    @contextlib.contextmanager
    def watched(work: Workers, shared: object) -> Iterator[object]:
        with sharing(work, shared) as compute:

            def timed(function: object, tasks: object) -> list[object]:
                started = time.perf_counter()
                outcomes = list(compute(function, tasks))
                shared_seconds.append(time.perf_counter() - started)
                return outcomes

            yield timed

    graph, small = lfr(200_000), lfr(20_000)
    _ = aqcm(small).tree
    with mock.patch.object(Workers, "sharing", watched):
        alone = seconds(lambda: aqcm(graph, n_jobs=1).tree)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as workers, Client(workers) as client:
        _ = aqcm(small, client=client).tree
        remote = seconds(lambda: aqcm(graph, client=client).tree)
    rows = [
        ("the call and the tree on one thread", f"{alone:.1f} s"),
        ("of that, what workers can take", f"{sum(shared_seconds) / alone:.0%}"),
        ("with two worker processes on the same machine", f"{remote:.1f} s"),
    ]
    return markdown([f"LFR, 200,000 nodes and {graph.nnz // 2:,} edges", ""], rows)


def _steps(call: Callable[[], Any]) -> list[list[float]]:
    """The time of each task in each step of a call on one thread. All that is outside the steps is one more task."""
    steps: list[list[float]] = []
    busy = False

    def timed(_: Workers, function: Callable[[Any], Any], tasks: Any) -> Iterator[Any]:
        nonlocal busy
        if busy:
            yield from map(function, tasks)
            return
        steps.append(times := [])
        for task in tasks:
            busy, started = True, time.perf_counter()
            outcome = function(task)
            busy = False
            times.append(time.perf_counter() - started)
            yield outcome

    with mock.patch.object(Workers, "map", timed):
        total = seconds(call)
    return [*steps, [total - sum(map(sum, steps))]]


def _makespan(times: list[float], n_cores: int) -> float:
    """When the last task ends, if each goes to the first core that is free."""
    ends = np.zeros(n_cores)
    for one in times:
        ends[ends.argmin()] += one
    return ends.max()


def cores(options: argparse.Namespace) -> str:
    """The speed-up to expect, from the time of each step and the number of its independent tasks."""
    large = lfr(200_000)
    calls = {"LFR 200,000": partial(aqcm, large)}
    calls |= {name: partial(aqcm, graph) for name, graph in public(options.data, ["Berkeley13", "com_dblp"])}
    calls |= {
        "LFR 200,000, `resolution=1`": partial(aqcm, large, resolution=1),
        "LFR 200,000, with the tree": lambda n_jobs: aqcm(large, n_jobs=n_jobs).tree,
        "LFR 200,000, density cut": partial(aqcm, large, cut="density"),
        "LFR 5,000, density cut": partial(aqcm, lfr(5000), cut="density"),
    }
    rows = []
    for name, call in calls.items():
        call(n_jobs=-1)
        steps = _steps(partial(call, n_jobs=1))
        total = sum(map(sum, steps))
        shares = (sum(sum(one) for one in steps if low <= len(one) <= high) / total for low, high in TASKS.values())
        gains = (total / sum(_makespan(one, n_cores) for one in steps) for n_cores in CORES)
        rows.append([name, *(f"{share:.0%}" for share in shares), *(f"{gain:.1f}" for gain in gains)])
    return markdown(["", *TASKS, *(f"{n_cores} cores" for n_cores in CORES)], rows)

"""What more cores, or a Dask cluster, can take over."""

import argparse
import contextlib
import time
from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np

from aqcm_graph import aqcm, evaluation
from aqcm_graph.runtime.workers import Workers

from .. import graphs
from ..measure import seconds
from ..tables import markdown
from .leiden import LARGE
from .rows import default_graphs, lfr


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


def cores(options: argparse.Namespace) -> str:
    """The share of the default's work during which the second of two threads is idle."""
    shares = {}
    for name, adjacency in default_graphs(options.data, 200_000):
        if adjacency.shape[0] >= LARGE:
            graph, runs = graphs.to_igraph(adjacency), []
            for _ in range(3):
                before, wall = time.process_time(), seconds(aqcm, graph, n_jobs=2, progress=False)
                runs.append(2 * wall / (time.process_time() - before) - 1)
            shares[name] = np.median(runs)
    shares["**median**"] = np.median(list(shares.values()))
    return markdown(["", "serial share"], ([name, f"{share:.0%}"] for name, share in shares.items()))

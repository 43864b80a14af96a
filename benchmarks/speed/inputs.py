"""Points, node features, layers and snapshots."""

import argparse
import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

from aqcm_graph import AQCM, aqcm, aqcm_temporal

from .. import graphs, peers
from ..measure import Measurement, peak_gigabytes, seconds
from ..quality.inputs import layers, snapshots
from ..quality.inputs.features import leiden_with_neighbours, reduced, words
from ..quality.inputs.seeds import seed_times
from ..tables import markdown
from .rows import Row, cell, lfr, ratio


def points(_: argparse.Namespace) -> str:
    """100,000 points in 50 dimensions, beside scikit-learn's graph of 15 neighbours and leidenalg."""
    data, truth = make_blobs(100_000, 50, centers=30, cluster_std=6, random_state=0)
    AQCM().fit(data[:6000])
    methods = {
        "AQCM": lambda: AQCM().fit_predict(data),
        "neighbours and leidenalg": lambda: (
            peers.leiden(graphs.to_igraph(graphs.neighbour_graph(data, 15)), 0).membership
        ),
    }
    rows = []
    for name, method in methods.items():
        started, labels = time.perf_counter(), method()
        rows.append([name, f"{time.perf_counter() - started:.1f} s", adjusted_rand_score(truth, labels)])
    return markdown(["", "time", "adjusted Rand index"], rows)


def _with_features(ours: bool) -> Measurement:
    def run(n: int) -> float:
        adjacency, labels = graphs.shuffled(1, graphs.lfr(1, n, 20, (200, 2000), 0.5))
        counts = words(labels, 0.3)
        if ours:
            return seconds(aqcm, adjacency, features=counts, progress=False)
        return seconds(lambda: leiden_with_neighbours(adjacency, reduced(counts), 0))

    run(5_000)
    return Measurement(run(100_000), peak_gigabytes())


def features(_: argparse.Namespace) -> str:
    """100,000 nodes with 500 sparse features, beside the peer's reduction, neighbour graph and Leiden."""
    row: Row = {}
    for name in ("AQCM", "peer"):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            row[name] = pool.submit(_with_features, name == "AQCM").result()
    cells = [cell(row, "AQCM"), cell(row, "peer"), ratio(*row.values())]
    return markdown(["AQCM", "Leiden with neighbours", "ratio of times"], [cells])


def multilayer(options: argparse.Namespace) -> str:
    """Layers and snapshots, each the median of three calls. leidenalg's conversions are timed, and so are ours."""

    def row(name: str, ours: Callable[[], Any], theirs: Callable[[], Any]) -> list[Any]:
        times = [statistics.median(seconds(one) for _ in range(3)) for one in (ours, theirs)]
        return [name, *times, f"{times[0] / times[1]:.2f}"]

    rows, given = [], {"3 LFR layers of 10,000 nodes": {step: lfr(10_000, 0.3 + step / 10) for step in range(3)}}
    for name in ("aucs", "olympics", "malaria", "digits", "cora", "aminer") if options.data else ():
        given[f"multi_{name}"] = layers.read(options.data, f"multi_{name}")[0]
    for name, some in given.items():
        rows.append(row(name, partial(aqcm, some, progress=False), partial(layers.multiplex, some, 0)))
    series = {"10 planted snapshots": snapshots.planted(0, 0.15, 5, 3, 400, 8)[0]}
    if options.data:
        series["primary school, by the hour"] = snapshots.contacts(options.data, "time_primaryschool", 3600)[0]
    for name, some in series.items():
        linked = [network for network in some if len(network)]
        rows.append(row(name, partial(aqcm_temporal, some, progress=False), partial(snapshots.slices, linked, 1, 0)))
    longer = snapshots.planted(0, 0.15, 5, 3, 400, 8, 100)[0]  # leidenalg takes minutes for these
    ten, hundred = (
        statistics.median(seconds(aqcm_temporal, some, progress=False) for _ in range(3))
        for some in (longer[:10], longer)
    )
    table = markdown(["", "AQCM, s", "leidenalg, s", "ratio"], rows)
    return f"{table}\nTen times the snapshots take {hundred / ten:.1f} times as long.\n"


def seeds(options: argparse.Namespace) -> str:
    """A query for the community around three seeds, beside NetworKit's local tightness."""
    return seed_times(options.data)

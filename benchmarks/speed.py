"""Time and peak memory beside the peers, in the same run. Needs Linux.

    python -m benchmarks.speed --data FOLDER --output docs

Without a data folder, only generated graphs are used.
"""

import argparse
import contextlib
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import networkx as nx
import numpy as np
from joblib import cpu_count
from matplotlib.figure import Figure
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

from aqcm_graph import AQCM, aqcm, aqcm_temporal
from aqcm_graph.runtime.workers import Workers

from . import graphs, peers
from .measure import Measurement, measure, peak_gigabytes
from .quality.inputs import layers, snapshots
from .quality.inputs.features import leiden_with_neighbours, reduced, words
from .tables import markdown, write

OURS, PEERS = ["AQCM", "with the tree", "with overlap"], ["igraph Leiden", "leidenalg", "PLM", "Paris"]
DRAWN = ["AQCM", *PEERS]
MOST_EDGES = {"Paris": 2_500_000, "leidenalg": 1_500_000}  # beyond, they would take many minutes
LFR_SIZES = (1_000, 5_000, 20_000, 200_000, 1_000_000)
NETWORKS = ["citeseer", "cora", "Rice31", "Berkeley13", "facebook_pages", "youtube_sub", "ego_twitter", "com_dblp"]
SHAPES = {
    "star": lambda n: nx.star_graph(n - 1),
    "path": nx.path_graph,
    "grid": lambda n: nx.grid_2d_graph(round(n**0.5), round(n**0.5)),
    "separate triangles": lambda n: nx.caveman_graph(n // 3, 3),
    "five shared neighbours": lambda n: nx.complete_bipartite_graph(5, n - 5),
}
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"]
Row = dict[str, Measurement | None]


def lfr(n: int, mixing: float = 0.3) -> sparse.csr_array:
    return graphs.shuffled(1, graphs.lfr(1, n, 20, (20, 100), mixing))[0]


def public(folder: Path | None, names: list[str]) -> Iterator[tuple[str, sparse.csr_array]]:
    for name in names if folder else []:
        adjacency = graphs.read(folder, name)[0]
        nodes = graphs.largest_component(adjacency)
        yield name, adjacency[nodes][:, nodes]


def measured(name: str, adjacency: sparse.csr_array, methods: list[str], patience: float) -> Row:
    row = {method: measure(method, adjacency, patience) for method in methods}
    print(name, row, file=sys.stderr, flush=True)
    return row


def cell(row: Row, method: str) -> str:
    if method not in row:
        return "not run"
    return f"{row[method].seconds:.3g} s, {row[method].gigabytes:.2f} GB" if row[method] else "gave up"


def ratio(ours: Measurement | None, theirs: Measurement | None, field: str = "seconds") -> str:
    return f"{getattr(ours, field) / getattr(theirs, field):.2f}" if ours and theirs else ""


def default(options: argparse.Namespace) -> str:
    """The whole default call, and how it scales."""
    rows: dict[str, Row] = {}
    generated = ((f"LFR {n:,}", lfr(n)) for n in LFR_SIZES)
    hard = [
        ("faint LFR 20,000", lfr(20_000, 0.75)),
        ("hubs 50,000", nx.to_scipy_sparse_array(nx.barabasi_albert_graph(50_000, 5, seed=1), dtype=float)),
    ]
    for source in (generated, hard, public(options.data, NETWORKS)):
        for name, adjacency in source:
            methods = [one for one in OURS + PEERS if adjacency.nnz // 2 <= MOST_EDGES.get(one, adjacency.nnz)]
            rows[name] = measured(name, adjacency, methods, options.patience)
    if options.output:
        draw_scaling([rows[f"LFR {n:,}"] for n in LFR_SIZES], options.output / "images" / "scaling.png")
    columns = OURS + PEERS
    times = markdown(["", *columns], ([name, *(cell(row, method) for method in columns)] for name, row in rows.items()))
    pairs = [*(("AQCM", peer) for peer in PEERS[:3]), ("with the tree", "Paris"), *((one, "AQCM") for one in OURS[1:])]
    ratios = markdown(
        ["", *map(" / ".join, pairs)],
        ([name, *(ratio(row.get(one), row.get(other)) for one, other in pairs)] for name, row in rows.items()),
    )
    small, large = rows["LFR 20,000"], rows["LFR 200,000"]
    return (
        f"{ratios}\n{times}\nAQCM and PLM use {cpu_count()} threads, and the others one. From 20,000 to 200,000 nodes, "
        f"AQCM's time grows {ratio(large['AQCM'], small['AQCM'])} times, and that of igraph's Leiden "
        f"{ratio(large['igraph Leiden'], small['igraph Leiden'])} times.\n"
    )


def draw_scaling(rows: list[Row], path: Path) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = zip(figure.subplots(1, 2), Measurement._fields, ("seconds", "peak memory in GB"), strict=True)
    for axes, field, label in panels:
        for method, colour, marker in zip(DRAWN, COLOURS, "osD^v", strict=True):
            points = [
                (n, getattr(row[method], field)) for n, row in zip(LFR_SIZES, rows, strict=True) if row.get(method)
            ]
            width = 2.6 if method == "AQCM" else 1.1
            axes.loglog(*zip(*points, strict=True), color=colour, marker=marker, linewidth=width, label=method)
        axes.set(xlabel="nodes (LFR, mean degree 20)", ylabel=label)
        axes.grid(alpha=0.25)
        axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in "235" else "")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(path, dpi=110)


def exact(options: argparse.Namespace) -> str:
    """The exact path with the density cut, beside Walktrap and the sparse path."""
    methods, rows = ["AQCM exact", "Walktrap", "AQCM sparse"], []
    sources = [("LFR 5,000", lfr(5000)), *public(options.data, ["Rice31", "Princeton12", "lastfm_asia"])]
    for name, adjacency in sources:
        row = measured(name, adjacency, methods, options.patience)
        cells = (cell(row, method) for method in methods)
        rows.append([name, f"{adjacency.shape[0]:,}", *cells, ratio(row["AQCM exact"], row["Walktrap"])])
    return markdown(["", "nodes", *methods, "exact / Walktrap"], rows)


def shapes(options: argparse.Namespace) -> str:
    """Shapes that could be quadratic, at two sizes."""
    rows = []
    for name, make in SHAPES.items():
        small, large = (
            measured(name, nx.to_scipy_sparse_array(make(n)), ["AQCM"], options.patience) for n in (20_000, 200_000)
        )
        rows.append([name, cell(small, "AQCM"), cell(large, "AQCM"), ratio(large["AQCM"], small["AQCM"])])
    return markdown(["", "20,000 nodes", "200,000 nodes", "growth in time"], rows)


def cuts(_: argparse.Namespace) -> str:
    """Further cuts, one after another, each as a multiple of the first call. The density cut builds the hierarchy."""
    choices = [{"n_communities": 50}, {"resolution": 1.5}, {"cut": "density"}, {"cut": "groups"}, {"level": 3}]
    for n in (2000, 6000):
        aqcm(lfr(n)).hierarchy.cut("groups").hierarchy.cut("density").hierarchy.cut(n_communities=20)
    rows = []
    for n in (5_000, 200_000):
        graph = lfr(n)
        started = time.perf_counter()
        hierarchy = aqcm(graph).hierarchy
        first = time.perf_counter() - started
        rows.append([f"LFR {n:,}", *(f"{seconds(hierarchy.cut, **choice) / first:.2f}" for choice in choices)])
    return markdown(["", *(f"`{name}={value!r}`" for choice in choices for name, value in choice.items())], rows)


def seconds(function, *arguments, **options) -> float:
    started = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - started


def backend(options: argparse.Namespace) -> str:
    """networkx's Louvain with our backend and without, conversion included."""
    sources = [(f"LFR {n:,}", lfr(n)) for n in (2_000, 20_000)]
    sources += [("faint LFR 5,000", lfr(5_000, 0.75))]
    sources += [
        ("directed LFR 5,000", graphs.directed(1, lambda seed: graphs.lfr(seed, 5000, 20, (20, 100), 0.3), 0.3)[0])
    ]
    rows = []
    for name, adjacency in [
        *sources,
        *public(options.data, ["citeseer", "cora", "Rice31", "lastfm_asia", "facebook_pages"]),
    ]:
        graph = nx.from_scipy_sparse_array(
            adjacency, create_using=nx.DiGraph if (adjacency != adjacency.T).nnz else nx.Graph
        )
        nx.community.louvain_communities(graph, backend="aqcm")
        runs: dict[str, list[tuple[float, float]]] = {"aqcm": [], "networkx": []}
        for seed in range(5):
            for which, found in runs.items():
                started = time.perf_counter()
                communities = nx.community.louvain_communities(graph, seed=seed, backend=which)
                found.append((time.perf_counter() - started, nx.community.modularity(graph, communities)))
        ours, theirs = ((np.median(one[:, 0]), one[:, 1].mean()) for one in map(np.array, runs.values()))
        rows.append(
            [name, f"{len(graph):,}", f"{ours[1]:.4f}", f"{theirs[1]:.4f}", ours[0], f"{theirs[0] / ours[0]:.1f}"]
        )
    return markdown(["", "nodes", "modularity", "networkx's", "seconds", "times as fast"], rows)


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


def _huge() -> list[str]:
    graph = graphs.huge(5_000_000)
    started, result = time.perf_counter(), aqcm(graph)
    cells = [f"{time.perf_counter() - started:.0f} s", f"{peak_gigabytes():.1f} GB"]
    return [f"{graph.shape[0]:,}", f"{graph.nnz // 2:,}", f"{len(result.communities):,}", *cells]


def huge(_: argparse.Namespace) -> str:
    """Five million nodes in blocks of 50, from a SciPy matrix, in a process of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return markdown(["nodes", "edges", "communities", "time", "peak memory"], [pool.submit(_huge).result()])


def cold_and_warm(code: str) -> list[float]:
    with tempfile.TemporaryDirectory() as cache:
        settings = {"env": os.environ | {"NUMBA_CACHE_DIR": cache}, "check": True}
        return [seconds(subprocess.run, [sys.executable, "-c", code], **settings) for _ in range(2)]


def first_call(_: argparse.Namespace) -> str:
    """A whole new process, imports included, with an empty cache of kernels and then with that cache."""
    rows = []
    for arguments in ("", "cut='density'"):
        code = f"import aqcm_graph, networkx as nx; aqcm_graph.aqcm(nx.les_miserables_graph(), {arguments})"
        runs = zip(*(cold_and_warm(code) for _ in range(5)), strict=True)
        cells = (f"{statistics.median(times):.1f} s ({min(times):.1f} to {max(times):.1f})" for times in runs)
        rows.append([f"`aqcm({', '.join(filter(None, ['G', arguments]))})`", *cells])
    return markdown(["", "first process ever", "later processes"], rows)


def trust(options: argparse.Namespace) -> str:
    """Confidence and stability, each as a multiple of the call's time, and the memory that the first allocates."""
    rows = []
    for name in ("cora", "Rice31", "Berkeley13", "com_dblp") if options.data else ():
        adjacency = graphs.read(options.data, name)[0]
        if not rows:
            _ = aqcm(adjacency, progress=False).confidence
        ratios = []
        for _ in range(3):
            start, result, times = time.perf_counter(), aqcm(adjacency, progress=False), []
            for key in ("communities", "confidence", "stability"):
                getattr(result, key)
                times.append(time.perf_counter())
            ratios.append(np.diff(times) / (times[0] - start))
        fresh = result.hierarchy.cut()
        tracemalloc.start()
        _ = fresh.confidence
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append([name, *(f"{ratio:.2f}" for ratio in np.median(ratios, axis=0)), round(2 * peak / adjacency.nnz)])
    return markdown(["", "confidence", "stability", "confidence: bytes per edge"], rows)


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


PARTS = {
    part.__name__: part
    for part in (default, backend, exact, shapes, cuts, cluster, first_call, points, features, multilayer, trust, huge)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, help="the folder of public networks")
    parser.add_argument("--output", type=Path, help="the manual's folder, to fill in its page of benchmarks")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--patience", type=float, default=400, help="seconds after which a method is given up")
    options = parser.parse_args()
    for name in options.only:
        write(PARTS[name](options), f"speed-{name}", options.output)


if __name__ == "__main__":
    main()

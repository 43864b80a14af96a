"""Time and peak memory beside the peers, in the same run. Needs Linux.

    python -m benchmarks.speed --data FOLDER --output docs/results

Without a data folder, only generated graphs are used.
"""

import argparse
import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import networkx as nx
from joblib import cpu_count
from matplotlib.figure import Figure
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.runtime.workers import Workers

from . import graphs
from .measure import Measurement, measure
from .tables import markdown, write

DEFAULT_METHODS = ["AQCM", "leidenalg", "igraph Leiden", "networkx Louvain", "Infomap", "Walktrap"]
# Methods that would take many minutes, or more memory than there is, are not started past these edge counts.
MOST_EDGES = {"Walktrap": 300_000, "networkx Louvain": 1_500_000, "Infomap": 2_500_000, "leidenalg": 2_500_000}
LFR_SIZES = (2_000, 20_000, 200_000, 1_000_000)
SHAPES = {
    "star": lambda n: nx.star_graph(n - 1),
    "path": nx.path_graph,
    "grid": lambda n: nx.grid_2d_graph(round(n**0.5), round(n**0.5)),
    "separate triangles": lambda n: nx.caveman_graph(n // 3, 3),
    "five shared neighbours": lambda n: nx.complete_bipartite_graph(5, n - 5),
}
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#555555"]
Row = dict[str, Measurement | None]


def lfr(n: int) -> sparse.csr_array:
    return graphs.shuffled(1, graphs.lfr(1, n, 20, (20, 100), 0.3))[0]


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
    for source in (generated, public(options.data, ["Berkeley13", "ego_twitter", "com_dblp"])):
        for name, adjacency in source:
            methods = [one for one in DEFAULT_METHODS if adjacency.nnz // 2 <= MOST_EDGES.get(one, adjacency.nnz)]
            rows[name] = measured(name, adjacency, [*methods, "AQCM, 1 thread"], options.patience)
    if options.output:
        draw_scaling([rows[f"LFR {n:,}"] for n in LFR_SIZES], options.output / "scaling.png")
    columns = ["AQCM", "AQCM, 1 thread", *DEFAULT_METHODS[1:]]
    times = markdown(["", *columns], ([name, *(cell(row, method) for method in columns)] for name, row in rows.items()))
    ratios = markdown(
        ["AQCM's time over that of", *DEFAULT_METHODS[1:]],
        ([name, *(ratio(row["AQCM"], row.get(peer)) for peer in DEFAULT_METHODS[1:])] for name, row in rows.items()),
    )
    small, large = rows["LFR 20,000"]["AQCM"], rows["LFR 200,000"]["AQCM"]
    return (
        f"AQCM uses {cpu_count()} threads unless stated, and every peer uses one.\n\n{times}\n{ratios}\n"
        f"From 20,000 to 200,000 nodes, AQCM's time grows {ratio(large, small)} times and its peak memory "
        f"{ratio(large, small, 'gigabytes')} times.\n"
    )


def draw_scaling(rows: list[Row], path: Path) -> None:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = zip(figure.subplots(1, 2), Measurement._fields, ("seconds", "peak memory in GB"), strict=True)
    for axes, field, label in panels:
        for method, colour, marker in zip(DEFAULT_METHODS, COLOURS, "osD^vx", strict=True):
            points = [
                (n, getattr(row[method], field)) for n, row in zip(LFR_SIZES, rows, strict=True) if row.get(method)
            ]
            width = 2.6 if method == "AQCM" else 1.1
            axes.loglog(*zip(*points, strict=True), color=colour, marker=marker, linewidth=width, label=method)
        axes.set(xlabel="nodes (LFR, mean degree 20)", ylabel=label)
        axes.grid(alpha=0.25)
        axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in "235" else "")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(path, dpi=110)


def exact(options: argparse.Namespace) -> str:
    """The exact path with the density cut, beside Walktrap and the sparse path."""
    methods, rows = ["AQCM exact", "Walktrap", "AQCM sparse"], []
    sources = [("LFR 5,000", lfr(5000)), *public(options.data, ["Rice31", "Princeton12", "Berkeley13"])]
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
    """Further cuts, each as a share of the first call."""
    choices = [{"cut": "density"}, {"cut": "groups"}, {"level": 3}, {"resolution": 1.5}, {"n_communities": 50}]
    aqcm(lfr(6000)).hierarchy.cut("groups").hierarchy.cut("density").hierarchy.cut(n_communities=50)
    rows = []
    for n in (5_000, 200_000):
        graph = lfr(n)
        started = time.perf_counter()
        hierarchy = aqcm(graph).hierarchy
        first = time.perf_counter() - started
        rows.append([f"LFR {n:,}", *(f"{seconds(hierarchy.cut, **choice) / first:.1%}" for choice in choices)])
    return markdown(["", *(f"`{name}={value!r}`" for choice in choices for name, value in choice.items())], rows)


def seconds(function, *arguments, **options) -> float:
    started = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - started


def cluster(_: argparse.Namespace) -> str:
    """What a Dask cluster takes over, on an LFR graph of 200,000 nodes."""
    from distributed import Client, LocalCluster

    sharing, shared_bytes, block_seconds = Workers.sharing, [], []

    @contextlib.contextmanager
    def watched(work: Workers, shared: object) -> Iterator[object]:
        shared_bytes.append(len(pickle.dumps(shared)))
        started = time.perf_counter()
        with sharing(work, shared) as compute:
            yield compute
        block_seconds.append(time.perf_counter() - started)

    graph, small = lfr(200_000), lfr(6000)
    aqcm(small)
    with mock.patch.object(Workers, "sharing", watched):
        local = seconds(aqcm, graph)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as workers, Client(workers) as client:
        aqcm(small, client=client)
        remote = seconds(aqcm, graph, client=client)
    rows = [
        ("whole call with local threads", f"{local:.1f} s"),
        ("of that, the blocks that workers can take", f"{sum(block_seconds):.1f} s"),
        ("whole call with two worker processes on the same cores", f"{remote:.1f} s"),
        (
            "sent to each worker: the graph, then the vectors",
            " and ".join(f"{size / 1e6:.0f} MB" for size in shared_bytes),
        ),
    ]
    return markdown([f"LFR, 200,000 nodes and {graph.nnz // 2:,} edges", ""], rows)


def first_call(_: argparse.Namespace) -> str:
    """A whole new process, imports included, with an empty cache of kernels and then with that cache."""
    rows = []
    for arguments in ("cut='density'", "", "mode='sparse'"):
        code = f"import aqcm_graph, networkx as nx; aqcm_graph.aqcm(nx.les_miserables_graph(), {arguments})"
        with tempfile.TemporaryDirectory() as cache:
            settings = {"env": os.environ | {"NUMBA_CACHE_DIR": cache}, "check": True}
            runs = [seconds(subprocess.run, [sys.executable, "-c", code], **settings) for _ in range(2)]
        rows.append([f"`aqcm({', '.join(filter(None, ['G', arguments]))})`", *(f"{run:.1f} s" for run in runs)])
    return markdown(["", "first process ever", "later processes"], rows)


PARTS = {part.__name__: part for part in (default, exact, shapes, cuts, cluster, first_call)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, help="the folder of public networks")
    parser.add_argument("--output", type=Path, help="a folder for the tables and the plot")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--patience", type=float, default=400, help="seconds after which a method is given up")
    options = parser.parse_args()
    if options.output:
        options.output.mkdir(parents=True, exist_ok=True)
    for name in options.only:
        write(PARTS[name](options), f"speed-{name}", options.output)


if __name__ == "__main__":
    main()

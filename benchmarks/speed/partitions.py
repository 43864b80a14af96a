"""The default call and the backend, beside their peers."""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from aqcm_graph import aqcm

from .. import graphs
from ..measure import Measurement, peak_gigabytes
from ..tables import markdown
from .rows import LFR_SIZES, Row, cell, default_graphs, lfr, measured, public, ratio

OURS, PEERS = ["AQCM", "with the tree", "with overlap"], ["igraph Leiden", "leidenalg", "PLM", "Paris"]
DRAWN = ["AQCM", *PEERS]
MOST_EDGES = {"Paris": 2_500_000, "leidenalg": 1_500_000}  # beyond, they would take many minutes
SHAPES = {
    "star": lambda n: nx.star_graph(n - 1),
    "path": nx.path_graph,
    "grid": lambda n: nx.grid_2d_graph(round(n**0.5), round(n**0.5)),
    "separate triangles": lambda n: nx.caveman_graph(n // 3, 3),
    "five shared neighbours": lambda n: nx.complete_bipartite_graph(5, n - 5),
}
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"]


def default(options: argparse.Namespace) -> str:
    """The default call, its tree and its overlaps beside all peers, with their memory."""
    rows: dict[str, Row] = {}
    for name, adjacency in default_graphs(options.data):
        methods = [one for one in OURS + PEERS if adjacency.nnz // 2 <= MOST_EDGES.get(one, adjacency.nnz)]
        rows[name] = measured(name, adjacency, methods, options.patience)
    if options.output:
        draw_scaling([rows[f"LFR {n:,}"] for n in LFR_SIZES], options.output / "images" / "scaling.png")
    columns = OURS + PEERS
    times = markdown(["", *columns], ([name, *(cell(row, method) for method in columns)] for name, row in rows.items()))
    pairs = [("AQCM", "leidenalg"), ("with the tree", "Paris"), *((one, "AQCM") for one in OURS[1:])]
    ratios = markdown(
        ["", *map(" / ".join, pairs)],
        ([name, *(ratio(row.get(one), row.get(other)) for one, other in pairs)] for name, row in rows.items()),
    )
    return f"{ratios}\n{times}"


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


def shapes(options: argparse.Namespace) -> str:
    """Shapes that could be quadratic, at two sizes."""
    rows = []
    for name, make in SHAPES.items():
        small, large = (
            measured(name, nx.to_scipy_sparse_array(make(n)), ["AQCM"], options.patience) for n in (20_000, 200_000)
        )
        rows.append([name, cell(small, "AQCM"), cell(large, "AQCM"), ratio(large["AQCM"], small["AQCM"])])
    return markdown(["", "20,000 nodes", "200,000 nodes", "growth in time"], rows)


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


def _huge() -> list[str]:
    graph = graphs.huge(5_000_000)
    started, result = time.perf_counter(), aqcm(graph)
    cells = [f"{time.perf_counter() - started:.0f} s", f"{peak_gigabytes():.1f} GB"]
    return [f"{graph.shape[0]:,}", f"{graph.nnz // 2:,}", f"{len(result.communities):,}", *cells]


def huge(_: argparse.Namespace) -> str:
    """Five million nodes in blocks of 50, from a SciPy matrix, in a process of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return markdown(["nodes", "edges", "communities", "time", "peak memory"], [pool.submit(_huge).result()])

"""The hierarchy, further cuts, and what is computed for a result on request."""

import argparse
import time
import tracemalloc

import numpy as np

from aqcm_graph import aqcm

from .. import graphs
from ..measure import seconds
from ..tables import markdown
from .rows import cell, lfr, measured, public, ratio


def exact(options: argparse.Namespace) -> str:
    """The exact path with the density cut, beside Walktrap and the sparse path."""
    methods, rows = ["AQCM exact", "Walktrap", "AQCM sparse"], []
    sources = [("LFR 5,000", lfr(5000)), *public(options.data, ["Rice31", "Princeton12", "lastfm_asia"])]
    for name, adjacency in sources:
        row = measured(name, adjacency, methods, options.patience)
        cells = (cell(row, method) for method in methods)
        rows.append([name, f"{adjacency.shape[0]:,}", *cells, ratio(row["AQCM exact"], row["Walktrap"])])
    return markdown(["", "nodes", *methods, "exact / Walktrap"], rows)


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

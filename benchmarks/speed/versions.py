"""The first call and the modularity, beside those of another checkout if one is given."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse

import aqcm_graph

from .. import graphs, peers
from ..measure import seconds
from ..tables import markdown
from .rows import default_graphs

HERE = Path(aqcm_graph.__file__).parent.parent
_MODULARITY = """
import sys, aqcm_graph, scipy.sparse
for path in sys.argv[1:]:
    print(aqcm_graph.aqcm(scipy.sparse.load_npz(path), resolution=1).newman_girvan_modularity().score)
"""


def _checkouts(options: argparse.Namespace) -> dict[str, Path]:
    return {"": HERE} | ({"baseline": options.baseline} if options.baseline else {})


def _cold_and_warm(flags: list[str], checkout: Path) -> list[float]:
    with tempfile.TemporaryDirectory() as cache:
        settings = {"env": os.environ | {"NUMBA_CACHE_DIR": cache}, "cwd": checkout, "check": True}
        command = [sys.executable, "-m", "aqcm_graph", *flags]
        return [seconds(subprocess.run, command, capture_output=True, **settings) for _ in range(2)]


def first_call(options: argparse.Namespace) -> str:
    """A whole run of the command, with an empty cache of kernels and then with that cache."""
    rows, checkouts = [], _checkouts(options)
    for flags in (["--example"], ["--example", "--cut", "paper"]):
        rounds = np.array([[_cold_and_warm(flags, folder) for folder in checkouts.values()] for _ in range(3)])
        for name, (first, later) in zip(checkouts, np.median(rounds, axis=0), strict=True):
            rows.append(
                [f"`{' '.join(flags)}` {name}".strip(), f"{first:.1f} s", f"{later:.1f} s", f"{first / later:.1f}"]
            )
    return markdown(["", "first run ever", "later runs", "ratio"], rows)


def modularity(options: argparse.Namespace) -> str:
    """Of ``resolution=1``, beside that of igraph's Leiden."""
    columns: dict[str, list[float]] = {"igraph's Leiden": []}
    with tempfile.TemporaryDirectory() as folder:
        paths = {}
        for name, adjacency in default_graphs(options.data, 200_000):
            paths[name], undirected = Path(folder, f"{len(paths)}.npz"), adjacency.maximum(adjacency.T)
            sparse.save_npz(paths[name], undirected, compressed=False)
            graph = graphs.to_igraph(undirected)
            columns["igraph's Leiden"].append(np.mean([peers.igraph_leiden(graph, one).modularity for one in range(3)]))
        for name, checkout in _checkouts(options).items():
            printed = subprocess.check_output([sys.executable, "-c", _MODULARITY, *paths.values()], cwd=checkout)
            columns[name or "AQCM"] = list(map(float, printed.split()))
    rows = zip(paths, *columns.values(), strict=True)
    return markdown(["", *columns], ([name, *(f"{value:.4f}" for value in values)] for name, *values in rows))

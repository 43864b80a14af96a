"""The graphs that are timed, and the cells of the tables."""

import sys
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

from .. import graphs
from ..measure import Measurement, measure

LFR_SIZES = (1_000, 5_000, 20_000, 200_000, 1_000_000)
NETWORKS = ["citeseer", "cora", "Rice31", "Berkeley13", "facebook_pages", "youtube_sub", "ego_twitter", "com_dblp"]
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


def default_graphs(folder: Path | None, most_nodes: float = np.inf) -> Iterator[tuple[str, sparse.csr_array]]:
    """LFR graphs up to a size, two graphs without plain communities, and the public networks."""
    yield from ((f"LFR {n:,}", lfr(n)) for n in LFR_SIZES if n <= most_nodes)
    yield "faint LFR 20,000", lfr(20_000, 0.75)
    yield "hubs 50,000", nx.to_scipy_sparse_array(nx.barabasi_albert_graph(50_000, 5, seed=1), dtype=float)
    yield from public(folder, NETWORKS)

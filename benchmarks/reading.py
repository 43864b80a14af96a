"""Time read_network on generated edge lists and a matrix, as a ratio to pandas and SciPy by hand in the same run.

python -m benchmarks.reading [--edges 3000000] [--nodes 5000] [--output docs]
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv
from scipy import sparse

from aqcm_graph.files import read_network

from .measure import in_turn
from .tables import markdown, write


def write_edge_list(path: Path, n_edges: int, named: bool) -> None:
    """Random edges among a tenth as many nodes: bare numbers, or names with weights."""
    random = np.random.default_rng(0)
    columns = {end: pa.array(random.integers(n_edges // 10, size=n_edges)) for end in ("source", "target")}
    if named:
        columns = {
            end: pc.binary_join_element_wise("user", numbers.cast(pa.string()), "") for end, numbers in columns.items()
        }
        columns["weight"] = pa.array(random.integers(1, 1000, size=n_edges) / 100)
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(quoting_style="none"))


def write_matrix(path: Path, n_nodes: int) -> None:
    """A symmetric matrix with names, in which every cell has a weight."""
    values = np.random.default_rng(0).integers(1, 500, size=(n_nodes, n_nodes))
    names = [f"user{node}" for node in range(n_nodes)]
    table = pa.table([names, *((values + values.T) / 100)], names=["", *names])
    csv.write_csv(table, path, csv.WriteOptions(quoting_style="none"))


def edges_by_hand(path: Path) -> tuple[pd.Index, sparse.csr_array]:
    """The labels and the symmetric matrix, with no checks."""
    table = pd.read_csv(path)
    codes, labels = pd.factorize(pd.concat([table["source"], table["target"]]))
    weights = table["weight"].to_numpy() if "weight" in table else np.ones(len(table))
    arcs = sparse.csr_array((weights, tuple(codes.reshape(2, -1))), shape=(len(labels), len(labels)))
    return labels, arcs + arcs.T


def matrix_by_hand(path: Path) -> tuple[pd.Index, sparse.csr_array]:
    table = pd.read_csv(path, index_col=0)
    return table.index, sparse.csr_array(table.to_numpy())


def main() -> None:
    """Print a Markdown table with a row for each kind of file."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--edges", type=int, default=3_000_000)
    parser.add_argument("--nodes", type=int, default=5000, help="the rows of the matrix")
    parser.add_argument("--output", type=Path, help="the manual's folder, to fill in its page of benchmarks")
    options = parser.parse_args()
    edges = partial(write_edge_list, n_edges=options.edges)
    kinds = {
        f"{options.edges:,} edges, numbers": (partial(edges, named=False), edges_by_hand),
        f"{options.edges:,} edges, names and weights": (partial(edges, named=True), edges_by_hand),
        f"{options.nodes:,} × {options.nodes:,} matrix": (partial(write_matrix, n_nodes=options.nodes), matrix_by_hand),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.csv")
        for kind, (make, by_hand) in kinds.items():
            make(path)
            ours, theirs = in_turn({read: partial(read, path) for read in (read_network, by_hand)}, 30).values()
            rows.append([kind, f"{ours:.1f} s", f"{theirs:.1f} s", f"{ours / theirs:.1f}"])
    write(markdown(["", "`read_network`", "by hand", "ratio"], rows), "speed-reading", options.output)


if __name__ == "__main__":
    main()

"""Time read_network on generated edge lists and a matrix, as a ratio to pandas.read_csv in the same run.

pandas only parses the table. read_network also checks each row, sorts the labels and builds the matrix.

    python -m benchmarks.reading [--edges 10000000] [--nodes 5000] [--output docs]
"""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from aqcm_graph.files import read_network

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


def main() -> None:
    """Print a Markdown table with a row for each kind of file."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--nodes", type=int, default=5000, help="the rows of the matrix")
    parser.add_argument("--output", type=Path, help="the manual's folder, to fill in its page of benchmarks")
    options = parser.parse_args()
    writers = {
        f"{options.edges:,} edges, numbers": partial(write_edge_list, n_edges=options.edges, named=False),
        f"{options.edges:,} edges, names and weights": partial(write_edge_list, n_edges=options.edges, named=True),
        f"{options.nodes:,} × {options.nodes:,} matrix": partial(write_matrix, n_nodes=options.nodes),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.csv")
        for kind, make in writers.items():
            make(path)
            seconds = []
            for read in (read_network, pd.read_csv):
                start = time.perf_counter()
                read(path)
                seconds.append(time.perf_counter() - start)
            ours, theirs = seconds
            rows.append([kind, f"{ours:.1f} s", f"{theirs:.1f} s", f"{ours / theirs:.1f}"])
    write(markdown(["", "`read_network`", "`pandas.read_csv`", "ratio"], rows), "speed-reading", options.output)


if __name__ == "__main__":
    main()

"""Blocks beside graph-tool's fits, all measured by graph-tool's own ``entropy()``.

    python -m benchmarks.blocks --data FOLDER --graph-tool PYTHON --output docs

PYTHON is one that has graph-tool, such as that of conda-forge's ``graph-tool-base``.
"""

import argparse
import json
import multiprocessing
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.runtime.workers import Workers

from . import graphs
from .measure import in_turn, peak_gigabytes, seconds
from .quality.study import ami, membership
from .tables import markdown, write

_NAMES = {
    "chosen on": "polbooks dir_florida_bay dir_celegans role_airports_europe dir_sympy_imports dir_roget "
    "dir_english_words Caltech36 cora citeseer java_classes polish_grid ca_grqc lastfm_asia dblp_bipartite pubmed",
    "others": "dolphins football dir_hiring_history dir_hiring_computing dir_french_deputies role_adjnoun "
    "role_airports_brazil role_webkb_wisconsin polblogs eurosis email_eu_core Reed98 openflights diseasome "
    "ecoli_reactions cora_ml yeast_collins flare_imports french_blogs icts_grants two_acm_authors as_internet",
}
_NESTED_EDGES = 20_000  # above, graph-tool's nested fit takes minutes


def _peer(python: Path, task: str, **arrays: np.ndarray) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder) / "graph.npz", **arrays)
        return json.loads(subprocess.check_output([python, Path(__file__).with_name("graph_tool_peer.py"), task, path]))


def _row(options: argparse.Namespace, name: str) -> dict[str, float]:
    """On the largest component, without weights and self-loops."""
    adjacency, data = graphs.read(options.data, name)
    nodes, directed = graphs.largest_component(adjacency), bool(data["directed"])
    adjacency = adjacency[nodes][:, nodes]
    adjacency = sparse.csr_array(sparse.triu(adjacency, 1) + sparse.tril(adjacency, -1)).sign()
    edges = np.column_stack((adjacency if directed else sparse.triu(adjacency)).nonzero())
    graph = {"n": len(nodes), "directed": directed, "edges": edges}
    result = aqcm(adjacency, cut="blocks", progress=False)
    given, labels = result._clustering.run.input, membership(result)
    with Workers(progress=False) as workers:
        levels = {f"level_{number}": step for number, step in enumerate(given.nesting(workers).steps)}
        at_random = given.block_model.gain(given.block_model.blocks(None, workers, from_the_merger=False))
    ours, flat = (
        _peer(options.graph_tool, "score", flat=labels, **graph, **levels),
        _peer(options.graph_tool, "fit", **graph),
    )
    nested = _peer(options.graph_tool, "nested", **graph) if len(edges) <= _NESTED_EDGES else {"length": np.nan}

    def share(saved: float, length: float) -> float:
        """Where neither saves a nat, they are level."""
        return (max(saved, 0) + 1e-3) / (max(ours["one"] - length, 0) + 1e-3) if length == length else np.nan

    time = in_turn({"ours": lambda: aqcm(adjacency, cut="blocks", progress=False)}, 1)["ours"]
    return {
        "nodes": len(nodes),
        "blocks": len(result.communities),
        "graph-tool's": flat["blocks"],
        "flat": share(ours["one"] - ours["flat"], flat["length"]),
        "nested": share(ours["one"] - ours["nested"], nested["length"]),
        "random start": share(at_random, flat["length"]),
        "graph-tool, s": flat["seconds"],
        "time": time / flat["seconds"],
    }


def beside_graph_tool(options: argparse.Namespace) -> str:
    """The nats saved over one block, as a share of graph-tool's, and the time as a share of its flat fit's."""
    sets = {name: kind for kind, names in _NAMES.items() for name in names.split()}
    table = pd.DataFrame({name: _row(options, name) for name in sets}).T
    rows = [[name, *map(int, row.iloc[:3]), *row.iloc[3:]] for name, row in table.iterrows()]
    totals = table.assign(time=table["time"].where(table["graph-tool, s"] >= 1)).iloc[:, 3:]
    others, worst = (
        totals[table.index.map(sets) == "others"],
        totals.min().where(totals.columns != "time", totals.max()),
    )
    for name, row in {"median": totals.median(), "median, not chosen on": others.median(), "worst": worst}.items():
        rows.append([f"**{name}**", "", "", "", *row.where(row.index != "graph-tool, s")])
    shorter, slow = (table["flat"] > 1.0001).sum(), totals["time"].count()
    return markdown(["", *table.columns], rows) + (
        f"\nOf {len(table)} networks, our flat description is shorter on {shorter}, and longer on "
        f"{(table['flat'] < 0.9999).sum()}. The nested fits are those of {table['nested'].count()} networks, and the "
        f"totals of time those of the {slow} on which graph-tool needs a second or more.\n"
    )


def _planted(m: int) -> list[object]:
    """A directed cycle of twenty groups, in which three tenths of the edges go anywhere."""
    random, n = np.random.default_rng(0), m // 10
    sources, targets = random.integers(n, size=(2, m))
    targets = np.where(random.random(m) < 0.7, targets - targets % 20 + (sources + 1) % 20, targets)
    adjacency, results = sparse.csr_array((np.ones(m), (sources, targets)), (n, n)).sign(), []
    aqcm(adjacency[:600][:, :600], cut="blocks", progress=False)
    before = peak_gigabytes()
    time = seconds(lambda: results.append(aqcm(adjacency, cut="blocks", progress=False)))
    return [
        f"{m:,}",
        len(results[0].communities),
        ami(np.arange(n) % 20, membership(results[0])),
        time,
        peak_gigabytes() - before,
    ]


def growth(_: argparse.Namespace) -> str:
    """Each size in a process of its own. The memory is what the call adds to the peak."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        return markdown(["edges", "blocks", "AMI", "seconds", "GB"], pool.map(_planted, (100_000, 1_000_000)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, help="the folder of public networks")
    parser.add_argument("--graph-tool", type=Path, help="without it, only the growth is measured")
    parser.add_argument("--output", type=Path, help="the manual's folder, to fill in its page of benchmarks")
    options = parser.parse_args()
    write(growth(options), "blocks-growth", options.output)
    if options.data and options.graph_tool:
        write(beside_graph_tool(options), "blocks", options.output)


if __name__ == "__main__":
    main()

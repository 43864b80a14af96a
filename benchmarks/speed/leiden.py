"""The default call and `resolution=1` beside igraph's Leiden and PLM, taking turns in one process."""

import argparse
from functools import partial
from itertools import chain, count

import pandas as pd
from joblib import cpu_count
from scipy import sparse

from aqcm_graph import aqcm

from .. import graphs, peers
from ..measure import in_turn
from ..tables import markdown
from .rows import default_graphs, lfr, public

LARGE = 20_000  # nodes
RATIOS = {
    "default / Leiden": ("default", "Leiden"),
    "`resolution=1` / Leiden": ("resolution", "Leiden"),
    "default / PLM": ("default", "PLM"),
    "`resolution=1` / PLM": ("resolution", "PLM"),
    "one thread / all": ("one thread", "default"),
    "`repr` / default": ("repr", "default"),
}


def _times(adjacency: sparse.csr_array) -> dict[str, float]:
    graph, results, seeds = graphs.to_igraph(adjacency), [], count()
    calls = {
        "PLM": partial(peers.plm, graphs.to_networkit(adjacency), 0),
        "Leiden": lambda: peers.igraph_leiden(graph, next(seeds)),
        "default": lambda: results.append(aqcm(graph, progress=False)),
        "repr": lambda: repr(results.pop()),
        "one thread": partial(aqcm, graph, n_jobs=1, progress=False),
        "resolution": partial(aqcm, graph, resolution=1, progress=False),
    }
    return in_turn(calls, 8)


def leiden(options: argparse.Namespace) -> str:
    """Ratios of times, their medians for small and for large graphs, and the growth with the number of nodes."""
    _times(lfr(1000))
    sources = chain(
        default_graphs(options.data, 200_000),
        public(options.data, ["polblogs", "Princeton12", "lastfm_asia"]),
        [("two sides, 20,000 × 2,000", graphs.table(1, 20_000, 2_000, 20))],
    )
    times = pd.DataFrame({name: {"nodes": graph.shape[0]} | _times(graph) for name, graph in sources}).T
    times = times.sort_values("nodes", kind="stable")
    ratios = pd.DataFrame({name: times[one] / times[other] for name, (one, other) in RATIOS.items()})

    def row(name: str, nodes: str, time: str, values: pd.Series) -> list[str]:
        return [name, nodes, time, *(f"{value:.2f}" for value in values)]

    rows = []
    for is_large, some in ratios.groupby(times["nodes"] >= LARGE):
        rows += [
            row(name, f"{times.nodes[name]:,.0f}", f"{times.default[name]:.3g}", one) for name, one in some.iterrows()
        ]
        rows.append(row("**median**", f"{'from' if is_large else 'below'} {LARGE:,}", "", some.median()))
    growth = times.loc["LFR 200,000"] / times.loc["LFR 20,000"]
    return (
        f"{markdown(['', 'nodes', 'default, s', *RATIOS], rows)}\nAQCM and PLM use {cpu_count()} threads, and Leiden "
        f"one. From 20,000 to 200,000 nodes, the default's time grows {growth['default']:.1f} times, and Leiden's "
        f"{growth['Leiden']:.1f} times.\n"
    )

"""The scores that need no labels: held-out edges on public networks, and false alarms on noise."""

from functools import partial

import networkx as nx

from .. import graphs
from ..tables import as_markdown, markdown, with_mean
from .study import Study, Tables, by_graph

_MOST_ENTRIES = 100_000
_GRAPHS, _SAMPLES = 200, 19


def held_out(study: Study) -> Tables:
    """The public networks of up to 50,000 edges, with the same split for all methods."""
    named = {name: graphs.public(study.data, name)[0].sign() for name in graphs.LABELLED}
    named = {name: adjacency for name, adjacency in named.items() if adjacency.nnz <= _MOST_ENTRIES}
    runs = study.benchmark(named, {"degrees alone": lambda matrix: [range(matrix.shape[0])]}, repeats=1)
    areas = by_graph(runs, "held_out")
    leads, table = areas.sub(areas["Leiden"], axis=0), with_mean(areas)
    table.loc["**over Leiden**"], table.loc["**its standard error**"] = leads.mean(), leads.sem()
    table.loc["**its worst**"] = leads.min()
    return {"held-out": f"{as_markdown(table)}\nThese are {len(areas)} networks.\n"}


def false_alarms(study: Study) -> Tables:
    """The share of graphs without communities whose p is at most 0.05."""
    noise = {"uniform": partial(nx.gnm_random_graph, 100, 300), "heavy-tailed": _with_heavy_tails}
    runs = study.benchmark(
        noise, built_in=["Leiden", "Louvain"], repeats=_GRAPHS, held_out=False, significance=_SAMPLES
    )
    found = runs.groupby(["graph", "method"], sort=False)["p"]
    rows = [[f"{graph}, {method}", (p <= 0.05).mean(), p.mean()] for (graph, method), p in found]
    return {"false-alarms": markdown(["", "p of 0.05 or less", "mean p"], rows)}


def _with_heavy_tails(seed: int) -> nx.Graph:
    return nx.expected_degree_graph([25 / rank**0.5 for rank in range(1, 101)], seed=seed, selfloops=False)

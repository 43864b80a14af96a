"""The choice of scale: communities of unequal sizes, the verdict both ways, and small changes to the graph."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from aqcm_graph import aqcm

from .. import graphs, peers
from ..tables import as_markdown, markdown, with_mean
from .planted_scales import GRAVITY, NOISE, UNEQUAL
from .study import Study, Tables, ami, membership

_MORE = 3  # times the study's seeds, where one run says little
_LEAST_LEIDEN = 0.2
_MOST_CHANGE = 0.25


def _run(adjacency: sparse.csr_array) -> Any:
    return aqcm(adjacency, signed=bool(adjacency.data.min() < 0), n_jobs=1, progress=False)


def _seeds(study: Study) -> range:
    return range(study.seeds.start * _MORE, study.seeds.stop * _MORE)


def _unequal(study: Study, name: str) -> dict[str, float]:
    methods, rows = {"Leiden": peers.igraph_leiden, "Infomap": peers.infomap_once, "Walktrap": peers.walktrap}, []
    for seed in _seeds(study):
        adjacency, truth = UNEQUAL[name](seed)
        result, graph = _run(adjacency), graphs.to_igraph(adjacency)
        found = {"default": membership(result), "at k": membership(result.hierarchy.cut(n_communities=truth.max() + 1))}
        found |= {
            peer: method(graph, seed).membership for peer, method in methods.items() if seed < _seeds(study)[_MORE]
        }
        rows.append({column: ami(truth, labels) for column, labels in found.items()})
    frame = pd.DataFrame(rows)
    return {"default": frame["default"].mean(), "its least": frame["default"].min(), **frame.mean()}


def _noise(study: Study, name: str) -> list[object]:
    """A split is supported if it describes the graph better than its components do."""
    counts = np.zeros(2, int)
    for adjacency in map(NOISE[name], _seeds(study)):
        nodes = graphs.largest_component(adjacency)
        result = _run(adjacency[nodes][:, nodes])
        counts += result.description_gain > 0, len(result.communities) > 1
    return [name, len(_seeds(study)), *counts]


def _labelled(study: Study, name: str) -> dict[str, float]:
    adjacency, truth = GRAVITY[name](study.seeds[0]) if name in GRAVITY else graphs.public(study.data, name)
    nodes = graphs.largest_component(adjacency)
    adjacency, truth = adjacency[nodes][:, nodes], truth[nodes]
    result, graph = _run(adjacency), graphs.to_igraph(adjacency)
    return {
        "AQCM": ami(truth, membership(result)),
        "Leiden": np.mean([ami(truth, peers.igraph_leiden(graph, seed).membership) for seed in study.seeds]),
        "communities": len(result.communities),
        "gain per node": result.description_gain / len(nodes),
    }


def thinned(adjacency: sparse.csr_array, share: float, seed: int) -> sparse.csr_array:
    """Without directions, and without this share of the edges."""
    edges = sparse.triu(adjacency + adjacency.T).tocoo()
    kept = np.random.default_rng(seed).random(edges.nnz) >= share
    upper = sparse.csr_array((edges.data[kept], (edges.row[kept], edges.col[kept])), edges.shape)
    return upper + upper.T


def _perturbed(study: Study, name: str) -> dict[str, float]:
    """Nodes that lose their way to the largest component do not count."""

    def both(adjacency: sparse.csr_array, seed: int) -> list[np.ndarray]:
        return [
            membership(_run(adjacency)),
            np.array(peers.igraph_leiden(graphs.to_igraph(adjacency), seed).membership),
        ]

    whole = graphs.public(study.data, name)[0]
    before, rows = both(whole, 0), []
    for seed in study.seeds:
        nodes = graphs.largest_component(adjacency := thinned(whole, 0.01, seed))
        pairs = [(old[nodes], new[nodes]) for old, new in zip(before, both(adjacency, seed + 1), strict=True)]
        rows.append([*(ami(*pair) for pair in pairs), *(abs(len(set(new)) / len(set(old)) - 1) for old, new in pairs)])
    columns = ["agreement", "Leiden's agreement", "largest change", "Leiden's largest change"]
    return dict(zip(columns, [*np.mean(rows, axis=0)[:2], *np.max(rows, axis=0)[2:]], strict=True))


def scale(study: Study) -> Tables:
    noise = list(study.over(_noise, NOISE).values())
    noise.append(["**all**", *np.sum([row[1:] for row in noise], axis=0)])
    tables = {
        "unequal": as_markdown(with_mean(study.over(_unequal, UNEQUAL))),
        "noise": markdown(["", "graphs", "supported splits", "splits"], noise),
    }
    if study.data:
        hard = with_mean(study.over(_labelled, [*GRAVITY, *graphs.TWO_SIDED]))
        missed = ((hard["communities"] == 1) & (hard["Leiden"] > _LEAST_LEIDEN)).sum()
        moved = with_mean(study.over(_perturbed, graphs.PUBLIC))
        over = (moved.filter(like="change").iloc[:-1] > _MOST_CHANGE).sum().tolist()
        tables["verdict"] = as_markdown(hard.astype({"communities": int})) + (
            f"\nNetworks without a split, where Leiden has an AMI above {_LEAST_LEIDEN}: {missed}.\n"
        )
        tables["perturbed"] = as_markdown(moved) + (
            f"\nThe number of communities changes by over a quarter on {over[0]} networks, and Leiden's on {over[1]}.\n"
        )
    return tables

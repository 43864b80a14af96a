"""The overlapping communities and the small groups against known groups."""

import shutil
from typing import Any

import numpy as np
import pandas as pd

from aqcm_graph import aqcm
from aqcm_graph.evaluation.agreement import average_f1, overlapping_nmi
from aqcm_graph.structures.family import Family

from .. import graphs, peers
from ..tables import as_markdown, markdown, with_mean
from .planted_covers import SETTINGS, overlapping_lfr
from .study import Study, Tables, best, f1_matrix

PEERS = {
    "LPANNI": peers.lpanni,
    "SLPA": peers.slpa,
    "ego-splitting": peers.ego_splitting,
    "Infomap": peers.infomap_once,
}
SLOW = ("LPANNI", "SLPA")
PLANTED = {", ".join(map(str, setting)): setting for setting in SETTINGS}
MOST_FOR_LPANNI = 2e9  # walks of three edges; half as many take it minutes
MOST_EXACT = 10_000


def _covers(study: Study, adjacency: Any, seed: int) -> dict[str, Family]:
    result, graph = aqcm(adjacency, n_jobs=1, progress=False), graphs.to_igraph(adjacency)
    degree = np.array(graph.degree(), float)
    left_out = SLOW[: 2 if not study.slow_peers else int(degree @ (adjacency > 0) @ degree > MOST_FOR_LPANNI)]
    found = {"overlap": result.hierarchy.cut("overlap").communities, "default": result.communities}
    found |= {name: method(graph, seed) for name, method in PEERS.items() if name not in left_out}
    return {name: Family.of_sets(communities) for name, communities in found.items()}


def _planted(study: Study, name: str) -> pd.Series:
    made = {seed: overlapping_lfr(seed, *PLANTED[name]) for seed in study.seeds}
    return pd.DataFrame(
        {name: overlapping_nmi(found, truth, graph.shape[0]) for name, found in _covers(study, graph, seed).items()}
        for seed, (graph, truth) in made.items()
    ).mean()


def _plain(study: Study, name: str) -> pd.Series:
    rows = []
    for adjacency, labels in map(graphs.GENERATED[name], study.seeds):
        hierarchy, truth, n = aqcm(adjacency, n_jobs=1, progress=False).hierarchy, Family.of_labels(labels), len(labels)
        found = [Family.of_sets(hierarchy.cut(cut).communities) for cut in ("overlap", "auto")]
        rows.append([*(overlapping_nmi(one, truth, n) for one in found), len(found[0].members) / n - 1])
    return pd.DataFrame(rows, columns=["overlap", "default", "extra memberships"]).mean()


def _known(study: Study, name: str) -> dict[str, float]:
    adjacency, known = graphs.with_groups(study.data, name)
    found = _covers(study, adjacency, study.seeds[0])
    return {name: average_f1(one, Family.of_sets(known), adjacency.shape[0]) for name, one in found.items()}


def overlap(study: Study) -> Tables:
    tables = {
        "overlap": as_markdown(with_mean(study.over(_planted, PLANTED))),
        "overlap-plain": as_markdown(with_mean(study.over(_plain, [one for one in graphs.GENERATED if "LFR" in one]))),
    }
    if study.data:
        frame = pd.DataFrame.from_dict(study.over(_known, [*graphs.CIRCLES, "amazon_sub", "youtube_sub"]), "index")
        frame.loc["**mean of the circles**"] = frame.loc[graphs.CIRCLES].mean(skipna=False)
        frame.loc["**mean**"] = frame.iloc[:-1].mean(skipna=False)
        tables["overlap-known"] = as_markdown(frame[[name for name in ("overlap", "default", *PEERS) if name in frame]])
    return tables


def _groups(study: Study, name: str) -> dict[str, tuple[float, float]]:
    adjacency, known = graphs.with_groups(study.data, name)
    n, found = adjacency.shape[0], {}
    for mode in ("exact", "sparse"):
        hierarchy = aqcm(adjacency, mode=mode if n <= MOST_EXACT else "sparse", n_jobs=1, progress=False).hierarchy
        for cut, least in (("groups", "auto"), ("groups", 0.35), ("groups", 0), ("density", "auto")):
            found[f"`{cut}`, {mode}, `min_strength={least!r}`"] = hierarchy.cut(cut, min_strength=least).communities
    methods = {"Infomap": peers.infomap, "Leiden": peers.igraph_leiden} | (
        {"MCL": peers.mcl} if shutil.which("mcl") else {}
    )
    found |= {name: method(graphs.to_igraph(adjacency), study.seeds[0]) for name, method in methods.items()}
    scores = {
        name: f1_matrix(Family.of_sets(known), Family.of_sets(one for one in sets if len(one) > 1), n)
        for name, sets in found.items()
    }
    return {name: (best(f1, 1).mean(), best(f1, 0).mean()) for name, f1 in scores.items()}


def groups(study: Study) -> Tables:
    sets = list(study.over(_groups, graphs.WITH_GROUPS).values())
    means = {name: np.mean([one[name] for one in sets], axis=0) for name in sets[0]}
    rows = ([name, *pair, 2 * pair.prod() / pair.sum()] for name, pair in means.items())
    return {"groups": markdown(["", "recall", "precision", "harmonic mean"], rows)}

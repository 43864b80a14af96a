"""Confidence, stability and enrichment, against what they claim."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from scipy.stats import spearmanr
from sklearn.metrics import roc_auc_score

from aqcm_graph import aqcm, evaluation
from aqcm_graph.structures.family import Family

from .. import graphs
from ..tables import as_markdown, markdown, with_mean
from .planted_scales import random_graph
from .scale import thinned
from .study import Study, Tables, best, f1_matrix, membership

_run = partial(aqcm, n_jobs=1, progress=False)
HARD = {
    **{
        name: graphs.GENERATED[name]
        for name in ("LFR 20-100, mixing 0.7", "LFR degree 8, mixing 0.5", "four faint blocks")
    },
    "ten sparse blocks": partial(graphs.blocks, sizes=[150] * 10, inside=5, outside=4),
    "two sparse blocks": partial(graphs.blocks, sizes=[500] * 2, inside=6, outside=1),
    "blocks in the weights alone": graphs.WEIGHTED_AND_DIRECTED["blocks in the weights alone"],
}
REAL = ["Caltech36", "Smith60", "cora", "citeseer", "email_eu_core", "eurosis", "twitter_olympics", "lastfm_asia"]
REAL += ["openflights", "amazon_photo"]
_REFERENCE_RUNS, _SHUFFLES = 12, 400


def _placed(study: Study, name: str) -> np.ndarray:
    """Each node's confidence, and whether it is right when communities and blocks are matched one to one."""
    parts = []
    for seed in study.seeds:
        adjacency, truth = graphs.shuffled(seed, HARD[name](seed))
        result = _run(adjacency[(nodes := graphs.largest_component(adjacency))][:, nodes])
        labels, truth = membership(result), np.unique(truth[nodes], return_inverse=True)[1]
        match, (found, planted) = np.full(labels.max() + 1, -1), linear_sum_assignment(-pd.crosstab(labels, truth))
        match[found] = planted
        parts.append([result.confidence, match[labels] == truth])
    return np.hstack(parts)


def _stability(study: Study, name: str) -> dict[str, float]:
    adjacency = graphs.public(study.data, name)[0]
    result, n = _run(adjacency), adjacency.shape[0]
    others = (_run(thinned(adjacency, 0.1, 1000 + seed)).communities for seed in range(_REFERENCE_RUNS))
    f1 = np.array([best(f1_matrix(Family.of_sets(result.communities), Family.of_sets(one), n), 1) for one in others])
    jaccard = (f1 / (2 - f1)).mean(axis=0)
    return {"stability": spearmanr(result.stability, jaccard)[0], "strength": spearmanr(result.strengths, jaccard)[0]}


def _forced(study: Study, name: str) -> list[Any]:
    options = {"k = 2": {"n_communities": 2}, "k = 10": {"n_communities": 10}, "resolution 1": {"resolution": 1}}[name]
    results = [_run(random_graph(seed, 1000, 12), **options) for seed in study.seeds]
    return [name, *(np.mean([np.mean(getattr(one, key)) for one in results]) for key in ("confidence", "stability"))]


def _false_alarms(study: Study) -> str:
    adjacency, truth = graphs.GENERATED["LFR 20-100, mixing 0.5"](study.seeds[0])
    result, random = _run(adjacency), np.random.default_rng(study.seeds[0])
    shuffles = (dict(enumerate(random.permutation(truth % 6).tolist())) for _ in range(_SHUFFLES))
    alarms = sum(evaluation.enrichment(adjacency, result, values)["q"].min() < 0.05 for values in shuffles)
    return f"Of {_SHUFFLES} shuffles of an attribute, {alarms} give any q below 0.05.\n"


def trust(study: Study) -> Tables:
    placed = study.over(_placed, HARD)
    rows = {
        name: {"AUC": roc_auc_score(right, chance), "mean confidence": chance.mean(), "share right": right.mean()}
        for name, (chance, right) in placed.items()
    }
    chance, right = np.hstack(list(placed.values()))
    bands = pd.DataFrame({"chance": chance, "right": right}).groupby(np.minimum(chance // 0.2, 4))
    calibration = ([f"{0.2 * band:.1f} to {0.2 * band + 0.2:.1f}", len(some), *some.mean()] for band, some in bands)
    tables = {
        "confidence": as_markdown(with_mean(rows)),
        "calibration": markdown(["confidence", "nodes", "its mean", "share right"], calibration),
        "forced": markdown(
            ["", "confidence", "stability"], study.over(_forced, ["k = 2", "k = 10", "resolution 1"]).values()
        ),
        "enrichment": _false_alarms(study),
    }
    return tables | ({"stability": as_markdown(with_mean(study.over(_stability, REAL)))} if study.data else {})

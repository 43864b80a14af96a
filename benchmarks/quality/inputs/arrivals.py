"""A tenth of the nodes or points arrives after the fit: their AMI when they are placed, and in a fresh run."""

from functools import partial

import numpy as np
import pandas as pd
from sklearn.neighbors import KNeighborsClassifier

from aqcm_graph import AQCM, aqcm

from ... import graphs
from ...tables import as_markdown, with_mean
from ..study import Study, Tables, ami, membership

_run = partial(aqcm, n_jobs=1, progress=False)
_POINTS = graphs.PUBLIC_POINTS + graphs.MORE_POINTS
_LEAST_LATE = 300  # small inputs are split more often, until about so many have arrived for each seed
_MOST_SPLITS = 10


def _splits(study: Study, n: int) -> list[tuple[np.ndarray, int]]:
    """Random orders, each with the number of items that come first."""
    count = len(study.seeds) * int(np.clip(_LEAST_LATE // (n // 10), 1, _MOST_SPLITS))
    random = np.random.default_rng(study.seeds[0])
    return [(random.permutation(n), n - n // 10) for _ in range(count)]


def _nodes(study: Study, name: str) -> dict[str, float]:
    """The fresh run is made once, since the order of the nodes breaks only its ties."""
    adjacency, truth = (
        graphs.GENERATED[name](study.seeds[0]) if name in graphs.GENERATED else graphs.public(study.data, name)
    )
    fresh, rows = membership(_run(adjacency)), []
    for order, early in _splits(study, len(truth)):
        larger, late = adjacency[order][:, order], order[early:]
        placed = membership(_run(larger[:early, :early]).assign(larger))[early:]
        rows.append({"assign": ami(truth[late], placed), "fresh": ami(truth[late], fresh[late])})
    means = pd.DataFrame(rows).mean()
    return {**means, "difference": means["assign"] - means["fresh"]}


def _points(study: Study, name: str) -> dict[str, float]:
    data, truth = graphs.point_sets(study.data, _POINTS)[name]
    fresh, rows = AQCM(n_jobs=1).fit_predict(data), []
    for order, early in _splits(study, len(truth)):
        first, late = order[:early], order[early:]
        model = AQCM(n_jobs=1).fit(data[first])
        labels = model.predict(data[late])
        found = {
            "predict": labels,
            "fresh": fresh[late],
            "nearest point": KNeighborsClassifier(1).fit(data[first], model.labels_).predict(data[late]),
        }
        rows.append({key: ami(truth[late], one) for key, one in found.items()} | {"share of −1": np.mean(labels < 0)})
    means = pd.DataFrame(rows).mean()
    return {**means.iloc[:2], "difference": means["predict"] - means["fresh"], **means.iloc[2:]}


def arrivals(study: Study) -> Tables:
    families = {"generated": list(graphs.GENERATED)}
    if study.data:
        families |= graphs.FAMILIES
    found = pd.DataFrame(study.over(_nodes, [name for names in families.values() for name in names])).T
    rows = {}
    for family, names in families.items():
        losses = found.loc[names, "difference"]
        rows[family] = {
            **found.loc[names].mean(),
            "within 0.03": f"{(losses >= -0.03).sum()} of {len(names)}",
            "worst": f"{losses.idxmin()}, {losses.min():+.3f}",
        }
    points = with_mean(study.over(_points, graphs.point_sets(study.data, _POINTS)))
    return {"arrivals": as_markdown(pd.DataFrame.from_dict(rows, orient="index")) + "\n" + as_markdown(points)}

"""How well AQCM recovers known communities, beside its peers in the same run.

    python -m benchmarks.quality --data FOLDER --output docs/results

Without a data folder, only generated graphs and scikit-learn's point sets are used.
"""

import argparse
import dataclasses
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import HDBSCAN
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

from aqcm_graph import AQCM, Hierarchy, aqcm
from aqcm_graph.communities.auto import auto_partition
from aqcm_graph.communities.scales import Scales
from aqcm_graph.structures.family import Family

from . import graphs, peers
from .tables import markdown, write

PEERS = {"Leiden": peers.leiden, "Louvain": peers.louvain, "Infomap": peers.infomap, "Walktrap": peers.walktrap}
STRENGTH = 0.35
THRESHOLDS = np.arange(0.05, 0.6, 0.025)


def membership(communities: Any) -> np.ndarray:
    """A label per node of a partition."""
    family = Family.of_sets(communities)
    return family.holders(len(family.members)).members


def without_tree(hierarchy: Hierarchy) -> np.ndarray:
    """The default's moves and choice of scale, started from single nodes in place of the tree's cuts."""
    model = hierarchy._run
    scales = Scales(model.dag, model.edges)
    nodes = np.arange(model.dag.n_nodes, dtype=np.int32)
    scales.cutter.cut = lambda resolution, places=None: nodes if places is None else places
    with model.workers() as work:
        return auto_partition(scales, work).labels


def partition_scores(graph: graphs.Labelled, seeds: range) -> dict[str, float]:
    """AMI on the labelled nodes. A peer's is its mean over ``seeds``."""
    adjacency, truth = graph
    known, undirected = truth >= 0, graphs.to_igraph(adjacency)

    def score(labels: Any) -> float:
        return adjusted_mutual_info_score(truth[known], np.asarray(labels)[known])

    def modularity(labels: Any) -> float:
        return undirected.modularity(labels, "weight" if undirected.is_weighted() else None)

    exact = aqcm(adjacency, mode="exact")
    scores = {
        "AQCM": score(membership(exact.communities)),
        "sparse": score(membership(aqcm(adjacency, mode="sparse").communities)),
        "no tree": score(without_tree(exact.hierarchy)),
    }
    found = {
        name: [method(undirected, seed).membership for seed in (seeds[:1] if name == "Walktrap" else seeds)]
        for name, method in PEERS.items()
    }
    scores |= {name: np.mean(list(map(score, runs))) for name, runs in found.items()}
    ours = modularity(membership(exact.hierarchy.cut("modularity").communities).tolist())
    return scores | {"Q / Leiden's": ours / np.mean(list(map(modularity, found["Leiden"])))}


def table(rows: dict[str, Any]) -> pd.DataFrame:
    """Rows of scores, and their mean."""
    frame = pd.DataFrame.from_dict(rows, orient="index")
    frame.loc["**mean**"] = frame.mean()
    return frame


def as_markdown(frame: pd.DataFrame) -> str:
    return markdown(["", *frame.columns], frame.itertuples())


def generated(_: Path | None, seeds: range) -> str:
    rows = {
        name: pd.DataFrame(
            partition_scores(graphs.shuffled(seed, make(seed)), range(seed, seed + 1)) for seed in seeds
        ).mean()
        for name, make in graphs.GENERATED.items()
    }
    return as_markdown(table(rows))


def public(folder: Path, seeds: range) -> str:
    frame = table({name: partition_scores(graphs.public(folder, name), seeds) for name in graphs.PUBLIC})
    networks = frame.iloc[:-1]
    means = {name: networks.drop(name).mean() for name in networks.index}
    leads = pd.Series({name: mean["AQCM"] - mean[list(PEERS)].max() for name, mean in means.items()})
    behind = networks["AQCM"] - networks["Leiden"]
    return as_markdown(frame) + (
        f"\nThe least lead over the best peer with one network left out is {leads.min():+.3f} ({leads.idxmin()})."
        f" The worst result against Leiden is {behind.min():+.3f} ({behind.idxmin()}).\n"
    )


def neighbours(folder: Path | None, seeds: range) -> str:
    rows = {
        name: pd.DataFrame(
            partition_scores((graphs.neighbour_graph(points, k), truth), seeds) for k in (10, 15, 30)
        ).mean()
        for name, (points, truth) in graphs.point_sets(folder).items()
    }
    return as_markdown(table(rows))


@dataclasses.dataclass
class Ranked:
    """The F1 of each known group with each found one, and the strengths of those found."""

    f1: np.ndarray
    strengths: np.ndarray

    @staticmethod
    def of(known: list[Any], found: list[Any], n: int, strengths: Any = None) -> "Ranked":
        one, other = Family.of_sets(known), Family.of_sets(found)
        shared = (one.matrix(n, float) @ other.matrix(n, float).T).toarray()
        return Ranked(
            2 * shared / (one.sizes[:, None] + other.sizes),
            np.ones(len(found)) if strengths is None else np.array(strengths),
        )

    def recall_and_precision(self, threshold: float) -> tuple[float, float]:
        kept = self.f1[:, self.strengths >= threshold]
        return (kept.max(axis=1).mean(), kept.max(axis=0).mean()) if kept.size else (0.0, 0.0)


def ranked_groups(folder: Path, name: str, seed: int) -> Iterator[tuple[str, Ranked]]:
    adjacency, known = graphs.with_groups(folder, name)
    n = adjacency.shape[0]
    for mode in ("exact", "sparse"):
        hierarchy = aqcm(adjacency, mode=mode, cut="density").hierarchy
        for cut in ("groups", "density"):
            result = hierarchy.cut(cut)
            yield f"`{cut}`, {mode}", Ranked.of(known, result.communities, n, result.strengths)
    for peer, method in PEERS.items():
        yield peer, Ranked.of(known, [one for one in method(graphs.to_igraph(adjacency), seed) if len(one) > 1], n)


def harmonic(pairs: list[tuple[float, float]]) -> tuple[float, float, float]:
    recall, precision = np.mean(pairs, axis=0)
    return recall, precision, 2 * recall * precision / (recall + precision or 1)


def groups(folder: Path, seeds: range) -> str:
    sets = [dict(ranked_groups(folder, name, seeds[0])) for name in graphs.WITH_GROUPS]

    def scored(method: str, threshold: float, among: list[dict[str, Ranked]]) -> tuple[float, float, float]:
        return harmonic([one[method].recall_and_precision(threshold) for one in among])

    rows = [
        (method + (f", strength ≥ {threshold}" if threshold else ""), *scored(method, threshold, sets))
        for method in sets[0]
        for threshold in ((0,) if method in PEERS else (STRENGTH, 0))
    ]
    method, held_out = "`groups`, exact", []
    for one in sets:
        others = [other for other in sets if other is not one]
        best = THRESHOLDS[np.argmax([scored(method, threshold, others)[2] for threshold in THRESHOLDS])]
        held_out.append(one[method].recall_and_precision(best))
    rows.insert(1, (f"{method}, each set's threshold chosen on the other six", *harmonic(held_out)))
    return markdown(["", "recall", "precision", "harmonic mean"], rows)


def points(folder: Path | None, _: range) -> str:
    methods = {"AQCM": AQCM(), "sparse": AQCM(mode="sparse"), "HDBSCAN": HDBSCAN(copy=True)}
    rows = {
        name: {method: adjusted_rand_score(truth, model.fit_predict(data)) for method, model in methods.items()}
        for name, (data, truth) in graphs.point_sets(folder).items()
    }
    frame = table(rows)
    if folder:
        frame.loc["**mean of the first four**"] = frame.iloc[:4].mean()
    return as_markdown(frame)


PARTS: dict[str, Callable[..., str]] = {part.__name__: part for part in (generated, public, neighbours, groups, points)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, help="the folder of public networks and point sets")
    parser.add_argument("--output", type=Path, help="a folder for the tables")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    for name in options.only:
        if options.data is None and name in ("public", "groups"):
            continue
        write(PARTS[name](options.data, range(1, options.seeds + 1)), f"quality-{name}", options.output)


if __name__ == "__main__":
    main()

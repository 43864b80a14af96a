"""The partitions and the tree against known classes."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from aqcm_graph import aqcm
from aqcm_graph.structures.family import Family

from .. import graphs, peers
from ..tables import as_markdown, markdown, with_mean
from .dendrograms import children_of, clusters_of, cut_into, dasgupta_cost, tree_recall
from .study import Study, Tables, ami, best, by_graph, f1_matrix, membership, with_truth

PEERS = {
    "Leiden": peers.igraph_leiden,
    "leidenalg": peers.leiden,
    "Louvain": peers.louvain,
    "Infomap": peers.infomap_once,
    "Walktrap": peers.walktrap,
}
_SLOW = "Infomap", "Walktrap"
TIE = 0.01
SMALL = 30  # the most nodes of a small known group


def _beside_peers(study: Study, named: Any, **options: Any) -> pd.DataFrame:
    """A row per graph with each method's mean AMI, and the modularity of our cut for it over Leiden's."""
    methods, options = {name: peers.on_a_matrix(peer) for name, peer in PEERS.items()}, options | {"held_out": False}
    slow = {name: methods.pop(name) for name in _SLOW}
    runs = study.benchmark(named, methods, built_in=["AQCM (auto)", "AQCM (modularity)"], **options)
    if study.slow_peers:  # once, unless each repeat has a graph of its own
        options |= {} if all(map(callable, named.values())) else {"repeats": 1}
        runs = pd.concat([runs, study.benchmark(named, slow, built_in=[], **options)])
    amis, modularities = (by_graph(runs, score) for score in ("ami", "modularity"))
    table = amis.drop(columns="AQCM (modularity)").rename(columns={"AQCM (auto)": "AQCM"})
    return table.assign(**{"Q / Leiden's": modularities["AQCM (modularity)"] / modularities["Leiden"]})


def _beside_paris(study: Study, name: str) -> dict[str, float]:
    """AMI with as many communities as classes; and the tree's recall, Dasgupta's cost and its shape."""
    adjacency, truth = graphs.public(study.data, name)
    result, paris, k = aqcm(adjacency, n_jobs=1), peers.paris(adjacency), len(np.unique(truth[truth >= 0]))
    return {
        "AQCM at k": ami(truth, membership(result.hierarchy.cut(n_communities=k))),
        "Paris at k": ami(truth, cut_into(paris, k)),
        "tree": tree_recall(children_of(result.tree), truth),
        "Paris": tree_recall(children_of(paris), truth),
        "cost": dasgupta_cost(children_of(result.tree.to_linkage()), adjacency),
        "Paris's cost": dasgupta_cost(children_of(paris), adjacency),
    }


def _lead(frame: pd.DataFrame, ours: str, peer: str) -> str:
    lead = frame[ours] - frame[peer]
    wins, losses = (lead > TIE).sum(), (lead < -TIE).sum()
    return (
        f"Against {peer}: a mean lead of {lead.mean():+.3f} and a median of {lead.median():+.3f}, with {wins} wins,"
        f" {len(lead) - wins - losses} ties within {TIE} and {losses} losses."
        f" The worst is {lead.min():+.3f} ({lead.idxmin()})."
    )


def _real(study: Study, names: list[str]) -> str:
    frame = _beside_peers(study, {name: with_truth(graphs.public(study.data, name)) for name in names})
    frame = frame.drop(columns="Q / Leiden's").join(pd.DataFrame(study.over(_beside_paris, names)).T)
    best_peer = frame.filter(PEERS).mean().idxmax()
    pairs = dict.fromkeys([("AQCM", "Leiden"), ("AQCM", best_peer), ("AQCM at k", "Paris at k"), ("tree", "Paris")])
    shown = pd.concat([frame, frame.agg(["mean", "median"]).rename("**{}**".format)])
    return as_markdown(shown) + "\n" + "".join(f"- {_lead(frame, *pair)}\n" for pair in pairs)


def public(study: Study) -> Tables:
    return {"public": _real(study, graphs.PUBLIC)}


def test_set(study: Study) -> Tables:
    return {"test-set": _real(study, graphs.TEST_SET)}


def _drawn(make: Any, seed: int) -> tuple[Any, dict[int, int]]:
    return with_truth(graphs.shuffled(seed, make(seed)))


def generated(study: Study) -> Tables:
    kinds = {"generated": graphs.GENERATED, "weighted": graphs.WEIGHTED_AND_DIRECTED}
    made = {title: {name: partial(_drawn, make) for name, make in some.items()} for title, some in kinds.items()}
    return {title: as_markdown(with_mean(_beside_peers(study, some))) for title, some in made.items()}


def _nearest(points: np.ndarray, truth: np.ndarray, k: int) -> tuple[Any, dict[int, int]]:
    return with_truth((graphs.neighbour_graph(points, k), truth))


def neighbours(study: Study) -> Tables:
    made = {name: partial(_nearest, *given) for name, given in graphs.point_sets(study.data).items()}
    return {"neighbours": as_markdown(with_mean(_beside_peers(study, made, sweep={"k": (10, 15, 30)})))}


def _planted(study: Study, name: str) -> list[Any]:
    scores = []
    for seed in study.seeds:
        adjacency, planted = graphs.NESTED[name](seed)
        levels = aqcm(adjacency, n_jobs=1, progress=False).tree.to_pandas().to_numpy().T
        scores.append([max(ami(truth, level) for level in levels) for truth in planted])
    return [name, *np.min(scores, axis=0), ""][:4]


def _small(study: Study, name: str) -> dict[str, float]:
    adjacency, known = graphs.with_groups(study.data, name)
    result, small = aqcm(adjacency, n_jobs=1, progress=False), Family.of_sets(one for one in known if len(one) <= SMALL)
    return {
        title: best(f1_matrix(small, clusters_of(structure), adjacency.shape[0]), 1).mean()
        for title, structure in {"tree": result.tree, "hierarchy": result.hierarchy}.items()
    }


def levels(study: Study) -> Tables:
    planted = markdown(["", "finest level", "second", "third"], study.over(_planted, graphs.NESTED).values())
    small = {"tree-groups": as_markdown(with_mean(study.over(_small, graphs.WITH_GROUPS)))} if study.data else {}
    return {"levels": planted} | small

"""The partitions and the tree against known classes."""

from typing import Any

import numpy as np
import pandas as pd

from aqcm_graph import aqcm
from aqcm_graph.structures.family import Family

from .. import graphs, peers
from ..tables import as_markdown, markdown, with_mean
from .dendrograms import children_of, clusters_of, cut_into, dasgupta_cost, tree_recall
from .study import Study, Tables, ami, best, f1_matrix, membership

FAST = {"Leiden": peers.igraph_leiden, "leidenalg": peers.leiden, "Louvain": peers.louvain}
PEERS = [*FAST, "Infomap", "Walktrap"]
TIE = 0.01
SMALL = 30  # the most nodes of a small known group


class Compared:
    """AQCM and the peers on one graph. A peer's score is its mean over the seeds."""

    def __init__(self, graph: graphs.Labelled, seeds: range, slow_peers: bool) -> None:
        self.adjacency, self.truth = graph
        self.undirected = graphs.to_igraph(self.adjacency)
        self.result = aqcm(self.adjacency, n_jobs=1, progress=False)
        self.found = {
            "AQCM": [membership(self.result)],
            **{name: [method(self.undirected, seed).membership for seed in seeds] for name, method in FAST.items()},
        }
        self.walktrap = peers.walktrap_tree(self.undirected, 0) if slow_peers else None
        if self.walktrap:
            self.found["Infomap"] = [peers.infomap_once(self.undirected, seed).membership for seed in seeds]
            self.found["Walktrap"] = [self.walktrap.as_clustering().membership]

    def partitions(self) -> dict[str, float]:
        """AMI, and the ratio of the modularities."""

        def modularity(labels: Any) -> float:
            return self.undirected.modularity(list(labels), "weight" if self.undirected.is_weighted() else None)

        scores = {name: np.mean([ami(self.truth, one) for one in runs]) for name, runs in self.found.items()}
        ours = modularity(membership(self.result.hierarchy.cut("modularity")))
        return scores | {"Q / Leiden's": ours / np.mean(list(map(modularity, self.found["Leiden"])))}

    def counted(self, paris: np.ndarray) -> dict[str, float]:
        """AMI with as many communities as classes, and between two runs."""
        k = len(np.unique(self.truth[self.truth >= 0]))
        adjacency, ours = graphs.shuffled(1, (self.adjacency, self.found["AQCM"][0]))
        leiden = [np.array(peers.igraph_leiden(self.undirected, seed).membership) for seed in (0, 1)]
        return {
            "AQCM at k": ami(self.truth, membership(self.result.hierarchy.cut(n_communities=k))),
            "Paris at k": ami(self.truth, cut_into(paris, k)),
            "AQCM, shuffled": ami(ours, membership(aqcm(adjacency, n_jobs=1, progress=False))),
            "Leiden, two seeds": ami(*leiden),
        }

    def tree(self, paris: np.ndarray) -> dict[str, float]:
        """Recall, Dasgupta's cost and the shape."""
        tree, n = self.result.tree, len(self.truth)
        trees = {"tree": tree, "Paris": paris} | ({"Walktrap": np.array(self.walktrap.merges)} if self.walktrap else {})
        return {name: tree_recall(children_of(one), self.truth) for name, one in trees.items()} | {
            "cost": dasgupta_cost(children_of(tree.to_linkage()), self.adjacency),
            "Paris's cost": dasgupta_cost(children_of(paris), self.adjacency),
            "clusters per node": len(tree.clusters) / n,
            "levels": len(tree.levels),
            "under the root": len(tree.root.children),
            "largest of those": max(child.size for child in tree.root.children) / n,
        }


def _public(study: Study, name: str) -> tuple[dict[str, float], ...]:
    compared = Compared(graphs.public(study.data, name), study.seeds, study.slow_peers)
    paris = peers.paris(compared.adjacency)
    return compared.partitions(), compared.counted(paris), compared.tree(paris)


def _lead(frame: pd.DataFrame, ours: str, peer: str) -> str:
    lead = frame[ours] - frame[peer]
    wins, losses = (lead > TIE).sum(), (lead < -TIE).sum()
    return (
        f"Against {peer}: a mean lead of {lead.mean():+.3f} and a median of {lead.median():+.3f}, with {wins} wins,"
        f" {len(lead) - wins - losses} ties within {TIE} and {losses} losses."
        f" The worst is {lead.min():+.3f} ({lead.idxmin()})."
    )


def public(study: Study) -> Tables:
    rows = study.over(_public, graphs.PUBLIC)
    default, counted, tree = (with_mean({name: row[part] for name, row in rows.items()}) for part in range(3))
    best_peer = default.filter(PEERS).mean().idxmax()
    notes = [_lead(default.iloc[:-1], "AQCM", name) for name in dict.fromkeys(["Leiden", best_peer])]
    shown = tree.assign(**{name: tree[name].round().astype(int) for name in ("levels", "under the root")})
    return {
        "public": as_markdown(default) + "\n" + " ".join(notes) + "\n",
        "count": as_markdown(counted) + f"\n{_lead(counted.iloc[:-1], 'AQCM at k', 'Paris at k')}\n",
        "tree": as_markdown(shown) + f"\n{_lead(tree.iloc[:-1], 'tree', 'Paris')}\n",
    }


def test_set(study: Study) -> Tables:
    frame = pd.DataFrame.from_dict(
        {name: c | b | a for name, (a, b, c) in study.over(_public, graphs.TEST_SET).items()}, "index"
    )
    pairs = [*(("AQCM", peer) for peer in PEERS if peer in frame), ("AQCM at k", "Paris at k"), ("tree", "Paris")]
    shown = frame[list(dict.fromkeys(name for pair in pairs for name in pair))]
    shown = pd.concat([shown, shown.agg(["mean", "median"]).rename("**{}**".format)])
    best_peer = frame.filter(PEERS).mean().idxmax()
    leads = [_lead(frame, *pair) for pair in dict.fromkeys([pairs[0], ("AQCM", best_peer), *pairs[-2:]])]
    return {"test-set": as_markdown(shown) + "\n" + "".join(f"- {lead}\n" for lead in leads)}


def _generated(study: Study, name: str) -> pd.Series:
    make = (graphs.GENERATED | graphs.WEIGHTED_AND_DIRECTED)[name]
    runs = (
        Compared(graphs.shuffled(seed, make(seed)), range(seed, seed + 1), study.slow_peers) for seed in study.seeds
    )
    return pd.DataFrame(run.partitions() for run in runs).mean()


def generated(study: Study) -> Tables:
    kinds = {"generated": graphs.GENERATED, "weighted": graphs.WEIGHTED_AND_DIRECTED}
    return {title: as_markdown(with_mean(study.over(_generated, names))) for title, names in kinds.items()}


def _neighbours(study: Study, name: str) -> pd.Series:
    points, truth = graphs.point_sets(study.data)[name]
    runs = (Compared((graphs.neighbour_graph(points, k), truth), study.seeds, study.slow_peers) for k in (10, 15, 30))
    return pd.DataFrame(run.partitions() for run in runs).mean()


def neighbours(study: Study) -> Tables:
    return {"neighbours": as_markdown(with_mean(study.over(_neighbours, graphs.point_sets(study.data))))}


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

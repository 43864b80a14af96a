"""Node features beside the edges."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import expm_multiply
from sklearn.cluster import KMeans
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.metrics import normalized_mutual_info_score
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import normalize

from aqcm_graph import aqcm
from aqcm_graph.paper.similarity.walk import DEFAULT_TIME

from ... import graphs, peers
from ...tables import as_markdown, with_mean
from ..study import Study, Tables, ami, membership

CHOSEN_ON = [f"feat_{name}" for name in ("cora", "citeseer", "cora_ml", "acm", "blogcatalog", "amazon_photo")]
HELD_OUT = ["feat_uai2010"]
CAMPUSES_CHOSEN_ON = ["Caltech36", "Reed98", "Haverford76", "Simmons81", "Smith60", "Rice31"]
CAMPUSES_HELD_OUT = ["Berkeley13", "Princeton12", "Vassar85", "NotreDame57"]
# Words that are drawn by the known class, on real edges: the share of a node's thirty that are typical of its class.
DRAWN = {
    f"{name}, {share:.0%} typical words": (name, share)
    for name in ("coauthor_cs", "highschool2012", "facebook_pages", "openflights")
    for share in (0.05, 0.15, 0.3)
}


def words(labels: np.ndarray, typical: float, vocabulary: int = 500, length: int = 30) -> sparse.csr_array:
    """Counts of words, of which each class has twenty typical ones."""
    random, shape = np.random.default_rng(0), (len(labels), length)
    topics = random.integers(vocabulary, size=(labels.max() + 2, 20))
    chosen = topics[labels[:, None], random.integers(20, size=shape)]
    drawn = np.where(random.random(shape) < typical, chosen, random.integers(vocabulary, size=shape))
    rows = np.repeat(np.arange(len(labels), dtype=np.int32), length)
    return sparse.csr_array((np.ones(drawn.size), (rows, drawn.ravel().astype(np.int32))), (len(labels), vocabulary))


def reduced(counts: sparse.csr_array) -> np.ndarray:
    """The peers' features: tf-idf, 64 singular vectors, centred, of length 1."""
    rows = TruncatedSVD(64, random_state=0).fit_transform(TfidfTransformer().fit_transform(counts))
    return normalize(rows - rows.mean(axis=0))


def leiden_with_neighbours(adjacency: sparse.csr_array, rows: np.ndarray, seed: int) -> list[int]:
    """igraph's Leiden on the edges plus each node's 15 nearest."""
    nearest = sparse.csr_array(kneighbors_graph(rows, 15, n_jobs=-1))
    return peers.igraph_leiden(graphs.to_igraph(adjacency.sign() + (nearest + nearest.T).sign()), seed).membership


def _data(folder: Path, name: str) -> tuple[sparse.csr_array, Any, sparse.csr_array, np.ndarray]:
    """The graph, the features as a user would have them, the same as counts, and the labels."""
    if name in DRAWN:
        adjacency, labels = graphs.public(folder, DRAWN[name][0])
        counts = words(labels, DRAWN[name][1])
        return (adjacency + adjacency.T).sign(), counts, counts, labels
    adjacency, data = graphs.read(folder, name)
    if "meta" in data:  # every column but that of the labels
        table = pd.DataFrame(data["meta"]).loc[:, [ami(data["labels"], column) < 0.9 for column in data["meta"].T]]
        table = table.where(table > 0).astype("category")
        return adjacency, table, sparse.csr_array(pd.get_dummies(table).to_numpy(float)), data["labels"]
    parts = data["feat_data"].astype(float), data["feat_indices"], data["feat_indptr"]
    counts = sparse.csr_array(parts, tuple(data["feat_shape"]))
    return adjacency, counts, counts, data["labels"]


def _scores(study: Study, name: str) -> dict[str, float]:
    assert study.data
    adjacency, given, counts, truth = _data(study.data, name)
    k, rows = len(set(truth[truth >= 0])), reduced(counts)
    order = np.random.default_rng(0).permutation(len(truth))
    shuffled = given.iloc[order].reset_index(drop=True) if isinstance(given, pd.DataFrame) else given[order]
    alone, found, misled = (aqcm(adjacency, features=one, n_jobs=1) for one in (None, given, shuffled))
    diffused = normalize(expm_multiply(DEFAULT_TIME * normalize(adjacency, "l1"), rows))
    at_k = membership(found.hierarchy.cut(n_communities=k))
    return {
        "share": found._clustering.run.input.share_of("features"),
        "edges alone": ami(truth, membership(alone)),
        "shuffled": ami(truth, membership(misled)),
        "AQCM": ami(truth, membership(found)),
        "Leiden with neighbours": np.mean(
            [ami(truth, leiden_with_neighbours(adjacency, rows, s)) for s in study.seeds]
        ),
        "AQCM at k": ami(truth, at_k),
        "k-means": np.mean(
            [ami(truth, KMeans(k, n_init=10, random_state=s).fit_predict(diffused)) for s in study.seeds]
        ),
        "NMI at k": normalized_mutual_info_score(truth[truth >= 0], at_k[truth >= 0]),
    }


def features(study: Study) -> Tables:
    """A star marks the networks that the rule was chosen on."""
    parts = {
        "features": CHOSEN_ON + HELD_OUT,
        "features-tables": CAMPUSES_CHOSEN_ON + CAMPUSES_HELD_OUT,
        "features-drawn": list(DRAWN),
    }
    return {
        part: as_markdown(
            with_mean(
                {
                    name + r"\*" * (name in CHOSEN_ON + CAMPUSES_CHOSEN_ON): row
                    for name, row in study.over(_scores, names).items()
                }
            )
        )
        for part, names in parts.items()
    }

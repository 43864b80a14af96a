"""Networks with two sides, beside Leiden and scikit-network's Louvain for Barber's modularity."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy import sparse

from aqcm_graph import aqcm

from ... import graphs, peers
from ...tables import as_markdown, with_mean
from ..study import Study, Tables, ami, membership

# Tables of documents and words that no rule for two sides was chosen on, and one of authors and papers.
HELD_OUT = [f"feat_{name}" for name in ("citeseer", "cora_ml", "acm", "blogcatalog", "amazon_photo", "uai2010")]
HELD_OUT += ["dblp_bipartite"]
_COPIES, _REMOVED = 12, 0.005


def _table(folder: Path, name: str) -> tuple[sparse.csr_array, np.ndarray]:
    """The rows against the columns, and the labels of the rows."""
    adjacency, data = graphs.read(folder, name)
    if "side" not in data:
        parts = data["feat_data"].astype(float), data["feat_indices"], data["feat_indptr"]
        return sparse.csr_array(parts, tuple(data["feat_shape"])), data["labels"]
    rows = data["side"] == data["side"][data["labels"].argmax()]
    return adjacency[rows][:, ~rows], data["labels"][rows]


def _thinned(table: sparse.csr_array, seed: int) -> sparse.csr_array:
    copy = table.copy()
    copy.data *= np.random.default_rng(seed).random(copy.nnz) > _REMOVED
    copy.eliminate_zeros()
    return copy


def _ours_and_peers(table: sparse.csr_array, truth: np.ndarray, seeds: Sequence[int]) -> np.ndarray:
    from sknetwork.clustering import Louvain

    whole, rows = sparse.block_array([[None, table], [table.T, None]], format="csr"), slice(len(truth))
    graph, matrix = graphs.to_igraph(whole), graphs.to_sknetwork(whole)[rows, len(truth) :]
    leiden = np.mean([ami(truth, peers.igraph_leiden(graph, seed).membership[rows]) for seed in seeds])
    fits = (Louvain(shuffle_nodes=True, random_state=seed).fit(matrix, force_bipartite=True) for seed in seeds)
    barber = np.mean([ami(truth, fit.labels_row_) for fit in fits])
    return np.array([ami(truth, membership(aqcm(whole, n_jobs=1))[rows]), leiden, barber])


def _scores(study: Study, name: str) -> dict[str, float]:
    assert study.data
    table, truth = _table(study.data, name)
    ours, leiden, barber = _ours_and_peers(table, truth, study.seeds)
    means = np.mean([_ours_and_peers(_thinned(table, seed), truth, [seed]) for seed in range(_COPIES)], axis=0)
    return {
        "AQCM": ours,
        "Leiden": leiden,
        "scikit-network": barber,
        "lead over the better": ours - max(leiden, barber),
        "on thinned copies": means[0] - means[1:].max(),
    }


def sides(study: Study) -> Tables:
    """AMI on the labelled side."""
    parts = {"sides": graphs.TWO_SIDED, "sides-held-out": HELD_OUT}
    return {part: as_markdown(with_mean(study.over(_scores, names))) for part, names in parts.items()}

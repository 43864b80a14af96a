"""AQCM as a scikit-learn estimator."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import validate_data

from .arguments import one_of
from .choice import Choice
from .hierarchy import Hierarchy
from .merger import DEFAULT_TAU
from .model import Settings, build
from .network import Network, as_network
from .network.convert import is_igraph, is_networkx
from .run import CUT_OPTIONS
from .selection import select
from .similarity.points import checked_similarity, normalised
from .similarity.walk import DEFAULT_TIME
from .work import Work

_KINDS = {"euclidean": "points", "precomputed": "matrix", "graph": "graph"}


class AQCM(ClusterMixin, BaseEstimator):
    """Cluster points, a similarity or a graph with the Automatic Quasi-Clique Merger.

    Parameters
    ----------
    n_clusters
        Exactly this many clusters, in place of a cut.
    affinity
        What ``X`` is.

        - ``"euclidean"``: points, whose similarity is ``1 − distance / largest distance``.
        - ``"precomputed"``: a square, symmetric, finite and non-negative similarity, dense or sparse. Its
          diagonal is not read, and it is scaled down if an entry exceeds 1.
        - ``"graph"``: an adjacency matrix, or any graph that `aqcm` takes.
    cut, resolution, level, min_size, min_strength, rank, mode, k, t, tau, n_jobs, progress
        As for `aqcm`. For points and similarities, partitions are polished on the graph of each item's
        ten nearest. For points and dense similarities the default cut is the partition of the profile
        that best combines a high silhouette with a wide range of resolutions.
    random_state
        Accepted because other estimators take one. The result does not depend on it.

    Attributes
    ----------
    labels_ : numpy.ndarray
        Each row's cluster, from 0 for the largest, and −1 if it has none. A row in several clusters gets
        the one that `AQCMClustering.disjoint` keeps it in.
    hierarchy_ : Hierarchy
        The hierarchy, whose labels are row numbers.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> points, _ = make_blobs(300, centers=[(0, 0), (0, 9), (9, 0)], random_state=0)
    >>> np.bincount(AQCM().fit(points).labels_).tolist()
    [100, 100, 100]
    """

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        affinity: str = "euclidean",
        cut: str | None = None,
        resolution: float | None = None,
        level: int | None = None,
        min_size: int | None = None,
        min_strength: float | None = None,
        rank: int | None = None,
        mode: str = "auto",
        k: int | None = None,
        t: float = DEFAULT_TIME,
        tau: float = DEFAULT_TAU,
        n_jobs: int | None = None,
        progress: bool | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.affinity = affinity
        self.cut = cut
        self.resolution = resolution
        self.level = level
        self.min_size = min_size
        self.min_strength = min_strength
        self.rank = rank
        self.mode = mode
        self.k = k
        self.t = t
        self.tau = tau
        self.n_jobs = n_jobs
        self.progress = progress
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> AQCM:
        """Build the hierarchy and cut it. ``y`` is ignored."""
        kind = _KINDS[one_of("affinity", self.affinity, list(_KINDS))]
        options = self.get_params() | {"n_communities": self.n_clusters}
        settings = Settings.of(self.mode, self.k, self.t, self.tau, self.n_jobs, self.progress)
        data = self._checked(X, kind)
        try:
            choice = Choice.of(**{name: options[name] for name in CUT_OPTIONS})
            choice.require_nodes(len(data) if kind == "graph" else data.shape[0])
        except (TypeError, ValueError) as error:
            raise type(error)(str(error).replace("n_communities", "n_clusters")) from None
        with Work(self.n_jobs, self.progress) as work:
            model = build(kind, data, settings, work)
            clusters = select(model, choice, work).disjoint().clusters
        self.hierarchy_ = Hierarchy(model)
        self.labels_ = np.full(len(model.network), -1)
        self.labels_[model.network.position[clusters.members]] = clusters.owners
        return self

    def _checked(self, X: Any, kind: str) -> Any:
        if kind == "points":
            return normalised(validate_data(self, X, dtype=np.float64))
        if kind == "matrix":
            return checked_similarity(validate_data(self, X, accept_sparse="csr", dtype=[np.float64, np.float32]))
        is_graph = is_networkx(X) or is_igraph(X) or isinstance(X, Network)
        network = as_network(X if is_graph or sparse.issparse(X) else np.asarray(X))
        self.n_features_in_ = len(network)
        return network

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        is_matrix = self.affinity != "euclidean"
        tags.input_tags.pairwise = tags.input_tags.sparse = tags.input_tags.positive_only = is_matrix
        return tags

"""AQCM as a scikit-learn estimator."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import validate_data

from .._pickles import lasting
from ..merger import DEFAULT_TAU
from ..network import Network, as_network
from ..network.convert import is_igraph, is_networkx
from ..run.cuts import read_cut
from ..run.options import CutOptions
from ..run.start import RunOptions, build
from ..runtime.arguments import one_of
from ..runtime.workers import Workers
from ..similarity.points import checked_similarity, normalised
from ..similarity.sources import GraphSource, PointSource, Source, source_for
from ..similarity.walk import DEFAULT_TIME
from .hierarchy import Hierarchy

_AFFINITIES = ("euclidean", "precomputed", "graph")


@lasting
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
        min_strength: float | str | None = None,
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
        affinity = one_of("affinity", self.affinity, _AFFINITIES)
        options = RunOptions.of(self.mode, self.k, self.t, self.tau, self.n_jobs, self.progress)
        kind, data, network = self._checked(X, affinity)
        try:
            wanted = CutOptions.among(self.get_params() | {"n_communities": self.n_clusters})
            wanted.require_nodes(data.shape[0])
        except (TypeError, ValueError) as error:
            raise type(error)(str(error).replace("n_communities", "n_clusters")) from None
        with Workers(self.n_jobs, self.progress) as workers:
            run = build(kind, data, options, workers, network)
            clusters = read_cut(run, wanted, workers).disjoint().clusters
        self.hierarchy_ = Hierarchy(run)
        self.labels_ = np.full(len(run.network), -1)
        self.labels_[run.network.position[clusters.members]] = clusters.owners
        return self

    @property
    def tree_(self) -> Hierarchy:
        """The tree of nested partitions, of which the default one is a level. It is built on first use."""
        return self.hierarchy_.tree

    def _checked(self, X: Any, affinity: str) -> tuple[type[Source], Any, Network | None]:
        if affinity == "euclidean":
            return PointSource, normalised(validate_data(self, X, dtype=np.float64)), None
        if affinity == "precomputed":
            given = checked_similarity(validate_data(self, X, accept_sparse="csr", dtype=[np.float64, np.float32]))
            return source_for(given), given, None
        is_graph = is_networkx(X) or is_igraph(X) or isinstance(X, Network)
        network = as_network(X if is_graph or sparse.issparse(X) else np.asarray(X))
        self.n_features_in_ = len(network)
        return GraphSource, network.adjacency, network

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        is_matrix = self.affinity != "euclidean"
        tags.input_tags.pairwise = tags.input_tags.sparse = tags.input_tags.positive_only = is_matrix
        return tags

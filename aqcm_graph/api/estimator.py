"""AQCM as a scikit-learn estimator."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_array, check_is_fitted, check_non_negative, validate_data

from .._pickles import lasting
from ..fitting.build import RunOptions, build
from ..fitting.cuts import read_cut
from ..fitting.new_nodes import old_numbers
from ..fitting.new_points import FeaturePredictor, GraphPredictor, MatrixPredictor, Predictor
from ..fitting.options import CutOptions
from ..fitting.run import Run
from ..network import Network, as_network
from ..network.arrow import as_pandas
from ..network.convert import is_graph, is_igraph, is_networkx, refuse_anndata
from ..network.matrix import require_square
from ..paper.merger import DEFAULT_TAU
from ..paper.similarity.given import checked_similarity, warn_of_misuse
from ..paper.similarity.metrics import as_points, from_distances, from_features, space_of_distances
from ..paper.similarity.sources import GraphSource, PointSource, Source, source_for
from ..paper.similarity.spaces.features import Features
from ..paper.similarity.spaces.space import Space
from ..paper.similarity.walk import DEFAULT_TIME
from ..runtime.arguments import one_of, switch
from ..runtime.workers import Workers
from .hierarchy import Hierarchy

_AFFINITIES = ("euclidean", "precomputed", "graph")


class _Checked(NamedTuple):
    """``X`` as `build` takes it."""

    given: Any  # as an array or a sparse matrix, or None for a graph that is no matrix
    kind: type[Source]
    data: Any
    network: Network | None = None
    space: Space | None = None


@lasting
class AQCM(ClusterMixin, BaseEstimator):
    """Cluster points, a similarity or a graph.

    As in `aqcm`, the default is this package's own search, and ``cut="paper"`` the Automatic Quasi-Clique Merger.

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
    metric
        For points: any metric of scikit-learn's ``pairwise_distances``, or a function. ``X`` may be sparse. With
        ``"precomputed"``, ``X`` holds distances: all of them, or as a sparse matrix each item's nearest.
    initial_membership, fixed, signed
        As for `aqcm`. The nodes are row numbers, unless ``X`` is a graph. If ``X`` is a DataFrame, a Series is
        aligned with its index. ``signed`` takes ``X`` as a graph.
    cut, resolution, level, min_size, max_size, min_strength, rank, mode, k, t, tau, n_jobs, progress
        As for `aqcm`. For points and similarities, partitions are polished on the graph of each item's
        ten nearest. Where most distances or similarities are known, the default cut is the scale that best combines
        a high silhouette with a wide range of resolutions. Shapes that clean gaps set apart come out whole.
        There is a warning if the clusters only divide one plain cloud, or if some stay below ``min_size``.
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

    # An estimator that an earlier release pickled lacks these.
    metric: Any = "euclidean"
    max_size: int | None = None
    initial_membership: Any = None
    fixed: Any = None
    signed: bool = False
    _predictor: Predictor | None = None

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        affinity: str = "euclidean",
        metric: Any = "euclidean",
        cut: str | None = None,
        resolution: float | None = None,
        level: int | None = None,
        min_size: int | None = None,
        min_strength: float | str | None = None,
        rank: int | None = None,
        max_size: int | None = None,
        initial_membership: Any = None,
        fixed: Any = None,
        signed: bool = False,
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
        self.metric = metric
        self.cut = cut
        self.resolution = resolution
        self.level = level
        self.min_size = min_size
        self.min_strength = min_strength
        self.rank = rank
        self.max_size = max_size
        self.initial_membership = initial_membership
        self.fixed = fixed
        self.signed = signed
        self.mode = mode
        self.k = k
        self.t = t
        self.tau = tau
        self.n_jobs = n_jobs
        self.progress = progress
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> AQCM:
        """Build the hierarchy and cut it. ``y`` is ignored."""
        refuse_anndata(X)
        X = as_pandas(X)
        options = RunOptions.of(self.mode, self.k, self.t, self.tau, self.n_jobs, self.progress)
        with _in_our_words():
            wanted = CutOptions.among(self.get_params() | {"n_communities": self.n_clusters})
        with Workers(self.n_jobs, self.progress) as workers:
            given, kind, data, network, space = self._checked(X, options, workers)
            if network is None and isinstance(X, pd.DataFrame):
                wanted = wanted._replace(
                    options={name: _by_row(name, value, X.index) for name, value in wanted.options.items()}
                )
            with _in_our_words():
                wanted.require_nodes(data.shape[0])
            run = build(kind, data, options, workers, network, space)
            if self.affinity == "euclidean" and (kind is not PointSource or self.metric != "euclidean"):
                run.input.notes["metric"] = self.metric if isinstance(self.metric, str) else "function"
            found = read_cut(run, wanted, workers).disjoint()
            run, clusters = found.run, found.clusters
            if space is not None:  # it is not kept, so the default is found while it is at hand
                run.input.default(workers)
                run.input.space = None
        _warn_of_shortfalls(run, wanted, clusters.sizes)
        self.hierarchy_ = Hierarchy(run)
        self.labels_ = np.full(len(run.network), -1)
        self.labels_[run.network.position[clusters.members]] = clusters.owners
        self._predictor = self._predictor_for(given, network)
        self._columns = list(map(str, _aligned(X).columns)) if _is_square_frame(X) and self._takes_a_matrix() else None
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The cluster of each row, or −1 for one that nothing ties to any. No row's label depends on the others.

        A row that was fitted gets its entry of ``labels_``. Any other goes by the vote of its ten nearest fitted
        points, and gets −1 if it is more than twice as far from each as that one's own tenth nearest is.

        Parameters
        ----------
        X
            Points with the fitted features. If the fit took a matrix, then a row per new item with its distances,
            similarities or edges to the fitted ones. If it took a graph, ``X`` may also be a larger graph.

        Examples
        --------
        >>> from sklearn.datasets import make_blobs
        >>> points, _ = make_blobs([150, 100], centers=[(0, 0), (0, 9)], random_state=0)
        >>> AQCM().fit(points).predict([(0, 1), (1, 8), (50, 50)]).tolist()
        [0, 1, -1]
        """
        check_is_fitted(self, "labels_")
        X = as_pandas(X)
        if (predictor := self._predictor) is None:
            raise NotFittedError("this estimator is from a release that kept too little for predict; fit it again")
        if isinstance(predictor, FeaturePredictor):
            finite = "allow-nan" if predictor.metric == "nan_euclidean" else True
            return predictor(
                validate_data(self, X, reset=False, accept_sparse="csr", dtype=np.float64, ensure_all_finite=finite)
            )
        X = _in_columns(X, self._columns)
        if isinstance(predictor, GraphPredictor):
            return self._predicted_nodes(predictor, X)
        types = [np.float64, np.float32]
        X = validate_data(self, X, reset=False, accept_sparse="csr", dtype=types, ensure_all_finite=False)
        _require_valid(X, predictor, signed=False)
        return predictor(X)

    def _predicted_nodes(self, predictor: GraphPredictor, X: Any) -> np.ndarray:
        fitted = self.hierarchy_._run.network
        signed = fitted.negative is not None
        is_table = isinstance(X, pd.DataFrame) and set(map(str, X.columns)) != set(map(str, fitted.labels))
        if is_networkx(X) or is_igraph(X) or isinstance(X, Network | Mapping) or is_table:
            network = as_network(X, signed=signed)
            return predictor.of_graph(network, fitted, old_numbers(fitted, network))
        X = _in_columns(X, [str(fitted.labels[node]) for node in np.argsort(fitted.position).tolist()])
        X = check_array(X, accept_sparse="csr", dtype=np.float64, ensure_all_finite=False)
        if X.shape[1] != len(fitted):
            raise ValueError(
                f"X has {X.shape[1]} features, but AQCM is expecting {len(fitted)} features as input: a column for "
                "each fitted node"
            )
        _require_valid(X, predictor, signed)
        return predictor(X)

    def _predictor_for(self, given: Any, network: Network | None) -> Predictor:
        labels = self.labels_.copy()
        if network is not None:
            return GraphPredictor.of(labels, network, given)
        if self._takes_a_matrix():
            return MatrixPredictor.of(labels, given, is_similarity=self.affinity == "precomputed")
        return FeaturePredictor.of(labels, given, self.metric)

    @property
    def tree_(self) -> Hierarchy:
        """The tree of nested partitions, of which the default one is a level. It is built on first use."""
        return self.hierarchy_.tree

    def _checked(self, X: Any, options: RunOptions, workers: Workers) -> _Checked:
        affinity, signed = one_of("affinity", self.affinity, _AFFINITIES), switch("signed", self.signed)
        if affinity != "euclidean" and self.metric != "euclidean":
            raise ValueError(
                f"metric={self.metric!r} contradicts affinity={affinity!r}: it is for points and distances"
            )
        if signed and affinity == "euclidean":
            raise ValueError('signed=True is for a matrix or a graph; set affinity="precomputed" or "graph"')
        if affinity == "graph" or signed:
            graph = X if is_graph(X) and not isinstance(X, np.ndarray) else np.asarray(X)
            if sparse.issparse(graph) or isinstance(graph, np.ndarray):
                require_square(graph)  # there is a label per row, so the columns cannot be further nodes
            network = as_network(graph, signed=signed)
            self.n_features_in_ = len(network)
            return _Checked(_as_matrix(X, len(network)), GraphSource, network.adjacency, network)
        if self._takes_a_matrix():
            types = [np.float64, np.float32]
            X = validate_data(self, _aligned(X), accept_sparse="csr", dtype=types, ensure_all_finite=False)
            if affinity == "precomputed":
                warn_of_misuse(X, given := checked_similarity(X), options.tau)
                return _Checked(X, source_for(given), given)
            given = from_distances(X)
            return _Checked(X, source_for(given), given, space=space_of_distances(X, given, options.kept(X.shape[0])))
        finite = "allow-nan" if self.metric == "nan_euclidean" else True
        X = validate_data(self, X, accept_sparse="csr", dtype=np.float64, ensure_all_finite=finite)
        k = options.kept(X.shape[0])
        if (points := as_points(X, self.metric, k)) is not None:
            return _Checked(X, PointSource, points)
        given = from_features(features := Features(X, self.metric, k is None), k, workers)
        return _Checked(X, source_for(given), given, space=features)

    def _takes_a_matrix(self) -> bool:
        return self.affinity != "euclidean" or self.metric == "precomputed"

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse, tags.input_tags.pairwise = True, self._takes_a_matrix()
        tags.input_tags.positive_only = self._takes_a_matrix() and not self.signed
        tags.input_tags.allow_nan = self.metric == "nan_euclidean"
        return tags


def _aligned(X: Any) -> Any:
    """A frame with its columns in the order of its rows, if they have the same names."""
    if isinstance(X, pd.DataFrame) and X.index.is_unique and X.shape[0] == X.shape[1]:
        place = {str(name): number for number, name in enumerate(X.columns)}
        if place.keys() == set(map(str, X.index)) and len(place) == len(X):
            return X.iloc[:, [place[str(name)] for name in X.index]]
    return X


def _is_square_frame(X: Any) -> bool:
    return isinstance(X, pd.DataFrame) and X.shape[0] == X.shape[1]


def _as_matrix(graph: Any, n: int) -> Any:
    """The rows of a graph of n nodes that was given as a matrix, with their diagonal. Otherwise None."""
    if isinstance(graph, pd.DataFrame):
        is_matrix = graph.shape == (n, n) and all(dtype.kind in "biuf" for dtype in graph.dtypes)
        return _aligned(graph).to_numpy(np.float64, na_value=np.nan) if is_matrix else None
    if is_networkx(graph) or is_igraph(graph) or isinstance(graph, Network | Mapping):
        return None
    return (graph if sparse.issparse(graph) else np.asarray(graph)).real.astype(np.float64, copy=False)


def _in_columns(X: Any, names: list[str] | None) -> Any:
    """A frame with its columns in the order of these names, if it has just those."""
    if isinstance(X, pd.DataFrame) and names is not None:
        place = {str(name): number for number, name in enumerate(X.columns)}
        if place.keys() == set(names) and len(place) == len(names) == X.shape[1]:
            return X.iloc[:, [place[name] for name in names]]
    return X


def _require_valid(X: Any, predictor: Predictor, signed: bool) -> None:
    """Of rows against the fitted items. The fit reads no diagonal, so its own rows may have anything there."""
    if len(new := np.flatnonzero(predictor.fitted_rows(X) < 0)):
        rows = check_array(X[new], accept_sparse="csr", input_name="X")
        if not signed:
            check_non_negative(rows, "AQCM.predict")


def _by_row(name: str, value: Any, index: pd.Index) -> Any:
    """A Series of labels for the rows of a frame as a mapping from row numbers. Any other option stays as it is."""
    if not isinstance(value, pd.Series):
        return value
    if value.index.equals(index):
        return value.reset_index(drop=True)
    if not (index.is_unique and value.index.is_unique):
        raise ValueError(f"{name} cannot be aligned with X: their indexes differ, and one has repeats")
    rows = index.get_indexer(value.index)
    if len(rows) and rows.max() < 0:
        raise ValueError(f"the index of {name} names no row of X; to go by position, give {name} as an array or a dict")
    return value[rows >= 0].set_axis(rows[rows >= 0])


def _warn_of_shortfalls(run: Run, wanted: CutOptions, sizes: np.ndarray) -> None:
    """What a result's summary would say."""
    if run.input.is_one_cloud and len(sizes) > 1 and wanted.cut in ("auto", "overlap"):
        warnings.warn(
            f"no gap or valley of density was found between most of the {len(sizes):,} clusters, so X may be one plain "
            "cloud; to divide it all the same, set n_clusters or resolution",
            stacklevel=3,
        )
    if small := np.count_nonzero(sizes < (least := wanted.options.get("min_size", 1))):
        warnings.warn(
            f"{small:,} of the {len(sizes):,} clusters stay below min_size={least}, since nothing links them to a "
            "cluster that they could join; n_clusters joins clusters across gaps",
            stacklevel=3,
        )


@contextmanager
def _in_our_words() -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        raise type(error)(str(error).replace("n_communities", "n_clusters")) from None

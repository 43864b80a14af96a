"""Outliers, copies, one plain cloud, wide sparse features, and options that meet points."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import load_iris, make_blobs, make_circles, make_moons
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.metrics import adjusted_rand_score, pairwise_distances
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import kneighbors_graph

from aqcm_graph import AQCM, load
from aqcm_graph.paper.similarity import neighbours
from aqcm_graph.paper.similarity.points import normalised

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

X, BLOB = make_blobs(300, centers=[(0, 0), (0, 10), (10, 0)], random_state=0)
each_mode = pytest.mark.parametrize("mode", ["exact", "sparse"])
FORMS = {
    "dense": lambda points: (points, {}),
    "csr": lambda points: (sparse.csr_array(points), {}),
    "manhattan": lambda points: (points, {"metric": "manhattan"}),
    "distances": lambda points: (pairwise_distances(points), {"metric": "precomputed"}),
}


def labels_of(points, form="dense", **options):
    given, more = FORMS[form](points)
    return AQCM(n_jobs=1, **options, **more).fit_predict(given)


def agreement(truth, labels):
    """On the first rows, which are those with a class."""
    return adjusted_rand_score(truth, labels[: len(truth)])


@each_mode
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "outliers",
    [[(999999999, 0)], [(-3e38, 0)], [(2000, 0)], np.random.default_rng(0).normal(size=(8, 2)) * 1e7],
    ids=["far", "fill value", "near", "several"],
)
def test_outliers_leave_the_blobs(outliers, form, mode):
    assert agreement(BLOB, labels_of(np.vstack([X, outliers]), form, mode=mode)) == 1


def test_an_outlier_among_listed_neighbours():
    near = kneighbors_graph(np.vstack([X, [(1e12, 0)]]), 30, mode="distance")
    assert agreement(BLOB, AQCM(metric="precomputed").fit_predict(near)) == 1


@pytest.mark.parametrize(("dimensions", "far"), [(2, 20), (5, 60), (20, 20), (20, 60)])
def test_a_far_group_leaves_near_blobs_apart(dimensions, far):
    centres = np.vstack([np.outer([0, 6, 12, 18], np.eye(dimensions)[0]), np.full(dimensions, 100)])
    points, truth = make_blobs([100] * 4 + [far], centers=centres, random_state=1)
    labels = labels_of(points)
    assert labels.max() == 4
    assert agreement(truth, labels) > 0.95


def test_a_far_group_does_not_divide_a_plain_cloud():
    points, truth = make_blobs([400, 15], centers=[(0, 0), (100, 100)], random_state=0)
    assert agreement(truth, labels_of(points)) == 1


@each_mode
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("distinct", "copies"), [(60, 15), (30, 40)])
def test_copies_count_once(distinct, copies, form, mode):
    labels = labels_of(np.repeat(X[:distinct], copies, 0), form, mode=mode)
    assert labels.max() == 2
    assert agreement(np.repeat(labels_of(X[:distinct], form, mode=mode), copies), labels) == 1


def test_copies_in_a_similarity_and_in_shapes():
    similarity = rbf_kernel(np.repeat(X[:60], 15, 0), gamma=0.05)
    assert agreement(np.repeat(BLOB[:60], 15), AQCM(affinity="precomputed").fit_predict(similarity)) == 1
    points, truth = make_moons(300, noise=0.05, random_state=1)
    assert agreement(np.repeat(truth, 12), labels_of(np.repeat(points, 12, 0))) == 1


@pytest.mark.parametrize("draw", ["normal", "uniform"])
@pytest.mark.parametrize("shape", [(3000, 2), (500, 1), (200, 3), (600, 30)])
def test_one_plain_cloud_gets_a_warning(shape, draw):
    """Chance gives about one cloud in twenty a valley."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed in range(5):
            labels_of(points := getattr(np.random.default_rng(seed), draw)(size=shape))
    assert sum("one plain cloud" in str(warning.message) for warning in caught) >= 4
    assert labels_of(points, n_clusters=4).max() == 3


def test_a_plain_cloud_of_listed_neighbours_gets_a_warning():
    near = kneighbors_graph(np.random.default_rng(0).normal(size=(1000, 2)), 15, mode="distance")
    with pytest.warns(UserWarning, match="one plain cloud"):
        AQCM(metric="precomputed").fit(near)


@pytest.mark.parametrize("outlier", [0, -1e9])
@pytest.mark.parametrize("most_for_all_pairs", [0, 20_000])
def test_neighbours_in_many_dimensions_survive_an_outlier(monkeypatch, work, most_for_all_pairs, outlier):
    monkeypatch.setattr(neighbours, "MOST_FOR_ALL_PAIRS", most_for_all_pairs)
    points = make_blobs(1000, 16, centers=5, random_state=0)[0]
    points[0] = outlier
    found = neighbours.nearest_points(normalised(points), 10, work)[1]
    exact = cdist(points, points).argsort(axis=1)[:, :10]
    assert (found[:, :, None] == exact[:, None]).any(axis=2).mean() > 0.98


def test_approximate_neighbours_stay_in_their_blob(monkeypatch, work):
    for name, value in {"MOST_FOR_ALL_PAIRS": 0, "_LINKS": 4, "_BUILD_WIDTH": 8, "_SEARCH_WIDTH": 16}.items():
        monkeypatch.setattr(neighbours, name, value)  # an index so poor that it strays on few points
    points, truth = make_blobs(3000, 20, centers=60, center_box=(-100, 100), random_state=0)
    found = neighbours.nearest_points(normalised(points), 11, work)[1]
    assert (truth[found] == truth[:, None]).all()


@each_mode
def test_texts_are_not_cut_into_pairs(mode):
    random, topic = np.random.default_rng(0), np.arange(900) % 6
    rates = 0.004 + 0.02 * (topic[:, None] == np.arange(3000) % 6)
    words = TfidfTransformer().fit_transform(sparse.csr_array(random.poisson(rates)))
    with warnings.catch_warnings(action="ignore"):
        assert AQCM(metric="cosine", mode=mode).fit_predict(words).max() < 50


@each_mode
@pytest.mark.parametrize("form", ["dense", "csr"])
@pytest.mark.parametrize("blank", [1, 3])
def test_rows_of_zeros_are_near_nothing(blank, form, mode):
    topic = np.arange(200) % 4
    words = np.random.default_rng(0).random((200, 200)) ** 8 * (topic[:, None] == topic)
    labels = labels_of(np.vstack([words, np.zeros((blank, 200))]), form, metric="cosine", mode=mode)
    assert agreement(np.append(topic, [4] * blank), labels) == 1


@each_mode
@pytest.mark.parametrize("metric", ["seuclidean", "mahalanobis"])
def test_metrics_that_learn_from_the_rows(metric, mode):
    points = np.column_stack([X * [1, 1000], np.ones(300)])
    assert agreement(BLOB, labels_of(points, metric=metric, mode=mode)) == 1


@each_mode
def test_missing_values(mode):
    points, truth = make_blobs(300, 8, centers=3, random_state=0)
    points[np.random.default_rng(0).random(points.shape) < 0.1] = np.nan
    points[0, :4] = points[1, 4:] = np.nan
    assert agreement(truth, labels_of(points, metric="nan_euclidean", mode=mode)) > 0.98
    with pytest.raises(ValueError, match="NaN"):
        labels_of(points, mode=mode)


def test_overlap_shares_the_borders_of_the_default():
    assert agreement(BLOB, labels_of(X, cut="overlap")) == 1
    points = make_blobs(600, centers=[(0, 0), (0, 5), (5, 2.5)], random_state=0)[0]
    cover = AQCM().fit(points).hierarchy_.cut("overlap").communities
    shared = np.bincount(np.concatenate(cover)) > 1
    assert len(cover) == 3
    assert shared.any()
    assert np.diff(np.sort(cdist(points[shared], [(0, 0), (0, 5), (5, 2.5)])))[:, 0].max() < 2


def test_clusters_that_stay_too_small_get_a_warning():
    with pytest.warns(UserWarning, match="3 of the 3 clusters stay below min_size=120"):
        labels_of(X, min_size=120)
    assert agreement(BLOB, labels_of(X, min_size=100)) == 1


@each_mode
@pytest.mark.parametrize("n_clusters", [None, 2])
@pytest.mark.parametrize(
    "similarity",
    [
        rbf_kernel(load_iris().data),
        rbf_kernel(X, gamma=0.1),
        (lambda near: near.maximum(near.T).toarray())(
            kneighbors_graph(make_circles(300, noise=0.03, factor=0.5, random_state=0)[0], 8)
        ),
    ],
    ids=["iris", "blobs", "neighbours"],
)
def test_storage_does_not_change_a_similarity(similarity, n_clusters, mode):
    model = AQCM(n_clusters, affinity="precomputed", mode=mode)
    assert model.fit_predict(similarity).tolist() == model.fit_predict(sparse.csr_array(similarity)).tolist()


def test_the_default_outlives_the_features(tmp_path):
    hierarchy = AQCM(metric="manhattan", cut="paper").fit(np.vstack([X, [(1e9, 0)]])).hierarchy_
    hierarchy.save(tmp_path / "points.aqcm")
    for kept in (hierarchy, load(tmp_path / "points.aqcm"), pickle.loads(pickle.dumps(hierarchy))):
        assert sorted(map(len, kept.cut().communities)) == [100, 100, 101]


@pytest.mark.parametrize("option", ["fixed", "initial_membership"])
@pytest.mark.parametrize("index", [np.random.default_rng(0).permutation(300), [f"row {i}" for i in range(300)]])
def test_a_series_is_aligned_with_the_rows_of_a_frame(index, option):
    frame = pd.DataFrame(X, index, ["x", "y"]).assign(label=BLOB)
    for given in (frame.label, frame.label.sort_index(), frame.label[::2]):
        model = AQCM(**{option: given}).fit(frame[["x", "y"]])
        assert agreement(BLOB, model.labels_) == 1
        assert getattr(model, option) is given


def test_a_series_that_cannot_be_aligned():
    frame = pd.DataFrame(X, np.arange(300) // 2 + 1000)
    assert agreement(BLOB, AQCM(fixed=pd.Series(BLOB, frame.index)).fit_predict(frame)) == 1
    with pytest.raises(ValueError, match="repeats"):
        AQCM(fixed=pd.Series(BLOB)).fit(frame)
    with pytest.raises(ValueError, match="names no row"):
        AQCM(fixed=pd.Series(BLOB)).fit(frame.set_axis(np.arange(300) + 1000))

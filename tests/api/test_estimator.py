import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score, silhouette_score
from sklearn.utils.estimator_checks import check_estimator

from aqcm_graph import AQCM
from aqcm_graph.methods.points.distances import silhouette
from tests.strategies import as_array

CORNERS = [(0, 0), (0, 12), (12, 0), (12, 12)]


@pytest.fixture(scope="module")
def blobs():
    return make_blobs(400, centers=CORNERS, random_state=0)


def similarity_of(points):
    distances = cdist(points, points)
    return 1 - distances / distances.max()


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_scikit_learns_checks(mode):
    statuses = [check["status"] for check in check_estimator(AQCM(mode=mode), on_skip=None)]
    assert statuses.count("passed") > 30


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_four_blobs_at_the_corners_of_a_square(blobs, mode):
    points, truth = blobs
    assert adjusted_rand_score(truth, AQCM(mode=mode).fit_predict(points)) == 1
    assert adjusted_rand_score(truth, AQCM(mode=mode, affinity="precomputed").fit_predict(similarity_of(points))) == 1
    assert len(set(AQCM(7, mode=mode).fit_predict(points))) == 7


def test_a_level_that_does_not_shrink(blobs):
    blob = np.random.default_rng(0).normal(size=(3, 2)) / 100
    levels = AQCM().fit(np.vstack([blob + corner for corner in CORNERS])).hierarchy_.levels
    assert [len(level) for level in levels][:2] == [4, 4]
    assert len(levels[-1]) == 1


def test_a_given_similarity_gives_the_hierarchy_of_its_points(blobs):
    matrix = similarity_of(blobs[0])
    before, expected = matrix.copy(), AQCM().fit(blobs[0]).hierarchy_.levels
    for given in (matrix, sparse.csr_array(matrix)):
        assert AQCM(affinity="precomputed").fit(given).hierarchy_.levels == expected
    assert (matrix == before).all()


def test_the_density_cut_marks_noise(blobs):
    fitted = AQCM(cut="density").fit(np.vstack([blobs[0], [(60, 60)]]))
    assert np.flatnonzero(fitted.labels_ == -1).tolist() == fitted.hierarchy_.cut("density").unclustered != []


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1, 1], [1, 0, 1]], "must be square"),
        ([[0, 1], [0.5, 0]], r"symmetric, but \[0, 1\] is 1 and \[1, 0\] is 0.5"),
        ([[0, np.nan], [np.nan, 0]], "NaN"),
        ([[0, np.inf], [np.inf, 0]], "infinity"),
        ([[0, -1], [-1, 0]], r"non-negative, but \[0, 1\] is -1"),
    ],
)
@pytest.mark.parametrize("convert", [np.array, sparse.csr_array])
def test_a_bad_similarity(matrix, message, convert):
    with pytest.raises(ValueError, match=message):
        AQCM(affinity="precomputed").fit(convert(np.array(matrix)))


@pytest.mark.parametrize("dimensions", [2, 30])
def test_the_sparse_path_keeps_the_nearest_points(work, dimensions):
    points = np.random.default_rng(0).normal(size=(200, dimensions))
    kept = as_array(AQCM(mode="sparse", k=5).fit(points).hierarchy_._run.input.placed(work).similarity) > 0
    nearest = np.zeros((200, 200), bool)
    np.put_along_axis(nearest, cdist(points, points).argsort(axis=1)[:, 1:6], True, axis=1)
    assert (kept == (nearest | nearest.T)).all()


@pytest.mark.parametrize("mode", ["exact", "sparse"])
@pytest.mark.parametrize("copies", [1, 3, 300])
def test_copies_of_a_point_stay_together(mode, copies):
    points, truth = make_blobs(max(3, 90 // copies), centers=CORNERS[:3], cluster_std=0.5, random_state=0)
    labels = AQCM(mode=mode).fit_predict(np.tile(points, (copies, 1)))
    assert adjusted_rand_score(np.tile(truth, copies), labels) == 1


def test_many_points_take_the_sparse_path():
    points, truth = make_blobs(12_000, centers=CORNERS, random_state=0)
    fitted = AQCM().fit(points)
    assert fitted.hierarchy_.cut().method_parameters["mode"] == "sparse"
    assert adjusted_rand_score(truth, fitted.labels_) > 0.99


def test_the_silhouette_is_scikit_learns(blobs):
    labels = np.append(np.random.default_rng(0).integers(5, size=399), 9)
    assert silhouette(cdist(blobs[0], blobs[0]), labels) == pytest.approx(silhouette_score(blobs[0], labels))


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_fewer_clusters_than_clouds_joins_the_nearest(mode):
    centres = [(0, 0), (0, 5), (40, 0), (40, 5), (45, 0), (0, 60)]
    points, cloud = make_blobs([200, 30, 30, 30, 30, 30], centers=centres, cluster_std=0.3, random_state=0)
    assert adjusted_rand_score(np.array([0, 0, 1, 1, 1, 2])[cloud], AQCM(3, mode=mode).fit_predict(points)) == 1

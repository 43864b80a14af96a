"""Other metrics, sparse features, given distances, and shapes."""

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import make_blobs, make_circles, make_moons
from sklearn.metrics import adjusted_rand_score, pairwise_distances
from sklearn.neighbors import NearestNeighbors, kneighbors_graph

from aqcm_graph import AQCM, load
from aqcm_graph.methods.points.clouds import with_whole_shapes
from aqcm_graph.paper.similarity import neighbours
from aqcm_graph.runtime.workers import Workers

MODES = ["exact", "sparse"]


def rays():
    """Three directions, each with lengths so varied that only the angle tells them apart."""
    random, ray = np.random.default_rng(0), np.arange(150) % 3
    return (np.eye(20)[ray] + 0.05 * random.random((150, 20))) * random.lognormal(0, 2, (150, 1)), ray


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_cosine(form, mode, tmp_path):
    points, ray = rays()
    model = AQCM(metric="cosine", mode=mode).fit(form(points))
    assert adjusted_rand_score(ray, model.labels_) == 1 > adjusted_rand_score(ray, AQCM().fit_predict(points))
    model.hierarchy_.save(tmp_path / "rays.aqcm")
    kept = load(tmp_path / "rays.aqcm").cut()
    assert (kept.communities, kept.method_parameters["metric"]) == (model.hierarchy_.cut().communities, "cosine")


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "correlation", lambda u, v: abs(u - v).max()])
def test_a_metric_gives_what_its_distances_give(metric):
    points = make_blobs(120, 5, centers=4, random_state=0)[0]
    given = AQCM(metric="precomputed").fit(np.maximum(pairwise_distances(points, metric=metric), 0))
    assert AQCM(metric=metric).fit_predict(points).tolist() == given.labels_.tolist()


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "shapes", [make_moons(500, noise=0.05, random_state=1), make_circles(600, noise=0.04, factor=0.5, random_state=0)]
)
def test_shapes_with_clean_gaps_come_out_whole(shapes, mode):
    points, truth = shapes
    assert adjusted_rand_score(truth, AQCM(mode=mode).fit_predict(points)) == 1
    nearest = kneighbors_graph(points, 15, mode="distance")
    assert adjusted_rand_score(truth, AQCM(mode=mode, metric="precomputed").fit_predict(nearest)) == 1


def test_clouds_that_touch_stay_apart_beside_a_gap(work):
    centres = [(x + shift, y) for shift in (0, 40) for x in (0, 5.5, 11) for y in (0, 5.5)]
    points, truth = make_blobs(1200, centers=centres, random_state=0)
    partitioner = AQCM().fit(points).hierarchy_._run.input.partitioner(work)
    truth = truth[partitioner.order]
    assert (
        adjusted_rand_score(
            truth,
            with_whole_shapes(partitioner.modularity.edges, truth, partitioner.small_clusters(work), work.stop),
        )
        == 1
    )


def test_approximate_neighbours_are_nearly_right_and_repeatable(monkeypatch):
    monkeypatch.setattr(neighbours, "MOST_FOR_ALL_PAIRS", 0)
    points, found = make_blobs(3000, 30, centers=10, random_state=0)[0], []
    for threads in (1, 2):
        with Workers(threads) as workers:
            found.append(neighbours.nearest_points(points, 10, workers)[1])
    exact = NearestNeighbors(n_neighbors=10).fit(points).kneighbors(points)[1]
    assert (found[0] == found[1]).all()
    assert (found[0][:, :, None] == exact[:, None]).any(axis=2).mean() > 0.98


@pytest.mark.parametrize(
    ("options", "data", "message"),
    [
        ({"metric": "nearness"}, np.eye(3), "nearness"),
        ({"metric": "cosine", "affinity": "graph"}, np.eye(3), "contradicts affinity"),
        ({"metric": "correlation"}, np.ones((3, 3)), "no finite distance between rows 0 and 1"),
        ({"metric": "precomputed"}, np.ones((2, 3)), "distance must be square"),
        ({"metric": "precomputed"}, -np.ones((2, 2)), "distance must be non-negative"),
        ({"signed": True}, np.eye(3), "is for a matrix or a graph"),
    ],
)
def test_a_mistake_is_named(options, data, message):
    with pytest.raises(ValueError, match=message):
        AQCM(**options).fit(data)

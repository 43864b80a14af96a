"""The estimator against known classes of points."""

from sklearn.cluster import HDBSCAN
from sklearn.metrics import adjusted_rand_score

from aqcm_graph import AQCM

from .. import graphs
from ..tables import as_markdown, with_mean
from .study import Study, Tables


def _scores(study: Study, name: str) -> dict[str, float]:
    data, truth = graphs.point_sets(study.data, graphs.PUBLIC_POINTS + graphs.MORE_POINTS)[name]
    methods = {"AQCM": AQCM(n_jobs=1), "sparse": AQCM(mode="sparse", n_jobs=1), "HDBSCAN": HDBSCAN(copy=True)}
    return {method: adjusted_rand_score(truth, model.fit_predict(data)) for method, model in methods.items()}


def points(study: Study) -> Tables:
    frame = with_mean(study.over(_scores, graphs.point_sets(study.data, graphs.PUBLIC_POINTS + graphs.MORE_POINTS)))
    if study.data:
        public = [name.removeprefix("points_") for name in graphs.PUBLIC_POINTS + graphs.MORE_POINTS]
        frame.loc["**mean of the public sets**"] = frame.loc[public].mean()
    return {"points": as_markdown(frame)}

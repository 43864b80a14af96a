"""Programs written against a release keep working, and what it saved or pickled still opens."""

import json
import pickle
from pathlib import Path

import joblib
import networkx as nx
import pytest

from aqcm_graph import AQCM, Cluster, Hierarchy, Network, load
from tests.released.record import club, flags, history, lasting, offered, points, reading, tree_of

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/facts.json"))
FACTS = {folder.name: json.loads((folder / "facts.json").read_text()) for folder in FOLDERS}

each_release = pytest.mark.parametrize("release", FACTS)
each_hierarchy = pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release, facts in FACTS.items() for name in facts["hierarchies"]]
)
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")


def unpickled(release, name):
    return pickle.loads((Path(__file__).parent / release / f"{name}.pickle").read_bytes())


def assert_whole(hierarchy, release, name, with_tree=True):
    assert type(hierarchy) is Hierarchy
    facts = FACTS[release]["hierarchies"][name]
    if name == "tree":  # the release named a tau that has no part in the tree
        facts = facts | {"parameters": facts["parameters"] | {"tau": None}}
    assert lasting(hierarchy) == facts | {"densities": pytest.approx(facts["densities"], rel=1e-6)}
    if "trees" in FACTS[release] and with_tree:
        assert tree_of(hierarchy) == FACTS[release]["trees"][name]
    nodes = [node for community in hierarchy.cut().communities for node in community]
    assert sorted(map(repr, nodes)) == sorted(map(repr, hierarchy.nodes))


@each_release
def test_every_name_takes_the_arguments_that_it_took(release):
    today = offered()
    assert set(FACTS[release]["names"]) <= set(today)
    for name, before in FACTS[release]["names"].items():
        if before is None:
            continue
        positional = [parameter for parameter in before if parameter[1] == "POSITIONAL_OR_KEYWORD"]
        assert today[name][: len(positional)] == positional, name
        assert all(parameter in today[name] for parameter in before), name
        added = [parameter for parameter in today[name] if parameter not in before]
        assert all(default is not None or kind.startswith("VAR_") for _, kind, default in added), name


@each_release
def test_every_flag_is_there(release):
    assert set(FACTS[release]["flags"]) <= set(flags())


@each_hierarchy
def test_a_saved_file_opens(release, name):
    assert_whole(load(Path(__file__).parent / release / f"{name}.aqcm"), release, name)


@each_hierarchy
def test_a_pickled_hierarchy_opens_and_can_be_kept_again(release, name, tmp_path):
    hierarchy = unpickled(release, "hierarchies")[name]
    hierarchy.save(tmp_path / "again.aqcm")
    for copy in (hierarchy, pickle.loads(pickle.dumps(hierarchy)), load(tmp_path / "again.aqcm")):
        assert_whole(copy, release, name)


@each_release
def test_pickled_results_keep_their_communities_and_their_graph(release):
    objects = unpickled(release, "objects")
    groups = objects["groups"]
    for result in (objects["partition"], unpickled(release, "protocol-2")):
        assert repr(result.communities) == FACTS[release]["communities"]["partition"]
        assert result.modularity == pytest.approx(FACTS[release]["modularity"])
        assert nx.utils.graphs_equal(result.graph, club())
        assert len(result.to_pandas()) == len(club())
        assert result.method_name == "AQCM (auto, exact)"
        assert f": {len(result.communities)} communities of 37 nodes" in repr(result)
        assert_whole(result.hierarchy, release, "graph", with_tree=False)
    assert repr(groups.communities) == FACTS[release]["communities"]["groups"]
    assert [cluster.members for cluster in groups.clusters] == groups.communities
    assert type(objects["cluster"]) is Cluster
    assert objects["cluster"] == groups.hierarchy.clusters[0]
    assert objects["igraph"].membership == FACTS[release]["membership"]
    assert len(objects["igraph"].hierarchy.cut(n_communities=3).communities) == 3


@each_release
def test_pickled_networks_and_functions(release):
    objects = unpickled(release, "objects")
    assert type(objects["network"]) is Network
    assert objects["network"].adjacency.toarray().tolist() == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]
    assert len(objects["partial"](objects["network"]).communities) == 2
    for path, function in objects["functions"].items():
        module, name = path.split(":")
        assert function is getattr(__import__(module, fromlist=[name]), name)


@each_release
def test_estimators_kept_with_joblib(release):
    for name, estimator in joblib.load(Path(__file__).parent / release / "estimators.joblib").items():
        assert type(estimator) is AQCM
        assert estimator.labels_.tolist() == FACTS[release]["labels"][name]
        if name in FACTS[release].get("predicted", ()):
            assert estimator.predict(points() + 0.3).tolist() == FACTS[release]["predicted"][name]
        assert_whole(estimator.hierarchy_, release, name, with_tree=False)
    unfitted = unpickled(release, "objects")["unfitted"]
    assert unfitted.get_params() == AQCM(4, tau=0.1).get_params()
    assert len(set(unfitted.fit_predict([[value] for value in range(12)]))) == 4


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release, facts in FACTS.items() for name in facts.get("results", ())]
)
def test_pickled_results_of_every_kind(release, name):
    result = unpickled(release, "objects")[name]
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert reading(copy) == FACTS[release]["results"][name]
        assert f": {len(copy.communities)} communities" in repr(copy)


@pytest.mark.parametrize("release", [release for release, facts in FACTS.items() if "series" in facts])
def test_a_series_opens_from_its_file_and_its_pickle(release):
    pickled = unpickled(release, "objects")["series"]
    for found in (load(Path(__file__).parent / release / "series.aqcm"), pickled, pickle.loads(pickle.dumps(pickled))):
        assert history(found) == FACTS[release]["series"]

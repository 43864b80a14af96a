"""Programs written against a release keep working, and what it saved or pickled still opens."""

import json
import pickle
from pathlib import Path

import joblib
import networkx as nx
import pytest

from aqcm_graph import AQCM, Cluster, Hierarchy, Network, load
from tests.released.record import club, flags, lasting, offered

FOLDER = Path(__file__).parent / "e76fa24"
FACTS = json.loads((FOLDER / "facts.json").read_text())

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def assert_whole(hierarchy, name):
    assert type(hierarchy) is Hierarchy
    facts = FACTS["hierarchies"][name]
    assert lasting(hierarchy) == facts | {"densities": pytest.approx(facts["densities"], rel=1e-6)}
    nodes = [node for community in hierarchy.cut().communities for node in community]
    assert sorted(map(repr, nodes)) == sorted(map(repr, hierarchy.nodes))


def test_every_name_takes_the_arguments_that_it_took():
    today = offered()
    assert set(FACTS["names"]) <= set(today)
    for name, before in FACTS["names"].items():
        if before is None:
            continue
        positional = [parameter for parameter in before if parameter[1] == "POSITIONAL_OR_KEYWORD"]
        assert today[name][: len(positional)] == positional, name
        assert all(parameter in today[name] for parameter in before), name
        added = [parameter for parameter in today[name] if parameter not in before]
        assert all(default is not None or kind.startswith("VAR_") for _, kind, default in added), name


def test_every_flag_is_there():
    assert set(FACTS["flags"]) <= set(flags())


@pytest.mark.parametrize("name", FACTS["hierarchies"])
def test_a_saved_file_opens(name):
    assert_whole(load(FOLDER / f"{name}.aqcm"), name)


@pytest.mark.parametrize("name", FACTS["hierarchies"])
def test_a_pickled_hierarchy_opens_and_can_be_kept_again(name, tmp_path):
    hierarchy = unpickled("hierarchies")[name]
    hierarchy.save(tmp_path / "again.aqcm")
    for copy in (hierarchy, pickle.loads(pickle.dumps(hierarchy)), load(tmp_path / "again.aqcm")):
        assert_whole(copy, name)


def test_pickled_results_keep_their_communities_and_their_graph():
    objects = unpickled("objects")
    groups = objects["groups"]
    for result in (objects["partition"], unpickled("protocol-2")):
        assert repr(result.communities) == FACTS["communities"]["partition"]
        assert result.modularity == pytest.approx(FACTS["modularity"])
        assert nx.utils.graphs_equal(result.graph, club())
        assert len(result.to_pandas()) == len(club())
        assert repr(result).startswith("AQCM (auto, exact)")
        assert_whole(result.hierarchy, "graph")
    assert repr(groups.communities) == FACTS["communities"]["groups"]
    assert [cluster.members for cluster in groups.clusters] == groups.communities
    assert type(objects["cluster"]) is Cluster
    assert objects["cluster"] == groups.hierarchy.clusters[0]
    assert objects["igraph"].membership == FACTS["membership"]
    assert len(objects["igraph"].hierarchy.cut(n_communities=3).communities) == 3


def test_pickled_networks_and_functions():
    objects = unpickled("objects")
    assert type(objects["network"]) is Network
    assert objects["network"].adjacency.toarray().tolist() == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]
    assert len(objects["partial"](objects["network"]).communities) == 2
    for path, function in objects["functions"].items():
        module, name = path.split(":")
        assert function is getattr(__import__(module, fromlist=[name]), name)


def test_estimators_kept_with_joblib():
    for name, estimator in joblib.load(FOLDER / "estimators.joblib").items():
        assert type(estimator) is AQCM
        assert estimator.labels_.tolist() == FACTS["labels"][name]
        assert_whole(estimator.hierarchy_, name)
    unfitted = unpickled("objects")["unfitted"]
    assert unfitted.get_params() == AQCM(4, tau=0.1).get_params()
    assert len(set(unfitted.fit_predict([[value] for value in range(12)]))) == 4

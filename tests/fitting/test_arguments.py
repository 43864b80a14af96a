import inspect

import igraph
import networkx as nx
import numpy as np
import pytest

from aqcm_graph import AQCM, Hierarchy, aqcm, aqcm_partitions, community_aqcm
from aqcm_graph.fitting.options import CUT_ARGUMENTS
from tests.strategies import sets, triangles


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"cut": "best"}, ValueError, "cut must be one of"),
        ({"mode": "fast"}, ValueError, "mode must be one of"),
        ({"t": 0}, ValueError, "t must be above 0"),
        ({"t": np.nan}, ValueError, "t must be"),
        ({"t": "1"}, TypeError, "t must be a number"),
        ({"tau": -1}, ValueError, "tau must be"),
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"k": 5, "mode": "exact"}, ValueError, "k contradicts mode"),
        ({"resolution": -1}, ValueError, "resolution must be"),
        ({"n_communities": 2.5}, TypeError, "n_communities must be an integer"),
        ({"n_communities": True}, TypeError, "n_communities must be an integer"),
        ({"n_communities": 7}, ValueError, "n_communities=7 is more than the 6 nodes"),
        ({"level": 0}, ValueError, "level must be at least 1"),
        ({"level": 9}, ValueError, "level=9 is above the top"),
        ({"n_jobs": 0}, ValueError, "n_jobs"),
        ({"n_jobs": 1.5}, TypeError, "n_jobs"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"seed": "one"}, TypeError, "seed"),
        ({"client": "cluster"}, TypeError, "client"),
        ({"weight": [1, 2]}, ValueError, "weight has 2 values, but the graph has 7 edges"),
        ({"weight": 3}, TypeError, "weight must be"),
        ({"weight": None, "weights": None}, TypeError, "give only one"),
        ({"cut": "density", "resolution": 2}, ValueError, "resolution contradicts cut='density'"),
        ({"cut": "auto", "n_communities": 2}, ValueError, "n_communities contradicts cut='auto'"),
        ({"resolution": 1, "n_communities": 2}, ValueError, "n_communities contradicts resolution"),
        ({"min_strength": 0.3}, ValueError, "min_strength contradicts the default cut: it goes with cut='density'"),
    ],
)
def test_a_bad_argument_is_named(options, error, message):
    with pytest.raises(error, match=message):
        aqcm(triangles(), **options)


@pytest.mark.parametrize(
    ("graph", "error", "message"),
    [
        ("edges.csv", TypeError, "not str"),
        (np.ones((2, 3, 4)), ValueError, "must be square"),
        (np.array([[0, -1], [1, 0]]), ValueError, r"edge \(0, 1\) has weight -1"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}), ValueError, "2 vertices have the name 'a'"),
    ],
)
def test_a_bad_graph_is_explained(graph, error, message):
    with pytest.raises(error, match=message):
        aqcm(graph)


def test_the_other_entry_points_check_too():
    with pytest.raises(TypeError, match="g must be an igraph graph"):
        community_aqcm(triangles())
    with pytest.raises(ValueError, match="n_communities chooses one cut"):
        aqcm_partitions(triangles(), n_communities=2)
    with pytest.raises(TypeError, match="resolutoin"):
        aqcm_partitions(triangles(), resolutoin=2)


def test_options_that_shape_the_hierarchy_take_effect():
    graph = nx.les_miserables_graph()
    levels = aqcm(graph).hierarchy.levels
    for options in ({"t": 5}, {"tau": 0.2}, {"weights": None}, {"mode": "sparse", "k": 3}):
        assert aqcm(graph, **options).hierarchy.levels != levels
    assert sets(aqcm(graph, seed=1, n_jobs=1, progress=False)) == sets(aqcm(graph, seed=np.random.default_rng(2)))


@pytest.mark.parametrize("name", CUT_ARGUMENTS)
def test_each_declared_option_is_in_every_signature(name):
    assert name in inspect.signature(aqcm).parameters
    assert name in inspect.signature(Hierarchy.cut).parameters
    assert {"n_communities": "n_clusters"}.get(name, name) in AQCM().get_params()

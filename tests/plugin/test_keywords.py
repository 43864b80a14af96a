"""Each entry point takes the keywords of the installed functions that it mirrors."""

import inspect
import random

import igraph
import networkx as nx
import numpy as np
import pytest
from cdlib import algorithms
from networkx.algorithms import community

from aqcm_graph import aqcm, aqcm_communities, aqcm_partitions, community_aqcm
from tests.plugin.test_backend import all_partitions, random_graph
from tests.strategies import sets

GRAPH = nx.convert_node_labels_to_integers(nx.les_miserables_graph())
N = len(GRAPH)
MIRRORED = [
    (aqcm, algorithms.louvain),
    (aqcm, algorithms.leiden),
    (community_aqcm, igraph.Graph.community_multilevel),
    (community_aqcm, igraph.Graph.community_leiden),
    *(
        (ours, getattr(community, name))
        for ours, result in [(aqcm_communities, "communities"), (aqcm_partitions, "partitions")]
        for name in (f"louvain_{result}", f"leiden_{result}")
        if hasattr(community, name)
    ),
]
IDLE = {"randomize": 3, "seed": 5, "beta": 0.5, "n_iterations": -1, "threshold": 0.3, "theta": 1, "backend": "networkx"}
EFFECTIVE = {
    "weight": None,
    "weights": list(np.random.default_rng(0).lognormal(0, 2, GRAPH.number_of_edges())),
    "resolution": 0.2,
    "resolution_parameter": 0.2,
    "partition": dict.fromkeys(GRAPH, 0),
    "initial_membership": [0] * N,
    "return_levels": True,
    "max_level": 1,
    "metric": "cpm",
    "objective_function": "CPM",
    "node_weights": [0.5] * N,
    "node_in_weights": [0.5] * N,
}


def keywords(function):
    parameters = list(inspect.signature(function).parameters.values())
    return [one.name for one in parameters[1:] if one.kind is not one.VAR_KEYWORD]


def outcome(ours, **options):
    if ours is community_aqcm:
        found = ours(igraph.Graph(N, list(GRAPH.edges), directed=True), **options)
        return [sets(level) for level in found] if isinstance(found, list) else sets(found)
    found = ours(GRAPH, **options)
    if ours is aqcm:
        return sets(found), found.continues
    return [sets(level) for level in found] if ours is aqcm_partitions else sets(found)


@pytest.mark.parametrize(("ours", "theirs"), MIRRORED, ids=[theirs.__name__ for _, theirs in MIRRORED])
def test_every_keyword_has_an_effect_or_is_documented_to_have_none(ours, theirs):
    plain = outcome(ours)
    for name in keywords(theirs):
        if name in IDLE:
            assert outcome(ours, **{name: IDLE[name]}) == plain, name
            assert name == "seed" or f"``{name}``" in ours.__doc__
        elif (ours, name) == (community_aqcm, "initial_membership"):
            assert ours(igraph.Graph.Full(3), initial_membership=[4, 4, 4]).continues == [4]
        else:
            assert outcome(ours, **{name: EFFECTIVE[name]}) != plain, name
    defaults = {name: inspect.signature(theirs).parameters[name].default for name in keywords(theirs)}
    assert outcome(ours, **defaults)


def test_other_names_for_the_same_argument():
    expected = aqcm(GRAPH, resolution=2).communities
    assert aqcm(g_original=GRAPH, resolution_parameter=2, seed=random).communities == expected
    with pytest.raises(TypeError, match="resolution and resolution_parameter are two names"):
        aqcm(GRAPH, resolution=1, resolution_parameter=2)
    with pytest.raises(TypeError, match="two names"):
        community_aqcm(igraph.Graph.Full(3), None, False, 1, resolution_parameter=2)
    assert not {"randomize", "resolution_parameter"} & set(inspect.signature(aqcm).parameters)


@pytest.mark.parametrize("ours", [aqcm, community_aqcm, aqcm_communities, aqcm_partitions])
def test_an_unknown_keyword_names_the_public_function(ours):
    with pytest.raises(TypeError, match=rf"^{ours.__name__}\(\) .* 'n_comunities'; did you mean 'n_communities'"):
        outcome(ours, n_comunities=3)
    with pytest.raises(TypeError, match="null_model"):
        outcome(ours, null_model=3)


def test_a_keyword_of_another_library_says_what_to_use():
    with pytest.raises(TypeError, match=r"community_aqcm\(\) takes it"):
        aqcm(GRAPH, objective_function="CPM")
    with pytest.raises(TypeError, match="use max_size"):
        aqcm_communities(GRAPH, max_comm_size=5)
    with pytest.raises(TypeError, match="use node_weights of community_aqcm"):
        aqcm(GRAPH, node_sizes=[1] * len(GRAPH))


def slow_quality(matrix, parts, chance):
    return sum((matrix - chance)[np.ix_(list(part), list(part))].sum() for part in parts) / matrix.sum()


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("objective", ["CPM", "modularity"])
@pytest.mark.parametrize("given", [(), ("node_weights",), ("node_weights", "node_in_weights"), ("node_in_weights",)])
def test_the_quality_is_igraphs_and_the_highest(kind, objective, given):
    if "node_in_weights" in given and kind is nx.Graph:
        with pytest.raises(ValueError, match="for directed graphs"):
            community_aqcm(igraph.Graph.Full(3), node_in_weights=[1, 1, 1])
        return
    graph, draws = random_graph(kind, 3, 6, 14), np.random.default_rng(0)
    graph.remove_edges_from(nx.selfloop_edges(graph))
    other = igraph.Graph(6, list(graph.edges), directed=graph.is_directed())
    other.vs["name"], other.es["w"] = list("fbdace"), [weight for *_, weight in graph.edges(data="weight", default=1)]
    options = {name: draws.uniform(0, 2, 6).tolist() for name in given}
    matrix = nx.to_numpy_array(graph)
    outward = np.array(options.get("node_weights", np.ones(6) if objective == "CPM" else matrix.sum(axis=1)))
    inward = outward if objective == "CPM" or "node_weights" in options else matrix.sum(axis=0)
    chance = 0.8 * np.outer(outward, options.get("node_in_weights", inward)) / (objective == "CPM" or outward.sum())
    options |= {"objective_function": objective, "weights": "w", "resolution": 0.8}
    found = community_aqcm(other, **options)
    assert found.quality == pytest.approx(slow_quality(matrix, found, chance))
    assert found.quality == pytest.approx(max(slow_quality(matrix, one, chance) for one in all_partitions(range(6))))
    if kind is nx.Graph or "node_in_weights" in keywords(igraph.Graph.community_leiden):
        theirs = other.community_leiden(**options)
        # By default, the quality that igraph's Leiden reports for directed modularity takes the out-degrees twice.
        reported = theirs.quality if given or objective == "CPM" else theirs.modularity
        assert reported == pytest.approx(slow_quality(matrix, theirs, chance))


def test_the_constant_potts_model_with_our_own_options():
    graph = igraph.Graph.from_networkx(nx.ring_of_cliques(30, 5))
    graph.vs["size"], graph.vs["start"] = [1] * 150, [node // 10 for node in range(150)]
    options = {"objective_function": "cpm", "resolution": 0.3}
    assert community_aqcm(graph, node_weights="size", resolution=0.3).sizes() == [5] * 30
    assert community_aqcm(graph, initial_membership="start", **options).sizes() == [5] * 30
    assert max(community_aqcm(graph, max_size=3, **options).sizes()) == 3
    assert min(community_aqcm(graph, min_size=10, **options).sizes()) >= 10
    assert community_aqcm(graph, return_levels=True, **options)[-1].sizes() == [5] * 30
    triangle = igraph.Graph([(0, 1), (1, 2), (0, 2)], edge_attrs={"weight": [5, 3, -4]})
    assert list(community_aqcm(triangle, "weight", signed=True, **options)) == [[0, 1], [2]]
    with pytest.raises(ValueError, match="contradicts the cut 'n_communities'"):
        community_aqcm(graph, objective_function="modularity", n_communities=3)
    with pytest.raises(ValueError, match="give only a resolution"):
        community_aqcm(triangle, "weight", signed=True, objective_function="modularity")
    for wrong, message in [([1], "has 1 values"), ([-1] * 150, "not negative"), ("mass", "no vertex has")]:
        with pytest.raises(ValueError, match=message):
            community_aqcm(graph, node_weights=wrong)


def test_levels_at_a_resolution_end_with_its_partition():
    levels = list(aqcm_partitions(GRAPH, "weight", 0.7))
    assert len(levels) > 1
    assert levels[-1] == aqcm_communities(GRAPH, resolution=0.7) == aqcm_communities(GRAPH, resolution=0.7, max_level=9)
    assert levels[0] == aqcm_communities(GRAPH, resolution=0.7, max_level=1)
    assert all(any(part <= whole for whole in levels[-1]) for part in levels[0])

"""The networkx backend, against networkx's own definitions."""

import inspect
import pickle
import subprocess
import sys
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms import community

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
HAS_METRIC = hasattr(community, "leiden") and "metric" in inspect.signature(community.leiden_communities).parameters
with_leiden = pytest.mark.skipif(not hasattr(community, "leiden"), reason="networkx has Leiden from 3.5")
MODULARITY = {"metric": "modularity"} if HAS_METRIC else {}


def louvain(graph, **options):
    return community.louvain_communities(graph, backend="aqcm", **options)


def random_graph(kind, seed, n, edges):
    """With loops, and where the kind has them parallel edges. A third of the edges have no weight."""
    random, graph = np.random.default_rng(seed), nx.empty_graph(n, kind)
    for u, v in random.integers(n, size=(edges, 2)).tolist():
        graph.add_edge(u, v, **({"weight": random.lognormal()} if random.random() > 1 / 3 else {}))
    return graph


def all_partitions(nodes):
    if not nodes:
        yield []
        return
    for rest in all_partitions(nodes[1:]):
        yield [{nodes[0]}, *rest]
        yield from ([*rest[:at], part | {nodes[0]}, *rest[at + 1 :]] for at, part in enumerate(rest))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("resolution", [0.4, 1, 2.5])
def test_it_finds_the_highest_modularity_of_tiny_graphs(kind, resolution):
    for seed in range(6):
        graph = random_graph(kind, seed, 6, 12)
        best = max(community.modularity(graph, one, resolution=resolution) for one in all_partitions(list(graph)))
        found = community.modularity(graph, louvain(graph, resolution=resolution), resolution=resolution)
        assert found == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_levels_nest_and_rise_to_at_least_the_modularity_of_networkx(kind):
    graph = random_graph(kind, 0, 300, 700)
    levels = list(community.louvain_partitions(graph, resolution=0.7, backend="aqcm"))
    scores = [community.modularity(graph, level, resolution=0.7) for level in levels]
    assert len(levels) > 2
    assert (np.diff(scores) > 0).all()
    for number, (fine, coarse) in enumerate(pairwise(levels), 1):
        assert all(any(part <= whole for whole in coarse) for part in fine)
        assert louvain(graph, resolution=0.7, max_level=number) == fine
    assert louvain(graph, resolution=0.7) == louvain(graph, resolution=0.7, max_level=99) == levels[-1]
    theirs = community.louvain_communities(graph, resolution=0.7, seed=0, backend="networkx")
    assert scores[-1] >= community.modularity(graph, theirs, resolution=0.7)

    gain = scores[1] - scores[0]  # the level that gains no more than the threshold is the last
    assert louvain(graph, resolution=0.7, threshold=gain * 1.001) == levels[1]
    assert len(louvain(graph, resolution=0.7, threshold=gain * 0.999)) < len(levels[1])


def test_it_chooses_no_scale_of_its_own():
    assert len(louvain(nx.ring_of_cliques(30, 5))) < 30
    assert len(louvain(nx.gnp_random_graph(200, 0.1, seed=1))) > 1


@with_leiden
def test_leiden_is_the_same_search():
    graph = random_graph(nx.MultiGraph, 1, 100, 250)
    assert community.leiden_communities(graph, backend="aqcm", **MODULARITY) == louvain(graph)
    levels = list(community.leiden_partitions(graph, backend="aqcm", **MODULARITY))
    assert levels[0] == community.leiden_communities(graph, max_level=1, backend="aqcm", **MODULARITY) != levels[-1]


@pytest.mark.skipif(not HAS_METRIC, reason="networkx has the constant Potts model from 3.7")
@pytest.mark.parametrize("kind", KINDS[:2])
def test_leiden_raises_the_constant_potts_model_where_that_is_the_default(kind):
    graph = random_graph(kind, 2, 6, 12)
    best = max(community.constant_potts_model(graph, one, resolution=0.3) for one in all_partitions(list(graph)))
    found = community.leiden_communities(graph, resolution=0.3, backend="aqcm")
    assert community.constant_potts_model(graph, found, resolution=0.3) == pytest.approx(best)


def test_graphs_without_edges_and_odd_weights():
    assert louvain(nx.Graph()) == []
    assert louvain(nx.empty_graph("ba")) == [{"b"}, {"a"}]
    assert louvain(nx.Graph([(0, 0), (1, 1)])) == [{0}, {1}]
    graph = nx.cycle_graph(4)
    for u, v in graph.edges:
        graph[u][v].update({7: 5 if u + v == 3 else 1, "huge": 1e308 if u + v == 3 else 1e300})
    assert louvain(graph, weight=7) == louvain(graph, weight="huge") == [{1, 2}, {0, 3}]
    assert louvain(graph, weight="absent") == louvain(graph, weight=None)
    assert louvain(graph, resolution=0) == [set(graph)]


@pytest.mark.filterwarnings("error")
def test_a_second_call_sees_changed_weights_and_no_seed():
    graph = nx.cycle_graph(4)
    graph[0][1]["weight"] = 3
    assert louvain(graph, seed=1) == louvain(graph, seed=2) == [{0, 1}, {2, 3}]
    graph[0][1]["weight"] = 0.1
    assert louvain(graph) == [{1, 2}, {0, 3}]
    assert nx.utils.graphs_equal(pickle.loads(pickle.dumps(graph)), graph)


def test_with_priority_it_runs_and_leaves_to_networkx_what_it_declines(monkeypatch):
    graph = nx.karate_club_graph()
    theirs = community.louvain_communities(graph, weight=None, seed=2)
    assert theirs != louvain(graph, weight=None)
    negative = graph.copy()
    negative[0][1]["weight"] = -1
    expected = community.louvain_communities(negative, seed=2)
    for refused, options, reason in [(negative, {}, "weight -1"), (graph, {"resolution": -1}, "resolution")]:
        with pytest.raises(NotImplementedError) as caught:
            louvain(refused, **options)
        assert reason in str(caught.value.__cause__)

    monkeypatch.setattr(nx.config, "backend_priority", ["aqcm"])
    assert community.louvain_communities(graph, weight=None, seed=2) == louvain(graph, weight=None)
    assert community.louvain_communities(negative, seed=2) == expected
    assert next(community.louvain_partitions(negative, seed=2))
    assert nx.density(graph) > 0


def test_networkx_imports_nothing_of_ours_but_the_notes():
    code = (
        "import sys, networkx as nx; nx.community.louvain_communities(nx.path_graph(4));"
        "print([name for name in sys.modules if 'aqcm' in name or name == 'numba'])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "['_aqcm_networkx']"
    assert "``seed`` has no effect" in community.louvain_communities.__doc__

from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aqcm_graph import aqcm, diffusion_similarity
from aqcm_graph.paper.cuts.density import density_cuts
from aqcm_graph.paper.cuts.postprocessing import disjoint, expand
from aqcm_graph.paper.merger import merge
from aqcm_graph.structures.family import Family
from tests import slow
from tests.strategies import covers, sets, similarities, stored


def best_cuts_by_enumeration(dag, prune):
    """The clusters of every cut of least mean weight."""
    n, root = dag.n_nodes, dag.n_vertices - 1
    members, weights = dag.members.lists(), {}
    for parent, below in enumerate(dag.children.lists()):
        for child in (child for child in below if child >= n):
            drop = dag.density[child] ** 2 - dag.density[parent] ** 2
            weights[parent, child] = len(members[child]) / drop if drop > 0 else None
    huge = 2 * sum(filter(None, weights.values())) or 1
    children, weight = {vertex: [] for vertex in range(n, root + 1)}, {}
    for child in range(n, root):
        edge = max((edge for edge in weights if edge[1] == child), key=lambda edge: weights[edge] or huge)
        children[edge[0]].append(child)
        weight[child] = weights[edge] or huge

    def drops(vertex):
        return weight[vertex] != huge or any(map(drops, children[vertex]))

    if prune and any(map(drops, children[root])):
        children = {vertex: list(filter(drops, below)) for vertex, below in children.items()}
    parts = [list(slow.all_cuts(children, child)) for child in children[root]]
    cuts = [[vertex for part in choice for vertex in part] for choice in product(*parts)]
    means = [np.mean([weight[vertex] for vertex in cut]) for cut in cuts]
    best = [cut for cut, mean in zip(cuts, means, strict=True) if mean <= min(means) * (1 + 1e-12)]
    return [slow.maximal(members[vertex] for vertex in cut) for cut in best]


@given(similarities(least=8, most=30), st.booleans())
def test_the_cut_is_the_best_one(work, S, prune):
    dag = merge(stored(S, True), 0.008, work)
    cut = next(density_cuts(dag, prune=prune), None)
    if cut is None:
        assert dag.n_vertices == len(S) + 1
    else:
        assert sets(dag.members.take(cut)) in best_cuts_by_enumeration(dag, prune)


@pytest.mark.parametrize("dense", [True, False])
@given(similarities(least=4), st.sampled_from([0.0, 0.6]), st.data())
def test_expansion(work, dense, S, rho, data):
    clusters = [cluster for cluster in data.draw(covers(len(S))) if slow.density(S, cluster) > 0]
    assert sets(expand(stored(S, dense), Family.of_sets(clusters), rho, work)) == slow.expand(S, clusters, rho)


@pytest.mark.parametrize("dense", [True, False])
@given(similarities(), st.data())
def test_one_cluster_per_node(work, dense, S, data):
    clusters = data.draw(covers(len(S)))
    assert sets(disjoint(stored(S, dense), Family.of_sets(clusters), work)) == slow.disjoint(S, clusters)


@pytest.fixture(scope="module")
def novel():
    graph = nx.les_miserables_graph()
    return graph, aqcm(graph).hierarchy


def test_further_cuts_differ_and_run_out(novel):
    _, hierarchy = novel
    assert sets(hierarchy.cut("density", rank=1)) == sets(hierarchy.cut("density"))
    assert sets(hierarchy.cut("density", rank=2)) != sets(hierarchy.cut("density"))
    assert hierarchy.cut("density", rank=10**9).communities == []


@pytest.mark.parametrize("cut", ["density", "groups"])
def test_strengths_follow_their_definitions_and_filter(novel, cut):
    graph, hierarchy = novel
    result, S, row = hierarchy.cut(cut), diffusion_similarity(graph), {node: at for at, node in enumerate(graph)}
    unit = graph.size("weight") / graph.size()
    for members, strength in zip(result.communities, result.strengths, strict=True):
        share = (
            2 * graph.subgraph(members).size("weight") / (nx.volume(graph, members, "weight") + 2 * len(members) * unit)
        )
        assert strength == pytest.approx(share * slow.density(S, [row[node] for node in members]) ** 0.5, abs=1e-6)
    for node, community, strength in result.to_pandas().dropna().itertuples(index=False):
        others = [row[other] for other in result.communities[community] if other != node]
        assert strength == pytest.approx(slow.contribution(S, row[node], others))
    good = [
        one for one, value in zip(result.communities, result.strengths, strict=True) if value >= 0.3 and len(one) > 4
    ]
    assert 0 < len(good) < len(result.communities)
    assert hierarchy.cut(cut, min_size=5, min_strength=0.3).communities == good


def test_groups_are_distinct_and_find_cliques_of_any_size():
    cliques = [range(0, 4), range(4, 12), range(12, 42), range(42, 48)]
    graph = nx.compose_all(map(nx.complete_graph, cliques))
    graph.add_edges_from([(0, 4), (5, 12), (13, 42), (43, 1)])
    found = sets(aqcm(graph, cut="groups", min_strength=0.35))
    assert sets(cliques) <= found
    assert all(2 * len(one & other) <= len(one | other) for one in found for other in found - {one})


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_refinement_gives_nested_partitions(mode):
    graph = nx.powerlaw_cluster_graph(300, 3, 0.7, seed=1)
    graph.add_node(300)
    hierarchy = aqcm(graph, mode=mode).hierarchy
    levels = hierarchy.refine().levels
    assert sets(hierarchy.cut("density").expand().disjoint()) <= sets(levels[0])
    assert 2 < len(levels) < len(hierarchy.levels)
    for fine, coarse in zip(levels, [*levels[1:], [graph]], strict=True):
        assert nx.community.is_partition(graph, fine)
        assert all(any(set(one) <= set(other) for other in coarse) for one in fine)

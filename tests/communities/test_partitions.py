from itertools import pairwise
from math import comb, lgamma, log

import networkx as nx
import numpy as np
import pytest
from aqcm_graph.communities.branches import TreeCutter
from aqcm_graph.communities.linking import linked_tree
from hypothesis import given
from hypothesis import strategies as st

from aqcm_graph import aqcm
from aqcm_graph.communities.moves import raise_modularity
from aqcm_graph.communities.partition import Partition
from aqcm_graph.network import as_network
from aqcm_graph.network.edges import Edges
from aqcm_graph.structures.family import Family
from tests import slow
from tests.strategies import generators, graphs, sets

modularity = nx.community.modularity
resolutions = st.sampled_from([0.3, 1.0, 3.0])


def small_graph(random, n):
    graph = nx.gnm_random_graph(n, 2 * n, seed=int(random.integers(1000)))
    nx.add_path(graph, range(n))
    return graph, Edges.of(as_network(graph).adjacency, False)


def random_tree(random, n):
    """Parents of ``n`` leaves and of the inner vertices, which have two to four children."""
    parent, tops = [-1] * n, list(range(n))
    while len(tops) > 1:
        random.shuffle(tops)
        for _ in range(min(len(tops), random.integers(2, 5))):
            parent[tops.pop()] = len(parent)
        tops.append(len(parent))
        parent.append(-1)
    return np.array(parent, np.int32)


def nodes_under(parent, places):
    under = [set() for _ in parent]
    for node, vertex in enumerate(places):
        while vertex >= 0:
            under[vertex].add(node)
            vertex = parent[vertex]
    return under


@given(generators, st.integers(4, 12), resolutions, st.booleans())
def test_the_tree_cut_has_the_highest_modularity(random, n, resolution, after_moves):
    (graph, edges), parent = small_graph(random, n), random_tree(random, n)
    cutter = TreeCutter(parent, edges)
    places = random.choice(cutter.cut(4 * resolution), n) if after_moves else None
    leaves = range(n) if places is None else places
    children = [[] if vertex in leaves else np.flatnonzero(parent == vertex).tolist() for vertex in range(len(parent))]
    under = nodes_under(parent, leaves)
    cuts = slow.all_cuts(children, len(parent) - 1)
    best = max(modularity(graph, [under[vertex] for vertex in cut], resolution=resolution) for cut in cuts)
    found = Family.of_labels(cutter.cut(resolution, places)).lists()
    assert modularity(graph, found, resolution=resolution) == pytest.approx(best)


@given(generators, st.integers(4, 40))
def test_linking_keeps_every_cluster_and_joins_only_linked_siblings(random, n):
    (graph, edges), parent = small_graph(random, n), random_tree(random, n)
    linked = linked_tree(parent, edges)
    assert (linked[:-1] > np.arange(len(linked) - 1)).all()
    under = nodes_under(linked, range(n))
    assert sets(nodes_under(parent, range(n))) <= sets(under)
    for vertex in range(n, len(linked)):
        parts = [under[child] for child in np.flatnonzero(linked == vertex)]
        crossing = any(nx.cut_size(graph, one, other) for at, one in enumerate(parts) for other in parts[:at])
        assert len(parts) == 2 or not crossing


@given(generators, st.integers(4, 20), resolutions)
def test_moves_without_noise_never_lower_modularity(work, random, n, resolution):
    graph, edges = small_graph(random, n)
    labels = random.integers(4, size=n)
    before, after = (
        modularity(graph, Family.of_labels(found).lists(), resolution=resolution)
        for found in (labels, raise_modularity(edges, labels, resolution, work.stop, heat=False))
    )
    assert after >= before - 1e-12


@given(generators, st.integers(6, 20))
def test_scores_follow_their_formulas(random, n):
    graph, edges = small_graph(random, n)
    labels = random.permutation(n).astype(np.int32) % 3
    parts, m = Family.of_labels(labels).lists(), graph.size()
    terms = [(graph.subgraph(part).size(), nx.volume(graph, part) ** 2 / (4 * m)) for part in parts]
    terms.append((m - sum(seen for seen, _ in terms), m - sum(chance for _, chance in terms)))
    length = -sum(seen * log(seen / chance) for seen, chance in terms if seen)
    length += lgamma(n + 1) - sum(lgamma(len(part) + 1) for part in parts) + log(comb(n - 1, 2) / 6) + log(m)
    assert Partition.of(edges, labels).gain == pytest.approx(-length)
    assert Partition.of(edges, labels).modularity == pytest.approx(modularity(graph, parts))


@given(graphs(most=24), st.data())
def test_exactly_k_communities_connected_when_they_can_be(graph, data):
    graph.add_node(0)
    linked = nx.empty_graph(graph)
    linked.add_edges_from((u, v) for u, v, weight in graph.edges(data="weight") if weight)
    k = data.draw(st.integers(1, len(graph)))
    found = aqcm(graph, n_communities=k).communities
    assert len(found) == k
    assert nx.community.is_partition(graph, found)
    assert k < nx.number_connected_components(linked) or all(nx.is_connected(linked.subgraph(one)) for one in found)


@pytest.mark.parametrize("mode", ["exact", "sparse"])
def test_planted_blocks_are_found_by_every_cut(mode):
    graph = nx.planted_partition_graph(8, 60, 0.25, 0.012, seed=1)
    result = aqcm(graph, mode=mode)
    for found in (result, result.hierarchy.cut("modularity"), result.hierarchy.cut(n_communities=8)):
        assert sets(found) == sets(graph.graph["partition"])
    assert result.description_gain > 0


def test_k_communities_ignore_dust():
    graph = nx.barbell_graph(10, 0)
    graph.add_nodes_from(range(20, 30))
    assert sets(set(one) & set(range(20)) for one in aqcm(graph, n_communities=2).communities) == sets(
        [range(10), range(10, 20)]
    )


@pytest.mark.parametrize("count", [30, 1500])
def test_no_resolution_limit(count):
    assert sets(aqcm(nx.ring_of_cliques(count, 5))) == sets(range(first, first + 5) for first in range(0, 5 * count, 5))


@pytest.mark.parametrize(
    "graph", [nx.complete_graph(4), nx.complete_graph(60), nx.star_graph(40), nx.gnp_random_graph(400, 0.05, seed=1)]
)
def test_a_graph_without_structure_is_not_split(graph):
    result = aqcm(graph)
    assert sets(result) == sets([graph])
    assert result.description_gain == 0
    assert "supports no split" in repr(result)


def test_a_split_that_just_fails_is_shown_with_a_word():
    result = aqcm(nx.karate_club_graph(), weight=None)
    assert len(result.communities) > 1
    assert result.description_gain < 0
    assert "does not support this split" in repr(result)


@pytest.mark.parametrize("graph", [nx.les_miserables_graph(), nx.random_geometric_graph(600, 0.07, seed=1)])
def test_modularity_is_level_with_louvain_on_average(graph):
    hierarchy, ratios = aqcm(graph).hierarchy, []
    for resolution in (0, 0.5, 1, 3):
        peer = nx.community.louvain_communities(graph, resolution=resolution, seed=1)
        ours = hierarchy.cut(resolution=resolution).communities
        ratios.append(modularity(graph, ours, resolution=resolution) / modularity(graph, peer, resolution=resolution))
    assert np.mean(ratios) >= 0.98


def test_each_row_of_the_profile_is_the_best_over_its_range():
    graph = nx.les_miserables_graph()
    hierarchy = aqcm(graph).hierarchy
    rows = list(hierarchy.profile().itertuples())
    partitions = [hierarchy.cut(resolution=row.resolution).communities for row in rows]
    assert len(rows) > 5
    assert (rows[0].resolution_max, rows[-1].resolution_min) == (np.inf, 0)
    for fine, coarse in pairwise(rows):
        assert fine.communities > coarse.communities
        assert fine.resolution_min == coarse.resolution_max > coarse.resolution_min
    for row, partition in zip(rows, partitions, strict=True):
        assert (len(partition), modularity(graph, partition)) == (row.communities, pytest.approx(row.modularity))
        scores = [modularity(graph, other, resolution=row.resolution_min * 1.0001) for other in partitions]
        assert partitions[np.argmax(scores)] == partition


def test_fewer_communities_than_components_share_them_evenly():
    assert [len(one) for one in aqcm(nx.caveman_graph(9, 4), n_communities=3).communities] == [12, 12, 12]

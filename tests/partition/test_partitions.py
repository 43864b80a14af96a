from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aqcm_graph import aqcm
from tests.strategies import graphs, sets

modularity = nx.community.modularity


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


def test_k_communities_ignore_tiny_components():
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
    result = aqcm(nx.florentine_families_graph())
    assert len(result.communities) > 1
    assert result.description_gain < 0
    assert "does not support this split" in repr(result)


@pytest.mark.parametrize("graph", [nx.les_miserables_graph(), nx.random_geometric_graph(600, 0.07, seed=1)])
def test_modularity_reaches_that_of_louvain(graph):
    hierarchy, ratios = aqcm(graph).hierarchy, []
    for resolution in (0, 0.5, 1, 3):
        peer = nx.community.louvain_communities(graph, resolution=resolution, seed=1)
        ours = hierarchy.cut(resolution=resolution).communities
        ratios.append(modularity(graph, ours, resolution=resolution) / modularity(graph, peer, resolution=resolution))
    assert min(ratios) >= 0.999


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


@pytest.mark.parametrize("k", [2, 3, 6])
def test_k_communities_are_no_giant_with_fragments(k):
    graph = nx.planted_partition_graph(6, 50, 0.3, 0.03, seed=1)
    for speck in range(300, 340, 4):
        graph.add_edges_from([(speck - 300, speck), *nx.complete_graph(range(speck, speck + 4)).edges])
    assert min(map(len, aqcm(graph, n_communities=k).communities)) >= 50

"""Shapes that would make a careless sparse path quadratic. Sizes are checked here, and time in the benchmarks."""

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import AQCM, aqcm

N = 6000


@pytest.mark.parametrize(
    "make",
    [
        lambda: nx.star_graph(N),
        lambda: nx.wheel_graph(N),
        lambda: nx.complete_bipartite_graph(4, N),
        lambda: nx.grid_2d_graph(80, 80),
        lambda: nx.Graph((node, node + 1) for node in range(0, N, 2)),
        lambda: nx.DiGraph((node, 0) for node in range(1, N)),
    ],
    ids=["star", "wheel", "twins", "grid", "components", "sink"],
)
def test_everything_stays_linear_in_size(make, work):
    graph = make()
    result = aqcm(graph)
    model = result.hierarchy._run
    assert nx.community.is_partition(graph, result.communities)
    assert len(model.input.placed(work).similarity.values) <= 2 * 32 * len(graph)
    assert len(model.dag.members.members) < 40 * len(graph)
    assert not result.hierarchy.cut("density").expand().disjoint().overlap


def test_points_that_merge_one_pair_per_level():
    hierarchy = AQCM(mode="sparse", k=3, cut="density").fit(np.arange(1500.0)[:, None] ** 2).hierarchy_
    assert hierarchy.root.level == 60


def test_a_tree_is_split_though_its_description_does_not_shorten():
    tree = nx.random_labeled_tree(3000, seed=1)
    assert nx.community.modularity(tree, aqcm(tree).communities) > 0.9

"""Any small graph gives a valid result."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from aqcm_graph import aqcm, diffusion_similarity
from tests.strategies import graphs

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    "options", [{"mode": "exact"}, {"mode": "sparse", "k": 1}, {"mode": "sparse", "k": 4}], ids=str
)
@settings(max_examples=120)
@given(graphs())
def test_every_reading_is_valid(options, graph):
    result = aqcm(graph, **options)
    hierarchy = result.hierarchy
    linked = nx.empty_graph(graph)
    linked.add_edges_from((u, v) for u, v, weight in graph.edges(data="weight") if weight and u != v)
    for partition in (result, hierarchy.cut(resolution=2)):
        assert nx.community.is_partition(graph, partition.communities)
        assert all(nx.is_connected(linked.subgraph(one)) for one in partition.communities)
        assert np.isfinite([partition.description_gain, *partition.strengths]).all()
    for level in hierarchy.levels + hierarchy.refine().levels:
        assert {node for cluster in level for node in cluster} == set(graph)
    for cut in ("density", "paper", "groups"):
        groups = hierarchy.cut(cut)
        assert set(nx.isolates(linked)) <= set(groups.expand().unclustered) <= set(groups.unclustered)
        assert not groups.disjoint().overlap
        assert groups.disjoint().unclustered == groups.unclustered
        assert all(0 <= strength <= 1 for strength in groups.strengths)
        table = groups.to_pandas()
        assert table.strength[table.community.notna()].between(0, 1).all()


@given(graphs())
def test_the_similarity_is_symmetric_and_between_0_and_1(graph):
    similarity = diffusion_similarity(graph)
    assert ((similarity == similarity.T) & (similarity >= 0) & (similarity <= 1)).all()

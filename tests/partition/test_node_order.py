"""The order in which the search keeps the nodes, and the sums that it keeps between calls."""

import networkx as nx
import numpy as np
from hypothesis import given

from aqcm_graph.network import as_network
from aqcm_graph.partition.layers import layers_of
from aqcm_graph.partition.partitioner import Partitioner
from aqcm_graph.partition.planted import LayerModel
from tests.strategies import generators


@given(generators)
def test_each_node_has_the_most_edges_to_those_before_it_and_no_edge_changes(random):
    n = int(random.integers(2, 40))
    upper = np.triu((random.random((n, n)) < random.uniform(0.02, 0.5)) * random.integers(1, 5, (n, n)), 1)
    upper[0, 1] = 1
    arranged = Partitioner(layers_of(as_network(upper + upper.T)))
    matrix, expected = arranged.modularity.edges.matrix(), (upper + upper.T)[np.ix_(arranged.order, arranged.order)]
    assert sorted(arranged.order) == list(range(n))
    assert matrix.has_sorted_indices
    np.testing.assert_allclose(matrix.toarray(), expected / upper[upper > 0].mean(), rtol=1e-6)
    for place in range(n):
        earlier = np.count_nonzero(expected[place:, :place], axis=1)
        assert earlier[0] == earlier.max()


def test_labels_that_are_changed_in_place_are_scored_anew():
    edges = layers_of(as_network(nx.ring_of_cliques(4, 5)))[0].edges
    model, labels = LayerModel(edges), np.arange(20) // 5
    assert model(labels).inside == 40 / 44
    labels //= 2
    assert model(labels).inside == 42 / 44

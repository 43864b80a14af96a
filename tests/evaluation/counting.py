"""Small graphs with communities, and the evaluators' definitions as plain loops."""

from itertools import product

import networkx as nx
import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


@st.composite
def graphs(draw):
    """Any kind of graph, with weights, self-loops and nodes out of order."""
    nodes = draw(st.permutations(range(draw(st.integers(2, 9)))))
    node = st.sampled_from(nodes)
    graph = draw(st.sampled_from(KINDS))()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from(draw(st.lists(st.tuples(node, node, st.floats(0.1, 9)), min_size=1, max_size=30)))
    return graph


def partitions(nodes):
    labels = st.lists(st.integers(0, 4), min_size=len(nodes), max_size=len(nodes))
    return labels.map(lambda drawn: [{v for v, own in zip(nodes, drawn, strict=True) if own == k} for k in set(drawn)])


def covers(nodes):
    return st.lists(st.sets(st.sampled_from(list(nodes)), min_size=1), max_size=5)


partitioned = graphs().flatmap(lambda graph: st.tuples(st.just(graph), partitions(list(graph))))
covered = graphs().flatmap(lambda graph: st.tuples(st.just(graph), covers(graph) | partitions(list(graph))))


def with_singles(graph, communities):
    return [*communities, *({node} for node in graph if not any(node in community for community in communities))]


def probability(graph, first, second):
    joined = [graph.has_edge(u, v) for u, v in product(first, second) if u != v]
    return sum(joined) / len(joined) if joined else 0.0


def probability_matrix(graph, communities):
    entries = [probability(graph, first, second) for first, second in product(communities, repeat=2)]
    return np.reshape(entries, (len(communities),) * 2)


def shen_terms(graph, communities, resolution=1):
    arcs = nx.to_numpy_array(graph, nodelist=sorted(graph))
    if not graph.is_directed():
        arcs += np.diag(arcs.diagonal())
    surplus = arcs - resolution * np.outer(arcs.sum(axis=1), arcs.sum(axis=0)) / arcs.sum()
    held = [sum(node in community for community in communities) for node in sorted(graph)]
    return [
        sum(surplus[u, v] / (held[u] * held[v]) for u, v in product(community, repeat=2)) / arcs.sum()
        for community in communities
    ]


quick = settings(max_examples=30)  # each example is counted pair by pair

"""Random inputs for property tests, and small helpers that several test files use."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist

from aqcm_graph.paper.similarity.rows import Similarity

generators = st.integers(0, 2**32).map(np.random.default_rng)


@st.composite
def similarities(draw, least=2, most=22):
    """A symmetric float32 matrix: of points, of noise, with many ties, or with many zeros."""
    random, n = draw(generators), draw(st.integers(least, most))
    kind = draw(st.sampled_from(["points", "noise", "ties", "zeros"]))
    values = random.random((n, n))
    if kind == "points":
        points = random.random((n, 2))
        values = 1 - cdist(points, points) / 2
    elif kind == "ties":
        values = np.ceil(values * 4) / 4
    elif kind == "zeros":
        values *= random.random((n, n)) < 0.25
    upper = np.triu(values, 1).astype(np.float32)
    return upper + upper.T


@st.composite
def covers(draw, n, least_size=2):
    """A few sets of nodes, which may overlap and leave nodes out."""
    return draw(st.lists(st.sets(st.integers(0, n - 1), min_size=least_size, max_size=8), min_size=1, max_size=9))


@st.composite
def graphs(draw, most=14):
    """Any small networkx graph: directed or not, with parallel edges, loops, zeros and extreme weights."""
    graph = draw(st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]))()
    n = draw(st.integers(0, most))
    graph.add_nodes_from(range(n))
    weights = draw(st.sampled_from([[1], [1, 2, 5], [0, 0.1, 0.7, 30], [1e-300, 1e-20, 1, 1e20, 1e300]]))
    random = draw(generators)
    for _ in range(draw(st.integers(0, 4 * n))):
        graph.add_edge(*random.integers(n, size=2).tolist(), weight=float(random.choice(weights)))
    return graph


def stored(matrix, dense):
    return Similarity.of_array(matrix.copy()) if dense else Similarity.of_csr(sparse.csr_array(matrix))


def as_array(similarity):
    return similarity.matrix() if similarity.dense else similarity.matrix().toarray()


def sets(clusters):
    """Any communities as a set of sets."""
    clusters = getattr(clusters, "communities", clusters)
    return set(map(frozenset, clusters.lists() if hasattr(clusters, "lists") else clusters))


def triangles():
    """Two triangles joined by the edge 2–3."""
    return nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])

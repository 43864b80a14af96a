"""Measures of any tree, given as the pairs that it joins: the first two columns of a linkage matrix."""

import numpy as np
from scipy import sparse

from aqcm_graph import Hierarchy
from aqcm_graph.structures.family import Family


def children_of(tree: Hierarchy | np.ndarray) -> list[list[int]]:
    """The children of each cluster. Cluster i is vertex n + i, and comes after its children."""
    if isinstance(tree, Hierarchy):
        return [[child.id for child in cluster.children] for cluster in tree.clusters]
    return np.asarray(tree, int)[:, :2].tolist()


def tree_recall(children: list[list[int]], truth: np.ndarray) -> float:
    """Each class's best F1 with any cluster, averaged by the classes' sizes. Unlabelled nodes do not count."""
    known = np.flatnonzero(truth >= 0)
    counts = np.zeros((len(truth) + len(children), truth.max() + 1), np.float32)
    counts[known, truth[known]] = 1
    sizes = counts.sum(axis=0)
    for vertex, below in enumerate(children, len(truth)):
        counts[vertex] = counts[below].sum(axis=0)
    f1 = 2 * counts / np.maximum(counts.sum(axis=1)[:, None] + sizes, 1)
    return float(f1.max(axis=0) @ sizes / sizes.sum())


def dasgupta_cost(children: list[list[int]], adjacency: sparse.csr_array) -> float:
    """The mean over the edges' weight of the share of the nodes in the smallest cluster that holds both ends."""
    n, edges = adjacency.shape[0], adjacency.tocoo()
    parent, sizes = np.arange(n + len(children)), np.ones(n + len(children))
    for vertex, below in enumerate(children, n):
        parent[below], sizes[vertex] = vertex, sizes[below].sum()
    one, other, apart = edges.row.copy(), edges.col.copy(), np.arange(edges.nnz)
    while len(apart):
        lower, higher = np.minimum(one[apart], other[apart]), np.maximum(one[apart], other[apart])
        one[apart], other[apart] = parent[lower], higher
        apart = apart[one[apart] != other[apart]]
    return float(sizes[one] @ edges.data / edges.data.sum() / n)


def cut_into(joins: np.ndarray, k: int) -> np.ndarray:
    """The labels before the last k − 1 joins."""
    n = len(joins) + 1
    top = np.arange(2 * n - k)
    for vertex in range(2 * n - k - 1, n - 1, -1):
        top[joins[vertex - n]] = top[vertex]
    return top[:n]


def clusters_of(hierarchy: Hierarchy) -> Family:
    """All its clusters, if its nodes are 0 to n − 1."""
    return Family.of_sets(cluster.members for cluster in hierarchy.clusters)

"""The strength of a cluster, and the strongest distinct clusters of a whole hierarchy."""

import numpy as np

from ...network.edges import Edges
from ...runtime.workers import Workers
from ...structures.dag import Dag
from ...structures.family import Family
from ..merger.adjustment import survivors
from ..similarity.rows import Similarity, pair_sums

_UNSEEN_EDGES = 2  # per member, so that a pair of leaves does not count as perfectly cut off
_OF_THE_TYPICAL = 2 / 3


def strengths(edges: Edges, clusters: Family, density: np.ndarray, k: int | None, workers: Workers) -> np.ndarray:
    """The share of a cluster's edge weight that stays inside it, times the root of its density.

    With only ``k`` similarities per node, a larger cluster's density lacks most pairs, though the weaker ones.
    It is raised by the root of the ratio of all pairs to those kept.
    """
    if k is not None:
        density = np.minimum(density * np.sqrt(np.maximum((clusters.sizes - 1) / k, 1)), np.maximum(density, 1))
    inner = pair_sums(Similarity(edges.offsets, edges.targets, edges.weights, False), clusters, workers)
    volume = np.bincount(clusters.owners, edges.degree()[clusters.members], clusters.n_sets)
    return 2 * inner / (volume + _UNSEEN_EDGES * np.maximum(clusters.sizes, 1)) * np.sqrt(density)


def strongest_groups(dag: Dag, edges: Edges, k: int | None, workers: Workers) -> np.ndarray:
    """The vertices, from any level below the root, that no stronger one nearly repeats."""
    vertices = np.arange(dag.n_nodes, dag.n_vertices - 1)
    strength = strengths(edges, dag.members.take(vertices), dag.density[vertices], k, workers)
    vertices = vertices[np.argsort(-strength, kind="stable")[: np.count_nonzero(strength)]]
    return vertices[survivors(dag.members.take(vertices), dag.n_nodes, workers, of_union=True)]


def threshold(clusters: Family, strength: np.ndarray) -> float:
    """What counts as strong in this graph: two thirds of the strength of a node's strongest group, on average.

    A cluster of most nodes is well cut off for want of an outside, so it sets no standard.
    """
    best = np.zeros(clusters.members.max(initial=0) + 1)
    strength = strength * (2 * clusters.sizes <= len(np.unique(clusters.members)))
    np.maximum.at(best, clusters.members, strength[clusters.owners])
    return float(_OF_THE_TYPICAL * best.sum() / max(np.count_nonzero(best), 1))

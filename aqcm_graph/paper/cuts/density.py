"""The density cut: the clusters under the steepest drops in density, for their size."""

from collections.abc import Iterator

import numpy as np

from ...structures.dag import Dag
from ...structures.family import Family
from ...structures.passes import best_cut, subtree_sums


def density_drops(dag: Dag) -> np.ndarray:
    """``den(child)² − den(parent)²`` for each edge, numbered like ``dag.children.members``."""
    return dag.density[dag.children.members] ** 2 - dag.density[dag.children.owners] ** 2


def density_cuts(dag: Dag, *, prune: bool) -> Iterator[np.ndarray]:
    """Yield the vertices of the best cut, then of the best that avoids the edges used so far, and so on.

    With ``prune``, branches without any drop are left out first. It ends when a cut has no drop
    left, and yields nothing if the root has only single nodes below it.
    """
    n = dag.n_nodes
    if dag.n_vertices - n < 2:
        return
    child, drop = dag.children.members, density_drops(dag)
    dropping = (child >= n) & (drop > 0)
    weight = np.divide(dag.members.sizes[child], drop, out=np.zeros(len(drop)), where=dropping)
    no_drop = 2 * weight.sum() or 1.0
    weight[~dropping] = no_drop
    parent, edge = dag.tree(weight)

    # The edges along which a cluster is carried are not stored: they have no drop, and lie under an
    # edge that cuts off the same cluster at no more weight.
    kept = np.arange(n, dag.n_vertices - 1)
    if prune and dropping[edge[kept]].any():
        has_drop = np.where(edge >= 0, dropping[edge], False).astype(np.float64)
        kept = kept[subtree_sums(parent, has_drop)[kept] > 0]
    number = np.full(dag.n_vertices, -1, np.int32)
    number[kept] = np.arange(len(kept))
    parent, weight = number[parent[kept]], weight[edge[kept]]
    while True:
        cut = _least_mean_cut(parent, weight)
        yield kept[cut][maximal_sets(dag.members.take(kept[cut]), n)]
        if (weight[cut] == no_drop).all():
            return
        weight[cut] = no_drop


def _least_mean_cut(parent: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Dinkelbach's iteration: the cheapest cut with the current mean taken off has a mean no higher."""
    mean, last = weight[parent < 0].mean(), np.flatnonzero(parent < 0)
    while True:
        cut = np.flatnonzero(best_cut(parent, mean - weight) == np.arange(len(parent)))
        if weight[cut].mean() >= mean:
            return last
        mean, last = weight[cut].mean(), cut


def maximal_sets(sets: Family, n: int) -> np.ndarray:
    """The numbers of the sets that lie inside no other. Of equal sets, the first counts."""
    matrix, sizes = sets.matrix(n, np.int32), sets.sizes
    shared = (matrix @ matrix.T).tocoo()
    inside = (shared.data == sizes[shared.row]) & ((shared.data < sizes[shared.col]) | (shared.col < shared.row))
    return np.setdiff1d(np.flatnonzero(sizes), shared.row[inside])

"""The DAG laid out as a tree: a main parent for each vertex, and the nodes in a row."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_rgba
from scipy import sparse
from scipy.sparse.linalg import cg

from ..structures.matrices import row_maxima
from ..structures.passes import subtree_sums
from .style import GREY
from .view import View


class TreeLayout(NamedTuple):
    """Node ``i`` takes up the interval from ``start[i]`` to ``start[i] + 1``."""

    parent: np.ndarray  # each vertex's main parent, and −1 for the root
    edge: np.ndarray  # the edge from it, numbered like ``dag.children.members``
    start: np.ndarray  # the first place under each vertex
    width: np.ndarray  # the number of nodes under it along main edges, which can be 0
    marks: np.ndarray  # the vertex most like each community, or −1 if Jaccard's index is under a half
    exact: np.ndarray  # whether the community equals that vertex
    colours: np.ndarray  # RGBA for each community
    home: np.ndarray  # for each vertex, the community that is as large and holds three quarters of it, or −1

    def tints(self, vertices: np.ndarray, white: Any = 0.0) -> np.ndarray:
        """RGBA of each vertex's home, or grey, mixed with this share of white."""
        colours = np.vstack([self.colours, to_rgba(GREY)])[self.home[vertices]]
        return colours + np.reshape(white, (-1, 1)) * (1 - colours)


def tree_layout(view: View) -> TreeLayout:
    """Choose main parents and the order of siblings so that communities stay in one piece where they can."""
    dag = view.dag
    sizes, shared = view.whole_communities.sizes, dag.members.intersections(view.communities, view.n)
    home, most = row_maxima(shared)
    home[(most < 0.75 * dag.members.sizes) | (dag.members.sizes > np.append(sizes, 0)[home])] = -1
    jaccard = shared.astype(np.float64)
    jaccard.data /= dag.members.sizes[jaccard.row] + sizes[jaccard.col] - jaccard.data
    community, _ = row_maxima(jaccard)
    marks, best = row_maxima(jaccard.T)
    marks[best < 0.5], exact = -1, best == 1

    above, below = dag.children.owners, dag.children.members
    inside = np.zeros(dag.n_vertices, bool)
    inside[marks[exact]] = True
    for level in range(dag.n_levels, 0, -1):
        inside[below[inside[above] & (dag.level[above] == level)]] = True
    density = np.nan_to_num(dag.density[above])
    parent, edge = dag.tree(4.0 * inside[above] + 2.0 * (community[above] == community[below]) + density)

    width = subtree_sums(parent, (dag.level == 0).astype(np.float64)).astype(np.int64)
    is_of_blocks = view.is_tree and view.whole.input.has_blocks
    rank = subtree_sums(parent, _block_order(view)) / np.maximum(width, 1) if is_of_blocks else community
    start = _starts(parent, width, rank)
    return TreeLayout(parent, edge, start, width, marks, exact, view.colours, home)


def _block_order(view: View) -> np.ndarray:
    """A number from 0 for each node, and 0 for the clusters: its trophic level, or else how far it is from the core.

    Trophic levels are those of MacKay, Johnson and Sansom (2020): as nearly as possible, each edge leads one level up.
    """
    network, arcs = view.run.network, view.run.network.adjacency.sign()
    if network.directed:
        laplacian = sparse.diags_array((arcs + arcs.T).sum(axis=1) + 1e-6) - arcs - arcs.T
        place = cg(laplacian, arcs.sum(axis=0) - arcs.sum(axis=1), maxiter=200)[0]
    else:
        place = -arcs.sum(axis=1)
    return np.append(place - place.min(), np.zeros(view.dag.n_vertices - view.n))


def _starts(parent: np.ndarray, width: np.ndarray, rank: np.ndarray) -> np.ndarray:
    """Siblings go by rank, such as their community, and then by falling width. Those of rank −1 come last."""
    order = np.lexsort((-width, rank, rank < 0, -parent))
    start, free = [0] * len(parent), [0] * len(parent)
    for vertex, above, span in zip(order.tolist(), parent[order].tolist(), width[order].tolist(), strict=True):
        if above >= 0:
            start[vertex] = free[vertex] = free[above]
            free[above] += span
    return np.array(start)

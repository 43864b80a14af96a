"""A disc for each community, and its nodes inside it, both in the order of the community tree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..fitting.run import Run
from ..structures.family import Family
from ..structures.matrices import off_diagonal
from .discs import fill_discs, pack_discs

_ROUNDS = 12
_OUTWARD = 0.3  # the pull of an edge that leaves a disc, beside one that stays


class Arrangement(NamedTuple):
    """The first discs are the communities', in their order, and an empty community's has no radius.

    Unclustered nodes follow, with a disc for each part of the default partition. A community of all nodes would
    show nothing, so it is opened: its nodes are placed in that way too, and its disc lies around them.
    """

    centres: np.ndarray  # complex
    radii: np.ndarray
    discs: Family
    edges: sparse.csr_array
    place: np.ndarray  # each node's, in a row in which every cluster of the tree is one stretch

    @staticmethod
    def of(run: Run, clusters: Family, open_whole: bool = True) -> Arrangement:
        """The communities may overlap, be empty, or leave nodes out. Without ``open_whole`` none is opened."""
        n, edges = len(run.network), run.input.edges.matrix().astype(np.float64)
        if not n:
            return Arrangement(
                np.zeros(clusters.n_sets, complex), np.zeros(clusters.n_sets), clusters, edges, np.zeros(0)
            )
        with run.input.workers() as workers:
            nesting = run.input.nesting(workers)
        levels = list(nesting.partitions())
        place = np.argsort(np.lexsort(levels))
        is_whole = (clusters.sizes == n) & open_whole
        parts = clusters.filtered(~is_whole[clusters.owners])
        rest = parts.uncovered(n)
        discs = (
            Family.joined(parts, Family.of_labels(levels[nesting.default - 1][rest]).renamed(rest))
            if len(rest)
            else parts
        )
        used = np.flatnonzero(discs.sizes)
        middles = np.bincount(discs.owners, place[discs.members])[used] / discs.sizes[used]
        used = used[np.lexsort((discs.sizes[used], middles))]  # so that the order of the communities does not count
        holds, sizes = discs.take(used).matrix(n, np.float64), discs.sizes[used]
        between = off_diagonal(holds @ edges @ holds.T)
        centres, radii = np.zeros(discs.n_sets, complex), np.zeros(discs.n_sets)
        centres[used], radii[used] = pack_discs(between, sizes, np.sort(middles))
        radii[np.flatnonzero(is_whole)] = 1
        return Arrangement(centres, radii, discs, edges, place)

    def positions(self) -> np.ndarray:
        """Those of the nodes, as n × 2 within the unit disc. Each lies towards its neighbours in any disc."""
        n = len(self.place)
        if not n:
            return np.zeros((0, 2))
        home, edges = self._homes(), self.edges.tocoo()
        inside = home[edges.row] == home[edges.col]
        ties = sparse.csr_array((edges.data[inside], (edges.row[inside], edges.col[inside])), (n, n))
        source, target, weight = edges.row[~inside], edges.col[~inside], edges.data[~inside]
        way = self.centres[home[target]] - self.centres[home[source]]
        outward = np.zeros(n, complex)
        np.add.at(outward, source, _OUTWARD * weight * way / np.maximum(np.abs(way), 1e-12))
        points = self.centres[home] + self.radii[home] * fill_discs(ties, home, self.place, outward, _ROUNDS)
        return np.column_stack([points.real, points.imag])

    def _homes(self) -> np.ndarray:
        """Of each node's discs, the one to whose members it has the most weight on average."""
        n, nodes, owners = len(self.place), self.discs.members, self.discs.owners
        weight = np.zeros(len(nodes))
        if len(nodes) > n:
            ties = sparse.csr_array(self.edges @ self.discs.matrix(n, np.float64).T)
            weight = ties[nodes, owners] / self.discs.sizes[owners]
        order = np.lexsort((-weight, nodes))
        return owners[order[np.searchsorted(nodes[order], np.arange(n))]].astype(np.int64)

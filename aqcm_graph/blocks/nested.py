"""Blocks of blocks. The edges between blocks are a multigraph, which has a block model in turn, without degrees.

That describes them in fewer nats than the flat model's uniform code, so smaller blocks can pay.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist

from ..network.edges import compact, of_groups
from ..runtime.workers import Workers
from ..structures.nesting import Nesting
from .counting import log_assignments, log_multisets
from .model import Multigraph, between_blocks, each_once, length_given_counts, pairs_among
from .search import Search

_CUTS = 40  # of a dendrogram, among which the start is chosen
_SWEEPS = 5


def nested_length(counts: sparse.csr_array, directed: bool, steps: Sequence[np.ndarray]) -> float:
    """For the steps of a `Nesting`. It is graph-tool's ``NestedBlockState.entropy()``."""
    if not len(steps[0]):
        return 0.0
    length = length_given_counts(counts, directed, steps[0])
    between = between_blocks(counts, steps[0])
    for step in steps[1:]:
        between = between_blocks(between, step)
        length += _Level.of(between, directed).length(np.bincount(step))
    return length


class _Level(NamedTuple):
    """Groups of blocks, with the number of edges between each two that have any."""

    one: np.ndarray
    other: np.ndarray
    edges: np.ndarray
    directed: bool
    nodes: int = 0  # if the blocks are those of the nodes, which then have to be divided among them

    @staticmethod
    def of(between: sparse.csr_array, directed: bool, nodes: int = 0) -> _Level:
        once = each_once(between, directed)
        return _Level(once.row, once.col, once.data, directed, nodes)

    def _spread(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """The codes for dealing out each count of edges over the pairs of blocks, of which the ends have so many."""
        return log_multisets(np.where(self.one == self.other, pairs_among(one, self.directed), one * other), self.edges)

    def _sizes(self, total: int) -> float:
        return log_multisets(total, max(self.nodes - total, 0))

    def length(self, counts: np.ndarray) -> float:
        """For so many blocks in each group."""
        spread = self._spread(counts[self.one], counts[self.other]).sum()
        return float(spread + log_assignments(counts) + self._sizes(counts.sum()))

    def saving(self, counts: np.ndarray) -> np.ndarray:
        """For each group, by how much `length` falls with one block less there."""
        one, other, total = counts[self.one], counts[self.other], counts.sum()
        now = self._spread(one, other)
        saved = np.bincount(self.one, now - self._spread(one - 1, other), len(counts))
        saved += np.bincount(self.other, now - self._spread(one, other - 1), len(counts))
        return saved + np.log(total / counts) + self._sizes(total) - self._sizes(total - 1)


def nested_levels(
    counts: sparse.csr_array, directed: bool, labels: np.ndarray, start: np.ndarray, workers: Workers
) -> Nesting:
    """The levels above some blocks, and one below them if that shortens the description. ``start`` is finer."""
    between, steps = between_blocks(counts, labels), [labels]
    while steps[-1].max():
        steps.append(workers.call(_groups, between, directed, workers.stop))
        between = between_blocks(between, steps[-1])
    prior = _Level.of(between_blocks(counts, labels), directed, len(labels))
    finer = Search(Multigraph.of(counts, directed), labels, prior, None, workers.stop).best(start, workers)
    options = [Nesting(steps, 1), Nesting([finer, of_groups(finer, labels), *steps[1:]], 2)]
    return min(options[: 1 + (finer.max() > labels.max())], key=lambda one: nested_length(counts, directed, one.steps))


def _groups(between: sparse.csr_array, directed: bool, stop: np.ndarray) -> np.ndarray:
    """The best cut of a dendrogram of the blocks' profiles, and then moves. Above the groups is only the root."""
    count, matrix = between.shape[0], between.toarray()

    def length(groups: np.ndarray) -> float:
        level, found = _Level.of(between_blocks(between, groups), directed), groups.max() + 1
        root = log_multisets(pairs_among(found, directed), level.edges.sum()) + np.log(found)
        return level.length(np.bincount(groups)) + root

    profiles = np.log1p(np.hstack([matrix, matrix.T]) if directed else matrix)
    # A block's own edges are missing from its neighbours' profiles, which cosines mind less than distances do.
    unit = profiles / np.maximum(np.linalg.norm(profiles, axis=1, keepdims=True), 1e-9)
    wanted = np.unique(np.geomspace(1, count - 1, _CUTS).round())
    options = []
    for tree in (linkage(pdist(profiles), "ward"), linkage(pdist(unit), "ward")):
        found = (compact(fcluster(tree, number, "maxclust")) for number in wanted)  # SciPy 1.14 can give too many
        cuts = [np.zeros(count, np.int32), *(groups for groups in found if groups.max() + 1 < count)]
        options.append(_moved(matrix, directed, min(cuts, key=length), stop))
    return min(options, key=length)


def _moved(matrix: np.ndarray, directed: bool, groups: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Each block in turn goes to the group where it costs least. None is emptied."""
    count, sizes = groups.max() + 1, np.bincount(groups)
    between, half = between_blocks(sparse.csr_array(matrix), groups).toarray(), 2 - directed
    for _ in range(_SWEEPS):
        before = groups.copy()
        for block in range(len(groups)):
            if stop[0] or sizes[groups[block]] == 1:
                continue
            own, loops = groups[block], matrix[block, block]
            outward, inward = (
                np.bincount(groups, ties, count).astype(np.int64) for ties in (matrix[block], matrix[:, block])
            )
            outward[own], inward[own] = outward[own] - loops, inward[own] - loops
            _shift(between, sizes, own, -outward, -inward, -loops, -1)
            cost = -np.log(sizes + 1.0)
            for table, ties in [(between, outward), (between.T, inward)][: 1 + directed]:
                rise = log_multisets(np.outer(sizes + 1, sizes), table + ties) - log_multisets(
                    np.outer(sizes, sizes), table
                )
                cost += rise.sum(axis=1) - rise.diagonal()
            cost += log_multisets(
                pairs_among(sizes + 1, directed), (between.diagonal() + outward + inward + loops) / half
            )
            cost -= log_multisets(pairs_among(sizes, directed), between.diagonal() / half)
            groups[block] = own if cost[own] < cost.min() + 1e-7 else cost.argmin()
            _shift(between, sizes, groups[block], outward, inward, loops, 1)
        if (before == groups).all():
            break
    return groups


def _shift(
    between: np.ndarray, sizes: np.ndarray, group: int, outward: np.ndarray, inward: np.ndarray, loops: int, size: int
) -> None:
    between[group] += outward
    between[:, group] += inward
    between[group, group] += loops
    sizes[group] += size

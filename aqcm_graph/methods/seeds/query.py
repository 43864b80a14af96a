"""Queries on one network, with what they share prepared once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...network import Network
from ...network.edges import Edges
from ...partition.layers import layers_of
from ...partition.objective import sum_of
from .closeness import closeness_of, mean_among
from .sweep import Workspace, diffuse, sweep_cut

_CORE, _WIDE = (0.5, 0.0), (0.2, 1.0)  # the powers of a set's size and of its pieces, which its quality is divided by
_BORDER = (0.0, 1.0)  # the price on size chose the scale, and would leave out the members that are tied loosely
_TIGHT = 0.6  # the mean closeness of its edges from which a core is a community by itself
_LEAST_REACH, _MOST_REACH = 3, 30  # how far a set grows, in multiples of the best size so far
_MENDS = 3
_CLEAR = 0.85  # the separation from which a community stands clearly apart


class Found(NamedTuple):
    """A ranking of nodes, by their numbers, and where it is cut."""

    ranking: np.ndarray  # the seeds, and then the candidates from the best
    scores: np.ndarray  # the seeds and the best candidate have 1
    size: int
    quality: float
    separation: float  # 1 if no weight leaves the community, and 0 if as much does as by chance
    pieces: int  # its connected parts that hold seeds

    @property
    def members(self) -> np.ndarray:
        """The community."""
        return self.ranking[: self.size]


class Searcher:
    """Answers queries from any number of threads, each of which borrows a workspace."""

    def __init__(self, network: Network) -> None:
        self.labels = network.labels
        self.index = {label: number for number, label in enumerate(network.labels)}
        edges = Edges.of_matrix(sum_of(layers_of(network)).matrix().sorted_indices())
        self._closeness = closeness_of(edges)
        # Without the root, a few heavy edges would be a community.
        roots = np.copysign(np.sqrt(abs(edges.weights)), edges.weights)
        self._edges = edges._replace(weights=roots * self._closeness.weights)
        self._degree = edges.row_sums(np.maximum(self._edges.weights, 0))
        self._volume = float(self._degree.sum())
        self._idle: list[Workspace] = []

    def around(self, seeds: list[int]) -> Found:
        """The community of distinct seeds.

        A high price on size gives the core. That is a group in its own right if its members share their neighbours.
        If they do not, or if it links no two seeds and a wider set links all, it may be only a part of the community.
        The wider set then wins if it is more separate than the core is tight.
        """
        try:
            work = self._idle.pop()
        except IndexError:
            work = Workspace.of(len(self.labels))
        sources, n_seeds = np.array(seeds), len(seeds)
        # A walk from a few nodes misses the members that are far from them, so a second starts from the first cut.
        found = self._cut(work, self._cut(work, sources, n_seeds, _CORE).members, n_seeds, _CORE)
        tightness = mean_among(self._closeness, found.members, work.is_marked)
        if tightness < _TIGHT or found.pieces == n_seeds > 1:
            wide = self._grown(work, sources)
            if wide.separation > tightness and (tightness < _TIGHT or wide.pieces == 1):
                found = wide
        self._idle.append(work)
        return found

    def groups(self, seeds: list[int]) -> list[list[int]]:
        """The seeds, grouped by whether their own communities overlap. Unless all those are clear, there is one group.

        The members of one loose group often have small communities of their own, so that alone shows nothing.
        """
        if len(seeds) == 1:
            return [seeds]
        group_of: dict[int, int] = {}
        groups: dict[int, list[int]] = {}
        for seed in seeds:
            if seed not in group_of:
                own = self.around([seed])
                if own.separation < _CLEAR:
                    return [seeds]
                members = own.members.tolist()
                group = next((group_of[node] for node in members if node in group_of), seed)
                for node in members:
                    group_of.setdefault(node, group)
            groups.setdefault(group_of[seed], []).append(seed)
        return list(groups.values())

    def _grown(self, work: Workspace, seeds: np.ndarray) -> Found:
        """The best cut, at a low price on size, of a set that doubles along its own ranking.

        The less the best so far stands apart, the further the set grows past it. Walks from the best mend its border,
        and the last of them may add a tenth at no price.
        """

        def cut(sources: np.ndarray) -> Found:
            return self._cut(work, sources, len(seeds), _WIDE, 2 * len(sources) + 1)

        best = last = cut(seeds)
        size = 2 * len(seeds) + 1
        while size <= len(last.ranking) and size < best.size * _reach(best):
            last, size = cut(last.ranking[:size]), 2 * size + 1
            best = last if last.quality > best.quality else best
        for _ in range(_MENDS):
            last = cut(best.members)
            if last.quality <= best.quality * (1 + 1e-9):  # the same set again, but for rounding
                break
            best = last
        return self._cut(work, best.members, len(seeds), _BORDER, best.size + best.size // 10)

    def _cut(
        self, work: Workspace, sources: np.ndarray, n_seeds: int, powers: tuple[float, float], most: int | None = None
    ) -> Found:
        """Rank the nodes by a walk from the sources, of which the first are the seeds, and keep ``most`` or fewer."""
        nodes, visits = diffuse(self._edges, self._degree, work, sources, n_seeds)
        # Dividing by the whole degree ranks leaves above the nodes that hold a community together; by none, hubs.
        scores = np.divide(visits, np.sqrt(self._degree[nodes]), out=np.zeros(len(nodes)), where=visits > 0)
        scores[:n_seeds] = scores[n_seeds:].max(initial=0) or 1
        order = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]
        ranking, parent = nodes[order], np.arange(len(order[:most]) + 1)
        cut = sweep_cut(
            self._edges, self._degree, self._volume, work.position, ranking[:most], parent, n_seeds, *powers
        )
        return Found(ranking, scores[order] / scores[0], *cut)


def _reach(best: Found) -> float:
    """How many times its size a set must grow to before this is taken for the best."""
    return min(_LEAST_REACH * (best.pieces / max(best.separation, 1e-9)) ** 2, _MOST_REACH)

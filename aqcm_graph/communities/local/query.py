"""Queries on one network, with what they share prepared once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...network import Network
from ..layers import layers_of
from ..objective import sum_of
from .sweep import Workspace, diffuse, sweep

_CLEAR = 0.25  # the normalised cut up to which a community stands clearly apart


class Found(NamedTuple):
    """A ranking of nodes, by their numbers, and where it is cut."""

    ranking: np.ndarray  # the seeds, and then the candidates from the best
    scores: np.ndarray  # the seeds and the best candidate have 1
    size: int
    is_clear: bool  # whether the community stands clearly apart from the rest

    @property
    def members(self) -> np.ndarray:
        """The community."""
        return self.ranking[: self.size]


class Searcher:
    """Answers queries from any number of threads, each of which borrows a workspace."""

    def __init__(self, network: Network) -> None:
        self.labels = network.labels
        self.index = {label: number for number, label in enumerate(network.labels)}
        links = sum_of(layers_of(network))
        # Without the root, a few heavy edges would be a community.
        self._links = links._replace(weights=np.copysign(np.sqrt(abs(links.weights)), links.weights))
        self._degree = links.row_sums(np.maximum(self._links.weights, 0))
        self._volume = float(self._degree.sum())
        self._idle: list[Workspace] = []

    def around(self, seeds: list[int]) -> Found:
        """The community of distinct seeds.

        A walk from a few nodes misses the members that are far from them, so a second starts from the first cut.
        """
        try:
            work = self._idle.pop()
        except IndexError:
            work = Workspace.of(len(self.labels))
        first = self._cut(work, np.array(seeds), len(seeds))
        found = self._cut(work, first.members, len(seeds))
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
                if not own.is_clear:
                    return [seeds]
                members = own.members.tolist()
                group = next((group_of[node] for node in members if node in group_of), seed)
                for node in members:
                    group_of.setdefault(node, group)
            groups.setdefault(group_of[seed], []).append(seed)
        return list(groups.values())

    def _cut(self, work: Workspace, sources: np.ndarray, n_seeds: int) -> Found:
        """Rank the nodes by a walk from the sources, of which the first are the seeds, and cut the ranking."""
        nodes, visits = diffuse(self._links, self._degree, work, sources)
        # Dividing by the whole degree ranks leaves above the nodes that hold a community together; by none, hubs.
        scores = np.divide(visits, np.sqrt(self._degree[nodes]), out=np.zeros(len(nodes)), where=visits > 0)
        scores[:n_seeds] = scores[n_seeds:].max(initial=0) or 1
        order = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]
        ranking = nodes[order]
        size, inside, volume = sweep(
            self._links, self._degree, self._volume, work.is_marked, ranking, visits[order], n_seeds
        )
        # The normalised cut, multiplied out so that a node without edges counts as clear.
        is_clear = (volume - inside) * self._volume <= _CLEAR * volume * (self._volume - volume)
        return Found(ranking, scores[order] / scores[0], size, is_clear)

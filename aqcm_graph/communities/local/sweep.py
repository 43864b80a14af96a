"""A short random walk from a set of nodes, and the sweep cut of the ranking that it gives."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.compiled import kernel
from ..links import Links

_STEPS = 3
_TRUNCATION = 2e-5  # the probability per edge below which a node passes nothing on
_SIZE_POWER = 0.75


class Workspace(NamedTuple):
    """Arrays by node, which one query at a time uses and leaves zero. So none pays for the graph's size."""

    probability: np.ndarray  # that the walk is at a node
    arriving: np.ndarray  # the same after the step that is under way
    visits: np.ndarray  # its sum over the steps
    is_marked: np.ndarray
    reached: np.ndarray  # a list of nodes, which need not be zero

    @staticmethod
    def of(n: int) -> Workspace:
        """For a graph of n nodes."""
        return Workspace(np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n, np.bool_), np.zeros(n, np.int32))


def diffuse(links: Links, degree: np.ndarray, work: Workspace, sources: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nodes that a walk from the sources reaches, the sources first, and each one's share of its visits.

    Negative edges take visits away, down to none.
    """
    work.reached[: len(sources)] = sources
    work.probability[sources], work.is_marked[sources] = 1 / len(sources), True
    nodes = work.reached[: _walk(links, degree, work, len(sources))].copy()
    visits = np.maximum(work.visits[nodes], 0)
    work.probability[nodes], work.visits[nodes], work.is_marked[nodes] = 0, 0, False
    return nodes, visits / (visits.sum() or 1)


@kernel
def _walk(links: Links, degree: np.ndarray, work: Workspace, count: int) -> int:
    """Walk from ``reached[:count]``, and return the new count.

    The probabilities add up to 1 at most, so a step after the first reads fewer than 1 / `_TRUNCATION` edges.
    """
    for step in range(_STEPS):
        for node in work.reached[:count]:
            start, stop = links.offsets[node], links.offsets[node + 1]
            if degree[node] == 0 or (step > 0 and work.probability[node] <= _TRUNCATION * (stop - start)):
                continue
            flow = work.probability[node] / degree[node]
            for entry in range(start, stop):
                other = links.targets[entry]
                work.arriving[other] += flow * links.weights[entry]
                if not work.is_marked[other]:
                    work.is_marked[other], work.reached[count] = True, other
                    count += 1
        for node in work.reached[:count]:
            work.visits[node] += work.arriving[node]
            work.probability[node], work.arriving[node] = work.arriving[node], 0.0
    return count


@kernel
def sweep(
    links: Links,
    degree: np.ndarray,
    total: float,
    is_inside: np.ndarray,
    ranking: np.ndarray,
    visits: np.ndarray,
    shortest: int,
) -> tuple[int, float, float]:
    """The size, inner weight and volume of the best prefix of a ranking. ``total`` is the graph's volume.

    A prefix's quality is the share of its weight that stays inside, less the share that would by chance, times its
    share of the ``visits``, over a power of its size. Without the visits, a tight handful of nodes would beat the
    community around it. On a tie the longer prefix wins.
    """
    inside, volume, visited = 0.0, 0.0, 0.0
    highest, best = -np.inf, (shortest, 0.0, 0.0)
    for place in range(len(ranking)):
        node, size = ranking[place], place + 1
        bound = size**-_SIZE_POWER
        if bound < highest:  # the other factors are at most 1, so no longer prefix can win
            break
        is_inside[node] = True
        volume += degree[node]
        visited += visits[place]
        for entry in range(links.offsets[node], links.offsets[node + 1]):
            inside += 2.0 * links.weights[entry] * is_inside[links.targets[entry]]
        if size >= shortest and volume > 0:
            quality = (inside / volume - volume / total) * visited * bound
            if quality >= highest:
                highest, best = quality, (size, inside, volume)
    for node in ranking:
        is_inside[node] = False
    return best

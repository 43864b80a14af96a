"""A short random walk from a set of nodes, and the sweep cut of the ranking that it gives."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...network.edges import Edges
from ...runtime.compiled import inner, kernel

_STEPS = 2
_FROM_SEEDS = 0.15  # the share of the walks that start from a seed, whatever the other sources
_TRUNCATION = 2e-5  # the probability per edge below which a node passes nothing on


class Workspace(NamedTuple):
    """Arrays by node, which one query at a time uses and leaves zero. So none pays for the graph's size."""

    probability: np.ndarray  # that the walk is at a node
    arriving: np.ndarray  # the same after the step that is under way
    visits: np.ndarray  # its sum over the steps
    is_marked: np.ndarray
    position: np.ndarray  # in the prefix that is swept, from 1
    reached: np.ndarray  # a list of nodes, which need not be zero

    @staticmethod
    def of(n: int) -> Workspace:
        """For a graph of n nodes."""
        return Workspace(*(np.zeros(n, kind) for kind in (float, float, float, bool, np.int32, np.int32)))


def diffuse(
    edges: Edges, degree: np.ndarray, work: Workspace, sources: np.ndarray, n_seeds: int
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes that a walk from the sources reaches, the sources first, and their expected visits.

    The first sources are the seeds. Negative edges take visits away, down to none.
    """
    work.reached[: len(sources)] = sources
    work.probability[sources], work.is_marked[sources] = (1 - _FROM_SEEDS) / len(sources), True
    work.probability[sources[:n_seeds]] += _FROM_SEEDS / n_seeds
    nodes = work.reached[: _walk(edges, degree, work, len(sources))].copy()
    visits = np.maximum(work.visits[nodes], 0)
    work.probability[nodes], work.visits[nodes], work.is_marked[nodes] = 0, 0, False
    return nodes, visits


@kernel
def _walk(edges: Edges, degree: np.ndarray, work: Workspace, count: int) -> int:
    """Walk from ``reached[:count]``, and return the new count.

    The probabilities add up to 1 at most, so a step after the first reads fewer than 1 / `_TRUNCATION` edges.
    """
    for step in range(_STEPS):
        for node in work.reached[:count]:
            start, stop = edges.offsets[node], edges.offsets[node + 1]
            if degree[node] == 0 or (step > 0 and work.probability[node] <= _TRUNCATION * (stop - start)):
                continue
            flow = work.probability[node] / degree[node]
            for entry in range(start, stop):
                other = edges.targets[entry]
                work.arriving[other] += flow * edges.weights[entry]
                if not work.is_marked[other]:
                    work.is_marked[other], work.reached[count] = True, other
                    count += 1
        for node in work.reached[:count]:
            work.visits[node] += work.arriving[node]
            work.probability[node], work.arriving[node] = work.arriving[node], 0.0
    return count


@kernel
def sweep_cut(
    edges: Edges,
    degree: np.ndarray,
    total: float,
    position: np.ndarray,
    ranking: np.ndarray,
    parent: np.ndarray,
    n_seeds: int,
    size_power: float,
    piece_power: float,
) -> tuple[int, float, float, int]:
    """The best prefix of a ranking: its size, quality, separation, and how many of its connected pieces hold seeds.

    The separation is (p − q) / (1 − q), where p is the share of its weight that stays inside and q its share of the
    graph's ``total``. The quality is (p − q) √(h / (1 − q)), over powers of the size and the pieces, where h is the
    mean share of a seed's weight that it holds. On a tie the longer prefix wins. ``parent`` counts up to the length.
    """
    inside, volume, held, pieces = 0.0, 0.0, 0.0, n_seeds
    best = (n_seeds, -np.inf, 1.0, n_seeds)  # which stands if the seeds have no edges
    for size in range(1, len(ranking) + 1):
        node, bound = ranking[size - 1], size**-size_power
        if bound < best[1]:  # the other factors are at most 1, so no longer prefix can win
            break
        position[node] = size
        volume += degree[node]
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            other, weight = edges.targets[entry], edges.weights[entry]
            if position[other] == 0:
                continue
            inside += 2.0 * weight
            if weight > 0 and position[other] <= n_seeds:
                held += weight / degree[other] + (size <= n_seeds) * weight / degree[node]
            if weight > 0 and pieces > 1:
                pieces -= _unite(parent, size, position[other]) <= n_seeds
        if size >= n_seeds and volume > 0:
            rest = 1 - volume / total
            separation = 1 - (1 - inside / volume) / rest if rest > 1e-9 else 1.0
            quality = separation * np.sqrt(max(rest, 0.0))
            if quality > 0:
                quality *= np.sqrt(held / n_seeds) * bound / pieces**piece_power
            if quality >= best[1]:
                best = (size, quality, separation, pieces)
    for node in ranking:
        position[node] = 0
    return best


@inner
def _unite(parent: np.ndarray, one: int, other: int) -> int:
    """Join two trees under the lower root, and return the higher. If they are one tree, return a number beyond all."""
    while parent[one] != one or parent[other] != other:
        parent[one], parent[other] = parent[parent[one]], parent[parent[other]]
        one, other = parent[one], parent[other]
    parent[max(one, other)] = min(one, other)
    return max(one, other) if one != other else len(parent)

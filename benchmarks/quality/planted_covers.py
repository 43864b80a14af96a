"""Graphs in the manner of Lancichinetti and Fortunato's overlapping benchmark."""

import numpy as np
from scipy import sparse

from aqcm_graph.structures.family import Family

# The share of the nodes that is in several groups, the number of groups for each of those, and the mixing.
SETTINGS = [(0.1, 2, 0.1), (0.1, 4, 0.3), (0.3, 2, 0.3), (0.5, 2, 0.1), (0.3, 4, 0.1), (0.5, 3, 0.3)]
_REWIRINGS = 30


def overlapping_lfr(
    seed: int,
    share: float,
    memberships: int,
    mixing: float,
    n: int = 2000,
    degrees: tuple[int, int] = (10, 50),
    sizes: tuple[int, int] = (20, 100),
) -> tuple[sparse.csr_array, Family]:
    """Degrees and sizes follow powers −2 and −1. A node divides its inner edges evenly among its groups."""
    random = np.random.default_rng(seed)
    degree = _power_law(random, degrees, 2, n)
    count = np.where(random.permutation(n) < share * n, memberships, 1)
    inner = np.floor((1 - mixing) * degree / count + random.random(n)).astype(int)
    size = _power_law(random, sizes, 1, count.sum() // sizes[0] + 1)
    size = size[: np.searchsorted(size.cumsum(), count.sum()) + 1]
    groups: list[list[int]] = [[] for _ in size]
    room = size.astype(float)
    for node in np.lexsort((-count, -inner)):  # the choosiest first
        chance = room * np.where(size > inner[node], 1, 1e-6) + 1e-9
        for group in random.choice(len(size), count[node], replace=False, p=chance / chance.sum()):
            groups[group].append(node)
            room[group] = max(room[group] - 1, 0)
    edges: set[tuple[int, int]] = set()
    for members in groups:
        _wire(random, np.repeat(members, inner[members]), edges)
    _wire(random, np.repeat(np.arange(n), np.maximum(degree - count * inner, 0)), edges)
    ends = np.array(sorted(edges), np.int32).T
    upper = sparse.csr_array((np.ones(len(edges)), tuple(ends)), (n, n))
    return upper + upper.T, Family.of_sets(filter(None, groups))


def _power_law(random: np.random.Generator, bounds: tuple[int, int], power: int, count: int) -> np.ndarray:
    values = np.arange(bounds[0], bounds[1] + 1)
    return random.choice(values, count, p=(1 / values**power) / (1 / values**power).sum())


def _wire(random: np.random.Generator, stubs: np.ndarray, edges: set[tuple[int, int]]) -> None:
    """Pair the stubs at random. Those that would repeat an edge or make a loop try again."""
    for _ in range(_REWIRINGS):
        left = []
        for pair in np.sort(random.permutation(stubs)[: len(stubs) // 2 * 2].reshape(-1, 2)).tolist():
            if pair[0] == pair[1] or tuple(pair) in edges:
                left += pair
            else:
                edges.add(tuple(pair))
        stubs = np.array(left, int)

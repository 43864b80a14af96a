"""Items spread evenly over the unit disc of their group, near those that they are tied to. Points are complex."""

import numpy as np
from scipy import sparse

_PER_RING = 3.3  # a disc with r rings holds about this many times r² items


def fill_discs(
    ties: sparse.csr_array, groups: np.ndarray, place: np.ndarray, outward: np.ndarray, rounds: int
) -> np.ndarray:
    """Start with a wedge for each stretch of ``place``, then by turns move towards neighbours and spread out again.

    ``ties`` stay within groups. ``outward`` is the sum of the pulls on each item from beyond its group.
    """
    random, sizes = np.random.default_rng(0), np.bincount(groups)
    points = np.exp(2j * np.pi * _quantiles(groups, place / (place.max() + 1))) * random.uniform(0.5, 1, len(groups))
    points *= np.exp(1j * np.angle(_sums(groups, outward * points.conj())))[groups]
    total = np.maximum(ties.sum(axis=1) + np.abs(outward), 1e-300)
    for _ in range(rounds):
        points = 0.3 * points + 0.7 * (ties @ points.real + 1j * (ties @ points.imag) + outward) / total
        points -= (_sums(groups, points) / np.maximum(sizes, 1))[groups]
        points = _on_rings(groups, points)
    rings = _ring_counts(sizes)[groups]
    shake = random.uniform(-1, 1, (len(groups), 2)) @ [1, 1j]  # a large lattice would shimmer
    return points + 0.33 * shake / rings * (rings > 4)


def _on_rings(groups: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Equally far apart, in the same order from the middle outwards, and in the same order around each ring."""
    sizes = np.bincount(groups)
    counts, distance = _ring_counts(sizes), np.abs(points)
    ring = (counts[groups] * np.sqrt(_quantiles(groups, distance / (1 + distance)))).astype(np.int64)
    circle = (np.cumsum(counts) - counts)[groups] + ring
    even = np.exp(2j * np.pi * _quantiles(circle, (np.angle(points) + np.pi) / 7))
    turn = np.exp(1j * np.angle(_sums(circle, points * even.conj())))[circle]
    return even * turn * (ring + 0.65) / (counts[groups] + 0.1) * (sizes[groups] > 1)


def _ring_counts(sizes: np.ndarray) -> np.ndarray:
    return np.maximum(np.sqrt(sizes / _PER_RING).round(), 1).astype(np.int64)


def _quantiles(groups: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Each item's rank in its group, as a share between 0 and 1. Keys are from 0 to under 1."""
    sizes, rank = np.bincount(groups), np.empty(len(groups))
    rank[np.argsort(groups + keys.round(9), kind="stable")] = np.arange(len(groups))
    return (rank - (np.cumsum(sizes) - sizes)[groups] + 0.5) / sizes[groups]


def _sums(groups: np.ndarray, points: np.ndarray) -> np.ndarray:
    return np.bincount(groups, points.real) + 1j * np.bincount(groups, points.imag)

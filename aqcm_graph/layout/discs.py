"""Packing discs so that linked ones are near, and filling each evenly with items. Points are complex."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

_WORK = 400_000  # discs × rounds
_FEWEST_ROUNDS, _MOST_ROUNDS = 12, 240
_ROUNDS_PER_SEARCH = 4  # for the pairs that may touch
_PER_RING = 3.3  # a disc with r rings holds about this many times r² items


def pack_discs(links: sparse.csr_array, sizes: np.ndarray, place: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centres and radii, within the unit disc, for areas in proportion to ``sizes``.

    ``links`` is symmetric with an empty diagonal. Discs with a similar ``place`` start side by side.
    """
    radii = np.sqrt(sizes / sizes.sum())
    room = 1.12 * radii + 0.2 / np.sqrt(len(sizes))
    pull, together = _pulls(links, sizes), np.zeros(len(sizes), np.int64)
    linked = pull.sum(axis=1)
    centres = fill_discs(pull, together, place, np.zeros(len(sizes), complex), 15) * 1.15 * np.linalg.norm(room)
    centres[linked == 0] *= 1.3
    rounds = int(np.clip(_WORK / len(sizes), _FEWEST_ROUNDS, _MOST_ROUNDS))
    for step, heat in enumerate(np.maximum(np.linspace(1, -0.4, rounds), 0).tolist()):
        if step % _ROUNDS_PER_SEARCH == 0:
            pairs = _near(centres, 1.4 * room)
        centres += 0.25 * heat * (pull @ centres - linked * centres)
        centres *= 1 - 0.03 * heat * min(1, 6 / np.sqrt(len(sizes)))
        for _ in range(3):
            centres += _pushes(centres, room, *pairs)
    one, other = _near(centres, radii)
    shrink, free = np.ones(len(sizes)), np.abs(centres[one] - centres[other]) / (radii[one] + radii[other])
    np.minimum.at(shrink, np.append(one, other), np.tile(free, 2))  # where a crowd has not come apart in time
    radii *= shrink
    for axis, unit in ((centres.real.copy(), 1), (centres.imag.copy(), 1j)):
        centres -= unit * ((axis - radii).min() + (axis + radii).max()) / 2
    reach = (np.abs(centres) + radii).max()
    return centres / reach, radii / reach


def _pulls(links: sparse.csr_array, sizes: np.ndarray) -> sparse.csr_array:
    """Each disc's links as shares of 1. They are squared, since on a dense graph all are linked a little."""
    ties = links.tocoo()
    strength = (ties.data / (ties.data.max(initial=0) or 1)) ** 2 / sizes[ties.col] + 1e-300
    strength /= np.bincount(ties.row, strength)[ties.row]
    return sparse.csr_array((strength, (ties.row, ties.col)), links.shape)


def _near(centres: np.ndarray, radii: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs, among them all that touch. Each is found from its larger disc."""
    plane = np.column_stack([centres.real, centres.imag])
    found = KDTree(plane).query_ball_point(plane, 2 * radii, return_sorted=True)
    one, other = np.repeat(np.arange(len(found)), list(map(len, found))), np.concatenate(found).astype(np.int64)
    first = (radii[one] > radii[other]) | ((radii[one] == radii[other]) & (one < other))
    return one[first], other[first]


def _pushes(centres: np.ndarray, room: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The moves that undo each overlap. The smaller disc gives way more."""
    apart = centres[one] - centres[other] + 1e-9 * np.exp(1j * (one + other))
    distance = np.abs(apart)
    push = apart / distance * np.maximum(room[one] + room[other] - distance, 0) / (room[one] ** 2 + room[other] ** 2)
    moves = np.zeros(len(centres), complex)
    np.add.at(moves, one, 0.8 * push * room[other] ** 2)
    np.add.at(moves, other, -0.8 * push * room[one] ** 2)
    return moves


def fill_discs(
    ties: sparse.csr_array, groups: np.ndarray, place: np.ndarray, outward: np.ndarray, rounds: int
) -> np.ndarray:
    """Spread items evenly over the unit disc of their group, near those that they are tied to.

    Start with a wedge for each stretch of ``place``, then by turns move towards neighbours and spread out again.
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

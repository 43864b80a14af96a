"""Discs that do not overlap, of which the linked ones are near. Points are complex."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from .rings import fill_discs

_WORK = 400_000  # discs × rounds
_FEWEST_ROUNDS, _MOST_ROUNDS = 12, 240
_ROUNDS_PER_SEARCH = 4  # for the pairs that may touch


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

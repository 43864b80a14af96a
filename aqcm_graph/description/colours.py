"""A colour for each community, which none of its neighbours has."""

from functools import cache

import numpy as np
from scipy import sparse

# From the palettes of Okabe and Ito and of Paul Tol, both made for colour-blind readers.
FIRST = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#DDCC77", "#882255")
TOLD_APART = 24  # so many colours can be told apart; the largest communities get one each
_STEPS = 18  # per channel, of the grid from which further colours are chosen
_CHOSEN = 256  # beyond so many, colours differ only in name
# sRGB to Oklab (Ottosson, 2020), in which distances are about as they are seen.
_TO_CONES = [[0.41222, 0.53633, 0.05145], [0.21190, 0.68070, 0.10740], [0.08830, 0.28172, 0.62998]]
_TO_LAB = [[0.21045, 0.79362, -0.00407], [1.97800, -2.42859, 0.45059], [0.02590, 0.78277, -0.80868]]


def community_colours(between: sparse.csr_array, sizes: np.ndarray) -> list[str]:
    """As ``#RRGGBB``. From the largest on, each takes the next colour in turn, or else the first that is free."""
    ties, numbers = sparse.csr_array(between + between.T), np.full(len(sizes), -1)
    for rank, one in enumerate(np.argsort(-sizes, kind="stable").tolist()):
        taken = numbers[ties.indices[ties.indptr[one] : ties.indptr[one + 1]]]
        free = np.ones(TOLD_APART + len(taken), bool)
        free[taken[(taken >= 0) & (taken < len(free))]] = False
        free[:TOLD_APART] = np.roll(free[:TOLD_APART], -rank)
        first = int(free.argmax())
        numbers[one] = (first + rank) % TOLD_APART if first < TOLD_APART else first
    colours = palette(int(numbers.max(initial=-1)) + 1)
    return [colours[number] for number in numbers.tolist()]


def lasting_colours(ids: list[np.ndarray], sizes: list[np.ndarray]) -> dict[int, str]:
    """A colour of its own for each id of a series. The most distinct go to those with the most members over time."""
    none = [np.zeros(0, np.int64)]
    distinct, which = np.unique(np.concatenate(none + ids), return_inverse=True)
    order = np.argsort(-np.bincount(which, np.concatenate(none + sizes)), kind="stable")
    return dict(zip(distinct[order].tolist(), palette(len(order)), strict=True))


def palette(count: int) -> list[str]:
    """So many distinct colours. The list only grows at its end."""
    colours = dict.fromkeys(FIRST if count <= len(FIRST) else _far_apart())
    step = 0
    while len(colours) < count:
        step += 1
        colours[f"#{0x303030 + (step * 0x3779B1 & 0x7F7F7F) + (step // 2**21):06X}"] = None
    return list(colours)[:count]


@cache
def _far_apart() -> list[str]:
    """After the first, each is as far as can be from all before it. None is grey, garish, very dark or very pale."""
    grid = np.indices((_STEPS,) * 3).reshape(3, -1).T * (255 // (_STEPS - 1))
    seen = _oklab(grid)
    chroma = np.hypot(seen[:, 1], seen[:, 2])
    usable = (seen[:, 0] > 0.38) & (seen[:, 0] < 0.84) & (chroma > 0.06) & (chroma < 0.19)
    grid, seen, colours = grid[usable], seen[usable], list(FIRST)
    first = _oklab(np.array([list(bytes.fromhex(colour[1:])) for colour in FIRST]))
    nearest = np.linalg.norm(seen[:, None] - first, axis=2).min(axis=1)
    while len(colours) < _CHOSEN:
        best = int(nearest.round(9).argmax())
        colours.append("#" + bytes(grid[best].tolist()).hex().upper())
        nearest = np.minimum(nearest, np.linalg.norm(seen - seen[best], axis=1))
    return colours


def _oklab(channels: np.ndarray) -> np.ndarray:
    return np.cbrt((channels / 255) ** 2.2 @ np.transpose(_TO_CONES)) @ np.transpose(_TO_LAB)

"""Joining linked groups two at a time, in rounds that each cost one pass over the links between them."""

import numpy as np

from ..runtime.compiled import kernel
from ..structures.passes import tops
from .links import Links, compact

_SLACK = 1.15  # a round takes the pairs within this factor of its bound


def closest_joined(links: Links, sizes: np.ndarray, largest: float, most: int) -> tuple[np.ndarray, float]:
    """A round of average linkage: at ``most`` so many joins, of which none makes a group above ``largest``.

    Returns the groups, and the highest resolution at which one of the joins pays; that is 0 if there is none.
    """
    left, right, weight = _pairs(links)
    closeness = weight / (links.mass[left] * links.mass[right]) * (sizes[left] + sizes[right] <= largest)
    highest = float(closeness.max(initial=0))
    chosen = _falling(closeness, highest / _SLACK if highest else np.inf)
    return _joined(
        links, left[chosen], right[chosen], weight[chosen], highest / _SLACK, 0.0, sizes, largest, most
    ), highest


def cheapest_joined(links: Links, count: int) -> np.ndarray:
    """Join the linked groups whose union lowers the quality least, until ``count`` are left or none is linked."""
    labels = links.singles()
    while links.n > count and len(links.targets):
        left, right, weight = _pairs(links)
        rise, most = weight - links.mass[left] * links.mass[right], max(1, (links.n - count) // 8)
        bound = np.partition(rise, -min(most, len(rise)))[-min(most, len(rise))]
        bound -= (_SLACK - 1) * abs(bound) + 1e-9 * weight.max()
        chosen = _falling(rise, bound)
        groups = _joined(links, left[chosen], right[chosen], weight[chosen], 1.0, bound, np.zeros(links.n), 0, most)
        links, labels = links.contracted(groups), groups[labels]
    return labels


def _pairs(links: Links) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    rows = np.repeat(links.singles(), np.diff(links.offsets))
    once = rows < links.targets
    return rows[once], links.targets[once], links.weights[once].astype(np.float64)


def _falling(values: np.ndarray, least: float) -> np.ndarray:
    chosen = np.flatnonzero(values >= least)
    return chosen[np.argsort(-values[chosen], kind="stable")]


def _joined(
    links: Links,
    left: np.ndarray,
    right: np.ndarray,
    weight: np.ndarray,
    resolution: float,
    least: float,
    sizes: np.ndarray,
    largest: float,
    most: int,
) -> np.ndarray:
    top = links.singles()
    _join(left, right, weight, links.mass * resolution**0.5, least, sizes.astype(np.float64), float(largest), most, top)
    return compact(tops(top))


@kernel
def _join(
    left: np.ndarray,
    right: np.ndarray,
    weight: np.ndarray,
    mass: np.ndarray,
    least: float,
    sizes: np.ndarray,
    largest: float,
    most: int,
    top: np.ndarray,
) -> None:
    """Join each pair that still raises the quality by ``least``, with the masses that its ends have gathered."""
    for pair in range(len(left)):
        one, other = left[pair], right[pair]
        while top[one] != one:
            top[one] = top[top[one]]
            one = top[one]
        while top[other] != other:
            top[other] = top[top[other]]
            other = top[other]
        fits = sizes[one] + sizes[other] <= largest
        if most and one != other and fits and weight[pair] - mass[one] * mass[other] >= least:
            top[other], mass[one], sizes[one] = one, mass[one] + mass[other], sizes[one] + sizes[other]
            most -= 1

"""Joining linked groups two at a time, in rounds that each cost one pass over the links between them."""

import numpy as np

from ..runtime.compiled import kernel
from ..structures.passes import tops
from .links import Links, compact

_SLACK = 1.15  # a round takes the pairs within this factor of the closest


def closest_joined(
    links: Links, sizes: np.ndarray, largest: float, most: int, even: bool = False
) -> tuple[np.ndarray, float]:
    """A round of average linkage: at ``most`` so many joins, of which none makes a group above ``largest``.

    Two groups of masses a and b are as close as their weight over ab, which is the highest resolution at which
    their join pays. If ``even``, that is multiplied by 1/a + 1/b, so that light groups go first. Returns the
    groups, and the closeness of the closest pair; that is 0 if there is none.
    """
    rows = np.repeat(links.singles(), np.diff(links.offsets))
    once = rows < links.targets
    left, right, weight = rows[once], links.targets[once], links.weights[once].astype(np.float64)
    one, other = links.mass[left], links.mass[right]
    closeness = weight / (one * other) * (1 / one + 1 / other if even else 1) * (sizes[left] + sizes[right] <= largest)
    highest = float(closeness.max(initial=0))
    chosen = np.flatnonzero(closeness >= (highest / _SLACK or np.inf))
    chosen, top = chosen[np.argsort(-closeness[chosen], kind="stable")], links.singles()
    state = links.mass.copy(), sizes.astype(np.float64), top
    _join(left[chosen], right[chosen], weight[chosen], highest / _SLACK, float(largest), most, even, *state)
    return compact(tops(top)), highest


def evenly_joined(links: Links, count: int) -> np.ndarray:
    """Join the closest groups, the light ones first, until ``count`` are left or none is linked."""
    labels = links.singles()
    while links.n > count and len(links.targets):
        groups, _ = closest_joined(links, np.zeros(links.n), 0, max(1, (links.n - count) // 8), even=True)
        links, labels = links.contracted(groups), groups[labels]
    return labels


@kernel
def _join(
    left: np.ndarray,
    right: np.ndarray,
    weight: np.ndarray,
    least: float,
    largest: float,
    most: int,
    even: bool,
    mass: np.ndarray,
    sizes: np.ndarray,
    top: np.ndarray,
) -> None:
    """Join each pair that is still as close as ``least``, with the masses that its ends have gathered."""
    for pair in range(len(left)):
        one, other = left[pair], right[pair]
        while top[one] != one:
            top[one] = top[top[one]]
            one = top[one]
        while top[other] != other:
            top[other] = top[top[other]]
            other = top[other]
        closeness = weight[pair] / (mass[one] * mass[other]) * (1 / mass[one] + 1 / mass[other] if even else 1.0)
        if most and one != other and sizes[one] + sizes[other] <= largest and closeness >= least:
            top[other], mass[one], sizes[one] = one, mass[one] + mass[other], sizes[one] + sizes[other]
            most -= 1

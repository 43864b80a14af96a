"""Joining linked groups two at a time, in rounds that each cost one pass over the links between them."""

import numpy as np

from ...network.edges import compact
from ...runtime.compiled import kernel
from ...structures.passes import tops
from ..objective import Objective, expected_weight

_SLACK = 1.15  # a round takes the pairs within this factor of the closest


def closest_joined(
    objective: Objective, sizes: np.ndarray, largest: float, most: int, even: bool = False
) -> tuple[np.ndarray, float | None]:
    """A round of average linkage: at ``most`` so many joins, of which none makes a group above ``largest``.

    Two linked groups are as close as the highest multiple of the resolution at which their join pays. If ``even``,
    that is multiplied by 1/a + 1/b for the volumes a and b, so that light groups go first. Returns the groups, and
    the closeness of the closest pair, if there is a pair.
    """
    edges, volume = objective.edges, objective.volume
    rows = edges.rows()
    pairs = np.flatnonzero((rows < edges.targets) & (sizes[rows] + sizes[edges.targets] <= largest))
    if not len(pairs):
        return edges.singles(), None
    left, right, surplus = rows[pairs], edges.targets[pairs], edges.weights[pairs].astype(np.float64)
    if objective.n_masses:  # the gain at resolution 0
        surplus = objective.net.matrix()[left, right] - objective.scaled(0).expected(left, right)
        objective = objective._replace(mass=objective.mass * objective.scalable)
    closeness = surplus / objective.expected(left, right) * (1 / volume[left] + 1 / volume[right] if even else 1)
    if even:  # where every join loses at any resolution, the least loss goes first
        closeness = np.where(surplus > 0, closeness, surplus)
    highest = float(closeness.max())
    least = min(highest / _SLACK, highest * _SLACK)
    chosen = np.flatnonzero(closeness >= least)
    chosen, top = chosen[np.argsort(-closeness[chosen], kind="stable")], edges.singles()
    state = objective.coupled_mass.flatten(), objective.mass.flatten(), volume.copy(), sizes.astype(np.float64), top
    _join(left[chosen], right[chosen], surplus[chosen], least, float(largest), most, even, *state)
    return compact(tops(top)), highest


def evenly_joined(objective: Objective, count: int) -> np.ndarray:
    """Join the closest groups, the light ones first, until ``count`` are left or none is linked."""
    labels = objective.singles()
    while objective.n > count and len(objective.edges.targets):
        groups, _ = closest_joined(objective, np.zeros(objective.n), 0, max(1, (objective.n - count) // 8), even=True)
        objective, labels = objective.contracted(groups), groups[labels]
    return labels


@kernel
def _join(
    left: np.ndarray,
    right: np.ndarray,
    surplus: np.ndarray,
    least: float,
    largest: float,
    most: int,
    even: bool,
    coupled_mass: np.ndarray,
    mass: np.ndarray,
    volume: np.ndarray,
    sizes: np.ndarray,
    top: np.ndarray,
) -> None:
    """Join each pair that is still as close as ``least``, with the masses that its ends have gathered."""
    columns = np.uint32(len(mass) // len(top))
    for pair in range(len(left)):
        one, other = left[pair], right[pair]
        while top[one] != one:
            top[one] = top[top[one]]
            one = top[one]
        while top[other] != other:
            top[other] = top[top[other]]
            other = top[other]
        closeness = surplus[pair] / expected_weight(coupled_mass, mass, np.uint32(one), np.uint32(other), columns)
        if even:
            closeness = closeness * (1 / volume[one] + 1 / volume[other]) if surplus[pair] > 0 else surplus[pair]
        if most and one != other and sizes[one] + sizes[other] <= largest and closeness >= least:
            top[other], volume[one], sizes[one] = one, volume[one] + volume[other], sizes[one] + sizes[other]
            for column in range(columns):
                coupled_mass[one * columns + column] += coupled_mass[other * columns + column]
                mass[one * columns + column] += mass[other * columns + column]
            most -= 1

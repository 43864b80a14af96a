"""Choosing the scale that a graph supports, by description length."""

import numpy as np
from scipy import sparse

from ..runtime.workers import Workers
from .moves import shorten_description
from .partition import Partition
from .scales import STEPS, Scales, is_finest, resolution_of

_SAME = 0.9  # two partitions that agree on this share of their pairs are one finding
_IDENTICAL = 0.99  # and with this share, a closer search would find nothing new
_FAR_STEP = 8  # a search that starts this far above resolution 1 need not look there
_SAME_COUNT = 1.01  # two nested cuts whose counts differ by no more than this factor are the same cut
_TOLERANCE = 0.1  # gains within this share of the best do not tell scales apart
_DOUBT = 10.0  # nats by which a small graph's split may fall short, and still be shown


def auto_partition(scales: Scales, workers: Workers) -> Partition:
    """The partition with the shortest description, or a coarser one that is nearly as short.

    A real scale holds when the resolution is halved or doubled. Where the best partition does not, it
    is a slice through structure that goes on at every scale, as in a graph of nearest neighbours, and
    the simplest partition that gains nearly as much is the safer answer. Description length also has
    a resolution limit of its own, in rings of a thousand cliques, so a finer scale that stands out in
    the bare tree wins if it gains nearly as much.
    """
    search = _Search(scales, workers)
    base = scales.components
    guess, crisp = _survey(scales)
    search.visit(*((0, 2, guess) if guess < _FAR_STEP else (guess, guess + 2)))
    while (best := search.best()) is not None and not search.holds(best, _IDENTICAL):
        if not (search.visit(best - 2, best + 2) or search.visit(best - 1, best + 1)):
            break
    if best is None or search.found[best].gain <= base.gain:
        search.visit(-1, 1)
        return _weak_split(search.splits(), base)

    chosen = search.found[best]
    enough = chosen.gain - _TOLERANCE * abs(chosen.gain)
    if crisp > max(best, 0):
        search.visit(crisp)
        if search.found[crisp].gain >= enough and _agreement(chosen, search.found[crisp]) < _SAME:
            return search.found[crisp]
    if search.holds(best, _SAME):
        return chosen
    step = best - 2
    while step in search.found and search.found[step].gain >= enough:
        step -= 2
        if step not in search.found:
            search.visit(step, step - 2)
    search.visit(step + 1)
    return min((split for split in (base, *search.splits()) if split.gain >= enough), key=lambda split: split.cost)


class _Search:
    """The steps of the grid that have been looked at, each polished for description length."""

    def __init__(self, scales: Scales, workers: Workers) -> None:
        self._scales, self._workers = scales, workers
        self.found: dict[int, Partition] = {}

    def visit(self, *steps: int) -> bool:
        """Look at these steps, and say whether any was new."""
        new = sorted({step for step in steps if step in STEPS} - self.found.keys())
        edges, workers = self._scales.edges, self._workers
        polished = workers.map(
            lambda start: shorten_description(edges, start, workers.stop), self._scales.on_grid(new, workers)
        )
        self.found.update(zip(new, polished, strict=True))
        return bool(new)

    def splits(self) -> list[Partition]:
        """Those that split a component, and beat the components by one measure or the other."""
        return [partition for partition in self.found.values() if self._is_split(partition)]

    def best(self) -> int | None:
        """The step with the shortest description; of equals, the one nearest to resolution 1."""
        steps = [step for step, partition in self.found.items() if self._is_split(partition)]
        return max(steps, key=lambda step: (self.found[step].gain, -abs(step)), default=None)

    def holds(self, step: int, agreement: float) -> bool:
        """Whether a step's partition is also found, this closely, at half or twice its resolution."""
        beside = (self.found[other] for other in (step - 2, step + 2) if other in self.found)
        return any(_agreement(self.found[step], other) > agreement for other in beside)

    def _is_split(self, partition: Partition) -> bool:
        base = self._scales.components
        better = partition.gain > base.gain or partition.modularity > base.modularity + 1e-12
        return partition.size > base.size and partition.modularity > 0 and better


def _survey(scales: Scales) -> tuple[int, int]:
    """Two steps from the bare cuts of the tree, which cost no pass over the edges. Either is 0 if there is none.

    The first has the shortest description, so a large graph starts near its scale. The second is nearly
    as short, and the finest whose cut stays the same over a fourfold range of resolutions.
    """
    sizes, gains = [], []
    for step in range(0, STEPS[-1], 2):
        partition = scales.cutter.score(resolution_of(step))
        sizes.append(partition.size)
        gains.append(partition.gain)
        if is_finest(partition, scales.edges):
            break
    if max(gains) <= scales.components.gain:
        return 0, 0
    crisp = [
        2 * at
        for at in range(1, len(sizes) - 1)
        if sizes[at + 1] <= _SAME_COUNT * sizes[at - 1] and gains[at] >= (1 - _TOLERANCE) * max(gains)
    ]
    return 2 * int(np.argmax(gains)), max(crisp, default=0)


def _weak_split(splits: list[Partition], base: Partition) -> Partition:
    """No split pays for itself. One that only just fails, as on a tree or a tiny graph, is shown all the same."""

    def repaid(split: Partition) -> float:
        return (split.fit - base.fit) / (split.cost - base.cost)

    splits = [split for split in splits if split.cost > base.cost]
    if nearly := [split for split in splits if repaid(split) >= 1 - _TOLERANCE]:
        return max(nearly, key=lambda split: split.modularity)
    closest = max(splits, key=repaid, default=base)
    return closest if base.gain - closest.gain < _DOUBT else base


def _agreement(one: Partition, other: Partition) -> float:
    """Dice's coefficient of the ordered pairs of nodes that each puts together."""
    table = sparse.csr_array((np.ones(len(one.labels)), (one.labels, other.labels)))
    return float(2 * (table.data**2).sum() / ((table.sum(axis=0) ** 2).sum() + (table.sum(axis=1) ** 2).sum()))

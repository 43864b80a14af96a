"""How the effort of the search for a scale falls with the size of the graph."""

from __future__ import annotations

from typing import NamedTuple

from ..objective import Objective
from .moves import WARM, warming
from .multilevel import Effort

_FULL_CARE = 5000  # nodes


def care(objective: Objective) -> float:
    """1 for a small graph, and toward 0 for a large one."""
    return min(1, _FULL_CARE / max(objective.n, 1))


def is_rough(care: float) -> bool:
    """Whether the graph is too large for the merger's start and for second passes to pay."""
    return care < 0.5


class Passes(NamedTuple):
    """The effort of each pass."""

    of_a_try: list[Effort]
    of_the_consensus: list[Effort]

    @staticmethod
    def of(care: float) -> Passes:
        """A try only has to show the scale and the cores, so on a large graph a rough pass of Louvain's will do."""
        count = 1 if is_rough(care) else 2
        trying = Effort(warming(max(2, round(6 * care))), not is_rough(care), 0.02 + 0.18 * (1 - care) ** 2)
        return Passes([trying] * count, [WARM._replace(few=0.01 * (1 - care))] * count)

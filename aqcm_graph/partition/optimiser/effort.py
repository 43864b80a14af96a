"""How the effort of a search falls with the size of the graph."""

from .moves import WARM, warming
from .sweeps import Effort

_FULL_EFFORT = 5000  # nodes


def effort_share(n: int) -> float:
    """1 for a graph of few nodes, and toward 0 for a large one."""
    return min(1, _FULL_EFFORT / max(n, 1))


def quick_pass(share: float, patience: int = 1) -> Effort:
    """Louvain's scheme, for a search that only has to show the scale and the cores of the communities."""
    return Effort(
        warming(patience * max(2, round(12 * share))), refines=False, tolerance=0.02 + 0.18 * (1 - share) ** 2
    )


def final_passes(share: float) -> list[Effort]:
    """Leiden's scheme, for the partition that is returned."""
    return [WARM._replace(tolerance=0.01 * (1 - share))] * (1 + round(share))

"""How the effort of a search falls, smoothly, with the size of the graph."""

from ..objective import Objective
from .moves import WARM
from .multilevel import Effort

_FULL_CARE = 5000  # nodes
_FEW = 0.02, 0.2  # the share of nodes that may still move when a try's level ends, at full care and in the limit
SETTLED = 0.01  # the same for the passes that follow the tries, in the limit
_LEAST_WARM = 2  # sweeps


def care(objective: Objective) -> float:
    """1 for a small graph, and toward 0 for a large one."""
    return min(1, _FULL_CARE / max(objective.n, 1))


def effort_of_a_try(care: float) -> Effort:
    """A try only has to show the scale and the cores, so on a large graph a rough pass of Louvain's will do."""
    sweeps = max(_LEAST_WARM, round(len(WARM.temperatures) * care**2))
    return Effort(WARM.temperatures[-sweeps:], care > 0.5, care * _FEW[0] + (1 - care) * _FEW[1])

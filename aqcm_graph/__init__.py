"""Communities at every scale from one run of the Automatic Quasi-Clique Merger."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import evaluation, plot
    from .detect import aqcm, aqcm_communities, aqcm_partitions, community_aqcm, diffusion_similarity
    from .estimator import AQCM
    from .export import write_graphml
    from .files import read_network
    from .hierarchy import Cluster, Hierarchy, load
    from .network import Network
    from .result import AQCMClustering

__version__ = "0.1.0"

__all__ = [
    "AQCM",
    "AQCMClustering",
    "Cluster",
    "Hierarchy",
    "Network",
    "aqcm",
    "aqcm_communities",
    "aqcm_partitions",
    "community_aqcm",
    "diffusion_similarity",
    "evaluation",
    "load",
    "plot",
    "read_network",
    "write_graphml",
]

# Each name is imported on first use, because numba, cdlib and matplotlib take seconds to load.
_MODULES = {
    "AQCM": "estimator",
    "AQCMClustering": "result",
    "Cluster": "hierarchy",
    "Hierarchy": "hierarchy",
    "Network": "network",
    "load": "hierarchy",
    "read_network": "files",
    "write_graphml": "export",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name in ("evaluation", "plot"):
        return importlib.import_module(f".{name}", __name__)
    return getattr(importlib.import_module(f".{_MODULES.get(name, 'detect')}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

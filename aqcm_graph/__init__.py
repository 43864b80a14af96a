"""Communities at every scale from one run: the Automatic Quasi-Clique Merger, and our own partitions beside it."""

import contextlib
import importlib
from typing import TYPE_CHECKING, Any

from . import _pickles  # noqa: F401  # so that pickles find the modules of earlier releases
from ._version import __version__ as __version__

# Our dependencies import these, which fails in a thread that has outlived the main one.
with contextlib.suppress(RuntimeError):
    importlib.import_module("concurrent.futures.process")
    importlib.import_module("concurrent.futures.thread")

if TYPE_CHECKING:
    from . import evaluation, plot
    from .api.anndata import aqcm_anndata
    from .api.cluster import Cluster
    from .api.estimator import AQCM
    from .api.functions import aqcm, aqcm_communities, aqcm_partitions, community_aqcm, diffusion_similarity
    from .api.hierarchy import Hierarchy, load
    from .api.local import local_community
    from .api.result import AQCMClustering
    from .api.snapshots import aqcm_temporal
    from .api.temporal import TemporalResult
    from .export import write_gexf, write_graphml
    from .files import read_network
    from .network import Network

__all__ = [
    "AQCM",
    "AQCMClustering",
    "Cluster",
    "Hierarchy",
    "Network",
    "TemporalResult",
    "aqcm",
    "aqcm_anndata",
    "aqcm_communities",
    "aqcm_partitions",
    "aqcm_temporal",
    "community_aqcm",
    "diffusion_similarity",
    "evaluation",
    "load",
    "local_community",
    "plot",
    "read_network",
    "write_gexf",
    "write_graphml",
]

# Each name is imported on first use, because numba, cdlib and matplotlib take seconds to load.
_MODULES = {
    "AQCM": "api.estimator",
    "AQCMClustering": "api.result",
    "Cluster": "api.cluster",
    "Hierarchy": "api.hierarchy",
    "Network": "network",
    "TemporalResult": "api.temporal",
    "aqcm_anndata": "api.anndata",
    "aqcm_temporal": "api.snapshots",
    "load": "api.hierarchy",
    "local_community": "api.local",
    "read_network": "files",
    "write_gexf": "export",
    "write_graphml": "export",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name in ("evaluation", "plot"):
        return importlib.import_module(f".{name}", __name__)
    return getattr(importlib.import_module(f".{_MODULES.get(name, 'api.functions')}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

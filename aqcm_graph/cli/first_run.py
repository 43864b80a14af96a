"""The first run ever compiles on two cores. numba holds a lock while it compiles, so that takes a second process.

It compiles the optimiser, which is over half of the work, into the cache. If it fails, the command does so itself.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

_OPTIMISER = Path(__file__).parent.parent / "partition" / "optimiser"


@contextlib.contextmanager
def compiling_ahead(is_wanted: bool, quiet: bool) -> Iterator[Callable[[], None]]:
    """Start the other process if the cache is empty. Yields what to call once the input has been found sound."""
    helper = None
    if is_wanted and (os.cpu_count() or 1) > 1 and _is_cache_empty():
        command = [sys.executable, "-P", "-c", f"from {__name__} import _optimiser; _optimiser()"]
        unseen: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        with contextlib.suppress(OSError):
            helper = subprocess.Popen(command, env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, **unseen)

    def finish() -> None:
        if helper:
            from ..runtime.workers import announce_compiling

            if not quiet:
                announce_compiling()
            _the_others(with_the_tree=not quiet)
            helper.wait()

    try:
        yield finish
    finally:
        if helper:
            helper.kill()
            helper.wait()


def _is_cache_empty() -> bool:
    """Found without the time that importing numba takes. Where the package is read-only, it is not known."""
    index = f"multilevel._multilevel-*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        return not any(Path(folder).glob(f"{_OPTIMISER.name}_*/{index}"))
    return os.access(_OPTIMISER, os.W_OK) and not any(_OPTIMISER.glob(f"__pycache__/{index}"))


def _optimiser() -> None:
    import numpy as np

    from ..network.edges import Edges
    from ..partition.objective import Objective
    from ..partition.optimiser.moves import leiden_pass

    edge = Edges(np.arange(3, dtype=np.int64), np.array([1, 0], np.int32), np.ones(2, np.float32))
    leiden_pass(Objective(edge, np.ones((2, 1)), None, np.ones(1, bool)), edge.singles(), 0, np.zeros(1, bool))


def _the_others(with_the_tree: bool) -> None:
    """The remaining kernels of a default partition, by running them on a triangle. The summary needs the tree's."""
    import numpy as np

    from ..network import as_network
    from ..network.edges import meet
    from ..partition.layers import layers_of
    from ..partition.partitioner import Partitioner
    from ..partition.scale.folds import Fold
    from ..runtime.workers import Workers

    graph = Partitioner(layers_of(as_network(1 - np.eye(3))))
    Fold.of(graph.objective, graph.component, 0)
    graph.scored(labels := meet(graph.component, graph.component))
    graph.objective.inside(labels).contracted(labels)
    if with_the_tree:
        with Workers(1, progress=False) as workers:
            graph.small_clusters(workers)

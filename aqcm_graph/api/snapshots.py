"""The entry point for a series of snapshots."""

from typing import Any

from ..fitting.build import RunOptions
from ..fitting.options import CutOptions
from ..fitting.series import Series
from ..network.checked import DEFAULT_WEIGHT
from ..runtime.arguments import switch
from ..runtime.workers import Workers
from .hierarchy import Hierarchy
from .temporal import TemporalResult


def aqcm_temporal(
    graphs: Any,
    weight: str | None = DEFAULT_WEIGHT,
    *,
    resolution: float | None = None,
    n_communities: int | None = None,
    signed: bool = False,
    features: Any = None,
    layer_weights: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> TemporalResult:
    """Find the communities of each snapshot of a network, with ids that last from one to the next.

    How much the snapshots around one count is learnt for each pair of them, and so is how often nodes change their
    community. The method is this package's own.

    Parameters
    ----------
    graphs
        The snapshots in order, or a mapping from each time to its graph, as `read_network` gives with ``time``.
        Each is any graph that `aqcm` takes, a mapping of layers too, and may be empty. Nodes are matched by label,
        and may come and go.
    resolution, n_communities
        As in `aqcm`, for each snapshot. One with fewer nodes than ``n_communities`` has a community for each.
    features
        As in `aqcm`: names of node attributes, which may change over time, or one table for the nodes of all
        snapshots. The rows of an array are in the order of the first snapshot that has all nodes, or else of the
        sorted nodes. A list of tables gives one to each snapshot.
    weight, signed, layer_weights, n_jobs, progress
        As in `aqcm`.

    Returns
    -------
    TemporalResult
        A sequence with a result per snapshot.

    Examples
    --------
    >>> import networkx as nx
    >>> apart, together = nx.barbell_graph(5, 0), nx.complete_graph(5)
    >>> result = aqcm_temporal([apart, nx.Graph(), together, apart])
    >>> result[2].communities, result.ids
    ([[0, 1, 2, 3, 4]], [[0, 1], [], [0], [0, 1]])
    """
    options = RunOptions.of(None, None, None, None, n_jobs, progress)
    wanted = CutOptions.of(resolution=resolution, n_communities=n_communities)
    with Workers(n_jobs, progress) as workers:
        series = Series.of(graphs, weight, switch("signed", signed), features, layer_weights, wanted, options, workers)
    return TemporalResult(series, Hierarchy)

"""A series of snapshots, from the graphs to a partition of each with lasting ids."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._pickles import lasting
from ..methods.temporal.changes import merged, with_splits
from ..methods.temporal.context import Snapshot, context, nearest
from ..methods.temporal.identity import lasting_ids
from ..methods.temporal.paths import decoded
from ..network import Network, from_edges
from ..network.convert import as_parts, is_graph
from ..network.edges import Edges
from ..network.labels import label_order, native
from ..network.layered import checked_weights, from_layers
from ..network.sides import require_same_rows
from ..partition.layers import damped, layers_of
from ..partition.objective import sum_of
from ..runtime.workers import Workers
from .build import RunOptions, graph_run
from .clustering import Clustering
from .cuts import read_cut
from .options import CutOptions
from .run import Run


@lasting
@dataclasses.dataclass(frozen=True, eq=False)
class Series:
    """An entry per snapshot in each list."""

    times: list[Any]
    clusterings: list[Clustering]
    ids: list[np.ndarray]  # of each community

    @staticmethod
    def of(
        graphs: Any,
        weight: Any,
        signed: bool,
        features: Any,
        layer_weights: Any,
        wanted: CutOptions,
        options: RunOptions,
        workers: Workers,
    ) -> Series:
        """Each snapshot is a run like any other, with those around it as one more layer."""
        graphs = _by_time(graphs)
        networks = list(as_parts("snapshot", graphs, weight, signed).values())
        require_same_rows(dict(zip(graphs, networks, strict=True)), "snapshot")
        wanted.require_nodes(max(map(len, networks), default=0))
        tables, weights = _features_of(features, networks), _weights_of(layer_weights, networks)
        given, cuts = list(graphs.values()), [_within(wanted, len(network)) for network in networks]
        workers.stage("snapshots", 0.9)

        def started(time: int, own: Workers) -> Run:
            return graph_run(given[time], networks[time], weight, options, own, tables[time], weights[time])

        runs, nodes = list(workers.nested(started, range(len(networks)))), common_numbers(networks)
        _follow(runs, nodes, cuts, workers)
        clusterings = defaults_of(runs, cuts, workers)
        labels = [one.clusters.holders(len(one.run.network)).members for one in clusterings]
        return Series(list(graphs), clusterings, lasting_ids(nodes, labels))


def _follow(runs: list[Run], nodes: list[np.ndarray], cuts: list[CutOptions], workers: Workers) -> None:
    """Find the communities with the snapshots around each, and then each node's path through them.

    The outcome becomes each run's default partition.
    """
    snapshots = list(workers.nested(lambda time, own: _snapshot(nodes[time], runs[time], own), range(len(runs))))
    linked = np.flatnonzero([len(one.edges.targets) for one in snapshots])
    resolution = cuts[0].options.get("resolution") if cuts else None

    def first_labels(time: int, own: Workers) -> np.ndarray:
        given, around = runs[time].input, [(snapshots[other], between) for other, between in nearest(linked, time)]
        given.add(others := context(snapshots[time], around, own))
        if not len(nodes[time]):
            return np.zeros(0, np.int32)
        if resolution is not None:
            given.labels = _labels(runs[time], cuts[time], own)
            return given.labels
        labels = given.default(own)
        return merged(snapshots[time].edges, Edges.of_matrix(others.ties), labels) if others.share else labels

    labels = list(workers.nested(first_labels, range(len(runs))))
    if len(linked) > 1:
        if resolution is None:
            contexts = [Edges.of_matrix(run.input.inferred[-1].ties) for run in runs]
            labels = workers.call(with_splits, snapshots, contexts, labels, workers.stop)
        labels = workers.call(decoded, snapshots, labels, lasting_ids(nodes, labels), resolution, workers.stop)

    def settle(time: int, own: Workers) -> None:
        run, graph = runs[time], runs[time].input.partitioner(own)
        if len(linked) > 1 and graph.objective.layer_sum is None:  # the paths know no negative edges
            run.input.labels = graph.restored(graph.objective.edges.parts(labels[time][graph.order]))
        if cuts[time].cut == "n_communities":
            run.input.labels = _labels(run, cuts[time], own)

    list(workers.nested(settle, [time for time, some in enumerate(nodes) if len(some)]))


def _labels(run: Run, wanted: CutOptions, workers: Workers) -> np.ndarray:
    return read_cut(run, wanted, workers).clusters.holders(len(run.network)).members


def defaults_of(runs: list[Run], cuts: list[CutOptions], workers: Workers) -> list[Clustering]:
    """The default partition of each run, under the name of the cut that found it."""

    def default(time: int, own: Workers) -> Clustering:
        clustering = read_cut(runs[time], CutOptions.of(), own)
        runs[time].input.release()
        return dataclasses.replace(clustering, parameters=cuts[time].parameters)

    return list(workers.nested(default, range(len(runs))))


def common_numbers(networks: list[Network]) -> list[np.ndarray]:
    """For each network, the number of each node among the sorted nodes of all."""
    labels = list(dict.fromkeys(label for network in networks for label in network.labels))
    number = {labels[place]: rank for rank, place in enumerate(label_order(labels).tolist())}
    return [np.fromiter(map(number.__getitem__, network.labels), np.int64, len(network)) for network in networks]


def _snapshot(nodes: np.ndarray, run: Run, workers: Workers) -> Snapshot:
    """All that binds its nodes, before the other snapshots count."""
    layers = layers_of(run.network, run.input.inferred, run.input.weights(workers))
    whole = np.zeros(len(nodes), np.int32)
    return Snapshot(nodes, sum_of([one._replace(edges=damped(one.edges, whole)) for one in layers if one.is_positive]))


def _within(wanted: CutOptions, n: int) -> CutOptions:
    """A snapshot with fewer nodes than communities has one for each."""
    if wanted.options.get("n_communities", 0) <= n:
        return wanted
    return CutOptions.of(n_communities=n or None)


def _features_of(features: Any, networks: list[Network]) -> list[Any]:
    """For each snapshot: names of attributes as they are, its own table from a list, or its rows of one for all."""
    if features is None:
        return [None] * len(networks)
    from ..network.tables.features import attribute_names, feature_table

    if attribute_names(features) is not None:
        return [features if len(network) else None for network in networks]
    if isinstance(features, list | tuple) and all(len(getattr(one, "shape", ())) == 2 for one in features):
        if len(features) != len(networks):
            raise ValueError(f"features lists {len(features):,} tables, but there are {len(networks):,} snapshots")
        return list(features)
    whole = union(networks)
    table = feature_table(features, whole)
    rows = ([whole.index[label] for label in network.labels] for network in networks)
    return [table.among(np.array(some, np.int64)) for some in rows]


def _weights_of(weights: Any, networks: list[Network]) -> list[dict[Any, float] | None]:
    """For each snapshot, those of the layers that it has."""
    if weights is None or not networks:
        return [None] * len(networks)
    layers = {key: layer for network in networks for key, layer in (network.layers or {}).items()}
    given = checked_weights(weights, dataclasses.replace(networks[0], layers=layers or None))
    return [network.layers and {key: given[key] for key in network.layers} for network in networks]


def union(networks: list[Network]) -> Network:
    """All snapshots added up. Its nodes are in the order of the first snapshot that has them all, or else sorted."""
    if not networks:
        return from_edges([], np.zeros(0, int), np.zeros(0, int), None, directed=False)
    whole = from_layers(dict(enumerate(networks)))
    position = next((one.position for one in networks if len(one) == len(whole)), np.arange(len(whole)))
    return dataclasses.replace(whole, position=position, layers=None, negative_layers=None)


def _has_time_last(array: Any) -> bool:
    """Whether an array is nodes × nodes × time. In a cube, only symmetry tells."""
    if not isinstance(array, np.ndarray) or array.ndim != 3 or array.shape[0] != array.shape[1]:
        return False
    if array.shape[1] != array.shape[2]:
        return True
    return np.array_equal(array, array.swapaxes(0, 1)) and not np.array_equal(array, array.swapaxes(1, 2))


def _by_time(graphs: Any) -> dict[Any, Any]:
    """Times that are text keep the order in which they were given, since "10:00" sorts before "9:00"."""
    if not isinstance(graphs, Mapping):
        is_single = is_graph(graphs) and getattr(graphs, "ndim", 2) != 3
        if is_single or isinstance(graphs, str | bytes | set) or not isinstance(graphs, Iterable):
            raise TypeError(
                f"the snapshots must be a list of graphs or a mapping from time to graph, not {type(graphs).__name__}; "
                "read_network makes them from a table of edges, with the options time and window"
            )
        return dict(enumerate(np.moveaxis(np.asarray(graphs), 2, 0) if _has_time_last(graphs) else graphs))
    given = {native(time): graph for time, graph in graphs.items()}
    times = list(given)
    for time in times:
        try:
            is_time = time is not None and time == time and (time <= times[0] or time > times[0])
        except TypeError:
            raise ValueError(f"the time {time!r:.60} cannot be put in order with {times[0]!r:.60}") from None
        if not is_time:
            raise ValueError(f"{time!r:.60} is no time; give each snapshot a number, a date or a name")
    return given if all(isinstance(time, str) for time in times) else {time: given[time] for time in sorted(times)}

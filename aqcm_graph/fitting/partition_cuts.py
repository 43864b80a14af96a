"""From the options of a cut to a partition: its scale, its start, and its limits."""

import dataclasses
from typing import Any

import numpy as np

from ..methods.points.distances import MOST_JOINED, nearest_joined
from ..network.edges import compact
from ..partition.constraints.limits import Constraints, along_the_tree, constrained, with_sizes
from ..partition.constraints.warm_start import continued, continued_default, forerunners
from ..partition.objective import Objective
from ..partition.optimiser.best import best_partition
from ..partition.optimiser.levels import levels_up_to
from ..partition.planted import PlantedPartition
from ..partition.scale.count import exactly
from ..runtime.workers import Workers
from ..structures.family import Family
from .clustering import Clustering
from .labelling import Labelling
from .options import CutOptions
from .run import Run


def of_partition(run: Run, labels: np.ndarray, gain: float, parameters: dict[str, Any]) -> Clustering:
    """A partition as communities."""
    return dataclasses.replace(Clustering.of(run, Family.of_labels(labels), parameters), gain=gain)


def _with_gain(run: Run, labels: np.ndarray, wanted: CutOptions, workers: Workers) -> Clustering:
    graph = run.input.partitioner(workers)
    gain, found = workers.together(
        lambda: graph.gain(labels),
        lambda: of_partition(run, graph.restored(labels), 0, wanted.parameters),
    )
    return dataclasses.replace(found, gain=gain)


def read_partition(run: Run, wanted: CutOptions, workers: Workers) -> Clustering:
    """Any of the partitions of a graph that has nodes. Labels in between are in the order of the moves."""
    options, n = wanted.options, len(run.network)
    start, names, fixed, is_mask = Labelling.of(options, run.network)
    graph = run.input.partitioner(workers)
    order = graph.order
    workers.ahead(lambda: graph.support)
    labels = _unlimited(run, wanted, start[order], workers)
    limits = Constraints(fixed[order], options.get("min_size", 1), min(options.get("max_size", n), n))
    if limits.least > 1 or limits.most < n or fixed.max() >= 0:
        labels = _limited(run, wanted, compact(labels), limits, workers)
    clustering = _with_gain(run, labels, wanted, workers)
    if wanted.cut == "auto" and not options:
        kept = Clustering.in_kept_order(run, run.input.default(workers), wanted.parameters)
        return clustering if kept is None else dataclasses.replace(kept, gain=clustering.gain)
    if "initial_membership" not in options:
        return clustering
    found = clustering.clusters.holders(n).members
    before = forerunners(found, start)
    if is_mask:  # a marked node passes its label on, however few others stay with it
        before[np.isin(before, fixed)] = -1
        before[found[fixed >= 0]] = fixed[fixed >= 0]
    return dataclasses.replace(clustering, continues=[names[old] if old >= 0 else None for old in before.tolist()])


def nested_partitions(run: Run, wanted: CutOptions, workers: Workers) -> list[Clustering]:
    """The levels that lead up to the partition at a resolution."""
    levels = workers.call(levels_up_to, *_at_resolution(run, wanted, workers), workers.stop)
    return [_with_gain(run, labels, wanted, workers) for labels, _ in levels]


def _objective(run: Run, wanted: CutOptions, workers: Workers) -> Objective:
    graph, null_model = run.input.partitioner(workers), wanted.null_model
    objective = graph.modularity if null_model is None else null_model.objective(run.network, graph)
    return objective.scaled(wanted.options["resolution"])


def _at_resolution(run: Run, wanted: CutOptions, workers: Workers) -> tuple[Objective, np.ndarray]:
    graph, objective = run.input.partitioner(workers), _objective(run, wanted, workers)
    if wanted.null_model is not None:
        return objective, best_partition(objective, workers)
    return objective, graph.at(wanted.options["resolution"], workers)


def _unlimited(run: Run, wanted: CutOptions, start: np.ndarray, workers: Workers) -> np.ndarray:
    graph = run.input.partitioner(workers)
    has_start = start.max() >= 0
    start = compact(np.where(start >= 0, start, len(start) + np.arange(len(start))))
    if wanted.cut == "modularity":
        objective, labels = _at_resolution(run, wanted, workers)
        return workers.call(continued, objective, start, labels, workers.stop) if has_start else labels
    k = wanted.options.get("n_communities")
    space = run.input.distances() if k and k <= graph.component.max() < MOST_JOINED else None
    if k and space is not None and space.covers(graph.component):
        return nearest_joined(graph.components.labels, k, space)[graph.order]
    labels = run.input.default(workers)[graph.order]
    labels = continued_default(graph, start, labels, workers) if has_start else labels
    return exactly(graph, labels, k, workers) if k else labels


def _limited(run: Run, wanted: CutOptions, labels: np.ndarray, limits: Constraints, workers: Workers) -> np.ndarray:
    graph = run.input.partitioner(workers)
    starts = [labels]
    if wanted.cut == "n_communities":
        return with_sizes(graph.modularity, labels, limits)
    if np.bincount(labels).max() > limits.most:
        levels = [level[graph.order] for level in run.input.nesting(workers).partitions()]
        starts = [along_the_tree(levels[::-1], limits.most, labels), graph.small_clusters(workers)]
    if wanted.cut == "modularity":
        objective = _objective(run, wanted, workers)
    elif limits.fixed.max() < 0:
        objective = graph.modularity
    else:  # the communities around fixed nodes are found anew, at the scale of the default
        resolution = np.ones(len(labels))
        for nodes in graph.batches():
            evidence = PlantedPartition(graph.objective.among(nodes))(compact(labels[nodes]))
            resolution[nodes] = evidence.resolution if evidence.size > 1 else 1
        objective = graph.objective.scaled(resolution)
    return constrained(objective, labels, starts, limits, wanted.cut == "modularity", workers)

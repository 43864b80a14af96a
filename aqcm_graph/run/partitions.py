"""From the options of a cut to a partition: its scale, its start, and its limits."""

import dataclasses
from typing import Any

import numpy as np

from ..communities.constraints import Constraints, along_the_tree, constrained, with_sizes
from ..communities.continuing import continued, continued_default, forerunners
from ..communities.count import exactly
from ..communities.distances import MOST_JOINED, nearest_joined
from ..communities.evidence import Judge
from ..communities.links import compact
from ..communities.partition import Partition
from ..runtime.workers import Workers
from ..similarity.sources import DistanceSource
from ..structures.family import Family
from .clustering import Clustering
from .fitted import Run
from .labelling import numbered
from .options import CutOptions


def of_partition(run: Run, partition: Partition, parameters: dict[str, Any]) -> Clustering:
    """A partition as communities."""
    return dataclasses.replace(Clustering.of(run, Family.of_labels(partition.labels), parameters), gain=partition.gain)


def read_partition(run: Run, wanted: CutOptions, workers: Workers) -> Clustering:
    """Any of the partitions of a graph that has nodes. Labels in between are in the order of the moves."""
    options, n = wanted.options, len(run.network)
    start, names = numbered("initial_membership", options.get("initial_membership", {}), run.network, strict=False)
    fixed = numbered("fixed", options.get("fixed", {}), run.network, strict=True)[0]
    scales = run.scales(workers)
    order = scales.graph.order
    labels = _unlimited(run, wanted, start[order], workers)
    limits = Constraints(fixed[order], options.get("min_size", 1), min(options.get("max_size", n), n))
    if limits.least > 1 or limits.most < n or fixed.max() >= 0:
        labels = _limited(run, wanted, compact(labels), limits, workers)
    clustering = of_partition(run, scales.scored(labels), wanted.parameters)
    if "initial_membership" not in options:
        return clustering
    before = forerunners(clustering.clusters.holders(n).members, start)
    return dataclasses.replace(clustering, continues=[names[old] if old >= 0 else None for old in before.tolist()])


def _unlimited(run: Run, wanted: CutOptions, start: np.ndarray, workers: Workers) -> np.ndarray:
    scales = run.scales(workers)
    graph, has_start = scales.graph, start.max() >= 0
    start = compact(np.where(start >= 0, start, len(start) + np.arange(len(start))))
    if wanted.cut == "modularity":
        resolution = wanted.options["resolution"]
        labels = scales.at(resolution, workers).labels[graph.order]
        return (
            workers.call(continued, graph.plain.scaled(resolution), start, labels, workers.stop)
            if has_start
            else labels
        )
    k = wanted.options.get("n_communities")
    if k and isinstance(run.source, DistanceSource) and k <= graph.component.max() < MOST_JOINED:
        return nearest_joined(scales.components.labels, k, run.source)[graph.order]
    labels = run.default(workers)[graph.order]
    labels = continued_default(scales, start, labels, workers) if has_start else labels
    return exactly(scales, labels, k, workers) if k else labels


def _limited(run: Run, wanted: CutOptions, labels: np.ndarray, limits: Constraints, workers: Workers) -> np.ndarray:
    scales = run.scales(workers)
    graph, starts = scales.graph, [labels]
    if wanted.cut == "n_communities":
        return with_sizes(graph.plain, labels, limits)
    if np.bincount(labels).max() > limits.most:
        levels = [level[graph.order] for level in run.nesting(workers).partitions()]
        starts = [along_the_tree(levels[::-1], limits.most, labels), scales.start]
    if wanted.cut == "modularity":
        links = graph.plain.scaled(wanted.options["resolution"])
    elif limits.fixed.max() < 0:
        links = graph.plain
    else:  # the communities around fixed nodes are found anew, at the scale of the default
        resolution = np.ones(len(labels))
        for pool in graph.pools():
            evidence = Judge(graph.links.among(pool))(compact(labels[pool]))
            resolution[pool] = evidence.resolution if evidence.size > 1 else 1
        links = graph.links.scaled(resolution)
    return constrained(links, labels, starts, limits, wanted.cut == "modularity", workers)

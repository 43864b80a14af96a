"""The default partition: the consensus of searches at the resolution that predicts held-out edges best."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...network.edges import Edges, compact, meet, of_groups
from ...runtime.workers import Workers
from ..constraints.placement import reconnected
from ..features.profiles import guided
from ..objective import Objective
from ..optimiser.effort import final_passes
from ..optimiser.moves import consensus, optimised
from ..optimiser.sweeps import Effort
from ..partitioner import Partitioner
from .branches import APART, divided
from .resolution import Scan, Scanner

_NEARLY_ALL = 0.8  # of the nodes
_PATIENCE = 4  # times the warm sweeps, for faint communities
_HEAVY = 0.1  # a share of the weight, less that of the nodes


class Default(NamedTuple):
    """The partition, and how the largest component came by its own."""

    labels: np.ndarray
    scan: Scan | None  # None without edges
    is_simplified: bool = False  # whether it was found without the weights, or without the negative edges


def default_partition(graph: Partitioner, workers: Workers) -> Default:
    """Each component is judged alone. The small ones only share their calls."""
    batches = graph.batches()
    linked = sum(map(np.count_nonzero, batches))

    def of_batch(nodes: np.ndarray) -> Default:
        component = compact(graph.component[nodes])
        is_main = np.bincount(component) > _NEARLY_ALL * linked
        return _of_components(graph.objective.among(nodes), component, is_main, workers)

    found = list(map(of_batch, batches))
    largest = np.bincount(graph.component).argmax() == graph.component
    main = next((one for nodes, one in zip(batches, found, strict=True) if nodes[largest].any()), None)
    labels = compact(graph.joined(batches, (one.labels for one in found)))
    return Default(labels, None) if main is None else main._replace(labels=labels)


def _of_components(objective: Objective, component: np.ndarray, is_main: np.ndarray, workers: Workers) -> Default:
    """A split in doubt is kept only in a main component. Otherwise the components are a split already."""
    if objective.layer_sum:  # here negative edges get their whole null model, since they go if they mislead
        objective = Objective.of(
            [one._replace(resolution=one.resolution and 1.0) for one in objective.layers], component
        )
    scanner = Scanner(objective, component, workers).or_simpler()
    scan, counted, labels = scanner.scan(), scanner.objective, component
    is_split = scan.is_significant | (scan.may_be_useful & is_main)
    if scan.is_significant.any() and scanner.is_faint():
        scan = Scanner(counted, component, workers, _PATIENCE).scan()._replace(is_significant=scan.is_significant)
    if is_split.any():
        searched = guided(counted, component, workers)
        shared = searched.scaled(2 ** scan.chosen[component]), final_passes(scanner.effort), workers.stop
        with workers.sharing(shared) as compute:
            (labels,) = compute(_consensus, [scan.panel])
        if searched is not counted:
            labels = workers.call(reconnected, counted, labels, workers.stop)
        labels = meet(component, labels * is_split[component])
    heavy = workers.call(_heavy, counted.edges, labels, component)
    if (rest := ~heavy & np.isin(component, component[heavy])).any():
        # A large clique would set the null model of all the others, so they are searched again without it.
        others = Partitioner(objective.among(rest).layers)
        labels[rest] = labels.max() + 1 + others.restored(default_partition(others, workers).labels)
    main = scan.of(int(np.bincount(component).argmax()))
    return Default(divided(counted, labels, component, workers), main, counted is not objective)


def _consensus(shared: tuple[Objective, list[Effort], np.ndarray], panel: list[np.ndarray]) -> np.ndarray:
    objective, (first, *further), stop = shared
    return optimised(objective, consensus(objective, panel, 0, stop, first), 4, stop, further)


def _heavy(edges: Edges, labels: np.ndarray, component: np.ndarray) -> np.ndarray:
    """Mark the communities that are nearly components, where they hold much more of the weight than of the nodes."""
    home, degree = of_groups(labels, component), edges.degree()
    volume = np.bincount(labels, degree)
    excess = volume / np.bincount(home, volume)[home] - np.bincount(labels) / np.bincount(component)[home]
    if np.bincount(home, np.maximum(excess, 0)).max() <= _HEAVY:
        return np.zeros(len(labels), bool)
    apart = (excess > 0) & (np.bincount(labels, edges.inner_degree(labels)) > (1 - APART) * volume)
    return (apart & (np.bincount(home, excess * apart) > _HEAVY)[home])[labels]

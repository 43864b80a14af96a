"""The default partition: the consensus of searches at the resolution that predicts held-out edges best."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...runtime.workers import Workers
from ..arranged import Arranged
from ..constraints.placement import reconnected
from ..links import Links, compact, meet, of_groups
from ..objective import Objective
from ..optimiser.effort import final_passes
from ..optimiser.moves import consensus, optimised
from ..optimiser.multilevel import Effort
from .branches import divided
from .resolution import Scan, Scanner
from .tables import guided

_NEARLY_ALL = 0.8  # of the nodes
_APART = 0.05  # the share of a community's weight that leaves it
_HEAVY = 0.1  # a share of the weight, less that of the nodes


class Default(NamedTuple):
    """The partition, and how the largest component came by its own."""

    labels: np.ndarray
    scan: Scan | None  # None without edges
    is_simplified: bool = False  # whether it was found without the weights, or without the negative edges


def default_partition(graph: Arranged, workers: Workers) -> Default:
    """Each component is judged alone. The small ones only share their calls."""
    batches = graph.batches()
    linked = sum(map(np.count_nonzero, batches))

    def of_batch(nodes: np.ndarray, own: Workers) -> Default:
        component = compact(graph.component[nodes])
        # The components are a split already, unless one has most of the nodes.
        return _of_components(
            graph.objective.among(nodes), component, np.bincount(component) > _NEARLY_ALL * linked, own
        )

    found = [of_batch(nodes, workers) for nodes in batches]
    largest = np.bincount(graph.component).argmax() == graph.component
    main = next((one for nodes, one in zip(batches, found, strict=True) if nodes[largest].any()), None)
    labels = compact(graph.joined(batches, (one.labels for one in found)))
    return Default(labels, None) if main is None else main._replace(labels=labels)


def _of_components(objective: Objective, component: np.ndarray, is_main: np.ndarray, workers: Workers) -> Default:
    """A split that held-out edges can neither show nor rule out is kept only in a main component."""
    scanner = Scanner(objective, component, workers).or_simpler()
    scan, chosen, labels = scanner.scan(), scanner.objective, component
    is_split = scan.is_significant | (scan.may_be_useful & is_main)
    if is_split.any():
        searched = guided(chosen, component, workers)
        shared = searched.scaled(2 ** scan.chosen[component]), final_passes(scanner.effort), workers.stop
        with workers.sharing(shared) as compute:
            (labels,) = compute(_consensus, [scan.panel])
        if searched is not chosen:
            labels = workers.call(reconnected, chosen, labels, workers.stop)
        labels = meet(component, labels * is_split[component])
    heavy = _heavy(chosen.links, labels, component)
    if (rest := ~heavy & np.isin(component, component[heavy])).any():
        # A large clique would set the null model of all the others, so they are searched again without it.
        others, parts = Arranged.of(objective.among(rest).layers), np.zeros_like(labels)
        parts[rest] = others.restored(default_partition(others, workers).labels)
        labels = meet(labels * ~rest + (labels.max() + 1) * rest, parts)
    return Default(divided(chosen, labels, workers), scan._replace(panel=[]), chosen is not objective)


def _consensus(shared: tuple[Objective, list[Effort], np.ndarray], panel: list[np.ndarray]) -> np.ndarray:
    objective, (first, *further), stop = shared
    return optimised(objective, consensus(objective, panel, 0, stop, first), 4, stop, further)


def _heavy(links: Links, labels: np.ndarray, component: np.ndarray) -> np.ndarray:
    """Mark the communities that are nearly components, where they hold much more of the weight than of the nodes."""
    home, degree = of_groups(labels, component), links.degree()
    volume = np.bincount(labels, degree)
    excess = volume / np.bincount(home, volume)[home] - np.bincount(labels) / np.bincount(component)[home]
    if np.bincount(home, np.maximum(excess, 0)).max() <= _HEAVY:
        return np.zeros(len(labels), bool)
    apart = (excess > 0) & (np.bincount(labels, links.inside(labels).degree()) > (1 - _APART) * volume)
    return (apart & (np.bincount(home, excess * apart) > _HEAVY)[home])[labels]

"""The default partition: one resolution for the whole, then a scale for each branch, and a verdict."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ...runtime.workers import Workers
from ..constraints.placement import reconnected
from ..evidence import Evidence, PlantedPartition, sides
from ..objective import Objective
from ..optimiser.effort import Passes, care, is_rough
from ..optimiser.moves import COLD, consensus, leiden_pass, local_moves, optimised
from ..partitioner import Partitioner
from ..support import Support
from .branches import divided, joined
from .resolution import Scan, Tried

_HOPELESS = 0.85  # of the cost: a second chance does not lift a lower fit above it
_LEAST_ROOM = 0.1
_STRIDES = 0.5, 1.6  # in octaves, at full effort and in the limit


def default_partition(partitioner: Partitioner, workers: Workers) -> np.ndarray:
    """The labels, from a search in each size class of components."""
    graph = partitioner.graph
    start = graph.objective.singles() if is_rough(care(graph.objective)) else partitioner.small_clusters(workers)
    return graph.by_size_class(partial(_of_size_class, workers=workers), start)


def _of_size_class(objective: Objective, start: np.ndarray, workers: Workers) -> np.ndarray:
    """Weights and further layers can mislead. Where there is cause, the bare edges get a search of their own."""
    support = cache(partial(Support, objective))
    guided = _guided(objective, workers)
    found, is_plain = _searched(guided or objective, start, support, workers)
    if guided:
        labels = workers.call(reconnected, objective, found.labels, workers.stop)
        found = Tried(labels, PlantedPartition(objective)(labels))
    options = [found.labels]
    if (objective.layer_sum or not (is_plain or found.evidence.is_clear)) and (simpler := objective.simplified()):
        labels = _searched(simpler, start, support, workers)[0].labels
        options += [
            labels,
            workers.call(shortened, objective, PlantedPartition(objective), labels, workers.stop).labels,
        ]
    elif is_plain or found.evidence.is_clear:
        return found.labels
    gains = list(workers.map(support(), options))
    # Without support, as on a tree or a tiny graph, a split is still of use if it is plain or clear.
    is_useful = is_plain or found.evidence.is_clear or max(gains) > 0
    if guided and not is_useful:
        from ..features.profiles import has_structure

        is_useful = workers.call(has_structure, objective.links)
    return options[int(np.argmax(gains))] if is_useful else objective.links.components()


def _guided(objective: Objective, workers: Workers) -> Objective | None:
    """With the ties of a table, if this is one. The import of scikit-learn waits until then."""
    links = objective.links
    if not all(layer.binds and layer.observed for layer in objective.layers) or (side := sides(links)) is None:
        return None
    # Noise gives a table singular values up to 1/√a + 1/√b, for the mean degrees of its sides, and structure at most 1.
    # That leaves no room in trees, grids and most lists of authors.
    if (room := 1 - (np.sqrt(2 * np.bincount(side) / len(links.targets)).sum()) ** 2) < _LEAST_ROOM:
        return None
    from ..features.profiles import with_profiles

    return with_profiles(objective, side, room, workers)


class _Shared(NamedTuple):
    """All that a try needs, here or on a Dask worker."""

    objective: Objective
    start: np.ndarray
    model: PlantedPartition
    passes: Passes
    stop: np.ndarray


def _searched(
    objective: Objective, start: np.ndarray, support: Callable[[], Support], workers: Workers
) -> tuple[Tried, bool]:
    """The best partition that was found, and whether the graph has a plain split."""
    share = care(objective)
    shared = _Shared(objective, start, workers.call(PlantedPartition, objective), Passes.of(share), workers.stop)
    with workers.sharing(shared) as compute:
        scan = Scan.of(partial(compute, _try), float(np.interp(share, (0, 1), _STRIDES[::-1])), workers)
        if scan.merit.max() == -np.inf:
            return Tried(together := objective.links.components(), shared.model(together)), False
        resolution, nearest = scan.best()
        places = range(max(nearest - 1, 0), min(nearest + 2, len(scan.tries)))
        (labels,) = compute(_consensus, [(resolution, [scan.tries[place].labels for place in places], True)])
        beside = [scan.tries[place].labels for place in places if place != nearest]
        found = _by_branch(shared, resolution, labels, beside, workers)
        # A table's structure can be real although the names of its rare columns cost more than it saves.
        is_noise = not objective.width and found.evidence.fit < _HOPELESS * found.evidence.cost
        if scan.is_plain() or found.evidence.is_clear or is_noise:
            return found, scan.is_plain()
        # The structure is faint. No try is found again, so only the evidence can tell the scales apart.
        best = max([found, *scan.tries], key=lambda one: (one.evidence.is_split, one.evidence.gain))
        again = list(compute(_tried_again, [(best, seed) for seed in range(2)]))
        (labels,) = compute(_consensus, [(best.evidence.resolution, again, False)])
    other = _by_branch(shared, best.evidence.resolution, labels, again, workers)
    gains = list(workers.map(support(), [found.labels, other.labels]))
    return other if gains[1] > gains[0] else found, False


def _try(shared: _Shared, task: tuple[float, int]) -> Tried:
    (objective, start, model, passes, stop), (resolution, seed) = shared, task
    labels = optimised(objective.scaled(resolution), start, seed, stop, passes.of_a_try)
    return Tried(labels, model(labels))


def _consensus(shared: _Shared, task: tuple[float, list[np.ndarray], bool]) -> np.ndarray:
    resolution, panel, is_warm = task
    objective, (first, *further) = shared.objective.scaled(resolution), shared.passes.of_the_consensus
    if not is_warm:
        return consensus(objective, panel, 0, shared.stop, COLD._replace(few=first.few))
    return optimised(objective, consensus(objective, panel, 0, shared.stop, first), 4, shared.stop, further)


def _tried_again(shared: _Shared, task: tuple[Tried, int]) -> np.ndarray:
    """At the resolution that a try's own rates of edges imply."""
    (objective, _, _, passes, stop), (found, seed) = shared, task
    return leiden_pass(
        objective.scaled(found.evidence.resolution), found.labels, seed, stop, passes.of_the_consensus[0]
    )


def _by_branch(
    shared: _Shared, resolution: float, labels: np.ndarray, beside: list[np.ndarray], workers: Workers
) -> Tried:
    """Divide, and join. Joins must lead to a supported split: on a tree they would go on until one piece is left."""
    objective, _, model, _, stop = shared
    labels = divided(objective.scaled(resolution), model, labels, workers)
    coarser, evidence = workers.together(partial(joined, objective, model, labels, beside), partial(model, labels))
    if coarser.max() < labels.max() and (other := workers.call(model, coarser)).gain > max(evidence.gain, 0):
        labels, evidence = coarser, other
    return workers.call(shortened, objective, model, labels, stop, evidence)


def shortened(
    objective: Objective, model: PlantedPartition, labels: np.ndarray, stop: np.ndarray, before: Evidence | None = None
) -> Tried:
    """Move single nodes, if that shortens the description and leaves a split.

    With the rates of edges inside and between communities held fixed, the description length is a
    modularity at the rates' logarithmic mean, plus a preference for large communities.
    """
    before = before or model(labels)
    if before.inside - before.expected > 1e-9:
        moved = local_moves(objective.scaled(before.resolution), labels, 1 / np.log(np.divide(*before.rates)), stop)
        if (after := model(moved)).gain > before.gain and after.size > 1:
            return Tried(moved, after)
    return Tried(labels, before)

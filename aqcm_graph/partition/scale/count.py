"""A partition into exactly k communities."""

import heapq

import numpy as np

from ...network.edges import compact, meet, of_groups
from ...runtime.workers import Workers
from ..objective import Objective
from ..optimiser.joining import evenly_joined
from ..optimiser.moves import leiden_pass, local_moves, optimised
from ..partitioner import STEPS, Partitioner, resolution_of
from ..planted import PlantedPartition
from .branches import Division

_ROUNDS = 2


def exactly(graph: Partitioner, default: np.ndarray, k: int, workers: Workers) -> np.ndarray:
    """Join the default communities until k are left; or, if they are too few, divide them.

    The communities are connected unless the graph has more than k components. Then its large components
    are divided, and the others are dealt out among the communities.
    """
    volume = np.bincount(graph.component, graph.objective.edges.degree())
    counted = _counted(volume, np.bincount(graph.component), k)[graph.component]
    objective = graph.objective.among(counted)
    labels = np.zeros(len(counted), np.int32)
    objective, default = Objective.of(objective.layers), compact(default[counted])
    labels[counted] = _into(objective, default, k, workers)
    return _dealt_out(labels, counted, graph.component, volume)


def _counted(volume: np.ndarray, sizes: np.ndarray, k: int) -> np.ndarray:
    """The components that the k communities are made from: all, if they are few enough.

    Otherwise they are at most k, and not the lightest, which together weigh less than half a community.
    """
    heaviest = np.argsort(-volume, kind="stable")[:k]
    from_here_on = volume.sum() - np.cumsum(volume[heaviest]) + volume[heaviest]
    large = heaviest[from_here_on > volume.sum() / (2 * k)]
    return np.isin(np.arange(len(volume)), large if len(volume) > k <= sizes[large].sum() else heaviest)


def _dealt_out(labels: np.ndarray, counted: np.ndarray, component: np.ndarray, volume: np.ndarray) -> np.ndarray:
    """Give each component that was not counted, the heaviest first, to the community that is then the lightest."""
    weight = np.bincount(labels[counted], (volume / np.bincount(component))[component[counted]])
    heap = sorted((load, label) for label, load in enumerate(weight.tolist()))
    rest, home = np.unique(component[~counted]), np.zeros(len(volume), np.int32)
    for one in rest[np.argsort(-volume[rest], kind="stable")].tolist():
        lightest, home[one] = heap[0]
        heapq.heapreplace(heap, (lightest + volume[one], heap[0][1]))
    return np.where(counted, labels, home[component])


def _joined(objective: Objective, labels: np.ndarray, k: int) -> np.ndarray:
    return evenly_joined(objective.contracted(labels), k)[labels]


def _into(objective: Objective, default: np.ndarray, k: int, workers: Workers) -> np.ndarray:
    """k communities of a graph that has no more components. Of two ways to divide, the better fit wins."""
    if default.max() + 1 >= k:
        return workers.call(_joined, objective, default, k)
    model = PlantedPartition(objective)
    options = [workers.call(_at_one_resolution, objective, model, k, workers.stop)]
    found = Division.of(objective, default, 1.0, workers)
    order = np.argsort(-found.gain, kind="stable")
    more, lacking = (np.bincount(of_groups(found.labels, default)) - 1)[order], k - len(order)
    if more.sum() >= lacking:  # the communities with the best supported parts are divided, and the others stay
        chosen = np.isin(default, order[np.cumsum(more) - more < lacking])
        options.append(_joined(objective.inside(default), meet(default, np.where(chosen, found.labels, 0)), k))
    return max(options, key=lambda option: model(option).fit)


def _at_one_resolution(objective: Objective, model: PlantedPartition, k: int, stop: np.ndarray) -> np.ndarray:
    """The first scale with k may have one giant and k − 1 fragments.

    The resolution that such a partition implies is higher, so moving there and joining again trades the fragments
    for real parts.
    """
    labels = _joined(objective, _coarsest_with(objective, k, stop), k)
    for _ in range(_ROUNDS):
        here = objective.scaled(model(labels).resolution)
        moved = leiden_pass(here, labels, 0, stop), local_moves(here, labels, stop, may_leave=False)
        options = [labels, *(_joined(objective, found, k) for found in moved if found.max() + 1 >= k)]
        labels = max(options, key=lambda option: model(option).fit)
    return labels


def _coarsest_with(objective: Objective, k: int, stop: np.ndarray) -> np.ndarray:
    """Search the grid outward from resolution 1, then by halves. Beyond its ends lie components and single nodes."""
    low, high, enough = STEPS[0] - 1, STEPS[-1] + 1, objective.singles()
    step, stride = 0, 2
    while high - low > 1:
        labels = optimised(objective.scaled(resolution_of(step)), objective.singles(), 100 + step, stop)
        if labels.max() + 1 >= k:
            high, enough = step, labels
            step = max(step - stride, (low + high) // 2)
        else:
            low = step
            step = min(step + stride, (low + high) // 2)
        stride *= 2
    return enough

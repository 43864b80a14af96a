"""A partition into exactly k communities."""

import heapq

import numpy as np

from ..runtime.workers import Workers
from .evidence import Judge
from .joining import evenly_joined
from .links import Links, compact
from .moves import attempt, climb, settled
from .scales import STEPS, Scales, resolution_of

_ROUNDS = 2


def exactly(scales: Scales, default: np.ndarray, k: int, workers: Workers) -> np.ndarray:
    """Join the default communities until k are left; or, if they are too few, those of a finer scale.

    The communities are connected unless the graph has more than k components. Then its large components
    are divided, and the others are dealt out among the communities.
    """
    graph = scales.graph
    volume = np.bincount(graph.component, graph.links.row_sums(graph.links.weights))
    counted = _counted(volume, np.bincount(graph.component), k)[graph.component]
    links = graph.links.among(counted)
    labels = np.zeros(len(counted), np.int32)
    links, default = links.at_resolution_1(), compact(default[counted])
    if default.max() + 1 >= k:
        labels[counted] = workers.call(_joined, links, default, k)
    else:
        labels[counted] = workers.call(_divided, links, compact(scales.start[counted]), k, workers.stop)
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


def _joined(links: Links, labels: np.ndarray, k: int) -> np.ndarray:
    return evenly_joined(links.contracted(labels), k)[labels]


def _divided(links: Links, start: np.ndarray, k: int, stop: np.ndarray) -> np.ndarray:
    """k communities of a graph that has fewer components.

    The first scale with k may have one giant and k − 1 specks. The resolution that such a partition implies
    is higher, so moving there and joining again trades the specks for real parts.
    """
    judge, labels = Judge(links), _joined(links, _coarsest_with(links, start, k, stop), k)
    for _ in range(_ROUNDS):
        here = links.scaled(judge(labels).resolution)
        moved = climb(here, labels, 0, stop), settled(here, labels, 1e-9, stop)
        options = [labels, *(_joined(links, found, k) for found in moved if found.max() + 1 >= k)]
        labels = max(options, key=lambda option: judge(option).fit)
    return labels


def _coarsest_with(links: Links, start: np.ndarray, k: int, stop: np.ndarray) -> np.ndarray:
    """Search the grid outward from resolution 1, then by halves. Beyond its ends lie components and single nodes."""
    low, high, enough = STEPS[0] - 1, STEPS[-1] + 1, links.singles()
    step, stride = 0, 2
    while high - low > 1:
        labels = attempt(links.scaled(resolution_of(step)), start, 100 + step, stop)
        if labels.max() + 1 >= k:
            high, enough = step, labels
            step = max(step - stride, (low + high) // 2)
        else:
            low = step
            step = min(step + stride, (low + high) // 2)
        stride *= 2
    return enough

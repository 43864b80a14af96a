"""A partition into exactly k communities."""

import heapq

import numpy as np
from scipy import sparse

from ..network.edges import Edges, connected_parts
from ..runtime.workers import Workers
from ..structures.family import Family
from ..structures.passes import tops
from .linking import sibling_pairs
from .moves import raise_modularity
from .partition import Partition
from .scales import STEPS, Scales, resolution_of


def exactly(scales: Scales, k: int, workers: Workers) -> Partition:
    """Find the coarsest scale with at least k communities, and join the closest until k are left.

    The communities are connected unless the graph has more than k components. Then its large components
    are divided, and the others are dealt out among the communities.
    """
    edges, component = scales.edges, scales.components.labels
    counted = _counted_nodes(edges, component, k)
    step, labels = _coarsest_with(scales, k, counted, workers)
    labels = _joined(edges, labels, k, counted)
    moved = connected_parts(
        edges, workers.call(lambda: raise_modularity(edges, labels, resolution_of(step), workers.stop, heat=False))
    )
    if len(np.unique(moved[counted])) >= k:
        labels = _joined(edges, moved, k, counted)
    return Partition.of(edges, _dealt_out(edges, labels, counted, component))


def _counted_nodes(edges: Edges, component: np.ndarray, k: int) -> np.ndarray:
    """The nodes that the k communities are made from: all, if the components allow it.

    Otherwise they are at most k components, and not the lightest, which together weigh less than half a community.
    """
    volume = np.bincount(component, edges.degree)
    heaviest = np.argsort(-volume, kind="stable")[:k]
    from_here_on = volume.sum() - np.cumsum(volume[heaviest]) + volume[heaviest]
    large = heaviest[from_here_on > volume.sum() / (2 * k)]
    enough = len(volume) > k and np.bincount(component)[large].sum() >= k
    return np.isin(component, large if enough else heaviest)


def _dealt_out(edges: Edges, labels: np.ndarray, counted: np.ndarray, component: np.ndarray) -> np.ndarray:
    """Give each component that was not counted, the heaviest first, to the community that is then the lightest."""
    weight, volume = np.bincount(labels, edges.degree), np.bincount(component, edges.degree)
    heap = sorted((weight[label], label) for label in np.unique(labels[counted]).tolist())
    rest, home = np.unique(component[~counted]), np.zeros(len(volume), np.int32)
    for one in rest[np.argsort(-volume[rest], kind="stable")].tolist():
        lightest, home[one] = heap[0]
        heapq.heapreplace(heap, (lightest + volume[one], heap[0][1]))
    return np.where(counted, labels, home[component])


def _coarsest_with(scales: Scales, k: int, counted: np.ndarray, workers: Workers) -> tuple[int, np.ndarray]:
    """Search the grid outward from resolution 1, then by halves. Beyond its ends lie components and single nodes."""
    low, high = STEPS[0] - 1, STEPS[-1] + 1
    enough = np.arange(len(counted), dtype=np.int32)
    if len(np.unique(scales.components.labels[counted])) == k:
        return low, scales.components.labels
    step, stride = 0, 2
    while high - low > 1:
        labels = scales.on_grid([step], workers)[0].labels
        count = len(np.unique(labels[counted]))
        if count == k:
            return step, labels
        if count > k:
            high, enough = step, labels
            step = max(step - stride, (low + high) // 2)
        else:
            low = step
            step = min(step + stride, (low + high) // 2)
        stride *= 2
    return high, enough


def _joined(edges: Edges, labels: np.ndarray, k: int, counted: np.ndarray) -> np.ndarray:
    """Join linked communities, the closest first, until the counted nodes have k."""
    surplus = len(np.unique(labels[counted])) - k
    if not surplus:
        return labels.copy()
    # The communities as a graph of their own, all under one root.
    root = int(labels.max()) + 1
    members = Family.of_pairs(labels[counted], np.flatnonzero(counted), root).matrix(len(labels), np.float64)
    links = sparse.triu(members @ edges.matrix() @ members.T, 1).tocoo()
    flat = np.append(np.full(root, root), -1).astype(np.int32)
    parent, _ = sibling_pairs(flat, np.bincount(labels, edges.degree, root + 1), (links.row, links.col, links.data))
    top = tops(np.where((parent > root) & (parent <= root + surplus), parent, np.arange(len(parent))))
    return np.unique(top[labels], return_inverse=True)[1].astype(np.int32)

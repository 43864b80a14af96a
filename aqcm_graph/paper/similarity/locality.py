"""An order of the nodes in which neighbours lie close together in memory."""

import numpy as np
from scipy import sparse

from ...runtime.compiled import kernel, prefetch


def locality_order(adjacency: sparse.csr_array) -> np.ndarray:
    """Maximum cardinality search: next is always the node with the most edges from those before it."""
    return maximum_cardinality_order(adjacency.indptr.astype(np.int64), adjacency.indices.astype(np.int32, copy=False))


def reordered(adjacency: sparse.csr_array, order: np.ndarray) -> sparse.csr_array:
    """The same graph with node ``order[i]`` as node ``i``."""
    matrix = adjacency[order][:, order]
    matrix.sort_indices()
    return matrix


def maximum_cardinality_order(offsets: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """`locality_order` for CSR arrays."""
    n = len(offsets) - 1
    after, before = np.arange(2 * n + 1, dtype=np.int32), np.arange(2 * n + 1, dtype=np.int32)
    after[: n + 1], before[: n + 1] = np.roll(after[: n + 1], -1), np.roll(before[: n + 1], 1)
    return _search(offsets, targets, after, before, np.zeros(n, np.int32), np.empty(n, np.int32))


@kernel
def _search(
    offsets: np.ndarray,
    targets: np.ndarray,
    after: np.ndarray,
    before: np.ndarray,
    count: np.ndarray,
    order: np.ndarray,
) -> np.ndarray:
    """Nodes wait in one doubly linked ring per count. Entry ``n + count`` is that ring's anchor."""
    n, highest = len(order), 0
    for place in range(n):
        while after[n + highest] == n + highest:
            highest -= 1
        node = after[n + highest]
        after[before[node]], before[after[node]] = after[node], before[node]
        order[place], count[node] = node, -1
        for entry in range(offsets[node], offsets[node + 1]):
            other = np.uint32(targets[np.uint64(entry)])
            edges = count[other] + 1
            if edges > 0:
                if edges >= highest:  # it may be next
                    highest = edges
                    prefetch(targets, offsets[other])
                left, right, anchor = np.uint32(before[other]), np.uint32(after[other]), np.uint32(n + edges)
                count[other], after[left], before[right] = edges, right, left
                first = np.uint32(after[anchor])
                after[other], before[other], before[first], after[anchor] = first, anchor, other, other
    return order

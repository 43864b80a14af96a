"""Passes over a tree that is given by each vertex's parent, where parents come after their children."""

import numpy as np

from ..runtime.compiled import allocating_kernel


def tops(pointers: np.ndarray) -> np.ndarray:
    """Follow pointers to the vertices that point to themselves."""
    while not np.array_equal(further := pointers[pointers], pointers):
        pointers = further
    return pointers


@allocating_kernel
def subtree_sums(parent: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each vertex, the sum of ``values`` over it and all below it."""
    sums = np.zeros(len(parent))
    for vertex in range(len(parent)):
        sums[vertex] += values[vertex]
        if parent[vertex] >= 0:
            sums[parent[vertex]] += sums[vertex]
    return sums


@allocating_kernel
def best_cut(parent: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """The vertices of most total gain that meet each path from a root to a leaf once.

    A vertex wins a tie with those below it. Returns the chosen vertex at or above each vertex, or −1.
    """
    below, is_inner = np.zeros(len(parent)), np.zeros(len(parent), np.bool_)
    chosen = np.empty(len(parent), np.int32)
    for vertex in range(len(parent)):
        whole = not is_inner[vertex] or gain[vertex] >= below[vertex]
        chosen[vertex] = vertex if whole else -1
        if parent[vertex] >= 0:
            below[parent[vertex]] += gain[vertex] if whole else below[vertex]
            is_inner[parent[vertex]] = True
    for vertex in range(len(parent) - 1, -1, -1):
        if parent[vertex] >= 0 and chosen[parent[vertex]] >= 0:
            chosen[vertex] = chosen[parent[vertex]]
    return chosen

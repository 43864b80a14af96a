"""Ordering the children of each cluster, so that a cut can pass between a cluster and its children.

The merger joins many children at once, and at the root it can join thousands. Here siblings are
paired off by how much more weight lies between them than their volumes would suggest. No pair is
ever made across two parents, so every cluster of the hierarchy stays a vertex of the tree.
"""

import numpy as np
from scipy import sparse

from ..network.edges import Edges
from ..runtime.compiled import kernel
from ..structures.passes import subtree_sums

_ROUND_RATIO = 1.2  # a round joins the pairs within this factor of their parent's closest pair


Links = tuple[np.ndarray, np.ndarray, np.ndarray]  # two siblings, the lower first, and a weight between them


def sibling_pairs(parent: np.ndarray, volume: np.ndarray, links: Links) -> tuple[np.ndarray, np.ndarray]:
    """Join linked siblings two at a time, the closest first. Each join is a new vertex at the end.

    Returns the parent of every vertex, old and new, and for each new vertex the old one that it lies in.
    """
    count = len(parent)
    volume, top = np.append(volume, np.zeros(count)), np.arange(2 * count, dtype=np.int32)
    family = np.append(parent, np.zeros(count, np.int32))
    new_parent = family.copy()
    left, right, weight = links
    while len(left):
        pairs = sparse.csr_array((weight, (left, right)), shape=(count, count)).tocoo()
        left, right, weight = pairs.row.astype(np.int32), pairs.col.astype(np.int32), pairs.data
        close, least = _closest(left, right, weight, volume, family)
        close = close[np.argsort(volume[left[close]] * volume[right[close]] / weight[close], kind="stable")]
        count, remaining = _join(left, right, weight, close, least, volume, family, top, new_parent, count)
        left, right, weight = left[:remaining], right[:remaining], weight[:remaining]
    return new_parent[:count], family[len(parent) : count]


def linked_tree(parent: np.ndarray, edges: Edges) -> np.ndarray:
    """The tree with the joins of `sibling_pairs`, numbered so that parents still follow their children."""
    volume = subtree_sums(parent, np.pad(edges.degree, (0, len(parent) - len(edges.degree))))
    new_parent, inside = sibling_pairs(parent, volume, _between_siblings(parent, edges))
    order = np.argsort(np.append(2 * np.arange(len(parent)), 2 * inside.astype(np.int64) - 1), kind="stable")
    number = np.full(len(order) + 1, -1, np.int32)
    number[order] = np.arange(len(order))
    return number[new_parent[order]]


@kernel
def _between_siblings(parent: np.ndarray, edges: Edges) -> Links:
    """Lift each edge until its ends are siblings."""
    count = len(edges.targets) // 2
    left, right, weight = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count)
    count = 0
    for node in range(len(edges.degree)):
        for entry in range(edges.offsets[node], edges.offsets[node + 1]):
            one, other = np.uint32(node), np.uint32(edges.targets[entry])
            if one < other:
                while parent[one] != parent[other]:
                    above_one, above_other = np.uint32(parent[one]), np.uint32(parent[other])
                    one = above_one if above_one < above_other else one
                    other = above_other if above_other < above_one else other
                left[count], right[count], weight[count] = (
                    min(one, other),
                    max(one, other),
                    edges.weights[entry],
                )
                count += 1
    return left, right, weight


@kernel
def _closest(
    left: np.ndarray, right: np.ndarray, weight: np.ndarray, volume: np.ndarray, family: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that are close enough for this round, and that bound for each parent."""
    least, close = np.zeros(len(family)), np.empty(len(left), np.int64)
    for pair in range(len(left)):
        closeness = weight[pair] / (volume[left[pair]] * volume[right[pair]])
        least[family[left[pair]]] = max(least[family[left[pair]]], closeness / _ROUND_RATIO)
    count = 0
    for pair in range(len(left)):
        close[count] = pair
        count += weight[pair] / (volume[left[pair]] * volume[right[pair]]) >= least[family[left[pair]]]
    return close[:count], least


@kernel
def _join(
    left: np.ndarray,
    right: np.ndarray,
    weight: np.ndarray,
    close: np.ndarray,
    least: np.ndarray,
    volume: np.ndarray,
    family: np.ndarray,
    top: np.ndarray,
    parent: np.ndarray,
    count: int,
) -> tuple[int, int]:
    """Join the ``close`` pairs that still reach their bound, and rename the ends of all pairs in place.

    ``top`` leads from a vertex to the join that holds it. Returns the numbers of vertices and of pairs left.
    """
    first_new = count
    for pair in close:
        one, other = left[pair], right[pair]
        while top[one] != one:
            top[one] = top[top[one]]
            one = top[one]
        while top[other] != other:
            top[other] = top[top[other]]
            other = top[other]
        if one != other and weight[pair] / (volume[one] * volume[other]) >= least[family[one]]:
            top[one] = top[other] = parent[one] = parent[other] = count
            parent[count] = family[count] = family[one]
            volume[count] = volume[one] + volume[other]
            count += 1
    for vertex in range(count - 1, first_new - 1, -1):
        top[vertex] = top[top[vertex]]
    remaining = 0
    for pair in range(len(left)):
        one, other = top[top[left[pair]]], top[top[right[pair]]]
        left[remaining], right[remaining], weight[remaining] = min(one, other), max(one, other), weight[pair]
        remaining += one != other
    return count, remaining

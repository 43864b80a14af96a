"""The merger's first level, on the part of the diffusion that is cheap.

A partition needs only to know which edges lie in tight groups. So the similarity here is that of a single
lazy step of the walk, and only between neighbours. The full similarity is for the hierarchy.
"""

import numpy as np

from ...network.edges import Edges, compact
from ...paper.merger import DEFAULT_TAU, first_level
from ...paper.similarity.rows import Similarity
from ...runtime.compiled import kernel
from ...runtime.workers import Workers, spans

# A hub with this many times the root of all entries starts alone: each of its ties would scan its whole row.
_CROWDED = 10


def small_clusters(edges: Edges, workers: Workers) -> np.ndarray:
    """A connected cluster for each node. One that is in several stays in the densest."""
    if (crowded := np.diff(edges.offsets) > _CROWDED * len(edges.targets) ** 0.5).any():
        edges = edges.inside(np.where(crowded, edges.singles() + 1, 0))
    clusters = first_level(neighbour_cosines(edges, workers), DEFAULT_TAU, workers)
    labels = edges.singles() + np.int32(clusters.n_sets)
    np.minimum.at(labels, clusters.members, clusters.owners)
    return edges.parts(compact(labels))


def neighbour_cosines(edges: Edges, workers: Workers) -> Similarity:
    """For each edge, the cosine of its ends' rows, in which a node has its heaviest weight to itself."""
    own, lengths = edges.row_sums(edges.weights, np.maximum), np.diff(edges.offsets)
    norm = np.sqrt(edges.row_sums(np.square(edges.weights, dtype=np.float64)) + own**2)
    cosines = np.zeros(len(edges.weights), np.float32)
    cost = float(np.minimum(lengths, np.sqrt(len(cosines))) @ lengths)
    shared = edges, own, norm, cosines
    workers.each(lambda span: _cosines(*shared, np.zeros(edges.n, np.float32), *span), spans(edges.n, cost))
    return Similarity(edges.offsets, edges.targets, cosines, False)


@kernel
def _cosines(
    edges: Edges, own: np.ndarray, norm: np.ndarray, cosines: np.ndarray, row: np.ndarray, start: int, stop: int
) -> None:
    """The end with more neighbours spreads its row out, so an edge costs only the shorter of its two rows."""
    offsets, targets, weights = edges.offsets, edges.targets, edges.weights
    for node in range(start, stop):
        length = offsets[node + 1] - offsets[node]
        for entry in range(offsets[node], offsets[node + 1]):
            row[np.uint32(targets[np.uint64(entry)])] = weights[np.uint64(entry)]
        for entry in range(offsets[node], offsets[node + 1]):
            other = targets[entry]
            first, last = offsets[other], offsets[other + 1]
            if last - first > length or (last - first == length and other > node):
                continue
            product, before = weights[entry] * (own[node] + own[other]), 0
            for beyond in range(first, last):
                third = targets[np.uint64(beyond)]
                product += row[np.uint32(third)] * weights[np.uint64(beyond)]
                before += third < node
            cosines[entry] = cosines[first + before] = max(product / (norm[node] * norm[other]), 1e-30)
        for entry in range(offsets[node], offsets[node + 1]):
            row[np.uint32(targets[np.uint64(entry)])] = 0.0

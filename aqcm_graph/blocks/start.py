"""The first blocks: clusters of the merger's hierarchy, whose nodes have like diffusions and so link alike."""

import heapq

import numpy as np
from scipy import sparse

from ..network.edges import Edges, compact
from ..paper.similarity.sources import Placed
from ..partition.objective import Layer, Objective
from ..partition.optimiser.joining import evenly_joined
from ..structures.dag import Dag


def start_from(dag: Dag, placed: Placed, count: int) -> np.ndarray:
    """``count`` groups, or as many as there are nodes.

    From the root down, the largest cluster gives way to its children. The top of a large hierarchy is flat, so that may
    give too many. Then they are joined by average linkage on the same similarity.
    """
    n, sizes = dag.n_nodes, dag.members.sizes
    heap, seen, labels = [(-n, dag.n_vertices - 1)], set[int](), np.zeros(n, np.int32)
    while len(heap) < count and heap[0][1] >= n:
        for child in set(dag.children.at(heapq.heappop(heap)[1]).tolist()) - seen:
            seen.add(child)
            heapq.heappush(heap, (-int(sizes[child]), child))
    kept = dag.members.take(np.array([vertex for _, vertex in sorted(heap)]))
    labels[kept.members] = kept.owners  # a node in several goes to the smallest
    labels = compact(labels)
    if labels.max() >= count and len(placed.nodes):
        similar = Edges.of_matrix(sparse.csr_array(placed.similarity.matrix()))
        between = Objective.of([Layer(similar)]).contracted(items := compact(labels[placed.nodes]))
        labels = np.zeros(n, np.int32)  # nodes without edges are one group
        labels[placed.nodes] = 1 + evenly_joined(between, count)[items]
    labels = compact(labels)
    if labels.max() > count:  # there are many components, and those of like size go together
        labels = (np.argsort(np.argsort(np.bincount(labels), kind="stable")) * count // (labels.max() + 1))[labels]
    return labels

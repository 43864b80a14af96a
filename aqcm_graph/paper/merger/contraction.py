"""Contraction: the similarity between clusters, as the mean over their distinct pairs of nodes."""

import numpy as np

from ...runtime.compiled import ZERO, allocating_kernel, with_room
from ...runtime.workers import Workers
from ...structures.family import Family
from ..similarity.rows import Rows, Similarity, add_row, clear, new_tally, pair_sum


def contraction(similarity: Similarity, clusters: Family, workers: Workers) -> Similarity:
    """The similarity of every two clusters, in the same storage as that of the nodes."""
    cost = 3 * len(clusters.members) * similarity.row_length
    holders = clusters.holders(similarity.n)
    blocks = workers.over_rows(_contract, clusters.n_sets, cost, similarity, clusters, holders, holders.owners)
    return Similarity.of_rows(blocks, clusters.n_sets, similarity.dense)


@allocating_kernel
def _contract(
    similarity: Similarity, clusters: Family, holders: Family, held: np.ndarray, start: int, stop: int
) -> Rows:
    """Some rows of the contracted similarity. ``held`` is the node of each entry of ``holders``.

    A cluster's rows are summed once, and each node's sum is handed to the clusters that hold the node.
    That counts a pair of shared nodes twice, so the pair sum of each intersection is taken off again.
    """
    n, count, dense = len(holders.offsets) - 1, len(clusters.offsets) - 1, similarity.dense
    held_from, held_by = holders
    by_node, by_cluster = new_tally(n), new_tally(count)
    sums, reached = by_cluster
    # The nodes shared with another cluster are chained through their entries in `holders`.
    shared, last_shared = np.zeros(count, np.int64), np.empty(count, np.int64)
    previous = np.empty(len(held_by), np.int64)
    nodes, marks = np.empty(n, np.int32), np.zeros(n, np.bool_)
    lengths, columns = np.empty(stop - start, np.int64), np.empty(0, np.int32)
    values = np.empty((stop - start) * count if dense else 0, np.float32)
    end = 0
    for cluster in range(start, stop):
        members = clusters.members[clusters.offsets[cluster] : clusters.offsets[cluster + 1]]
        n_used = ZERO
        for node in members:
            n_used = add_row(similarity, node, by_node, n_used)
            for entry in range(held_from[node], held_from[node + 1]):
                other = held_by[entry]
                previous[entry], last_shared[other] = last_shared[other], entry
                shared[other] += 1

        n_reached = count if dense else 0
        if dense:
            for entry in range(len(held_by)):  # one flat loop, since the ends of short ones are mispredicted
                sums[np.uint32(held_by[entry])] += by_node.sums[np.uint32(held[entry])]
        else:
            for position in range(n_used):
                node = np.uint32(by_node.used[position])
                for entry in range(held_from[node], held_from[node + 1]):
                    other = np.uint32(held_by[np.uint64(entry)])
                    reached[np.uint32(n_reached)] = other
                    n_reached += sums[other] == 0.0
                    sums[other] += by_node.sums[node]
            columns, values = with_room(columns, end + n_reached), with_room(values, end + n_reached)
        clear(by_node, n_used)

        first = end
        for position in range(n_reached):
            other = np.uint32(reached[position])
            total, sums[other] = sums[other], 0.0
            pairs = len(members) * (clusters.offsets[other + 1] - clusters.offsets[other])
            common = shared[other]
            if common > 1 and other != cluster:
                entry = last_shared[other]
                for place in range(common):
                    nodes[place], entry = held[entry], previous[entry]
                total -= pair_sum(similarity, nodes[:common], marks)
            value = np.float32(total / max(1, pairs - common * (common + 1) // 2))
            if dense:
                values[end] = value
                end += 1
            elif other != cluster and value > 0:
                columns[end], values[end] = other, value
                end += 1
        lengths[cluster - start] = end - first
        for node in members:
            for entry in range(held_from[node], held_from[node + 1]):
                shared[held_by[entry]] = 0
    return lengths, columns[: 0 if dense else end], values[:end]

"""Growth: each seed takes in items for as long as it stays nearly as dense."""

import numpy as np

from ..runtime.compiled import ZERO, kernel, with_room
from ..runtime.workers import Workers
from ..similarity.rows import Similarity, add_row, clear, new_tally
from ..structures.family import Family


def growth(similarity: Similarity, seeds: np.ndarray, tau: float, workers: Workers) -> Family:
    """The clusters of items that grow from the seeds, in the order of the seeds."""
    owners, members = workers.call(_grow, similarity, seeds, tau, workers.stop)
    return Family.of_pairs(owners, members, int(owners.max(initial=-1)) + 1)


@kernel
def _grow(similarity: Similarity, seeds: np.ndarray, tau: float, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Memberships as (cluster, item) pairs.

    The tally holds every item's summed similarity to the cluster, so a step is two scans of it. The
    memberships of an item are chained from the newest, and two chains meet if a seed lies together.
    """
    n = len(similarity.offsets) - 1
    tally = new_tally(n)
    sums, used = tally
    inside = np.zeros(n, np.bool_)
    joining = np.empty(n, np.int32)
    owners, members, previous = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int64)
    newest = np.zeros(n, np.int64)  # entries are counted from 1, and 0 ends a chain
    end, cluster = 1, 0
    for seed in range(len(seeds)):
        left, right = newest[seeds[seed, 0]], newest[seeds[seed, 1]]
        while left and right and owners[left] != owners[right]:
            if owners[left] > owners[right]:
                left = previous[left]
            else:
                right = previous[right]
        if left and right:
            continue

        joining[0], joining[1] = seeds[seed, 0], seeds[seed, 1]
        n_joining, first, count, pair_total = 2, end, ZERO, 0.0
        while n_joining and not stop[0]:
            needed = end + n_joining
            owners, members, previous = (
                with_room(owners, needed),
                with_room(members, needed),
                with_room(previous, needed),
            )
            for item in joining[:n_joining]:
                pair_total += sums[item]
                count = add_row(similarity, item, tally, count)
                inside[item] = True
                owners[end], members[end], previous[end] = cluster, item, newest[item]
                newest[item] = end
                end += 1
            size = end - first
            best = -1.0
            for position in range(count):
                other = np.uint32(used[position])
                if sums[other] > best and not inside[other]:
                    best = sums[other]
            n_joining = 0
            if best / size >= (1 - 1 / (2 * (size + 1))) * (pair_total / (size * (size - 1) / 2)):
                least = min(best, best - tau * size)
                for position in range(count):
                    other = np.uint32(used[position])
                    if sums[other] >= least and not inside[other]:
                        joining[n_joining] = other
                        n_joining += 1
        clear(tally, count)
        for entry in range(first, end):
            inside[members[entry]] = False
        cluster += 1
        if stop[0]:
            break
    return owners[1:end], members[1:end]

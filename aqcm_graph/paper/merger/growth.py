"""Growth: each seed takes in items for as long as it stays nearly as dense."""

import numpy as np

from ...runtime.compiled import ZERO, kernel
from ...runtime.workers import Workers
from ...structures.family import Family
from ..similarity.rows import Similarity, Tally, add_row, clear


def growth(similarity: Similarity, seeds: np.ndarray, tau: float, workers: Workers) -> Family:
    """The clusters of items that grow from the seeds, in the order of the seeds."""
    n, room = similarity.n, 8 * similarity.n + 1
    while True:
        owners, members, previous = np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, np.int64)
        tally = Tally(np.zeros(n), np.arange(n + 1, dtype=np.int32))
        scratch = tally, np.zeros(n, np.bool_), np.empty(n + 2, np.int32), np.zeros(n, np.int64)
        if end := workers.call(_grow, similarity, seeds, tau, workers.stop, owners, members, previous, *scratch):
            return Family.of_pairs(owners[1:end], members[1:end], int(owners[1:end].max(initial=-1)) + 1)
        room *= 8


@kernel
def _grow(
    similarity: Similarity,
    seeds: np.ndarray,
    tau: float,
    stop: np.ndarray,
    owners: np.ndarray,
    members: np.ndarray,
    previous: np.ndarray,
    tally: Tally,
    inside: np.ndarray,
    joining: np.ndarray,
    newest: np.ndarray,
) -> int:
    """List memberships as (cluster, item) pairs from entry 1 on. Returns where they end, or 0 if room ran out.

    The tally holds every item's summed similarity to the cluster, so a step is two scans of it. The
    memberships of an item are chained from the newest down to 0, and two chains meet if a seed lies together.
    """
    sums, used = tally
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
            if end + n_joining > len(owners):
                return 0
            for position in range(n_joining):
                item = joining[position]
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
    return end

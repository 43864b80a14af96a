"""Adjustment: settling the clashes between clusters that share more than half of the smaller one."""

import heapq
from typing import NamedTuple

import numpy as np

from ...runtime.compiled import allocating_kernel, inner, kernel
from ...runtime.workers import Workers
from ...structures.family import Family
from ...structures.passes import tops
from ..similarity.rows import Similarity, densities, pair_sum

_TIE = 1e-10


def drop_clashing(similarity: Similarity, clusters: Family, workers: Workers) -> Family:
    """The first level's adjustment: by falling density, each survivor removes those that clash with it."""
    clusters = clusters.take(np.argsort(-densities(similarity, clusters, workers), kind="stable"))
    return clusters.take(survivors(clusters, similarity.n, workers, of_union=False))


def survivors(clusters: Family, n: int, workers: Workers, *, of_union: bool) -> np.ndarray:
    """Those that share with no earlier survivor more than half of the smaller of the two, or of their union."""
    scratch = np.ones(clusters.n_sets, np.bool_), *np.zeros((2, clusters.n_sets), np.int64)
    return np.flatnonzero(workers.call(_alive, clusters, clusters.holders(n), of_union, *scratch))


@kernel
def _alive(
    clusters: Family, holders: Family, of_union: bool, alive: np.ndarray, shared: np.ndarray, counted_for: np.ndarray
) -> np.ndarray:
    offsets = clusters.offsets
    for cluster in range(len(alive)):
        if not alive[cluster]:
            continue
        size = offsets[cluster + 1] - offsets[cluster]
        for node in clusters.members[offsets[cluster] : offsets[cluster + 1]]:
            for other in holders.members[holders.offsets[node] : holders.offsets[node + 1]]:
                shared[other] = shared[other] + 1 if counted_for[other] == cluster else 1
                counted_for[other] = cluster
                other_size = offsets[other + 1] - offsets[other]
                whole = size + other_size - shared[other] if of_union else min(size, other_size)
                if other > cluster and 2 * shared[other] > whole:
                    alive[other] = False
    return alive


class _Memberships(NamedTuple):
    """Clusters that can merge in the time that the smaller one takes to list.

    Node v has the slots from ``offsets[v]`` to ``offsets[v + 1]``. Each names a cluster, or −1 once a
    merge has made it a repeat. A cluster's slots are chained from ``head`` through ``following``.
    """

    offsets: np.ndarray
    node: np.ndarray
    owner: np.ndarray
    following: np.ndarray
    head: np.ndarray
    size: np.ndarray
    pair_total: np.ndarray


def merge_clashing(
    similarity: Similarity, clusters: Family, pair_totals: np.ndarray, workers: Workers
) -> tuple[Family, np.ndarray]:
    """The later levels' adjustment: clusters of nodes merge with the one that gives the densest union.

    Returns the clusters that went into each result, in the final order, and each result's pair sum.
    """
    holders = clusters.holders(similarity.n)
    following, head = np.empty(len(holders.members), np.int64), np.full(clusters.n_sets, -1)
    state = _Memberships(
        holders.offsets, holders.owners, holders.members, following, head, clusters.sizes, pair_totals.copy()
    )
    merged_into = np.arange(clusters.n_sets)
    order = workers.call(_merge, similarity, state, merged_into, workers.stop)
    groups = Family.of_pairs(tops(merged_into), np.arange(clusters.n_sets), clusters.n_sets)
    return groups.take(order), state.pair_total[order]


@inner
def _density(pair_total: float, size: int) -> float:
    """Clusters of one node sort last."""
    return pair_total / (size * (size - 1) / 2) if size > 1 else -1.0


@inner
def _holds(offsets: np.ndarray, owner: np.ndarray, cluster: int, node: int) -> bool:
    slot = offsets[node]
    while slot < offsets[node + 1] and owner[slot] != cluster:
        slot += 1
    return slot < offsets[node + 1]


@inner
def _union_total(
    similarity: Similarity, state: _Memberships, large: int, small: int, nodes: np.ndarray, marks: np.ndarray
) -> float:
    """The pair sum of a union, from the larger cluster's and the rows of the nodes that it lacks."""
    offsets, node, owner, following, head, _, pair_total = state
    count, slot = 0, head[small]
    while slot >= 0:
        if not _holds(offsets, owner, large, node[slot]):
            nodes[count] = node[slot]
            count += 1
        slot = following[slot]
    total = pair_total[large] + pair_sum(similarity, nodes[:count], marks)
    if similarity.dense:
        end, slot = count, head[large]
        while count and slot >= 0:
            nodes[end] = node[slot]
            end, slot = end + 1, following[slot]
        for new in nodes[:count]:
            for position in range(count, end):
                total += similarity.values[similarity.offsets[new] + nodes[position]]
    else:
        for new in nodes[:count]:
            for entry in range(similarity.offsets[new], similarity.offsets[new + 1]):
                if _holds(offsets, owner, large, similarity.columns[entry]):
                    total += similarity.values[entry]
    return total


@inner
def _absorb(state: _Memberships, large: int, small: int) -> None:
    offsets, node, owner, following, head, size, _ = state
    slot = head[small]
    while slot >= 0:
        after = following[slot]
        if _holds(offsets, owner, large, node[slot]):
            owner[slot] = -1
        else:
            owner[slot], following[slot], head[large] = large, head[large], slot
            size[large] += 1
        slot = after


@allocating_kernel
def _merge(similarity: Similarity, state: _Memberships, merged_into: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Walk the clusters by falling density, merging as it goes, and return the final order.

    The sorted list is kept as the clusters before the position, ``passed``, and a heap of the others.
    ``rank`` keeps the sort stable: whatever is put back at the position gets the lowest rank so far.
    """
    offsets, node, owner, following, head, size, pair_total = state
    n, count = len(offsets) - 1, len(head)
    for slot in range(len(owner)):
        following[slot], head[owner[slot]] = head[owner[slot]], slot
    density, rank = np.empty(count), np.empty(count, np.int64)
    waiting = np.empty(count, np.bool_)
    for cluster in range(count):
        density[cluster], rank[cluster], waiting[cluster] = (
            _density(pair_total[cluster], size[cluster]),
            cluster,
            True,
        )
    heap = [(-density[cluster], cluster, cluster) for cluster in range(count)]
    heapq.heapify(heap)
    passed, shared, met = np.empty(count, np.int64), np.zeros(count, np.int64), np.empty(count, np.int64)
    union_total, union_density = np.empty(count), np.empty(count)
    nodes, marks = np.empty(n, np.int32), np.zeros(n, np.bool_)
    n_passed, lowest_rank = 0, 0

    while len(heap) and not stop[0]:
        _, its_rank, cluster = heapq.heappop(heap)
        if not waiting[cluster] or rank[cluster] != its_rank:
            continue
        waiting[cluster] = False
        n_met, slot = 0, head[cluster]
        while slot >= 0:
            for beside in range(offsets[node[slot]], offsets[node[slot] + 1]):
                other = owner[beside]
                if other >= 0 and waiting[other]:
                    met[n_met] = other
                    n_met += shared[other] == 0
                    shared[other] += 1
            slot = following[slot]

        best = -np.inf
        for other in met[:n_met]:
            union_density[other] = -np.inf
            if 2 * shared[other] > min(size[cluster], size[other]):
                large, small = (cluster, other) if size[cluster] >= size[other] else (other, cluster)
                union_total[other] = _union_total(similarity, state, large, small, nodes, marks)
                union_density[other] = _density(union_total[other], size[cluster] + size[other] - shared[other])
                best = max(best, union_density[other])
            shared[other] = 0
        if best == -np.inf:
            passed[n_passed] = cluster
            n_passed += 1
            continue

        partner = -1
        for other in met[:n_met]:
            if union_density[other] >= best - _TIE and (
                partner < 0
                or density[other] > density[partner]
                or (density[other] == density[partner] and rank[other] < rank[partner])
            ):
                partner = other
        union, small = (cluster, partner) if size[cluster] >= size[partner] else (partner, cluster)
        _absorb(state, union, small)
        merged_into[small], waiting[partner] = union, False
        pair_total[union], density[union] = union_total[partner], union_density[partner]

        # A union that is denser than passed clusters moves among them, and the last one comes up again.
        place = n_passed
        while place and density[passed[place - 1]] < density[union]:
            passed[place] = passed[place - 1]
            place -= 1
        passed[place] = union
        again = passed[n_passed]
        lowest_rank -= 1
        rank[again], waiting[again] = lowest_rank, True
        heapq.heappush(heap, (-density[again], lowest_rank, again))
    return passed[:n_passed]

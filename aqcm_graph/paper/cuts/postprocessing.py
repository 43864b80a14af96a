"""The two steps that can follow a density cut: expansion, and one cluster per node."""

import numpy as np

from ...runtime.compiled import ZERO, allocating_kernel
from ...runtime.workers import Workers
from ...structures.family import Family
from ..similarity.rows import Similarity, add_row, clear, densities, new_tally
from .density import maximal_sets


def expand(similarity: Similarity, clusters: Family, rho: float, workers: Workers) -> Family:
    """Each unclustered node joins the one cluster, or other such node, with the most mutual preference."""
    n = similarity.n
    alone = clusters.uncovered(n).astype(np.int32)
    options = Family.joined(clusters, Family.singles(alone))
    shared = (similarity, options.holders(n), options.sizes, densities(similarity, options, workers), rho, alone)
    choice = np.concatenate(
        list(workers.over_rows(_preferred, len(alone), len(alone) * similarity.row_length, *shared))
    )
    joining = choice >= 0
    owners, members = np.append(options.owners, choice[joining]), np.append(options.members, alone[joining])
    expanded = Family.of_pairs(owners, members, options.n_sets)
    expanded = expanded.take(np.flatnonzero(expanded.sizes > 1))
    return expanded.take(maximal_sets(expanded, n))


@allocating_kernel
def _preferred(
    similarity: Similarity,
    holders: Family,
    sizes: np.ndarray,
    density: np.ndarray,
    rho: float,
    nodes: np.ndarray,
    start: int,
    stop: int,
) -> np.ndarray:
    """The cluster that each node joins, or −1. Its own cluster of one gets nothing from its row."""
    row, by_cluster = new_tally(len(similarity.offsets) - 1), new_tally(len(sizes))
    sums, reached = by_cluster
    choice = np.empty(stop - start, np.int32)
    for position in range(start, stop):
        n_used, n_reached = add_row(similarity, nodes[position], row, ZERO), 0
        for other in row.used[:n_used]:
            if row.sums[other] > 0:
                for entry in range(holders.offsets[other], holders.offsets[other + 1]):
                    cluster = holders.members[entry]
                    reached[n_reached] = cluster
                    n_reached += sums[cluster] == 0.0
                    sums[cluster] += row.sums[other]
        highest, best, chosen = 0.0, 0.0, -1
        for cluster in reached[:n_reached]:
            contribution = sums[cluster] / sizes[cluster]
            highest = max(highest, contribution)
            preference = contribution * contribution / density[cluster]
            if preference >= best:
                best, chosen = preference, cluster if preference > best else -1
        choice[position - start] = chosen if best > rho * highest else -1
        clear(row, n_used)
        clear(by_cluster, n_reached)
    return choice


def disjoint(similarity: Similarity, clusters: Family, workers: Workers) -> Family:
    """A node in several clusters stays in the one whose core it contributes most to.

    A tie goes to the higher contribution to the whole cluster, and then to the first cluster.
    """
    nodes = clusters.members
    in_core = np.bincount(nodes, minlength=similarity.n)[nodes] == 1
    contested = clusters.filtered(~in_core)
    to_core = contributions(similarity, contested, clusters.filtered(in_core), workers)
    to_whole = contributions(similarity, contested, clusters, workers)
    order = np.lexsort((-to_whole, -to_core, contested.members))
    winners = order[np.flatnonzero(np.diff(contested.members[order], prepend=-1))]
    kept = in_core.copy()
    kept[np.flatnonzero(~in_core)[winners]] = True
    separate = clusters.filtered(kept)
    return separate.take(np.flatnonzero(separate.sizes))


def contributions(similarity: Similarity, nodes: Family, targets: Family, workers: Workers) -> np.ndarray:
    """The mean similarity of each member of a set of ``nodes`` to the other members of the same target."""
    cost = nodes.sizes @ np.minimum(targets.sizes, similarity.row_length)
    return np.concatenate(list(workers.over_rows(_contributions, nodes.n_sets, cost, similarity, nodes, targets)))


@allocating_kernel
def _contributions(similarity: Similarity, nodes: Family, targets: Family, start: int, stop: int) -> np.ndarray:
    offsets, columns, values, dense = similarity
    marks = np.zeros(len(offsets), np.bool_)
    means = np.empty(nodes.offsets[stop] - nodes.offsets[start])
    for number in range(start, stop):
        target = targets.members[targets.offsets[number] : targets.offsets[number + 1]]
        for member in target:
            marks[member] = True
        for entry in range(nodes.offsets[number], nodes.offsets[number + 1]):
            node, total = nodes.members[entry], 0.0
            if dense:
                for member in target:
                    total += values[offsets[node] + member]
            else:
                for stored in range(offsets[node], offsets[node + 1]):
                    total += values[stored] * marks[columns[stored]]
            means[entry - nodes.offsets[start]] = total / max(1, len(target) - marks[node])
        for member in target:
            marks[member] = False
    return means

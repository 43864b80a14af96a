"""Bringing communities up to a least size, without breaking the objective's limits."""

import heapq
from collections import defaultdict

import numpy as np
from scipy import sparse

from ...network.edges import Edges, compact, of_groups
from ..objective import Limits, Objective, expected_weight


def at_least(objective: Objective, labels: np.ndarray, least: int) -> np.ndarray:
    """Small communities join their best neighbours. Where none has room, single nodes change sides.

    A component of fewer than ``least`` nodes ends as one community.
    """
    labels, most = with_small_joined(objective.contracted(labels), least)[labels], _limits(objective).most[0]
    size, has_fixed = _limits(objective).summed(labels).T
    zone = of_groups(labels, objective.edges.components())
    nodes, count = np.bincount(zone, size).astype(np.int64), np.bincount(zone)
    if len(stuck := nodes[(nodes >= least) & (nodes // least * most < nodes)]):
        raise ValueError(
            f"min_size={least} and max_size={most} cannot both be met: a component has {stuck[0]:,} nodes, "
            "and no number of communities of such sizes adds up to that"
        )
    # The communities that are still small are gathered into as few as will hold their nodes. The rest are dissolved.
    small = size < least
    needed = np.bincount(zone, ~small) + np.ceil(np.bincount(zone, size * small) / most)
    order = np.lexsort((-size, -has_fixed, zone))
    rank = np.argsort(order) - (np.cumsum(count) - count)[zone]
    kept = (rank < np.maximum(np.minimum(needed, nodes // least), 1)[zone]) | (has_fixed > 0)
    return balanced(objective, labels, zone, np.where(nodes[zone] >= least, least, 0) * kept, most * kept)


def balanced(
    objective: Objective, labels: np.ndarray, zone: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Move free nodes within zones until each community's size is in its bounds; first those that lose least."""
    labels, free = labels.copy(), _limits(objective).load[:, 1] == 0
    matrix = sparse.csr_array(objective.net[::-1], (objective.n, objective.n))
    while True:
        size = _limits(objective).summed(labels, len(zone))[:, 0]
        bound = high if (size > high).any() else low
        spare = size - bound  # communities with some give, and those with less than none take
        if bound is low and spare.min() >= 0:
            return compact(labels)
        nodes = np.flatnonzero(free & (spare[labels] > 0))
        member = sparse.csr_array((np.ones(objective.n), (objective.singles(), labels)), (objective.n, len(zone)))
        pull = (matrix[nodes] @ member).tocoo()
        own = np.bincount(pull.row, pull.data * (pull.col == labels[nodes[pull.row]]), len(nodes))
        offers = np.flatnonzero((spare[pull.col] < 0) & (pull.data > 0))
        offers = offers[np.argsort(own[pull.row[offers]] - pull.data[offers], kind="stable")]
        # A little at a time, since each move changes what the next ones are worth.
        offers = offers[: max(16, len(offers) // 4)]
        if not (
            _moved(labels, spare, nodes[pull.row[offers]], pull.col[offers])
            or _moved(labels, spare, *_unlinked(labels, spare, zone, nodes[np.argsort(own, kind="stable")]))
        ):
            raise ValueError("min_size cannot be met while the fixed labels stay apart")


def _limits(objective: Objective) -> Limits:
    assert objective.limits is not None
    return objective.limits


def _moved(labels: np.ndarray, spare: np.ndarray, nodes: np.ndarray, targets: np.ndarray) -> bool:
    before = spare.copy()
    for node, target in zip(nodes.tolist(), targets.tolist(), strict=True):
        if spare[labels[node]] > 0 > spare[target]:
            spare[labels[node]] -= 1
            spare[target] += 1
            labels[node] = target
    return bool((before != spare).any())


def _unlinked(
    labels: np.ndarray, spare: np.ndarray, zone: np.ndarray, nodes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Pair nodes with any taker of their zone, as the leaves of a star need."""
    takers, left, pairs = defaultdict(list), spare.tolist(), []
    for community in np.argsort(-spare, kind="stable")[np.count_nonzero(spare >= 0) :].tolist():  # the emptiest last
        takers[zone[community]].append(community)
    for node, own in zip(nodes.tolist(), labels[nodes].tolist(), strict=True):
        if left[own] > 0 and (waiting := takers[zone[own]]):
            pairs.append((node, waiting[-1]))
            left[own], left[waiting[-1]] = left[own] - 1, left[waiting[-1]] + 1
            if not left[waiting[-1]]:
                waiting.pop()
    chosen, targets = np.array(pairs, np.int64).reshape(-1, 2).T
    return chosen, targets


def with_small_joined(objective: Objective, least: int) -> np.ndarray:
    """The smallest first, each joins the linked one with room whose union lowers the quality least."""
    (load, most), top = _limits(objective), objective.singles()
    mass, coupled_mass = objective.mass.copy(), objective.coupled_mass.copy()
    load, members = load.copy(), {one: [one] for one in range(objective.n)}
    heap = sorted((size, one) for one, size in enumerate(load[:, 0].tolist()) if size < least)
    while heap:
        size, one = heapq.heappop(heap)
        if top[one] != one or load[one, 0] != size:
            continue
        others, weight = _weights_to(objective.net, members[one], top)
        gain = weight - expected_weight(coupled_mass.ravel(), mass.ravel(), one, others, mass.shape[1])
        fits = (others != one) & (load[others] + load[one] <= most).all(axis=1)
        if objective.n_masses:
            fits &= np.isin(others, _weights_to(objective.edges, members[one], top)[0])
        if fits.any():
            other = int(others[fits][gain[fits].argmax()])
            top[members[one]] = other
            for rows in (mass, coupled_mass, load):
                rows[other] += rows[one]
            members[other] += members.pop(one)
            if load[other, 0] < least:
                heapq.heappush(heap, (int(load[other, 0]), other))
    return compact(top)


def _weights_to(edges: Edges, nodes: list[int], labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The communities that these nodes have edges to, and the weight to each."""
    entries = np.concatenate([np.arange(*edges.offsets[node : node + 2]) for node in nodes])
    others, which = np.unique(labels[edges.targets[entries]], return_inverse=True)
    return others, np.bincount(which, edges.weights[entries])

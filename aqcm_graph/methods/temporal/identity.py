"""Lasting ids for the communities of a series of partitions."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

_REMEMBERED = 6  # ids per node
_ALIKE = 0.25  # Jaccard's index


def lasting_ids(nodes: Sequence[np.ndarray], labels: Sequence[np.ndarray]) -> list[np.ndarray]:
    """For each time, the id of each community. Ids count from 0 in the order of their birth.

    An id remembers its members. The memory fades by half each time that the id is in use, and not while it rests,
    so it outlasts a gap. Communities take the ids that are most like them, one each, on the nodes known to both.
    """
    n = max((int(some.max(initial=-1)) for some in nodes), default=-1) + 1
    ids, weights = np.full((n, _REMEMBERED), -1), np.zeros((n, _REMEMBERED))
    found, count = [], 0
    for present, community in zip(nodes, labels, strict=True):
        held, weight = ids[present], weights[present]
        chosen = _matched(community, held, weight)
        born = np.flatnonzero(chosen < 0)
        chosen[born] = count + np.arange(len(born))
        own, rows = chosen[community], np.arange(len(present))
        gain = np.where((own >= count) | (held < 0).all(axis=1), 1, 0.5)
        weight[np.isin(held, chosen)] /= 2
        slot = np.where(held == own[:, None], -1, weight).argmin(axis=1)
        weight[rows, slot] = weight[rows, slot] * (held[rows, slot] == own) + gain
        held[rows, slot] = own
        ids[present], weights[present], count = held, weight, count + len(born)
        found.append(chosen)
    return found


def _matched(community: np.ndarray, held: np.ndarray, weight: np.ndarray) -> np.ndarray:
    chosen = np.full(community.max(initial=-1) + 1, -1)
    rows, slots = np.nonzero(held >= 0)
    if not len(rows):
        return chosen
    names, which = np.unique(held[rows, slots], return_inverse=True)
    shared = sparse.csr_array((weight[rows, slots], (community[rows], which))).tocoo()
    sizes, remembered = np.bincount(community, (held >= 0).any(axis=1)), shared.sum(axis=0)
    alike = shared.data / (sizes[shared.row] + remembered[shared.col] - shared.data)
    order, taken = np.argsort(-alike, kind="stable")[: np.count_nonzero(alike >= _ALIKE)], set()
    for new, old in zip(shared.row[order].tolist(), names[shared.col[order]].tolist(), strict=True):
        if chosen[new] < 0 and old not in taken:
            chosen[new] = old
            taken.add(old)
    return chosen

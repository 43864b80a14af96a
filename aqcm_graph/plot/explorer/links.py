"""The weight between each disc and those that can be seen with it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...structures.matrices import ranks_in_groups
from .discs import Tier

_MOST_BESIDE, _MOST_OUTSIDE = 10, 3  # links per disc


class DiscLinks(NamedTuple):
    """The strongest links of one tier's discs, sorted by disc. Targets are numbered through all tiers."""

    counts: np.ndarray  # per disc
    totals: np.ndarray  # per disc: the size of all its links, also of those that are not listed
    targets: np.ndarray
    weights: np.ndarray  # the real part leaves the disc, and in a directed graph the imaginary part enters it


def disc_links(tiers: list[Tier], adjacency: sparse.csr_array, directed: bool) -> Iterator[DiscLinks]:
    """A disc is linked to the others in its view, and outside it to those beside each of its ancestors.

    An edge to a node in several communities is divided among them. Two nodes of a view need no link: they have edges.
    """
    both_ways = sparse.csr_array(adjacency + 1j * adjacency.T) if directed else adjacency
    n = adjacency.shape[0]
    members = [disc.members for tier in tiers for disc in tier.discs if disc.kind == "community"]
    shares = sparse.diags_array(1 / np.maximum(np.bincount(np.concatenate([np.arange(0), *members]), minlength=n), 1))
    holders = [sparse.csr_array(shares @ tier.members.matrix(n, np.float64).T) for tier in tiers]  # nodes × discs
    starts = np.cumsum([0, *(len(tier.discs) for tier in tiers)])
    is_node = np.array([disc.kind == "node" for tier in tiers for disc in tier.discs])
    for depth, tier in enumerate(tiers):
        count, reach = len(tier.discs), sparse.csr_array(holders[depth].T) @ both_ways
        ancestors, found = np.arange(count), [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for above in range(depth, 0, -1):
            ties, parents = (reach @ holders[above]).tocoo(), tiers[above].parents
            beside = (ties.col != ancestors[ties.row]) & (parents[ties.col] == parents[ancestors[ties.row]])
            found.append((ties.row[beside], ties.col[beside] + starts[above], ties.data[beside]))
            ancestors = parents[ancestors]
        rows, targets, weights = map(np.concatenate, zip(*found, strict=True))
        sizes, outside = abs(weights.real) + abs(weights.imag), targets < starts[depth]
        wanted = np.flatnonzero((sizes > 0) & (outside | ~(is_node[rows + starts[depth]] & is_node[targets])))
        lists = 2 * rows.astype(np.int64) + outside
        order = wanted[np.lexsort((targets[wanted], -sizes[wanted], lists[wanted]))]
        kept = order[ranks_in_groups(lists[order]) < np.where(outside[order], _MOST_OUTSIDE, _MOST_BESIDE)]
        yield DiscLinks(
            np.bincount(rows[kept], minlength=count), np.bincount(rows, sizes, count), targets[kept], weights[kept]
        )

"""The weight inside each disc, across its border, and to the discs that it is most tied to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...structures.family import Family
from ...structures.matrices import ranks_in_groups
from .discs import Tier

MOST_TIES = 6  # that the panel lists for a group, and that become rings when it is open
_MOST_BESIDE = 10  # links to the others in its view


class DiscLinks(NamedTuple):
    """Those of one tier, by disc and then the strongest first. Targets are numbered through all tiers."""

    counts: np.ndarray  # per disc
    inside: np.ndarray  # per disc, without signs
    border: np.ndarray  # likewise
    targets: np.ndarray
    weights: np.ndarray  # the real part leaves the disc, and in a directed graph the imaginary part enters it


def disc_links(
    tiers: list[Tier], communities: Family, adjacency: sparse.csr_array, directed: bool
) -> Iterator[DiscLinks]:
    """A disc is linked to the others in its view, and outside it to those beside each of its ancestors.

    It keeps its strongest links in the view, all to the view's rings, and if it is a group, its strongest of all.
    An edge to a node in several communities is divided among them. Two nodes of a view need no link: they have edges.
    """
    n, both_ways = adjacency.shape[0], sparse.csr_array(adjacency + 1j * adjacency.T) if directed else adjacency
    unsigned = sparse.csr_array(abs(adjacency) + abs(adjacency).T) if directed else abs(adjacency)
    shares = 1 / np.maximum(np.bincount(communities.members, minlength=n), 1)
    holders = [_holders(tier, shares) for tier in tiers]
    starts = np.cumsum([0, *(len(tier.discs) for tier in tiers)])
    is_node = np.array([disc.kind == "node" for tier in tiers for disc in tier.discs])
    rings = np.zeros(0, np.int64)  # of the tier above, as disc × the number of all discs + target
    for depth, tier in enumerate(tiers):
        count, own = len(tier.discs), sparse.csr_array(holders[depth].T)
        reach, ancestors = own @ both_ways, np.arange(count)
        found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        for above in range(depth, 0, -1):
            ties, parents = (reach @ holders[above]).tocoo(), tiers[above].parents
            beside = (ties.col != ancestors[ties.row]) & (parents[ties.col] == parents[ancestors[ties.row]])
            found.append((ties.row[beside], ties.col[beside] + starts[above], ties.data[beside]))
            ancestors = parents[ancestors]
        rows, targets, weights = map(np.concatenate, zip(*found, strict=True))
        sizes, from_node = abs(weights.real) + abs(weights.imag), is_node[rows + starts[depth]]
        order = np.flatnonzero((sizes > 0) & ~(from_node & is_node[targets] & (targets >= starts[depth])))
        order = order[np.lexsort((targets[order], -sizes[order], rows[order]))]
        rows, targets, weights = rows[order], targets[order], weights[order]
        is_strongest, in_view = (ranks_in_groups(rows) < MOST_TIES) & ~from_node[order], targets >= starts[depth]
        kept = is_strongest | np.isin(tier.parents[rows] * starts[-1] + targets, rings)
        kept[in_view] |= ranks_in_groups(rows[in_view]) < _MOST_BESIDE
        rings = (rows * starts[-1] + targets)[is_strongest]
        gross = own @ unsigned
        inside = gross.multiply(own)
        counts, border = np.bincount(rows[kept], minlength=count), (gross - inside).sum(axis=1)
        yield DiscLinks(counts, inside.sum(axis=1) / 2, border, targets[kept], weights[kept])


def _holders(tier: Tier, shares: np.ndarray) -> sparse.csr_array:
    """Nodes × discs: how much of each node is in each."""
    members = [disc.memberships for disc in tier.discs]
    nodes, discs = np.concatenate(members), np.repeat(np.arange(len(members)), list(map(len, members)))
    return sparse.csr_array((shares[nodes], (nodes, discs)), (len(shares), len(members)))

"""The tree of discs and their links: the network opens into communities, those into parts, and those into nodes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...structures.family import Family
from ...structures.matrices import ranks_in_groups

_FEW_NODES = 40  # so many are shown at once, without parts
_MOST_DISCS, _MOST_FOLDERS = 48, 6  # in one view
_LARGEST_PART = 0.3  # a level divides a group well if no part has a larger share
_NEARLY_ALL = 0.9  # and not at all if one has more than this
_MOST_BESIDE, _MOST_OUTSIDE = 10, 3  # links per disc


class Disc(NamedTuple):
    """Something that is drawn as a circle."""

    kind: str  # network, community, unclustered, part, folder or node
    members: np.ndarray
    number: int = -1  # of a community
    inside: tuple[Disc, ...] = ()  # of a folder


class Tier(NamedTuple):
    """The discs that are the same number of clicks from the network, in the order of their parents."""

    discs: list[Disc]
    parents: np.ndarray  # places in the tier above
    members: Family


def tiers_of(communities: Family, levels: list[np.ndarray], held: np.ndarray) -> list[Tier]:
    """``levels`` are the tree's partitions, the coarsest first. Only a group with ``held`` nodes opens."""
    n = len(held)
    top = [Disc("community", communities.at(number), number) for number in range(communities.n_sets)]
    top.sort(key=lambda disc: -len(disc.members))
    alone = communities.uncovered(n)
    root = Disc("network", np.arange(n), inside=(*_folded(top), *[Disc("unclustered", alone)] * bool(len(alone))))
    tiers, discs, parents = [], [root], [-1]
    while discs:
        sizes, members = np.array([len(disc.members) for disc in discs]), [disc.members for disc in discs]
        tiers.append(Tier(discs, np.array(parents), Family.of_sizes(sizes, np.concatenate(members))))
        opened = [_opened(disc, levels, held) for disc in discs]
        discs = [disc for some in opened for disc in some]
        parents = [place for place, some in enumerate(opened) for _ in some]
    return tiers


def _opened(disc: Disc, levels: list[np.ndarray], held: np.ndarray) -> list[Disc]:
    if disc.kind == "node":
        return []
    nodes = disc.members[held[disc.members]]
    if disc.inside and (len(nodes) or disc.kind == "network"):
        return list(disc.inside)
    parts = _parts(disc.members, levels) if len(nodes) > _FEW_NODES else None
    if parts is None:
        return _folded([Disc("node", node) for node in nodes[:, None]])
    return _folded(
        [Disc("part" if len(part) > 1 else "node", part) for part in parts if len(part) > 1 or held[part[0]]]
    )


def _parts(members: np.ndarray, levels: list[np.ndarray]) -> list[np.ndarray] | None:
    """Those on the coarsest level that divides the members well, or else on the finest; the largest first."""
    for level in levels:
        _, labels, sizes = np.unique(level[members], return_inverse=True, return_counts=True)
        if sizes.max() <= (_NEARLY_ALL if level is levels[-1] else _LARGEST_PART) * len(members):
            parts = np.split(members[np.argsort(labels, kind="stable")], np.cumsum(sizes)[:-1])
            return sorted(parts, key=lambda part: (-len(part), part[0]))
    return None


def _folded(discs: list[Disc]) -> list[Disc]:
    """No more than fit into a view: the last go into folders."""
    if len(discs) <= _MOST_DISCS:
        return discs
    count = min(_MOST_FOLDERS, len(discs) // _MOST_DISCS)
    shown = discs[: _MOST_DISCS - count]
    for places in np.array_split(np.arange(len(shown), len(discs)), count):
        inside = discs[places[0] : places[-1] + 1]
        members = np.unique(np.concatenate([disc.members for disc in inside]))
        shown.append(Disc("folder", members, inside=tuple(_folded(inside))))
    return shown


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

"""The tree of discs: the network opens into communities, those into parts, and those into nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...layout import Arrangement
from ...structures.family import Family

_FEW_NODES = 40  # so many are shown at once, without parts
_MOST_DISCS, _MOST_FOLDERS = 48, 6  # in one view
_LARGEST_PART = 0.3  # a level divides a group well if no part has a larger share
_NEARLY_ALL = 0.9  # and not at all if one has more than this


class Disc(NamedTuple):
    """Something that is drawn as a circle."""

    kind: str  # network, community, unclustered, part, folder or node
    members: np.ndarray
    number: int = -1  # of a community
    inside: tuple[Disc, ...] = ()  # of a folder

    @property
    def memberships(self) -> np.ndarray:
        """Its members, and in a folder each as often as it is in it."""
        return np.concatenate([disc.memberships for disc in self.inside]) if self.kind == "folder" else self.members


class Tier(NamedTuple):
    """The discs that are the same number of clicks from the network, in the order of their parents."""

    discs: list[Disc]
    parents: np.ndarray  # places in the tier above
    members: Family


def tiers_of(communities: Family, levels: list[np.ndarray], held: np.ndarray, degree: np.ndarray) -> list[Tier]:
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
        opened = [_opened(disc, levels, held, degree) for disc in discs]
        discs = [disc for some in opened for disc in some]
        parents = [place for place, some in enumerate(opened) for _ in some]
    return tiers


def _opened(disc: Disc, levels: list[np.ndarray], held: np.ndarray, degree: np.ndarray) -> list[Disc]:
    """The largest first, and of single nodes the best connected."""
    if disc.kind == "node":
        return []
    nodes = disc.members[held[disc.members]]
    if disc.inside and (len(nodes) or disc.kind == "network"):
        return list(disc.inside)
    parts = (_parts(disc.members, levels) if len(nodes) > _FEW_NODES else None) or list(nodes[:, None])
    parts.sort(key=lambda part: (-len(part), -degree[part[0]], part[0]))
    return _folded(
        [Disc("part" if len(part) > 1 else "node", part) for part in parts if len(part) > 1 or held[part[0]]]
    )


def _parts(members: np.ndarray, levels: list[np.ndarray]) -> list[np.ndarray] | None:
    """Those on the coarsest level that divides the members well, or else on the finest."""
    for level in levels:
        _, labels, sizes = np.unique(level[members], return_inverse=True, return_counts=True)
        if sizes.max() <= (_NEARLY_ALL if level is levels[-1] else _LARGEST_PART) * len(members):
            return np.split(members[np.argsort(labels, kind="stable")], np.cumsum(sizes)[:-1])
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


def places_of(discs: list[Disc], parents: np.ndarray, arrangement: Arrangement) -> list[complex | None]:
    """Where `plot.network` draws each community, and the nodes of one that opens on them. It draws no other disc.

    A node that it draws in another of its communities is at the rim of this one.
    """
    points = arrangement.positions() @ [1, 1j]

    def place(disc: Disc, parent: Disc) -> complex | None:
        if disc.kind == "community":
            return arrangement.centres[disc.number]
        if disc.kind != "node" or parent.kind != "community" or len(parent.members) > _FEW_NODES:
            return None
        centre, radius = arrangement.centres[parent.number], arrangement.radii[parent.number]
        away = points[disc.members[0]] - centre
        return centre + away / max(abs(away) / max(radius, 1e-12), 1)

    return [place(disc, discs[parent]) for disc, parent in zip(discs, parents.tolist(), strict=True)]

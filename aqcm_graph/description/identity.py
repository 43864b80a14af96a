"""What a community is known by in every table and picture: its number, its name and its colour."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..network import Network
from ..network.attributes import display_names, name_attribute
from ..network.checked import signed_adjacency
from ..network.hypergraph import is_hyperedge
from ..network.sides import Sides, evident_sides
from ..network.values import groups_by_value
from ..structures.family import Family
from .colours import community_colours
from .enrichment import enriched_pairs
from .roles import Roles

_SHOWN = 3  # members, values and neighbours per community
_FALSE_DISCOVERIES = 0.05
_LONGEST_PART = 28  # letters of one value or member in a name

Enriched = list[tuple[str, float, float]]  # values, each with its share of the members and its fold


class Identity(NamedTuple):
    """An entry per community, whose number is its place. The communities may be any method's, or any clusters."""

    names: list[str]
    colours: list[str]  # as #RRGGBB
    key_members: list[list[int]]  # the few nodes with the most weight inside
    enriched: list[Enriched]
    between: sparse.csr_array  # as in `Roles`

    @staticmethod
    def of(network: Network, clusters: Family, attribute: Any = None, graph: Any = None) -> Identity:
        """Names come from ``attribute``, or else from all that are categories. The caller's ``graph`` may have it."""
        roles, shown = Roles.of(network, clusters), display_names(network)
        # A block whose edges mostly leave it is best known by its hubs.
        inner, degree = roles.inner, roles.degree[clusters.members]
        is_open = 4 * np.bincount(clusters.owners, inner) < np.bincount(clusters.owners, degree)
        weight = np.where(is_open[clusters.owners], degree, inner) * ~is_hyperedge(network)[clusters.members]
        members = [clusters.members[some].tolist() for some in highest(clusters.owners, weight, clusters.n_sets)]
        values = _enriched(network, clusters, attribute, graph)
        names = _names(values, [[shown[node] for node in some] for some in members])
        return Identity(names, colours_of(network, clusters), members, values, roles.between)


def colours_of(network: Network, clusters: Family) -> list[str]:
    """Those of `Identity` alone. Communities are neighbours if they share a node, or an edge of either sign."""
    holds = clusters.matrix(len(network), np.float32)
    near = holds + holds @ abs(signed_adjacency(network)).sign().astype(np.float32)
    return community_colours(sparse.csr_array(near @ holds.T), clusters.sizes)


def highest(owners: np.ndarray, scores: np.ndarray, count: int) -> list[np.ndarray]:
    """For each owner, the places of its few highest scores."""
    order = np.lexsort((-scores, owners))
    starts = np.searchsorted(owners[order], np.arange(count + 1)).tolist()
    return [order[start : min(start + _SHOWN, end)] for start, end in pairwise(starts)]


def _enriched(network: Network, clusters: Family, attribute: Any, graph: Any) -> list[Enriched]:
    """Each community's most telling values, with their share and fold. A value tells by its count × log of its fold."""
    sides, tables = evident_sides(network), []
    chosen = (
        _categories(network, sides) if attribute is None else [(attribute, attribute_groups(network, attribute, graph))]
    )
    for key, (groups, values) in chosen:
        table = enriched_pairs(clusters, groups, len(network))
        table = table[table["q"] < _FALSE_DISCOVERIES / len(chosen)]
        # A bare number or truth value says nothing without its attribute.
        texts = [
            f"{key} {value}" if isinstance(key, str) and not _is_word(value) else str(value)
            for value in map(values.__getitem__, table["value"].tolist())
        ]
        tables.append(table.assign(value=texts))
    if not tables:
        return [[] for _ in range(clusters.n_sets)]
    table = pd.concat(tables)
    rows = list(zip(table["value"], table["count"] / table["known"], table["fold"], strict=True))
    best = highest(table["community"].to_numpy(), (table["count"] * np.log(table["fold"])).to_numpy(), clusters.n_sets)
    return [[rows[place] for place in places] for places in best]


def _is_word(value: Any) -> bool:
    return isinstance(value, str) and any(map(str.isalpha, value))


def attribute_groups(network: Network, attribute: Any, graph: Any) -> tuple[Family, list[Any]]:
    """The result's own copy of an attribute, or else the one that the caller's graph has gained since."""
    graph = None if isinstance(attribute, str) and attribute in network.attributes else graph
    return groups_by_value(graph, network, attribute, "attribute")


def _categories(network: Network, sides: Sides | None) -> list[tuple[str, tuple[Family, list[Any]]]]:
    """The attributes whose values are shared by several nodes each, on average, and say more than the side."""
    found = []
    for key in sorted(network.attributes.keys() - {name_attribute(network)}, key=str):
        try:
            groups, values = groups_by_value(None, network, key, "attribute")
        except TypeError:  # unhashable values are no categories
            continue
        if 1 < groups.n_sets <= len(groups.members) / 2 and not (sides and _tells_sides(groups, sides)):
            found.append((key, (groups, values)))
    return found


def _tells_sides(groups: Family, sides: Sides) -> bool:
    """Whether there is one value for each side."""
    return groups.n_sets == 2 and len(np.unique(sides.second[groups.members] ^ (groups.owners == 1))) == 1


def _names(values: list[Enriched], members: list[list[str]]) -> list[str]:
    """The most telling value, and the next if that has under half of the members; or else the key member.

    Names that would be the same get the key member, and at last the community's number.
    """

    def short(text: str) -> str:
        text = " ".join(text.split())
        return text if len(text) <= _LONGEST_PART else text[: _LONGEST_PART - 1] + "…"

    def first_choice(some: Enriched, leader: str) -> str:
        if some:
            return " + ".join(short(text) for text, _, _ in some[: 1 + (some[0][1] < 0.5)])
        return leader if _is_word(leader) else f"around {leader}"

    leaders = [short(some[0]) if some else "" for some in members]
    names = list(map(first_choice, values, leaders))
    for additions in (leaders, list(map(str, range(len(names))))):
        counts = Counter(names)
        names = [f"{name} ({more})" if counts[name] > 1 else name for name, more in zip(names, additions, strict=True)]
    return names

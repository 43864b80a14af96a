"""A name that is true of a community and that no other has: the values that most members have, or its key members."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Set
from itertools import chain, combinations, count, repeat
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..network import Network
from ..network.attributes import name_attribute, shortened
from ..network.sides import Sides, evident_sides
from ..network.values import attribute_groups
from ..structures.family import Family
from .enrichment import enriched_pairs

_MOST_ENRICHED = 3
_FALSE_DISCOVERIES = 0.05
_LEAST_SHARE = 0.25  # of the members, for a value to be part of a name
LONGEST = 28  # letters of one value in a name, or of its key members


class Enriched(NamedTuple):
    """A value that is more common in a community than chance gives."""

    text: str
    members: int  # that have it
    known: int  # members that have any value
    fold: float


def telling_values(
    network: Network, clusters: Family, attribute: Any, graph: Any
) -> tuple[list[list[Enriched]], list[str]]:
    """Each community's most telling enriched values, and what they call it, which may be nothing.

    A value tells by its count × the log of its fold. Of several attributes, that with the most telling name gives it.
    """
    sides = evident_sides(network)
    chosen = (
        _categories(network, sides) if attribute is None else [(attribute, attribute_groups(network, attribute, graph))]
    )
    enriched: list[list[tuple[float, Enriched]]] = [[] for _ in range(clusters.n_sets)]
    names = [(0.0, "")] * clusters.n_sets
    for key, (groups, values) in chosen:
        table = enriched_pairs(clusters, groups, len(network))
        is_enriched = table["q"] < _FALSE_DISCOVERIES / len(chosen)
        table["score"] = (table["count"] * np.log(table["fold"])).where(is_enriched, 0)
        table = table.sort_values(["score", "count"], ascending=False, kind="stable")
        columns = table.loc[is_enriched, ["community", "value", "count", "known", "fold", "score"]]
        for one, value, members, known, fold, score in columns.itertuples(index=False):
            enriched[one].append((score, Enriched(_worded(key, [values[value]]), members, known, fold)))
        for one, named, score in _majorities(_able(clusters, groups, sides), groups, table):
            if score > names[one][0]:
                names[one] = score, _worded(key, [values[value] for value in named], LONGEST)
    ranked = (sorted(some, key=lambda entry: -entry[0])[:_MOST_ENRICHED] for some in enriched)
    return [[value for _, value in some] for some in ranked], [name for _, name in names]


def _able(clusters: Family, groups: Family, sides: Sides | None) -> Family:
    """Without the members on a side that lacks the attribute, as words lack the topics of their documents."""
    if sides is None:
        return clusters
    return clusters.filtered(np.isin(sides.second[clusters.members], sides.second[groups.members]))


def _majorities(clusters: Family, groups: Family, table: pd.DataFrame) -> Iterator[tuple[int, list[int], float]]:
    """Each community in which over half of the members have one of its common values, those values, and their score.

    Where nodes have several values, one counts only if most of its members are not accounted for by an earlier one.
    """
    common: dict[int, list[tuple[int, float]]] = {}
    rows = table[table["count"] >= _LEAST_SHARE * clusters.sizes[table["community"]]]
    for one, value, score in rows[["community", "value", "score"]].itertuples(index=False):
        if score > 0 or one in common:
            common.setdefault(one, []).append((value, score))
    for one, candidates in common.items():
        members, named, total = clusters.at(one), {}, 0.0
        covered = np.zeros(len(members), bool)
        for value, score in candidates:
            group = groups.at(value)
            has = group[np.searchsorted(group[:-1], members)] == members
            if (has & ~covered).sum() >= max(_LEAST_SHARE * len(members), has.sum() / 2):
                covered, named[value], total = covered | has, has.sum(), total + score
        if 2 * covered.sum() > len(members):
            yield one, sorted(named, key=lambda value: (-named[value], value)), total


def _worded(key: Any, values: list[Any], longest: int | None = None) -> str:
    """A bare number or truth value says nothing without its attribute."""
    text = " + ".join(str(value) if longest is None else shortened(str(value), longest) for value in values)
    if isinstance(key, str) and not all(map(_is_word, values)):
        return f"{key if longest is None else shortened(key, longest)} {text}"
    return text


def _is_word(value: Any) -> bool:
    return isinstance(value, str) and any(map(str.isalpha, value))


def _categories(network: Network, sides: Sides | None) -> list[tuple[str, tuple[Family, list[Any]]]]:
    """The attributes whose values are shared by several nodes each, on average, and say more than the side."""
    found = []
    for key in sorted(network.attributes.keys() - {name_attribute(network)}, key=str):
        try:
            groups, values = attribute_groups(network, key, None)
        except TypeError:  # unhashable values are no categories
            continue
        if 1 < groups.n_sets <= len(groups.members) / 2 and not (sides and _tells_sides(groups, sides)):
            found.append((key, (groups, values)))
    return found


def _tells_sides(groups: Family, sides: Sides) -> bool:
    """Whether there is one value for each side."""
    return groups.n_sets == 2 and len(np.unique(sides.second[groups.members] ^ (groups.owners == 1))) == 1


def distinct_names(by_values: list[str], key_members: list[list[str]], taken: Set[str]) -> list[str]:
    """Each gets the first of its wordings that is free. The same values in another order are no other name."""

    def words(name: str) -> frozenset[str]:
        return frozenset(name.replace(" + ", " ").split())

    uses, taken, names = Counter(map(words, by_values)), set(taken), []
    for place, (values, members) in enumerate(zip(by_values, key_members, strict=True)):
        members = [shortened(member, LONGEST) for member in members]
        if values:
            wordings = [values] * (uses[words(values)] == 1) + [f"{values} ({member})" for member in members]
        else:
            pairs = [", ".join(two) for two in combinations(members, 2) if all(map(_is_word, two))]
            alone = [member if _is_word(member) else f"around {member}" for member in members] or ["empty"]
            wordings = [pair for pair in pairs[:1] if len(pair) <= LONGEST] + alone
        numbered = map("{} ({})".format, repeat(wordings[0]), count(place))
        names.append(next(name for name in chain(wordings, numbered) if name not in taken))
        taken.add(names[-1])
    return names

"""What a community is known by in every table and picture: its number, its name and its colour."""

from __future__ import annotations

from collections.abc import Set
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..network import Network
from ..network.attributes import display_names
from ..network.checked import signed_adjacency
from ..network.hypergraph import is_hyperedge
from ..structures.family import Family
from .colours import community_colours
from .naming import Enriched, distinct_names, telling_values
from .roles import Roles

_SHOWN = 3  # members and neighbours per community

Lasting = list[tuple[int, str]]  # for the communities of a snapshot, their ids and colours in the series


class Names(NamedTuple):
    """An entry per cluster."""

    names: list[str]
    key_members: list[list[int]]  # the few nodes with the most weight inside
    enriched: list[list[Enriched]]
    between: sparse.csr_array  # as in `Roles`

    @staticmethod
    def of(network: Network, clusters: Family, attribute: Any, graph: Any, taken: Set[str] = frozenset()) -> Names:
        """They come from ``attribute``, or else from all that are categories. The caller's ``graph`` may have it."""
        roles, shown = Roles.of(network, clusters), display_names(network)
        # A block whose edges mostly leave it is best known by its hubs.
        inner, degree = roles.inner, roles.degree[clusters.members]
        is_open = 4 * np.bincount(clusters.owners, inner) < np.bincount(clusters.owners, degree)
        weight = np.where(is_open[clusters.owners], degree, inner) * ~is_hyperedge(network)[clusters.members]
        members = [clusters.members[some].tolist() for some in highest(clusters.owners, weight, clusters.n_sets)]
        enriched, values = telling_values(network, clusters, attribute, graph)
        names = distinct_names(values, [[shown[node] for node in some] for some in members], taken)
        return Names(names, members, enriched, roles.between)


def colours_of(network: Network, clusters: Family, lasting: Lasting | None = None) -> list[str]:
    """As ``#RRGGBB``. Communities are neighbours if they share a node, or an edge of either sign."""
    if lasting is not None:
        return [colour for _, colour in lasting[: clusters.n_sets]]
    holds = clusters.matrix(len(network), np.float32)
    near = holds + holds @ abs(signed_adjacency(network)).sign().astype(np.float32)
    return community_colours(sparse.csr_array(near @ holds.T), clusters.sizes)


def highest(owners: np.ndarray, scores: np.ndarray, count: int) -> list[np.ndarray]:
    """For each owner, the places of its few highest scores."""
    order = np.lexsort((-scores, owners))
    starts = np.searchsorted(owners[order], np.arange(count + 1)).tolist()
    return [order[start : min(start + _SHOWN, end)] for start, end in pairwise(starts)]

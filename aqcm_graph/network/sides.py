"""Networks with two sides, whose edges run from one to the other, as from a row of a table to a column."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .checked import Network, from_edges
from .labels import label_order

SIDES = ("row", "column")
SIDE_ATTRIBUTES = ("side", "bipartite", "type")  # ours, networkx's and igraph's

_STRAY_DECLARED, _STRAY = 0.05, 0.015  # the share of the edges that may run inside a side
_PROBED_NODES = 256
_TRIANGLES = 0.02  # the share of its neighbours' edges that close one around a node, above which it is in no table
_HOPELESS = 0.3  # the share of edges within a level of a breadth-first search
_VOTES = 12


class Sides(NamedTuple):
    """The two sides of a network."""

    second: np.ndarray  # whether each node is on the second side
    names: tuple[Any, Any]  # the attribute's two values, or else 0 and 1
    attribute: str | None  # the one that declares them
    evident: bool  # declared or dense, and so no accident as in a tree, a ring or a grid
    stray: int = 0  # edges inside a side

    def values(self) -> list[Any]:
        """The name of each node's side."""
        return [self.names[side] for side in self.second.tolist()]


def from_sides(
    rows: Sequence[Any],
    columns: Sequence[Any],
    ends: Sequence[np.ndarray],
    weights: np.ndarray | None,
    signed: bool,
    directed: bool = False,
) -> Network:
    """``ends`` are indices into the rows and into the columns.

    If a name is on both sides, every label becomes text with its side in front, as in ``row:1``.
    """
    labels, attributes = sided(rows, columns)
    targets = ends[1] + len(rows)
    return from_edges(labels, ends[0], targets, weights, directed=directed, attributes=attributes, signed=signed)


def sided(rows: Sequence[Any], columns: Sequence[Any]) -> tuple[list[Any], dict[str, list[str]]]:
    """The labels of the rows and then of the columns, and the attribute that tells their side."""
    labels = [*rows, *columns]
    sides = [SIDES[0]] * len(rows) + [SIDES[1]] * len(columns)
    if not (set(rows).isdisjoint(columns) and set(map(str, rows)).isdisjoint(map(str, columns))):
        labels = [f"{side}:{label}" for side, label in zip(sides, labels, strict=True)]
    return labels, {"side": sides}


def require_same_rows(networks: Mapping[Any, Network], kind: str) -> None:
    """A matrix's columns are numbered after its rows, so matrices of different heights would mistake their nodes."""
    heights = {
        key: network.attributes["side"].count(SIDES[0])
        for key, network in networks.items()
        if set(map(str, network.attributes.get("side", ()))) == set(SIDES) and network.labels == [*range(len(network))]
    }
    for (one, height), (other, another) in pairwise(heights.items()):
        if height != another:
            raise ValueError(
                f"the {kind} {one!r:.60} has {height:,} rows and {other!r:.60} has {another:,}, so their columns get "
                "different numbers; add empty rows, or give DataFrames whose rows and columns have names"
            )


def sides_of(network: Network) -> Sides | None:
    """Each node's side, if the edges run between two. Negative edges count, and self-loops do not."""
    arcs = network.adjacency if network.negative is None else network.adjacency + network.negative
    return sides_among(arcs, network.directed, network.attributes)


def sides_among(arcs: sparse.csr_array, directed: bool, attributes: Mapping[str, Sequence[Any]]) -> Sides | None:
    """The sides of any matrix. Evident ones survive a few stray edges.

    An attribute with two values decides if it fits the edges; nodes that lack it go by their edges. Otherwise
    the first side has each component's lowest label, or the sources if no node has edges both in and out, and it has
    the nodes without edges. A graph with neither edges nor such an attribute has no sides.
    """
    declared = [(key, *found) for key in SIDE_ATTRIBUTES if (found := _two_values(attributes.get(key, ())))]
    for key, given, names in declared:
        across = _across(arcs, given, _STRAY_DECLARED)
        if across is not None and (second := _two_colouring(across, directed, given)) is not None:
            return Sides(second, names, key, True, (arcs.nnz - across.nnz) // (2 - directed))
    colour = _guessed_colouring(sparse.csr_array(arcs + arcs.T) if directed else arcs) if arcs.nnz else None
    across = None if colour is None else _across(arcs, colour, _STRAY)
    if across is None or (second := _two_colouring(across, directed)) is None:
        return None
    degrees = np.diff((arcs + arcs.T if directed else arcs).indptr)
    is_dense, stray = _is_dense(degrees[degrees > 0]), (arcs.nnz - across.nnz) // (2 - directed)
    return Sides(second, (0, 1), None, is_dense, stray) if is_dense or not stray else None


def evident_sides(network: Network) -> Sides | None:
    """The sides that tables show: those that are no accident."""
    sides = sides_of(network)
    return sides if sides is not None and sides.evident else None


def _guessed_colouring(links: sparse.csr_array) -> np.ndarray | None:
    """1 or −1 for the nodes of one main component, and 0 for the others. Triangles rule most graphs out at once."""
    from scipy.sparse.csgraph import breadth_first_order

    degrees = np.diff(links.indptr)
    ends = links.indices[np.linspace(0, links.nnz - 1, 5).astype(int)[1:-1]]
    triangles, root = min((_triangle_share(links, node), node) for node in ends.tolist())
    if triangles > _TRIANGLES:
        return None
    parent = breadth_first_order(sparse.csr_matrix(links), root)[1]
    reached = (parent >= 0) | (np.arange(len(parent)) == root)
    is_odd, parent = parent >= 0, np.where(parent >= 0, parent, np.arange(len(parent)))
    while ((above := parent[parent]) != parent).any():
        is_odd, parent = is_odd ^ is_odd[parent], above
    colour = (reached * (1 - 2 * is_odd)).astype(np.int8)
    if (clashes := np.mean(np.repeat(colour, degrees) * colour[links.indices] > 0)) > _HOPELESS:
        return None
    for _ in range(_VOTES if clashes else 0):  # against the neighbours, which mends what a stray edge has led to
        colour = np.clip(colour - 2 * (links.sign() @ colour) / np.maximum(degrees, 1), -1, 1)
    return np.sign(colour)


def _triangle_share(links: sparse.csr_array, node: int) -> float:
    neighbours = links.indices[links.indptr[node] : links.indptr[node + 1]]
    return float(np.isin(links[neighbours[:_PROBED_NODES]].indices, neighbours).mean())


def _across(arcs: sparse.csr_array, colour: np.ndarray, most: float) -> sparse.csr_array | None:
    """The edges that join no two nodes of one colour, if at ``most`` this share does. 0 is no colour."""
    kept = np.repeat(colour, np.diff(arcs.indptr)) * colour[arcs.indices] <= 0
    if np.count_nonzero(~kept) > most * arcs.nnz:
        return None
    offsets = np.append(0, np.cumsum(kept))[arcs.indptr]
    return arcs if kept.all() else sparse.csr_array((arcs.data[kept], arcs.indices[kept], offsets), arcs.shape)


def _two_colouring(arcs: sparse.csr_array, directed: bool, given: np.ndarray | None = None) -> np.ndarray | None:
    """Whether each node is on the second side, if there is no odd cycle, and none of the ``given`` sides is wrong."""
    links = sparse.csr_array(arcs + arcs.T) if directed else arcs
    own, opposite = _halves(links)
    if (own == opposite).any():
        return None
    if directed and not (arcs_out := np.diff(arcs.indptr))[arcs.indices].any():
        second = (np.diff(links.indptr) > 0) & (arcs_out == 0)
    else:
        lowest = np.full(2 * len(own), len(own))
        np.minimum.at(lowest, own, np.arange(len(own)))
        second = lowest[own] > lowest[opposite]
    if given is None:
        return second
    known, of_half = given != 0, np.zeros(2 * len(own), np.int8)
    of_half[own[known]] = given[known]
    of_half[opposite[known]] = -given[known]
    if (of_half[own[known]] != given[known]).any() or (of_half[opposite[known]] == given[known]).any():
        return None
    return np.where(of_half[own] == 0, second, of_half[own] > 0)


def _halves(links: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """For each node, a number for those at an even distance from it, and one for those at an odd distance.

    They are the components of the bipartite double cover, and are the same where there is an odd cycle.
    """
    from scipy.sparse.csgraph import connected_components

    n = links.shape[0]
    if not links.nnz:
        return np.arange(n), np.arange(n, 2 * n)
    starts = np.append(links.indptr, links.indptr[1:].astype(np.int64) + links.nnz)
    ends = np.append(links.indices + n, links.indices)
    cover = sparse.csr_matrix((np.ones(len(ends)), ends, starts), (2 * n, 2 * n))
    labels = connected_components(cover, connection="strong")[1]  # which spares a transpose
    return labels[:n], labels[n:]


def _two_values(values: Sequence[Any]) -> tuple[np.ndarray, tuple[Any, Any]] | None:
    """−1, 1 or for None 0 for each node, and the two names, if an attribute has two values."""
    try:
        names = [value for value in dict.fromkeys(values) if value is not None]
    except TypeError:  # unhashable values name no side
        return None
    if len(names) != 2:
        return None
    first, last = SIDES if set(names) == set(SIDES) else (names[place] for place in label_order(names).tolist())
    return np.fromiter(map({first: -1, None: 0, last: 1}.__getitem__, values), np.int8, len(values)), (first, last)


def _is_dense(degrees: np.ndarray) -> bool:
    """Whether there are more edges than a flat drawing has room for, and the degrees are not those of a lattice.

    In a grid of any dimension they differ by at most a factor of two, and each two more take thrice the nodes.
    """
    least, most = int(degrees.min()), int(degrees.max())
    like_a_grid = most <= 2 * least and 3**most <= len(degrees) ** 2
    return bool(degrees.mean() > 4) and not like_a_grid

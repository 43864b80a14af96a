"""The blocks of each column, and how many nodes flow from one to another."""

from itertools import count
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...network.attributes import as_text
from ...structures.family import Family
from .inputs import Appearance, Column

POOL = -1  # the track of the communities that are too small to show
_MOST_SHOWN = 24
_LEAST_OF_TALLEST, _LEAST_OF_LARGEST = 0.01, 0.25


class Blocks(NamedTuple):
    """Those of one column. The pool, if there is one, is the last."""

    shares: sparse.csr_array  # a row per block; a node in several communities is in each in equal parts
    tracks: np.ndarray  # blocks of one track have one colour
    names: list[str]
    known: list[Appearance | None]

    @property
    def sizes(self) -> np.ndarray:
        """The number of nodes in each."""
        return self.shares.sum(axis=1)

    def flows_to(self, other: "Blocks") -> np.ndarray:
        """The number of nodes that each shares with each of another column."""
        return (self.shares @ other.shares.T).toarray()

    def take(self, order: np.ndarray) -> "Blocks":
        """The same in another order."""
        places = order.tolist()
        names, known = [self.names[place] for place in places], [self.known[place] for place in places]
        return Blocks(self.shares[order], self.tracks[order], names, known)


def blocks_of(columns: list[Column], min_size: int | None, lasting: bool) -> list[Blocks]:
    """With ``lasting`` names, each is a track, and is shown throughout if it is large enough at any time."""
    shares, members = _shares(columns)
    tallest = max(one.sum() for one in shares)
    shown = [_large(sizes, tallest) if min_size is None else sizes >= min_size for sizes in members]
    if not lasting:
        return _matched([_pooled(*parts) for parts in zip(columns, shares, shown, strict=True)])
    ids = [np.array(column.names, np.int64) for column in columns]
    kept = np.unique(np.concatenate([some[large] for some, large in zip(ids, shown, strict=True)]))
    found = []
    for column, one, some, sizes in zip(columns, shares, ids, members, strict=True):
        large = np.isin(some, kept) & (sizes > 0)
        found.append(blocks := _pooled(column, one, large))
        blocks.tracks[: large.sum()] = np.searchsorted(kept, some[large])
    return found


def _shares(columns: list[Column]) -> tuple[list[sparse.csr_array], list[np.ndarray]]:
    """For each column, a matrix of communities by the nodes of all columns, and the communities' sizes."""
    numbers: dict[Any, int] = {}
    families = [
        Family.of_sets([{numbers.setdefault(node, len(numbers)) for node in one} for one in column.communities])
        for column in columns
    ]
    return [family.shares(len(numbers)) for family in families], [family.sizes for family in families]


def _large(sizes: np.ndarray, tallest: float) -> np.ndarray:
    """The largest few, unless they are small beside both the whole and the largest. One alone is not pooled."""
    large = sizes >= max(min(_LEAST_OF_TALLEST * tallest, _LEAST_OF_LARGEST * sizes.max(initial=0)), 1)
    large[np.argsort(-sizes, kind="stable")[_MOST_SHOWN:]] = False
    return sizes > 0 if np.count_nonzero(sizes[~large]) == 1 else large


def _pooled(column: Column, shares: sparse.csr_array, large: np.ndarray) -> Blocks:
    """The large communities, each on a track of its own, and then one block for the rest."""
    places, rest = np.flatnonzero(large), shares[np.flatnonzero(~large)]
    names, tracks = [as_text(column.names[place]) for place in places.tolist()], np.arange(len(places))
    known = [column.known[place] if column.known else None for place in places.tolist()]
    if not rest.nnz:
        return Blocks(shares[places], tracks, names, known)
    pool = sparse.csr_array(np.ones((1, rest.shape[0]))) @ rest
    return Blocks(
        sparse.vstack([shares[places], pool], format="csr"), np.append(tracks, POOL), [*names, ""], [*known, None]
    )


def _matched(columns: list[Blocks]) -> list[Blocks]:
    """A block continues the track of one to its left if each has its largest flow with the other.

    A block with a colour of its own does not join a track that has another.
    """
    fresh = count()
    colours: dict[int, str] = {}
    for place, blocks in enumerate(columns):
        before = columns[place - 1]
        flows = before.flows_to(blocks)[before.tracks != POOL] if place else np.zeros((0, len(blocks.tracks)))
        for block in np.flatnonzero(blocks.tracks != POOL).tolist():
            source = flows[:, block].argmax() if flows[:, block].any() else None
            is_mutual = source is not None and flows[source].argmax() == block
            blocks.tracks[block] = before.tracks[source] if is_mutual else next(fresh)
            known = blocks.known[block]
            if known and colours.setdefault(blocks.tracks[block], known.colour) != known.colour:
                blocks.tracks[block] = track = next(fresh)
                colours[track] = known.colour
    return columns

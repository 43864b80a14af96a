"""What happens to communities between one snapshot and the next."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse

from .series import Series, common_numbers

Event = tuple[int, str, int, tuple[int, ...]]  # the snapshot, the kind, the id, and the ids of the parts
_KINDS = ("birth", "split", "merge", "death")
_SMALLEST_PART, _LEAST_SHARE = 2, 0.1  # nodes, and their share of the whole: less is a change of members


def events(series: Series) -> list[Event]:
    """In the order of time. A snapshot without nodes is passed over, and an id that comes back has not died."""
    present = [time for time, ids in enumerate(series.ids) if len(ids)]
    last = {id: time for time in present for id in series.ids[time].tolist()}
    first = {id: time for time in reversed(present) for id in series.ids[time].tolist()}
    following = dict(pairwise(present))
    found: list[Event] = [(time, "birth", id, ()) for id, time in first.items()]
    found += [(following[time], "death", id, ()) for id, time in last.items() if time in following]
    nodes = common_numbers([one.run.network for one in series.clusterings])
    for before, after in following.items():
        _, *places = np.intersect1d(nodes[before], nodes[after], assume_unique=True, return_indices=True)
        old, new = (
            series.ids[time][series.clusterings[time].clusters.holders(len(nodes[time])).members[some]]
            for time, some in zip((before, after), places, strict=True)
        )
        found += [(after, "split", *pair) for pair in _splits(old, new)]
        found += [(after, "merge", *pair) for pair in _splits(new, old)]
    return sorted(found, key=lambda event: (event[0], _KINDS.index(event[1]), event[2]))


def _splits(wholes: np.ndarray, parts: np.ndarray) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each whole that holds most of several parts, for two ids per node."""
    if not len(wholes):
        return
    (whole_ids, wholes), (part_ids, parts) = (np.unique(ids, return_inverse=True) for ids in (wholes, parts))
    shared = sparse.csr_array((np.ones(len(wholes)), (wholes, parts))).tocoo()
    counts = shared.data >= np.maximum(_SMALLEST_PART, _LEAST_SHARE * np.bincount(wholes)[shared.row])
    counts &= 2 * shared.data > np.bincount(parts)[shared.col]
    rows, columns = shared.row[counts], shared.col[counts]
    for row in np.flatnonzero(np.bincount(rows) > 1).tolist():
        yield int(whole_ids[row]), tuple(part_ids[columns[rows == row]].tolist())

"""An order of the blocks in which few flows cross."""

from itertools import pairwise

import numpy as np

from .blocks import POOL, Blocks

_SWEEPS = 6
_MOST_LINKED, _MOST_REFINED = 3000, 300  # tracks; the time grows with their square and with their cube


def minimise_crossings(columns: list[Blocks], lasting: bool) -> list[Blocks]:
    """The best of three starts: one order of the tracks for all columns, and barycentres from either end.

    ``lasting`` tracks get only the first, since the eye loses those that keep changing places. The columns on either
    side of an empty one count as neighbours.
    """
    places = [place for place, blocks in enumerate(columns) if len(blocks.tracks)]
    filled = [columns[place] for place in places]
    flows = [one.flows_to(other) for one, other in pairwise(filled)]
    rank = _track_ranks(filled, flows)
    orders = [np.argsort(rank[blocks.tracks]) for blocks in filled]
    free = [int(np.count_nonzero(blocks.tracks != POOL)) for blocks in filled]
    starts = [orders]
    if not lasting:
        backwards = _following(orders[::-1], [between.T for between in flows[::-1]], free[::-1])[::-1]
        starts += [_following(orders, flows, free), backwards]
    tries = [_improved(start, flows, free) for start in starts]
    orders = min(tries, key=lambda tried: _crossings(tried, flows))
    ordered = {place: blocks.take(order) for place, blocks, order in zip(places, filled, orders, strict=True)}
    return [ordered.get(place, blocks) for place, blocks in enumerate(columns)]


def _track_ranks(columns: list[Blocks], flows: list[np.ndarray]) -> np.ndarray:
    """Each track's place, and last the pool's. Tracks that exchange many of their nodes lie close."""
    from scipy.cluster.hierarchy import leaves_list, linkage  # slow to import
    from scipy.spatial.distance import squareform

    count = max(int(blocks.tracks.max()) for blocks in columns) + 1
    if not 2 < count <= _MOST_LINKED:
        return np.arange(count + 1)
    exchanged = np.zeros((count + 1, count + 1))
    for (one, other), between in zip(pairwise(columns), flows, strict=True):
        exchanged[np.ix_(one.tracks, other.tracks)] += between
    exchanged = (exchanged + exchanged.T)[:count, :count]
    np.fill_diagonal(exchanged, 0)
    if not exchanged.any():
        return np.arange(count + 1)
    distances = squareform(1 - np.sqrt(exchanged / exchanged.max()), checks=False)
    leaves = leaves_list(linkage(distances, "average", optimal_ordering=count <= _MOST_REFINED))
    ranks = np.argsort(leaves)
    return np.append(ranks if 2 * ranks[0] < count else count - 1 - ranks, count)


def _following(orders: list[np.ndarray], flows: list[np.ndarray], free: list[int]) -> list[np.ndarray]:
    """Each column's first ``free`` blocks by the mean place of their sources. One that has none keeps its place."""
    found = orders[:1]
    for order, between, count in zip(orders[1:], flows, free[1:], strict=True):
        arriving, order = between[found[-1]][:, order[:count]], order.copy()
        fed = np.flatnonzero(arriving.any(axis=0))
        means = np.arange(len(arriving)) @ arriving[:, fed] / arriving[:, fed].sum(axis=0)
        order[fed] = order[fed[np.argsort(means, kind="stable")]]
        found.append(order)
    return found


def _improved(start: list[np.ndarray], flows: list[np.ndarray], free: list[int]) -> list[np.ndarray]:
    """Sweep to and fro, sifting each column between its neighbours."""
    orders = [order.copy() for order in start]
    for sweep in range(_SWEEPS):
        moved = False
        for place in range(len(orders))[:: -1 if sweep % 2 else 1]:
            neighbours = [flows[place - 1].T[:, orders[place - 1]]] if place else []
            neighbours += [flows[place][:, orders[place + 1]]] if place < len(flows) else []
            moved |= bool(neighbours) and _sift(orders[place][: free[place]], sum(map(_costs, neighbours), np.zeros(1)))
        if not moved:
            break
    return orders


def _costs(flows: np.ndarray) -> np.ndarray:
    """For each two rows, the products of their flows that cross if the first lies above the second."""
    return flows @ (flows.cumsum(axis=1) - flows).T


def _crossings(orders: list[np.ndarray], flows: list[np.ndarray]) -> float:
    pairs = zip(pairwise(orders), flows, strict=True)
    return sum(np.triu(_costs(between[np.ix_(*both)]), 1).sum() for both, between in pairs)


def _sift(order: np.ndarray, costs: np.ndarray) -> bool:
    """Move each block to its best place, and tell if any moved."""
    moved, rises = False, costs.T - costs
    for block in order.tolist():
        here = int((order == block).argmax())
        others = order[order != block]
        totals = np.append(0, rises[block, others].cumsum())
        if totals[best := int(totals.argmin())] < totals[here] - 1e-9:
            order[:], moved = np.insert(others, best, block), True
    return moved

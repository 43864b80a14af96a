"""Moves in which a node chooses a set of communities, not one.

The model is a planted partition with overlap. A share of each node's edges, the mixing, goes anywhere. The rest
is divided evenly among its communities, and in each goes to the members in proportion to what they put in.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from ...network.edges import Edges
from ...partition.optimiser.sweeps import mixed_order
from ...runtime.compiled import allocating_kernel
from ...structures.family import Family
from ...structures.passes import tops

MOST_MEMBERSHIPS = 15
_SETTLED = 0.003  # the share of the nodes that may still change in the last sweep
_MIXING = (0.02, 0.95)  # its bounds
_HOPELESS = 6.0  # nats behind the best set, at which a node stops trying larger ones
_COUNTS = np.arange(MOST_MEMBERSHIPS + 1)
_FIRST_GUESS = 0.5**_COUNTS  # the share of the nodes with each number of memberships


class Cover(NamedTuple):
    """Communities that may overlap."""

    held: Family  # each node's communities
    shares: np.ndarray  # for each of those, the part of the node's inner weight that it explains
    length: float  # of the graph's description, in nats, up to a constant
    mixing: float


def fitted_cover(edges: Edges, labels: np.ndarray, mixing: float, sweeps: int, stop: np.ndarray) -> Cover:
    """Let the nodes choose in turn, from a partition. Every node must have an edge, and weights count as evidence.

    Large communities are the more likely choice, so pieces of one community grow together. The mixing, and how
    common each number of memberships is, are learned on the way.
    """
    n, degree = edges.n, edges.degree()
    table = np.zeros((n, MOST_MEMBERSHIPS + 1), np.int32)  # a row has the number of communities, and then those
    table[:, 0], table[:, 1] = 1, labels
    stray, stale, common = mixing * degree, np.ones(n, np.bool_), _FIRST_GUESS
    widest = int(np.diff(edges.offsets).max())
    entries = (np.empty(widest * MOST_MEMBERSHIPS, kind) for kind in (np.int32, np.int32, np.float64))
    scratch = _Scratch(np.zeros(n), np.full(n, -1, np.int32), np.empty(n + 1, np.int32), np.zeros(widest), *entries)
    held, order = _held(table), mixed_order(n, 1)
    for sweep in range(sweeps):
        odds, prior = degree.sum() * (1 / np.clip(mixing, *_MIXING) - 1), np.log(common) + gammaln(_COUNTS + 1)
        changed = _choose(edges, degree, order, odds, prior, table, *_totals(held, degree), stray, stale, scratch)
        held, mixing = _held(table), stray.sum() / degree.sum()
        common = (
            np.bincount(held.sizes, minlength=len(_COUNTS)) + 0.5**sweep * n * _FIRST_GUESS / 10 + _FIRST_GUESS
        ) / n
        stale |= held.sizes > 1  # a second membership costs more as they turn out to be rare
        if (joined := without_repeats(held)) is not held:
            stale[held.owners[np.bincount(joined.members, minlength=n)[held.members] == 0]] = True
            held, table[:, 0] = joined, joined.sizes
            table[:, 1:][_COUNTS[:-1] < table[:, :1]] = held.members
        elif stop[0] or changed <= _SETTLED * n:
            break
    return scored_cover(edges, held, mixing)


def _held(table: np.ndarray) -> Family:
    width = table[:, 0].max()
    return Family.of_sizes(table[:, 0], table[:, 1 : width + 1][_COUNTS[:width] < table[:, :1]])


def _totals(held: Family, degree: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weight that each community's members put in, and their number."""
    n, counts = len(degree), held.sizes
    return np.bincount(held.members, np.repeat(degree / counts, counts), n), np.bincount(held.members, minlength=n)


def without_repeats(held: Family) -> Family:
    """A community that has over half of its members in a larger one becomes part of that."""
    n = held.n_sets
    several, size = (
        held.take(np.flatnonzero(held.sizes > 1)).matrix(n, np.int32),
        np.bincount(held.members, minlength=n),
    )
    shared = (several.T @ several).tocoo()
    rank = size * n + np.arange(n)
    found = np.flatnonzero((2 * shared.data > size[shared.row]) & (rank[shared.row] < rank[shared.col]))
    if not len(found):
        return held
    top, found = np.arange(n, dtype=np.int32), found[np.argsort(shared.data[found], kind="stable")]
    top[shared.row[found]] = shared.col[found]
    return held.renamed(tops(top))


def scored_cover(edges: Edges, held: Family, mixing: float) -> Cover:
    """The shares and the description length of any memberships."""
    degree, mixing = edges.degree(), float(np.clip(mixing, *_MIXING))
    (volume, size), explained = _totals(held, degree), np.zeros(len(held.members))
    saved = _explain(
        edges, held, degree.sum() * (1 / mixing - 1) / np.maximum(volume, 1e-300), np.zeros(edges.n), explained
    )
    counts, size = np.bincount(held.sizes), size[size > 0]
    counting = gammaln(edges.n + 1) - gammaln(counts + 1).sum() - counts @ gammaln(np.arange(len(counts)) + 1)
    naming = gammaln(size.sum() + len(size)) - gammaln(size + 1).sum() - 2 * gammaln(len(size) + 1)
    length = counting + naming + len(size) / 2 * np.log(degree.sum()) - (saved + degree.sum() * np.log(mixing)) / 2
    # A node whose last neighbours have just left a community leaves it too, unless it would have none.
    explained[held.offsets[:-1]] += np.bincount(held.owners, explained) == 0
    held, explained = held.filtered(explained > 0), explained[explained > 0]
    return Cover(held, explained / np.bincount(held.owners, explained)[held.owners], float(length), mixing)


class _Scratch(NamedTuple):
    """For the node that chooses. An entry is one membership of one neighbour, and a community's are chained."""

    pull: np.ndarray  # per community: the nats that it would save alone
    last: np.ndarray  # its last entry
    met: np.ndarray
    covered: np.ndarray  # per edge: the odds from the communities chosen so far
    before: np.ndarray  # per entry
    edge: np.ndarray
    odds: np.ndarray


@allocating_kernel
def _choose(
    edges: Edges,
    degree: np.ndarray,
    order: np.ndarray,
    scale: float,
    prior: np.ndarray,
    table: np.ndarray,
    volume: np.ndarray,
    size: np.ndarray,
    stray: np.ndarray,
    stale: np.ndarray,
    scratch: _Scratch,
) -> int:
    """Each stale node takes the likeliest set, which it builds up one community at a time. Returns how many changed."""
    offsets, targets, weights = edges.offsets, edges.targets, edges.weights
    pull, last, met, covered, before, edge, odds = scratch
    changed, log_n, chosen = 0, np.log(len(order)), np.empty(MOST_MEMBERSHIPS, np.int32)
    for node in order:
        if not stale[node]:
            continue
        first, length, had = offsets[node], offsets[node + 1] - offsets[node], table[node, 0]
        part = degree[node] / had
        for place in range(1, had + 1):
            volume[table[node, place]] -= part
            size[table[node, place]] -= 1

        n_met = n_entries = 0
        for at in range(length):
            other, weight = np.uint32(targets[np.uint64(first + at)]), weights[np.uint64(first + at)]
            covered[at], divided = 0.0, scale / table[other, 0]
            for place in range(1, table[other, 0] + 1):
                community = np.uint32(table[other, place])
                met[n_met] = community
                n_met += last[community] < 0
                ratio = divided / (volume[community] + part)
                pull[community] += weight * np.log(np.float32(1 + ratio))
                before[n_entries], edge[n_entries], odds[n_entries] = last[community], at, ratio
                last[community] = n_entries
                n_entries += 1

        best, count, names, left = -np.inf, 1, 0.0, n_met
        for k in range(1, MOST_MEMBERSHIPS + 1):
            top, top_place, top_name, place = -np.inf, -1, 0.0, 0
            while place < left:
                community = met[place]
                name = np.log(np.float32(size[community])) - log_n
                gain = pull[community]  # exact for the first choice, and a bound after it
                if k > 1 and gain + name > max(top, 0.0):
                    gain, entry = 0.0, last[community]
                    while entry >= 0:
                        ratio = odds[entry] / (k + covered[edge[entry]])
                        gain += weights[first + edge[entry]] * np.log(np.float32(1 + ratio))
                        entry = before[entry]
                    pull[community] = gain
                if k > 1 and gain + name <= 0:
                    left -= 1
                    met[place], met[left] = met[left], community
                    continue
                if gain + name > top:
                    top, top_place, top_name = gain + name, place, name
                place += 1
            if top_place < 0:
                break
            value, community = top + names + prior[k], met[top_place]
            for at in range(length if k > 1 else 0):
                if covered[at]:
                    value += weights[first + at] * np.log(np.float32(1 + covered[at] / k))
            if value < best - _HOPELESS:
                break
            left -= 1
            met[top_place], met[left], chosen[k - 1], entry = met[left], community, community, last[community]
            names += top_name
            while entry >= 0:
                covered[edge[entry]] += odds[entry]
                entry = before[entry]
            if value > best:
                best, count, stray[node] = value, k, 0.0
                for at in range(length):
                    stray[node] += weights[first + at] / (1 + covered[at] / k)
        for place in range(n_met):
            pull[met[place]], last[met[place]] = 0.0, -1

        kept = 0
        for place in range(count):
            for old in range(1, had + 1):
                kept += table[node, old] == chosen[place]
        table[node, 0], stale[node] = count, False
        for place in range(count):
            table[node, place + 1] = chosen[place]
            volume[chosen[place]] += degree[node] / count
            size[chosen[place]] += 1
        if kept < max(had, count):
            changed += 1
            for at in range(length):
                stale[targets[first + at]] = True
    return changed


@allocating_kernel
def _explain(edges: Edges, held: Family, odds: np.ndarray, own: np.ndarray, explained: np.ndarray) -> float:
    """Deal each edge out to the communities of both its ends. Returns the nats saved, counted from both ends."""
    offsets, members, saved = held.offsets, held.members, 0.0
    place = np.empty(len(own), np.int64)
    for node in range(len(own)):
        for entry in range(offsets[node], offsets[node + 1]):
            own[members[entry]], place[members[entry]] = (
                odds[members[entry]] / (offsets[node + 1] - offsets[node]),
                entry,
            )
        for at in range(edges.offsets[node], edges.offsets[node + 1]):
            other, total = edges.targets[at], 0.0
            for entry in range(offsets[other], offsets[other + 1]):
                total += own[members[entry]]
            saved += edges.weights[at] * np.log(1 + total / (offsets[other + 1] - offsets[other]))
            for entry in range(offsets[other], offsets[other + 1]):
                if own[members[entry]]:
                    explained[place[members[entry]]] += edges.weights[at] * own[members[entry]] / total
        for entry in range(offsets[node], offsets[node + 1]):
            own[members[entry]] = 0.0
    return saved

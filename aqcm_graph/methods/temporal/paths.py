"""Each node's path through the communities of all snapshots.

Adding up snapshots finds the communities, but misplaces a node around the time at which it changes: its old edges
still hold it. So paths are decoded anew, under a planted partition for each snapshot and a Markov chain between them
(Ghasemian and colleagues, 2016). A node's other times then say no more than how seldom nodes change.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...network.edges import Edges
from ...partition.planted import LayerModel
from ...runtime.compiled import kernel
from .context import Snapshot

_ROUNDS = 6
_KEPT = 8  # paths per node and time


class _Cells(NamedTuple):
    """A cell is a community at one time."""

    time: np.ndarray
    following: np.ndarray  # the next cell with its id, or −1
    prior: np.ndarray  # its share of the nodes of that time
    volume: np.ndarray


class _Rates(NamedTuple):
    """An entry per time."""

    odds: np.ndarray  # what a unit of weight to a community says for it
    field: np.ndarray  # and what a unit of degree times volume says against it
    redrawn: np.ndarray  # the chance that a node draws a new community on the way to this time


def decoded(
    snapshots: Sequence[Snapshot],
    labels: Sequence[np.ndarray],
    ids: Sequence[np.ndarray],
    resolution: float | None,
    stop: np.ndarray,
) -> list[np.ndarray]:
    """New labels for each time, among the same communities, of which some may be left empty.

    Without a ``resolution``, each snapshot has that which its rates imply.
    """
    sizes, counts = [len(one.nodes) for one in snapshots], list(map(len, ids))
    starts, firsts = np.cumsum([0, *sizes]), np.cumsum([0, *counts])
    time, names = np.repeat(np.arange(len(ids)), counts), np.concatenate(ids)
    cell = np.concatenate([some + first for some, first in zip(labels, firsts, strict=False)]).astype(np.int32)
    node = np.concatenate([one.nodes for one in snapshots])
    copies, by_name = np.argsort(node, kind="stable"), np.argsort(names, kind="stable")
    following, lasts = np.full(len(names), -1), names[by_name[1:]] == names[by_name[:-1]]
    following[by_name[:-1][lasts]] = by_name[1:][lasts]
    again = node[copies[1:]] == node[copies[:-1]]
    earlier, later, offsets = copies[:-1][again], copies[1:][again], np.append(0, np.cumsum(np.bincount(node)))
    edges, models = _side_by_side(snapshots, starts), [LayerModel(one.edges) for one in snapshots]
    degree, table = edges.degree(), (len(ids), _KEPT)
    for _ in range(_ROUNDS):
        prior = (np.bincount(cell, minlength=len(time)) + 1e-9) / np.maximum(sizes, 1)[time]
        cells = _Cells(time, following, prior, np.bincount(cell, degree, len(time)))
        rates = np.array(
            [_rates(*pair, resolution) for pair in zip(models, _split(cell, starts, firsts), strict=True)]
        ).T.copy()
        redrawn = _redrawn(cells, cell[later], names[cell[earlier]] != names[cell[later]], len(ids))
        scratch = np.zeros(len(time)), np.full(len(time), -2), np.empty(len(time) + 1, np.int64), np.empty(len(time))
        paths = np.empty(table, np.int64), np.empty(table, np.int64), np.empty(table), np.empty(len(ids), np.int64)
        if stop[0] or not _viterbi(
            edges, degree, offsets, copies, cell, cells, _Rates(rates[0], rates[1], redrawn), *scratch, *paths
        ):
            break
    return _split(cell, starts, firsts)


def _split(cell: np.ndarray, starts: np.ndarray, firsts: np.ndarray) -> list[np.ndarray]:
    return [some - first for some, first in zip(np.split(cell, starts[1:-1]), firsts.astype(np.int32), strict=False)]


def _side_by_side(snapshots: Sequence[Snapshot], starts: np.ndarray) -> Edges:
    lengths = np.concatenate([np.diff(one.edges.offsets) for one in snapshots])
    targets = [one.edges.targets + np.int32(start) for one, start in zip(snapshots, starts, strict=False)]
    weights = np.concatenate([one.edges.weights for one in snapshots])
    return Edges(np.append(0, np.cumsum(lengths)), np.concatenate(targets), weights)


def _rates(model: LayerModel, labels: np.ndarray, resolution: float | None) -> tuple[float, float]:
    """The odds and the field of one snapshot."""
    if not (found := model(labels)).is_split:
        return 0.0, 0.0
    within, between = found.rates
    odds = np.log(within / between) / max(found.dispersion, 1)
    return odds, odds * (found.resolution if resolution is None else resolution) / (2 * model.m)


def _redrawn(cells: _Cells, reached: np.ndarray, changed: np.ndarray, count: int) -> np.ndarray:
    """A draw may give the same community again. Each time counts one more change, so none is impossible."""
    time = cells.time[reached]
    other = 1 - np.bincount(cells.time, cells.prior**2, count)
    return np.minimum((np.bincount(time, changed, count) + 1) / (np.bincount(time, minlength=count) * other + 1), 1)


@kernel
def _viterbi(
    edges: Edges,
    degree: np.ndarray,
    offsets: np.ndarray,
    copies: np.ndarray,
    cell: np.ndarray,
    cells: _Cells,
    rates: _Rates,
    tie: np.ndarray,
    stays: np.ndarray,
    met: np.ndarray,
    value: np.ndarray,
    state: np.ndarray,
    back: np.ndarray,
    score: np.ndarray,
    kept: np.ndarray,
) -> int:
    """Give each node in turn its likeliest path while the others keep theirs, and count the changes.

    ``stays`` is −2 for a cell that is no candidate, and otherwise the path that reaches it without a change, or −1.
    The paths of a step are sorted, from the best.
    """
    changes = 0
    for node in range(len(offsets) - 1):
        steps = offsets[node + 1] - offsets[node]
        for step in range(steps):
            copy = copies[offsets[node] + step]
            own, count = cell[copy], 1
            time, met[0], stays[own] = cells.time[own], own, -1
            cells.volume[own] -= degree[copy]
            for entry in range(edges.offsets[copy], edges.offsets[copy + 1]):
                one = cell[edges.targets[entry]]
                met[count] = one
                count += stays[one] == -2
                tie[one], stays[one] = tie[one] + edges.weights[entry], -1
            for path in range(kept[step - 1] if step else 0):
                one = state[step - 1, path]
                while one >= 0 and cells.time[one] < time:
                    one = cells.following[one]
                if one >= 0 and cells.time[one] == time:
                    met[count] = one
                    count += stays[one] == -2
                    stays[one] = path
            for place in range(count):
                one, drawn = met[place], rates.redrawn[time] * cells.prior[met[place]]
                best = score[step - 1, 0] + np.log(drawn) if step else np.log(cells.prior[one])
                same = (
                    score[step - 1, stays[one]] + np.log(1 - rates.redrawn[time] + drawn) if stays[one] >= 0 else best
                )
                stays[one] = stays[one] if same > best else 0
                value[place] = max(best, same) + rates.odds[time] * tie[one]
                value[place] -= rates.field[time] * degree[copy] * cells.volume[one]
            kept[step] = min(count, _KEPT)
            for path in range(kept[step]):
                top = 0
                for place in range(count):
                    top = place if value[place] > value[top] else top
                state[step, path], back[step, path], score[step, path] = met[top], stays[met[top]], value[top]
                value[top] = -np.inf
            for place in range(count):
                tie[met[place]], stays[met[place]] = 0.0, -2
        path = 0
        for step in range(steps - 1, -1, -1):
            copy = copies[offsets[node] + step]
            changes += cell[copy] != state[step, path]
            cell[copy] = state[step, path]
            cells.volume[cell[copy]] += degree[copy]
            path = back[step, path]
    return changes

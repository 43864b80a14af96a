"""A level of a large graph, on all threads.

Its nodes are cut into spans of consecutive numbers, in which most of their neighbours lie. A sweep takes the spans
in a few batches. Those of one batch move at once: each sees its own moves, and all else as it was when the batch began.
Then their moves are applied in order. The spans follow from the graph alone, so the threads change nothing.
"""

import threading
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...network.edges import UNSEEN, Edges, compact, of_groups
from ...runtime.compiled import ZERO, kernel
from ...runtime.parallel import SPAN_ENTRIES, in_parallel, row_spans
from ..objective import Objective, summed
from .sweeps import MOST_SWEEPS, NOISE, Effort, is_tracked, mixed_order, refine_communities, sweep, weight_norms

_BATCHES, _MOST_SPANS = 4, 512


def is_large(objective: Objective) -> bool:
    """Whether each batch would have two spans. Limits could not be kept by nodes that move at once."""
    return len(objective.net.targets) >= 2 * _BATCHES * SPAN_ENTRIES and objective.limits is None


class _State(NamedTuple):
    """What a sweep changes."""

    labels: np.ndarray
    total: np.ndarray  # the masses of each community, laid flat
    size: np.ndarray
    margin: np.ndarray


class _Scratch(threading.local):
    """A thread moves nodes in its own copy of the state, and takes each span's moves back before the next."""

    def __init__(self, n: int, columns: int, most_entries: int) -> None:
        self.state = _State(
            np.empty(n, np.int32), np.empty(n * columns), np.empty(n, np.int32), np.zeros(n, np.float32)
        )
        self.batch: object = None  # that of which it is a copy
        self.link, self.met, self.empty = np.full(n, UNSEEN), np.empty(n + 2, np.int32), np.empty(n + 1, np.int32)
        self.woken, self.change = np.empty(most_entries + 1, np.int32), np.empty(most_entries + 1, np.float32)


class Level:
    """The moves and the refinement of one graph."""

    def __init__(self, objective: Objective, seed: int) -> None:
        self._edges, self._n, self._seed, self._mass = objective.net, objective.n, seed, objective.mass
        self._terms = objective.coupled_mass.ravel(), objective.mass.ravel(), objective.n_masses
        self._spans, offsets = row_spans(objective.net.offsets, _MOST_SPANS), objective.net.offsets
        most_entries = max(offsets[stop] - offsets[start] for start, stop in self._spans)
        self._scratch = _Scratch(self._n, self._mass.shape[1], most_entries)
        (self._order, self._chosen), self._norm = np.empty((2, self._n), np.int32), np.zeros(self._n, np.float32)

    def settled(self, labels: np.ndarray, effort: Effort, stop: np.ndarray) -> np.ndarray:
        """Labels without gaps, after sweeps like those of `settle`."""
        n, n_warm, random = self._n, len(effort.temperatures), np.random.default_rng(self._seed)
        in_parallel(partial(self._prepare, n_warm > 0), self._spans)
        labels = of_groups(labels, self._edges.singles())[labels]  # named for a member, so each span has free labels
        size = np.bincount(labels, minlength=n).astype(np.int32)
        state = _State(labels, summed(labels, self._mass, n).ravel(), size, np.zeros(n, np.float32))
        moved, tracked = n * bool(4 * np.count_nonzero(size) > n), False
        for number in range(n_warm + MOST_SWEEPS):
            everyone, tracked = not tracked, is_tracked(moved, n, effort.tolerance, number, n_warm)
            temperature, moved = float(effort.temperatures[number]) if number < n_warm else 0.0, 0
            settings = temperature, everyone, tracked, int(random.integers(2**62))
            for spans in self._batches(random):
                found = in_parallel(partial(self._move, state, settings, object()), spans)
                for span, woken in zip(spans, found, strict=True):
                    moved += _apply(self._mass, state, self._chosen, *span, *woken)
                if stop[0]:
                    return compact(labels)
            if number >= n_warm and moved <= effort.tolerance * n:
                break
        return compact(labels)

    def refined(self, labels: np.ndarray) -> np.ndarray:
        """The groups of `refine_communities`. No group crosses a border, so communities can be refined at once."""
        entries = np.append(0, np.cumsum(np.bincount(labels, np.diff(self._edges.offsets))))
        counts = [stop - start for start, stop in row_spans(entries)]
        part = np.repeat(np.arange(len(counts), dtype=np.uint8), counts)[labels[self._order]]
        orders = np.split(self._order[np.argsort(part, kind="stable")], np.cumsum(np.bincount(part))[:-1])
        groups, joined, total = self._edges.singles(), np.zeros(self._n, np.int32), self._mass.flatten()

        def refine(order: np.ndarray) -> None:
            scratch = self._scratch.link, self._scratch.met, joined
            refine_communities(self._edges, len(order), *self._terms, labels, order, groups, total, *scratch)

        in_parallel(refine, orders)
        return compact(groups)

    def _prepare(self, is_warm: bool, span: tuple[int, int]) -> None:
        start, stop = span
        self._order[start:stop] = start + mixed_order(stop - start, self._seed + start)
        if is_warm:
            weight_norms(self._edges, start, stop, self._norm)

    def _batches(self, random: np.random.Generator) -> list[list[tuple[int, int]]]:
        """Spans that follow each other go to different batches, and none meet in every sweep."""
        batch = random.permuted(np.tile(np.arange(_BATCHES), (-(-len(self._spans) // _BATCHES), 1)), axis=1).ravel()
        return [[span for span, its in zip(self._spans, batch, strict=False) if its == one] for one in range(_BATCHES)]

    def _move(self, state: _State, settings: Any, batch: object, span: tuple[int, int]) -> list[np.ndarray]:
        """Returns the neighbours in other spans whose margins change, and by how much."""
        own = self._scratch
        if own.batch is not batch:
            own.batch = batch
            for copy, shared in zip(own.state[:3], state, strict=False):
                copy[:] = shared
        given: Any = self._edges, *self._terms, self._order, self._norm, NOISE, *settings, *span
        given += state, own.state, own.link, own.met, own.empty, self._chosen, own.woken, own.change
        count = _sweep_span(*given)
        return [own.woken[:count].copy(), own.change[:count].copy()]


@kernel
def _sweep_span(
    edges: Edges,
    coupled_mass: np.ndarray,
    mass: np.ndarray,
    n_masses: int | None,
    order: np.ndarray,
    norm: np.ndarray,
    noise: np.ndarray,
    temperature: float,
    everyone: bool,
    tracked: bool,
    seed: int,
    start: int,
    stop: int,
    shared: _State,
    own: _State,
    link: np.ndarray,
    met: np.ndarray,
    empty: np.ndarray,
    chosen: np.ndarray,
    woken: np.ndarray,
    change: np.ndarray,
) -> int:
    """Note the span's new labels in ``chosen``. Before and after, ``own`` is a copy of ``shared`` with margins of 0."""
    labels, total, size, margin = own
    n_empty, count, columns = ZERO, 0, len(mass) // len(labels)
    for node in range(start, stop):
        margin[node], empty[n_empty] = shared.margin[node], node
        n_empty += size[node] == 0
    sweep(
        edges, coupled_mass, mass, n_masses, None, labels, order[start:stop], stop - start, temperature, everyone,
        tracked, stop > start, np.uint64(seed + start), noise, total, link, met, size, empty, n_empty, margin, norm
    )  # fmt: skip
    for node in range(start, stop):
        chosen[node], shared.margin[node], margin[node] = labels[node], margin[node], 0.0
    for node in range(start, stop):
        new, old = np.uint32(labels[node]), np.uint32(shared.labels[node])
        if new == old:
            continue
        labels[node], size[new], size[old] = old, shared.size[new], shared.size[old]
        for column in range(columns):
            total[new * columns + column] = shared.total[new * columns + column]
            total[old * columns + column] = shared.total[old * columns + column]
        for entry in range(np.uint64(edges.offsets[node]), np.uint64(edges.offsets[node + 1] if tracked else 0)):
            other = np.uint32(edges.targets[entry])
            woken[np.uint32(count)], change[np.uint32(count)] = other, margin[other]
            count, margin[other] = count + (margin[other] != 0), 0.0
    return count


@kernel
def _apply(
    mass: np.ndarray, state: _State, chosen: np.ndarray, start: int, stop: int, woken: np.ndarray, change: np.ndarray
) -> int:
    """Let all spans see the moves of one, and count those."""
    (labels, total, size, margin), columns, moved = state, mass.shape[1], 0
    for node in range(start, stop):
        new, old = np.uint32(chosen[node]), np.uint32(labels[node])
        if new != old:
            labels[node], size[old], size[new], moved = new, size[old] - 1, size[new] + 1, moved + 1
            for column in range(columns):
                total[old * columns + column] = total[old * columns + column] - mass[node, column] if size[old] else 0.0
                total[new * columns + column] += mass[node, column]
    for place in range(len(woken)):
        margin[np.uint32(woken[place])] += change[place]
    return moved

"""Moves of single nodes and of whole groups, level by level.

The scheme is Leiden's: move, refine each community into connected groups, contract those, and move again.
Each level's bookkeeping is in kernels too: in NumPy it would take half the time of a small graph, on one thread.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from ...runtime.compiled import ZERO, inner, kernel, prefetch
from ..links import UNSEEN, Links, compact, is_unseen, meet
from ..objective import Limits, Objective, expected_weight

# The temperatures of the first sweeps, in units of the norm of a node's weights. The noise lets the borders of
# communities wander out of poor optima. Its draws come from a fixed sequence, so they are the same in every run.
WARM = np.linspace(0.12, 0.08, 12)
COLD = np.zeros(0)
_NOISE = -np.log(-np.log((np.arange(1024) + 0.5) / 1024))  # quantiles of Gumbel's distribution
_NOISE_REACH = 4.0
_MAX_SWEEPS = 200
_AHEAD = 12  # by how many nodes a sweep fetches rows before it needs them
_LEAST_GAIN = 1e-9  # relative to the terms of a node's gain


class _Scratch(NamedTuple):
    """Made once for all levels of a pass. Kernels clear what they need, and leave ``link`` unseen."""

    total: np.ndarray  # each community's masses, laid flat
    link: np.ndarray
    met: np.ndarray
    size: np.ndarray
    empty: np.ndarray
    margin: np.ndarray
    norm: np.ndarray

    @staticmethod
    def of(objective: Objective) -> _Scratch:
        n = objective.n
        counts, floats = np.empty((3, n + 2), np.int32), np.empty((2, n), np.float32)
        return _Scratch(np.empty(objective.mass.size), np.full(n, UNSEEN), *counts, *floats)


class _Held(NamedTuple):
    limits: Limits
    load: np.ndarray  # per community


def leiden_pass(
    objective: Objective, labels: np.ndarray, seed: int, stop: np.ndarray, temperatures: np.ndarray = COLD
) -> np.ndarray:
    """Raise the quality by moves at every level. Only noise can lower it. The communities are connected."""
    place, scratch = objective.singles(), _Scratch.of(objective)
    if objective.limits:  # a community that breaks them starts as single nodes
        labels = compact(np.where(objective.limits.broken(labels), place + objective.n, labels))
    labels = labels.astype(np.int32)
    while True:
        seed, n = 31 * seed % 2**30 + 1, objective.n
        order, groups, terms = mixed_order(n, seed), objective.singles(), _terms(objective)
        _sweep(*terms, _held(objective, labels), labels, order, temperatures, 0.0, seed, _NOISE, stop, *scratch)
        _refine(*terms, labels, order, groups, *scratch[:4])
        count = _lift(groups, labels, place, scratch.size, scratch.empty)
        if objective.width and count == n:  # with several layers, a group can pay where none of its pairs does
            groups = objective.links.parts(labels)
            count = _lift(groups, labels, place, scratch.size, scratch.empty)
        if count == n or stop[0]:
            return place
        objective, labels, temperatures = objective.contracted(groups), labels[:count], COLD


def optimised(
    objective: Objective, labels: np.ndarray, seed: int, stop: np.ndarray, passes: Sequence[np.ndarray] = (WARM, WARM)
) -> np.ndarray:
    """One try: a Leiden pass with each of these rows of temperatures."""
    for number, temperatures in enumerate(passes):
        labels = leiden_pass(objective, labels, 2 * seed + number, stop, temperatures)
    return labels


def consensus(
    objective: Objective, partitions: Sequence[np.ndarray], seed: int, stop: np.ndarray, temperatures: np.ndarray = COLD
) -> np.ndarray:
    """Start again from the groups that all these partitions keep together, which move as wholes at first."""
    cores = objective.links.parts(reduce(meet, partitions))
    between = objective.contracted(cores)
    labels = leiden_pass(between, leiden_pass(between, between.singles(), seed, stop), seed + 1, stop)
    return leiden_pass(objective, labels[cores], seed, stop, temperatures)


def local_moves(objective: Objective, labels: np.ndarray, size_prior: float, stop: np.ndarray) -> np.ndarray:
    """Move single nodes, each drawn to a community also by ``size_prior`` times the log of the community's size."""
    return objective.links.parts(_moved(objective, labels, objective.singles(), size_prior, stop))


def _moved(
    objective: Objective, labels: np.ndarray, nodes: np.ndarray, size_prior: float, stop: np.ndarray
) -> np.ndarray:
    labels, terms, scratch = labels.astype(np.int32), _terms(objective), _Scratch.of(objective)
    _sweep(*terms, _held(objective, labels), labels, nodes, COLD, size_prior, 0, _NOISE, stop, *scratch)
    return labels


def mixed_order(n: int, seed: int) -> np.ndarray:
    """Sixteen passes over the nodes, each taking a share: random enough for moves, and orderly enough for the cache."""
    return _by_hash(seed, np.empty(n, np.int32), np.zeros(17, np.int32), np.empty(n, np.int32))


@kernel
def _by_hash(seed: int, share: np.ndarray, starts: np.ndarray, order: np.ndarray) -> np.ndarray:
    for node in range(len(order)):
        mixed = np.uint32(np.uint64(node + seed) * np.uint64(2654435761))
        share[node] = np.uint32((mixed ^ (mixed >> np.uint64(15))) * np.uint64(2246822519)) >> np.uint64(28)
        starts[share[node] + 1] += 1
    for number in range(16):
        starts[number + 1] += starts[number]
    for node in range(len(order)):
        order[starts[share[node]]] = node
        starts[share[node]] += 1
    return order


def _terms(objective: Objective) -> tuple[Links, np.ndarray, np.ndarray, int | None]:
    return objective.net, objective.price.ravel(), objective.mass.ravel(), objective.width


def _held(objective: Objective, labels: np.ndarray) -> _Held | None:
    return objective.limits and _Held(objective.limits, objective.limits.summed(labels, objective.n))


@kernel
def _sweep(
    links: Links,
    price: np.ndarray,
    mass: np.ndarray,
    width: int | None,
    held: _Held | None,
    labels: np.ndarray,
    order: np.ndarray,
    temperatures: np.ndarray,
    size_prior: float,
    seed: int,
    noise: np.ndarray,
    stop: np.ndarray,
    total: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
    size: np.ndarray,
    empty: np.ndarray,
    margin: np.ndarray,
    norm: np.ndarray,
) -> None:
    """Sweep over the nodes, once per temperature and then without noise until none moves.

    ``margin`` bounds how far a node's own community is ahead of the next. It shrinks when a neighbour
    moves, and a node is only looked at again once noise could overturn it. numba leaves out the code for
    ``width`` and ``held`` where they are None.
    """
    offsets, targets, weights = links
    columns: Any = np.uint32(1) if width is None else np.uint32(width)
    for cell in range(len(mass)):
        total[cell], size[cell // columns] = 0.0, 0
    for cell in range(len(mass)):
        total[labels[cell // columns] * columns + cell % columns] += mass[cell]
        size[labels[cell // columns]] += cell % columns == 0
    n_empty = ZERO
    for row in range(len(labels)):
        empty[n_empty], margin[row], norm[row] = row, 0.0, 0.0
        n_empty += size[row] == 0
    for row in range(len(labels) if len(temperatures) else 0):
        squares = 0.0
        for entry in range(offsets[row], offsets[row + 1]):
            squares += np.float64(weights[np.uint64(entry)]) ** 2
        norm[row] = squares**0.5

    draw, last, n_warm = np.uint64(seed), len(order) - 1, len(temperatures)
    for sweep in range(n_warm + _MAX_SWEEPS):
        moved, temperature = 0, temperatures[sweep] if sweep < n_warm else 0.0
        for position in range(len(order)):
            node = np.uint32(order[position])
            spread = temperature * norm[node]
            ahead = np.uint32(order[min(position + _AHEAD, last)])
            if sweep <= n_warm or margin[ahead] <= 0:
                _fetch_row(links, ahead)
            if margin[node] > _NOISE_REACH * spread and sweep != n_warm:
                continue
            own = np.uint32(labels[node])
            met[0], count = own, 1
            link[own] = 0.0
            for entry in range(offsets[node], offsets[node + 1]):
                community = np.uint32(labels[np.uint32(targets[np.uint64(entry)])])
                met[np.uint32(count)] = community
                count += is_unseen(link[community])
                link[community] += weights[np.uint64(entry)]
            terms = abs(link[own]) + abs(expected_weight(price, total, node, own, columns))
            link[own] += expected_weight(price, mass, node, node, columns) + _LEAST_GAIN * terms
            if size[own] > 1 and not size_prior:
                met[count] = empty[n_empty - 1]
                count += 1

            first, second, drawn, chosen, chosen_value = -np.inf, -np.inf, -np.inf, own, 0.0
            for candidate in range(count):
                community = np.uint32(met[candidate])
                weight, link[community] = link[community], UNSEEN
                value = weight - expected_weight(price, total, node, community, columns)
                if size_prior:
                    value += size_prior * np.log(max(size[community] - (community == own), 1))
                if held is not None:  # noqa: SIM102  # numba drops only a test that stands alone
                    if community != own and not _has_room(held, community, node):
                        second = max(second, value)  # it may have room later
                        continue
                first, second = max(first, value), max(second, min(first, value))
                draw = draw * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                noisy = value + spread * noise[draw >> np.uint64(54)]
                if noisy > drawn:
                    drawn, chosen, chosen_value = noisy, community, value
            margin[node] = chosen_value - (second if chosen_value == first else first)
            if chosen == own:
                continue

            if held is not None:
                for column in range(2):
                    held.load[own, column] -= held.limits.load[node, column]
                    held.load[chosen, column] += held.limits.load[node, column]
            moved += 1
            n_empty -= size[chosen] == 0
            labels[node] = chosen
            size[own], size[chosen] = size[own] - 1, size[chosen] + 1
            for column in range(columns):
                part, left = mass[node * columns + column], own * columns + column
                total[left] = total[left] - part if size[own] else 0.0
                total[chosen * columns + column] += part
            if not size[own]:
                empty[n_empty] = own
                n_empty += 1
            for entry in range(offsets[node], offsets[node + 1]):
                other, change = np.uint32(targets[np.uint64(entry)]), weights[np.uint64(entry)]
                loser, winner = own, chosen
                if width is not None:  # noqa: SIM102
                    if change < 0:
                        change, loser, winner = -change, chosen, own
                margin[other] -= change * (labels[other] != winner) * (1 + (labels[other] == loser))
        if stop[0] or (sweep >= n_warm and not moved):
            break


@inner
def _fetch_row(links: Links, node: np.uint32) -> None:
    """Start loading a row. In the mixed order, a sweep over a large graph would otherwise mostly wait for memory."""
    for line in range(2):
        prefetch(links.targets, links.offsets[node] + 16 * line)
        prefetch(links.weights, links.offsets[node] + 16 * line)


@inner
def _has_room(held: _Held, community: np.uint32, node: np.uint32) -> bool:
    load, most = held.limits
    return held.load[community, 0] + load[node, 0] <= most[0] and held.load[community, 1] + load[node, 1] <= most[1]


@kernel
def _refine(
    links: Links,
    price: np.ndarray,
    mass: np.ndarray,
    width: int | None,
    labels: np.ndarray,
    order: np.ndarray,
    groups: np.ndarray,
    total: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
    joined: np.ndarray,
) -> None:
    """Each node that is still alone joins the group of its community that raises the quality most, if any does."""
    offsets, targets, weights = links
    columns: Any = np.uint32(1) if width is None else np.uint32(width)
    for cell in range(len(mass)):
        total[cell], joined[cell // columns] = mass[cell], 0
    for position in range(len(order)):
        node = np.uint32(order[position])
        _fetch_row(links, np.uint32(order[min(position + _AHEAD, len(order) - 1)]))
        if joined[node]:
            continue
        own, count = labels[node], 0
        for entry in range(offsets[node], offsets[node + 1]):
            group = np.uint32(groups[np.uint32(targets[np.uint64(entry)])])
            met[np.uint32(count)] = group
            count += is_unseen(link[group])
            link[group] += weights[np.uint64(entry)]
        best, chosen = 0.0, node
        for candidate in range(count):
            group = np.uint32(met[candidate])
            weight, link[group] = link[group], UNSEEN
            value = weight - expected_weight(price, total, node, group, columns)
            if value > best and weight > 0 and labels[group] == own:  # a group is named for a member
                best, chosen = value, group
        if chosen != node:
            groups[node], joined[node], joined[chosen] = chosen, 1, 1
            for column in range(columns):
                total[chosen * columns + column] += mass[node * columns + column]


@kernel
def _lift(groups: np.ndarray, labels: np.ndarray, place: np.ndarray, number: np.ndarray, first: np.ndarray) -> int:
    """Number the groups without gaps, and follow them in ``place``. ``labels[group]`` becomes its community."""
    for node in range(len(groups)):
        number[node], first[node] = 0, -1
    for node in range(len(groups)):
        number[groups[node]] = labels[node] + 1
    count = ZERO
    for group in range(len(groups)):
        community = number[group] - 1
        if community >= 0:
            if first[community] < 0:
                first[community] = count
            number[group], labels[count] = count, first[community]
            count += 1
    for node in range(len(groups)):
        groups[node] = number[groups[node]]
    for node in range(len(place)):
        place[node] = groups[place[node]]
    return count

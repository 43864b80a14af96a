"""Moves of single nodes and of whole groups, level by level.

The scheme is Leiden's: move, gather each community into connected groups, contract those, and move again.
Each level's bookkeeping is in kernels too: in NumPy it would take half the time of a small graph, on one thread.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ..runtime.compiled import ZERO, inner, kernel, prefetch
from .links import Bare, Limits, Links, compact, meet

# Noise in the first sweeps, in units of the norm of a node's weights. It lets the borders of communities
# wander out of poor optima. The draws come from a fixed sequence, so they are the same in every run.
HEAT = np.linspace(0.12, 0.08, 12)
COLD = np.zeros(0)
_NOISE = -np.log(-np.log((np.arange(1024) + 0.5) / 1024))  # quantiles of Gumbel's distribution
_NOISE_REACH = 4.0
_MAX_SWEEPS = 200
_AHEAD = 12  # by how many nodes a pass fetches rows before it needs them
_LEAST_GAIN = 1e-9  # relative to a node's squared mass


class _Foes(NamedTuple):
    links: Bare
    total: np.ndarray  # of their masses, per community
    link: np.ndarray


class _Held(NamedTuple):
    limits: Limits
    load: np.ndarray  # per community


def climb(links: Links, labels: np.ndarray, seed: int, stop: np.ndarray, heat: np.ndarray = COLD) -> np.ndarray:
    """Raise the quality by moves at every level. Only heat can lower it. The communities are connected."""
    place = links.singles()
    if links.limits:  # a community that breaks them starts as single nodes
        labels = compact(np.where(links.limits.broken(labels), place + links.n, labels))
    while True:
        seed = 31 * seed % 2**30 + 1
        order, groups = mixed_order(links, seed), links.singles()
        labels = _moved(links, labels, order, heat, 0.0, seed, stop)
        _gather(links.bare, labels, order, groups, links.mass.copy(), np.zeros(links.n, bool), *_tally(links))
        count = _lift(groups, labels, place, *np.zeros((2, links.n), np.int32))
        if links.foes and count == links.n:  # what holds together only by common foes
            groups = links.parts(labels)
            count = _lift(groups, labels, place, *np.zeros((2, links.n), np.int32))
        if count == links.n or stop[0]:
            return place
        links, labels, heat = links.contracted(groups), labels[:count], COLD


def attempt(
    links: Links, labels: np.ndarray, seed: int, stop: np.ndarray, heats: Sequence[np.ndarray] = (HEAT, HEAT)
) -> np.ndarray:
    """One search: a climb with each of these heats."""
    for number, heat in enumerate(heats):
        labels = climb(links, labels, 2 * seed + number, stop, heat)
    return labels


def agreed(
    links: Links, partitions: Sequence[np.ndarray], seed: int, stop: np.ndarray, heat: np.ndarray = COLD
) -> np.ndarray:
    """Start again from the groups that all these partitions keep together, which move as wholes at first."""
    cores = links.parts(reduce(meet, partitions))
    between = links.contracted(cores)
    labels = climb(between, climb(between, between.singles(), seed, stop), seed + 1, stop)
    return climb(links, labels[cores], seed, stop, heat)


def settled(links: Links, labels: np.ndarray, pull: float, stop: np.ndarray) -> np.ndarray:
    """Move single nodes, each drawn to a community also by ``pull`` times the log of the community's size."""
    return links.parts(_moved(links, labels, links.singles(), COLD, pull, 0, stop))


def mixed_order(links: Links, seed: int) -> np.ndarray:
    """Sixteen passes over the nodes, each taking a share: random enough for moves, and orderly enough for the cache."""
    return _by_hash(seed, np.empty(links.n, np.int32), np.zeros(17, np.int32), np.empty(links.n, np.int32))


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


def _tally(links: Links) -> tuple[np.ndarray, np.ndarray]:
    return np.zeros(links.n), np.empty(links.n + 2, np.int32)


def _moved(
    links: Links, labels: np.ndarray, order: np.ndarray, heat: np.ndarray, pull: float, seed: int, stop: np.ndarray
) -> np.ndarray:
    labels, n = labels.astype(np.int32), links.n
    state = np.zeros(n), np.zeros(n, np.int32), np.empty(n, np.int32)
    memory = np.zeros(n, np.float32), np.zeros(n, np.float32)
    foes = links.foes and _Foes(links.foes.bare, np.bincount(labels, links.foes.mass, n), np.zeros(n))
    held = links.limits and _Held(links.limits, links.limits.summed(labels, n))
    _sweep(links.bare, foes, held, labels, order, heat, pull, seed, _NOISE, stop, *state, *memory, *_tally(links))
    return labels


@kernel
def _sweep(
    links: Bare,
    foes: _Foes | None,
    held: _Held | None,
    labels: np.ndarray,
    order: np.ndarray,
    heat: np.ndarray,
    pull: float,
    seed: int,
    noise: np.ndarray,
    stop: np.ndarray,
    total: np.ndarray,
    size: np.ndarray,
    empty: np.ndarray,
    lead: np.ndarray,
    norm: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
) -> None:
    """Sweep over the nodes, once per entry of ``heat`` and then without noise until none moves.

    ``lead`` bounds how far a node's own community is ahead of the next. It shrinks when a neighbour
    moves, and a node is only looked at again once noise could overturn it. numba leaves out the code for
    ``foes`` and ``held`` where they are None.
    """
    offsets, targets, weights, mass = links
    for row in range(len(labels)):
        total[labels[row]] += mass[row]
        size[labels[row]] += 1
    n_empty = ZERO
    for row in range(len(labels)):
        empty[n_empty] = row
        n_empty += size[row] == 0
    for row in range(len(labels) if len(heat) else 0):
        squares = 0.0
        for entry in range(offsets[row], offsets[row + 1]):
            squares += np.float64(weights[np.uint64(entry)]) ** 2
        norm[row] = squares**0.5

    draw, last = np.uint64(seed), len(order) - 1
    for sweep in range(len(heat) + _MAX_SWEEPS):
        moved, warmth = 0, heat[sweep] if sweep < len(heat) else 0.0
        for position in range(len(order)):
            node = np.uint32(order[position])
            temperature = warmth * norm[node]
            ahead = np.uint32(order[min(position + _AHEAD, last)])
            if sweep <= len(heat) or lead[ahead] <= 0:
                _fetch_row(links, ahead)
            if lead[node] > _NOISE_REACH * temperature and sweep != len(heat):
                continue
            own, price = np.uint32(labels[node]), mass[node]
            met[0], count = own, 1
            link[own] = 1e-300
            for entry in range(offsets[node], offsets[node + 1]):
                community = np.uint32(labels[np.uint32(targets[np.uint64(entry)])])
                met[np.uint32(count)] = community
                count += link[community] == 0.0
                link[community] += weights[np.uint64(entry)]
            link[own] += price * price + _LEAST_GAIN * (link[own] + price * total[own])
            if size[own] > 1 and not pull:
                met[count] = empty[n_empty - 1]
                count += 1
            if foes is not None:
                for entry in range(foes.links.offsets[node], foes.links.offsets[node + 1]):
                    foes.link[labels[foes.links.targets[entry]]] += foes.links.weights[entry]
                foes.total[own] -= foes.links.mass[node]

            first, second, drawn, chosen, chosen_value = -np.inf, -np.inf, -np.inf, own, 0.0
            for candidate in range(count):
                community = np.uint32(met[candidate])
                value = link[community] - price * total[community]
                if pull:
                    value += pull * np.log(max(size[community] - (community == own), 1))
                link[community] = 0.0
                if foes is not None:
                    value -= foes.link[community] - foes.links.mass[node] * foes.total[community]
                if held is not None:  # noqa: SIM102  # numba drops only a test that stands alone
                    if community != own and not _has_room(held, community, node):
                        second = max(second, value)  # it may have room later
                        continue
                first, second = max(first, value), max(second, min(first, value))
                draw = draw * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                noisy = value + temperature * noise[draw >> np.uint64(54)]
                if noisy > drawn:
                    drawn, chosen, chosen_value = noisy, community, value
            lead[node] = chosen_value - (second if chosen_value == first else first)
            if foes is not None:
                foes.total[chosen] += foes.links.mass[node]
                for entry in range(foes.links.offsets[node], foes.links.offsets[node + 1]):
                    foes.link[labels[foes.links.targets[entry]]] = 0.0
                    lead[foes.links.targets[entry]] -= 2 * foes.links.weights[entry] * (chosen != own)
            if chosen == own:
                continue

            if held is not None:
                for column in range(2):
                    held.load[own, column] -= held.limits.load[node, column]
                    held.load[chosen, column] += held.limits.load[node, column]
            moved += 1
            n_empty -= size[chosen] == 0
            labels[node] = chosen
            total[own], total[chosen] = total[own] - price, total[chosen] + price
            size[own], size[chosen] = size[own] - 1, size[chosen] + 1
            if not size[own]:
                empty[n_empty], total[own] = own, 0.0
                n_empty += 1
            for entry in range(offsets[node], offsets[node + 1]):
                other = np.uint32(targets[np.uint64(entry)])
                lead[other] -= weights[np.uint64(entry)] * (labels[other] != chosen) * (1 + (labels[other] == own))
        if stop[0] or (sweep >= len(heat) and not moved):
            break


@inner
def _fetch_row(links: Bare, node: np.uint32) -> None:
    """Start loading a row. In the mixed order, a pass over a large graph would otherwise mostly wait for memory."""
    for line in range(2):
        prefetch(links.targets, links.offsets[node] + 16 * line)
        prefetch(links.weights, links.offsets[node] + 16 * line)


@inner
def _has_room(held: _Held, community: np.uint32, node: np.uint32) -> bool:
    load, most = held.limits
    return held.load[community, 0] + load[node, 0] <= most[0] and held.load[community, 1] + load[node, 1] <= most[1]


@kernel
def _gather(
    links: Bare,
    labels: np.ndarray,
    order: np.ndarray,
    groups: np.ndarray,
    total: np.ndarray,
    joined: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
) -> None:
    """Each node that is still alone joins the group of its community that raises the quality most, if any does."""
    offsets, targets, weights, mass = links
    for position in range(len(order)):
        node = np.uint32(order[position])
        _fetch_row(links, np.uint32(order[min(position + _AHEAD, len(order) - 1)]))
        if joined[node]:
            continue
        own, count = labels[node], 0
        for entry in range(offsets[node], offsets[node + 1]):
            group = np.uint32(groups[np.uint32(targets[np.uint64(entry)])])
            met[np.uint32(count)] = group
            count += link[group] == 0.0
            link[group] += weights[np.uint64(entry)]
        best, chosen = 0.0, node
        for candidate in range(count):
            group = np.uint32(met[candidate])
            value, link[group] = link[group] - mass[node] * total[group], 0.0
            if value > best and labels[group] == own:  # a group is named for a member
                best, chosen = value, group
        if chosen != node:
            groups[node], joined[node], joined[chosen] = chosen, True, True
            total[chosen] += mass[node]


@kernel
def _lift(groups: np.ndarray, labels: np.ndarray, place: np.ndarray, number: np.ndarray, first: np.ndarray) -> int:
    """Number the groups without gaps, and follow them in ``place``. ``labels[group]`` becomes its community."""
    for node in range(len(groups)):
        number[groups[node]], first[node] = labels[node] + 1, -1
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

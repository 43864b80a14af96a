"""The kernels of one level: sweeps of single moves, and the refinement of communities into connected groups."""

from typing import Any, NamedTuple

import numpy as np

from ...network.edges import UNSEEN, Edges, is_unseen
from ...runtime.compiled import ZERO, inner, kernel, prefetch
from ..objective import expected_weight

NOISE = -np.log(-np.log((np.arange(1024) + 0.5) / 1024))  # quantiles of Gumbel's distribution
MOST_SWEEPS = 200

_NOISE_REACH = 4.0
_BLOCK = 4096  # nodes whose rows the cache holds
_AHEAD = 12  # by how many nodes a sweep fetches rows before it needs them
_LEAST_GAIN = 1e-9  # relative to the terms of a node's gain


class Effort(NamedTuple):
    """How thorough a pass is."""

    temperatures: np.ndarray  # of the first sweeps of the first level
    refines: bool = True  # Leiden's scheme; or else Louvain's, which contracts whole communities
    tolerance: float = 0.0  # a level ends with a sweep that moves no more than this share of its nodes


class Held(NamedTuple):
    """`Limits` for kernels. The loads are laid flat."""

    load: np.ndarray  # of each node
    most: np.ndarray
    total: np.ndarray  # of each community


def mixed_order(n: int, seed: int) -> np.ndarray:
    """Block by block, sixteen passes that each take a share: random enough for moves, and orderly for the cache."""
    mix(n, seed, np.empty(n, np.int32), np.empty(17, np.int32), order := np.empty(n, np.int32))
    return order


@kernel
def mix(n: int, seed: int, share: np.ndarray, starts: np.ndarray, order: np.ndarray) -> None:
    """`mixed_order`, into ``order``."""
    last = ZERO
    while last < n:
        first, last = last, last + _BLOCK if last + _BLOCK < n else n
        for number in range(17):
            starts[number] = 0 if number else first
        for node in range(first, last):
            mixed = np.uint32(np.uint64(node + seed) * np.uint64(2654435761))
            share[node] = np.uint32((mixed ^ (mixed >> np.uint64(15))) * np.uint64(2246822519)) >> np.uint64(28)
            starts[share[node] + 1] += 1
        for number in range(16):
            starts[number + 1] += starts[number]
        for node in range(first, last):
            order[starts[share[node]]] = node
            starts[share[node]] += 1


@inner
def add_up(values: np.ndarray, groups: np.ndarray, n: int, columns: Any, total: np.ndarray) -> None:
    """The sum for each group, of the flat rows of n nodes."""
    for cell in range(n * columns):
        total[cell] = 0.0
    for node in range(n):
        for column in range(columns):
            total[groups[node] * columns + column] += values[node * columns + column]


@inner
def settle(
    edges: Edges,
    n: int,
    coupled_mass: np.ndarray,
    mass: np.ndarray,
    n_masses: int | None,
    held: Held | None,
    labels: np.ndarray,
    order: np.ndarray,
    n_visited: int,
    temperatures: np.ndarray,
    n_warm: int,
    tolerance: float,
    may_leave: bool,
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
    """Sweep over the nodes, once per temperature and then without noise until no more than ``tolerance`` move."""
    columns: Any = np.uint32(1) if n_masses is None else np.uint32(n_masses)
    add_up(mass, labels, n, columns, total)
    if held is not None:
        add_up(held.load, labels, n, np.uint32(2), held.total)
    for row in range(n):
        size[row] = 0
    for row in range(n):
        size[labels[row]] += 1
    n_empty = ZERO
    for row in range(n):
        empty[n_empty], margin[row], norm[row] = row, 0.0, 0.0
        n_empty += size[row] == 0
    if n_warm:
        weight_norms(edges, ZERO, n, norm)
    draw = np.uint64(seed)
    moved, tracked = n * (4 * n_empty < 3 * n), False  # where communities are tiny, most nodes will move
    for number in range(n_warm + MOST_SWEEPS):
        everyone, tracked = not tracked, is_tracked(moved, n, tolerance, number, n_warm)
        temperature = temperatures[number] if number < n_warm else 0.0
        moved, draw, n_empty = sweep(
            edges, coupled_mass, mass, n_masses, held, labels, order, n_visited, temperature, everyone, tracked,
            may_leave, draw, noise, total, link, met, size, empty, n_empty, margin, norm
        )  # fmt: skip
        if stop[0] or (number >= n_warm and moved <= tolerance * n):
            break


@inner
def is_tracked(moved: int, n: int, tolerance: float, number: int, n_warm: int) -> bool:
    """Whether a sweep keeps the margins. While most nodes move, it is cheaper to look at all of them again."""
    return 2 * moved < n and (tolerance > 0 or number != n_warm - 1)


@kernel
def weight_norms(edges: Edges, start: int, stop: int, norm: np.ndarray) -> None:
    """The unit of each node's noise."""
    for row in range(start, stop):
        squares = 0.0
        for entry in range(np.uint64(edges.offsets[row]), np.uint64(edges.offsets[row + 1])):
            squares += np.float64(edges.weights[entry]) * np.float64(edges.weights[entry])
        norm[row] = squares**0.5


@inner
def sweep(
    edges: Edges,
    coupled_mass: np.ndarray,
    mass: np.ndarray,
    n_masses: int | None,
    held: Held | None,
    labels: np.ndarray,
    order: np.ndarray,
    n_visited: int,
    temperature: float,
    everyone: bool,
    tracked: bool,
    may_leave: bool,
    draw: np.uint64,
    noise: np.ndarray,
    total: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
    size: np.ndarray,
    empty: np.ndarray,
    n_empty: int,
    margin: np.ndarray,
    norm: np.ndarray,
) -> tuple[int, np.uint64, int]:
    """Move each node to its best community, up to noise. Returns the moves, the last draw, and the new ``n_empty``.

    ``margin`` bounds how far a node's own community is ahead of the next. It shrinks when a neighbour moves, and a node
    is only looked at again once noise could overturn it. Only if ``may_leave`` can a node start a community of its own.
    numba leaves out the code for ``n_masses`` and ``held`` where they are None.
    """
    offsets, targets, weights = edges
    columns: Any = np.uint32(1) if n_masses is None else np.uint32(n_masses)
    moved, last, is_warm = 0, n_visited - 1, temperature > 0
    for position in range(n_visited):
        node = np.uint32(order[position])
        spread = temperature * norm[node]
        ahead = np.uint32(order[min(position + _AHEAD, last)])
        if everyone | is_warm | (margin[ahead] <= 0):
            _fetch_row(edges, ahead)
        if margin[node] > _NOISE_REACH * spread and not everyone:
            continue
        own = np.uint32(labels[node])
        met[0], count = own, 1
        link[own] = 0.0
        for entry in range(np.uint64(offsets[node]), np.uint64(offsets[node + 1])):
            community = np.uint32(labels[np.uint32(targets[entry])])
            met[np.uint32(count)] = community
            count += is_unseen(link[community])
            link[community] += weights[entry]
        terms = abs(link[own]) + abs(expected_weight(coupled_mass, total, node, own, columns))
        link[own] += expected_weight(coupled_mass, mass, node, node, columns) + _LEAST_GAIN * terms
        if (size[own] > 1) & may_leave & (n_empty > 0):
            met[count] = empty[n_empty - 1]
            count += 1

        first, second, drawn, chosen, chosen_value = -np.inf, -np.inf, -np.inf, own, 0.0
        for candidate in range(count):
            community = np.uint32(met[np.uint32(candidate)])
            weight, link[community] = link[community], UNSEEN
            value = weight - expected_weight(coupled_mass, total, node, community, columns)
            if held is not None:  # noqa: SIM102  # numba drops only a test that stands alone
                if community != own and not _has_room(held, community, node):
                    second = max(second, value)  # it may have room later
                    continue
            first, second = max(first, value), max(second, min(first, value))
            noisy = value
            if is_warm:
                draw = draw * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                noisy += spread * noise[draw >> np.uint64(54)]
            wins = noisy > drawn  # a branch on this would often be mispredicted
            drawn = max(drawn, noisy)
            chosen = community if wins else chosen
            chosen_value = value if wins else chosen_value
        margin[node] = chosen_value - (second if chosen_value == first else first)
        if chosen == own:
            continue

        if held is not None:
            for column in range(2):
                held.total[2 * own + column] -= held.load[2 * node + column]
                held.total[2 * chosen + column] += held.load[2 * node + column]
        labels[node], moved = chosen, moved + 1
        n_empty -= size[chosen] == 0
        size[own], size[chosen] = size[own] - 1, size[chosen] + 1
        for column in range(columns):
            part, left = mass[node * columns + column], own * columns + column
            total[left] = total[left] - part if size[own] else 0.0
            total[chosen * columns + column] += part
        empty[n_empty] = own
        n_empty += size[own] == 0
        for entry in range(np.uint64(offsets[node]), np.uint64(offsets[node + 1] if tracked else 0)):
            other, change = np.uint32(targets[entry]), weights[entry]
            loser, winner = own, chosen
            if n_masses is not None:  # noqa: SIM102
                if change < 0:
                    change, loser, winner = -change, chosen, own
            times = np.int32(labels[other] != winner) + np.int32(labels[other] == loser)
            margin[other] -= change * np.float32(times)
    return moved, draw, n_empty


@inner
def _fetch_row(edges: Edges, node: np.uint32) -> None:
    """Start loading a row. In the mixed order, a sweep over a large graph would otherwise mostly wait for memory."""
    for line in range(2):
        prefetch(edges.targets, edges.offsets[node] + 16 * line)
        prefetch(edges.weights, edges.offsets[node] + 16 * line)


@inner
def _has_room(held: Held, community: np.uint32, node: np.uint32) -> bool:
    load, most, total = held
    return total[2 * community] + load[2 * node] <= most[0] and total[2 * community + 1] + load[2 * node + 1] <= most[1]


@kernel
def refine_communities(
    edges: Edges,
    n_visited: int,
    coupled_mass: np.ndarray,
    mass: np.ndarray,
    n_masses: int | None,
    labels: np.ndarray,
    order: np.ndarray,
    groups: np.ndarray,
    total: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
    joined: np.ndarray,
) -> None:
    """Each node that is still alone joins the group of its community that raises the quality most, if any does.

    Before, each node is its own group, with its own mass as ``total``, and has not ``joined``.
    """
    offsets, targets, weights = edges
    columns: Any = np.uint32(1) if n_masses is None else np.uint32(n_masses)
    for position in range(n_visited):
        node = np.uint32(order[position])
        _fetch_row(edges, np.uint32(order[min(position + _AHEAD, n_visited - 1)]))
        if joined[node]:
            continue
        own, count = labels[node], 0
        for entry in range(np.uint64(offsets[node]), np.uint64(offsets[node + 1])):
            group = np.uint32(groups[np.uint32(targets[entry])])
            met[np.uint32(count)] = group
            count += is_unseen(link[group])
            link[group] += weights[entry]
        best, chosen = 0.0, node
        for candidate in range(count):
            group = np.uint32(met[candidate])
            weight, link[group] = link[group], UNSEEN
            value = weight - expected_weight(coupled_mass, total, node, group, columns)
            if value > best and weight > 0 and labels[group] == own:  # a group is named for a member
                best, chosen = value, group
        if chosen != node:
            groups[node], joined[node], joined[chosen] = chosen, 1, 1
            for column in range(columns):
                total[chosen * columns + column] += mass[node * columns + column]

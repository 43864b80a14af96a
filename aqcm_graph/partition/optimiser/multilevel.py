"""A whole pass in one kernel. With Python between its levels, a small graph would take twice as long, on one thread."""

from typing import Any, NamedTuple

import numpy as np

from ...network.edges import UNSEEN, Edges, contract
from ...runtime.compiled import ZERO, inner, kernel
from ..objective import Objective
from .sweeps import Held, add_up, refine_communities, sweep

_NOISE = -np.log(-np.log((np.arange(1024) + 0.5) / 1024))  # quantiles of Gumbel's distribution

_BLOCK = 4096  # nodes whose rows the cache holds


class Effort(NamedTuple):
    """How thorough a pass is."""

    temperatures: np.ndarray  # of the first sweeps of the first level
    refines: bool = True  # Leiden's scheme; or else Louvain's, which contracts whole communities
    tolerance: float = 0.0  # a level ends with a sweep that moves no more than this share of its nodes


def multilevel_pass(
    objective: Objective,
    labels: np.ndarray,
    effort: Effort,
    seed: int,
    stop: np.ndarray,
    only: np.ndarray | None = None,
    may_leave: bool = True,
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's group on the last level, and each group's community.

    If ``only`` lists nodes, those move in its order, and nothing is contracted.
    """
    n, edges, limits = objective.n, objective.net, objective.limits
    mass = objective.mass.flatten()
    coupled_mass = objective.coupled_mass.flatten() if objective.n_masses else mass
    held = limits and Held(limits.load.ravel().astype(np.float64), limits.most, np.empty(2 * n))
    place, labels = objective.singles(), labels.astype(np.int32)
    order, aggregates = np.empty(n, np.int32) if only is None else only, only is None
    room = len(edges.targets) + 1 if aggregates else 0  # only the pages that are written take memory
    spare = (Edges(np.zeros(n + 1, np.int64), np.empty(room, np.int32), np.empty(room, np.float32)) for _ in range(2))
    arguments: list[Any] = [edges, *spare, coupled_mass, mass, objective.n_masses, held, labels, place, order]
    arguments += [effort.temperatures, seed, aggregates, effort.refines, effort.tolerance, may_leave, _NOISE, stop]
    arguments += [np.empty(max(len(mass), 2 * n)), np.full(n, UNSEEN)]
    count = _multilevel(*arguments, *np.empty((4, n + 17), np.int32), *np.empty((2, n), np.float32))
    return place, labels[:count]


@kernel
def _multilevel(
    edges: Edges,
    above: Edges,
    spare: Edges,
    coupled_mass: np.ndarray,
    mass: np.ndarray,
    n_masses: int | None,
    held: Held | None,
    labels: np.ndarray,
    place: np.ndarray,
    order: np.ndarray,
    temperatures: np.ndarray,
    seed: int,
    aggregates: bool,
    refines: bool,
    tolerance: float,
    may_leave: bool,
    noise: np.ndarray,
    stop: np.ndarray,
    total: np.ndarray,
    link: np.ndarray,
    met: np.ndarray,
    size: np.ndarray,
    empty: np.ndarray,
    groups: np.ndarray,
    margin: np.ndarray,
    norm: np.ndarray,
) -> int:
    """The levels take turns in ``above`` and ``spare``, and use the first n rows of all else. Returns the last n."""
    n, n_warm = len(labels), len(temperatures)
    columns: Any = np.uint32(1) if n_masses is None else np.uint32(n_masses)
    while True:
        if aggregates:
            seed = 31 * seed % 2**30 + 1
            mix(n, seed, groups, size, order)
        visited = n if aggregates else len(order)
        sweep(
            edges, n, coupled_mass, mass, n_masses, held, labels, order, visited, temperatures, n_warm,
            tolerance, may_leave, seed, noise, stop, total, link, met, size, empty, margin, norm
        )  # fmt: skip
        if not aggregates:
            return n
        if refines:
            refine_communities(edges, n, coupled_mass, mass, n_masses, labels, order, groups, total, link, met, size)
        else:
            for node in range(n):
                groups[node] = labels[node]
        count = _lift(n, groups, labels, place, size, empty)
        if count == n or stop[0]:
            return count
        contract(edges, n, groups, count, above, size, empty, link)
        _gather(mass, groups, n, columns, total)
        if n_masses is not None:
            _gather(coupled_mass, groups, n, columns, total)
        if held is not None:
            _gather(held.load, groups, n, np.uint32(2), total)
        edges, above, spare, n, n_warm = above, spare, above, count, ZERO


@inner
def _gather(values: np.ndarray, groups: np.ndarray, n: int, columns: Any, total: np.ndarray) -> None:
    add_up(values, groups, n, columns, total)
    for cell in range(n * columns):
        values[cell] = total[cell]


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
def _lift(
    n: int, groups: np.ndarray, labels: np.ndarray, place: np.ndarray, number: np.ndarray, first: np.ndarray
) -> int:
    """Number the groups without gaps, and follow them in ``place``. ``labels[group]`` becomes its community."""
    for node in range(n):
        number[node], first[node] = 0, -1
    for node in range(n):
        number[groups[node]] = labels[node] + 1
    count = ZERO
    for group in range(n):
        community = number[group] - 1
        if community >= 0:
            if first[community] < 0:
                first[community] = count
            number[group], labels[count] = count, first[community]
            count += 1
    for node in range(n):
        groups[node] = number[groups[node]]
    for node in range(len(place)):
        place[node] = groups[place[node]]
    return count

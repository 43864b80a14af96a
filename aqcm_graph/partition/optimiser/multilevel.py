"""A pass over all levels. Large ones are shared among threads, and the rest take one kernel.

With Python between its levels, a small graph would take twice as long.
"""

from typing import Any

import numpy as np

from ...network.edges import UNSEEN, Edges, chain, compact, contract, of_groups
from ...runtime.compiled import ZERO, inner, kernel
from ..objective import Objective
from .batches import Level, is_large
from .sweeps import NOISE, Effort, Held, add_up, mix, mixed_order, refine_communities, settle

_SETTLED = 0.99  # Louvain's scheme ends at a large level that keeps this share of its nodes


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
    if only is not None or not is_large(objective):
        return _small_pass(objective, labels, effort, seed, stop, only, may_leave)
    place, objective = objective.singles(), objective._replace(edges=objective.net, layer_sum=None)
    while is_large(objective):
        level = Level(objective, seed := _next_seed(seed))
        labels = level.settled(labels, effort, stop)
        groups = level.refined(labels) if effort.refines else labels
        place, labels = groups[place], of_groups(groups, labels)
        if len(labels) >= objective.n * (1 if effort.refines else _SETTLED) or stop[0]:
            return place, labels
        del level
        objective, effort = objective.contracted(groups), effort._replace(temperatures=np.zeros(0))
    above, labels = _small_pass(objective, labels, effort, seed, stop, None, may_leave)
    return above[place], labels


def first_level(objective: Objective, effort: Effort, seed: int, stop: np.ndarray) -> np.ndarray:
    """The communities that single nodes move into, before any is contracted."""
    if is_large(objective):
        return Level(objective, seed).settled(objective.singles(), effort, stop)
    order = mixed_order(objective.n, seed)
    return compact(_small_pass(objective, objective.singles(), effort, seed, stop, order, True)[1])


@inner
def _next_seed(seed: int) -> int:
    return 31 * seed % 2**30 + 1


def _small_pass(
    objective: Objective,
    labels: np.ndarray,
    effort: Effort,
    seed: int,
    stop: np.ndarray,
    only: np.ndarray | None,
    may_leave: bool,
) -> tuple[np.ndarray, np.ndarray]:
    n, edges, limits = objective.n, objective.net, objective.limits
    mass = objective.mass.flatten()
    coupled_mass = objective.coupled_mass.flatten() if objective.n_masses else mass
    held = limits and Held(limits.load.ravel().astype(np.float64), limits.most, np.empty(2 * n))
    place, labels = objective.singles(), labels.astype(np.int32)
    order, aggregates = np.empty(n, np.int32) if only is None else only, only is None
    room = len(edges.targets) + 1 if aggregates else 0  # only the pages that are written take memory
    spare = (Edges(np.zeros(n + 1, np.int64), np.empty(room, np.int32), np.empty(room, np.float32)) for _ in range(2))
    arguments: list[Any] = [edges, *spare, coupled_mass, mass, objective.n_masses, held, labels, place, order]
    arguments += [effort.temperatures, seed, aggregates, effort.refines, effort.tolerance, may_leave, NOISE, stop]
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
            seed = _next_seed(seed)
            mix(n, seed, groups, size, order)
        visited = n if aggregates else len(order)
        settle(
            edges, n, coupled_mass, mass, n_masses, held, labels, order, visited, temperatures, n_warm,
            tolerance, may_leave, seed, noise, stop, total, link, met, size, empty, margin, norm
        )  # fmt: skip
        if not aggregates:
            return n
        for node in range(n):
            groups[node], size[node] = node if refines else labels[node], 0
        if refines:
            for cell in range(n * columns):
                total[cell] = mass[cell]
            refine_communities(edges, n, coupled_mass, mass, n_masses, labels, order, groups, total, link, met, size)
        count = _lift(n, groups, labels, place, size, empty)
        if count == n or stop[0]:
            return count
        chain(groups, n, count, size, empty)
        contract(edges, groups, size, empty, ZERO, count, above, link)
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

"""Dividing single communities. One resolution suits the large ones, and can leave small ones glued together."""

from __future__ import annotations

from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, rel_entr

from ...network.edges import compact, meet, of_groups
from ...runtime.workers import Workers, batches_of
from ..objective import Layer, Objective
from ..optimiser.effort import effort_share, quick_pass
from ..optimiser.moves import COLD, leiden_pass

APART = 0.05  # a group is nearly a component if less than this share of its weight leaves it
_HEAVY = 0.25  # a layer, as a share of the heaviest
_RESOLUTION = 0.5  # of a search inside a community: low enough to leave a random block whole


def divided(objective: Objective, labels: np.ndarray, component: np.ndarray, workers: Workers) -> np.ndarray:
    """By all edges, and then by each heavy layer alone, since another may just not tell two groups apart."""
    labels = _divided_where_open(objective, labels, component, np.ones(objective.n, bool), workers)
    layers = [layer for layer in objective.layers if layer.is_positive and layer.observed]
    totals = np.array([layer.weight * len(layer.edges.targets) for layer in layers])
    for layer in compress(layers, totals > _HEAVY * totals.max()) if len(layers) > 1 else []:
        is_missed = np.bincount(labels, layer.edges.inner_degree(labels) == 0) > 0
        labels = _divided_where_open(Objective.of([Layer(layer.edges)]), labels, None, ~is_missed[labels], workers)
    return labels


def _divided_where_open(
    objective: Objective, labels: np.ndarray, component: np.ndarray | None, is_open: np.ndarray, workers: Workers
) -> np.ndarray:
    """Divide each open community whose parts pay for their names and are hardly tied, and then those parts in turn.

    Real communities have parts too, but those are tied by many edges. Then both levels are real, and this one stays.
    Parts are hardly tied if they are nearly components or, given each node's ``component``, tied only by chance.
    """
    labels, degree = compact(labels), objective.edges.degree()
    outer = degree - objective.edges.inner_degree(labels)
    while is_open.any() and not workers.stop[0]:
        own = compact(labels[is_open])
        found = Division.of(objective.among(is_open), own, _RESOLUTION, workers)
        home = of_groups(found.labels, own)
        is_tied = np.bincount(found.labels, found.ties - APART * (degree - outer)[is_open]) >= 0
        is_loose = np.bincount(home, is_tied) == 0
        if component is not None:
            is_loose |= _is_chance(found, labels, component, is_open, outer)
        chosen, parts = (is_loose & (found.gain > 0))[own], np.zeros_like(labels)
        parts[is_open] = found.labels * chosen
        outer[is_open] += found.ties * chosen
        labels, is_open[is_open] = meet(labels, parts), chosen
    return labels


def _is_chance(
    found: Division, labels: np.ndarray, component: np.ndarray, is_open: np.ndarray, outer: np.ndarray
) -> np.ndarray:
    """For each open community. By chance, an edge that leaves a part ends at any that leaves one in the component."""
    own = compact(labels[is_open])
    home, around = of_groups(found.labels, own), of_groups(own, component[is_open])
    ties, more = np.bincount(own, found.ties) / 2, np.bincount(home) - 1
    leaving = np.bincount(found.labels, outer[is_open] + found.ties)
    all_leaving = np.bincount(component, outer)[around] + 2 * np.bincount(around, ties)[around]
    chance = (np.bincount(home, leaving) ** 2 - np.bincount(home, leaving**2)) / np.maximum(2 * all_leaving, 1)
    surprise = (rel_entr(ties, np.maximum(chance, 1e-300)) - ties + chance) * (ties > chance)
    partners = np.bincount(of_groups(labels, component))[around] + np.bincount(around, more)[around]
    return surprise < more * np.log(partners)


class Division(NamedTuple):
    """The parts of each community, as a search of it alone finds them."""

    labels: np.ndarray
    ties: np.ndarray  # of each node, to the other parts of its community
    gain: np.ndarray  # for each community, the nats that its parts save on its edges, less those of naming them

    @staticmethod
    def of(objective: Objective, labels: np.ndarray, resolution: float, workers: Workers) -> Division:
        """For labels without gaps."""
        batch = batches_of(np.bincount(labels, np.diff(objective.edges.offsets) + 1))[labels]
        masks, rows = [batch == number for number in np.unique(batch)], np.empty((4, objective.n))
        search = partial(_searched, objective, labels, resolution, workers.stop)
        for nodes, found in zip(masks, workers.map(search, masks), strict=True):
            rows[:, nodes] = found
        parts, (degree, squares, inner) = compact(rows[0].astype(np.int32)), rows[1:]
        total, sizes = partial(np.bincount, of_groups(parts, labels)), np.bincount(parts)
        volume, inside = np.bincount(parts, degree), np.bincount(parts, inner) / 2
        within, across = volume**2 * (1 - 1 / sizes), total(volume) ** 2 - total(volume**2)
        rate = total(volume) / 2 / np.maximum(total(within) + across, 1e-300)
        fit = total(rel_entr(inside, np.maximum(within * rate[of_groups(parts, labels)], 1e-300)))
        fit += rel_entr(np.maximum(total(volume / 2 - inside), 0), np.maximum(across * rate, 1e-300))
        worth = total(volume) / np.maximum(np.bincount(labels, squares), 1e-300)  # uneven weights say less than counts
        naming = gammaln(total(sizes) + 1) - total(gammaln(sizes + 1))
        return Division(parts, np.maximum(degree - inner, 0), (worth * fit - naming) * (total(None) > 1))


def _searched(
    objective: Objective, labels: np.ndarray, resolution: float, stop: np.ndarray, nodes: np.ndarray
) -> list[np.ndarray]:
    """For each marked node: its part, and the sums of its inner weights, of their squares, and of those in its part.

    A first pass at resolution 1 finds the borders, which single nodes would cross at a lower one.
    """
    inside = Objective.of(objective.among(nodes, labels).layers, labels[nodes])
    effort, edges = quick_pass(effort_share(objective.n)), inside.edges
    finer = leiden_pass(inside, inside.singles(), 0, stop, effort)
    parts = leiden_pass(
        inside.scaled(resolution), finer, 1, stop, COLD._replace(refines=False, tolerance=effort.tolerance)
    )
    squares = edges._replace(weights=np.square(edges.weights)).degree()
    return [np.flatnonzero(nodes)[parts], edges.degree(), squares, edges.inner_degree(parts)]

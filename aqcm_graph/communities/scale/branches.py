"""Dividing single communities. One resolution suits the large ones, and can leave small ones glued together."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, rel_entr

from ...runtime.workers import Workers, batches_of
from ..links import compact, meet, of_groups
from ..objective import Objective
from ..optimiser.effort import effort_share, quick_pass
from ..optimiser.moves import COLD, leiden_pass

_RESOLUTION = 0.5  # of a search inside a community: low enough to leave a random block whole


def divided(objective: Objective, labels: np.ndarray, workers: Workers) -> np.ndarray:
    """Divide each community whose parts pay for their names and are tied by no more than chance, and so on down.

    Real communities have parts too, but those are tied by many edges. Then both levels are real, and this one stays.
    """
    labels = compact(labels)
    degree, is_open = objective.links.degree(), np.ones(objective.n, bool)
    outer = degree - objective.links.inside(labels).degree()
    while is_open.any() and not workers.stop[0]:
        own = compact(labels[is_open])
        found = Division.of(objective.among(is_open), own, _RESOLUTION, workers)
        home, leaving = of_groups(found.labels, own), np.bincount(found.labels, outer[is_open] + found.ties)
        # By chance, the edges that leave the parts would end anywhere outside them.
        ties, all_leaving = np.bincount(own, found.ties) / 2, outer.sum() + found.ties.sum()
        chance = (np.bincount(home, leaving) ** 2 - np.bincount(home, leaving**2)) / max(2 * all_leaving, 1)
        cohesion = (rel_entr(ties, np.maximum(chance, 1e-300)) - ties + chance) * (ties > chance)
        naming = (np.bincount(home) - 1) * np.log(labels.max() + len(home) - own.max())
        chosen = ((found.gain > 0) & (cohesion < naming))[own]
        parts = np.zeros_like(labels)
        parts[is_open], outer[is_open] = found.labels * chosen, outer[is_open] + found.ties * chosen
        labels, is_open[is_open] = meet(labels, parts), chosen
    return labels


class Division(NamedTuple):
    """The parts of each community, as a search of it alone finds them."""

    labels: np.ndarray
    ties: np.ndarray  # of each node, to the other parts of its community
    gain: np.ndarray  # for each community, the nats that its parts save on its edges, less those of naming them

    @staticmethod
    def of(objective: Objective, labels: np.ndarray, resolution: float, workers: Workers) -> Division:
        """For labels without gaps."""
        effort, lengths = quick_pass(effort_share(objective.n)), np.diff(objective.links.offsets)
        cold = COLD._replace(refines=False, few=effort.few)
        batch = batches_of(np.bincount(labels, lengths + 1))[labels]
        masks = [batch == number for number in np.unique(batch)]

        def searched(nodes: np.ndarray) -> np.ndarray:
            inside = Objective.of(objective.among(nodes, labels).layers, labels[nodes])
            finer = leiden_pass(inside, inside.singles(), 0, workers.stop, effort)
            parts, links = leiden_pass(inside.scaled(resolution), finer, 1, workers.stop, cold), inside.links
            sums = np.diff(links.offsets), links.degree(), links.inside(parts).degree()
            return np.array([np.flatnonzero(nodes)[parts], *sums])

        rows = np.empty((4, objective.n))
        for nodes, found in zip(masks, workers.map(searched, masks), strict=True):
            rows[:, nodes] = found
        parts, (entries, degree, inner) = compact(rows[0].astype(np.int32)), rows[1:]
        home, sizes = of_groups(parts, labels), np.bincount(parts)

        def total(values: np.ndarray) -> np.ndarray:
            return np.bincount(home, values)

        volume, inside = np.bincount(parts, degree), np.bincount(parts, inner) / 2
        within, across = volume**2 * (1 - 1 / sizes), total(volume) ** 2 - total(volume**2)
        rate = total(volume) / 2 / np.maximum(total(within) + across, 1e-300)
        fit = total(rel_entr(inside, np.maximum(within * rate[home], 1e-9)))
        fit += rel_entr(np.maximum(total(volume / 2 - inside), 0), np.maximum(across * rate, 1e-9))
        fit *= np.bincount(labels, entries) / np.maximum(total(volume), 1e-300)  # weights of mean 1 count as edges
        gain = (fit - gammaln(total(sizes) + 1) + total(gammaln(sizes + 1))) * (np.bincount(home) > 1)
        return Division(parts, np.maximum(degree - inner, 0), gain)

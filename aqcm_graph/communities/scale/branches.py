"""A scale for each branch. One resolution cuts large communities into random pieces, and glues small ones together.

Here each division is judged on its own branch, as if the rest of the graph were not there.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import rel_entr

from ...runtime.workers import Workers, batches_of
from ..evidence import CLEAR, PlantedPartition
from ..links import Links, meet, of_groups
from ..objective import Objective
from ..optimiser.moves import local_moves
from ..optimiser.multilevel import mixed_order
from .parts import Parts

_FOUND_AGAIN = 0.9  # Dice's coefficient of a community, or of its division, in two searches


def divided(objective: Objective, model: PlantedPartition, labels: np.ndarray, workers: Workers) -> np.ndarray:
    """Divide each community whose parts are clear, are tied together by no more than chance, and are found again.

    Real communities have parts too, but those are tied by many edges. Then both levels are real, and this one stays.
    """
    found = Division.of(objective, model, labels, workers)
    chosen = (found.fit > CLEAR * found.cost) & (found.cohesion < 0) & (found.cost > 0)
    if chosen.any():  # any edge of a tree is as narrow a place as those between the parts
        nodes = chosen[labels]
        lengths = np.diff(objective.links.among(nodes, found.labels).offsets)
        chosen[labels[nodes][np.bincount(found.labels[nodes], lengths - 2)[found.labels[nodes]] < 0]] = False
    if not chosen.any():
        return labels
    again = _finest(objective, model, labels, chosen, False, workers)[0]
    chosen &= _agreement(labels, found.labels, again) >= _FOUND_AGAIN
    return meet(labels, np.where(chosen[labels], found.labels, 0))


def joined(objective: Objective, model: PlantedPartition, labels: np.ndarray, others: list[np.ndarray]) -> np.ndarray:
    """Join the communities that no other search finds again, wherever the division between them has no support."""
    unstable = np.max([_agreement(labels, labels, other) for other in others], axis=0) < _FOUND_AGAIN
    if unstable.sum() < 2:
        return labels
    between = [layer.links.contracted(labels) for layer in objective.pooled]
    parts = Parts.of(objective, between, np.array([layer.by_community(labels) for layer in model.layers]), labels)
    return parts.without_unsupported(unstable)[1][labels]


class Division(NamedTuple):
    """The finest supported parts of each community, and for each community some nats."""

    labels: np.ndarray
    fit: np.ndarray  # saved on its edges by the parts
    cost: np.ndarray  # of naming the parts
    cohesion: np.ndarray  # saved on the edges between all parts by naming the community too, less what that costs

    @staticmethod
    def of(objective: Objective, model: PlantedPartition, labels: np.ndarray, workers: Workers) -> Division:
        """That of every community."""
        found, batches = _finest(objective, model, labels, np.ones(labels.max() + 1, bool), True, workers)
        parts, home = Parts.side_by_side(batches), of_groups(found, labels)
        outer = 2 * np.maximum(parts.sums[0, :, 2] - parts.sums[0, :, 0], 0)
        tie, m = np.bincount(home, parts.ties[0]) / 2, max(outer.sum() / 2, 1)
        chance = np.maximum(np.bincount(home, outer) ** 2 - np.bincount(home, outer**2), 1e-300) / (4 * m)
        naming = (np.bincount(home) - 1) * np.log(len(home)) + np.log(m) / 2
        fit, cost = parts.evidence(home)
        return Division(found, fit, cost * (np.bincount(home) > 1), rel_entr(tie, chance) - tie + chance - naming)


def _finest(
    objective: Objective, model: PlantedPartition, labels: np.ndarray, chosen: np.ndarray, mixed: bool, workers: Workers
) -> tuple[np.ndarray, list[Parts]]:
    """The finest supported parts of the chosen communities, which are numbered batch by batch. The others stay whole.

    Only single nodes move, since resolution glues groups together only when they move as wholes.
    """
    batch = np.where(chosen, batches_of(np.bincount(labels, np.diff(objective.links.offsets) + 1) * chosen), -1)[labels]
    masks = [batch == number for number in np.unique(batch[batch >= 0])]

    def moved(nodes: np.ndarray) -> tuple[np.ndarray, list[Links]]:
        inside = objective.among(nodes, labels)
        fine = local_moves(inside, inside.singles(), 0.0, workers.stop, mixed_order(inside.n, 1) if mixed else None)
        return fine, [layer.links.contracted(fine) for layer in inside.pooled]

    def numbered(each: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        starts = np.cumsum([0, *(own.max() + 1 for own in each)])
        found = labels + starts[-1]
        for nodes, own, start in zip(masks, each, starts, strict=False):
            found[nodes] = own + start
        return found, starts

    fines, between = zip(*workers.map(moved, masks), strict=True)
    fine, starts = numbered(fines)
    sums = np.array([layer.by_community(fine) for layer in model.layers])

    def supported(number: int) -> tuple[Parts, np.ndarray]:
        own = sums[:, starts[number] : starts[number + 1]].copy()
        parts = Parts.of(objective, between[number], own, fines[number])
        parts, groups = parts.without_unsupported(np.ones(len(parts.sizes), bool))
        return parts, groups[fines[number]]

    parts, each = zip(*workers.map(supported, range(len(masks))), strict=True)
    return numbered(each)[0], list(parts)


def _agreement(labels: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each community of ``labels``, Dice's coefficient of its nodes' pairs that two partitions keep together."""
    both, *each = (np.bincount(labels, np.bincount(groups)[groups]) for groups in (meet(one, other), one, other))
    return 2 * both / sum(each)

"""A scale for each branch. One resolution cuts large communities into random pieces, and glues small ones together.

Here each division is judged on its own branch, as if the rest of the graph were not there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import rel_entr

from ..evidence import CLEAR, PlantedPartition
from ..links import compact, meet, of_groups
from ..objective import Objective
from ..optimiser.moves import local_moves
from ..optimiser.multilevel import mixed_order
from .parts import Parts

_FOUND_AGAIN = 0.9  # Dice's coefficient of a community, or of its division, in two searches


def divided(objective: Objective, model: PlantedPartition, labels: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Divide each community whose parts are clear, are tied together by no more than chance, and are found again.

    Real communities have parts too, but those are tied by many edges. Then both levels are real, and this one stays.
    """
    found = Division.of(objective, model, labels, 1, stop)
    chosen = (found.fit > CLEAR * found.cost) & (found.cohesion < 0) & (found.cost > 0)
    if chosen.any():  # any edge of a tree is as narrow a place as those between the parts
        is_tree = np.bincount(found.labels, np.diff(objective.links.inside(found.labels).offsets) - 2) < 0
        chosen[labels[is_tree[found.labels]]] = False
    if not chosen.any():
        return labels
    again = Division.of(objective, model, labels, 0, stop, chosen)
    chosen &= _agreement(labels, found.labels, again.labels) >= _FOUND_AGAIN
    return meet(labels, np.where(chosen[labels], found.labels, 0))


def joined(objective: Objective, model: PlantedPartition, labels: np.ndarray, others: list[np.ndarray]) -> np.ndarray:
    """Join the communities that no other search finds again, wherever the division between them has no support."""
    unstable = np.max([_agreement(labels, labels, other) for other in others], axis=0) < _FOUND_AGAIN
    return (
        Parts.of(objective.pooled, model, labels).without_unsupported(unstable)[1][labels]
        if unstable.sum() > 1
        else labels
    )


class Division(NamedTuple):
    """The finest supported parts of each community, and for each community some nats."""

    labels: np.ndarray
    fit: np.ndarray  # saved on its edges by the parts
    cost: np.ndarray  # of naming the parts
    cohesion: np.ndarray  # saved on the edges between all parts by naming the community too, less what that costs

    @staticmethod
    def of(
        objective: Objective,
        model: PlantedPartition,
        labels: np.ndarray,
        seed: int,
        stop: np.ndarray,
        chosen: np.ndarray | None = None,
    ) -> Division:
        """Only single nodes move, since resolution glues groups together only when they move as wholes.

        If some communities are ``chosen``, the others stay whole.
        """
        start, order = objective.singles(), mixed_order(objective.n, seed) if seed else objective.singles()
        if chosen is not None:
            start, order = compact(np.where(chosen[labels], objective.n + start, labels)), order[chosen[labels[order]]]
        inside = objective.inside(labels)
        fine = local_moves(inside, start, 0.0, stop, order)
        layers = [
            layer._replace(links=inside.links if layer.links is objective.links else layer.links.inside(labels))
            for layer in objective.pooled
        ]
        parts, groups = Parts.of(layers, model, fine).without_unsupported(np.ones(fine.max() + 1, bool))
        home = of_groups(groups[fine], labels)
        outer = 2 * np.maximum(parts.sums[0, :, 2] - parts.sums[0, :, 0], 0)
        tie, m = np.bincount(home, parts.ties[0]) / 2, max(outer.sum() / 2, 1)
        chance = np.maximum(np.bincount(home, outer) ** 2 - np.bincount(home, outer**2), 1e-300) / (4 * m)
        naming = (np.bincount(home) - 1) * np.log(len(home)) + np.log(m) / 2
        fit, cost = parts.evidence(home)
        return Division(
            groups[fine], fit, cost * (np.bincount(home) > 1), rel_entr(tie, chance) - tie + chance - naming
        )


def _agreement(labels: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each community of ``labels``, Dice's coefficient of its nodes' pairs that two partitions keep together."""
    both, *each = (np.bincount(labels, np.bincount(groups)[groups]) for groups in (meet(one, other), one, other))
    return 2 * both / sum(each)

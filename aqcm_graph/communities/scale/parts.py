"""The parts of a partition, and the joins of those that cannot be told apart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, rel_entr

from ...runtime.compiled import inner, kernel
from ..evidence import naming_cost
from ..links import Links, compact
from ..objective import Objective, summed


class Parts(NamedTuple):
    """All that it takes to judge the unions of parts."""

    between: list[Links]  # for each layer
    ties: list[np.ndarray]  # their degrees
    sums: np.ndarray  # for each layer, as `LayerModel.by_community` gives them
    signs: np.ndarray
    sizes: np.ndarray

    @staticmethod
    def of(objective: Objective, between: list[Links], sums: np.ndarray, labels: np.ndarray) -> Parts:
        """For the pooled layers of the objective. Only parts that are linked are judged together."""
        signs = np.sign([float(layer.weight) for layer in objective.pooled])
        return Parts(
            between, [links.degree() for links in between], sums, signs, np.bincount(labels).astype(np.float64)
        )

    @staticmethod
    def side_by_side(batches: Sequence[Parts]) -> Parts:
        """Without their links, which `evidence` does not need."""
        _, ties, sums, signs, sizes = zip(*batches, strict=True)
        return Parts([], list(np.hstack(ties)), np.concatenate(sums, axis=1), signs[0], np.concatenate(sizes))

    def contracted(self, groups: np.ndarray) -> Parts:
        """With a part for each group."""
        between = [links.contracted(groups) for links in self.between]
        ties, sums = [links.degree() for links in between], np.array([summed(groups, one) for one in self.sums])
        for own, before, after in zip(sums, self.ties, ties, strict=True):
            own[:, 0] += np.maximum(np.bincount(groups, before) - after, 0) / 2
        return Parts(between, ties, sums, self.signs, np.bincount(groups, self.sizes))

    def evidence(self, branch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The fit and the cost of each branch's planted partition. Only parts of one branch may be linked."""

        def total(values: np.ndarray) -> np.ndarray:
            return np.bincount(branch, values)

        sizes, fits, edges = self.sizes, [], []
        for (inside, residual, weight), tie, sign in zip(self.sums.swapaxes(1, 2), self.ties, self.signs, strict=True):
            volume, cut = 2 * inside + tie, total(tie) / 2
            within, across = volume**2 * (1 - 1 / sizes), total(volume) ** 2 - total(volume**2)
            edges.append(total(volume) / 2)
            rate = edges[-1] / np.maximum(total(within) + across, 1e-300)
            saved = total(rel_entr(inside, np.maximum(within * rate[branch], 1e-300)))
            saved += rel_entr(cut, np.maximum(across * rate, 1e-300))
            fits.append(sign * np.sign(across * rate - cut) * saved * (total(weight) + 1) / (total(residual) + 1))
        return np.sum(fits, axis=0), naming_cost(total(sizes), np.bincount(branch), total(gammaln(sizes + 1)), edges[0])

    def without_unsupported(self, free: np.ndarray) -> tuple[Parts, np.ndarray]:
        """Join linked ``free`` parts, in rounds, until every two have a supported division. Also returns the groups.

        A part goes to the closest from which it cannot be told, if that is heavier and stays where it is. After the
        first round, a pair is judged only if one of the two had such a partner.
        """
        parts, labels, stale = self, np.arange(len(free)), free
        while True:
            first, *others = parts.between
            ties = first.weights[None]
            if others and len(first.targets):
                ties = np.array([first.weights, *(links.matrix()[first.rows(), first.targets] for links in others)])
            own, volume = first.singles(), 2 * parts.sums[0, :, 0] + parts.ties[0]
            _closest_unsupported(first, ties, *parts[2:], volume, free, stale, best := own.copy())
            if not (stale := best != own).any():
                return parts, labels
            best = np.where((volume[best] > volume) | ((volume[best] == volume) & (best > own)), best, own)
            groups = compact(np.where(best[best] == best, best, own))
            parts, labels = parts.contracted(groups), groups[labels]
            free, stale = np.bincount(groups, free) > 0, np.bincount(groups, stale) > 0


@inner
def _surprise(seen: float, expected: float) -> float:
    return seen * math.log(seen / (expected + 1e-300)) if seen > 0 else 0.0


@kernel
def _closest_unsupported(
    between: Links,
    ties: np.ndarray,
    sums: np.ndarray,
    signs: np.ndarray,
    sizes: np.ndarray,
    volume: np.ndarray,
    free: np.ndarray,
    stale: np.ndarray,
    best: np.ndarray,
) -> None:
    """This is `Parts.evidence` for branches of two. A pair is judged only if it is the closest so far."""
    for part in range(len(best)):
        closest = 0.0
        for entry in range(between.offsets[part], between.offsets[part + 1] if free[part] else 0):
            partner = between.targets[entry]
            closeness = ties[0, entry] / volume[partner]
            if closeness < closest or not (free[partner] & (stale[part] | stale[partner])):
                continue
            one = part if part < partner else np.int64(partner)  # so that both round alike
            other = part + partner - one
            a, b, fit = sizes[one], sizes[other], 0.0
            for layer in range(len(signs)):
                cut, left, right = np.float64(ties[layer, entry]), sums[layer, one, 0], sums[layer, other, 0]
                u, v = 2 * left + cut, 2 * right + cut
                within_one, within_other, across = u * u * (1 - 1 / a), v * v * (1 - 1 / b), 2 * u * v
                rate = (u + v) / 2 / (within_one + within_other + across + 1e-300)
                saved = _surprise(left, within_one * rate) + _surprise(right, within_other * rate)
                saved = (saved + _surprise(cut, across * rate)) * ((across * rate > cut) - (across * rate < cut))
                weight, residual = (
                    sums[layer, one, 2] + sums[layer, other, 2],
                    sums[layer, one, 1] + sums[layer, other, 1],
                )
                fit += signs[layer] * saved * (weight + 1) / (residual + 1)
            edges = max(sums[0, one, 0] + sums[0, other, 0] + ties[0, entry], 1.0)
            orders = math.lgamma(a + b + 1) - math.lgamma(a + 1) - math.lgamma(b + 1)
            if fit <= orders + math.log((a + b - 1) / 2 * math.sqrt(edges)):
                closest, best[part] = closeness, partner

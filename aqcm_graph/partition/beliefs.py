"""How likely each node is to be in the right community, by belief propagation under the planted partition.

After Decelle, Krzakala, Moore and Zdeborová (2011), with degree correction. Messages start from the partition, and
the rates of edges are estimated anew in each round, since those of the partition itself flatter it. A node passes on
only its few likeliest communities, so memory and time grow with the edges.

Messages dissolve a small group however tight it is, since its nodes could all take another name together. So as far as
a community dissolves although its edges show it to be real, its nodes are judged with the others held in place.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln, rel_entr

from ..network.edges import UNSEEN, Edges, is_unseen, meet, of_groups
from ..runtime.compiled import kernel
from .objective import Objective
from .planted import LayerModel, planted_rates

_KEPT = 4  # communities per message
_ROUNDS = 25
_SETTLED = 1e-3  # the mean change of a belief at which the rounds end
_SURE = 1e-9  # a node with less doubt than this is not visited again
_INFERRED_EDGES = 2.0  # a node's inferred ties all follow from one observation, which is worth so many edges
_UNLIKELY = 1e-3  # a part of a message that would change the odds by less is not passed on


class _Stack(NamedTuple):
    """The layers one after another: row ``layer × n + node``."""

    offsets: np.ndarray
    targets: np.ndarray
    weights: np.ndarray  # in edges' worth of evidence
    reverse: np.ndarray  # the entry of the same edge from its other end
    degree: np.ndarray  # layers × n


class _Rates(NamedTuple):
    """A row per layer, and a column per community."""

    odds: np.ndarray  # by how much the rate inside exceeds that between, as a share of the latter
    field: np.ndarray  # the surplus of edges that a node would have there, per unit of its degree and of the volume
    volume: np.ndarray
    inner: np.ndarray  # the weight that is believed to lie inside, from both ends


class _Beliefs(NamedTuple):
    community: np.ndarray  # n × `_KEPT`
    chance: np.ndarray  # likewise
    sent: np.ndarray  # entries × `_KEPT`: the same without what the other end of the edge said
    own: np.ndarray  # the chance of the community that each node was given
    is_sure: np.ndarray
    sure_inner: np.ndarray  # what those nodes add to `_Rates.inner`


def confidence(objective: Objective, labels: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """For labels without gaps. A whole component has nothing against it, so it gets 1."""
    stack, labels, sizes = _stacked(objective, labels), labels.astype(np.int32), np.bincount(labels)
    n, count = len(labels), len(sizes)
    tables = [np.zeros((rows, _KEPT), np.float32) for rows in (n, len(stack.targets))]
    sure = stack.degree.sum(axis=0) == 0, np.zeros((len(stack.degree), count))
    beliefs = _Beliefs(
        np.repeat(labels[:, None], _KEPT, axis=1).astype(np.uint32), tables[0], tables[1], np.ones(n), *sure
    )
    beliefs.chance[:, 0] = beliefs.sent[:, 0] = 1
    rows = np.repeat(np.arange(stack.degree.size), np.diff(stack.offsets).astype(np.int64))
    inside = stack.weights * (labels[rows % n] == labels[stack.targets])
    volume = np.array([np.bincount(labels, degree, count) for degree in stack.degree])
    inner = np.array(
        [np.bincount(labels, sums, count) for sums in np.bincount(rows, inside, stack.degree.size).reshape(-1, n)]
    )
    is_positive = np.array([[layer.is_positive] for layer in objective.layers])
    scratch = np.full(count, UNSEEN), np.empty(count + 1, np.uint32), np.zeros(count), np.zeros(_KEPT)
    # No node is paired with itself, which matters in a small community.
    distinct = (
        1 - np.array([np.bincount(labels, one**2, count) for one in stack.degree]) / np.maximum(volume, 1e-9) ** 2
    )

    def one_round(state: _Beliefs, sends: bool) -> _Rates:
        rates = _estimated(volume, inner, distinct, stack.degree.sum(axis=1)[:, None], is_positive)
        typical = np.average(rates.field * volume, axis=1, weights=sizes)
        _propagate(stack, rates, typical, np.log(sizes), sizes.astype(np.float64), labels, state, sends, *scratch)
        return rates

    one_round(beliefs, sends=False)
    given_the_others = beliefs.own.copy()
    for _ in range(_ROUNDS):
        before, rates = beliefs.own.copy(), one_round(beliefs, sends=True)
        volume, inner = np.maximum(rates.volume, 0), rates.inner + beliefs.sure_inner
        if stop[0] or abs(beliefs.own - before).mean() < _SETTLED:
            break
    surest, component = np.zeros(count), objective.edges.components()
    np.maximum.at(surest, labels, beliefs.own)
    restored = ((1 - surest) * _chance_of_being_real(objective.edges, labels, component))[labels] * given_the_others
    pieces = meet(labels, component)
    is_whole = np.bincount(pieces)[pieces] == np.maximum(sizes[labels], np.bincount(component)[component])
    return np.where(is_whole, 1, np.clip(beliefs.own + restored, 0, 1))


def _chance_of_being_real(edges: Edges, labels: np.ndarray, component: np.ndarray) -> np.ndarray:
    """For each community: how much likelier its edges and non-edges are than by chance, against naming its nodes."""
    lengths, sizes, home = np.diff(edges.offsets), np.bincount(labels), of_groups(labels, component)
    n, total = np.bincount(component)[home], np.maximum(np.bincount(component, lengths), 1)[home]
    volume, inner = np.bincount(labels, lengths), np.bincount(labels, np.diff(edges.inside(labels).offsets)) / 2
    others = np.maximum(n - sizes, 0)

    def saved(seen: np.ndarray, expected: np.ndarray, pairs: np.ndarray) -> np.ndarray:
        expected = np.clip(expected, 1e-9, np.maximum(pairs - 1e-9, 1e-9))
        return rel_entr(seen, expected) + rel_entr(np.maximum(pairs - seen, 0), np.maximum(pairs - expected, 1e-9))

    chance = (volume**2 - np.bincount(labels, lengths**2.0)) / (2 * total)
    fit = saved(inner, chance, sizes * (sizes - 1) / 2) + saved(volume - 2 * inner, volume - 2 * chance, sizes * others)
    naming = gammaln(n + 1) - gammaln(sizes + 1) - gammaln(others + 1) - np.log(np.bincount(home)[home])
    return expit(fit - naming) * (inner > chance)


def _stacked(objective: Objective, labels: np.ndarray) -> _Stack:
    parts, first = [], 0
    for layer in objective.layers:
        edges = layer.edges
        unit = LayerModel(edges, layer.side).dispersion(labels) if len(edges.weights) and np.ptp(edges.weights) else 1.0
        if not layer.observed:
            unit = max(unit, len(edges.targets) / (edges.n * _INFERRED_EDGES))
        entries = np.arange(first, first + len(edges.targets), dtype=np.int64)
        reverse = edges._replace(weights=entries).matrix().T.tocsr().data
        weights = edges.weights / np.float32(unit)
        parts.append((edges.offsets[1:] + first, edges.targets, weights, reverse, edges.degree() / unit))
        first += len(entries)
    offsets, targets, weights, reverse, degree = map(np.concatenate, zip(*parts, strict=True))
    return _Stack(
        np.append(0, offsets).astype(np.uint64),
        targets.view(np.uint32),
        weights,
        reverse.view(np.uint64),
        degree.reshape(len(parts), -1),
    )


def _estimated(
    volume: np.ndarray, inner: np.ndarray, distinct: np.ndarray, total: np.ndarray, is_positive: np.ndarray
) -> _Rates:
    """The rates inside lean the way of the layer's weight, or not at all."""
    total = np.maximum(total, 1)
    within, between = planted_rates(inner, volume**2 / total * np.maximum(distinct, 0), total, prior=0.1)
    within = np.where(is_positive, np.maximum(within, between), np.minimum(within, between))
    return _Rates(within / between - 1, (within - between) / total, volume.copy(), np.zeros_like(inner))


@kernel
def _propagate(
    stack: _Stack,
    rates: _Rates,
    typical: np.ndarray,
    prior: np.ndarray,
    sizes: np.ndarray,
    labels: np.ndarray,
    beliefs: _Beliefs,
    sends: bool,
    score: np.ndarray,
    met: np.ndarray,
    heard: np.ndarray,
    cavity: np.ndarray,
) -> None:
    """One round, node by node. The communities that no neighbour names count as one, with the ``typical`` field.

    Unless it ``sends``, it only fills in ``own``.
    """
    offsets, targets, weights, reverse, degree = stack
    community, chance, sent, own, is_sure, sure_inner = beliefs
    n, layers = len(labels), len(degree)
    for node in range(n):
        if is_sure[node]:
            continue
        met[0], score[labels[node]] = labels[node], 0.0
        count, rest = 1, 0.0
        for layer in range(layers):
            rest -= degree[layer, node] * typical[layer]
            for slot in range(_KEPT):
                rates.volume[layer, community[node, slot]] -= degree[layer, node] * chance[node, slot]
            for entry in range(offsets[layer * n + node], offsets[layer * n + node + 1]):
                for slot in range(_KEPT):
                    said = sent[reverse[entry], slot]
                    if said > 0:
                        one = community[targets[entry], slot]
                        met[count] = one
                        count += is_unseen(score[one])
                        score[one] += weights[entry] * np.log1p(rates.odds[layer, one] * said) + 0.0  # never −0
        top, unnamed = -np.inf, float(n)
        for one in met[:count]:
            for layer in range(layers):
                score[one] -= degree[layer, node] * rates.field[layer, one] * rates.volume[layer, one]
            score[one] += prior[one]
            top, unnamed = max(top, score[one]), unnamed - sizes[one]
        rest += np.log(unnamed)
        top = max(top, rest)
        total = np.exp(rest - top)
        for one in met[:count]:
            score[one] = np.exp(score[one] - top)
            total += score[one]
        own[node], left = score[labels[node]] / total, total
        for slot in range(_KEPT if sends else 0):
            best = met[0]
            for one in met[:count]:
                best = one if score[one] > score[best] else best
            community[node, slot], chance[node, slot] = best, score[best] / total
            left, score[best] = left - score[best], 0.0
        for one in met[:count]:
            score[one] = UNSEEN
        is_sure[node] = sends and own[node] > 1 - _SURE
        inner = sure_inner if is_sure[node] else rates.inner

        for layer in range(layers):
            for slot in range(_KEPT):
                rates.volume[layer, community[node, slot]] += degree[layer, node] * chance[node, slot]
            for entry in range(offsets[layer * n + node], offsets[layer * n + node + sends]):
                other, back, weight = targets[entry], reverse[entry], weights[entry]
                for slot in range(_KEPT):
                    heard[community[other, slot]] += sent[back, slot]
                norm, together = max(left, 0.0) / total, 1.0
                for slot in range(_KEPT):
                    one, cavity[slot] = community[node, slot], chance[node, slot]
                    if cavity[slot] and heard[one]:
                        factor = 1 + rates.odds[layer, one] * heard[one]
                        cavity[slot] /= factor if weight == 1 else factor ** min(weight, 20.0)
                    norm += cavity[slot]
                for slot in range(_KEPT):
                    one, cavity[slot] = community[node, slot], cavity[slot] / norm
                    sent[entry, slot] = cavity[slot] * (cavity[slot] * abs(rates.odds[layer, one]) > _UNLIKELY)
                    together += rates.odds[layer, one] * cavity[slot] * heard[one]
                for slot in range(_KEPT):
                    one = community[node, slot]
                    if cavity[slot] * heard[one] > 0:
                        inner[layer, one] += (
                            weight * (1 + rates.odds[layer, one]) * cavity[slot] * heard[one] / together
                        )
                for slot in range(_KEPT):
                    heard[community[other, slot]] = 0.0

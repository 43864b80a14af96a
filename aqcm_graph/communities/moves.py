"""Polishing a partition by moving one node at a time."""

import numpy as np

from ..network.edges import Edges, connected_parts
from ..runtime.compiled import kernel
from .partition import Partition

# Noise in the first sweeps, in units of a node's `spread`. It lets the borders of communities wander
# out of poor optima. The draws come from a fixed sequence, so they are the same in every run.
_HEAT = np.linspace(0.12, 0.08, 12)
_NO_HEAT = np.zeros(0)
_NOISE = -np.log(-np.log((np.arange(1024) + 0.5) / 1024))  # quantiles of Gumbel's distribution
_NOISE_REACH = 4.0
_MAX_SWEEPS = 200
_LEAST_GAIN = 1e-9
_DESCRIPTION_ROUNDS = 3


def raise_modularity(
    edges: Edges, labels: np.ndarray, resolution: float, stop: np.ndarray, *, heat: bool
) -> np.ndarray:
    """Move nodes until no move raises modularity at this resolution."""
    return _sweep(edges, labels.astype(np.int32), resolution, 0.0, _HEAT if heat else _NO_HEAT, _NOISE, stop)


def shorten_description(edges: Edges, partition: Partition, stop: np.ndarray) -> Partition:
    """Move nodes while that shortens the description and leaves a split.

    With the rates of edges inside and between communities held fixed, the description length is a
    modularity at the rates' logarithmic mean, plus a preference for large communities.
    """
    m = edges.degree.sum() / 2
    for _ in range(_DESCRIPTION_ROUNDS):
        if partition.size < 2 or partition.modularity <= 0:
            break
        within = partition.inside / partition.expected
        between = max(1 - partition.inside, 0.5 / m) / max(1 - partition.expected, 1e-12)
        if within <= between:
            break
        contrast = np.log(within / between)
        labels = _sweep(
            edges,
            partition.labels.copy(),
            (within - between) / contrast,
            1 / contrast,
            _NO_HEAT,
            _NOISE,
            stop,
        )
        if np.array_equal(labels, partition.labels):
            break
        moved = Partition.of(edges, connected_parts(edges, labels))
        if moved.gain <= partition.gain or moved.size < 2:
            break
        partition = moved
    return partition


@kernel
def _sweep(
    edges: Edges,
    labels: np.ndarray,
    resolution: float,
    size_weight: float,
    heat: np.ndarray,
    noise: np.ndarray,
    stop: np.ndarray,
) -> np.ndarray:
    """Sweep over the nodes, once per entry of ``heat`` and then without noise until none moves.

    ``lead`` bounds how far a node's own community is ahead of the next. It shrinks when a neighbour
    moves, and a node is only looked at again once noise could overturn it.
    """
    offsets, targets, weights, degree, spread = edges
    n = len(labels)
    volume, size, appeal, link = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    lead, met = np.zeros(n, np.float32), np.empty(n + 1, np.int32)
    total, draw = 1e-300, np.uint64(1)
    for node in range(n):
        volume[labels[node]] += degree[node]
        size[labels[node]] += 1
        total += degree[node]
    for label in range(n if size_weight else 0):
        appeal[label] = size_weight * np.log(max(size[label], 1.0))

    for sweep in range(len(heat) + _MAX_SWEEPS):
        moved = 0
        for node in range(n):
            temperature = heat[sweep] * spread[node] if sweep < len(heat) else 0.0
            if lead[node] > _NOISE_REACH * temperature and sweep != len(heat):
                continue
            own = np.uint32(labels[node])
            met[0], count = own, 1
            link[own] = 1e-300
            for entry in range(offsets[node], offsets[node + 1]):
                community = np.uint32(labels[np.uint32(targets[np.uint64(entry)])])
                met[np.uint32(count)] = community
                count += link[community] == 0.0
                link[community] += weights[np.uint64(entry)]

            price = resolution * degree[node] / total
            link[own] += price * degree[node] + _LEAST_GAIN
            if size_weight:
                link[own] += size_weight * np.log(max(size[own] - 1, 1.0)) - appeal[own]
            first, second, drawn, chosen, chosen_value = -np.inf, -np.inf, -np.inf, own, 0.0
            for position in range(count):
                community = np.uint32(met[position])
                value = link[community] - price * volume[community] + (appeal[community] if size_weight else 0.0)
                link[community] = 0.0
                first, second = max(first, value), max(second, min(first, value))
                draw = draw * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                noisy = value + temperature * noise[draw >> np.uint64(54)]
                if noisy > drawn:
                    drawn, chosen, chosen_value = noisy, community, value
            lead[node] = chosen_value - (second if chosen_value == first else first)
            if chosen == own:
                continue

            moved += 1
            labels[node] = chosen
            volume[own], volume[chosen] = volume[own] - degree[node], volume[chosen] + degree[node]
            size[own], size[chosen] = size[own] - 1, size[chosen] + 1
            if size_weight:
                appeal[own] = size_weight * np.log(max(size[own], 1.0))
                appeal[chosen] = size_weight * np.log(size[chosen])
            for entry in range(offsets[node], offsets[node + 1]):
                other = np.uint32(targets[np.uint64(entry)])
                lead[other] -= weights[np.uint64(entry)] * (labels[other] != chosen) * (1 + (labels[other] == own))
        if stop[0] or (sweep >= len(heat) and not moved):
            break
    return labels

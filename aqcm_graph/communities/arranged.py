"""A graph made ready for moves: in an order of its own, and with weights that count as evidence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..runtime.compiled import kernel, prefetch
from ..similarity.locality import maximum_cardinality_order
from .links import Links
from .objective import Layer, Objective, sum_of

_COLOUR_ROUNDS = 3
_OWN_BATCH = 0.02  # of all edges
_KNEE = 4.0  # times the typical weight
_SCALE_ROUNDS = 4
_AHEAD = 8  # by how many nodes a row is fetched before it is needed


class Arranged(NamedTuple):
    """Node i is node ``order[i]`` of the network. The objectives are at resolution 1.

    For the default, each component has its own null model, so that no other has a say in how it is divided.
    """

    order: np.ndarray
    component: np.ndarray
    modularity: Objective  # of the whole graph, with the weights as given
    objective: Objective  # the default's: of each component alone, with damped weights

    @staticmethod
    def of(layers: Sequence[Layer]) -> Arranged:
        """The order follows from the network's own edges, so names and places break only the ties that those leave."""
        links = sum_of([layer for layer in layers if layer.binds and layer.observed])
        by_colour = _by_surroundings(links)
        order = by_colour[maximum_cardinality_order(*_reordered(links, by_colour, weighted=False)[:2])]
        layers = [layer._replace(links=_reordered(layer.links, order)) for layer in layers]
        modularity = Objective.of(
            [layer._replace(resolution=None if layer.resolution is None else 1.0) for layer in layers]
        )
        component = modularity.links.components()
        counted = [layer._replace(links=damped(layer.links, component * layer.binds)) for layer in layers]
        is_plain = len(layers) == 1 and counted[0].links is layers[0].links and not layers[0].resolution
        objective = modularity if is_plain and not component.any() else Objective.of(counted, component)
        return Arranged(order, component, modularity, objective)

    def batches(self) -> list[np.ndarray]:
        """Mark the nodes of each large component, and those of all the small ones that have an edge."""
        entries = np.bincount(self.component, np.diff(self.objective.links.offsets))
        batch = np.where(entries > _OWN_BATCH * entries.sum(), np.arange(len(entries)), -1)
        batch[entries == 0] = -2
        return [batch[self.component] == number for number in np.unique(batch[entries > 0])]

    def joined(self, batches: Sequence[np.ndarray], found: Iterable[np.ndarray]) -> np.ndarray:
        """The labels of all nodes, from those in each batch. The other nodes are alone."""
        labels = self.objective.singles()
        for nodes, own in zip(batches, found, strict=True):
            labels[nodes] = np.flatnonzero(nodes)[own]
        return labels

    def restored(self, values: np.ndarray) -> np.ndarray:
        """A value per node, in the order of the network."""
        restored = np.empty_like(values)
        restored[self.order] = values
        return restored


def damped(links: Links, component: np.ndarray) -> Links:
    """Weights of mean 1 in each component, each relative to what is typical of its two ends.

    The null model gives a node its degree, and this its own scale of weights: between two large airports, many
    passengers are no news. And ten times the weight is seldom ten times the evidence, so above a knee they count by
    their log.
    """
    if not len(links.weights) or not np.ptp(links.weights):
        return links
    lengths = np.diff(links.offsets)
    entries = np.maximum(np.bincount(component, lengths), 1)

    def mean(sums: np.ndarray) -> np.ndarray:
        return (np.bincount(component, sums) / entries)[component]

    logs = np.log(links.weights, dtype=np.float64)
    sums = links.row_sums(logs)
    scale = mean(sums) / 2  # of each node, such that a log is about the sum of its ends' scales
    for _ in range(_SCALE_ROUNDS):
        scale += (sums - lengths * scale - links.row_sums(scale[links.targets])) / (2 * lengths + 2)
    logs -= np.repeat(scale, lengths) + scale[links.targets] + np.log(_KNEE)
    weights = np.exp(np.minimum(logs, 0)) + np.maximum(logs, 0, out=logs)
    weights /= np.repeat(mean(links.row_sums(weights)), lengths)
    return links._replace(weights=np.maximum(weights, 1e-30).astype(np.float32))


def _by_surroundings(links: Links) -> np.ndarray:
    """The nodes by a hash of the edges around them, after Weisfeiler and Leman, and of their weight."""
    colours = np.diff(links.offsets).astype(np.uint64)
    adjacency = links._replace(weights=np.ones(len(links.targets), np.uint64)).matrix()
    for _ in range(_COLOUR_ROUNDS):
        mixed = colours * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
        colours += adjacency @ mixed
    colours += links.degree().astype(np.float32).view(np.uint32) * np.uint64(0x9E3779B97F4A7C15)
    places = np.uint64(2 ** links.n.bit_length() - 1)  # the lowest bits give way to the node, so a plain sort will do
    return (np.sort(colours & ~places | links.singles().astype(np.uint64)) & places).astype(np.int32)


def _reordered(links: Links, order: np.ndarray, weighted: bool = True) -> Links:
    """The writes are scattered and so slow, which is why weights stay in place if they are equal or not wanted."""
    offsets, filled = np.append(0, np.cumsum(np.diff(links.offsets)[order])), np.empty(links.n, np.int64)
    filled[order] = offsets[:-1]
    moving = weighted and bool((links.weights != links.weights[:1]).any())
    out = links._replace(
        offsets=offsets, targets=np.empty_like(links.targets), weights=np.empty(moving * offsets[-1], np.float32)
    )
    _transpose(links, order.astype(np.int32), filled, out)
    return out if moving else out._replace(weights=links.weights)


@kernel
def _transpose(links: Links, order: np.ndarray, filled: np.ndarray, out: Links) -> None:
    """The graph is its own transpose, and transposing in the new order leaves every row sorted."""
    last = len(order) - 1
    for node in range(len(order)):
        prefetch(links.offsets, order[min(node + 2 * _AHEAD, last)])
        start = links.offsets[order[min(node + _AHEAD, last)]]
        prefetch(links.targets, start)
        prefetch(links.targets, start + 16)
        for entry in range(links.offsets[order[node]], links.offsets[order[node] + 1]):
            row = np.uint32(links.targets[np.uint64(entry)])
            slot = np.uint64(filled[row])
            out.targets[slot] = node
            if len(out.weights):
                out.weights[slot] = links.weights[np.uint64(entry)]
            filled[row] += 1

"""An order of the nodes that follows from the edges, so that names and places break only the ties that those leave."""

from functools import partial

import numpy as np

from ..network.edges import Edges
from ..paper.similarity.locality import maximum_cardinality_order
from ..runtime.compiled import kernel, prefetch
from ..runtime.parallel import in_parallel, row_spans

_COLOUR_ROUNDS = 3
_AHEAD = 8  # by how many nodes a row is fetched before it is needed


def node_order(edges: Edges) -> np.ndarray:
    """Neighbours end up near each other, which suits the processor's cache."""
    by_colour = _by_surroundings(edges)
    return by_colour[maximum_cardinality_order(*permuted(edges, by_colour, weighted=False)[:2])]


def _by_surroundings(edges: Edges) -> np.ndarray:
    """The nodes by a hash of the edges around them, after Weisfeiler and Leman, and of their weight."""
    colours = np.diff(edges.offsets).astype(np.uint64)
    for _ in range(_COLOUR_ROUNDS):
        mixed = colours * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
        in_parallel(partial(_add_neighbours, edges, mixed, colours), row_spans(edges.offsets))
    colours += edges.degree().astype(np.float32).view(np.uint32) * np.uint64(0x9E3779B97F4A7C15)
    places = np.uint64(2 ** edges.n.bit_length() - 1)  # the lowest bits give way to the node, so a plain sort will do
    return (np.sort(colours & ~places | edges.singles().astype(np.uint64)) & places).astype(np.int32)


@kernel
def _add_neighbours(edges: Edges, values: np.ndarray, sums: np.ndarray, span: tuple[int, int]) -> None:
    for node in range(span[0], span[1]):
        total = sums[node]
        for entry in range(np.uint64(edges.offsets[node]), np.uint64(edges.offsets[node + 1])):
            total += values[np.uint32(edges.targets[entry])]
        sums[node] = total


def permuted(edges: Edges, order: np.ndarray, weighted: bool = True) -> Edges:
    """The writes are scattered and so slow, which is why weights stay in place if they are equal or not wanted."""
    offsets, filled = np.append(0, np.cumsum(np.diff(edges.offsets)[order])), np.empty(edges.n, np.int64)
    filled[order] = offsets[:-1]
    moving = weighted and bool((edges.weights != edges.weights[:1]).any())
    out = edges._replace(
        offsets=offsets, targets=np.empty_like(edges.targets), weights=np.empty(moving * offsets[-1], np.float32)
    )
    _transpose(edges, order.astype(np.int32), filled, out)
    return out if moving else out._replace(weights=edges.weights)


@kernel
def _transpose(edges: Edges, order: np.ndarray, filled: np.ndarray, out: Edges) -> None:
    """The graph is its own transpose, and transposing in the new order leaves every row sorted."""
    last = len(order) - 1
    for node in range(len(order)):
        prefetch(edges.offsets, order[min(node + 2 * _AHEAD, last)])
        start = edges.offsets[order[min(node + _AHEAD, last)]]
        prefetch(edges.targets, start)
        prefetch(edges.targets, start + 16)
        for entry in range(edges.offsets[order[node]], edges.offsets[order[node] + 1]):
            row = np.uint32(edges.targets[np.uint64(entry)])
            slot = np.uint64(filled[row])
            out.targets[slot] = node
            if len(out.weights):
                out.weights[slot] = edges.weights[np.uint64(entry)]
            filled[row] += 1

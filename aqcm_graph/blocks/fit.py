"""The block model of one network: its flat blocks, their levels, their lengths, and how sure each node's is."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..network import Network
from ..network.edges import compact
from ..network.sides import evident_sides
from ..paper.merger import merge
from ..paper.similarity.sources import GraphSource, Source
from ..paper.similarity.truncated import DEFAULT_K
from ..runtime.limits import require_memory
from ..runtime.workers import Workers
from ..structures.dag import DagBuilder
from ..structures.nesting import Nesting
from .counting import log_multisets
from .model import Blocks, Multigraph, flat_length, multiplicities, pairs_among
from .moves import chance_of_own_block
from .nested import nested_length, nested_levels
from .search import Search
from .start import start_from

_MOST_EXACT_NODES = 500  # above, the exact hierarchy would take longer than the fit, and is no better a start
_CACHED = 300  # blocks; beyond so many, their matrix outgrows the cache, and the start is less generous
_MOST_FINE, _NODES_PER_FINE = 2048, 4  # the start of the nested model's lowest level


def source_of_start(source: Source) -> Source:
    """That of the hierarchy from which the blocks start."""
    is_large = source.k is None and source.data.shape[0] > _MOST_EXACT_NODES
    return GraphSource(source.data, source.t, DEFAULT_K, source.subset) if is_large else source


class _FlatPrior(NamedTuple):
    """The uniform codes for the sizes of the blocks, and for the numbers of edges between them."""

    n: int
    m: int
    directed: bool

    def length(self, counts: np.ndarray) -> float:
        count = max(counts.sum(), 1)
        return log_multisets(count, self.n - count) + log_multisets(pairs_among(count, self.directed), self.m)

    def saving(self, counts: np.ndarray) -> np.ndarray:
        return np.full(len(counts), self.length(counts) - self.length(counts.sum(keepdims=True) - 1))


class BlockModel:
    """Labels are in the order of the network, which must have a node."""

    def __init__(self, network: Network, source: Source, tau: float) -> None:
        self._network, self._source, self._tau = network, source_of_start(source), tau
        self.counts, self.counts_weights = multiplicities(network)

    @cached_property
    def _graph(self) -> Multigraph:
        return Multigraph.of(self.counts, self._network.directed)

    def _zones(self, count: int | None) -> np.ndarray:
        """The sides, which no block mixes, unless there is to be only one."""
        sides = None if count == 1 else evident_sides(self._network)
        return np.zeros(len(self._network), np.int32) if sides is None else compact(sides.second.astype(np.int32))

    def _start(self, count: int, workers: Workers) -> np.ndarray:
        """The hierarchy and its similarity are large, so they are not kept."""
        placed = self._source.compute(workers)
        dag = merge(placed.similarity, self._tau, workers, DagBuilder(len(self._network), placed.nodes))
        return workers.call(start_from, dag, placed, count)

    def blocks(self, count: int | None, workers: Workers, from_the_merger: bool = True) -> np.ndarray:
        """Those with the shortest flat description, or the best so many. The start may be random instead."""
        graph, n = self._graph, len(self._network)
        # The flat model cannot tell more than about this many apart, and their matrix then grows as the edges do.
        first = np.sqrt(self.counts.nnz * (1 + graph.directed))
        first = min(max(int(min(first, _CACHED + first / 4)), 2 * (count or 1)), n)
        require_memory(100 * first**2, f"the matrix of {first:,} blocks")
        start = self._start(first, workers) if from_the_merger else np.random.default_rng(0).permutation(n) % first
        if start.max() + 1 < (count or 1):  # clusters that overlap much can leave too few
            start = np.arange(n) % first
        workers.stage("blocks", 0.9)
        prior = _FlatPrior(n, graph.m, graph.directed)
        return Search(graph, self._zones(count), prior, count, workers.stop).best(start, workers)

    def levels(self, labels: np.ndarray, workers: Workers) -> Nesting:
        """The nested model that has these blocks as one level."""
        start = self._start(min(-(-len(labels) // _NODES_PER_FINE), _MOST_FINE), workers)
        workers.stage("blocks of blocks", 0.9)
        return nested_levels(self.counts, self._network.directed, labels, start, workers)

    def flat_length(self, labels: np.ndarray) -> float:
        """In nats."""
        return flat_length(self.counts, self._network.directed, labels)

    def nested_length(self, levels: Nesting) -> float:
        """In nats."""
        return nested_length(self.counts, self._network.directed, levels.steps)

    def gain(self, labels: np.ndarray) -> float:
        """The nats that the flat model saves over one block."""
        return self.flat_length(np.zeros_like(labels)) - self.flat_length(labels)

    def confidence(self, labels: np.ndarray, workers: Workers) -> np.ndarray:
        """Each node's chance of being in its block, given those of all others."""
        zone = np.zeros(labels.max() + 1, np.int32)
        zone[labels] = self._zones(labels.max() + 1)
        return workers.call(chance_of_own_block, self._graph, Blocks.of(self._graph, labels), zone, workers.stop)

"""What a similarity is computed from, with a class per kind of input. A run keeps this, and not the n × n matrix."""

from __future__ import annotations

import dataclasses
from abc import ABCMeta, abstractmethod
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from scipy import sparse

from ...runtime.workers import Workers
from ...structures.family import Family
from .exact import exact_similarity, require_exact_memory
from .locality import locality_order, reordered
from .points import neighbour_similarity, point_similarity, strongest
from .rows import Similarity
from .spaces.coordinates import Coordinates
from .spaces.matrices import Similarities
from .spaces.space import Space
from .truncated import symmetric_union, truncated_similarity
from .walk import linked_nodes


class Placed(NamedTuple):
    """A similarity whose item i is node ``nodes[i]``. The other nodes are similar to nothing."""

    similarity: Similarity
    nodes: np.ndarray

    def items_of(self, nodes: np.ndarray) -> np.ndarray:
        """The item of each of these nodes, or −1."""
        item = np.full(max(nodes.max(initial=0), self.nodes.max(initial=0)) + 1, -1, np.int32)
        item[self.nodes] = np.arange(len(self.nodes))
        return item[nodes]

    def items(self, clusters: Family) -> Family:
        """Clusters of nodes as clusters of items, without the nodes that have none."""
        items = self.items_of(clusters.members)
        return Family.of_pairs(clusters.owners[items >= 0], items[items >= 0], clusters.n_sets)

    def among(self, nodes: np.ndarray) -> Placed:
        """The part among some nodes, which are numbered anew in the order given."""
        items = self.items_of(nodes)
        places = np.argsort(items)[np.count_nonzero(items < 0) :]
        return Placed(
            self.similarity if len(places) == len(self.nodes) else self.similarity.among(items[places]), places
        )


@dataclasses.dataclass(frozen=True, eq=False)
class Source(metaclass=ABCMeta):
    """The input and the settings of a similarity."""

    name: ClassVar[str]  # as saved files have it

    data: Any  # a row per node
    t: float
    k: int | None  # None on the exact path
    subset: np.ndarray | None = None  # the nodes of a branch, whose similarity stays that of the whole

    @property
    def mode(self) -> str:
        """Which path computes it."""
        return "exact" if self.k is None else "sparse"

    def parameters(self) -> dict[str, Any]:
        """The settings that shape the similarity, beyond the mode."""
        return {} if self.k is None else {"k": self.k}

    def among(self, nodes: np.ndarray) -> Self:
        """The source for a branch."""
        return dataclasses.replace(self, subset=self.rows(nodes))

    def rows(self, nodes: np.ndarray) -> np.ndarray:
        """Where these nodes are in ``data``."""
        return nodes if self.subset is None else self.subset[nodes]

    def linked(self) -> np.ndarray:
        """The rows that are similar to another."""
        return linked_nodes(self.data)

    def require_memory(self) -> None:
        """Refuse a similarity of all pairs that does not fit."""
        n = len(self.linked())
        if self.k is None or self.k >= n - 1:
            require_exact_memory(n, 'use mode="sparse"' if self.k is None else "lower k")

    def compute(self, workers: Workers) -> Placed:
        """The similarity of the linked nodes."""
        self.require_memory()
        nodes = self.linked()
        workers.stage("similarity", 0.05)
        empty = Placed(Similarity.of_array(np.zeros((0, 0), np.float32)), nodes)
        placed = self._placed(nodes, workers) if len(nodes) else empty
        return placed if self.subset is None else placed.among(self.subset)

    def _between(self, nodes: np.ndarray) -> Any:
        return self.data if len(nodes) == self.data.shape[0] else self.data[nodes][:, nodes]

    @abstractmethod
    def _placed(self, nodes: np.ndarray, workers: Workers) -> Placed:
        """The similarity of these rows, of which there is at least one."""


class GraphSource(Source):
    """An adjacency matrix, whose similarity is the diffusion's."""

    name = "graph"

    def parameters(self) -> dict[str, Any]:
        """The time of the diffusion too."""
        return {"t": self.t} | super().parameters()

    def _placed(self, nodes: np.ndarray, workers: Workers) -> Placed:
        adjacency = self._between(nodes)
        if self.k is None:
            return Placed(Similarity.of_array(exact_similarity(adjacency, self.t, workers)), nodes)
        if self.k < len(nodes) - 1:
            order = workers.call(locality_order, adjacency)
            nodes, adjacency = nodes[order], reordered(adjacency, order)
        return Placed(truncated_similarity(adjacency, self.t, self.k, workers), nodes)


class DistanceSource(Source):
    """Points or a given similarity, whose graph is that of the nearest neighbours."""

    def space(self, placed: Placed | None = None) -> Space:
        """The nodes with their distances. Their similarity, if it is at hand, may spare a search for neighbours."""
        return Similarities(self.data if self.subset is None else self._between(self.subset), self.k)


class SparseSource(DistanceSource):
    """A checked similarity as a sparse matrix."""

    name = "sparse similarity"

    def _placed(self, nodes: np.ndarray, workers: Workers) -> Placed:
        given = self._between(nodes)
        if self.k is None:
            return Placed(Similarity.of_array(given.toarray()), nodes)
        return Placed(symmetric_union(strongest(Similarity.of_csr(given), self.k), self.k), nodes)


class DenseSource(DistanceSource):
    """A checked similarity as a square array."""

    name = "dense similarity"

    def linked(self) -> np.ndarray:
        """The rows that are not all zero."""
        return np.flatnonzero(self.data.any(axis=1))

    def _placed(self, nodes: np.ndarray, workers: Workers) -> Placed:
        given = Similarity.of_array(np.require(self._between(nodes), None, ["C", "W"]))
        return Placed(given if self.k is None else symmetric_union(strongest(given, self.k), self.k), nodes)


class PointSource(DistanceSource):
    """Points within the unit cube."""

    name = "points"

    def linked(self) -> np.ndarray:
        """All of them."""
        return np.arange(len(self.data))

    def space(self, placed: Placed | None = None) -> Space:
        """With Euclid's metric."""
        return Coordinates(self.data if self.subset is None else self.data[self.subset], placed and placed.similarity)

    def _placed(self, nodes: np.ndarray, workers: Workers) -> Placed:
        if self.k is None:
            return Placed(point_similarity(self.data, workers), nodes)
        return Placed(neighbour_similarity(self.data, self.k, workers), nodes)


def source_for(similarity: Any) -> type[Source]:
    """The class for a checked similarity."""
    return SparseSource if sparse.issparse(similarity) else DenseSource

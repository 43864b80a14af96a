"""What a similarity is computed from. A hierarchy keeps this, so it need not keep the n × n matrix."""

from __future__ import annotations

import dataclasses
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..family import Family
from ..work import Work
from .exact import exact_similarity, require_exact_memory
from .locality import locality_order, reordered
from .points import neighbour_similarity, point_similarity, strongest
from .storage import Similarity
from .truncated import symmetric_union, truncated_similarity
from .walk import linked_nodes

KINDS = ("graph", "points", "matrix")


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
class Source:
    """The input and the settings of a similarity."""

    kind: str
    data: Any  # an adjacency matrix, normalised points, or a checked similarity
    t: float
    k: int | None  # None on the exact path
    subset: np.ndarray | None = None  # the nodes of a branch, whose similarity stays that of the whole

    @property
    def mode(self) -> str:
        """Which path computes it."""
        return "exact" if self.k is None else "sparse"

    def among(self, nodes: np.ndarray) -> Source:
        """The source for a branch."""
        return dataclasses.replace(self, subset=nodes if self.subset is None else self.subset[nodes])

    def compute(self, work: Work) -> Placed:
        """The similarity of the nodes that have an edge, or a positive similarity to another."""
        data = self.data
        if self.kind == "points":
            nodes = np.arange(len(data))
        else:
            nodes = linked_nodes(data) if sparse.issparse(data) else np.flatnonzero(data.any(axis=1))
            data = data if len(nodes) == data.shape[0] else data[nodes][:, nodes]
        if self.k is None:
            require_exact_memory(len(nodes), 'use mode="sparse"')
        elif self.kind == "graph" and self.k < len(nodes) - 1:
            order = work.call(locality_order, data)
            nodes, data = nodes[order], reordered(data, order)
        work.stage("similarity")
        similarity = self._of(data, work) if len(nodes) else Similarity.of_array(np.zeros((0, 0), np.float32))
        placed = Placed(similarity, nodes)
        return placed if self.subset is None else placed.among(self.subset)

    def _of(self, data: Any, work: Work) -> Similarity:
        if self.kind == "graph":
            if self.k is None:
                return Similarity.of_array(exact_similarity(data, self.t, work))
            return truncated_similarity(data, self.t, self.k, work)
        if self.kind == "points":
            return point_similarity(data, work) if self.k is None else neighbour_similarity(data, self.k, work)
        if self.k is None:
            return Similarity.of_array(data.toarray() if sparse.issparse(data) else np.require(data, None, ["C", "W"]))
        given = (
            Similarity.of_csr(data)
            if sparse.issparse(data)
            else Similarity.of_array(np.require(data, None, ["C", "W"]))
        )
        return symmetric_union(strongest(given, self.k), self.k)

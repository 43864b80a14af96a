"""A graph with some edges hidden or rewired, as a network and in the caller's own type."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..network import Network, as_network
from ..network.convert import is_igraph, is_networkx
from ..network.layered import added


def pairs_of(network: Network) -> np.ndarray:
    """The ends of each positive edge that is no self-loop, once, as two rows in a fixed order."""
    entries = sparse.csr_array(network.adjacency if network.directed else sparse.triu(network.adjacency))
    return np.array(entries.sorted_indices().tocoo().coords, np.int64)


def copy_of(graph: Any) -> Any:
    """What a method gets, which it may change. For a `Network` that is a networkx graph."""
    return graph.to_networkx() if isinstance(graph, Network) else graph.copy()


class Change(NamedTuple):
    """Edge i of `pairs_of` gets the ends ``new[:, i]``, with its weight and data, or is left out if they are −1."""

    network: Network
    new: np.ndarray

    def _moved(self, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """The new ends of any edges. Those that are not among the pairs stay."""
        old, n, ends = pairs_of(self.network), len(self.network), np.array([sources, targets], np.int64)
        keys = [n, 1] @ (ends if self.network.directed else np.sort(ends, axis=0))
        place = np.minimum(np.searchsorted([n, 1] @ old, keys), old.shape[1] - 1)
        return np.where([n, 1] @ old[:, place] == keys, self.new[:, place], ends)

    def _matrix(self, matrix: sparse.csr_array) -> sparse.csr_array:
        entries = (matrix if self.network.directed else sparse.triu(matrix)).tocoo()
        kept = (ends := self._moved(*entries.coords))[0] >= 0
        moved = sparse.csr_array((entries.data[kept], ends[:, kept].astype(np.int32)), matrix.shape)
        return moved if self.network.directed else sparse.csr_array(moved + moved.T)

    def changed_network(self) -> Network:
        """Layers are changed alike."""
        layers = self.network.layers and {key: self._matrix(one) for key, one in self.network.layers.items()}
        adjacency = added(layers) if layers else self._matrix(self.network.adjacency)
        return dataclasses.replace(self.network, adjacency=adjacency, layers=layers)

    def changed(self, graph: Any) -> Any:
        """Graphs of networkx and igraph, matrices and mappings of layers keep their type. Others become networkx's."""
        if isinstance(graph, Mapping):
            parts = (one if is_networkx(one) else as_network(one, signed=True).to_networkx() for one in graph.values())
            return dict(zip(graph, map(self._networkx, parts), strict=True))
        if is_igraph(graph):
            return self._igraph(graph)
        if not (sparse.issparse(graph) or isinstance(graph, np.ndarray)):
            return self._networkx(graph if is_networkx(graph) else self.network.to_networkx())
        network, (rows, columns) = self.changed_network(), graph.shape
        matrix = (
            network.adjacency
            + sparse.diags_array(network.loops)
            - (0 if network.negative is None else network.negative)
        )
        matrix = sparse.csr_array(matrix)[:rows, len(network) - columns :]
        return type(graph)(matrix) if sparse.issparse(graph) else matrix.toarray()

    def _networkx(self, graph: Any) -> Any:
        import networkx as nx

        changed, edges, labels = nx.create_empty_copy(graph), list(graph.edges(data=True)), self.network.labels
        numbers = np.array([[self.network.index[node] for node in edge[:2]] for edge in edges], np.int64)
        moved = zip(*self._moved(*numbers.reshape(-1, 2).T).tolist(), edges, strict=True)
        changed.add_edges_from((labels[u], labels[v], dict(edge[2])) for u, v, edge in moved if u >= 0)
        return changed

    def _igraph(self, graph: Any) -> Any:
        changed, position = graph.copy(), self.network.position
        ends = self._moved(*np.argsort(position)[np.array(graph.get_edgelist(), np.int64).reshape(-1, 2).T])
        kept = np.flatnonzero(ends[0] >= 0)
        changed.delete_edges(range(graph.ecount()))
        data = {name: graph.es[kept.tolist()][name] for name in graph.es.attributes()}
        changed.add_edges(position[ends[:, kept]].T.tolist(), data)
        return changed

"""What a file says of each edge besides its weight: its layers, and its own attributes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..network import Network
from ..network.attributes import legible
from ..network.convert import is_igraph, is_networkx
from ..network.copies import of_columns, of_records
from ..network.igraph_edges import edge_ends
from .markup import Columns, named, numbered


def edge_columns(network: Network, graph: Any) -> Columns:
    """In the order of `Network.edges`. ``graph`` is the caller's, if it was one of networkx or igraph."""
    sources, targets, weights = network.edges()
    ends, columns = _attributes(network, graph)
    given = {}
    if columns:
        place = {pair: edge for edge, pair in enumerate(zip(sources.tolist(), targets.tolist(), strict=True))}
        ends = ends if network.directed else np.sort(ends, axis=0)
        edges = [place.get(pair) for pair in zip(*ends.tolist(), strict=True)]
        given = {name: _merged(values, edges, len(weights)) for name, values in columns.items()}
        if _add_up_to(columns.get("weight"), edges, weights):
            del given["weight"]
    return named(given, _layers(network, sources, targets), ["weight"])


def _attributes(network: Network, graph: Any) -> tuple[np.ndarray, dict[str, list[Any]]]:
    """The ends of the edges as they were given, and their columns. The caller may have added nodes since."""
    if is_networkx(graph):
        edges = [(u, v, data) for u, v, data in graph.edges(data=True) if u in network.index and v in network.index]
        ends = np.array([(network.index[u], network.index[v]) for u, v, _ in edges], np.int64).reshape(-1, 2).T
        return ends, of_records([data for _, _, data in edges])
    if is_igraph(graph) and graph.vcount() == len(network):
        columns = of_columns({name: graph.es[name] for name in graph.es.attributes() if name != "_nx_multiedge_key"})
        return np.argsort(network.position)[np.array(edge_ends(graph))], columns
    return network.edge_attributes or (np.zeros((2, 0), np.int64), {})


def _merged(values: Sequence[Any], edges: Sequence[int | None], count: int) -> list[Any]:
    """Parallel edges are one, with a list of their values where those differ."""
    found: list[list[Any]] = [[] for _ in range(count)]
    for edge, value in zip(edges, values, strict=True):
        if edge is not None and value is not None:
            found[edge].append(value)
    return [
        None if not some else some[0] if len(some) == 1 or len(set(map(repr, some))) == 1 else some for some in found
    ]


def _add_up_to(values: Sequence[Any] | None, edges: Sequence[int | None], weights: np.ndarray) -> bool:
    """Whether these are the weights that were used."""
    if values is None or not all(isinstance(value, int | float | None) for value in values):
        return False
    pairs = [
        (edge, 1 if value is None else value) for edge, value in zip(edges, values, strict=True) if edge is not None
    ]
    places, parts = np.array(pairs, np.float64).reshape(-1, 2).T
    return bool(np.allclose(np.bincount(places.astype(np.int64), parts, len(weights)), weights, atol=0))


def _layers(network: Network, sources: np.ndarray, targets: np.ndarray) -> Columns:
    """The layers of each edge, and its weight in each. Gephi would merge parallel edges, so there is one per pair."""
    if network.layers is None or not len(sources):
        return {}
    weights = {}
    for key, matrix in network.layers.items():
        signed = matrix - (network.negative_layers or {}).get(key, sparse.csr_array(matrix.shape))
        weights[key] = [weight or None for weight in np.ravel(signed[sources, targets]).tolist()]
    held = [
        [key for key, weight in zip(weights, row, strict=True) if weight] for row in zip(*weights.values(), strict=True)
    ]
    columns: dict[str, Sequence[Any]] = {"layers": [keys or None for keys in held]}
    for key, values in weights.items():
        columns |= numbered({legible(f"weight in {key}"): values}, columns)
    return columns

"""The nodes' features as a layer of ties, with its share of all the weight."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from ...network.edges import Edges, difference
from ...network.tables.features import FeatureTable
from ...runtime.blas import serial_blas
from ...runtime.workers import Workers
from ..layers import Inferred
from ..partitioner import Partitioner
from ..scale.search import default_partition
from ..weights import Prediction, Search, held_out_searches
from .embedding import Directions, neighbour_graph
from .reduction import Reduced

_BLUR, _FEWEST_TIES = 0.9, 5
_EDGES_PER_NODE = 20  # what a node's ties are worth, if its features have as much signal as noise
_SIGNAL = 0.01, 0.8  # the range of the share of signal in them
_UNRELIABLE = 0.1
_MOST = 0.15, 0.5  # the share where the edges leave no doubt, and where they do
_DOUBT = 0.1  # how much two searches then differ
_WITHOUT_STRUCTURE = 0.75


def feature_layer(table: FeatureTable, graph: Partitioner, workers: Workers) -> Inferred:
    """The ties are in the order of the network."""
    edges = graph.objective.edges
    workers.stage("features", 0.4)
    searches = held_out_searches(edges, workers) if len(edges.targets) else []
    has_structure = bool(searches) and _has_structure(graph, searches, workers)
    with serial_blas():
        reduced = workers.call(Reduced.of, table)
        reduced = reduced._replace(values=reduced.values[graph.order])
        directions = workers.call(Directions.of, reduced, edges)
        # Edges without structure cannot choose among the features.
        chosen = directions if has_structure else directions._replace(scores=reduced.values)
        points = workers.call(chosen.diffused, edges) if directions.correlation else chosen.scores
        typical = np.median(np.bincount(searches[0].labels)[searches[0].labels]) if has_structure else np.inf
        ties = neighbour_graph(points, max(typical / 2, _FEWEST_TIES), _BLUR, workers)
    if ties.nnz and has_structure:
        share = _share(edges, Edges.of_matrix(ties), directions, searches)
    else:
        share = bool(ties.nnz) * (_WITHOUT_STRUCTURE if searches else 1.0)
    place = np.argsort(graph.order)
    ties = ties[place][:, place].sorted_indices() if share else sparse.csr_array(ties.shape, dtype=np.float32)
    return Inferred("features", ties, share)


def _has_structure(graph: Partitioner, searches: list[Search], workers: Workers) -> bool:
    """The default looks harder than these searches, so it has the last word."""
    if Prediction.of(searches, [graph.objective.edges]).is_significant[0]:
        return True
    scan = default_partition(graph, workers).scan
    return scan is not None and bool(scan.is_significant[0])


def _share(edges: Edges, ties: Edges, directions: Directions, searches: list[Search]) -> float:
    """Ties by features always form groups, and diffusion makes those follow the edges, even if the features are noise.

    So they are worth only as many independent edges as the features bear each other out, and linked nodes are alike.
    """
    found = Prediction.of(searches, [edges], [ties])
    if (reliability := min(directions.correlation / max(found.modularity[0], 1e-9), 1)) < _UNRELIABLE:
        return 0.0
    signal = np.clip(directions.signal, *_SIGNAL)
    worth = _EDGES_PER_NODE * edges.n * reliability**2 * signal / (1 - signal)
    own, theirs = found.weights(np.array([len(edges.targets) / 2, worth]))
    doubt = np.mean([difference(one.labels, other.labels) for one, other in pairwise(searches)])
    return float(min(theirs / (own + theirs), np.interp(doubt, (0, _DOUBT), _MOST)))

"""Clouds of points that clean gaps set apart, and that come out whole however they are bent.

A silhouette would cut a crescent into round pieces. But the borders between such pieces are no narrower than
one through the middle of a piece, and those between real clusters are.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from ...network.edges import Edges, compact, meet, of_groups
from ...partition.constraints.sizes import with_small_joined
from ...partition.objective import Layer, Limits, Objective
from ...partition.optimiser.joining import evenly_joined
from ...partition.optimiser.moves import leiden_pass

_LEAST_SHARE, _LEAST_POINTS = 0.05, 11  # of a cloud
NO_VALLEY = 0.45  # the width of a typical border between pieces, over that of one through a piece


def with_whole_shapes(edges: Edges, labels: np.ndarray, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Join the pieces of each shape. In ``edges``, the heaviest edges are those between mutual neighbours."""
    cloud, least = _clouds(edges)
    large = np.bincount(cloud) >= least
    if np.count_nonzero(large) < 2:
        return labels
    edges = edges.inside(cloud)
    pieces = edges.parts(meet(cloud, labels))
    for one in np.flatnonzero(large & (border_widths(edges, pieces, cloud, start, stop) > NO_VALLEY)):
        labels = np.where(cloud == one, labels.max() + 1, labels)
    return compact(labels)


def border_widths(
    edges: Edges, pieces: np.ndarray, cloud: np.ndarray, start: np.ndarray, stop: np.ndarray
) -> np.ndarray:
    """For each cloud, the weight of a typical border between its pieces over that of a cut through one; or 0."""
    between, waist, sizes = edges.contracted(pieces), _waists(edges, pieces, start, stop), np.bincount(pieces)
    rows = between.rows()
    width = between.weights / np.minimum(waist[rows], waist[between.targets])
    borders = minimum_spanning_tree(sparse.csr_array((-width, (rows, between.targets)), (between.n,) * 2)).tocoo()
    home, smaller = of_groups(pieces, cloud)[borders.row], np.minimum(sizes[borders.row], sizes[borders.col])
    widths = np.zeros(cloud.max() + 1)
    for one in np.unique(home):
        widths[one] = np.median(
            np.repeat(-borders.data[home == one], smaller[home == one])
        )  # fragments have little say
    return widths


def mutual_parts(edges: Edges) -> np.ndarray:
    """The components of mutual neighbours."""
    mutual = edges.weights == edges.weights.max(initial=0)
    offsets = np.append(0, np.cumsum(mutual))[edges.offsets]
    return Edges(offsets, edges.targets[mutual], edges.weights[mutual]).components()


def _clouds(edges: Edges) -> tuple[np.ndarray, int]:
    """The components of mutual neighbours, of which the small ones have joined others; and what is small."""
    parts = mutual_parts(edges)
    sizes = np.bincount(parts)
    least = max(_LEAST_POINTS, int(_LEAST_SHARE * edges.n))
    if np.count_nonzero(sizes >= least) < 2:
        return np.zeros(edges.n, np.int32), least
    limits = Limits(np.column_stack([sizes, sizes >= least]).astype(np.int64), np.array([edges.n, 1]))
    return with_small_joined(Objective.of([Layer(edges)]).contracted(parts)._replace(limits=limits), least)[
        parts
    ], least


def _waists(edges: Edges, pieces: np.ndarray, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """The weight across a cut of each piece into two; or for one that has no parts, all its weight."""
    inner = edges.inside(pieces)
    degree, objective = inner.degree(), Objective.of([Layer(inner)])
    waist = np.maximum(np.bincount(pieces, degree) / 2, 1)
    mass = degree * np.sqrt(0.75 / waist)[pieces]
    parts = leiden_pass(objective._replace(mass=mass[:, None]), inner.parts(start), 0, stop)
    between, home = objective._replace(mass=degree[:, None]).contracted(parts), of_groups(parts, pieces)
    for piece in np.flatnonzero(np.bincount(home) > 1):
        own = between.among(home == piece)
        waist[piece] = own.contracted(evenly_joined(own, 2)).edges.weights.sum() / 2
    return waist

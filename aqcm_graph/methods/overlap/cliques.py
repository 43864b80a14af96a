"""Covers by near-cliques, which a model of counts underrates.

An edge that is present with probability p varies only 1 − p times as much as a count. So here the edges count for
that much more evidence, and a cover stands only if its communities are as dense as was assumed.
"""

import numpy as np
from scipy import sparse

from ...network.edges import Edges, compact
from ...partition.planted import LayerModel
from ...structures.family import Family
from .memberships import Cover, fitted_cover, scored_cover, without_repeats

_DENSITY = 0.9
_MOST_WORK = 10_000_000  # edges × memberships, which is quadratic for a hub in many cliques


def or_cliques(edges: Edges, cover: Cover, sweeps: int, stop: np.ndarray) -> Cover:
    """Near-cliques, if they describe which edges exist in fewer nats than ``cover``; else that.

    They ignore weights, so they do not compete with a split that weights had a part in.
    """
    if np.ptp(edges.weights) and len(np.unique(cover.held.members)) > edges.components().max() + 1:
        return cover
    unweighted = edges._replace(weights=np.ones_like(edges.weights))
    model, centre, matrix = LayerModel(unweighted), _centres(unweighted), unweighted.matrix()
    # As for partitions, the geometric mean of the dispersions without and with the communities.
    unit = np.sqrt(model.dispersion(np.zeros_like(centre)) * (1 - _DENSITY))
    counted, labels = unweighted._replace(weights=unweighted.weights / np.float32(unit)), compact(centre)
    rivals = [fitted_cover(counted, labels, 1 - model(labels).inside, sweeps, stop)]

    around = sparse.csr_array((matrix + sparse.eye_array(edges.n, format="csr"))[:, np.unique(centre)])
    around.sort_indices()
    neighbourhoods, degree = Family.of_sizes(np.diff(around.indptr), around.indices), np.diff(edges.offsets)
    if degree.min() > 1 and degree @ neighbourhoods.sizes <= _MOST_WORK:  # a mere edge is no clique
        rivals.append(scored_cover(counted, without_repeats(neighbourhoods), 0.0))

    to_beat = scored_cover(counted, cover.held, cover.mixing).length
    shorter = (one for one in rivals if one.length < to_beat and _is_dense(matrix, one.held))
    best = min(shorter, key=lambda one: one.length, default=None)
    return cover if best is None else scored_cover(edges, best.held, best.mixing)


def _centres(edges: Edges) -> np.ndarray:
    """For each node, the least linked of itself and its neighbours, which is the likeliest to be in one clique only."""
    order = np.argsort(np.diff(edges.offsets), kind="stable")
    rank = np.argsort(order)
    return order[np.minimum(rank, edges.row_sums(rank[edges.targets], np.minimum).astype(np.int64))]


def _is_dense(matrix: sparse.csr_array, held: Family) -> bool:
    """Whether enough of the pairs inside communities are edges."""
    member, sizes = held.matrix(held.n_sets, np.float64), np.bincount(held.members)
    return bool((matrix @ member).multiply(member).sum() >= _DENSITY * (sizes @ (sizes - 1)))

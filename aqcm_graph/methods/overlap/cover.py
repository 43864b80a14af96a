"""Overlapping communities, at the scale whose description is the shortest under the overlapping model."""

import numpy as np

from ...network.edges import compact
from ...partition.objective import Objective
from ...partition.optimiser.moves import leiden_pass
from ...partition.partitioner import Partitioner, is_small
from ...partition.planted import PlantedPartition
from ...runtime.workers import Workers
from ...structures.family import Family
from .cliques import or_cliques
from .memberships import Cover, fitted_cover, scored_cover

# The starts, as multiples of the default's resolution, and the most sweeps from each.
_THOROUGH, _QUICK = ((np.inf, 8, 2, 1), 14), ((2, 1), 3)


def overlapping(graph: Partitioner, default: np.ndarray, workers: Workers) -> tuple[Family, np.ndarray]:
    """The communities in the network's order, and each membership's share. A node without edges is alone."""
    alone = np.flatnonzero(graph.objective.volume == 0)
    nodes, names, shares = [alone], [alone], [np.ones(len(alone))]
    for within in graph.batches():
        objective = graph.objective.among(within)
        cover = _best(objective, compact(default[within]), compact(graph.small_clusters(workers)[within]), workers)
        if is_small(objective):
            cover = workers.call(or_cliques, objective.edges, cover, _THOROUGH[1], workers.stop)
        if graph.modularity.edges is not graph.objective.edges:  # shares are of the weights as given
            cover = scored_cover(graph.modularity.among(within).edges, cover.held, cover.mixing)
        numbers = np.flatnonzero(within)
        nodes.append(numbers[cover.held.owners])
        names.append(numbers[cover.held.members])
        shares.append(cover.shares)
    members, communities = graph.order[np.concatenate(nodes)], compact(np.concatenate(names))
    order = np.lexsort((members, communities))
    return Family.of_sizes(np.bincount(communities), members[order]), np.concatenate(shares)[order]


def _best(objective: Objective, default: np.ndarray, small: np.ndarray, workers: Workers) -> Cover:
    """Fit from the default partition and from finer ones, since overlap makes a partition join communities."""
    model, stop = PlantedPartition(objective), workers.stop
    evidence = model(default)
    unit = model.layers[0].dispersion(default) if np.ptp(objective.edges.weights) else 1
    counted = objective.edges._replace(weights=objective.edges.weights / np.float32(unit))
    as_it_is = workers.call(scored_cover, counted, Family.singles(default), 1 - evidence.inside)
    if evidence.modularity <= 1e-9:
        return as_it_is

    multiples, sweeps = _THOROUGH if is_small(objective) else _QUICK

    def fit(finer: float) -> Cover:
        labels = default if finer == 1 else small
        if 1 < finer < np.inf:
            labels = leiden_pass(objective.scaled(finer * evidence.resolution), small, 0, stop)
        return fitted_cover(counted, labels, 1 - model(labels).inside, sweeps, stop)

    return min([as_it_is, *workers.map(fit, multiples)], key=lambda cover: cover.length)

"""Iterative refinement: a short tree whose levels are partitions, each from a whole run of the merger."""

from itertools import islice

import numpy as np

from ...runtime.workers import Workers
from ...structures.dag import Dag, DagBuilder
from ...structures.family import Family
from ..merger import merge
from ..merger.contraction import contraction
from ..similarity.rows import Similarity, densities
from .density import density_cuts
from .postprocessing import disjoint, expand

_CUTS_TRIED = 3
_FEWEST_ITEMS = 4


def refine(
    similarity: Similarity, first_cut: Family, builder: DagBuilder, tau: float, workers: Workers, *, prune: bool
) -> Dag:
    """Refine from the density cut of the similarity's hierarchy, which is all that the first round needs."""
    n = similarity.n
    current, cut, clusters = similarity, first_cut, Family.singles(np.arange(n))
    while clusters.n_sets > 1:
        count = clusters.n_sets
        groups = disjoint(current, expand(current, cut, 0.0, workers), workers)
        groups = groups.padded(count)
        if groups.n_sets == count or (count < _FEWEST_ITEMS and current is not similarity):
            groups = Family.whole(np.arange(count))
        clusters = groups.unions(clusters, n)
        builder.add_level(groups, clusters, densities(similarity, clusters, workers))
        current = contraction(current, groups, workers)
        dag = merge(current, tau, workers)
        cuts = islice(density_cuts(dag, prune=prune), _CUTS_TRIED)
        cut = dag.members.take(max(cuts, key=len, default=np.array([dag.n_vertices - 1])))
    return builder.finish()

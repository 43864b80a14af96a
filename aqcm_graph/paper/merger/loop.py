"""The loop over levels.

It always ends. At each level the items of at least one seed give way to clusters that contain them,
and no other item changes. So a set of nodes is only ever replaced by larger sets, or dropped for one
that holds it, and sets cannot outgrow the graph. A level without a seed would change nothing: there,
all that is left is joined in the root. So it is on a truncated similarity after a fixed number of
levels, since data that merges one pair per level would make its time quadratic.
"""

import numpy as np

from ...runtime.workers import Workers
from ...structures.dag import Dag, DagBuilder
from ...structures.family import Family
from ..similarity.rows import Similarity, mean_over_pairs, pair_sums
from .adjustment import drop_clashing, merge_clashing
from .contraction import contraction
from .growth import growth
from .seeds import seeds

DEFAULT_TAU = 0.008
_MOST_SPARSE_LEVELS = 60
_LEAST_GAP_OF_NODES, _LEAST_GAP_OF_CLUSTERS = 1e-10, 1e-12


def merge(similarity: Similarity, tau: float, workers: Workers, builder: DagBuilder | None = None) -> Dag:
    """Build the hierarchy of a similarity. A ``builder`` can place its items among further nodes."""
    n = similarity.n
    builder = builder or DagBuilder(n, np.arange(n))
    clusters, pair_totals = Family.singles(np.arange(n)), np.zeros(n)
    level = 0
    while clusters.n_sets > 1:
        level += 1
        workers.stage(f"level {level}, {clusters.n_sets:,} clusters")
        grown = _grown(similarity, clusters, level, tau, workers)
        if level == 1:
            grown = drop_clashing(similarity, grown, workers)
        carried = grown.uncovered(clusters.n_sets)
        groups = Family.joined(grown, Family.singles(carried))
        new = grown.unions(clusters, n)
        pair_totals = np.concatenate([pair_sums(similarity, new, workers), pair_totals[carried]])
        candidates = Family.joined(new, clusters.take(carried))
        if level > 1:
            merged, pair_totals = merge_clashing(similarity, candidates, pair_totals, workers)
            groups, candidates = merged.unions(groups, clusters.n_sets), merged.unions(candidates, n)
        clusters = candidates
        builder.add_level(groups, clusters, mean_over_pairs(pair_totals, clusters.sizes))
    return builder.finish()


def first_level(similarity: Similarity, tau: float, workers: Workers) -> Family:
    """The clusters of level 1 alone, by falling density. Items in none are left out."""
    grown = growth(similarity, seeds(similarity, _LEAST_GAP_OF_NODES, workers), tau, workers)
    return drop_clashing(similarity, grown, workers)


def _grown(similarity: Similarity, clusters: Family, level: int, tau: float, workers: Workers) -> Family:
    """The groups of ``clusters`` that seeds and growth give."""
    count = clusters.n_sets
    everything = Family.whole(np.arange(count))
    if level == _MOST_SPARSE_LEVELS and not similarity.dense:
        return everything
    between = similarity if level == 1 else contraction(similarity, clusters, workers)
    pairs = seeds(between, _LEAST_GAP_OF_NODES if level == 1 else _LEAST_GAP_OF_CLUSTERS, workers)
    grown = growth(between, pairs, tau, workers)
    # Above the first level, a group of everything would absorb all others, one merge at a time.
    if not grown.n_sets or (level > 1 and grown.sizes.max() == count):
        return everything
    return grown

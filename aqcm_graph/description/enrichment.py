"""Which values of an attribute are more common in a community than chance gives."""

import numpy as np
import pandas as pd

from ..structures.family import Family


def enriched_pairs(clusters: Family, groups: Family, n: int, with_absent: bool = False) -> pd.DataFrame:
    """A row per community and group that share a node, or for all pairs. ``q`` counts all pairs either way.

    The nodes that are in no group are left out, as genes without annotation are.
    """
    from scipy.stats import hypergeom  # slow to import

    is_known = np.bincount(groups.members, minlength=n) > 0
    clusters, population = clusters.filtered(is_known[clusters.members]), int(is_known.sum())
    shared = clusters.matrix(n, np.int64) @ groups.matrix(n, np.int64).T
    shared.sort_indices()
    if with_absent:
        (community, value), count = np.indices(shared.shape).reshape(2, -1), shared.toarray().ravel()
    else:
        (community, value), count = np.array(shared.tocoo().coords, np.int64), shared.data
    known, total = clusters.sizes[community], groups.sizes[value]
    expected = known * total / max(population, 1)
    p, present = np.ones(len(count)), count > 0
    cases, which = np.unique(np.column_stack([count, total, known])[present], axis=0, return_inverse=True)
    p[present] = hypergeom.sf(cases[:, 0] - 1, population, cases[:, 1], cases[:, 2])[which.ravel()]
    fold = np.divide(count, expected, out=np.full(len(count), np.nan), where=expected > 0)
    columns = {"community": community, "value": value, "count": count, "known": known, "total": total}
    q = _adjusted(p, clusters.n_sets * groups.n_sets)
    return pd.DataFrame(columns | {"expected": expected, "fold": fold, "p": p, "q": q})


def _adjusted(p: np.ndarray, tests: int) -> np.ndarray:
    """Benjamini and Hochberg's, where the tests that are not listed have p = 1. SciPy's would need them listed."""
    order, q = np.argsort(p, kind="stable"), np.empty(len(p))
    q[order] = np.minimum.accumulate((p[order] * tests / np.arange(1, len(p) + 1))[::-1])[::-1]
    return np.minimum(q, 1)

"""How well communities agree with a truth, from only the pairs of sets that intersect."""

import numpy as np
from scipy.special import entr, gammaln

from ..structures.family import Family


def agreement(found: Family, truth: Family, n: int) -> dict[str, float]:
    """AMI, overlapping NMI and F1, on the nodes that the truth covers. AMI is NaN if either side overlaps there."""
    known = np.unique(truth.members)
    found, truth = (family.restricted(known, n) for family in (found, truth))
    found, truth = (family.take(np.flatnonzero(family.sizes)) for family in (found, truth))
    n = len(known)
    disjoint = all(np.bincount(family.members).max(initial=0) <= 1 for family in (found, truth))
    return {
        "ami": adjusted_mutual_information(found.padded(n), truth, n) if disjoint else np.nan,
        "overlapping_nmi": overlapping_nmi(found, truth, n),
        "f1": average_f1(found, truth, n),
    }


def average_f1(found: Family, truth: Family, n: int) -> float:
    """The mean F1 of each set with its best match on the other side, averaged over both sides."""
    if not found.n_sets:
        return 0.0
    shared = found.intersections(truth, n)
    shared.data = 2 * shared.data / (found.sizes[shared.row] + truth.sizes[shared.col])
    return float((shared.max(axis=0).toarray().mean() + shared.max(axis=1).toarray().mean()) / 2)


def adjusted_mutual_information(first: Family, second: Family, n: int) -> float:
    """scikit-learn's AMI of two partitions, which there costs a step for every pair of sets."""
    shared = first.intersections(second, n)
    if shared.nnz == first.n_sets == second.n_sets:
        return 1.0
    entropies = entr(first.sizes / n).sum() + entr(second.sizes / n).sum()
    mutual = entropies - entr(shared.data / n).sum()
    expected = _expected_mutual_information(first.sizes, second.sizes, n)
    return float((mutual - expected) / (entropies / 2 - expected))


def _expected_mutual_information(first: np.ndarray, second: np.ndarray, n: int) -> float:
    """A pair of sets adds a term that depends only on their sizes, and few sizes are distinct."""
    log_factorial = gammaln(np.arange(n + 1) + 1)

    def log_choose(whole: np.ndarray | int, part: np.ndarray | int) -> np.ndarray:
        return log_factorial[whole] - log_factorial[part] - log_factorial[whole - part]

    sizes, repeats = np.unique(second, return_counts=True)
    total = 0.0
    for size, count in zip(*np.unique(first, return_counts=True), strict=True):
        least = np.maximum(1, size + sizes - n)
        lengths = np.minimum(size, sizes) - least + 1
        other = np.repeat(sizes, lengths)
        shared = np.arange(lengths.sum()) + np.repeat(least - (np.cumsum(lengths) - lengths), lengths)
        chance = np.exp(log_choose(other, shared) + log_choose(n - other, size - shared) - log_choose(n, size))
        total += count * (np.repeat(repeats, lengths) * chance * shared / n * np.log(n * shared / (size * other))).sum()
    return total


def overlapping_nmi(first: Family, second: Family, n: int) -> float:
    """The measure of McDaid, Greene and Hurley, normalised by the larger entropy."""
    if not first.n_sets:
        return 0.0
    entropies = [_entropy(family.sizes, n).sum() for family in (first, second)]
    if not max(entropies):  # every set holds every node
        return 1.0
    unexplained = _conditional_entropy(first, second, n) + _conditional_entropy(second, first, n)
    return float(np.clip((sum(entropies) - unexplained) / 2 / max(entropies), 0, 1))


def _entropy(sizes: np.ndarray, n: int) -> np.ndarray:
    return entr(sizes / n) + entr((n - sizes) / n)


def _conditional_entropy(first: Family, second: Family, n: int) -> float:
    """The entropy of each set of the first family, given the set of the second that tells most about it."""
    sizes, others, shared = first.sizes, second.sizes, first.intersections(second, n)
    least = _entropy(sizes, n)
    np.minimum.at(least, shared.row, _entropy_given(sizes[shared.row], others[shared.col], shared.data, n))
    # Disjoint sets can match too, but only if they hold over half of the nodes, so one holds over a quarter.
    by_row, by_column = shared.tocsr(), shared.T.tocsr()
    for row in np.flatnonzero(4 * sizes > n):
        least[row] = min(least[row], _entropy_given(sizes[row], others, by_row[[row]].toarray()[0], n).min())
    for column in np.flatnonzero(4 * others > n):
        least = np.minimum(least, _entropy_given(sizes, others[column], by_column[[column]].toarray()[0], n))
    return float(least.sum())


def _entropy_given(size: np.ndarray, other: np.ndarray, shared: np.ndarray, n: int) -> np.ndarray:
    """The entropy of a set given another, or infinity if the other is more like its complement."""
    agreeing = entr(shared / n) + entr((n - size - other + shared) / n)
    differing = entr((size - shared) / n) + entr((other - shared) / n)
    return np.where(agreeing > differing, agreeing + differing - _entropy(other, n), np.inf)

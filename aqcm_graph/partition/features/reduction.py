"""Features of any kind and number as a few dense columns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.utils.extmath import randomized_svd

from ...network.tables.features import FeatureTable

_MOST_COLUMNS = 128
_NODES_PER_COLUMN = 8  # with fewer, any arrangement of the nodes would seem to agree with some column
_OUTLIER = 2.5  # in standard deviations of the bulk
_SHORT = 0.25  # of the mean squared length: rows well above it come out with length 1
_FLAT = 16  # the same for rows on a line, which would otherwise keep only their sign


class Reduced(NamedTuple):
    """Centred columns. A node without features has zeros."""

    values: np.ndarray
    unshared: np.ndarray  # the covariance that the columns would have if no two features went together
    counted: int  # so many columns come from counts, and the rest from measures

    @staticmethod
    def of(table: FeatureTable) -> Reduced:
        """Counts are weighed by tf-idf, and measures standardised. Each kind keeps its principal components."""
        known = table.known
        most = int(np.clip(known.sum() // _NODES_PER_COLUMN, 4, _MOST_COLUMNS))
        blocks = [(np.zeros((known.sum(), 0), np.float32), np.zeros((0, 0)))]
        if table.counts.shape[1]:
            blocks = [principal(weighted(table.counts[known]), most + 1)]  # the first is little more than the mean
        if table.measures.shape[1]:
            blocks.append(principal(_standardised(table.measures[known]), most))
        rows, unshared = np.hstack([block for block, _ in blocks]), linalg.block_diag(*(one for _, one in blocks))
        values = np.zeros((len(known), rows.shape[1]), np.float32)
        if rows.size:
            shortened = normalised(rows)
            values[known] = shortened - shortened.mean(axis=0)
            unshared *= np.square(values).sum() / max(np.square(rows).sum(), 1e-30) * known.mean()
        return Reduced(values, unshared, blocks[0][0].shape[1])


def normalised(rows: np.ndarray) -> np.ndarray:
    """Rows of about length 1, as for cosines. Short ones stay short, and in few dimensions all keep their geometry."""
    squares, products = np.square(rows).sum(axis=1, keepdims=True), (rows.T @ rows).astype(np.float64)
    flatness = np.square(products).sum() / max(np.trace(products) ** 2, 1e-300)  # 1 over the dimensions that count
    return rows / np.sqrt(squares + np.float32(_SHORT + _FLAT * flatness**4) * squares.mean() + 1e-30)


def weighted(counts: sparse.csr_array) -> sparse.csr_array:
    """By tf-idf."""
    counts = counts / abs(counts.data).max()
    counts.indices, counts.indptr = counts.indices.astype(np.int32), counts.indptr.astype(np.int32)
    return sparse.csr_array(TfidfTransformer().fit_transform(counts), dtype=np.float32)


def _standardised(measures: np.ndarray) -> np.ndarray:
    """A gap counts as the mean. Outliers are pulled in first, as they would flatten the rest of their column."""
    scores = np.empty(measures.shape, np.float32)
    for number, column in enumerate(measures.T):
        gaps = np.isnan(column)
        column = column / 2 - np.median(column[~gaps] / 2)
        away = abs(column[~gaps & (column != 0)])
        column = np.clip(column / (1.5 * np.median(away)), -_OUTLIER, _OUTLIER)
        scores[:, number] = np.where(gaps, 0, (column - column[~gaps].mean()) / column[~gaps].std())
    return scores


def principal(matrix: np.ndarray | sparse.csr_array, most: int) -> tuple[np.ndarray, np.ndarray]:
    """The components, centred and with a mean variance of 1, and their covariance if the columns were independent."""
    if matrix.shape[1] <= most:
        loadings = np.eye(matrix.shape[1], dtype=np.float32)
    else:
        loadings = randomized_svd(matrix, most, n_iter=4, random_state=0)[2].T
    components = matrix @ loadings
    components -= components.mean(axis=0)
    scale = np.sqrt(np.square(components).mean()) or 1
    variances = (matrix * matrix).mean(axis=0) - matrix.mean(axis=0) ** 2
    return components / scale, (loadings.T * variances) @ loadings / scale**2

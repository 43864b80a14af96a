"""Checks of a square matrix that the caller gives. A dense one is read in blocks, and copied once."""

import warnings
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from ...runtime.limits import require_memory
from .neighbours import row_blocks
from .points import without_diagonal

_ASYMMETRY = 1e-6  # relative to the largest entry
_SAMPLE = 200
_FEW_STEPS = 10  # of tau, within which a hierarchy cannot tell similarities apart


def checked_similarity(matrix: Any, what: str = "similarity", ceiling: float = 1.0) -> np.ndarray | sparse.csr_array:
    """A symmetric float32 copy with a zero diagonal, divided by its largest entry if that exceeds ``ceiling``."""
    n = matrix.shape[0]
    if n != matrix.shape[1]:
        raise ValueError(f"a precomputed {what} must be square, but this one has shape {matrix.shape}")
    if sparse.issparse(matrix):
        matrix = without_diagonal(sparse.csr_array(matrix))
        largest = _largest(matrix, 0, what)
        _require_symmetric(matrix, matrix.T, 0, largest, what)
        matrix = (matrix / (max(largest, ceiling) or 1)).astype(np.float32)
        return without_diagonal(matrix.maximum(matrix.T))
    require_memory(4.0 * n * n, f"a copy of the {what} of {n:,} items", "give a sparse matrix")

    def block(whole: np.ndarray, rows: slice) -> np.ndarray:
        part = np.array(whole[rows])
        np.fill_diagonal(part[:, rows], 0)
        return part

    largest = max(_largest(block(matrix, rows), rows.start, what) for rows in row_blocks(n))
    copy = np.empty((n, n), np.float32)
    for rows in row_blocks(n):
        part, mirror = block(matrix, rows), block(matrix.T, rows)
        _require_symmetric(part, mirror, rows.start, largest, what)
        copy[rows] = np.maximum(part, mirror) / (max(largest, ceiling) or 1)
    return copy


def warn_of_misuse(given: Any, checked: Any, tau: float) -> None:
    """Of distances in place of a similarity, and of a similarity too flat for ``tau``."""
    values = checked.data
    if not sparse.issparse(checked):
        sample = np.unique(np.linspace(0, len(checked) - 1, _SAMPLE).astype(int))
        among = checked[np.ix_(sample, sample)].astype(np.float64)
        values = squareform(among, checks=False)
        if len(sample) > 3 and not given.diagonal().any() and _rise_with_difference(among, values):
            message = 'X looks like distances, but affinity="precomputed" takes similarities; use metric="precomputed"'
            return warnings.warn(message, stacklevel=4)
    if len(values) and 0 < (largest := float(checked.max())) < _FEW_STEPS * tau:
        warnings.warn(
            f"the largest similarity is {largest:.3g}, and tau={tau:g} is an absolute tolerance, so the hierarchy will "
            "be flat; divide X by its largest entry, or lower tau",
            stacklevel=4,
        )
    return None


def _rise_with_difference(matrix: np.ndarray, values: np.ndarray) -> bool:
    """Whether the entries are high between items whose rows differ, as distances are."""
    differences = pdist(matrix, "sqeuclidean") - 2 * values**2  # without the pair's own columns
    return bool(values.std() * differences.std() > 1e-12 and np.corrcoef(values, differences)[0, 1] > 0.3)


def _largest(part: Any, first_row: int, what: str) -> Any:
    values = part.data if sparse.issparse(part) else part
    if not np.isfinite(values).all():
        raise ValueError(f"a precomputed {what} must be finite, but this one holds NaN or infinity")
    if values.min(initial=0) < 0:
        row, column = np.unravel_index(part.argmin(), part.shape)
        raise ValueError(
            f"Negative values in data: a precomputed {what} must be non-negative, but [{first_row + row}, {column}] "
            f"is {part[row, column]:g}" + "; for correlations, set signed=True" * (what == "similarity")
        )
    return values.max(initial=0)


def _require_symmetric(part: Any, mirror: Any, first_row: int, largest: float, what: str) -> None:
    difference = abs(part - mirror)
    if difference.max() > _ASYMMETRY * largest:
        row, column = np.unravel_index(difference.argmax(), part.shape)
        raise ValueError(
            f"a precomputed {what} must be symmetric, but [{first_row + row}, {column}] is {part[row, column]:g} "
            f"and [{column}, {first_row + row}] is {mirror[row, column]:g}"
        )

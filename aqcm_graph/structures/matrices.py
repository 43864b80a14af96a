"""What SciPy's sparse arrays lack."""

import numpy as np
from scipy import sparse


def off_diagonal(matrix: sparse.sparray) -> sparse.csr_array:
    """A copy without the diagonal."""
    return sparse.csr_array(sparse.triu(matrix, 1) + sparse.tril(matrix, -1))


def row_maxima(matrix: sparse.sparray) -> tuple[np.ndarray, np.ndarray]:
    """The first column with each row's largest entry, and that entry: −1 and 0 for an empty row. None is negative."""
    entries, (height, width) = matrix.tocoo(), matrix.shape
    columns, values = np.full(height, width), np.zeros(height)
    np.maximum.at(values, entries.row, entries.data)
    is_largest = entries.data == values[entries.row]
    np.minimum.at(columns, entries.row[is_largest], entries.col[is_largest])
    return np.where(columns < width, columns, -1), values


def ranks_in_groups(groups: np.ndarray) -> np.ndarray:
    """For sorted entries, such as those of a matrix by row, how many of the same group come before each."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups)

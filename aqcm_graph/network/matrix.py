"""An adjacency or biadjacency matrix as a network."""

import dataclasses
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..runtime.limits import check_size
from .checked import DEFAULT_WEIGHT, Network, from_edges, signed_adjacency
from .layered import with_matrices
from .sides import from_sides

_ROUNDING = 1e-12


def from_matrix(
    matrix: Any, signed: bool = False, labels: Sequence[Any] | None = None, two_sides: bool = False
) -> Network:
    """Labels are row numbers by default. It is directed unless it is symmetric but for rounding.

    A matrix that is not square has ``two_sides`` in any case, and its columns are numbered after its rows.
    """
    require_two_axes(matrix.shape)
    n, width = matrix.shape
    if sparse.issparse(matrix):
        check_size(count_nodes(matrix.shape), matrix.nnz)
        entries = matrix.tocoo(copy=False)
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        matrix = np.asarray(matrix)
        rows, columns = np.nonzero(matrix != 0)
        values = matrix[rows, columns]
    if values.dtype.kind == "c" and not values.imag.any():
        values = values.real
    if n != width or two_sides:
        network = from_sides(range(n), range(n, n + width), (rows, columns.astype(np.int64)), values, signed)
        if not (two_sides or sparse.issparse(matrix)) and (_lists_edges(matrix) or (n == 2 and _lists_edges(matrix.T))):
            warnings.warn(
                f"the array of shape {matrix.shape} looks like a list of edges, but is read as a table whose rows and "
                "columns are two sides; pass edges as a DataFrame with the columns source and target, or a table as "
                "a SciPy sparse array",
                stacklevel=2,
            )
        return network
    network = from_edges(range(n) if labels is None else labels, rows, columns, values, directed=True, signed=signed)
    rounding = max(_ROUNDING, 4 * float(np.finfo(np.float32).eps) * (values.dtype == np.float32))
    adjacency = _symmetrised(network.adjacency, rounding)
    negative = None if network.negative is None else _symmetrised(network.negative, rounding)
    if adjacency is None or (signed and negative is None):
        return network
    return dataclasses.replace(network, adjacency=adjacency, negative=negative, directed=False)


def require_two_axes(shape: tuple[int, ...]) -> None:
    """Refuse an array that is no matrix."""
    if len(shape) != 2:
        raise ValueError(f"a matrix must be square, or rectangular for two sides, but this one has shape {shape}")


def require_square(matrix: Any) -> None:
    """For callers whose rows are all the nodes."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but this one has shape {matrix.shape}")


def count_nodes(shape: Sequence[int]) -> int:
    """How many nodes a matrix of this shape has."""
    return max(shape) if len(set(shape)) == 1 else sum(shape)


def _lists_edges(array: np.ndarray) -> bool:
    """Whether the rows could be two node numbers and perhaps a weight. Zeros and ones alone are a table."""
    if array.shape[1] not in (2, 3) or array.dtype.kind not in "iuf" or not len(array):
        return False
    ends = array[:, :2]
    are_numbers = (ends >= 0).all() and (ends == np.rint(ends)).all() and ends.max() > 1
    return bool(are_numbers and (ends[:, 0] != ends[:, 1]).mean() > 0.5)


def _symmetrised(matrix: sparse.csr_array, rounding: float) -> sparse.csr_array | None:
    """With the larger of each two mirrored entries, or None if two differ by more than this share of it."""
    mirror = matrix.T.tocsr()
    if not (np.array_equal(matrix.indptr, mirror.indptr) and np.array_equal(matrix.indices, mirror.indices)):
        return None
    if np.array_equal(matrix.data, mirror.data):
        return matrix
    mirror.data, difference = np.maximum(matrix.data, mirror.data), abs(matrix.data - mirror.data)
    return mirror if (difference <= rounding * mirror.data).all() else None


def reweighted(network: Network, weight: Any, signed: bool) -> Network:
    """A matrix has one set of weights: they are used, or with None each becomes 1, or if ``signed`` its sign."""
    if weight is None:
        network = with_matrices(network if signed else _unsigned(network), sparse.csr_array.sign)
        return dataclasses.replace(network, loops=np.sign(network.loops))
    if not isinstance(weight, str):
        raise TypeError("weight cannot be a sequence for a matrix or a Network, which hold their own weights")
    require_default(weight, [DEFAULT_WEIGHT])
    return network


def _unsigned(network: Network) -> Network:
    below = network.negative_layers or {}
    layers = network.layers and {key: one + below[key] if key in below else one for key, one in network.layers.items()}
    adjacency = abs(signed_adjacency(network))
    return dataclasses.replace(network, adjacency=adjacency, layers=layers, negative=None, negative_layers=None)


def require_default(weight: str, present: Iterable[Any]) -> None:
    """Only the default name may be absent from every edge; any other is taken for a slip."""
    if weight != DEFAULT_WEIGHT:
        names = ", ".join(sorted(map(repr, present))) or "none"
        raise ValueError(f"no edge has the attribute weight={weight!r}; the edge attributes are: {names}")

"""The random walk behind the diffusion, and the series that turns it into ``expm(tW) − I``."""

import numpy as np
from scipy import sparse, special
from scipy.sparse.csgraph import connected_components

DEFAULT_TIME = (2**0.5 + 6 ** (1 / 3)) / 2
MAX_TIME = 100.0
_LIGHTEST = 1e-150  # relative to the heaviest edge; keeps sums and quotients of weights finite


def linked_nodes(adjacency: sparse.csr_array) -> np.ndarray:
    """The nodes that have an edge. The others take no part in the diffusion."""
    n = adjacency.shape[0]
    return np.flatnonzero(np.diff(adjacency.indptr) + np.bincount(adjacency.indices, minlength=n))


def scaled(adjacency: sparse.csr_array) -> sparse.csr_array:
    """The same graph with the heaviest edge at 1."""
    weights = np.maximum(adjacency.data / adjacency.data.max(initial=0), _LIGHTEST)
    return sparse.csr_array((weights, adjacency.indices, adjacency.indptr), shape=adjacency.shape)


def transitions(adjacency: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray]:
    """The matrix W of the walk, and the weight that leaves each node.

    If the graph is not strongly connected, both have one more node at the end: the hub, which is
    joined to every node with a tenth of the smallest weight.
    """
    adjacency = scaled(adjacency)
    if connected_components(adjacency, connection="strong", return_labels=False) > 1:
        spokes = sparse.csr_array(np.full((1, adjacency.shape[0]), adjacency.data.min() / 10))
        blocks = [[adjacency, spokes.T.tocsr()], [spokes, sparse.csr_array((1, 1))]]
        adjacency = sparse.block_array(blocks, format="csr")
    strength = adjacency.sum(axis=1)
    adjacency.data /= np.repeat(strength, np.diff(adjacency.indptr))
    return adjacency, strength


def series(t: float, tolerance: float, *, reversible: bool = False) -> np.ndarray:
    """Coefficients of W, W², … in a polynomial that is ``expm(tW) − I`` up to scale and ``tolerance``.

    An undirected walk is reversible and has its eigenvalues in [−1, 1], where Chebyshev's polynomials
    reach the tolerance in fewer terms. They are used while t is small enough for that to be stable.
    """
    powers = np.arange(1, 400)
    taylor = special.softmax(powers * np.log(t) - special.gammaln(powers + 1))
    if not reversible or t > 4:
        return _without_tail(taylor, tolerance)
    chebyshev = np.polynomial.chebyshev
    return chebyshev.cheb2poly(_without_tail(chebyshev.poly2cheb(taylor[:40]), tolerance))


def _without_tail(coefficients: np.ndarray, tolerance: float) -> np.ndarray:
    tails = np.cumsum(coefficients[::-1])[::-1]
    return coefficients[: max(2, np.count_nonzero(tails > tolerance))]

"""A multigraph, the counts of its blocks, and their description length in nats.

The length is the sum of four codes: for the blocks, the numbers of edges between them, the degrees within each, and
the edges themselves. A directed graph has two *directions*, outward and inward, and an undirected one has one.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from ..network import Network
from ..runtime.compiled import inner, kernel
from .counting import Tables, log_assignments, log_factorial, log_multisets, log_partitions, tables

_MOST_EDGES = 2**29  # so that every count fits 32 bits


def multiplicities(network: Network) -> tuple[sparse.csr_array, bool]:
    """The number of parallel edges for each pair, and whether that is their weight.

    Whole weights count, after division by their greatest common divisor. With any others, each edge counts once.
    """
    weights = network.adjacency.data
    is_whole = bool((weights == np.rint(weights)).all() and weights.max(initial=0) < 2**53)
    counts = weights.astype(np.int64) if is_whole else np.ones(len(weights), np.int64)
    counts //= np.gcd.reduce(counts) or 1
    is_whole &= counts.sum(dtype=np.float64) < _MOST_EDGES
    counts = counts if is_whole else np.ones_like(counts)
    return sparse.csr_array(
        (counts, network.adjacency.indices, network.adjacency.indptr), network.adjacency.shape
    ), is_whole


class Multigraph(NamedTuple):
    """CSR without loops, in which a node's row has its edges of both directions."""

    offsets: np.ndarray
    targets: np.ndarray  # int32
    direction: np.ndarray  # int32: 1 for an edge that comes in
    copies: np.ndarray  # int32
    degree: np.ndarray  # nodes × directions
    degree_class: np.ndarray  # likewise: a number for each distinct degree and direction

    @staticmethod
    def of(counts: sparse.csr_array, directed: bool) -> Multigraph:
        """From a matrix of whole numbers with an empty diagonal."""
        n, parts = counts.shape[0], [counts, sparse.csr_array(counts.T)][: 1 + directed]
        both = sparse.hstack(parts, format="csr")
        degree = np.column_stack([part.sum(axis=1) for part in parts]).astype(np.int64)
        direction, targets = np.divmod(both.indices.astype(np.int32), np.int32(max(n, 1)))
        offsets, copies = both.indptr.astype(np.int64), both.data.astype(np.int32)
        return Multigraph(offsets, targets, direction, copies, degree, _degree_classes(degree))

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.degree)

    @property
    def directed(self) -> bool:
        """Whether it has two directions."""
        return self.degree.shape[1] == 2

    @property
    def m(self) -> int:
        """The number of edges."""
        return int(self.degree.sum()) // 2

    def matrix(self) -> sparse.csr_array:
        """The inverse of `of`."""
        columns = self.targets + self.direction.astype(np.int64) * self.n
        return sparse.csr_array((self.copies, columns, self.offsets), (self.n, self.degree.size))[:, : self.n]


def _degree_classes(degree: np.ndarray) -> np.ndarray:
    keys = 2 * degree + np.arange(degree.shape[1])
    return np.unique(keys.ravel(), return_inverse=True)[1].reshape(degree.shape).astype(np.int32)


class Blocks(NamedTuple):
    """A partition without empty blocks, and its counts. Moves keep them up to date."""

    labels: np.ndarray  # int32
    sizes: np.ndarray
    totals: np.ndarray  # blocks × directions: the sums of the degrees
    between: np.ndarray  # [r, s] counts the edges from r to s, each once, and [r, B + s] those from s to r
    histogram: np.ndarray  # blocks × classes of degrees
    terms: np.ndarray  # each block's `block_term`

    @staticmethod
    def of(graph: Multigraph, labels: np.ndarray) -> Blocks:
        """For labels without gaps. The memory grows with the square of their number."""
        count, directions = int(labels.max()) + 1, graph.degree.shape[1]
        blocks = Blocks(
            labels.astype(np.int32),
            np.zeros(count, np.int64),
            np.zeros((count, directions), np.int64),
            np.zeros((count, directions * count), np.int32),
            np.zeros((count, graph.degree_class.max() + 1), np.int32),
            np.zeros(count),
        )
        _count(graph, blocks, tables())
        return blocks

    def fit(self) -> float:
        """The codes for the degrees and the edges, and the orders of the nodes, up to a constant of the graph."""
        return _fit(self, tables())


def pairs_among(count: Any, directed: bool) -> Any:
    """The pairs of so many blocks, each with itself included."""
    return count * count if directed else count * (count + 1) // 2


def between_blocks(counts: sparse.csr_array, labels: np.ndarray) -> sparse.csr_array:
    """The sums of a matrix's entries for each two blocks."""
    entries, shape = counts.tocoo(), (int(labels.max()) + 1,) * 2
    return sparse.csr_array((entries.data, (labels[entries.row], labels[entries.col])), shape)


def each_once(counts: sparse.csr_array, directed: bool) -> sparse.coo_array:
    """A matrix of edges with each counted once. A symmetric one has those on its diagonal twice."""
    once = sparse.coo_array(counts if directed else sparse.triu(counts), copy=True)
    once.data //= 1 + ((once.row == once.col) & (not directed))
    return once


def length_given_counts(counts: sparse.csr_array, directed: bool, labels: np.ndarray) -> float:
    """All codes but that for the numbers of edges between blocks. It takes any number of blocks, and self-loops."""

    def orders(matrix: sparse.csr_array) -> float:
        once = each_once(matrix, directed)
        return gammaln(once.data + 1.0).sum() + (not directed) * np.log(2) * once.data[once.row == once.col].sum()

    sizes = np.bincount(labels)
    length = log_assignments(sizes) + orders(counts) - orders(between_blocks(counts, labels))
    for degree in [counts.sum(axis=1), counts.sum(axis=0)][: 1 + directed]:
        totals = np.bincount(labels, degree).astype(np.int64)
        alike = np.unique(degree.astype(np.int64) * len(sizes) + labels, return_counts=True)[1]
        length += gammaln(totals + 1.0).sum() - gammaln(degree + 1.0).sum()
        length += sum(log_partitions(tables(), *pair) for pair in zip(totals.tolist(), sizes.tolist(), strict=True))
        length += gammaln(sizes + 1.0).sum() - gammaln(alike + 1.0).sum()
    return float(length)


def flat_length(counts: sparse.csr_array, directed: bool, labels: np.ndarray) -> float:
    """With a uniform code for the numbers of edges between blocks. It is graph-tool's ``BlockState.entropy()``."""
    if not len(labels):
        return 0.0
    pairs, m = pairs_among(int(labels.max()) + 1, directed), counts.sum() // (2 - directed)
    return length_given_counts(counts, directed, labels) + float(log_multisets(pairs, m))


@inner
def block_term(known: Tables, size: Any, outward: Any, inward: Any, directed: bool) -> float:
    """What a block adds to the length by its size and its sums of degrees alone."""
    term = log_factorial(known.factorial, outward) + log_partitions(known, outward, size)
    if directed:  # one factorial of the size cancels against the code for the blocks
        term += log_factorial(known.factorial, inward) + log_partitions(known, inward, size)
        term += log_factorial(known.factorial, size)
    return term


@inner
def inner_term(factorial: np.ndarray, edges: Any, directed: bool) -> float:
    """The orders of a block's own edges. An undirected one can also be turned round."""
    return log_factorial(factorial, edges) + (0.0 if directed else edges * math.log(2.0))


@kernel
def _count(graph: Multigraph, blocks: Blocks, known: Tables) -> None:
    labels, count, last = blocks.labels, len(blocks.sizes), graph.degree.shape[1] - 1
    for node in range(len(labels)):
        own = labels[node]
        blocks.sizes[own] += 1
        for direction in range(last + 1):
            blocks.totals[own, direction] += graph.degree[node, direction]
            blocks.histogram[own, graph.degree_class[node, direction]] += 1
        for entry in range(graph.offsets[node], graph.offsets[node + 1]):
            blocks.between[own, labels[graph.targets[entry]] + count * graph.direction[entry]] += graph.copies[entry]
    for block in range(count):
        blocks.between[block, block] //= 2 - last
        totals = blocks.totals[block, 0], blocks.totals[block, last]
        blocks.terms[block] = block_term(known, blocks.sizes[block], totals[0], totals[1], last > 0)


@kernel
def _fit(blocks: Blocks, known: Tables) -> float:
    total, count, directed = 0.0, len(blocks.sizes), blocks.totals.shape[1] > 1
    for block in range(count):
        total += blocks.terms[block] - inner_term(known.factorial, blocks.between[block, block], directed)
        for other in range(count if directed else block):
            total -= log_factorial(known.factorial, blocks.between[block, other]) * (other != block)
        for kind in range(blocks.histogram.shape[1]):
            total -= log_factorial(known.factorial, blocks.histogram[block, kind])
    return total

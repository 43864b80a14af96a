"""The checked form that every graph takes before anything is computed."""

from __future__ import annotations

import contextlib
import dataclasses
import decimal
import numbers
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .._pickles import lasting
from ..runtime.limits import check_size
from .attributes import beside
from .labels import label_order, native

DEFAULT_WEIGHT = "weight"
NOT_NEGATIVE = "weights must be finite numbers that are not negative, unless signed=True lets them push apart"


@lasting
@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A graph as arrays. Every function of this package that takes a graph takes one of these too.

    Attributes
    ----------
    labels
        The nodes, sorted. Node ``i`` of every array below is ``labels[i]``.
    adjacency
        Positive weights as a SciPy CSR array with an empty diagonal; ``[i, j]`` is the edge i → j.
        Parallel edges are added up. It is symmetric unless the network is directed.
    loops
        The weight of each node's self-loop. Only the evaluators read it.
    directed
        Whether edges have a direction.
    position
        Where each node stood in the graph or file that it came from.
    attributes
        The nodes' own data, from a graph, a file or a node table: a name, and a value per node or None.
    negative
        For a signed network, the sizes of the negative weights, in the form of ``adjacency``. Otherwise None.
    layers
        For a network with layers, the positive weights of each by its name; ``adjacency`` is their sum. Otherwise None.
    negative_layers
        Likewise for ``negative``.
    edge_attributes
        What a graph file says of its edges, for the exports: their ends as two rows of numbers, and a value per edge
        under each name. Otherwise None.
    """

    labels: list[Any]
    adjacency: sparse.csr_array
    loops: np.ndarray
    directed: bool
    position: np.ndarray
    attributes: dict[str, list[Any]] = dataclasses.field(default_factory=dict)
    negative: sparse.csr_array | None = None
    layers: dict[Any, sparse.csr_array] | None = None
    negative_layers: dict[Any, sparse.csr_array] | None = None
    edge_attributes: tuple[np.ndarray, dict[str, list[Any]]] | None = None

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        layers = "" if self.layers is None else f" in {len(self.layers):,} layer{'s' * (len(self.layers) != 1)}"
        return f"<Network: {len(self):,} nodes, {self.n_edges:,} {kind} edges{layers}>"

    @property
    def n_edges(self) -> int:
        """The number of distinct edges, self-loops included."""
        return signed_adjacency(self).nnz // (1 if self.directed else 2) + int(np.count_nonzero(self.loops))

    @cached_property
    def index(self) -> dict[Any, int]:
        """The number of each label."""
        return {label: number for number, label in enumerate(self.labels)}

    def edges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Sources, targets and weights, with each edge and each self-loop once."""
        entries = (signed_adjacency(self) if self.directed else sparse.triu(signed_adjacency(self))).tocoo()
        looped = np.flatnonzero(self.loops)
        return (
            np.concatenate([entries.row, looped]),
            np.concatenate([entries.col, looped]),
            np.concatenate([entries.data, self.loops[looped]]),
        )

    def to_networkx(self) -> Any:
        """A new networkx graph, with the edge attribute ``weight``."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        for node in np.argsort(self.position).tolist():
            known = {name: values[node] for name, values in self.attributes.items() if values[node] is not None}
            graph.add_nodes_from([(self.labels[node], known)])
        edges = zip(*(column.tolist() for column in self.edges()), strict=True)
        graph.add_weighted_edges_from((self.labels[u], self.labels[v], weight) for u, v, weight in edges)
        return graph

    def to_igraph(self) -> Any:
        """A new igraph graph in the order of ``labels``, with the attributes ``name`` and ``weight``."""
        import igraph

        sources, targets, weights = self.edges()
        graph = igraph.Graph(len(self), np.column_stack([sources, targets]), directed=self.directed)
        for name, values in beside(self.attributes, {"name": self.labels}).items():
            graph.vs[name] = values
        graph.es["weight"] = weights.tolist()
        return graph


def signed_adjacency(network: Network) -> sparse.csr_array:
    """The matrix with the negative weights too."""
    return network.adjacency if network.negative is None else network.adjacency - network.negative


def subnetwork(network: Network, nodes: np.ndarray) -> Network:
    """The network among ``nodes``, which are given as rising numbers."""
    chosen, by_layer = nodes.tolist(), (network.layers, network.negative_layers)
    layers, negative_layers = (some and {key: one[nodes][:, nodes] for key, one in some.items()} for some in by_layer)
    return Network(
        [network.labels[node] for node in chosen],
        network.adjacency[nodes][:, nodes],
        network.loops[nodes],
        network.directed,
        np.argsort(np.argsort(network.position[nodes])),
        {name: [values[node] for node in chosen] for name, values in network.attributes.items()},
        None if network.negative is None else network.negative[nodes][:, nodes],
        layers,
        negative_layers,
    )


def from_edges(
    labels: Sequence[Any],
    sources: np.ndarray,
    targets: np.ndarray,
    weights: Sequence[Any] | np.ndarray | None,
    *,
    directed: bool,
    attributes: Mapping[str, Sequence[Any]] | None = None,
    order_by: Sequence[Any] | None = None,
    signed: bool = False,
) -> Network:
    """Check and sort a list of edges whose ends are indices into the distinct ``labels``.

    Nodes are sorted by label, or by ``order_by`` if that is given. Only ``signed`` weights can be negative.
    """
    n = len(labels)
    check_size(n, len(sources))
    is_numbered = labels == range(n) if isinstance(labels, range) and order_by is None else False
    labels = list(labels) if is_numbered or set(map(type, labels)) <= {int, str} else list(map(native, labels))
    values = np.ones(len(sources)) if weights is None else _checked_weights(weights, labels, sources, targets, signed)

    order = np.arange(n) if is_numbered else label_order(labels if order_by is None else order_by)
    rank = np.empty(n, np.int32)
    rank[order] = np.arange(n)
    is_sorted = is_numbered or bool((np.diff(order) > 0).all())
    rows, columns = (ends.astype(np.int32, copy=False) if is_sorted else rank[ends] for ends in (sources, targets))
    if not directed:
        rows, columns = np.minimum(rows, columns), np.maximum(rows, columns)
    matrix = _added_up(rows, columns, values, n)
    if not np.isfinite(matrix.data).all():
        u, v = (labels[order[ends[np.argmax(abs(matrix.data))]]] for ends in matrix.tocoo().coords)
        raise ValueError(f"the weights of the parallel edges ({u!r}, {v!r}) add up to infinity")

    loops = matrix.diagonal()
    if loops.any():
        matrix = matrix - sparse.diags_array(loops, format="csr")
    matrix.eliminate_zeros()
    matrix = matrix if directed else sparse.csr_array(matrix + matrix.T)
    ordered = [] if is_sorted else order.tolist()

    def in_order(values: Sequence[Any]) -> list[Any]:
        return list(values) if is_sorted else [values[node] for node in ordered]

    return Network(
        in_order(labels),
        _positive(matrix) if signed else matrix,
        np.maximum(loops, 0),
        directed,
        order,
        {name: in_order(column) for name, column in (attributes or {}).items()},
        _positive(-matrix) if signed else None,
    )


def signs(weights: Iterable[Any]) -> np.ndarray:
    """What a signed graph keeps without its weights: −1 for a negative number, and 1 for anything else."""
    return np.where(np.fromiter(map(_number, weights), np.float64) < 0, -1.0, 1.0)


def _positive(matrix: sparse.csr_array) -> sparse.csr_array:
    """The positive entries. Some versions of SciPy's ``maximum`` would keep the others as stored zeros."""
    positive = matrix.copy()
    positive.data = np.maximum(positive.data, 0)
    positive.eliminate_zeros()
    return positive


def _added_up(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, n: int) -> sparse.csr_array:
    """Add up parallel edges from the lightest, so that rounding does not depend on their order."""
    matrix = sparse.csr_array((values, (rows, columns)), shape=(n, n))
    if matrix.nnz == len(values) or (values == np.rint(values)).all():
        return matrix
    # Two numbers add up alike in either order, so only rows that lost two entries or more need care.
    careful = np.bincount(rows, minlength=n) - np.diff(matrix.indptr) > 1
    chosen = careful[rows]
    pairs, values = rows[chosen].astype(np.int64) * n + columns[chosen], values[chosen]
    order = np.lexsort((values, pairs))
    with np.errstate(over="ignore"):
        sums = np.add.reduceat(values[order], np.flatnonzero(np.diff(pairs[order], prepend=-1)))
    matrix.data[np.repeat(careful, np.diff(matrix.indptr))] = sums
    return matrix


def _checked_weights(
    weights: Sequence[Any] | np.ndarray, labels: Sequence[Any], sources: np.ndarray, targets: np.ndarray, signed: bool
) -> np.ndarray:
    if len(weights) != len(sources):
        raise ValueError(f"weight has {len(weights):,} values, but the graph has {len(sources):,} edges")
    if isinstance(weights, np.ndarray) and weights.dtype.kind in "biuf":
        values = np.asarray(weights, np.float64)
    else:
        values = _numbers(weights)
    valid = np.isfinite(values) & (signed | (values >= 0))
    if not valid.all():
        # A self-loop takes no part in finding communities, so a diagonal of NaN or infinity is no fault.
        values = np.where(~np.isfinite(values) & (sources == targets), 0, values)
        bad = np.flatnonzero(~(np.isfinite(values) & (signed | (values >= 0))))
        if len(bad):
            weight, ends = native(weights[bad[0]]), (labels[sources[bad[0]]], labels[targets[bad[0]]])
            raise ValueError(f"edge {ends!r} has weight {weight!r}{_fault(weight, values[bad[0]])}")
    return values


def _fault(weight: Any, value: float) -> str:
    if isinstance(weight, str | bytes):
        return ", which is text; weights must be numbers, so convert them with float()"
    return f"; {NOT_NEGATIVE}" if -np.inf < value < 0 else "; weights must be finite numbers"


def _numbers(weights: Sequence[Any] | np.ndarray) -> np.ndarray:
    """NumPy is much faster than `_number`, but would read text too."""
    if set(map(type, weights)) <= {int, float, np.int32, np.int64, np.float32, np.float64}:
        with contextlib.suppress(OverflowError):
            return np.array(weights, np.float64)
    return np.fromiter(map(_number, weights), np.float64, len(weights))


def _number(weight: Any) -> float:
    """The weight as a float, or NaN if it is no real number."""
    try:
        return float(weight) if isinstance(weight, int | numbers.Real | np.bool_ | decimal.Decimal) else np.nan
    except OverflowError:
        return np.inf

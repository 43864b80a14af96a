"""What every partition raises. Each kind of input is a list of layers, and the optimiser knows of no kind.

    quality = Σ over communities of (inner weight − mᵀ C m)

The weights are the sum of the layers, each times its own weight, which may be negative. m is the sum of the
members' masses, of which each node has one per layer, or per side of it, and C couples them. With one layer and a mass
of ``degree × √(resolution / total degree)`` this is modularity, up to a factor and a constant.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from ..network.edges import Edges
from ..runtime.compiled import inner


@inner
def expected_weight(coupled_mass: np.ndarray, mass: np.ndarray, one: Any, other: Any, n_masses: Any) -> Any:
    """What chance puts between two groups. Their join, or a move of one into the other, gains their weight less this.

    ``mass`` has rows of ``n_masses`` entries, laid flat, and ``coupled_mass`` is the same times C.
    Kernels call this with two indices, and NumPy code with two arrays of them.
    """
    total = coupled_mass[one * n_masses] * mass[other * n_masses]
    for column in range(1, n_masses):
        total = total + coupled_mass[one * n_masses + column] * mass[other * n_masses + column]
    return total


class Layer(NamedTuple):
    """One kind of edge. Its own weights are positive."""

    edges: Edges
    weight: float = 1.0  # how much it counts
    resolution: float | None = None  # if it keeps one, whatever that of the search
    observed: bool = True  # False for ties that were inferred, which are no evidence for a verdict
    side: np.ndarray | None = None  # of each node, if the edges run between two

    @property
    def is_positive(self) -> bool:
        """Whether its edges can hold a community together."""
        return self.weight > 0

    def of_nodes(self, nodes: np.ndarray, edges: Edges) -> Layer:
        """That of the marked or listed nodes, given the edges among them."""
        return self._replace(edges=edges, side=None if self.side is None else self.side[nodes])


class Limits(NamedTuple):
    """What a community may hold. Column 0 counts nodes, and column 1 the labels of fixed nodes."""

    load: np.ndarray  # int64, a row per node
    most: np.ndarray  # int64

    def summed(self, groups: np.ndarray, count: int = 0) -> np.ndarray:
        """The load of each group."""
        return summed(groups, self.load, count).astype(np.int64)

    def broken(self, labels: np.ndarray) -> np.ndarray:
        """For each node, whether its community holds too much."""
        return (self.summed(labels) > self.most).sum(axis=1)[labels] > 0


class Objective(NamedTuple):
    """The quality of the partitions of a graph, whose nodes may be single nodes or whole groups."""

    edges: Edges  # the edges by which a community must be connected
    mass: np.ndarray  # n × r
    coupling: np.ndarray | None  # r × r; None for a plain graph, where it is 1
    scalable: np.ndarray  # for each column of the masses, whether the resolution applies to it
    layer_sum: Edges | None = None  # if it differs from ``edges``
    layers: tuple[Layer, ...] = ()  # as long as no edges have been contracted or left out
    limits: Limits | None = None

    @staticmethod
    def of(layers: Sequence[Layer], groups: np.ndarray | None = None, barber: bool = False) -> Objective:
        """Modularity at resolution 1, on the whole graph or on each of some ``groups`` of nodes alone.

        With ``barber``, the null model of a layer with two sides has edges only across them.
        """
        columns, blocks, scalable = [], [], []
        for layer in layers:
            degree = layer.edges.degree()
            total = degree.sum() or 1 if groups is None else np.maximum(np.bincount(groups, degree), 1)[groups]
            mass = degree / np.sqrt(total) * (1 if layer.resolution is None else np.sqrt(layer.resolution))
            side = layer.side if barber else None
            columns += [mass] if side is None else [mass * side, mass * ~side]
            blocks.append(float(layer.weight) * np.array([[1]] if side is None else [[0, 2], [2, 0]]))
            scalable += [layer.resolution is None] * len(blocks[-1])
        binding = [layer for layer in layers if layer.is_positive]
        coupling = linalg.block_diag(*blocks) if blocks[1:] else blocks[0]
        return Objective(
            sum_of(binding),
            np.column_stack(columns),
            None if coupling.tolist() == [[1]] else coupling,
            np.array(scalable),
            None if len(binding) == len(layers) else sum_of(layers),
            tuple(layers),
        )

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.mass)

    @property
    def net(self) -> Edges:
        """The weights that count, with their signs."""
        return self.edges if self.layer_sum is None else self.layer_sum

    @property
    def pooled(self) -> list[Layer]:
        """The layers that bind as one, and then the others. Evidence is of these, so that each counts by its weight."""
        side = self.layers[0].side if sum(layer.is_positive for layer in self.layers) == 1 else None
        return [Layer(self.edges, side=side), *(layer for layer in self.layers if not layer.is_positive)]

    @property
    def n_masses(self) -> int | None:
        """The masses per node, or None for a plain graph, for which kernels are compiled apart."""
        return None if self.coupling is None else len(self.coupling)

    @property
    def coupled_mass(self) -> np.ndarray:
        """The masses times C."""
        return self.mass if self.coupling is None else self.mass @ self.coupling

    @property
    def volume(self) -> np.ndarray:
        """One mass per node: how much the resolution weighs on it."""
        return self.mass[:, self.scalable].sum(axis=1) if self.n_masses else self.mass[:, 0]

    def simplified(self, groups: np.ndarray) -> Objective | None:
        """That of each group without the layers that push apart; or if it is one layer, without its weights."""
        if self.layer_sum:
            return Objective.of([layer for layer in self.layers if layer.is_positive], groups)
        weights = self.edges.weights
        if len(self.layers) > 1 or not np.ptp(weights):
            return None
        return Objective.of([self.layers[0]._replace(edges=self.edges._replace(weights=np.ones_like(weights)))], groups)

    def observed(self) -> Objective:
        """That of the user's own edges."""
        layers = [layer for layer in self.layers if layer.observed]
        return self if len(layers) == len(self.layers) else Objective.of(layers)

    def singles(self) -> np.ndarray:
        """The labels that leave each node alone."""
        return self.edges.singles()

    def scaled(self, factor: float | np.ndarray) -> Objective:
        """At this multiple of the resolution, which can be given for each node."""
        root = np.reshape(np.sqrt(factor), (-1, 1))
        return self._replace(mass=self.mass * (np.where(self.scalable, root, 1) if self.n_masses else root))

    def expected(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """`expected_weight` for pairs of nodes."""
        return expected_weight(self.coupled_mass.ravel(), self.mass.ravel(), one, other, self.mass.shape[1])

    def quality(self, labels: np.ndarray) -> float:
        """What the optimiser raises, up to a constant. A move or a join changes it by twice its gain."""
        return float(self.net.inner_degree(labels).sum() - self._expected_inside(labels).sum())

    def shares(self, labels: np.ndarray) -> tuple[float, float]:
        """Modularity is the first, less the resolution times the second. Both are shares of all the weight."""
        total = sum(abs(layer.weight) * layer.edges.weights.sum(dtype=np.float64) for layer in self.layers) or 1
        inside = self.scaled(0).quality(labels)
        expected = self._replace(mass=self.mass * self.scalable)._expected_inside(labels).sum()
        return float(inside / total), float(expected / total)

    def joining_gains(self, groups: np.ndarray) -> np.ndarray:
        """For each group, by how much the quality is higher than with its nodes alone."""
        weight, alone = np.bincount(groups, self.net.inner_degree(groups)), self.singles()
        return weight - self._expected_inside(groups) + np.bincount(groups, self.expected(alone, alone))

    def _expected_inside(self, labels: np.ndarray) -> np.ndarray:
        mass = summed(labels, self.mass)
        return self._replace(mass=mass).expected(*[np.arange(len(mass))] * 2)

    def contracted(self, groups: np.ndarray) -> Objective:
        """With a node for each group. The groups are numbered from 0, without gaps."""
        mass = summed(groups, self.mass)
        edges, layer_sum = self.edges.contracted(groups, len(mass)), self.layer_sum
        limits = self.limits and self.limits._replace(load=self.limits.summed(groups))
        return Objective(
            edges, mass, self.coupling, self.scalable, layer_sum and layer_sum.contracted(groups, len(mass)), (), limits
        )

    def inside(self, labels: np.ndarray) -> Objective:
        """Without the edges between communities, so that no move crosses a border."""
        layer_sum = self.layer_sum and self.layer_sum.inside(labels)
        return self._replace(edges=self.edges.inside(labels), layer_sum=layer_sum, layers=())

    def among(self, kept: np.ndarray, labels: np.ndarray | None = None) -> Objective:
        """That of the marked nodes, which keep their masses. With ``labels``, no edge joins two communities."""
        if labels is None and kept.all():
            return self
        edges = self.edges.among(kept, labels)
        layers = (
            layer.of_nodes(kept, edges if layer.edges is self.edges else layer.edges.among(kept, labels))
            for layer in self.layers
        )
        return self._replace(
            edges=edges,
            mass=self.mass[kept],
            layer_sum=self.layer_sum and self.layer_sum.among(kept, labels),
            layers=tuple(layers),
            limits=self.limits and self.limits._replace(load=self.limits.load[kept]),
        )


def summed(groups: np.ndarray, rows: np.ndarray, count: int = 0) -> np.ndarray:
    """The sum of the rows of each group."""
    if rows.shape[1] == 1:
        return np.bincount(groups, rows[:, 0], count)[:, None]
    return np.column_stack([np.bincount(groups, column, count) for column in rows.T])


def sum_of(layers: Sequence[Layer]) -> Edges:
    """The edges of all layers, each times its weight. Those that cancel stay, so that no edge is lost."""
    if len(layers) == 1 and layers[0].weight == 1:
        return layers[0].edges
    rows, columns = np.hstack([(layer.edges.rows(), layer.edges.targets) for layer in layers])
    weights = np.concatenate([layer.edges.weights * np.float32(layer.weight) for layer in layers])
    return Edges.of_matrix(sparse.csr_array((weights, (rows, columns)), (layers[0].edges.n,) * 2))

"""From the numbered edges of any table to one network, or to one for each of its layers or times."""

import dataclasses
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...runtime.limits import require_memory
from ..checked import Network, from_edges
from ..labels import native
from ..layered import from_layers
from ..sides import sided
from .messages import shown
from .names import DIRECTIONS
from .options import Split
from .windows import in_windows

Networks = Network | dict[Any, Network]  # the latter has a snapshot for each time

_MANY_SNAPSHOTS = 50


@dataclasses.dataclass(frozen=True)
class EdgeRows:
    """The two rows of ``ends`` are sources and targets, as places in ``labels``.

    ``arcs`` marks the edges that the input calls directed, and is None if it does not say. In a directed network, an
    edge that it calls undirected runs both ways. In an undirected one, a ``mirrored`` table's edge counts once if it is
    listed from both ends. Rows that add and remove edges have ``changes``.
    """

    labels: Sequence[Any]
    ends: np.ndarray
    weights: Sequence[Any] | np.ndarray | None
    arcs: np.ndarray | None
    directed: bool | None
    attributes: Mapping[str, Sequence[Any]] | None = None
    signed: bool = False
    mirrored: bool = False
    changes: tuple[np.ndarray, np.ndarray] | None = None  # whether each row adds its edge, and the rows in time

    @property
    def is_directed(self) -> bool:
        """What was asked for, or else what the edges say."""
        return self.arcs is not None and bool(self.arcs.any()) if self.directed is None else bool(self.directed)

    def two_sided(self) -> "EdgeRows":
        """With the sources as one side and the targets as another, whatever their names."""
        (rows, sources), (columns, targets) = (np.unique(side, return_inverse=True) for side in self.ends)
        labels, sides = sided(*([self.labels[node] for node in nodes.tolist()] for nodes in (rows, columns)))
        nodes = [*rows.tolist(), *columns.tolist()]
        attributes = {name: [values[node] for node in nodes] for name, values in (self.attributes or {}).items()}
        ends = np.stack([sources, targets + len(rows)])
        return dataclasses.replace(self, labels=labels, ends=ends, attributes=attributes | sides, mirrored=False)

    def network(self) -> Network:
        """All edges in one network. After changes, those that are left."""
        ends, weights, directed = self.ends, self.weights, self.is_directed
        if self.changes is not None:
            ends = ends[:, self._standing(np.zeros(ends.shape[1], np.int64), 1)[0]]
        if directed and self.arcs is not None and (weights is None or len(weights) == len(self.arcs)):
            back = np.flatnonzero(~self.arcs & (ends[0] != ends[1]))
            ends = np.hstack([ends, ends[::-1, back]])
            if isinstance(weights, np.ndarray):
                weights = np.concatenate([weights, weights[back]])
            elif weights is not None:
                weights = [*weights, *(weights[edge] for edge in back.tolist())]
        elif self.mirrored and not directed:
            counted = _without_mirrors(ends, np.asarray(weights))
            ends, weights = ends[:, counted], np.asarray(weights)[counted]
        return from_edges(
            self.labels, ends[0], ends[1], weights, directed=directed, attributes=self.attributes, signed=self.signed
        )

    def split(self, split: Split, cells: Any, where: Callable[[int], str]) -> Networks:
        """The layers or the snapshots. The Series ``cells`` has a value for each edge, and ``where`` names its row."""
        keys, places = _layers_or_windows(split, cells, where)
        if split.option == "layer":
            require_memory(16 * len(keys) * len(self.labels), f"a network with {len(keys):,} layers")
        whole, rows = dataclasses.replace(self, directed=self.is_directed, mirrored=False, changes=None), None
        if self.changes is not None:
            rows, places = self._standing(places, len(keys))
        order = np.argsort(places, kind="stable")
        bounds = np.cumsum(np.bincount(places, minlength=len(keys)))[:-1]
        groups = np.split(order if rows is None else rows[order], bounds) if keys else []
        empty = whole._part(places[:0])
        parts = {key: whole._part(rows) if len(rows) else empty for key, rows in zip(keys, groups, strict=True)}
        if split.option == "layer":
            return from_layers(parts) if parts else empty
        if split.window is None and len(parts) > _MANY_SNAPSHOTS and len(places) < sum(map(len, parts.values())):
            warnings.warn(
                f"each of the {len(parts):,} times is a snapshot, and they are nearly empty; "
                "set the option window to put several times in one",
                stacklevel=2,
            )
        return parts

    def _standing(self, places: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Each row that adds an edge, once for each window at whose end no later row has changed it; and the window."""
        assert self.changes is not None
        adds, order = self.changes
        ends = self.ends if self.is_directed else np.sort(self.ends, axis=0)
        pairs = ends[0].astype(np.int64) << 32 | ends[1]
        order = order[np.argsort(pairs[order], kind="stable")]
        until = np.where(np.diff(pairs[order], append=-1) == 0, np.roll(places[order], -1), count)
        lengths = np.maximum(until - places[order], 0) * adds[order]
        require_memory(100 * int(lengths.sum()), f"the edges of {count:,} snapshots", "set a longer window")
        first = np.repeat(places[order] + lengths - np.cumsum(lengths), lengths)
        return np.repeat(order, lengths), first + np.arange(len(first))

    def _part(self, rows: np.ndarray) -> Network:
        """Some of the edges, with only their nodes, which stay in the order of the input."""
        nodes, ends = np.unique(self.ends[:, rows].ravel(), return_inverse=True)
        chosen = nodes.tolist()
        return dataclasses.replace(
            self,
            labels=[self.labels[node] for node in chosen],
            ends=ends.reshape(2, -1),
            weights=None if self.weights is None else np.asarray(self.weights)[rows],
            arcs=None if self.arcs is None else self.arcs[rows],
            attributes={name: [values[node] for node in chosen] for name, values in (self.attributes or {}).items()},
        ).network()


def in_order_of_appearance(ends: np.ndarray, n_nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes in the order in which the rows mention them, and the ends as places in that order."""
    first = np.full(n_nodes, ends.size)
    for side in (0, 1):
        np.minimum.at(first, ends[side], np.arange(side, ends.size, 2))
    order = np.argsort(first)
    return order, np.argsort(order).astype(np.int32)[ends]


def parse_directions(kinds: Sequence[Any], codes: np.ndarray, where: Callable[[int], str]) -> np.ndarray:
    """Which edges Gephi's Type column calls directed. ``codes`` are places in its distinct values, in their order."""
    for code, kind in enumerate(kinds):
        if str(kind).lower() not in DIRECTIONS:
            raise ValueError(
                f"{where(int((codes == code).argmax()))} has the type {shown(kind)}, not Directed or Undirected; "
                "correct it, or turn the option directed off"
            )
    return np.array([kind.lower() == "directed" for kind in kinds])[codes]


def _without_mirrors(ends: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The rows, except those that repeat the previous edge between their nodes from its other end."""
    pairs = ends.min(axis=0).astype(np.int64) << 32 | ends.max(axis=0)
    order = np.argsort(pairs, kind="stable")
    earlier, later = order[:-1], order[1:]
    mirrored = (ends[:, earlier] == ends[::-1, later]).all(axis=0) & (weights[earlier] == weights[later])
    return np.delete(np.arange(len(pairs)), later[mirrored])


def _layers_or_windows(split: Split, cells: Any, where: Callable[[int], str]) -> tuple[list[Any], np.ndarray]:
    """The layers in their order of appearance or the starts of the windows, and each row's place among them."""
    import pandas as pd

    from .times import parse_times

    try:
        codes, distinct = pd.factorize(cells)
    except (TypeError, NotImplementedError):
        row = next((row for row, cell in enumerate(cells) if not pd.api.types.is_scalar(cell)), 0)
        raise ValueError(f"{where(row)} has several values as its {split.option}; keep one") from None
    if isinstance(distinct, pd.CategoricalIndex):
        distinct = distinct.astype(distinct.categories.dtype)
    blank = [] if distinct.dtype.kind in "iufmM" else [isinstance(one, str) and not one.strip() for one in distinct]
    if (lacking := (codes < 0) | np.isin(codes, np.flatnonzero(blank))).any():
        raise ValueError(f"{where(int(lacking.argmax()))} has no {split.option}; fill it in, or drop the row")
    if split.option == "layer":
        return list(map(native, distinct.tolist())), codes

    def fault(place: int, problem: str) -> ValueError:
        return ValueError(
            f"{where(int((codes == place).argmax()))} has the time {str(distinct[place])[:40]!r}, {problem}"
        )

    starts, places = in_windows(parse_times(distinct, fault), split.window)
    return starts, places[codes]

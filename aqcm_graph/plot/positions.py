"""Places for the nodes of a network. They depend on its hierarchy, but on no cut and no global random state.

Points are complex numbers throughout.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ..api.hierarchy import Hierarchy
from ..fitting.run import Run
from .outline import outline_of
from .view import view_of

_MOST_FOR_ALL_PAIRS = 400
_ROUNDS = 250
_DRAWS = 3  # neighbours and strangers per node and round

_positions: WeakKeyDictionary[Run, np.ndarray] = WeakKeyDictionary()


def positions_of(run: Run) -> np.ndarray:
    """An n × 2 array, in which similar neighbours are close."""
    if run not in _positions:
        random = np.random.default_rng(0)
        points, springs = _along_the_tree(run, random), _springs(run)
        linked = np.diff(springs.indptr) > 0
        if linked.any():
            settle = _all_pairs if linked.sum() <= _MOST_FOR_ALL_PAIRS else _sampled
            settled = settle(points[linked], springs[linked][:, linked], random)
            settled -= settled.mean()
            points[linked] = _spread(settled / np.abs(settled).max())
            points[~linked] = 1.15 * np.exp(2j * np.pi * np.arange((~linked).sum()) / max((~linked).sum(), 1))
        _positions[run] = np.column_stack([points.real, points.imag])
    return _positions[run]


def _along_the_tree(run: Run, random: np.random.Generator) -> np.ndarray:
    """A start on the unit circle, on which each branch has an arc."""
    n = len(run.network)
    place = outline_of(view_of(Hierarchy(run), None, show="tree")).start[:n]
    return np.exp(2j * np.pi * place / n) * random.uniform(0.7, 1, n)


def _springs(run: Run) -> sparse.csr_array:
    """The edges without directions, each as strong as its ends are similar, from nearly 0 to 1."""
    edges = run.input.edges.matrix().tocoo()
    strength = np.zeros(edges.nnz)
    with run.input.workers() as workers:
        placed = run.input.placed(workers)
    item = placed.items_of(np.arange(len(run.network)))
    known = (item[edges.row] >= 0) & (item[edges.col] >= 0)
    if known.any():
        strength[known] = placed.similarity.matrix()[item[edges.row[known]], item[edges.col[known]]]
    strength = (strength / (strength.max(initial=0) or 1)) ** 2 + 0.002
    return sparse.csr_array((strength, (edges.row, edges.col)), edges.shape)


def _all_pairs(points: np.ndarray, springs: sparse.csr_array, random: np.random.Generator) -> np.ndarray:
    """The forces of Fruchterman and Reingold, with a pull to the middle that keeps components in sight."""
    stiffness = springs.toarray() * (4 * len(points) / springs.sum())
    radius = np.sqrt(len(points))
    points = radius * points
    for temperature in np.linspace(0.15 * radius, 0.01, _ROUNDS):
        apart = points[:, None] - points
        distance = np.maximum(np.abs(apart), 1e-3)
        force = (apart * (distance**-2 - stiffness * distance)).sum(axis=1) - 0.4 * points
        points = points + force * temperature / np.maximum(np.abs(force), 10 * temperature)
    return points


def _sampled(points: np.ndarray, springs: sparse.csr_array, random: np.random.Generator) -> np.ndarray:
    """A neighbour embedding: each round draws a node to a few neighbours, and away from a few strangers."""
    n = len(points)
    total = np.append(0, np.cumsum(springs.data))
    low, high = total[springs.indptr[:-1]], total[springs.indptr[1:]]
    quantiles = low[:, None] + (high - low)[:, None] * (np.arange(32) + 0.5) / 32
    neighbours = np.ascontiguousarray(springs.indices[np.searchsorted(total, quantiles) - 1].T)
    points = (10 * points).astype(np.complex64)
    for temperature in np.linspace(1, 0.01, 2 * _ROUNDS).tolist():
        for row in random.integers(len(neighbours), size=_DRAWS):
            apart = points - points[neighbours[row]]
            points -= apart * (0.9 * temperature / (1 + 0.3 * np.abs(apart) ** 2))
            apart = points - points[random.integers(n, size=n)]
            squared = np.abs(apart) ** 2
            points += apart * (6 * temperature / ((0.1 + squared) * (1 + squared)))
        points *= 1 - 0.001 * temperature
    return points.astype(np.complex128)


def _spread(points: np.ndarray) -> np.ndarray:
    """Push apart the points in the unit disc that would hide each other."""
    gap = min(0.9 / np.sqrt(len(points)), 0.12)
    for _ in range(40 if len(points) < 5000 else 8):
        plane = np.column_stack([points.real, points.imag])
        nearest = KDTree(plane).query(plane, list(range(2, min(len(points), 5) + 1)))[1]
        apart = points[:, None] - points[nearest]
        distance = np.maximum(np.abs(apart), 1e-12)
        points = points + 0.4 * (apart / distance * np.maximum(gap - distance, 0)).sum(axis=1)
    return points

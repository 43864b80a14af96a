"""What the kernels rely on. They check no bounds, so nothing from a file reaches them before it passes here."""

from typing import Any

import numpy as np
from scipy import sparse

from ..paper.similarity.sources import Source
from ..runtime.limits import require_memory
from ..structures.dag import Dag
from ..structures.family import Family

_SPARE_LEVELS = 1000
_LEAST_DENSITY, _MOST_DENSITY = 1e-100, 1.001  # below, the density cut overflows; above is more than rounding


def require(holds: Any, rule: str) -> None:
    """Raise an error that states the rule, unless it holds everywhere."""
    if not np.all(holds):
        raise ValueError(rule)


def check_lists(name: str, lists: Family, bound: int) -> None:
    """Consecutive lists, each of rising numbers below ``bound``."""
    offsets, indices = lists
    in_order = offsets[0] == 0 and offsets[-1] == len(indices) and (offsets[:-1] <= offsets[1:]).all()
    require(in_order, f"the offsets of {name} must run from 0 to the number of indices")
    require((indices >= 0) & (indices < bound), f"the indices of {name} must be from 0 to {bound - 1}")
    require((np.diff(indices) > 0) | (np.diff(lists.owners) > 0), f"each list of {name} must rise")


def check_matrix(name: str, matrix: Any, *, symmetric: bool) -> None:
    """Finite weights off the diagonal, which are positive where a sparse matrix stores them."""
    is_sparse = sparse.issparse(matrix)
    values = matrix.data if is_sparse else matrix
    positive = values > 0 if is_sparse else values >= 0
    require(np.isfinite(values) & positive, f"the values of {name} must be finite and positive")
    require(matrix.diagonal() == 0, f"the diagonal of {name} must be empty")
    require(not symmetric or not (matrix != matrix.T).sum(), f"{name} must be symmetric")


def split_steps(values: np.ndarray, n: int) -> list[np.ndarray]:
    """The steps of a tree over ``n`` nodes. Each is as long as the one before has clusters, and the last has one."""
    steps: list[np.ndarray] = []
    while not steps or len(values):
        step, values = values[:n], values[n:]
        require(len(step) == n and len(steps) < _SPARE_LEVELS, "the steps of the tree must fit each other")
        require((step >= 0) & (step < n), "a step of the tree must not have more clusters than items")
        require(np.bincount(step) > 0, "the clusters of a step of the tree must be numbered without gaps")
        steps.append(step)
        n = int(step.max(initial=-1)) + 1
    require(n <= 1, "the tree must end in one cluster")
    return steps


def check_dag(dag: Dag, n: int, source: Source) -> None:
    """One rooted DAG over ``n`` nodes, as `Dag` describes it. Its lists have passed `check_lists`."""
    level, density, children = dag.level, dag.density, dag.children
    require(len(level) >= n and not level[:n].any() and (level[n:] > 0).all(), "only the nodes must be on level 0")
    require(level[:-1] <= level[1:], "the levels must not fall")
    require(level <= source.data.shape[0] + _SPARE_LEVELS, "there must not be far more levels than nodes")
    require(density[:n] == 1, "a node's density must be 1")
    in_range = (density == 0) | ((density >= _LEAST_DENSITY) & (density <= _MOST_DENSITY))
    require(in_range, "densities must be from 0 to 1")

    sizes = children.sizes
    require(not sizes[:n].any() and (sizes[n:] > 1).all(), "a node must have no children, and a cluster two or more")
    parent_level = level[children.owners]
    require(level[children.members] < parent_level, "children must be on lower levels than their parents")
    require(len(children.uncovered(len(level))) == min(len(level), 1), "there must be one root")
    require(dag.last_levels()[children.members] == parent_level - 1, "a vertex's parents must share a level")
    _check_members(dag, n)

    in_clusters = dag.members.members[n : dag.members.offsets[max(n, len(level) - 1)]]
    require(_is_linked(source)[in_clusters], "a node that is similar to nothing must be in no cluster but the root")


def _check_members(dag: Dag, n: int) -> None:
    members = dag.members
    alone = (members.sizes[:n] == 1).all() and np.array_equal(members.members[:n], np.arange(n))
    require(alone, "a node must be its own only member")
    most = np.minimum(np.bincount(dag.children.owners, members.sizes[dag.children.members]), n).sum()
    require_memory(6 * most, "checking the clusters")
    unions = dag.children.unions(members, n)
    same = np.array_equal(unions.sizes[n:], members.sizes[n:]) and np.array_equal(unions.members, members.members[n:])
    require(same, "a cluster must be the union of its children")


def _is_linked(source: Source) -> np.ndarray:
    linked = np.zeros(source.data.shape[0], bool)
    linked[source.linked()] = True
    return linked if source.subset is None else linked[source.subset]

"""A hierarchy of nested partitions as a table, and as SciPy's linkage."""

from typing import Any

import numpy as np

from ..network.hypergraph import listed_nodes
from ..structures.dag import Dag
from .clustering import Clustering
from .run import Run


def level_columns(run: Run) -> dict[str, np.ndarray]:
    """For each level, each node's cluster. Nodes are in the order of the input, and clusters by falling size."""
    dag, columns = _nested(run), {}
    for level in range(1, dag.n_levels + 1):
        clusters = Clustering.of(run, dag.members.take(dag.on_level(level)), {}).clusters
        column = columns[f"level_{level}"] = np.empty(dag.n_nodes, np.int64)
        column[run.network.position[clusters.members]] = clusters.owners
    return columns


def listed_levels(run: Run) -> tuple[list[Any], dict[str, np.ndarray]]:
    """The nodes that a table has, and their `level_columns`."""
    nodes, network = listed_nodes(run.network), run.network
    columns = {name: column[network.position[nodes]] for name, column in level_columns(run).items()}
    return [network.labels[node] for node in nodes.tolist()], columns


def linkage(run: Run) -> np.ndarray:
    """A cluster's children are paired off in rounds, so that a wide cluster does not become a deep one."""
    dag, n = _nested(run), len(run.network)
    rows: list[tuple[int, int, int, int]] = []
    number, sizes = run.network.position.tolist(), [1] * n
    for children, level in zip(dag.children.lists()[n:], dag.level[n:].tolist(), strict=True):
        queue = [number[child] for child in children]
        for place in range(0, 2 * len(children) - 2, 2):
            one, other = sorted(queue[place : place + 2])
            queue.append(len(sizes))
            sizes.append(sizes[one] + sizes[other])
            rows.append((one, other, level, sizes[-1]))
        number.append(queue[-1])
    return np.array(rows, np.float64).reshape(-1, 4)


def _nested(run: Run) -> Dag:
    dag = run.shape
    if len(dag.children.members) >= max(dag.n_vertices, 1):
        raise ValueError("the clusters of this hierarchy overlap; use its tree, whose levels are nested partitions")
    return dag

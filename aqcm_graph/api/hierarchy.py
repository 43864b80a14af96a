"""The public face of a run."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._pickles import lasting
from ..fitting.clustering import Clustering
from ..fitting.cuts import read_cut, refined
from ..fitting.levels import linkage, listed_levels
from ..fitting.options import CutOptions
from ..fitting.run import Run, Tree
from ..network.arrow import as_list
from ..partition.scale.profile import profile
from ..runtime.arguments import integer, one_of
from ..runtime.workers import Workers
from ..saving import read_saved, write_run
from ..structures.family import Family
from . import graphs
from .cluster import Cluster

if TYPE_CHECKING:
    import pandas as pd

    from .result import AQCMClustering


@lasting
class Hierarchy:
    """Clusters at every scale, from pairs of nodes up to the whole graph.

    ``aqcm(G).hierarchy`` is the merger's own record. There a cluster can have several parents, so it is a
    rooted DAG. ``aqcm(G).tree`` has nested partitions as its levels. Either is built once, on first use.

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm
    >>> hierarchy = aqcm(nx.karate_club_graph(), weight=None).hierarchy
    >>> hierarchy
    <Hierarchy: 34 nodes, 3 levels, 7 clusters>
    >>> [cluster.size for cluster in hierarchy.chain(0)]
    [7, 11, 34]
    >>> len(hierarchy.cut(n_communities=3).communities)
    3
    """

    def __init__(self, run: Run) -> None:
        self._run = run

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_levels", "tree")}

    def __repr__(self) -> str:
        dag = self._run.shape
        return f"<Hierarchy: {dag.n_nodes:,} nodes, {dag.n_levels} levels, {dag.n_vertices - dag.n_nodes:,} clusters>"

    @property
    def nodes(self) -> list[Any]:
        """The labels of the nodes, sorted."""
        return list(self._run.network.labels)

    @property
    def levels(self) -> list[list[list[Any]]]:
        """The levels, finest first. Each lists its clusters by falling size, those of one node included.

        Levels are counted from 1, as in the paper: ``levels[0]`` is level 1. The lists are new each time.
        """
        shown = (Clustering(self._run, level, {}).without_hyperedges() for level in self._levels)
        return [level.clusters.lists(self._run.network.labels) for level in shown]

    @cached_property
    def _levels(self) -> list[Family]:
        dag = self._run.shape
        families = (dag.members.take(dag.on_level(level + 1)) for level in range(dag.n_levels))
        return [Clustering.of(self._run, level, {}).clusters for level in families]

    @cached_property
    def tree(self) -> Hierarchy:
        """The community tree: nested partitions, of which the default one is a level. It is built on first use.

        Examples
        --------
        >>> import networkx as nx
        >>> from aqcm_graph import aqcm
        >>> result = aqcm(nx.ring_of_cliques(8, 5))
        >>> tree = result.tree
        >>> tree.levels[tree.default_level - 1] == result.communities
        True
        """
        if isinstance(self._run, Tree):
            return self
        with self._run.input.workers() as workers:
            return Hierarchy(self._run.tree(workers))

    @property
    def default_level(self) -> int | None:
        """For a community tree, the level that is the default partition. For any other hierarchy, None."""
        nesting = self._run.input.levels
        return nesting.default if nesting and isinstance(self._run, Tree) else None

    @property
    def root(self) -> Cluster:
        """The cluster of all nodes."""
        if not self._run.shape.n_vertices:
            raise ValueError("the hierarchy of a graph without nodes has no root")
        return Cluster(self._run, self._run.shape.n_vertices - 1)

    @property
    def clusters(self) -> list[Cluster]:
        """Every cluster of two or more nodes, once, from the finest level to the root."""
        dag = self._run.shape
        return [Cluster(self._run, vertex) for vertex in range(dag.n_nodes, dag.n_vertices)]

    def cluster(self, which: Cluster | int | Iterable[Any]) -> Cluster:
        """The cluster with an id, or the one most like a collection of nodes by Jaccard's index."""
        dag = self._run.shape
        if isinstance(which, Cluster):
            if which._run is self._run:
                return which
            which = which.members
        if not isinstance(which, Iterable):
            if integer("a cluster's id", which, 0) >= dag.n_vertices:
                raise ValueError(f"there is no cluster {which}: the ids end at {dag.n_vertices - 1}")
            return Cluster(self._run, int(which))
        shared, count = self._shared(which)
        return Cluster(self._run, int(np.argmax(shared / (dag.members.sizes + count - shared))))

    def chain(self, node: Any) -> list[Cluster]:
        """Every cluster that holds a node, or all of a collection of nodes or of a `Cluster`, from the finest up.

        A tuple that is a node stands for that node. As in `clusters`, those of a single node are left out.
        """
        if isinstance(node, Cluster):
            node = node.members
        is_single = isinstance(node, str | bytes) or not isinstance(node, Iterable) or self._has(node)
        shared, count = self._shared([node] if is_single else node)
        holders = np.flatnonzero(shared == count)
        return [Cluster(self._run, vertex) for vertex in holders[holders >= self._run.shape.n_nodes].tolist()]

    def branch(self, which: Cluster | int | Iterable[Any]) -> Hierarchy:
        """What lies below one cluster, as a hierarchy of its own. ``which`` is as for `cluster`.

        Similarities stay those of the whole graph. Partitions see only the edges inside the branch.
        """
        return Hierarchy(self._run.branch(self.cluster(which).id))

    def cut(
        self,
        cut: str | None = None,
        *,
        resolution: float | None = None,
        n_communities: int | None = None,
        level: int | None = None,
        min_size: int | None = None,
        min_strength: float | str | None = None,
        rank: int | None = None,
        max_size: int | None = None,
        initial_membership: Any = None,
        fixed: Any = None,
        partition: Any = None,
    ) -> AQCMClustering:
        """Read communities from the hierarchy. The arguments are those of `aqcm`."""
        wanted = CutOptions.among(locals())
        with self._run.input.workers() as workers:
            clustering = read_cut(self._run, wanted, workers)
        from .result import AQCMClustering

        return AQCMClustering(clustering, self)

    def profile(self) -> pd.DataFrame:
        """The distinct partitions from fine to coarse, one per row.

        Returns
        -------
        pandas.DataFrame
            ``communities`` is their number. ``cut(resolution=row.resolution)`` returns the partition.
            Between ``resolution_min`` and ``resolution_max`` no other row has a higher modularity.
            ``modularity`` is at resolution 1, without directions and self-loops. ``description_gain``
            is as in `AQCMClustering`.
        """
        import pandas as pd

        with self._run.input.workers() as workers:
            scales = profile(self._run.input.partitioner(workers), workers) if len(self._run.network) else []
        rows = [
            (int(found.labels.max()) + 1, *resolutions, found.modularity, found.gain) for found, *resolutions in scales
        ]
        columns = [
            "communities",
            "resolution",
            "resolution_min",
            "resolution_max",
            "modularity",
            "description_gain",
        ]
        return pd.DataFrame(rows, columns=columns)

    def refine(self, cut: str = "density") -> Hierarchy:
        """The paper's short tree, whose levels are partitions. ``cut="paper"`` gives the published one.

        That holds for the merger's hierarchy. On a community tree the rounds start from other groups, and
        ``cut="paper"`` warns of it.
        """
        one_of("cut", cut, ("density", "paper"))
        with self._run.input.workers() as workers:
            return Hierarchy(refined(self._run, cut, workers))

    def to_pandas(self) -> pd.DataFrame:
        """A row per node, in the graph's order, and a column per level: ``level_1`` is the finest.

        An entry is the index of the node's cluster in that level of `levels`.

        Raises
        ------
        ValueError
            If clusters overlap, as the merger's do. Those of `tree` and of `refine` never do.
        """
        import pandas as pd

        nodes, columns = listed_levels(self._run)
        return pd.DataFrame(columns, index=pd.Index(nodes, name="node", tupleize_cols=False))

    def to_linkage(self) -> np.ndarray:
        """SciPy's linkage matrix, for ``dendrogram``, ``fcluster`` and seaborn's ``clustermap``.

        Observation i is the graph's node i, as in `to_pandas`. A cluster's children all join at the
        height of its level, so ``fcluster(linkage, level, "distance")`` gives that level. As for
        `to_pandas`, clusters must not overlap.
        """
        return linkage(self._run)

    def to_networkx(self) -> Any:
        """The DAG from the root down to the nodes, with the attributes ``size``, ``density`` and ``level``.

        The leaves are the caller's labels, and the clusters are named ``"cluster <id>"``.
        """
        return graphs.to_networkx(self._run)

    def to_igraph(self) -> Any:
        """The same as `to_networkx`, for igraph. A vertex's index is its cluster's id."""
        return graphs.to_igraph(self._run)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file, from which `load` gives a hierarchy with the same cuts and the same `tree`.

        A kill or a full disk leaves an earlier file at ``path`` whole.

        Raises
        ------
        TypeError
            If a label is not an int, float, str, bool, None or bytes, or a tuple or frozenset of these.
        """
        write_run(self._run, path)

    def _has(self, node: Any) -> bool:
        try:
            return node in self._run.network.index
        except TypeError:  # it has no hash
            return False

    def _shared(self, nodes: Iterable[Any]) -> tuple[np.ndarray, int]:
        """How many of these nodes each cluster holds, and how many they are."""
        wanted = np.zeros(len(self._run.network), bool)
        for node in as_list(nodes):
            if not self._has(node):
                raise ValueError(f"{node!r} is not a node of this hierarchy")
            wanted[self._run.network.index[node]] = True
        if not wanted.any():
            raise ValueError("a cluster cannot be found from no nodes")
        members = self._run.shape.members
        return np.add.reduceat(wanted[members.members], members.offsets[:-1], dtype=np.int64), int(wanted.sum())


def load(path: str | os.PathLike[str], *, n_jobs: int | None = None, progress: bool | None = None) -> Any:
    """Read a hierarchy that `Hierarchy.save` wrote, in this release or an earlier one.

    A file that `TemporalResult.save` wrote gives that result.

    Parameters
    ----------
    path
        The file. No code in it is ever run.
    n_jobs, progress
        As for `aqcm`. They apply to later cuts.

    Raises
    ------
    ValueError
        If the file is truncated, damaged, foreign, too large, or in a newer format.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import tempfile
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     aqcm(nx.barbell_graph(4, 0)).hierarchy.save(f"{folder}/barbell.aqcm")
    ...     hierarchy = load(f"{folder}/barbell.aqcm")
    >>> hierarchy.cut(n_communities=2).communities
    [[0, 1, 2, 3], [4, 5, 6, 7]]
    """
    with Workers(n_jobs, progress), open(os.fspath(path), "rb") as stream:
        found = read_saved(stream)
    for run in [found] if isinstance(found, Run) else [one.run for one in found.clusterings]:
        run.input.n_jobs, run.input.progress = n_jobs, progress
    if isinstance(found, Run):
        return Hierarchy(found)
    from .temporal import TemporalResult

    return TemporalResult(found, Hierarchy)

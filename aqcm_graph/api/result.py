"""The result of a cut, as a cdlib ``NodeClustering``. Importing this module imports cdlib."""

from __future__ import annotations

import html
from functools import cached_property
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
import pandas as pd

from .._pickles import lasting
from ..description import trust
from ..description.identity import Lasting
from ..description.layers import layer_rows
from ..description.tables import column_of, community_rows, flow_columns, membership_columns, node_rows
from ..fitting.clustering import Clustering
from ..fitting.new_nodes import AsBefore, assigned
from ..fitting.summary import method_name, method_parameters, summary
from ..network.hypergraph import is_hyperedge, listed_nodes
from ..partition.modularity import total_modularity
from ..runtime.arguments import real
from .graphs import graph_for_cdlib

with matplotlib.rc_context():  # cdlib imports networkit if it is installed, which restyles all plots
    from cdlib import NodeClustering
    from cdlib.evaluation import FitnessResult

if TYPE_CHECKING:
    from .cluster import Cluster
    from .hierarchy import Hierarchy

_AS_BEFORE = AsBefore()


@lasting
class AQCMClustering(NodeClustering):
    """The communities that `aqcm` finds. It is a ``cdlib.NodeClustering``, with all the methods of one.

    Attributes
    ----------
    communities : list of lists
        The caller's own labels, by falling size. After `assign` they are in the order that they had before.
    hierarchy : Hierarchy
        The merger's hierarchy, from which further cuts are read.
    description_gain : float or None
        For a partition, how many nats shorter the graph's description is than with one community.
        If it is not positive, the graph does not support the split. For blocks it is that of the flat block
        model. None for the other cuts.
    method_name : str
        The cut and the mode, such as ``"AQCM (auto, exact)"``.
    method_parameters : dict
        The options of the call. ``mode``, ``k``, ``t`` and ``tau`` belong to the diffusion and the merger, and are
        None where they did not shape the result, as in the default partition.

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm
    >>> result = aqcm(nx.karate_club_graph(), weight=None, cut="density")
    >>> result
    AQCM (density, exact): 4 communities of 34 nodes
    sizes 5 to 11, median 5
    8 nodes unclustered, 0 in several communities
    no weights
    >>> result.expand().unclustered
    []
    """

    _lasting: Lasting | None = None  # for a snapshot

    def __init__(self, clustering: Clustering, hierarchy: Hierarchy) -> None:
        run, clusters = clustering.run, clustering.without_hyperedges().clusters
        parameters = method_parameters(clustering)
        # cdlib would turn labels that start with a backslash into integers, so it gets none.
        super().__init__([], None, method_name(clustering), parameters, clustering.overlaps)
        self._clustering = clustering
        # Blocks have a run of their own, for the sake of their tree.
        self.hierarchy = hierarchy if hierarchy._run.input is run.input else type(hierarchy)(run)
        self.communities = clusters.lists(run.network.labels)
        self.description_gain = clustering.gain
        n = len(run.network) - int(is_hyperedge(run.network).sum())
        self.node_coverage = (n - len(self.unclustered)) / n if n else 1.0

    def __repr__(self) -> str:
        return "\n".join(summary(self._clustering))

    def _repr_html_(self) -> str:
        title, *lines = map(html.escape, summary(self._clustering))
        return "<br>".join([f"<b>{title}</b>", *lines])

    @property
    def graph(self) -> Any:
        """The caller's graph. For a matrix it is a new networkx graph, and for igraph without names a named copy."""
        return graph_for_cdlib(self._clustering.run) if self._graph is None else self._graph

    @graph.setter
    def graph(self, graph: Any) -> None:
        self._graph = graph

    @property
    def tree(self) -> Hierarchy:
        """The community tree, of which the default partition is a level. See `Hierarchy.tree`."""
        return self.hierarchy.tree

    @property
    def description_lengths(self) -> dict[str, float] | None:
        """For blocks, the nats of the ``"flat"`` model, which decides them, and of the ``"nested"`` one of `tree`.

        They are the entropies of graph-tool's ``BlockState`` and ``NestedBlockState``. For other cuts this is None.
        """
        given = self._clustering.run.input
        if self._clustering.parameters["cut"] != "blocks":
            return None
        with given.workers() as workers:
            labels, levels = given.default(workers), given.nesting(workers)
        return {"flat": given.block_model.flat_length(labels), "nested": given.block_model.nested_length(levels)}

    @property
    def continues(self) -> list[Any] | None:
        """For each community, the label in ``initial_membership`` of the one that it continues, or None if it is new.

        Where the start was a result, labels are indices into its communities. Without a start this is None.
        """
        return None if self._clustering.continues is None else list(self._clustering.continues)

    @property
    def layers(self) -> pd.DataFrame | None:
        """For a network with layers, a row for each; otherwise None.

        ``weight`` is the factor on its edges' weights, as ``layer_weights`` takes it: 0 for a layer that does not
        follow the communities. ``share`` is its part of all the weight then. ``modularity`` is that of these
        communities on the layer alone, and ``edges`` their number.

        Examples
        --------
        >>> import networkx as nx
        >>> from aqcm_graph import aqcm
        >>> result = aqcm({"work": nx.ring_of_cliques(6, 8), "noise": nx.gnm_random_graph(48, 150, seed=1)})
        >>> result.layers["weight"].to_dict()
        {'work': 1.0, 'noise': 0.0}
        """
        return layer_rows(self._clustering)

    @property
    def unclustered(self) -> list[Any]:
        """The nodes that are in no community."""
        network, nodes = self._clustering.run.network, self._clustering.unclustered()
        return [network.labels[node] for node in nodes[~is_hyperedge(network)[nodes]].tolist()]

    @property
    def clusters(self) -> list[Cluster] | None:
        """Each community as a cluster of the hierarchy, or None if nodes have moved since the cut."""
        vertices = self._clustering.without_hyperedges().vertices
        return None if vertices is None else [self.hierarchy.cluster(vertex) for vertex in vertices.tolist()]

    @property
    def strengths(self) -> list[float]:
        """A number from 0 to 1 for each community, by which to rank them.

        It is the share of the members' edge weight that stays inside, counting two more edges per member
        as leaving, times the square root of the density.
        """
        return self._clustering.strengths()[: len(self.communities)].tolist()

    @property
    def confidence(self) -> pd.Series:
        """For each node, in the graph's order, the probability that it is in the right community.

        It comes from belief propagation under the planted partition, started from these communities. For blocks it is
        the posterior with all other nodes held in theirs. It holds as far as the model does, and is no p-value.
        It is computed on first use, and is the same in every run.

        Raises
        ------
        ValueError
            If the communities overlap or leave nodes out.
        """
        network = self._clustering.run.network
        nodes = listed_nodes(network)
        index = pd.Index(column_of(network.labels, nodes), name="node", tupleize_cols=False)
        return pd.Series(self._confidence[nodes], index, name="confidence")

    @cached_property
    def _confidence(self) -> np.ndarray:
        return trust.confidence(self._clustering)

    @property
    def stability(self) -> list[float]:
        """A number from 0 to 1 for each community: how well it is found again when a tenth of the edges is removed.

        It is the mean, over four such graphs, of its best Jaccard index with a community of the same cut. It is no
        p-value. It is computed on first use, and is the same in every run.

        Raises
        ------
        ValueError
            For points, and for the cuts of the merger's hierarchy.
        """
        return self._stability[: len(self.communities)].tolist()

    @cached_property
    def _stability(self) -> np.ndarray:
        return trust.stability(self._clustering)

    def describe(self, attribute: Any = None) -> pd.DataFrame:
        """A row per community, in their order.

        Parameters
        ----------
        attribute
            A node attribute, a mapping, or an array or Series in the graph's order. By default, all attributes
            whose values are categories.

        Returns
        -------
        pandas.DataFrame
            ``size``; a ``name`` that no other row has; the ``colour`` that it has in every picture;
            the ``key_members``, which have the most weight inside;
            the ``enriched`` values with q below 0.05, each with its share of the members that have a value and its
            fold; the communities that it is ``tied_to``, each with its share of the weight that leaves; and the
            `stability`, which is NaN for a cut that has none. With two sides, ``size_<side>`` counts each's members.
            Directed blocks have ``sends_to`` and ``receives_from``, with shares of their edges, their own included.
            A snapshot of `aqcm_temporal` has the lasting ``id``, which its pictures show, and that id's colour.

        Examples
        --------
        >>> import networkx as nx
        >>> from aqcm_graph import aqcm
        >>> aqcm(nx.karate_club_graph(), n_communities=2).describe("club")["name"].sort_values().tolist()
        ['Mr. Hi', 'Officer']
        """
        run, clusters = self._clustering.run, self._clustering.clusters
        table = community_rows(run.network, clusters, attribute, run.input.graph, self._lasting)
        if self._clustering.parameters["cut"] == "blocks" and run.network.directed:
            table = table.assign(**flow_columns(run.network, clusters))
        table = table.assign(stability=np.nan if trust.why_no_stability(self._clustering) else self._stability)
        if self._lasting is not None:
            table = table.assign(id=[number for number, _ in self._lasting])
        return table.iloc[: self._clustering.without_hyperedges().clusters.n_sets]

    def describe_nodes(self) -> pd.DataFrame:
        """A row per membership, as in `to_pandas`, with the node's role and its own attributes.

        ``degree`` is the weight of its edges, and ``within_degree`` that to the community's other members.
        ``within_degree_z`` is that in standard deviations of the community, and ``participation`` is 0 if all its
        weight goes to one community, and nears 1 as it spreads over many (Guimerà and Amaral, 2005).
        `confidence` is NaN for a cut that has none. Directions are added up, and negative edges left out.
        Directed blocks have ``in_degree`` and ``out_degree`` too.
        """
        return node_rows(self._clustering, None if trust.why_no_confidence(self._clustering) else self._confidence)

    @property
    def modularity(self) -> float:
        """`evaluation.modularity` at resolution 1, with the weights and directions of the fit.

        Examples
        --------
        >>> import networkx as nx
        >>> from aqcm_graph import aqcm
        >>> round(aqcm(nx.barbell_graph(4, 0)).modularity, 3)
        0.423
        """
        return total_modularity(self._clustering.run.network, self._clustering.clusters, 1)

    def newman_girvan_modularity(self) -> FitnessResult:
        """`modularity` in cdlib's form. cdlib's own is wrong for overlaps, unclustered nodes and directions."""
        return FitnessResult(score=self.modularity)

    def to_pandas(self) -> pd.DataFrame:
        """A row per membership, with the columns ``node``, ``community`` and ``strength``.

        ``community`` is an index into `communities`, and ``strength`` is the node's mean similarity to
        the other members. An unclustered node has one row, in which both are missing. With
        ``cut="overlap"`` there is also ``share``: the part of the node's inner edges that the community
        explains. A node's shares add up to 1. The last column is ``side`` if all edges run between two sides, which
        the graph declares or is too dense to have by accident.
        """
        clustering = self._clustering
        shares = {} if clustering.shares is None else {"share": clustering.shares}
        return pd.DataFrame(membership_columns(clustering, strength=clustering.membership_strengths(), **shares)[1])

    def assign(self, larger_graph: Any, weight: Any = _AS_BEFORE, *, features: Any = _AS_BEFORE) -> AQCMClustering:
        """A result for a graph with new nodes, in which old nodes keep their communities, and those their index.

        Each new node joins the one community that its edges favour, also through other new nodes, within the
        ``max_size`` of the first call. New nodes that nothing ties to a community are partitioned among themselves,
        and their communities follow the old ones; if this result leaves nodes unclustered, they are unclustered too.
        Old nodes that the graph lacks are dropped, and a community that loses them all stays as an empty list.

        Parameters
        ----------
        larger_graph
            Any graph that `aqcm` takes, with the old nodes under their old labels. A matrix has its new rows last.
        weight
            As for `aqcm`. By default it is that of the first call, unless that was a sequence.
        features
            As for `aqcm`, for all nodes of the larger graph. Attributes that the first call named are used again.

        Raises
        ------
        ValueError
            If the graph has no node in common with this result, or this is a result for points.

        Examples
        --------
        >>> import networkx as nx
        >>> from aqcm_graph import aqcm
        >>> G = nx.barbell_graph(4, 0)
        >>> result = aqcm(G)
        >>> G.add_edges_from([(8, 6), (8, 7), (9, 8), (10, 11)])
        >>> result.assign(G).communities
        [[0, 1, 2, 3], [4, 5, 6, 7, 8, 9], [10, 11]]
        """
        clustering = assigned(self._clustering, larger_graph, weight, features)
        return AQCMClustering(clustering, type(self.hierarchy)(clustering.run))

    def expand(self, rho: float = 0.0) -> AQCMClustering:
        """Let each unclustered node join the community that it prefers, if the preference is above ``rho``."""
        return AQCMClustering(self._clustering.expanded(real("rho", rho)), self.hierarchy)

    def disjoint(self) -> AQCMClustering:
        """Keep each node in only one of its communities: that of its largest share, or else its nearest core."""
        return AQCMClustering(self._clustering.disjoint(), self.hierarchy)

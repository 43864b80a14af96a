"""The entry points for cdlib, igraph and networkx."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..fitting.build import find, find_levels
from ..fitting.clustering import Clustering
from ..network import as_network
from ..network.checked import DEFAULT_WEIGHT
from ..network.convert import igraph_weights, is_igraph
from ..paper.merger import DEFAULT_TAU
from ..paper.similarity.exact import require_exact_memory
from ..paper.similarity.sources import GraphSource
from ..paper.similarity.walk import DEFAULT_TIME, MAX_TIME
from ..partition.modularity import total_modularity
from ..runtime.arguments import integer, real
from ..runtime.workers import Workers
from .hierarchy import Hierarchy
from .keywords import CDLIB, IGRAPH, NETWORKX, igraph_null_model, mirroring, networkx_null_model, vertex_values

if TYPE_CHECKING:
    from .result import AQCMClustering


class _Absent:
    def __repr__(self) -> str:
        return "<same as weight>"


@mirroring(CDLIB)
def aqcm(
    G: Any,
    weight: Any = DEFAULT_WEIGHT,
    *,
    cut: str | None = None,
    resolution: float | None = None,
    n_communities: int | None = None,
    level: int | None = None,
    min_size: int | None = None,
    min_strength: float | str | None = None,
    rank: int | None = None,
    max_size: int | None = None,
    initial_membership: Any = None,
    fixed: Any = None,
    signed: bool = False,
    features: Any = None,
    layer_weights: Any = None,
    mode: str = "auto",
    k: int | None = None,
    t: float = DEFAULT_TIME,
    tau: float = DEFAULT_TAU,
    n_jobs: int | None = None,
    progress: bool | None = None,
    seed: Any = None,
    client: Any = None,
    weights: Any = _Absent(),  # noqa: B008
    partition: Any = None,
) -> AQCMClustering:
    """Find communities, like an algorithm of cdlib.

    The default is this package's own: a Leiden-style search that chooses its own scale, and builds neither the
    diffusion nor the hierarchy. ``cut="paper"`` is the Automatic Quasi-Clique Merger as Payne and colleagues
    published it, and ``result.hierarchy`` is that method's hierarchy, which is built on first use.

    Parameters
    ----------
    G
        A networkx or igraph graph, a SciPy or NumPy adjacency matrix, a pandas DataFrame (a matrix with
        names, or an edge table), or what `read_network` returns. A mapping of such graphs gives the layers of one
        network, and a rectangular matrix a network with two sides.
        Parallel edges add up, and self-loops are ignored. It is never changed.
    weight
        The edge attribute with the weights, a sequence in edge order, or None for no weights. An edge
        without the attribute counts as 1. Only the default name may be absent from all edges.
    cut
        What to find. The first four and the last are ours.

        - ``"auto"``, the default: a partition into connected communities, at the scale the graph supports.
        - ``"modularity"``: a partition with high modularity at ``resolution``.
        - ``"overlap"``: communities that share nodes. Every node is in one or more.
        - ``"blocks"``: nodes that link alike, by a degree-corrected block model that starts from the paper's
          hierarchy. It follows directions, and finds roles, or a core with its periphery.
        - ``"density"``: small tight groups, which can overlap and leave nodes out.
        - ``"paper"``: the same exactly as published, without our step against collapse.
        - ``"groups"``: the strongest distinct clusters of all levels, which can overlap and nest.
    resolution
        Higher gives smaller communities. Giving it selects ``cut="modularity"``, where it defaults to 1.
    n_communities
        In place of a cut: a partition into exactly this many. With ``cut="blocks"``, the number of blocks.
    level
        In place of a cut: a level of the hierarchy, counted from 1 for the finest.
    min_size, max_size
        In a partition, a community that is too large is divided, and one that is too small joins its best
        neighbour. The last three cuts leave such groups out.
    min_strength
        For the last three cuts: leave out weaker groups. With ``"auto"`` the graph sets the threshold.
    rank
        For the two density cuts: 2 gives the best cut that avoids the first one's edges, and so on.
    initial_membership, partition
        Two names for a partition to go on from: a mapping from node to label, a list of labels in the order
        of the nodes, or any method's result. It may miss nodes, and name others. See `AQCMClustering.continues`.
    fixed
        A mapping from some nodes to labels. Those with the same label stay together, and the others apart.
        Or a label for every node, with None, NaN or −1 for the free ones. Or, beside ``initial_membership``, a
        boolean for every node, as leidenalg's ``is_membership_fixed``: the marked nodes keep their start.
    signed
        Whether negative weights are allowed. They push nodes apart. With ``weight=None``, each edge
        counts as 1 or −1, by the sign of its attribute ``weight``.
    features
        What is known of the nodes: an array or sparse matrix with a row per node in the order of the graph, a
        DataFrame whose index names the nodes, or the names of node attributes. Numbers, vectors, categories, tags
        and texts may be mixed, and may have gaps. The data decides how much they count, and the summary tells.
        They shape partitions, the tree and overlaps; the paper's hierarchy stays that of the edges.
    layer_weights
        A factor for each layer, by name or in their order, in place of those that are learnt. A negative one pushes
        apart. See `AQCMClustering.layers`.
    mode
        ``"exact"`` needs memory for n × n similarities, and ``"sparse"`` keeps ``k`` per node.
        ``"auto"`` is exact up to 5,000 nodes.
    k
        The similarities per node on the sparse path; 32 by default. The number of communities is ``n_communities``.
    t
        The time of the diffusion, above 0 and at most 100. Like ``mode``, ``k`` and ``tau``, it shapes the hierarchy
        and its cuts, and has no part in partitions, the tree or overlaps.
    tau
        How close to the best contribution an item must be to join a growing cluster in the same step.
    n_jobs
        The number of threads. None and −1 use all cores.
    progress
        Whether long work shows a bar. By default it does on a terminal and in a notebook.
    seed
        Accepted because other methods take one. The result does not depend on it.
    client
        A ``dask.distributed.Client`` whose workers search for the default partition. While it is open, they
        also grow the tree and compute the similarity.
    weights
        Another name for ``weight``, as in igraph and leidenalg. cdlib's other keywords are taken too:
        ``resolution_parameter`` is ``resolution``, and ``randomize`` has no effect.

    Returns
    -------
    AQCMClustering
        A ``cdlib.NodeClustering`` that also holds the `Hierarchy`.

    References
    ----------
    Payne, Fuller, Spirou and Zhang, *The Automatic Quasi-clique Merger algorithm*, arXiv:2103.04186.

    Examples
    --------
    >>> import networkx as nx
    >>> result = aqcm(nx.ring_of_cliques(30, 5))
    >>> len(result.communities), result.communities[0]
    (30, [0, 1, 2, 3, 4])
    >>> len(result.hierarchy.cut(n_communities=6).communities)
    6
    """
    options = {name: value for name, value in locals().items() if name not in ("G", "weight")}
    clustering = find(G, _weight(weight, options), **options)
    from .result import AQCMClustering

    return AQCMClustering(clustering, Hierarchy(clustering.run))


@mirroring(IGRAPH, aqcm)
def community_aqcm(
    g: Any, weights: Any = None, return_levels: bool = False, resolution: float | None = None, **options: Any
) -> Any:
    """Find communities like igraph's ``Graph.community_multilevel``.

    As everywhere in igraph, weights are used only if ``weights`` names or lists them; without that,
    ``signed=True`` reads only the signs of the attribute ``weight``. With
    ``return_levels`` the result is a list of partitions from fine to coarse. Further options are those
    of `aqcm`, and so is the default: our own search, not the paper's cut.

    It takes the keywords of ``Graph.community_leiden`` too. ``objective_function``, ``node_weights`` and
    ``node_in_weights`` ask for igraph's quality at ``resolution``, and give the result the attribute ``quality``.
    Without them a ``resolution`` is that of modularity, not of CPM. ``beta`` and ``n_iterations`` have no effect.

    Returns
    -------
    igraph.VertexClustering or igraph.VertexCover
        A cover if the communities overlap or leave nodes out. Either has the attributes ``hierarchy``,
        ``description_gain`` and ``continues``.

    Examples
    --------
    >>> import igraph
    >>> community_aqcm(igraph.Graph.Famous("Zachary"), n_communities=2).sizes()
    [18, 16]
    """
    if not is_igraph(g):
        raise TypeError(f"g must be an igraph graph, not {type(g).__name__}; aqcm() takes any graph")
    weights = _weight(weights, options, "weight", None)
    if isinstance(weights, Iterator):
        weights = list(weights)
    if isinstance(weights, str) and g.ecount() and weights not in g.es.attributes():
        raise ValueError(f"no edge has the attribute weights={weights!r}; the edge attributes are: {g.es.attributes()}")
    graph = g
    if "name" in g.vs.attributes() and len(set(g.vs["name"])) < g.vcount():
        graph = g.copy()
        del graph.vs["name"]
    null_model = igraph_null_model(g, options)
    options["initial_membership"] = vertex_values(g, "initial_membership", options.get("initial_membership"))

    def converted(found: Clustering) -> Any:
        result = _for_igraph(g, found, weights)
        if null_model is not None:
            labels = found.clusters.holders(g.vcount()).members
            result.quality = null_model.quality(found.run.network, labels, found.parameters["resolution"])
        return result

    if return_levels:
        return list(map(converted, find_levels(graph, weights, null_model, resolution=resolution, **options)))
    return converted(find(graph, weights, null_model, resolution=resolution, **options))


@mirroring(NETWORKX, aqcm)
def aqcm_communities(
    G: Any, weight: Any = DEFAULT_WEIGHT, resolution: float | None = None, **options: Any
) -> list[set[Any]]:
    """Find communities like networkx's ``louvain_communities``: a list of sets of nodes.

    Further options are those of `aqcm`, and so is the default: our own search, not the paper's cut.

    Of networkx's keywords, ``metric`` asks for its quality at ``resolution``, and ``max_level`` for that level of
    `aqcm_partitions` at ``resolution``. ``threshold``, ``theta`` and ``backend`` have no effect.

    Examples
    --------
    >>> import networkx as nx
    >>> aqcm_communities(nx.barbell_graph(4, 0))
    [{0, 1, 2, 3}, {4, 5, 6, 7}]
    """
    weight, null_model = _weight(weight, options), networkx_null_model(options)
    if (max_level := options.pop("max_level", None)) is None:
        return _sets(find(G, weight, null_model, resolution=resolution, **options))
    max_level, resolution = integer("max_level", max_level), 1 if resolution is None else resolution
    return _sets(find_levels(G, weight, null_model, resolution=resolution, **options)[:max_level][-1])


@mirroring(NETWORKX._replace(honoured=("metric",)), aqcm)
def aqcm_partitions(
    G: Any, weight: Any = DEFAULT_WEIGHT, resolution: float | None = None, **options: Any
) -> Iterator[list[set[Any]]]:
    """Yield partitions from fine to coarse, like networkx's ``louvain_partitions``.

    They are the rows of `Hierarchy.profile`. Each is polished at its own scale, so they need not nest,
    and the last is the graph's components. With a ``resolution`` or a ``metric`` they nest instead, and end with what
    `aqcm_communities` gives for it. Further options are those of `aqcm` that choose no cut. ``threshold``, ``theta``
    and ``backend`` have no effect.

    Examples
    --------
    >>> import networkx as nx
    >>> [len(partition) for partition in aqcm_partitions(nx.barbell_graph(4, 0))]
    [4, 2, 1]
    """
    weight, null_model = _weight(weight, options), networkx_null_model(options)
    return map(_sets, find_levels(G, weight, null_model, resolution=resolution, **options))


def diffusion_similarity(
    G: Any,
    weight: Any = DEFAULT_WEIGHT,
    *,
    t: float = DEFAULT_TIME,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> np.ndarray:
    """The exact diffusion similarity, as a float32 array with rows in the order of the graph's nodes.

    The diagonal is 1. A node without edges has similarity 0 to all others. The arguments are those
    of `aqcm`.

    Examples
    --------
    >>> import networkx as nx
    >>> diffusion_similarity(nx.star_graph(2)).round(2)
    array([[1.  , 0.93, 0.93],
           [0.93, 1.  , 1.  ],
           [0.93, 1.  , 1.  ]], dtype=float32)
    """
    t = real("t", t, positive=True, most=MAX_TIME)
    network = as_network(G, weight)
    n = len(network)
    require_exact_memory(n, 'aqcm(G, mode="sparse") does without it')
    with Workers(n_jobs, progress) as workers:
        similarity, nodes = GraphSource(network.adjacency, t, None).compute(workers)
    matrix, places = similarity.matrix(), network.position[nodes]
    if not np.array_equal(places, np.arange(n)):
        matrix = np.zeros((n, n), np.float32)
        matrix[np.ix_(places, places)] = similarity.matrix()
    np.fill_diagonal(matrix, 1)
    return matrix


def _weight(weight: Any, options: dict[str, Any], alias: str = "weights", default: Any = DEFAULT_WEIGHT) -> Any:
    """The weights under either of their names. The other name is taken out of the options."""
    other = options.pop(alias, _Absent())
    if isinstance(other, _Absent):
        return weight
    if not (weight is default or (isinstance(weight, str) and weight == default)):
        raise TypeError("weight and weights are two names for one argument; give only one of them")
    return other


def _sets(clustering: Clustering) -> list[set[Any]]:
    return list(map(set, clustering.without_hyperedges().clusters.lists(clustering.run.network.labels)))


def _for_igraph(graph: Any, clustering: Clustering, weights: Any) -> Any:
    import igraph

    clusters = clustering.clusters.renamed(clustering.run.network.position)
    if clustering.overlaps or len(clustering.unclustered()):
        result = igraph.VertexCover(graph, clusters.lists())
    else:
        weights = None if weights is None else list(map(float, igraph_weights(graph, weights)))
        scoring = {"weights": weights, "resolution": clustering.parameters.get("resolution", 1)}
        # igraph's modularity refuses negative weights.
        network, membership = clustering.run.network, clusters.holders(graph.vcount()).members.tolist()
        signed = (
            None if network.negative is None else total_modularity(network, clustering.clusters, scoring["resolution"])
        )
        result = igraph.VertexClustering(graph, membership, signed, modularity_params=scoring)
    result.hierarchy, result.description_gain = Hierarchy(clustering.run), clustering.gain
    result.continues = clustering.continues
    return result

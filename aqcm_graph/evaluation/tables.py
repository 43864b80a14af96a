"""A table for a clustering, and one for a hierarchy."""

from typing import Any

import numpy as np
import pandas as pd

from ..api.hierarchy import Hierarchy
from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from ..runtime.arguments import real
from ..structures.family import Family
from .block_model import description_length_of
from .blocks import Directions, Separation, directions_of, unweighted
from .inputs import check_hierarchy, read
from .makeup import composition_columns
from .quality import community_terms, modularity_of

_LEVEL_COLUMNS = [
    *("communities", "unclustered", "coverage", "overlap"),
    *("size_mean", "size_std", "size_median", "size_min", "size_max"),
    *("modularity", "separation", "description_length", "edge_dense"),
    *("dense_mean_separation", "dense_separation", "dense_separation_std", "dense_separation_min"),
]


def community_table(
    G: Any,
    communities: Any,
    *,
    attribute: Any = None,
    weight: Any = DEFAULT_WEIGHT,
    resolution: float = 1,
    signed: bool = False,
    bipartite: bool = False,
) -> pd.DataFrame:
    """A row per community, in the order given.

    Parameters
    ----------
    G, communities, weight, resolution, signed
        As in `modularity`.
    attribute
        A node attribute, for which the columns of `composition` are added.
    bipartite
        Whether modularity is Barber's, and P counts only the pairs across the graph's two sides.

    Returns
    -------
    pandas.DataFrame
        ``size``; ``shared``, its members that are in other communities too; ``inner_edges``;
        ``probability``, which is ``P[l, l]``; ``modularity``, its term of the sum; ``mean_separation``
        and ``separation``, the mean of Δ and its least value δ, over all other communities and
        unclustered nodes; and ``edge_dense``, whether ``P[l, l]`` exceeds its P to each of those.

    Examples
    --------
    >>> import networkx as nx
    >>> table = community_table(nx.barbell_graph(3, 0), [[0, 1, 2], [3, 4]])
    >>> table[["inner_edges", "separation", "edge_dense"]].round(2).values.tolist()
    [[3, 0.83, True], [1, 0.0, False]]
    """
    resolution = real("resolution", resolution)
    network, clusters, directions = read(G, communities, weight, signed, bipartite)
    holds, separation = clusters.matrix(len(network), np.float64), Separation.of(network, clusters, directions)
    inner_arcs = (holds @ unweighted(network)).multiply(holds).sum(axis=1).astype(np.int64)
    columns = {
        "size": clusters.sizes,
        "shared": clusters.filtered(np.bincount(clusters.members)[clusters.members] > 1).sizes,
        "inner_edges": inner_arcs // (1 if network.directed else 2),
        "probability": separation.probability,
        "modularity": community_terms(network, clusters, resolution, directions),
        "mean_separation": separation.mean,
        "separation": separation.least,
        "edge_dense": separation.edge_dense,
    }
    if attribute is not None:
        columns |= composition_columns(G, network, clusters, attribute)
    return pd.DataFrame(columns).rename_axis("community")


def level_table(hierarchy: Hierarchy, *, resolution: float = 1, bipartite: bool = False) -> pd.DataFrame:
    """A row per level of a hierarchy, measured on the graph and the weights that it was built from.

    As in the paper, a cluster of one node counts as an unclustered node.

    Parameters
    ----------
    hierarchy
        Such as ``aqcm(G).hierarchy``, its refinement, or a branch of either.
    resolution, bipartite
        As in `community_table`.

    Returns
    -------
    pandas.DataFrame
        Indexed by level, from 1 for the finest. It has the measures of `compare`, the number of
        ``unclustered`` nodes, and statistics of the sizes. ``edge_dense`` counts the edge-dense clusters.
        Over those alone, ``dense_mean_separation`` is the mean Δ, and ``dense_separation`` is the mean δ,
        with its ``_std`` and ``_min``. Standard deviations are those of a sample.

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm
    >>> table = level_table(aqcm(nx.karate_club_graph(), weight=None).hierarchy)
    >>> table.index.tolist(), table["size_max"].tolist()[-1]
    ([1, 2, 3], 34)
    """
    check_hierarchy(hierarchy)
    resolution = real("resolution", resolution)
    network, dag = hierarchy._run.network, hierarchy._run.shape
    directions = directions_of(network, bipartite)
    levels, rows = pd.RangeIndex(1, dag.n_levels + 1, name="level"), []
    for level in levels:
        vertices = dag.on_level(level)
        clusters = dag.members.take(vertices[vertices >= dag.n_nodes])
        separation, sizes = Separation.of(network, clusters, directions), pd.Series(clusters.sizes)
        mean, least = (pd.Series(values[separation.edge_dense]) for values in (separation.mean, separation.least))
        rows.append(
            measures(network, clusters, separation, resolution, directions)
            | {f"size_{name}": getattr(sizes, name)() for name in ("mean", "std", "median", "min", "max")}
            | {
                "unclustered": len(clusters.uncovered(len(network))),
                "edge_dense": len(least),
                "dense_mean_separation": mean.mean(),
                "dense_separation": least.mean(),
                "dense_separation_std": least.std(),
                "dense_separation_min": least.min(),
            }
        )
    return pd.DataFrame(rows, index=levels, columns=_LEVEL_COLUMNS)


def measures(
    network: Network, clusters: Family, separation: Separation, resolution: float, directions: Directions
) -> dict[str, float]:
    """What describes a whole clustering without a truth."""
    memberships = pd.Series(np.bincount(clusters.members, minlength=len(network)))
    return {
        "communities": int(np.count_nonzero(clusters.sizes)),
        "coverage": (memberships > 0).mean(),
        "overlap": (memberships > 1).mean(),
        "modularity": modularity_of(network, clusters, resolution, directions),
        "separation": pd.Series(separation.least).mean(),
        "description_length": description_length_of(network, clusters, directions),
    }

"""What communities are made of, by a node attribute."""

from typing import Any

import numpy as np
import pandas as pd

from ..description.enrichment import enriched_pairs
from ..network import Network
from ..network.values import groups_by_value
from ..structures.family import Family
from ..structures.matrices import row_maxima
from .blocks import ratio
from .inputs import read

_MOST_ROWS = 1_000_000


def composition(G: Any, communities: Any, attribute: Any) -> pd.DataFrame:
    """Each community's most common value of a node attribute. `enrichment` has those that set it apart.

    Parameters
    ----------
    G, communities
        As in `modularity`.
    attribute
        The name of a node attribute, or a mapping from node to value. None, NaN and absence mean that the
        value is unknown. A list or a set gives a node several values.

    Returns
    -------
    pandas.DataFrame
        A row per community. ``known`` is how many of its ``size`` members have a value. ``main_value`` is
        the most common, and the first in sorted order on a tie. ``share_of_community`` is the share of all
        members that have it, and ``share_of_value`` is the community's share of all nodes that have it.

    Examples
    --------
    >>> import networkx as nx
    >>> table = composition(nx.karate_club_graph(), [range(10), range(24, 34)], "club")
    >>> table[["main_value", "share_of_community", "share_of_value"]].round(2).values.tolist()
    [['Mr. Hi', 0.9, 0.53], ['Officer', 1.0, 0.59]]
    """
    network, clusters, _ = read(G, communities, None)
    columns = {"size": clusters.sizes, **composition_columns(G, network, clusters, attribute)}
    return pd.DataFrame(columns).rename_axis("community")


def enrichment(G: Any, communities: Any, attribute: Any) -> pd.DataFrame:
    """Which values of a node attribute are more common in each community than in the whole.

    Parameters
    ----------
    G, communities, attribute
        As in `composition`. Nodes without a value are left out of all counts.

    Returns
    -------
    pandas.DataFrame
        A row per ``community`` and ``value``, by community and then by rising ``p``. ``count`` of the community's
        ``known`` members have the value, and ``total`` nodes in all. ``fold`` is ``count`` over ``expected``.
        ``p`` is the hypergeometric chance of that count or more, and ``q`` is Benjamini and Hochberg's adjustment
        over all pairs. Beyond a million pairs, the rows with a count of 0 are left out, which changes no ``q``.

    Examples
    --------
    >>> import networkx as nx
    >>> table = enrichment(nx.karate_club_graph(), [range(10), range(24, 34)], "club")
    >>> table.query("q < 0.05")[["community", "value", "count", "fold"]].values.tolist()
    [[0, 'Mr. Hi', 9, 1.8], [1, 'Officer', 10, 2.0]]
    """
    network, clusters, _ = read(G, communities, None, signed=True)
    groups, values = groups_by_value(G, network, attribute, "attribute")
    table = enriched_pairs(clusters, groups, len(network), clusters.n_sets * groups.n_sets <= _MOST_ROWS)
    table = table.sort_values(["community", "p", "fold"], ascending=[True, True, False], ignore_index=True)
    return table.assign(value=pd.Series([values[number] for number in table["value"].tolist()], dtype=object))


def composition_columns(graph: Any, network: Network, clusters: Family, attribute: Any) -> dict[str, Any]:
    """The columns of `composition` that follow the size."""
    groups, values = groups_by_value(graph, network, attribute, "attribute")
    main, count = row_maxima(clusters.intersections(groups, len(network)))
    count[main < 0] = np.nan
    names = [*values, None]
    return {
        "known": clusters.filtered(np.isin(clusters.members, groups.members)).sizes,
        "main_value": pd.Series([names[number] for number in main.tolist()], dtype=object),
        "share_of_community": ratio(count, clusters.sizes),
        "share_of_value": ratio(count, np.append(groups.sizes, 0)[main]),
    }

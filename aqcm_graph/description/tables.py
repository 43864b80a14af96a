"""A row per community, and a row per node."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..fitting.clustering import Clustering
from ..fitting.series import Series, common_numbers, union
from ..network import Network
from ..network.attributes import beside, display_names, free_name
from ..network.hypergraph import is_hyperedge
from ..network.sides import Sides, evident_sides
from ..structures.family import Family
from ..structures.matrices import off_diagonal
from .colours import lasting_colours
from .identity import Lasting, Names, colours_of, highest
from .roles import Roles

_DEGREES = {"in_degree": 0, "out_degree": 1}


def community_rows(
    network: Network, clusters: Family, attribute: Any, graph: Any, lasting: Lasting | None
) -> pd.DataFrame:
    """All of `AQCMClustering.describe` but the stability."""
    sides = evident_sides(network)
    known, names = Names.of(network, clusters, attribute, graph), display_names(network)
    members = [[names[node] for node in some] for some in known.key_members]
    columns = {
        "size": _shown_sizes(network, clusters),
        **({} if sides is None else _sizes_per_side(clusters, sides)),
        "name": known.names,
        "colour": colours_of(network, clusters, lasting),
        "key_members": list(map(", ".join, members)),
        "enriched": [
            "; ".join(f"{one.text} ({one.members / one.known:.0%}, {one.fold:.1f}×)" for one in some)
            for some in known.enriched
        ],
        "tied_to": _main_ties(off_diagonal(known.between)),
    }
    return pd.DataFrame(columns).rename_axis("community")


def _shown_sizes(network: Network, clusters: Family) -> np.ndarray:
    return clusters.filtered(~is_hyperedge(network)[clusters.members]).sizes


def series_colours(series: Series) -> dict[int, str]:
    """That of each lasting id."""
    return lasting_colours(series.ids, [_shown_sizes(one.run.network, one.clusters) for one in series.clusterings])


def _lasting_members(series: Series) -> tuple[Network, Family]:
    """All snapshots added up, and for each id the nodes that are in it for at least half as long as any is."""
    networks, none = [one.run.network for one in series.clusterings], [np.zeros(0, np.int64)]
    ids, owners, members = np.unique(np.concatenate(none + series.ids)), list(none), list(none)
    for one, names, nodes in zip(series.clusterings, series.ids, common_numbers(networks), strict=True):
        owners.append(np.searchsorted(ids, names)[one.clusters.owners])
        members.append(nodes[one.clusters.members])
    stays = pd.DataFrame({"id": np.concatenate(owners), "node": np.concatenate(members)}).value_counts()
    kept = stays.index[2 * stays >= stays.groupby("id").transform("max")]
    kept_ids, kept_nodes = (kept.get_level_values(name).to_numpy() for name in ("id", "node"))
    return union(networks), Family.of_pairs(kept_ids, kept_nodes, len(ids))


def lasting_rows(series: Series, attribute: Any) -> pd.DataFrame:
    """`TemporalResult.describe`."""
    ids = np.concatenate([np.zeros(0, np.int64), *series.ids])
    seen = pd.Series(np.repeat(np.arange(len(series.ids)), list(map(len, series.ids)))).groupby(ids)
    times = {
        "first": column_of(series.times, seen.min().to_numpy()),
        "last": column_of(series.times, seen.max().to_numpy()),
    }
    rows = community_rows(*_lasting_members(series), attribute, None, sorted(series_colours(series).items()))
    table = pd.DataFrame(times | {"snapshots": seen.size().to_numpy()}).join(rows)
    return table.set_axis(pd.Index(np.unique(ids), name="id"))


def _sizes_per_side(clusters: Family, sides: Sides) -> dict[str, np.ndarray]:
    second = clusters.filtered(sides.second[clusters.members]).sizes
    names = [f"size_{name}" for name in sides.names]
    return {names[0]: clusters.sizes - second, free_name(names[1], names[:1]): second}


def membership_columns(clustering: Clustering, **per_membership: np.ndarray) -> tuple[np.ndarray, dict[str, Any]]:
    """The node of each row, and the columns: a row per membership or unclustered node, in the graph's order.

    The last is ``side`` if the network has two, and not by accident.
    """
    network, clusters, alone = clustering.run.network, clustering.clusters, clustering.unclustered()
    nodes, missing = np.append(clusters.members, alone), np.full(len(alone), np.nan)
    order = np.argsort(network.position[nodes], kind="stable")
    marked, sides = is_hyperedge(network), evident_sides(network)
    order, sides = order[~marked[nodes[order]]], None if marked.any() else sides
    return nodes[order], {
        "node": column_of(network.labels, nodes[order]),
        "community": pd.array(np.append(clusters.owners, missing)[order], dtype="Int64"),
        **{name: np.append(values, missing)[order] for name, values in per_membership.items()},
        **({} if sides is None else {"side": column_of(sides.values(), nodes[order])}),
    }


def node_rows(clustering: Clustering, confidence: np.ndarray | None) -> pd.DataFrame:
    """`AQCMClustering.describe_nodes`."""
    network = clustering.run.network
    roles = Roles.of(network, clustering.clusters)
    nodes, columns = membership_columns(clustering, within_degree=roles.inner, within_degree_z=roles.z)
    has_flows = network.directed and clustering.parameters["cut"] == "blocks"
    side = {"side": columns.pop("side")} if "side" in columns else {}
    ours = {
        "node": columns.pop("node"),
        "community": columns.pop("community"),
        "degree": roles.degree[nodes],
        **({name: network.adjacency.sum(axis=axis)[nodes] for name, axis in _DEGREES.items()} if has_flows else {}),
        **columns,
        "participation": roles.participation[nodes],
        "confidence": np.nan if confidence is None else confidence[nodes],
        **side,
    }
    given = {name: column_of(values, nodes) for name, values in network.attributes.items()}
    if "side" in given and (sides := evident_sides(network)) is not None and sides.attribute == "side":
        del given["side"]
    return pd.DataFrame(ours | beside(given, ours))


def column_of(values: list[Any], nodes: np.ndarray) -> pd.Series:
    """Values of mixed types stay as they are."""
    column = pd.Series([values[node] for node in nodes.tolist()], dtype=object)
    return column.infer_objects() if len(set(map(type, values))) == 1 else column


def flow_columns(network: Network, clusters: Family) -> dict[str, list[str]]:
    """Where each block sends its edges, and where it gets them from."""
    members = clusters.matrix(len(network), np.float64)
    between = sparse.csr_array(members @ network.adjacency @ members.T)
    return {"sends_to": _main_ties(between), "receives_from": _main_ties(sparse.csr_array(between.T))}


def _main_ties(between: sparse.csr_array) -> list[str]:
    """The communities with the most weight to each, with their shares of its row."""
    ties = between.tocoo()
    outer = ties.data > 0
    rows, columns, weights = ties.row[outer], ties.col[outer], ties.data[outer]
    order = np.lexsort((columns, rows))
    rows, columns, shares = rows[order], columns[order], (weights / np.bincount(rows, weights)[rows])[order]
    return [
        ", ".join(f"{columns[place]} ({shares[place]:.0%})" for place in places)
        for places in highest(rows, shares, between.shape[0])
    ]

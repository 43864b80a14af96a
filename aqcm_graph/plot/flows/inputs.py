"""Snapshots, or the communities of several methods, as columns."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...api.hierarchy import Hierarchy
from ...description.colours import lasting_colours
from ...evaluation.inputs import is_igraph_clustering, member_lists, networkx_labels
from ...network.attributes import as_text
from ...network.checked import from_edges
from ...network.convert import is_graph
from ...network.labels import native
from ...network.values import groups_by_value
from ..view import map_view, titled


class Appearance(NamedTuple):
    """What a community of a result with a network is known by in the other pictures."""

    title: str
    colour: str


class Column(NamedTuple):
    """One snapshot or method."""

    caption: str
    communities: list[list[Any]]
    names: list[Any]  # of the communities
    known: list[Appearance] | None = None


def is_temporal(subject: Any) -> bool:
    """Whether this has a result per snapshot, and lasting ids."""
    return hasattr(subject, "times") and hasattr(subject, "ids")


def of_snapshots(subject: Any, attribute: Any) -> list[Column]:
    """The columns, whose names are the ids. Only with an attribute do those have titles."""
    ids, communities = [np.array(some, np.int64) for some in subject.ids], [one.communities for one in subject]
    sizes = [np.array(list(map(len, some)), np.int64) for some in communities]
    ids = [some[: len(own)] for some, own in zip(ids, sizes, strict=True)]  # the rest have only hyperedges
    names = {} if attribute is None else subject.describe(attribute)["name"].to_dict()
    known = {
        id: Appearance(titled(id, names[id]) if names else "", colour)
        for id, colour in lasting_colours(ids, sizes).items()
    }
    rows = zip(communities, (some.tolist() for some in ids), strict=True)
    return [Column("", members, some, [known[id] for id in some]) for members, some in rows]


def of_methods(subject: Any, attribute: Any) -> list[Column]:
    """The columns, whose names are the communities' places, or their labels if they have any."""
    if isinstance(subject, Mapping):
        given = [(as_text(name), result) for name, result in subject.items()]
    elif isinstance(subject, Sequence) and not isinstance(subject, str):
        given = [(getattr(result, "method_name", "") or str(place), result) for place, result in enumerate(subject)]
    else:
        raise TypeError(
            "expected a result of aqcm_temporal, or several methods' communities as in {'AQCM': result, 'Leiden': "
            f"other}}, not {type(subject).__name__}"
        )
    columns = [
        _as_known(Column(caption, *_communities(result, f"column {caption!r}")), result, attribute)
        for caption, result in given
    ]
    for one, other in pairwise(columns):
        left, right = ({node for members in column.communities for node in members} for column in (one, other))
        if left and right and left.isdisjoint(right):
            warnings.warn(
                f"{one.caption!r} and {other.caption!r} have no node in common, so nothing flows between them; their "
                f"nodes are like {native(min(left, key=repr))!r} and {native(min(right, key=repr))!r}",
                stacklevel=3,
            )
    return columns


def _as_known(column: Column, result: Any, attribute: Any) -> Column:
    if not isinstance(getattr(result, "hierarchy", None), Hierarchy):
        return column
    view = map_view(result, None, None)
    known = list(map(Appearance, view.titles(view.identity(attribute)), view.colour_codes))
    return column._replace(names=view.numbers, known=known)


def _communities(result: Any, name: str) -> tuple[list[list[Any]], list[Any]]:
    if isinstance(result, Mapping | pd.Series):
        nodes, none = list(dict.fromkeys(result.keys())), np.zeros(0, np.int64)
        network = from_edges(nodes, none, none, None, directed=False)
        groups, labels = groups_by_value(None, network, result, name)
        return groups.lists(network.labels), labels
    communities = getattr(result, "communities", result)
    if not isinstance(communities, Iterable) or isinstance(communities, str) or is_graph(communities):
        raise TypeError(
            f"{name} must be a cdlib or igraph clustering, a list of collections of nodes, or a mapping from node to "
            f"label, not {type(result).__name__}"
        )
    lists = member_lists(communities, name, _vertex_labels(result))
    return lists, list(range(len(lists)))


def _vertex_labels(result: Any) -> dict[int, Any]:
    """Where a result holds igraph's indices, the labels that they stand for, if the graph has any."""
    if not is_igraph_clustering(result):
        return networkx_labels(result._clustering.run.input.graph) if hasattr(result, "_clustering") else {}
    graph = result.graph
    return dict(enumerate(graph.vs["name"])) if "name" in graph.vs.attributes() else networkx_labels(graph)

"""Snapshots, or the communities of several methods, as columns."""

import datetime
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...api.hierarchy import Hierarchy
from ...evaluation.inputs import is_igraph_clustering, member_lists, networkx_labels
from ...network.attributes import as_text
from ...network.checked import from_edges
from ...network.convert import is_graph
from ...network.labels import native
from ...network.values import groups_by_value
from ..labels import titled
from ..view import map_view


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


def of_snapshots(subject: Any) -> tuple[list[Column], str]:
    """The columns, whose names are the ids, and the day if all times are on one."""
    captions, day = _times(list(subject.times))
    rows = zip(captions, subject, subject.ids, strict=True)
    return [Column(caption, result.communities, list(map(native, ids))) for caption, result, ids in rows], day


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
        Column(caption, *_communities(result, f"column {caption!r}"), _known(result, attribute))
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


def _known(result: Any, attribute: Any) -> list[Appearance] | None:
    if not isinstance(getattr(result, "hierarchy", None), Hierarchy):
        return None
    identity = map_view(result, None, None).identity(attribute)
    return [Appearance(titled(one, name), identity.colours[one]) for one, name in enumerate(identity.names)]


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


def _times(times: list[Any]) -> tuple[list[str], str]:
    """Each time with no more parts than tell them apart, and the day if that is left out."""
    if not times or not all(isinstance(time, datetime.date | np.datetime64) for time in times):
        return [f"{time:.12g}" if isinstance(time, float) else as_text(time) for time in times], ""
    stamps = list(map(pd.Timestamp, times))
    days = [str(stamp.date()) for stamp in stamps]
    if all(stamp.time() == datetime.time() for stamp in stamps):
        return days, ""
    seconds = "seconds" if any(stamp.second for stamp in stamps) else "minutes"
    finest = "microseconds" if any(stamp.microsecond for stamp in stamps) else seconds
    clocks = [stamp.time().isoformat(finest) for stamp in stamps]
    if len(set(days)) == 1:
        return clocks, days[0]
    return [f"{clock}\n{day}" for clock, day in zip(clocks, days, strict=True)], ""

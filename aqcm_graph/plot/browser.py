"""The hierarchy as a chart to click through."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import to_hex

from ..network.attributes import display_names
from ..runtime.arguments import optional_path
from ..runtime.atomic import atomic_write
from . import style
from .pages import edge_counts, web_page
from .sectors import FOLDER_GREY, RINGS_ABOVE, Sector, sectors_of
from .view import Branch, Subject, View, view_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_VISIBLE = 800  # sectors at a time, wherever the reader has zoomed to
_MOST_STEPS = 7_000_000  # per click: plotly walks all the sectors once for each one that it shows
_TREE_DEPTH = RINGS_ABOVE + 2  # the centre, the groups and the communities
_HINT = "Click a cluster to zoom in, and the centre to go back."
_ELSEWHERE = " ↪ is shown in full under another parent."


def interactive(
    hierarchy_or_result: Subject,
    path: str | os.PathLike[str] | None = None,
    *,
    branch: Branch = None,
    show: str | None = None,
    attribute: Any = None,
) -> Figure:
    """Make a zoomable sunburst chart of the tree or the hierarchy, for a notebook or as a file.

    The tree opens on its communities, with two rings of groups around the centre. Its clusters have the
    colour of their community and the names of their best-connected members. Those of the hierarchy have
    the colour of their density drop, and their id. A result's communities are outlined; ``≈`` marks the
    cluster most like a community that is no cluster. Many small children are gathered in grey sectors
    that open on a click.

    Parameters
    ----------
    hierarchy_or_result
        A `Hierarchy`, or a result of `aqcm`.
    path
        Where to write the chart as one HTML file that works offline. It has a box that finds a node by name or id.
    branch, show
        As for `tree`.
    attribute
        A node attribute's name, or a mapping from node to value. Each cluster shows its most common values.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> plot.interactive(aqcm(nx.barbell_graph(4, 0)).hierarchy).data[0].labels[0]
    'cluster 10<br>8 nodes'
    """
    from plotly.graph_objects import Figure

    path = optional_path("path", path)
    view = view_of(hierarchy_or_result, branch, show=show)
    sectors, parents = sectors_of(view, attribute)
    hint = _HINT if view.is_tree else _HINT + _ELSEWHERE
    layout = {
        "template": "none",
        "title": {"text": hint if sectors else "no nodes", "font": {"size": 13}, "x": 0.01},
        "margin": {"t": 45, "l": 10, "r": 10, "b": 10},
    }
    figure = Figure([_sunburst(sectors, parents, view.is_tree)], layout)
    if path is not None:
        content = {"figure": json.loads(figure.to_json()), "nodes": _nodes(view, sectors)}
        page = web_page("Tree of the network", "web/tree", content, ["web/tree"], deflate=False)
        with atomic_write(path) as stream:
            stream.write(page.encode())
    return figure


def _nodes(view: View, sectors: list[Sector]) -> dict[str, list[Any]]:
    """What the search knows of each."""
    network, nodes = view.whole.network, view.ids[: view.n].tolist()
    names, places = display_names(network), {sector.node: place for place, sector in enumerate(sectors)}
    return {
        "names": [names[node] for node in nodes],
        "ids": [str(network.labels[node]) for node in nodes],
        "degrees": edge_counts(network)[nodes].tolist(),
        "sectors": [places[node] for node in range(view.n)],
    }


def _column(values: list[str]) -> np.ndarray:
    return np.array(values, object)  # plotly checks a list entry by entry, but an array at once


def _sunburst(sectors: list[Sector], parents: list[int], is_tree: bool) -> dict[str, object]:
    colours = {"colors": _column([sector.colour for sector in sectors])} if is_tree else _by_drop(sectors)
    outlines = {
        "color": _column([style.INK if sector.community else "white" for sector in sectors]),
        "width": np.array(
            [1.5 if sector.community or sector.width * 20 > sectors[0].width else 0.5 for sector in sectors]
        ),
    }
    return {
        "type": "sunburst",  # plotly's icicle and treemap draw even the hidden sectors, and stall on thousands
        "ids": _column([f"n{number}" for number in range(len(sectors))]),
        "parents": _column([f"n{parent}" if parent >= 0 else "" for parent in parents]),
        "labels": _column([sector.label for sector in sectors]),
        "values": np.array([sector.width for sector in sectors]),
        "branchvalues": "total",
        "hovertext": _column([sector.tooltip for sector in sectors]),
        "hoverinfo": "label+text",
        "maxdepth": _TREE_DEPTH if is_tree else _depth(parents),
        "sort": False,
        "leaf": {"opacity": 1},
        "insidetextorientation": "auto",
        "marker": colours | {"line": outlines},
    }


def _by_drop(sectors: list[Sector]) -> dict[str, Any]:
    drops = np.array([np.nan if sector.drop is None else sector.drop for sector in sectors])
    top = float(np.nanmax(drops, initial=0)) or 1.0
    # The lowest part of the scale is the grey of the sectors without a drop.
    scale = [(0.02 / 1.02 + part / 1.021, to_hex(style.DROPS(part))) for part in np.arange(8) / 8]
    ticks = np.linspace(0, 1, 5)
    return {
        "colors": np.nan_to_num(np.sqrt(drops / top), nan=-0.02).round(3),
        "cmin": -0.02,
        "cmax": 1,
        "colorscale": [(0.0, FOLDER_GREY), *scale, (1.0, to_hex(style.DROPS(1.0)))],
        "colorbar": {
            "title": {"text": style.DROP_LABEL, "side": "right"},
            "tickvals": ticks,
            "ticktext": [f"{top * tick**2:.2g}" for tick in ticks],
            "thickness": 12,
            "outlinewidth": 0,
        },
    }


def _depth(parents: list[int]) -> int:
    """The most generations, from 2 to 6, that can be shown under every sector without slowing the browser."""
    above, visible = np.array(parents[1:], np.int64), np.ones(len(parents))
    for depth in range(1, 6):
        visible[:] = 1 + np.bincount(above, visible[1:], len(parents))
        if depth >= 2 and visible.max(initial=0) > min(_MOST_VISIBLE, _MOST_STEPS / max(len(parents), 1)):
            return depth
    return 6

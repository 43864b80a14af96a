"""The network as dots and lines."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle

from . import style
from .outline import outline_of
from .positions import positions_of
from .view import Branch, Subject, View, view_of

_MOST_NAMED = 50
_MOST_EDGES = 15_000  # of each kind; more would only be a darker blot


def network(
    subject: Subject,
    *,
    communities: Any = None,
    positions: Mapping[Any, Any] | None = None,
    labels: bool | None = None,
    branch: Branch = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network, with the edges inside communities dark and the others pale.

    A node in several communities has the colours of two of them and a black outline. An unclustered node
    is hollow. Directions and self-loops are not shown. Of more than 15,000 dark or pale edges a fixed
    sample is drawn, and the legend says so.

    Parameters
    ----------
    subject, communities, branch, ax
        As for `tree`.
    positions
        Each node's ``(x, y)``, as from a layout of networkx. By default similar neighbours are placed
        together, in the same way for every cut of one hierarchy.
    labels
        Whether to name the nodes. By default they are named if there are at most 50.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> ax = plot.network(aqcm(nx.barbell_graph(4, 0)))
    >>> [text.get_text() for text in ax.get_legend().texts]
    ['edge in a community', 'other edge']
    """
    view = view_of(subject, branch, communities)
    if not (labels is None or isinstance(labels, bool | np.bool_)):
        raise TypeError(f"labels must be True, False or None, not {type(labels).__name__}")
    given = None if positions is None else _checked(positions, view.run.network.labels)
    ax = style.axes(ax, 7, 7)
    if not view.n:
        return style.blank(ax)
    points = positions_of(view.run) if given is None else given
    inches = min(ax.bbox.width, ax.bbox.height) / ax.figure.dpi
    diameter = float(np.clip(22 * inches / np.sqrt(view.n), 1.3, 11))
    entries = _draw_edges(ax, view, points) + _draw_nodes(ax, view, points, diameter)
    if view.n <= _MOST_NAMED if labels is None else labels:
        for label, point in zip(view.names, points, strict=True):
            name = ax.annotate(label, point, (0, diameter / 2 + 1), textcoords="offset points", **style.AS_TYPED)
            name.set(size=7, ha="center", va="bottom", color=style.INK, zorder=5)
            name.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.6, "pad": 0.3})
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    style.legend_below(ax, entries, 2)
    return ax


def _checked(positions: Mapping[Any, Any], nodes: list[Any]) -> np.ndarray:
    if not isinstance(positions, Mapping):
        raise TypeError(f"positions must map each node to (x, y), not be a {type(positions).__name__}")
    points = np.zeros((len(nodes), 2))
    for number, node in enumerate(nodes):
        if node not in positions:
            raise ValueError(f"positions lacks the node {node!r}")
        try:
            points[number, 0], points[number, 1] = positions[node]
        except (TypeError, ValueError):
            points[number] = np.nan
        if not np.isfinite(points[number]).all():
            raise ValueError(f"positions[{node!r}] must be two finite numbers, not {positions[node]!r}")
    return points


def _draw_edges(ax: Axes, view: View, points: np.ndarray) -> list[Line2D]:
    edges = view.run.input.edges.matrix().tocoo()
    ends = np.column_stack([edges.row, edges.col])[edges.row < edges.col]
    holders = view.communities.holders(view.n).matrix(view.communities.n_sets)
    inside = holders[ends[:, 0]].multiply(holders[ends[:, 1]]).sum(axis=1) > 0
    kinds = [("edge in a community", ends[inside], "#444444", 2), ("other edge", ends[~inside], "#BBBBBB", 1)]
    entries = []
    for name, chosen, colour, layer in kinds if view.communities.n_sets else [("edge", ends, style.GREY, 1)]:
        if not len(chosen):
            continue
        shown = np.random.default_rng(0).permutation(chosen)[:_MOST_EDGES]
        weight = float(np.clip(22 / np.sqrt(min(len(ends), 2 * _MOST_EDGES)), 0.1, 0.9))
        lines = LineCollection(list(points[shown]), color=colour, linewidth=0.15 + weight, alpha=weight, gid=name)
        lines.set(zorder=layer, rasterized=len(shown) > 2000)
        ax.add_collection(lines, autolim=False)
        note = f" ({len(shown):,} of {len(chosen):,})" if len(shown) < len(chosen) else ""
        entries.append(Line2D([], [], color=colour, linewidth=1, label=name + note))
    return entries


def _draw_nodes(ax: Axes, view: View, points: np.ndarray, diameter: float) -> list[Line2D]:
    def dots(name: str, nodes: np.ndarray, fill: Any, outline: str, scale: float = 1, **look: Any) -> None:
        if len(nodes):
            look |= {"s": (scale * diameter) ** 2, "linewidths": diameter / 10, "rasterized": view.n > 2000}
            ax.scatter(*points[nodes].T, facecolors=fill, edgecolors=outline, gid=name, zorder=3, **look)

    if not view.communities.n_sets:
        dots("nodes", np.arange(view.n), style.BLUE, "none")
        return []
    holders = view.communities.holders(view.n)
    colours = outline_of(view).colours[holders.members]
    none, one, several = (np.flatnonzero(np.minimum(holders.sizes, 2) == count) for count in range(3))
    larger = 1.9 if len(several) < view.n / 10 else 1.25  # a few must stand out, and many must not crowd
    dots("unclustered", none, "white", style.GREY, 0.8)
    dots("nodes", one, colours[holders.offsets[one]], "none")
    dots("several", several, colours[holders.offsets[several]], style.INK, larger)
    half = MarkerStyle("o", fillstyle="right")
    dots("second community", several, colours[holders.offsets[several + 1] - 1], style.INK, larger, marker=half)
    entries = [style.dot("unclustered", "white", style.GREY)] if len(none) else []
    if len(several):
        entries.append(style.dot("in several communities", style.BLUE, fillstyle="left", mfcalt=style.ORANGE))
    return entries

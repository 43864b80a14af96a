"""The network as dots and lines."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle

from ...layout import Arrangement
from ...network import Network
from ...network.arrow import in_graph_order
from ...runtime.arguments import switch
from .. import style
from ..labels import keep_apart
from ..values import Values
from ..view import Branch, View, map_view
from .encodings import diameters, fills, shown_values
from .names import community_labels, node_labels

_MOST_NAMED, _MOST_HUBS = 50, 12
_LEAST_COVERED = 12  # a label on fewer nodes would hide most of them
_MOST_EDGES = 15_000  # of each kind; more would only be a darker blot


def network(
    subject: Any,
    *,
    communities: Any = None,
    positions: Any = None,
    labels: bool | None = None,
    attribute: Any = None,
    colour: Any = None,
    size: Any = None,
    names: bool = True,
    branch: Branch = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network, with each community in a disc of its own, under its number, name and key members.

    The edges inside communities are dark. A label that would cover another is shortened or left out.
    A node in several communities has the colours of two of them and a black outline. An unclustered node
    is hollow. Directions and self-loops are not shown. Of more than 15,000 dark or pale edges a fixed
    sample is drawn, and the legend says so.

    Parameters
    ----------
    subject
        A result, a `Hierarchy`, or a graph, on which `aqcm` is then run.
    communities, attribute, ax
        As for `tree`.
    positions
        Each node's ``(x, y)``, as from a layout of networkx, or an array with a row per node. By default linked
        communities are near, and the nodes of each follow the community tree.
    labels
        Whether to name the nodes. By default all are named if there are at most 50, and in a picture of one
        community its best-connected members.
    colour, size
        What sets those of the nodes: an attribute's name, a mapping from node to value, or ``"confidence"``.
        For colours, at most 24 distinct integers are categories, and a scale leaves out the outliers.
    names
        Whether to label the communities.
    branch
        Draw only these nodes, such as a community, or those of a `Cluster` or of a cluster's id.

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
    view = map_view(subject, branch, communities)
    if not (labels is None or isinstance(labels, bool | np.bool_)):
        raise TypeError(f"labels must be True, False or None, not {type(labels).__name__}")
    given = None if positions is None else _checked(positions, view.run.network, view.whole.network)
    names = switch("names", names)
    by_colour = None if colour is None else shown_values(subject, view, colour, "colour")
    by_size = None if size is None else shown_values(subject, view, size, "size")
    ax = style.axes(ax, 7, 7)
    if not view.n:
        return style.blank(ax)
    points, centres, radii = _arranged(view) if given is None else (given, *_discs_around(view, given))
    inches = min(ax.bbox.width, ax.bbox.height) / ax.figure.dpi
    usual = float(np.clip(36 * inches / np.sqrt(view.n), 0.5, 2 * inches + 1))
    widths, about_size = (np.full(view.n, usual), []) if by_size is None else diameters(by_size, usual)
    about_colour = _draw_nodes(ax, view, points, widths, by_colour)
    about_edges = _draw_edges(ax, view, points)
    named, texts = _named_nodes(view, labels), []
    if len(named) and radii.any():  # the communities' names go beside them
        ax.update_datalim([(points[0, 0], (centres.imag + 1.25 * radii)[radii > 0].max())])
    style.as_map(ax, 0.1 if len(named) == view.n else 0.05)
    if names and view.communities.n_sets:
        least = view.n + 1 if len(named) else _LEAST_COVERED
        texts = community_labels(ax, view, attribute, centres, radii, covered_from=least, coloured=colour is None)
    keep_apart(ax, texts + node_labels(ax, view, named, points, widths), ax.bbox)
    style.legend_below(ax, about_colour + about_size + about_edges, 4)
    return ax


def _arranged(view: View) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The places of the nodes, and the centre and radius of each community."""
    found, count = Arrangement.of(view.run, view.communities), view.communities.n_sets
    points = found.positions()
    centres, radii = found.centres[:count], found.radii[:count]
    return points, centres, np.where(view.communities.sizes == view.n, max(points[:, 1].max(), 0.01), radii)


def _discs_around(view: View, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For given places, each community's mean, and the radius of a filled disc with the same spread."""
    owners, members, sizes = view.communities.owners, points[view.communities.members] @ [1, 1j], view.communities.sizes
    centres, spread = np.zeros(len(sizes), complex), np.zeros(len(sizes))
    np.add.at(centres, owners, members / sizes[owners])
    np.add.at(spread, owners, np.abs(members - centres[owners]) ** 2 / sizes[owners])
    return centres, np.maximum(np.sqrt(2 * spread), 0.01 * np.ptp(points, axis=0).max()) * (sizes > 0)


def _named_nodes(view: View, labels: bool | None) -> np.ndarray:
    if labels or (labels is None and view.n <= _MOST_NAMED):
        return np.arange(view.n)
    is_one = labels is None and (view.communities.sizes == view.n).any()
    return np.argsort(-view.run.input.edges.degree(), kind="stable")[: _MOST_HUBS * is_one]


def _checked(positions: Any, network: Network, whole: Network) -> np.ndarray:
    positions, nodes = in_graph_order(positions, whole, "positions"), network.labels
    positions = dict(positions.items()) if hasattr(positions, "iloc") else positions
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
    kinds = [("edge in a community", ends[inside], "#666666", 2), ("other edge", ends[~inside], "#CCCCCC", 1)]
    entries = []
    for name, chosen, colour, layer in kinds if view.communities.n_sets else [("edge", ends, style.GREY, 1)]:
        if not len(chosen):
            continue
        shown = np.random.default_rng(0).permutation(chosen)[:_MOST_EDGES]
        weight = float(np.clip(16 / np.sqrt(min(len(ends), 2 * _MOST_EDGES)), 0.1, 0.9))
        width = (0.15 + weight) * min(ax.bbox.width / ax.figure.dpi / 5, 1)
        lines = LineCollection(list(points[shown]), color=colour, linewidth=width, alpha=weight, gid=name)
        lines.set(zorder=layer, rasterized=len(shown) > 2000)
        ax.add_collection(lines, autolim=False)
        note = f"\n({len(shown):,} of {len(chosen):,})" if len(shown) < len(chosen) else ""
        entries.append(Line2D([], [], color=colour, linewidth=1, label=name + note))
    return entries


def _draw_nodes(ax: Axes, view: View, points: np.ndarray, widths: np.ndarray, values: Values | None) -> list[Line2D]:
    """In the colours of their values, or else of their communities."""

    def dots(gid: str, nodes: np.ndarray, fill: Any, outline: str, scale: float = 1, **look: Any) -> None:
        if len(nodes):
            look |= {"s": (scale * widths[nodes]) ** 2, "linewidths": widths.mean() / 10, "rasterized": view.n > 2000}
            ax.scatter(*points[nodes].T, facecolors=fill, edgecolors=outline, gid=gid, zorder=3, **look)

    if values is not None:
        colours, entries = fills(ax, values)
        dots("nodes", np.arange(view.n), colours, "none")
        return entries
    if not view.communities.n_sets:
        dots("nodes", np.arange(view.n), style.BLUE, "none")
        return []
    holders = view.communities.holders(view.n)
    colours = view.colours[holders.members]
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

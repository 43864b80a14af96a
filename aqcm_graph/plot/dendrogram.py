"""The hierarchy as a tree."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import PowerNorm, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..paper.cuts.density import density_drops
from . import style
from .labels import Label, keep_apart
from .ticks import MOST_NAMED, name_along, name_nodes, name_on_band, stretches
from .tree_layout import TreeLayout, tree_layout
from .view import Branch, Subject, View, view_of

_MOST_LINES = 700  # more would merge into one sheet of colour
_BAND = 0.05  # the height of the band of communities, as a share of the tree's


def tree(
    subject: Subject,
    *,
    communities: Any = None,
    attribute: Any = None,
    branch: Branch = None,
    show: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the community tree or the merger's hierarchy, with the communities marked.

    In the tree, a line has the colour of the community that it lies in. In the hierarchy it has that of
    the drop ``density(cluster)² − density(parent)²``, and a cluster with several parents hangs from one
    and has dashed lines to the others. A filled dot is a cluster that is a community. A community that is
    no cluster gets a ring on the one most like it, if Jaccard's index is at least a half. The band
    underneath shows each node's community, split in two for a node in several.

    Above 700 nodes only the largest clusters get a line, and pale wedges stand for
    the rest: zoom in to see them.

    Parameters
    ----------
    subject
        A `Hierarchy`, or a result, whose communities are then shown.
    communities
        Other communities to show: any method's result, or lists of nodes.
    attribute
        What the communities are named after, as in `AQCMClustering.describe`.
    branch
        Show only what lies below this cluster, given as for `Hierarchy.cluster`.
    show
        ``"tree"`` or ``"hierarchy"``. By default a partition gets the tree, and the paper's cuts the hierarchy.
        A `Cluster` as ``branch`` brings its own, and an id is one of the hierarchy's unless ``show="tree"``.
    ax
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> plot.tree(aqcm(nx.karate_club_graph(), cut="density")).get_ylabel()
    'level'
    """
    view = view_of(subject, branch, communities, show)
    ax = style.axes(ax, 9, 4.5)
    if not view.n:
        return style.blank(ax)
    layout, levels = tree_layout(view), view.dag.n_levels
    entries = draw_tree(ax, view, layout, 0, levels, (0.15, 0.7))
    ax.set(xlim=(0, view.n), ylim=(-_BAND * levels, 1.04 * levels), ylabel="level")
    taken = name_nodes(ax, view, layout)
    if found := stretches(view, layout):
        titles = view.titles(view.identity(attribute))
        if view.n > MOST_NAMED:
            taken += 4 + name_along(ax, ax.xaxis, found, titles)
        else:
            ax.set_ylim(bottom=-1.5 * _BAND * levels)
            name_on_band(ax, found, view.numbers, layout.colours, -0.45 * _BAND * levels, titles)
    style.legend_below(ax, entries, 4, taken)
    return ax


def draw_tree(
    ax: Axes, view: View, layout: TreeLayout, base: float, height: float, bar: tuple[float, float]
) -> list[Any]:
    """Draw the nodes at ``base`` and the root ``height`` above, and return the entries for a legend."""
    dag = view.dag
    step = height / dag.n_levels
    points = np.column_stack([_centres(view, layout), base + step * dag.level])
    above, below = dag.children.owners, dag.children.members
    least = _least_size(view)
    is_main, shown = layout.edge[below] == np.arange(len(below)), dag.members.sizes[below] >= least
    main, extra = shown & is_main, shown & ~is_main
    thinnest = float(np.clip(12 / np.sqrt(view.n), 0.45, 1.0))
    thickness = thinnest + (2.2 - thinnest) * np.sqrt(dag.members.sizes / view.n)

    def lines(name: str, starts: np.ndarray, ends: np.ndarray, **look: Any) -> LineCollection:
        collection = LineCollection(list(np.stack([starts, ends], 1)), gid=name, **look)
        ax.add_collection(collection, autolim=False)
        return collection

    corners = np.column_stack([points[below, 0], points[above, 1]])
    leaves, clusters = main & (below < view.n), main & (below >= view.n)
    pale = layout.tints(below[leaves], 0.5) if view.is_tree else "#BBBBBB"
    dark = layout.tints(above[main]) if view.is_tree else style.GREY
    lines("nodes", corners[leaves], points[below[leaves]], color=pale, linewidth=thinnest, zorder=1)
    lines("bars", points[above[main]], corners[main], color=dark, linewidth=0.6 * thickness[below[main]])
    if view.is_tree:
        look = {"color": layout.tints(below[clusters]), "linewidth": 1.3 * thickness[below[clusters]]}
        lines("clusters", corners[clusters], points[below[clusters]], zorder=3, **look)
    elif clusters.any():
        drops = np.maximum(density_drops(dag)[clusters], 0)
        norm = PowerNorm(0.5, 0, drops.max() or 1)
        stems = lines("clusters", corners[clusters], points[below[clusters]], cmap=style.DROPS, norm=norm, zorder=3)
        stems.set(array=drops, linewidth=1.3 * thickness[below[clusters]])
        style.colour_bar(ax, stems, style.DROP_LABEL, *bar)
    entries: list[Any] = []
    if least > 1:
        lowest = np.setdiff1d(below[main], above[main])
        beside = is_main & ~shown & np.isin(above, np.append(above[main], dag.n_vertices - 1))
        tips = np.concatenate([points[lowest], corners[beside]])
        small = np.append(lowest, below[beside])
        _draw_wedges(ax, layout, small, tips, base, layout.tints(small, 0.6) if view.is_tree else style.PALE)
        entries.append(Patch(color=style.PALE, label="nodes" if least == 2 else f"clusters under {least:,} nodes"))
    if extra.any():
        opacity = float(np.clip(9 / np.sqrt(extra.sum()), 0.3, 0.9))
        further = lines("further parents", points[above[extra]], points[below[extra]], linestyle="--", zorder=2.5)
        further.set(color=style.RED, linewidth=thinnest, alpha=opacity)
        entries.append(Line2D([], [], color=style.RED, linestyle="--", linewidth=1, label="further parent"))
    if len(view.communities.members):
        entries += _mark_cut(ax, layout, points, thickness)
        ax.imshow(
            _band(view, layout),
            extent=(0, view.n, base - 0.9 * _BAND * height, base),
            origin="upper",
            aspect="auto",
            interpolation="nearest",
            gid="communities",
        )
    ticks = [int(level) for level in MaxNLocator(6, integer=True).tick_values(0, dag.n_levels)]
    ticks = sorted({level for level in ticks if 0 <= level <= dag.n_levels})
    ax.set_yticks(base + step * np.array(ticks), list(map(str, ticks)))
    keep_apart(ax, list(map(Label, ax.get_yticklabels())), clear=0)
    ax.spines[:].set_visible(False)
    return entries


def _least_size(view: View) -> int:
    """The size of the smallest vertices that get a line."""
    if view.n <= _MOST_LINES:
        return 1
    return int(np.sort(view.dag.members.sizes)[-_MOST_LINES]) + 1


def _draw_wedges(
    ax: Axes, layout: TreeLayout, vertices: np.ndarray, tips: np.ndarray, base: float, colours: Any
) -> None:
    """A pale triangle from each tip down to the nodes of its vertex."""
    feet = [
        np.column_stack([layout.start[vertices] + side * layout.width[vertices], np.full(len(tips), base)])
        for side in (0, 1)
    ]
    wedges = PolyCollection(list(np.stack([tips, *feet], 1)), color=colours, linewidth=0, gid="wedges")
    ax.add_collection(wedges, autolim=False)


def _centres(view: View, layout: TreeLayout) -> np.ndarray:
    """The middle of each vertex's nodes. One whose children all hang elsewhere stands among them."""
    centres = layout.start + layout.width / 2
    for vertex in np.flatnonzero(layout.width == 0).tolist():
        centres[vertex] = centres[view.dag.children.at(vertex)].mean()
    return centres


def _mark_cut(ax: Axes, layout: TreeLayout, points: np.ndarray, thickness: np.ndarray) -> list[Line2D]:
    entries, present = [], layout.marks >= 0
    area = np.clip(2500 / max(present.sum(), 1), 3, 36)
    for label, chosen in (("community", layout.exact), ("closest to a community", present & ~layout.exact)):
        if chosen.any():
            vertices, filled = layout.marks[chosen], label == "community"
            ax.scatter(
                points[vertices, 0],
                points[vertices, 1],
                s=area * (0.7 + 0.4 * thickness[vertices]),
                facecolors=layout.colours[chosen] if filled else "white",
                edgecolors=style.INK if filled else layout.colours[chosen],
                linewidths=np.sqrt(area) / (10 if filled else 3.5),
                zorder=4,
                clip_on=False,
                gid=label,
            )
            entries.append(style.dot(label, style.GREY if filled else "white"))
    return entries


def _band(view: View, layout: TreeLayout) -> np.ndarray:
    """Two rows of colours: each node's first community and its last."""
    holders = view.communities.holders(view.n)
    nodes = np.flatnonzero(holders.sizes)
    band = np.tile(to_rgba("white"), (2, view.n, 1))
    for row, entries in enumerate((holders.offsets[nodes], holders.offsets[nodes + 1] - 1)):
        band[row, layout.start[nodes]] = layout.colours[holders.members[entries]]
    return band

"""The communities as discs, joined by the weight between them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from scipy import sparse

from ...api.hierarchy import Hierarchy
from ...layout import Arrangement
from ...structures.matrices import off_diagonal
from .. import style
from ..labels import counted, keep_apart
from ..view import Branch, View, map_view
from .names import community_labels

_MOST_DISCS, _MOST_LINKS = 200, 150
_LINKS_PER_DISC = 3
_FILLED = 0.66  # of the distance between the two closest discs; the rest is for their links
_WIDEST, _THINNEST = 0.06, 0.003  # links, in the unit disc
_BEND = 0.22  # so that the two directions lie apart, and a link is not taken for two across a disc on its way
_STEPS = 24


def communities(
    subject: Any,
    *,
    communities: Any = None,
    level: int | None = None,
    attribute: Any = None,
    branch: Branch = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a labelled disc for each community, with the weight between them as links.

    A disc's area is its number of members, and it lies where `network` draws them. A link's width is its weight,
    and in a directed graph it is an arrow in the colour of its source. The legend says what is left out: all but the
    200 largest communities, and all but the heaviest links, of which there are three per disc and at most 150.

    Parameters
    ----------
    subject
        A result, a `Hierarchy`, or a graph, on which `aqcm` is then run.
    communities, attribute, ax
        As for `tree`.
    level
        Show this level of the community tree, counted from 1.
    branch
        As for `network`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import plot
    >>> ax = plot.communities(nx.karate_club_graph(), communities="club", attribute="club")
    >>> [text.get_text() for text in ax.texts if text.get_gid() == "title"]
    ['0 · Mr. Hi', '1 · Officer']
    """
    if isinstance(subject, Hierarchy) and communities is None and level is None:
        level = subject.tree.default_level if len(subject.nodes) else None
    view = map_view(subject, branch, communities, level)
    ax, sizes = style.axes(ax, 7, 7), view.communities.sizes
    if not sizes.any():
        return style.blank(ax, "no communities" if view.n else "no nodes")
    shown = view.communities.largest(_MOST_DISCS)
    centres = Arrangement.of(view.run, view.communities, open_whole=False).centres[: len(sizes)]
    radii = np.zeros(len(sizes))
    radii[shown] = _radii(centres[shown], sizes[shown])
    colours = view.colours
    circles = [Circle((centres[one].real, centres[one].imag), radii[one]) for one in shown.tolist()]
    ax.add_collection(PatchCollection(circles, facecolors=colours[shown], linewidths=0, zorder=3, gid="discs"))
    entries = _about_discs(view, shown) + _draw_links(ax, view, centres, radii, colours)
    style.as_map(ax)
    keep_apart(ax, community_labels(ax, view, attribute, centres, radii, covered_from=1), ax.bbox)
    style.legend_below(ax, entries, 1)
    return ax


def _radii(centres: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """On one scale, which leaves a gap between any two."""
    roots = np.sqrt(sizes / sizes.sum())
    fits = np.abs(centres[:, None] - centres) / (roots[:, None] + roots)
    return _FILLED * roots * fits[np.triu_indices(len(sizes), 1)].min(initial=1)


def _about_discs(view: View, shown: np.ndarray) -> list[Line2D]:
    sizes, notes = view.communities.sizes, []
    if len(shown) < (count := np.count_nonzero(sizes)):
        share = 1 - len(view.communities.take(shown).uncovered(view.n)) / view.n
        notes.append(f"the {len(shown):,} largest of {count:,} communities\n({_percentage(share)} of the nodes)")
    if unclustered := np.count_nonzero(view.memberships == 0):
        notes.append(f"without {counted(int(unclustered), 'unclustered node')}")
    largest = style.dot(f"largest: {counted(sizes.max(), 'member')}", style.GREY, "none")
    return [largest, *map(_note, notes)]


def _draw_links(ax: Axes, view: View, centres: np.ndarray, radii: np.ndarray, colours: np.ndarray) -> list[Line2D]:
    links, directed, discs = _link_weights(view), view.run.network.directed, np.count_nonzero(radii)
    ends = np.column_stack([links.row, links.col])
    heaviest = np.lexsort((links.col, links.row, -links.data))
    chosen = heaviest[(radii[ends[heaviest]] > 0).all(axis=1)][: min(_LINKS_PER_DISC * discs, _MOST_LINKS)][::-1]
    entries = []
    if len(chosen):
        top = links.data[chosen[-1]]
        shares = links.data[chosen] / top
        widest = min(_WIDEST, (1.2 * radii[ends[chosen]].min(axis=1) / np.maximum(shares, 1e-9)).min())
        widths = np.maximum(shares * max(widest, _WIDEST / 4), _THINNEST)
        shapes = [
            _link_outline(centres[two], radii[two], width, directed)
            for two, width in zip(ends[chosen], widths, strict=True)
        ]
        fills = colours[links.row[chosen]] if directed else style.GREY
        ax.add_collection(PolyCollection(shapes, facecolors=fills, alpha=0.6, linewidths=0, zorder=2, gid="links"))
        weight = f"{top:,.0f}" if 100 <= top < 1e12 else f"{top:.3g}"
        entries.append(Line2D([], [], color=style.GREY, linewidth=3, label=f"widest link: weight {weight}"))
    if len(chosen) < links.nnz:
        share = links.data[chosen].sum() / links.data.sum()
        entries.append(_note(f"{len(chosen):,} of {links.nnz:,} links ({_percentage(share)} of their weight)"))
    return entries + [_note("without negative edges")] * (view.run.network.negative is not None)


def _percentage(share: float) -> str:
    """Rounding would make it all or nothing."""
    return "under 1%" if share < 0.01 else "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _note(text: str) -> Line2D:
    return Line2D([], [], linestyle="", label=text)


def _link_weights(view: View) -> sparse.coo_array:
    """The positive weight from each community to each other, and without directions each pair once.

    A node in several communities is in each in equal parts.
    """
    shares = view.communities.shares(view.n)
    between = shares @ view.run.network.adjacency @ shares.T
    return sparse.coo_array(off_diagonal(between) if view.run.network.directed else sparse.triu(between, 1))


def _link_outline(centres: np.ndarray, radii: np.ndarray, width: float, arrow: bool) -> np.ndarray:
    """The outline of a curve from the first of two discs to the rim of the second. Centres are complex."""
    start, way = centres[0], centres[1] - centres[0]

    def at(shares: np.ndarray) -> np.ndarray:
        return start + way * (shares - 2j * _BEND * shares * (1 - shares))

    fine = np.linspace(0, 1, 400)
    to_go = np.abs(at(fine) - centres[1]) - radii[1]
    head = min(1.1 * width + 0.022, 0.6 * max(abs(way) - radii.sum(), 0)) * arrow
    tip, neck = (fine[np.argmax(to_go <= left)] for left in (0, head))
    spine = at(np.linspace(0, max(neck, 0.01) if arrow else 1, _STEPS))
    side = 1j * np.exp(1j * np.angle(np.gradient(spine)))
    barb = side[-1] * (0.85 * width + 0.008)
    point = [spine[-1] + barb, at(tip), spine[-1] - barb] * arrow
    outline = np.concatenate([spine + side * width / 2, point, (spine - side * width / 2)[::-1]])
    return np.column_stack([outline.real, outline.imag])

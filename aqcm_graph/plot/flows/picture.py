"""Communities over time, or those of several methods, as an alluvial diagram."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch

from ...description.colours import palette
from ...runtime.arguments import integer, switch
from .. import style
from ..labels import counted
from .blocks import POOL, Blocks, blocks_of
from .inputs import is_temporal, of_methods, of_snapshots
from .names import name_blocks, name_columns
from .order import minimise_crossings
from .times import Timeline, Times

_POOL_COLOUR = "#BDBDBD"
# Beyond these a flow is too short to show its curve, and paler flows or blocks' smooth edges make stripes.
_FEW_COLUMNS = 60
_ALL_GAPS, _WIDEST_GAP = 0.3, 0.03  # as shares of the tallest column


def alluvial(
    subject: Any,
    *,
    min_size: int | None = None,
    attribute: Any = None,
    seconds: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a column of blocks per snapshot or method, with the nodes that they share as flows between them.

    A block is a community, as tall as it has members, and a flow has the colour of the block that it leaves. Nodes
    that come, go or are unclustered on one side have no flow. A node in several communities is in each in equal parts.

    Parameters
    ----------
    subject
        A result of `aqcm_temporal`, whose blocks have the ids and colours of its `describe`, on an axis of real times.
        Or a mapping from names to any methods' communities, or a list of such communities: each a cdlib or igraph
        clustering, a list of collections of nodes, or a mapping from node to label. A block then has its index or
        label, and the colour of the block to its left if each is the other's best match. Those of a result of `aqcm`
        have the number, name and colour of its `describe`.
    min_size
        Communities that never have this many members are pooled in grey. By default a column shows its 24 largest,
        without those that have both under 1% of the nodes and under a quarter of the size of the largest.
    attribute
        What the communities of such results are named after. Without it, lasting communities have only their ids.
    seconds
        Whether times that are numbers count seconds, and are shown as times of day or dates. By default they do if
        they are the starts of windows of whole minutes that divide a day, or of whole days.
    ax
        Where to draw. By default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> G = nx.karate_club_graph()
    >>> ax = plot.alluvial({"club": dict(G.nodes(data="club")), "AQCM": aqcm(G, n_communities=3)})
    >>> sorted(text.get_text() for text in ax.texts)
    ['0', '1', '2', 'Mr. Hi', 'Officer']
    """
    min_size = None if min_size is None else integer("min_size", min_size)
    seconds, lasting = None if seconds is None else switch("seconds", seconds), is_temporal(subject)
    given = (of_snapshots if lasting else of_methods)(subject, attribute)
    is_filled = np.array([any(map(len, column.communities)) for column in given])
    if not is_filled.any():
        return style.blank(style.axes(ax, 4, 5), "no communities")
    places, joined = np.arange(len(given), dtype=float), np.ones(len(given) - 1, bool)
    if lasting:
        line = Timeline.of(Times.of(list(subject.times), seconds), is_filled)
        given, places, joined = [given[one] for one in line.kept], line.places, np.diff(line.kept) == 1
    span = places[-1] + 1
    ax = style.axes(ax, min(2.4 + (0.5 if lasting else 1.3) * span, 11), 5)
    columns = minimise_crossings(blocks_of(given, min_size, lasting), lasting)
    colours = _track_colours(columns)
    width = min(0.06 * span, 0.3) * float(np.clip(2 * np.diff(places).min(initial=1), 0.2, 1))
    shapes = [
        _rectangles(place, width, tops, blocks.sizes)
        for place, blocks, tops in zip(places.tolist(), columns, _tops(columns), strict=True)
    ]
    _draw_flows(ax, columns, joined, shapes, colours)
    corners, tracks = np.concatenate(shapes), np.concatenate([blocks.tracks for blocks in columns])
    ax.add_collection(_polygons(list(corners), colours[tracks], len(columns) <= _FEW_COLUMNS, gid="blocks"))
    reach, margin = corners[:, :, 1].max(), width / 2 + 0.02 * span
    ax.set(xlim=(-margin, places[-1] + margin), ylim=(1.04 * reach, -1.04 * reach))
    _scale_bar(ax, reach)
    if lasting:
        line.draw(ax)
    else:
        name_columns(ax, [column.caption for column in given])
    name_blocks(ax, columns, shapes, colours, lasting)
    if (tracks == POOL).any():
        pool = Patch(color=_POOL_COLOUR, label="small communities")
        ax.legend(
            handles=[pool], loc="lower right", bbox_to_anchor=(1, 1), frameon=False, fontsize="small", borderaxespad=0
        )
    return ax


def _draw_flows(
    ax: Axes, columns: list[Blocks], joined: np.ndarray, shapes: list[np.ndarray], colours: np.ndarray
) -> None:
    outlines: list[np.ndarray] = []
    tracks: list[int] = []
    few = len(columns) <= _FEW_COLUMNS
    for place, (one, other) in enumerate(pairwise(columns)):
        if joined[place] and (flows := one.flows_to(other)).any():
            some, sources = _ribbons(shapes[place], shapes[place + 1], flows, 32 if few else 4)
            outlines.extend(some)
            tracks.extend(one.tracks[sources].tolist())
    ax.add_collection(_polygons(outlines, colours[tracks], True, alpha=0.45 if few else 1, gid="flows"))


def _polygons(outlines: list[np.ndarray], colours: np.ndarray, smooth: bool, **looks: Any) -> PolyCollection:
    return PolyCollection(outlines, facecolors=colours, linewidths=0, snap=False, antialiased=smooth, **looks)


def _track_colours(columns: list[Blocks]) -> np.ndarray:
    """A track has the colour that one of its blocks is known by, or else the next that no such block has."""
    count = max(int(blocks.tracks.max(initial=POOL)) for blocks in columns) + 1
    pairs = (pair for blocks in columns for pair in zip(blocks.tracks.tolist(), blocks.known, strict=True))
    fixed = {track: known.colour for track, known in pairs if known}
    taken = set(fixed.values())
    free = (colour for colour in palette(count) if colour not in taken)
    return to_rgba_array([fixed.get(track) or next(free) for track in range(count)] + [_POOL_COLOUR])


def _scale_bar(ax: Axes, reach: float) -> None:
    """In place of an axis, which the gaps between blocks would make false."""
    most = max(reach / 2, 1)
    power = 10 ** int(np.log10(most))
    nodes = max(digit * power for digit in (1, 2, 5) if digit * power <= most)
    ax.spines[:].set_visible(False)
    ax.spines["left"].set(visible=True, bounds=(-nodes / 2, nodes / 2), color=style.INK, linewidth=1.2)
    ax.set_yticks([0], [counted(nodes, "node")], rotation=90, va="center", size="small")
    ax.tick_params(axis="y", length=0)


def _tops(columns: list[Blocks]) -> list[np.ndarray]:
    """The upper edge of each block. A column is centred on 0, and y counts nodes downwards."""
    tallest, most = max(blocks.sizes.sum() for blocks in columns), max(len(blocks.tracks) for blocks in columns)
    gap = tallest * min(_WIDEST_GAP, _ALL_GAPS / most)
    steps = [blocks.sizes + gap for blocks in columns]
    return [step.cumsum() - step - (step.sum() - gap) / 2 for step in steps]


def _rectangles(x: float, width: float, tops: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The four corners of each block of a column."""
    ys = np.column_stack([tops, tops, tops + sizes, tops + sizes])
    return np.stack(np.broadcast_arrays(x + width / 2 * np.array([-1, 1, 1, -1]), ys), axis=-1)


def _ribbons(left: np.ndarray, right: np.ndarray, flows: np.ndarray, points: int) -> tuple[np.ndarray, np.ndarray]:
    """The outline of each flow between two columns of `_rectangles`, and the block that it leaves.

    At a block, flows lie in the order of their other ends. The room of the nodes that come or go is left around them.
    """
    sources, targets = np.nonzero(flows)
    starts, ends = _attached(left, flows)[sources, targets], _attached(right, flows.T)[targets, sources]
    along = np.linspace(0, 1, points)
    xs = left[0, 1, 0] + along * (right[0, 0, 0] - left[0, 1, 0])
    upper = starts[:, None] + (ends - starts)[:, None] * along**2 * (3 - 2 * along)
    ys = np.hstack([upper, upper[:, ::-1] + flows[sources, targets, None]])
    return np.stack(np.broadcast_arrays(np.append(xs, xs[::-1]), ys), axis=-1), sources


def _attached(blocks: np.ndarray, flows: np.ndarray) -> np.ndarray:
    """The upper edge of each flow at the block of its row."""
    return (blocks[:, :, 1].mean(axis=1) - flows.sum(axis=1) / 2)[:, None] + flows.cumsum(axis=1) - flows

"""The names along the row of nodes in the tree and the heat map: those of the nodes, and of their communities."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.text import Text

from ..network.attributes import shortened
from . import style
from .labels import Label, before_drawing, framed, keep_apart
from .tree_layout import TreeLayout
from .view import View

MOST_NAMED = 80  # nodes
_MOST_COMMUNITIES, _LONGEST_TITLE = 60, 26
_TICK_SIZE = 7  # points

Stretch = tuple[int, float, int]  # a community, the middle of its longest stretch of nodes, and the length of that


def stretches(view: View, layout: TreeLayout) -> list[Stretch]:
    """Those of the largest communities, the longest first."""
    found = []
    for one in view.communities.largest(_MOST_COMMUNITIES).tolist():
        places = np.sort(layout.start[view.communities.at(one)])
        longest = max(np.split(places, np.flatnonzero(np.diff(places) > 1) + 1), key=len)
        found.append((one, float(longest.mean()) + 0.5, len(longest)))
    return sorted(found, key=lambda stretch: -stretch[2])


def name_nodes(ax: Axes, view: View, layout: TreeLayout) -> float:
    """Name the nodes under the axes, or count them if they are many. Returns the height taken, in points."""
    if view.n > MOST_NAMED:
        ax.set(xticks=[], xlabel=f"{view.n:,} nodes")
        return 14
    ax.set_xticks(layout.start[: view.n] + 0.5, view.names, rotation=90, **style.AS_TYPED)
    ax.tick_params(axis="x", length=0)
    texts = ax.get_xticklabels()
    _fit(ax, texts, 8, None)
    before_drawing(ax, partial(_fit, ax, texts, float(texts[0].get_fontsize())))  # larger would reach the legend
    keep_apart(ax, list(map(Label, texts)), clear=0)
    return _height(ax, texts)


def _fit(ax: Axes, texts: list[Text], largest: float, _renderer: Any) -> None:
    size = float(np.clip(0.8 * ax.bbox.width * 72 / ax.figure.dpi / len(texts), 3, largest))
    for text in texts:
        text.set_fontsize(size)


def _height(ax: Axes, texts: list[Text]) -> float:
    return 4 + max(text.get_window_extent().height for text in texts) * 72 / ax.figure.dpi


def name_along(ax: Axes, axis: Axis, found: list[Stretch], titles: list[str]) -> float:
    """Name the communities as an axis's minor ticks, the largest where not all fit. Returns their height in points."""
    titles = [shortened(titles[one], _LONGEST_TITLE) for one, _, _ in found]
    looks = {"size": _TICK_SIZE, "rotation": 90 * (axis is ax.xaxis), **style.AS_TYPED}
    axis.set_ticks([middle for _, middle, _ in found], titles, minor=True, **looks)
    axis.set_tick_params(which="minor", length=0)
    keep_apart(ax, list(map(Label, axis.get_majorticklabels() + axis.get_minorticklabels())), clear=0.5)
    return _height(ax, axis.get_minorticklabels())


def name_on_band(
    ax: Axes, found: list[Stretch], numbers: list[int], colours: np.ndarray, y: float, titles: list[str] | None = None
) -> None:
    """Put their numbers on the band of communities, and their names too where there is room."""
    texts = [
        ax.text(middle, y, str(numbers[one]), ha="center", va="center", zorder=5, gid="title", **framed(colours[one]))
        for one, middle, _ in found
    ]
    labels = [Label(text, ({"text": text.get_text()},)) for text in texts]
    for text, (one, _, _) in zip(texts, found, strict=True):
        labels += [Label(text, ({"text": titles[one]},))] if titles else []
    keep_apart(ax, labels, ax.bbox)

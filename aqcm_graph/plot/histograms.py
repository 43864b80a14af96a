"""The sizes of the clusters, level by level."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from ..runtime.arguments import integer
from . import style
from .labels import counted
from .view import Branch, Subject, view_of

_LEAST_HEIGHT = 0.02  # of a row, so that one large cluster shows beside thousands of pairs
_MOST_ROWS = 12


def sizes(
    subject: Subject, *, levels: Iterable[int] | None = None, branch: Branch = None, ax: Axes | None = None
) -> Axes:
    """Draw a histogram of cluster sizes for each level, the finest at the bottom.

    Each row is scaled to its highest bar. Nodes that are alone on a level are counted beside it.

    Parameters
    ----------
    subject, branch, ax
        As for `tree`.
    levels
        The levels to show, counted from 1. By default all, or twelve evenly spaced ones if there are more.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> plot.sizes(aqcm(nx.ring_of_cliques(6, 5)), levels=[1]).texts[0].get_text()
    '6 clusters'
    """
    view = view_of(subject, branch)
    dag = view.dag
    shown = _levels(levels, dag.n_levels)
    ax = style.axes(ax, 7.5, 1.2 + 0.45 * max(len(shown), 3))
    if not view.n:
        return style.blank(ax)
    bins = np.unique(np.geomspace(2, max(view.n, 2) + 1, 45).round()) - 0.5
    for row, level in enumerate(shown):
        found = dag.members.sizes[dag.on_level(level)]
        counts, alone = np.histogram(found, bins)[0], (found == 1).sum()
        heights = np.maximum(0.85 * counts / max(counts.max(), 1), _LEAST_HEIGHT * (counts > 0))
        ax.stairs(row + heights, bins, baseline=row, fill=True, color=style.BLUE)
        ax.axhline(row, color=style.PALE, linewidth=0.8, zorder=0)
        note = counted(counts.sum(), "cluster") + (f"\n{alone:,} alone" if alone else "")
        ax.text(1.01, row, note, transform=ax.get_yaxis_transform(), size="small", va="bottom")
    ax.set(xscale="log", xlabel="nodes in the cluster", ylabel="level", xlim=(1.4, 1.1 * bins[-1]))
    ticks = np.outer(10 ** np.arange(10), [1, 2, 5] if view.n < 2000 else [1, 3]).ravel()
    ticks = ticks[(ticks >= 2) & (ticks <= max(view.n, 2))]
    ax.set_xticks(ticks, [f"{tick:,}" for tick in ticks], size="small")
    ax.set_xticks([], minor=True)
    ax.set_yticks(np.arange(len(shown)) + 0.4, list(map(str, shown)))
    ax.set_ylim(0, len(shown))
    ax.tick_params(left=False, bottom=True)
    ax.spines[["left", "top", "right"]].set_visible(False)
    return ax


def _levels(levels: Iterable[int] | None, count: int) -> list[int]:
    if levels is None:
        return np.linspace(1, count, min(count, _MOST_ROWS)).round().astype(int).tolist()
    if not isinstance(levels, Iterable):
        raise TypeError(f"levels must be a list of integers, not {levels!r}")
    chosen = sorted({integer("a level", level) for level in levels})
    if not chosen or chosen[-1] > count:
        raise ValueError(f"levels must name some of the levels 1 to {count}, not {chosen}")
    return chosen

"""The partitions of a hierarchy across resolutions."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ..api.hierarchy import Hierarchy
from . import style
from .view import Branch, Subject, view_of


def profile(subject: Subject, *, branch: Branch = None, ax: Axes | None = None) -> Axes:
    """Draw `Hierarchy.profile`: the number of communities and the description gain at each resolution.

    A wide step is a partition that holds over many resolutions. The gain says how well the graph
    supports it; where it is negative, and off the scale, the graph does not. A dotted line marks the
    number of communities of a result.

    Parameters
    ----------
    subject, branch, ax
        As for `tree`.

    Returns
    -------
    matplotlib.axes.Axes
        Those of the number of communities. The gain is on a twin.

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> plot.profile(aqcm(nx.barbell_graph(4, 0))).patches[0].get_data().values.tolist()
    [1, 2, 4]
    """
    view = view_of(subject, branch)
    ax = style.axes(ax, 7.5, 4.2)
    if not view.run.network.adjacency.nnz:
        return style.blank(ax, "no edges" if view.n else "no nodes")
    table = Hierarchy(view.run).profile().sort_values("resolution_min")
    breaks = table["resolution_min"].to_numpy()[1:]
    bounds = np.concatenate([[breaks[0] / 3], breaks, [breaks[-1] * 3]]) if len(breaks) else np.array([0.1, 10])
    ax.set(xscale="log", yscale="log", xlabel="resolution")
    entries: list = [
        ax.stairs(table["communities"], bounds, baseline=None, color=style.BLUE, linewidth=2, label="communities")
    ]
    ax.set(xlim=bounds[[0, -1]], ylim=(0.8, 1.4 * table["communities"].max()))
    if table["communities"].max() < 200:
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.set_ylabel("communities", color=style.BLUE)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        axis.set_minor_formatter(NullFormatter())

    twin, gain = ax.twinx(), table["description_gain"]
    entries.append(twin.stairs(gain, bounds, baseline=None, color=style.RED, linestyle="--", label="description gain"))
    twin.set_ylabel("description gain (nats)", color=style.RED)
    twin.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    if gain.max() > 0:
        twin.set_ylim(0, 1.05 * gain.max())
    if count := int(np.count_nonzero(view.communities.sizes)):
        entries.append(ax.axhline(count, color=style.INK, linestyle=":", linewidth=1, label=f"this result: {count:,}"))
    for part in (ax, twin):
        part.spines["top"].set_visible(False)
        part.grid(False)
        part.tick_params(bottom=True, left=part is ax)
    style.legend_below(ax, entries, 3, 32)
    return ax

"""The partitions of a hierarchy across resolutions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ..api.hierarchy import Hierarchy
from ..fitting.run import Run
from . import style
from .view import Branch, Subject, view_of


def profile(subject: Subject, *, branch: Branch = None, ax: Axes | None = None) -> Axes:
    """Draw the number of communities at each resolution, and the held-out modularity that chooses the default's.

    The steps are those of `Hierarchy.profile`: a wide one is a partition that holds over many resolutions. The curve
    is that of the largest component, with one standard error. The default takes the resolution at the centre of its
    peak, which a vertical line marks. A dotted line marks the number of communities of a result.

    Parameters
    ----------
    subject, branch, ax
        As for `tree`.

    Returns
    -------
    matplotlib.axes.Axes
        Those of the number of communities. The held-out modularity is on a twin.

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

    twin = ax.twinx()
    entries += _criterion(twin, view.run)
    if count := int(np.count_nonzero(view.communities.sizes)):
        entries.append(ax.axhline(count, color=style.INK, linestyle=":", linewidth=1, label=f"this result: {count:,}"))
    for part in (ax, twin):
        part.spines["top"].set_visible(False)
        part.grid(False)
        part.tick_params(bottom=True, left=part is ax)
    style.legend_below(ax, entries, 2, 32)
    return ax


def _criterion(ax: Axes, run: Run) -> list:
    """Draw the default's searches, and return their entries for the legend."""
    with run.input.workers() as workers:
        scan = run.input.scan(workers)
    assert scan is not None
    resolutions, (modularity, error, chosen) = 2**scan.octaves, (values[..., 0] for values in scan[1:4])
    low, high = ax.get_xlim()
    ax.set(xlim=(min(low, resolutions[0] / 1.2), max(high, resolutions[-1] * 1.2)))
    ax.set_ylabel("held-out modularity", color=style.RED)
    ax.fill_between(resolutions, modularity - error, modularity + error, color=style.RED, alpha=0.15, linewidth=0)
    (curve,) = ax.plot(resolutions, modularity, "o-", color=style.RED, markersize=4, label="held-out modularity")
    ax.set_ylim(bottom=min(0, (modularity - error).min()))
    if not (scan.is_significant | scan.may_be_useful)[0]:
        curve.set_label("held-out modularity: no better than chance")
        return [curve]
    return [curve, ax.axvline(2**chosen, color=style.RED, linewidth=1, label=f"chosen: resolution {2**chosen:.2g}")]

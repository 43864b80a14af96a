"""Node × node matrices as heat maps in the order of the tree."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patches import Rectangle
from scipy import sparse

from ..evaluation.blocks import probabilities
from ..runtime.arguments import one_of
from ..structures.family import Family
from . import style
from .dendrogram import draw_tree
from .ticks import name_along, name_nodes, name_on_band, stretches
from .tree_layout import tree_layout
from .view import Branch, Subject, View, view_of

_MOST_CELLS = 400  # along one side; a figure has few more pixels than this
_LABELS = {"similarity": "similarity", "adjacency": "edge weight", "blocks": "edge probability"}


def heatmap(
    subject: Subject,
    values: str = "similarity",
    *,
    communities: Any = None,
    attribute: Any = None,
    branch: Branch = None,
    show: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a node × node matrix in the order of the tree, with the tree above it.

    Rows have the names of their communities. In a directed graph, edges go from rows to columns.
    Blocks go from sources to sinks as far as their tree allows, or without directions from the core outward.
    Above 400 nodes a cell is the mean over a block of neighbouring nodes. The diagonal is not counted,
    zero is white, and the colours are logarithmic if the values span several orders of magnitude.

    Parameters
    ----------
    subject, communities, attribute, branch, show, ax
        As for `tree`.
    values
        ``"similarity"``, ``"adjacency"`` (a row holds a node's outgoing edges), or ``"blocks"``: the
        probability of an edge between the communities of the two nodes. There an unclustered node is a
        community of one, and a node in several gets the mean over them.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> ax = plot.heatmap(aqcm(nx.barbell_graph(4, 0)), "blocks")
    >>> ax.images[-1].get_array()[0].tolist()
    [None, 1.0, 1.0, 1.0, 0.0625, 0.0625, 0.0625, 0.0625]
    """
    one_of("values", values, list(_LABELS))
    view = view_of(subject, branch, communities, show)
    if values == "blocks" and communities is None and not hasattr(subject, "hierarchy") and not view.is_tree:
        raise ValueError("values='blocks' needs communities: pass a result, such as hierarchy.cut(level=1)")
    ax, n = style.axes(ax, 6.5, 7.6), view.n
    if not n:
        return style.blank(ax)
    layout = tree_layout(view)
    entries = draw_tree(ax, view, layout, -0.02 * n, -0.33 * n, (0.76, 0.22))
    per_cell = -(-n // _MOST_CELLS)
    cells = Family.of_labels(layout.start[:n] // per_cell)
    means = _cell_means(view, values, cells)
    side = cells.n_sets * per_cell
    image = ax.imshow(
        means,
        cmap=colormaps["YlGnBu"].with_extremes(bad="white"),
        norm=_norm(means.compressed()),
        extent=(0, side, side, 0),
        origin="upper",
        interpolation="nearest" if cells.n_sets <= 150 else "antialiased",
        gid=values,
    )
    ax.add_patch(Rectangle((0, 0), n, n, fill=False, edgecolor=style.GREY, linewidth=0.6, clip_on=False))
    style.colour_bar(ax, image, ("mean " if per_cell > 1 else "") + _LABELS[values], 0, 0.68)
    ax.set(xlim=(0, n), ylim=(n, -0.37 * n), aspect="equal")
    taken = name_nodes(ax, view, layout)
    ax.tick_params(axis="y", labelsize="x-small")
    ax.annotate(
        "level",
        (0, 0.87),
        (-20, 0),
        "axes fraction",
        "offset points",
        rotation=90,
        size="small",
        ha="right",
        va="center",
    )
    if found := stretches(view, layout):
        name_along(ax, ax.yaxis, found, view.titles(view.identity(attribute)))
        name_on_band(ax, found, view.numbers, layout.colours, -0.014 * n)
    if view.run.network.directed and values != "similarity":
        taken += 14 * (not ax.get_xlabel())
        ax.set_xlabel(f"to ({n:,} nodes)")
        ax.set_ylabel("from", y=0.365)
    style.legend_below(ax, entries, 2, taken)
    return ax


def _cell_means(view: View, values: str, cells: Family) -> np.ma.MaskedArray:
    """The mean over the pairs of distinct nodes in each cell, masked where it is zero."""
    pool, own = cells.matrix(view.n, np.float32), np.zeros(cells.n_sets)
    if values == "similarity":
        with view.run.input.workers() as workers:
            placed = view.run.input.placed(workers)
        pool, matrix = pool[:, placed.nodes], placed.similarity.matrix()
    elif values == "adjacency":
        matrix = view.run.network.adjacency
    else:
        blocks = view.communities.padded(view.n)
        shares, matrix = blocks.shares(view.n).T.tocsr(), probabilities(view.run.network, blocks)
        own = pool @ (shares @ matrix).multiply(shares).sum(axis=1)
        pool = pool @ shares
    sums = pool @ matrix @ pool.T
    sums = (sums.toarray() if sparse.issparse(sums) else sums) - np.diag(own)
    pairs = np.outer(cells.sizes, cells.sizes) - np.diag(cells.sizes)
    return np.ma.masked_less_equal(np.divide(sums, pairs, out=np.zeros(pairs.shape), where=pairs > 0), 0)


def _norm(positive: np.ndarray) -> Normalize:
    if not len(positive):
        return Normalize(0, 1)
    top = positive.max()
    if np.median(positive) > top / 15:
        return Normalize(0, top)
    return LogNorm(max(np.quantile(positive, 0.02), top / 1e4), top)

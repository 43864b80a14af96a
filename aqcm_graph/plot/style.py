"""The colours, axes, scales and legends that the pictures share."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from ..description.colours import FIRST

BLUE, ORANGE, RED = FIRST[0], FIRST[1], FIRST[5]
PALETTE = to_rgba_array(FIRST)
INK, GREY, PALE = "#222222", "#8C8C8C", "#D9D9D9"
DROPS = ListedColormap(colormaps["viridis"](np.linspace(0.85, 0, 256)))
DROP_LABEL = "density drop"
_NARROW = 4  # inches

AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}  # for any text that the caller wrote


def axes(ax: Axes | None, width: float, height: float) -> Axes:
    """The caller's axes, or those of a new figure of this size in inches."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(width, height), layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    ax.grid(False)  # importing cdlib turns grids on everywhere
    return ax


def blank(ax: Axes, reason: str = "no nodes") -> Axes:
    """Say why there is nothing to draw."""
    ax.text(0.5, 0.5, reason, color=GREY, ha="center", va="center", transform=ax.transAxes)
    ax.set_axis_off()
    return ax


def as_map(ax: Axes, margin: float = 0.05) -> None:
    """Show all that was drawn, on one scale and without axes, with a margin for labels."""
    ax.margins(margin)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set_axis_off()


def colour_bar(
    ax: Axes, colours: ScalarMappable, label: str, bottom: float, height: float, extend: str = "neither"
) -> None:
    """Add a scale to the right of the axes. Its place is given in fractions of their height."""
    bar = ax.figure.colorbar(colours, cax=ax.inset_axes((1.02, bottom, 0.02, height)), extend=extend)
    bar.set_label(label, size="small", **AS_TYPED)
    bar.ax.tick_params(labelsize="x-small")
    bar.ax.spines[:].set_visible(False)


def dot(label: str, fill: Any, outline: str = INK, **style: Any) -> Line2D:
    """A legend's entry for a round marker."""
    return Line2D([], [], label=label, linestyle="", marker="o", mfc=fill, mec=outline, **style)


def legend_below(ax: Axes, entries: list[Any], columns: int = 3, points: float = 0) -> None:
    """Add a legend this many points under the axes, if it has entries. It has fewer columns if it would be wider."""
    labels = [entry.get_label() for entry in entries]
    tallest = max((entry.get_markersize() for entry in entries if isinstance(entry, Line2D)), default=0)
    for count in range(min(columns, len(entries)), 0, -1):
        legend = ax.legend(
            entries,
            [""] * len(entries),  # matplotlib would drop a label that starts with an underscore
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=ax.transAxes + ScaledTranslation(0, -points / 72, ax.figure.dpi_scale_trans),
            ncols=count,
            frameon=False,
            fontsize="small" if ax.bbox.width > _NARROW * ax.figure.dpi else "x-small",
            columnspacing=1.2,
            handletextpad=0.5,
            handlelength=1.5,
            labelspacing=0.3 + max(tallest - 7, 0) / 10,
        )
        for text, label in zip(legend.texts, labels, strict=True):
            text.set(text=label, **AS_TYPED)
        if legend.get_window_extent().width <= 1.2 * ax.bbox.width:  # a layout engine widens the axes by about that
            break

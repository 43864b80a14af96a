"""Labels that never cover each other. What fits is decided whenever a figure is drawn, so this holds at any size."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import BboxBase

from . import style

CLEAR = 2.4  # points between two labels, which leaves room for their frames
TEXT = style.AS_TYPED | {"color": style.INK, "in_layout": False}  # the looks that all labels share


class Label(NamedTuple):
    """One try at showing a text. A later try for the same text replaces the earlier one, if it fits."""

    text: Text
    candidates: tuple[dict[str, Any], ...] = ({},)  # the text's properties, such as place and wording; the best first
    area: float = math.inf  # in data units; a label larger than that would mislead
    track: int = -1  # labels of one track are repeats
    follows: Text | None = None  # it is shown only if this one is
    avoids: tuple[np.ndarray, np.ndarray] | None = None  # the complex centres and radii of discs that it stays off


class _BeforeDrawing(Artist):
    def __init__(self, step: Callable[[Any], None]) -> None:
        super().__init__()
        self._step = step
        self.set(zorder=-math.inf, in_layout=False)

    def draw(self, renderer: Any) -> None:
        self._step(renderer)


def before_drawing(ax: Axes, step: Callable[[Any], None]) -> None:
    """Call this with the renderer each time, once the axes have their final size."""
    ax.add_artist(_BeforeDrawing(step))


def keep_apart(
    ax: Axes,
    labels: list[Label],
    within: BboxBase | None = None,
    clear: float = CLEAR,
    between_repeats: float = -math.inf,
) -> None:
    """Move or hide each label that would come within ``clear`` points of an earlier one, or reach out of ``within``."""
    before_drawing(ax, partial(_place_labels, ax, labels, within, clear, between_repeats))


def _place_labels(
    ax: Axes, labels: list[Label], within: BboxBase | None, clear: float, between_repeats: float, renderer: Any
) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        axis.get_ticklabels(which="both")  # which brings their places up to date
    point, pixels = renderer.points_to_pixels(1), abs(math.prod(ax.bbox.size) / math.prod(ax.viewLim.size))
    rows = {text: row for row, text in enumerate(dict.fromkeys(label.text for label in labels))}
    boxes, tracks, shown = np.zeros((len(rows), 4)), np.zeros(len(rows)), np.full(len(rows), False)
    chosen: dict[Text, dict[str, Any]] = {}
    for text, candidates, area, track, follows, avoids in labels:
        row, shown[rows[text]] = rows[text], False
        for candidate in candidates if follows is None or follows in chosen else ():
            text.set(visible=True, **candidate)
            extent = text.get_window_extent(renderer)
            box = extent.extents
            apart = np.maximum(boxes[shown, :2] - box[2:], box[:2] - boxes[shown, 2:]) / point
            repeats = (tracks[shown] == track) & (apart[:, 0] < between_repeats)
            is_inside = within is None or within.count_contains(extent.corners()) == 4
            is_due = is_inside and _in_view(ax, text) and area * pixels >= math.prod(extent.size)
            is_due = is_due and not (avoids and _touches(extent.transformed(ax.transData.inverted()), *avoids))
            if is_due and (apart.max(axis=1) >= clear).all() and not repeats.any():
                boxes[row], tracks[row], chosen[text] = box, track, candidate
                break
        shown[row] = text in chosen
        text.set(visible=text in chosen, **chosen.get(text, {}))


def _touches(box: BboxBase, centres: np.ndarray, radii: np.ndarray) -> bool:
    nearest = np.clip(centres.real, box.xmin, box.xmax) + 1j * np.clip(centres.imag, box.ymin, box.ymax)
    return bool((np.abs(nearest - centres) < radii).any())


def _in_view(ax: Axes, text: Text) -> bool:
    """A text in data coordinates is not clipped when the caller narrows the limits."""
    return text.get_transform() is not ax.transData or ax.viewLim.fully_contains(*text.get_position())


def framed(colour: Any, **looks: Any) -> dict[str, Any]:
    """The looks of a community's label: on white, and framed in its colour."""
    frame = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": colour, "linewidth": 0.6}
    return TEXT | {"size": "x-small", "bbox": frame} | looks


def counted(count: int, noun: str) -> str:
    """As in "1 node" and "2,000 nodes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

"""The text of the picture: the names of its blocks and of its columns."""

import math
import textwrap
from collections import Counter
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from .. import style
from ..labels import Label, before_drawing, framed, keep_apart, shortened
from .blocks import POOL, Blocks

_MOST_TICKS, _MOST_REPEATS = 48, 24
_LONGEST_NAME, _LONGEST_TITLE, _LONGEST_CAPTION = 18, 30, 60
_BETWEEN_CAPTIONS = 5  # points
_BETWEEN_REPEATS, _BETWEEN_RARE_REPEATS = 24, 100  # points, with few columns and with many


def _thin_captions(ax: Axes, renderer: Any) -> None:
    """Every second is kept, or every third, and so on."""
    ax.get_xticklabels()  # which brings their places up to date
    ticks = ax.xaxis.get_major_ticks()
    for tick in ticks:
        tick.label1.set_visible(True)
    spans = np.array([tick.label1.get_window_extent(renderer).intervalx for tick in ticks]).reshape(-1, 2)
    spans, room = spans[np.argsort(spans[:, 0])], renderer.points_to_pixels(_BETWEEN_CAPTIONS)
    fitting = (step for step in range(1, len(ticks)) if (spans[step::step, 0] - spans[:-step:step, 1]).min() > room)
    step = next(fitting, len(ticks))
    for place, tick in enumerate(ticks):
        tick.label1.set_visible(place % step == 0)
        tick.tick1line.set_visible(place % step == 0)


def name_blocks(ax: Axes, columns: list[Blocks], shapes: list[np.ndarray], colours: np.ndarray, lasting: bool) -> None:
    """Label the blocks with their names, on white and framed in their colours."""
    labels, titles, last = [], [], len(columns) - 1
    for place, block, area in _tracks_first(columns) if lasting else _largest_first(columns):
        name, corners = shortened(columns[place].names[block], _LONGEST_NAME), shapes[place][block]
        track, (x, y), (left, right) = int(columns[place].tracks[block]), corners.mean(axis=0), corners[:2, 0]
        inwards = [(x, "center")] if 0 < place < last else [(right, "right") if place else (left, "left")]
        anchors = inwards if len(name) > 3 else [(x, "center")]
        if not lasting:
            anchors = anchors + [(right, "left")] * (place < last) + [(left, "right")] * (place > 0)
        text = ax.text(x, y, name, va="center", **framed(colours[track]))
        labels.append(Label(text, _candidates_along(name, anchors), area, track))
        if known := columns[place].known[block]:  # once all have their numbers
            titles.append(Label(text, _candidates_along(shortened(known.title, _LONGEST_TITLE), inwards), area, track))
    between = _BETWEEN_REPEATS if len(columns) <= _MOST_REPEATS else _BETWEEN_RARE_REPEATS
    keep_apart(ax, labels + titles, between_repeats=between if lasting else -math.inf)


def _candidates_along(wording: str, anchors: list[tuple[float, str]]) -> tuple[dict[str, Any], ...]:
    return tuple({"text": wording, "x": x, "ha": align} for x, align in anchors)


def _largest_first(columns: list[Blocks]) -> list[tuple[int, int, float]]:
    """The column and the place of every block, each with no limit on its label."""
    blocks = [
        (-size, place, block)
        for place, one in enumerate(columns)
        for block, size in enumerate(one.sizes[one.tracks != POOL].tolist())
    ]
    return [(place, block, math.inf) for _, place, block in sorted(blocks)]


def _tracks_first(columns: list[Blocks]) -> list[tuple[int, int, float]]:
    """The largest block of each track, from the largest track down; then its largest in each stretch of time."""
    areas: Counter[int] = Counter()
    for blocks in columns:
        areas.update(dict(zip(blocks.tracks.tolist(), blocks.sizes.tolist(), strict=True)))
    firsts: dict[int, tuple[int, int, float]] = {}
    stretches: dict[tuple[int, int], tuple[int, int, float]] = {}
    for place, block, _ in _largest_first(columns):
        track = int(columns[place].tracks[block])
        firsts.setdefault(track, entry := (place, block, areas[track]))
        stretches.setdefault((track, place * _MOST_REPEATS // len(columns)), entry)
    return sorted(firsts.values(), key=lambda entry: -entry[2]) + sorted({*stretches.values()} - {*firsts.values()})


def name_columns(ax: Axes, captions: list[str], lasting: bool) -> None:
    """Of many times only some are shown. Methods' names are wrapped, or else turned upright."""
    captions = [one if len(one) <= _LONGEST_CAPTION else shortened(one, _LONGEST_CAPTION) for one in captions]
    step = math.ceil(len(captions) / _MOST_TICKS) if lasting else 1
    wrapped = captions if lasting else _wrapped(captions, ax.bbox.width / abs(ax.viewLim.width) * 72 / ax.figure.dpi)
    looks: dict[str, Any] = {"size": "small", "rotation": 0 if wrapped else 90}
    ax.set_xticks(range(0, len(captions), step), (wrapped or captions)[::step], **looks, **style.AS_TYPED)
    ax.tick_params(axis="x", length=2 * lasting, color=style.GREY)
    before_drawing(ax, partial(_thin_captions, ax))


def _wrapped(captions: list[str], pitch: float) -> list[str] | None:
    """In the longest lines that fit side by side when their centres are this many points apart, if any do."""
    font = FontProperties(size="small")

    def width(lines: list[str]) -> float:
        return max((text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines), default=0)

    for letters in (24, 18, 12, 8, 1):
        texts = [textwrap.wrap(one, letters, break_long_words=False) for one in captions]
        if all((one + other) / 2 + 2 * _BETWEEN_CAPTIONS < pitch for one, other in pairwise(map(width, texts))):
            return list(map("\n".join, texts))
    return None

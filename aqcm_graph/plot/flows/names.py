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
from scipy import sparse

from ...network.attributes import shortened
from .. import style
from ..labels import Label, before_drawing, framed, keep_apart
from .blocks import POOL, Blocks

_MOST_REPEATS = 24
_COVERED = 0.5  # the most that a title hides of its track
_TYPICAL = 0.95  # of the likeness of its most typical block, for one that may carry the title of a track
_LONGEST_NAME, _LONGEST_TITLE, _LONGEST_CAPTION = 18, 30, 60
BETWEEN_CAPTIONS = 5  # points
_BETWEEN_REPEATS, _BETWEEN_RARE_REPEATS = 24, 100  # points, with few columns, and with many or with titles


def _thin_captions(ax: Axes, renderer: Any) -> None:
    """Every second is kept, or every third, and so on."""
    ax.get_xticklabels()  # which brings their places up to date
    ticks = ax.xaxis.get_major_ticks()
    for tick in ticks:
        tick.label1.set_visible(True)
    spans = np.array([tick.label1.get_window_extent(renderer).intervalx for tick in ticks]).reshape(-1, 2)
    spans, room = spans[np.argsort(spans[:, 0])], renderer.points_to_pixels(BETWEEN_CAPTIONS)
    fitting = (step for step in range(1, len(ticks)) if (spans[step::step, 0] - spans[:-step:step, 1]).min() > room)
    step = next(fitting, len(ticks))
    for place, tick in enumerate(ticks):
        tick.label1.set_visible(place % step == 0)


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
        if not lasting and (known := columns[place].known[block]):  # once all have their numbers
            titles.append(Label(text, _candidates_along(shortened(known.title, _LONGEST_TITLE), inwards), area, track))
    if lasting:
        titles = _track_titles(ax, columns, shapes, colours)
        between = _BETWEEN_REPEATS if len(columns) <= _MOST_REPEATS and not titles else _BETWEEN_RARE_REPEATS
        keep_apart(ax, titles + labels, ax.bbox if titles else None, between_repeats=between)
    else:
        keep_apart(ax, labels + titles)


def _track_titles(ax: Axes, columns: list[Blocks], shapes: list[np.ndarray], colours: np.ndarray) -> list[Label]:
    """A title is that of the usual members, so it goes on an early block that is like all of its track added up."""
    titles = [one.title if one else "" for blocks in columns for one in blocks.known]
    titled = np.flatnonzero(list(map(bool, titles)))
    if not len(titled):
        return []
    shares = sparse.vstack([blocks.shares for blocks in columns], format="csr")[titled]
    tracks, corners = np.concatenate([blocks.tracks for blocks in columns])[titled], np.concatenate(shapes)[titled]
    labels, sizes = [], shares.sum(axis=1)
    for track in sorted(set(tracks.tolist()), key=lambda track: -sizes[tracks == track].sum()):
        own = np.flatnonzero(tracks == track)
        likeness = shares[own] @ shares[own].sum(axis=0) / np.sqrt(sizes[own])
        typical = corners[own[likeness >= _TYPICAL * likeness.max()]]
        middle = corners[own, :, 0].mean()  # a title reaches towards it, if there is room
        candidates = tuple(
            {"x": box[side, 0], "y": box[:, 1].mean(), "ha": ("left", "right")[side]}
            for box in typical[:: math.ceil(len(typical) / _MOST_REPEATS)]
            for side in ((0, 1) if box[0, 0] < middle else (1, 0))
        )
        title = shortened(titles[titled[own[0]]], _LONGEST_TITLE)
        text = ax.text(0, 0, title, va="center", gid="title", **framed(colours[track]))
        labels.append(Label(text, candidates, _COVERED * sizes[own].sum(), track))
        text.set(**candidates[0])
    return labels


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


def name_columns(ax: Axes, captions: list[str]) -> None:
    """Methods' names are wrapped, or else turned upright."""
    captions = list(map(short_caption, captions))
    wrapped = _wrapped(captions, ax.bbox.width / abs(ax.viewLim.width) * 72 / ax.figure.dpi)
    looks: dict[str, Any] = {"size": "small", "rotation": 0 if wrapped else 90}
    ax.set_xticks(range(len(captions)), wrapped or captions, **looks, **style.AS_TYPED)
    ax.tick_params(axis="x", length=0)
    before_drawing(ax, partial(_thin_captions, ax))


def short_caption(text: str) -> str:
    """One that is short enough keeps its lines."""
    return text if len(text) <= _LONGEST_CAPTION else shortened(text, _LONGEST_CAPTION)


def caption_width(text: str) -> float:
    """In points."""
    font = FontProperties(size="small")
    return max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in text.split("\n"))


def _wrapped(captions: list[str], pitch: float) -> list[str] | None:
    """In the longest lines that fit side by side when their centres are this many points apart, if any do."""
    for letters in (24, 18, 12, 8, 1):
        texts = [textwrap.fill(one, letters, break_long_words=False) for one in captions]
        if all((one + other) / 2 + 2 * BETWEEN_CAPTIONS < pitch for one, other in pairwise(map(caption_width, texts))):
            return texts
    return None

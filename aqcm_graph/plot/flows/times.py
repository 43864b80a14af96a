"""An axis of real times, on which long stretches without a community are closed up."""

from __future__ import annotations

import datetime
import math
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.ticker import Formatter, Locator

from ...network.attributes import as_text
from .. import style
from .names import BETWEEN_CAPTIONS, caption_width, short_caption

_MOST_TICKS = 48
_DAY = 86_400
_SINCE_1970 = 1e8, 9e9  # seconds; fewer are counted from the start of the data
_ROUND_SECONDS = (1, 10, 60, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, _DAY)
_ROUND_MONTHS = (1, 3, 6, 12, 24, 60, 120)
_CLOSED = 0.03  # the width of a stretch that is closed up, as a share of the snapshots that have communities
_BREAK = Path([(-0.8, -1), (0.1, 1), (-0.1, -1), (0.8, 1)], [Path.MOVETO, Path.LINETO] * 2)


class Times(NamedTuple):
    """An entry per snapshot in each field."""

    values: np.ndarray  # in any unit
    captions: list[str]
    days: list[str]  # what a time of day leaves out, or nothing
    round: list[np.ndarray]  # masks of ever rounder times

    @staticmethod
    def of(times: list[Any], seconds: bool | None) -> Times:
        """Times that are neither dates nor numbers are evenly spaced."""
        if all(isinstance(time, datetime.date | np.datetime64) for time in times):
            return _of_dates(list(map(pd.Timestamp, times)))
        if all(isinstance(time, datetime.timedelta | np.timedelta64) for time in times):
            times, seconds = [pd.Timedelta(time).total_seconds() for time in times], True
        captions = [f"{time:.12g}" if isinstance(time, float) else as_text(time) for time in times]
        if not all(isinstance(time, Real) and math.isfinite(time) for time in times):
            return Times(np.arange(len(times)), list(map(short_caption, captions)), [""] * len(times), [])
        values = np.array(times, float)
        if abs(values).max() < _SINCE_1970[1] and (_are_seconds(values) if seconds is None else seconds):
            found = _of_dates(list(pd.to_datetime((values * 1e6).round(), unit="us")), values.min() < _SINCE_1970[0])
            is_clock = values.min() >= _SINCE_1970[0] and any(found.days)
            return found._replace(days=[f"{day} UTC" for day in found.days]) if is_clock else found
        unit = 10.0 ** np.floor(np.log10(np.ptp(values) or 1))
        ratios = (values / (unit * step) for step in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5))
        return Times(values, captions, [""] * len(times), [abs(one - one.round()) < 1e-6 for one in ratios])


def _are_seconds(values: np.ndarray) -> bool:
    """Whether they are the starts of windows of whole minutes that fit a day, or of whole days."""
    window = int(np.gcd.reduce(values.astype(np.int64)))
    return not (values % 60).any() and window > 0 and (_DAY % window == 0 or window % _DAY == 0)


def _of_dates(stamps: list[pd.Timestamp], from_start: bool = False) -> Times:
    """Each with no more parts than tell them apart. With ``from_start``, the first day of 1970 is "day 1"."""
    values = np.array([(stamp - stamps[0]).total_seconds() for stamp in stamps])
    clock = np.array([3600 * one.hour + 60 * one.minute + one.second + one.microsecond / 1e6 for one in stamps])
    masks = [clock % period == 0 for period in _ROUND_SECONDS]
    if from_start:
        days = [f"day {(stamp - pd.Timestamp(0)).days + 1}" for stamp in stamps]
    else:
        days, months = [str(one.date()) for one in stamps], np.array([12 * one.year + one.month - 1 for one in stamps])
        is_first = (clock == 0) & np.array([stamp.day == 1 for stamp in stamps])
        masks += [is_first & (months % period == 0) for period in _ROUND_MONTHS]
    if not clock.any():
        return Times(values, days, [""] * len(days), masks)
    finest = "microseconds" if (clock % 1).any() else "seconds" if (clock % 60).any() else "minutes"
    return Times(values, [stamp.time().isoformat(finest) for stamp in stamps], days, masks)


class Timeline(NamedTuple):
    """The snapshots that are on the axis. The usual step from one to the next has the length 1."""

    times: Times
    kept: np.ndarray
    places: np.ndarray  # of those
    closed: np.ndarray  # the two ends of each stretch that is closed up

    @staticmethod
    def of(times: Times, is_filled: np.ndarray) -> Timeline:
        """At least one snapshot is filled."""
        values, filled = times.values, np.flatnonzero(is_filled)
        steps = np.diff(values)
        values = values / (np.median(steps[steps > 0]) if (steps > 0).any() else 1)
        gaps, room = np.diff(values[filled]), max(2, _CLOSED * len(filled))
        is_closed = gaps > room + 1
        starts = np.append(0, np.cumsum(np.where(is_closed, room, gaps)))
        span = np.arange(filled[0], filled[-1] + 1)
        before = np.searchsorted(filled, span, "right") - 1
        on_axis = is_filled[span] | ~np.append(is_closed, False)[before]
        places = starts[before] + values[span] - values[filled[before]]
        return Timeline(times, span[on_axis], places[on_axis], np.column_stack([starts[:-1], starts[1:]])[is_closed])

    def draw(self, ax: Axes) -> None:
        """A line with a pair of strokes at each break, and as many times as fit."""
        days, middles = {self.times.days[one] for one in self.kept.tolist()}, self.closed.mean(axis=1)
        ax.spines["bottom"].set(visible=True, color=style.GREY, linewidth=0.8)
        if len(middles):
            looks: dict[str, Any] = {
                "transform": ax.get_xaxis_transform(),
                "clip_on": False,
                "linestyle": "",
                "zorder": 3,
            }
            ax.plot(
                middles, 0 * middles, marker=_BREAK, ms=9, mfc="none", mec=style.INK, mew=0.8, gid="breaks", **looks
            )
        if len(days) == 1 and days != {"day 1"}:
            ax.set_xlabel(min(days), size="small")
        ax.xaxis.set(major_locator=_Ticks(self), major_formatter=_Captions(self, len(days) > 1))
        ax.tick_params(axis="x", length=3, color=style.GREY, labelsize="small")
        for tick in ax.xaxis.get_major_ticks(min(len(self.kept), _MOST_TICKS)):
            tick.label1.set(**style.AS_TYPED)


class _Ticks(Locator):
    """Round times that fit, if they are evenly spread and not much fewer than any times that would."""

    def __init__(self, line: Timeline) -> None:
        self._places, self._round = line.places, [mask[line.kept] for mask in line.times.round]
        days = line.times.days if len(set(line.times.days)) > 1 else []
        self._width = max(
            map(caption_width, sorted({*line.times.captions, *days}, key=lambda one: (len(one), one))[-9:])
        )

    def __call__(self) -> list[float]:
        ax = self.axis.axes  # type: ignore[union-attr]
        room = (self._width + 2 * BETWEEN_CAPTIONS) * ax.figure.dpi / 72 * abs(ax.viewLim.width) / ax.bbox.width
        room, (low, high) = max(room, abs(ax.viewLim.width) / (_MOST_TICKS - 1)), sorted(ax.get_xlim())
        in_view = (self._places >= low) & (self._places <= high)
        most = _spaced(self._places[in_view], room)
        for places in (self._places[mask & in_view] for mask in self._round if len(most) < in_view.sum()):
            if len(places) < max(2, len(most) / 3) or (step := np.median(np.diff(places))) < room:
                continue
            if np.diff([most[0], *places, most[-1]]).max() <= 2 * step:
                return _spaced(places, room)
        return most


def _spaced(places: np.ndarray, room: float) -> list[float]:
    found: list[float] = []
    for place in places.tolist():
        if not found or place - found[-1] >= room:
            found.append(place)
    return found


class _Captions(Formatter):
    """A day stands under its first time."""

    def __init__(self, line: Timeline, with_days: bool) -> None:
        rows = zip(line.places.tolist(), line.kept.tolist(), strict=True)
        self._texts = {place: (line.times.captions[one], line.times.days[one] * with_days) for place, one in rows}

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        pairs = pairwise([("", ""), *(self._texts.get(place, ("", "")) for place in values)])
        return [f"{caption}\n{day}" if day and day != last else caption for (_, last), (caption, day) in pairs]

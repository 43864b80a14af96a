"""A column of times, as numbers or as dates. Nothing is guessed: what reads two ways is an error."""

import contextlib
import datetime
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

Fault = Callable[[int, str], ValueError]  # the error for the value at a place, with what is wrong about it

_MONTHS = "january february march april may june july august september october november december"
_MONTH = {name[:end]: number for number, name in enumerate(_MONTHS.split(), 1) for end in (3, 4, None)}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_CLOCK = re.compile(
    r"(?:^|[t ,]+)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s?(?:([ap])\.?m\.?)? ?(z|utc|gmt)? ?([+-]\d\d(?::?\d\d)?)?$"
)
_ELAPSED = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_ORDERS = ("ymd", "dmy", "mdy")
_ISO = "as in 2024-01-31 or 2024-01-31T09:30"


def parse_times(values: pd.Index, fault: Fault) -> pd.Index:
    """Distinct values, none of them missing, as finite numbers or as a ``DatetimeIndex``."""
    if isinstance(values, pd.PeriodIndex):
        return values.to_timestamp()
    if isinstance(values, pd.DatetimeIndex):
        return values
    if isinstance(values, pd.TimedeltaIndex):
        values = values.total_seconds()
    if values.dtype.kind not in "iuf":
        texts = [str(value).strip() for value in values]
        numbers = list(map(_number_or_seconds, texts))
        if 2 * numbers.count(None) > len(texts):
            return _dates(texts, fault)
        if None in numbers:
            raise fault(numbers.index(None), "which is no number, unlike the other times; correct it")
        values = pd.Index(numbers)
    floats = values.to_numpy(np.float64)
    if not np.isfinite(floats).all():
        raise fault(int(np.isfinite(floats).argmin()), "which is not finite; correct it")
    whole = not (floats % 1).any() and abs(floats).max(initial=0) < 2**62
    return pd.Index(values.to_numpy(np.int64) if whole else floats)


def _number_or_seconds(text: str) -> int | float | None:
    """A time of day without a date counts seconds."""
    if elapsed := _ELAPSED.fullmatch(text):
        return 3600 * float(elapsed[1]) + 60 * int(elapsed[2]) + float(elapsed[3] or 0)
    if not _DECIMAL.fullmatch(text):
        return None
    return int(text) if text.isdecimal() and len(text) < 19 else float(text)


def _dates(texts: list[str], fault: Fault) -> pd.DatetimeIndex:
    dates = _in_one_order(texts, fault)
    zoned = [date.tzinfo is not None for date in dates]
    if len(set(zoned)) > 1:
        odd = 2 * sum(zoned) <= len(zoned)
        has = "has a time zone" if odd else "has no time zone"
        raise fault(zoned.index(odd), f"which {has}, unlike other times; give all of them one, or none")
    return pd.to_datetime(np.array(dates, object), utc=len({date.tzinfo for date in dates}) > 1)


def _in_one_order(texts: list[str], fault: Fault) -> list[Any]:
    """The dates, in the only order of day, month and year that suits them all."""
    with contextlib.suppress(ValueError):
        return list(map(datetime.datetime.fromisoformat, texts))
    days, clocks = zip(*map(_day_and_clock, texts), strict=True)
    readings = [{day: _day_or_none(day, order) for day in set(days)} for order in _ORDERS]
    best, *others = sorted(readings, key=lambda reading: list(reading.values()).count(None))
    dates = []
    for place, (day, clock) in enumerate(zip(days, clocks, strict=True)):
        try:
            dates.append(datetime.datetime.fromisoformat(f"{best[day]}T{clock}"))
        except ValueError:
            raise fault(place, f"which is no number, nor a date like the others; write it {_ISO}") from None
    for other in others:
        if None not in other.values() and other != best:
            place, day = next((place, day) for place, day in enumerate(days) if best[day] != other[day])
            both = f"{best[day]} or {other[day]}"
            raise fault(place, f"which may be {both}; write the dates with the whole year first, {_ISO}")
    return dates


def _day_and_clock(text: str) -> tuple[str, str]:
    """The text before any time of day, and that time in ISO form."""
    text = text.lower()
    if not (clock := _CLOCK.search(text)):
        return text, "00:00"
    hour, minute, second, half, utc, offset = clock.groups("")
    hours = int(hour) % 12 + 12 * (half == "p") if half and int(hour) <= 12 else int(hour)
    return text[: clock.start()], f"{hours:02}:{minute}:{second or '00'}{offset or 'Z' * bool(utc)}"


def _day_or_none(text: str, order: str) -> datetime.date | None:
    """``order`` counts only where the text leaves it open."""
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", _WEEKDAY.sub("", text))
    try:
        return _day(re.findall(r"\d+|[^\W\d]+", text), order)
    except (ValueError, OverflowError):
        return None


def _day(parts: list[str], order: str) -> datetime.date:
    """A month or a quarter stands for its first day."""
    if len(parts) == 3 and parts[1] == "q":
        parts = [parts[0], str(3 * int(parts[2]) - 2)]
    if len(parts) == 2 and any(len(part) == 4 and part.isdecimal() for part in parts):
        parts = [*sorted(parts, key=lambda part: len(part) != 4 or part in _MONTH), "1"]
    first, second, _ = parts
    if first in _MONTH or len(first) == 4:
        order = "mdy" if first in _MONTH else "ymd"
    elif second in _MONTH:
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4) or len(day) > 2:
        raise ValueError(year)
    century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
    return datetime.date(century + int(year), _MONTH.get(month) or int(month), int(day))

"""The values of an attribute and their colours. ``explorer/web/colours.js`` applies the same rules to each view."""

from __future__ import annotations

import sys
from collections import Counter
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

from ..description.colours import TOLD_APART, palette
from ..network.attributes import as_text
from ..network.values import attribute_groups
from .view import View

OTHER, NO_VALUE = "#8C8C8C", "#D9D9D9"
SCALE = ListedColormap(colormaps["viridis"](np.linspace(0.85, 0.22, 256))).with_extremes(
    under=colormaps["viridis"](1.0), over=colormaps["viridis"](0.0)
)


class Values(NamedTuple):
    """A node's several values count as one."""

    title: str
    distinct: list[Any]  # the most common first
    codes: np.ndarray  # each node's place in ``distinct``, or −1
    are_probabilities: bool = False  # of which the unusual ones matter most, so a scale spans them all

    @staticmethod
    def listed(title: str, values: list[Any]) -> Values:
        """From a value per node. None and NaN are no value, and those that read the same are the same."""
        texts = [None if pd.isna(value) is True else as_text(value) for value in values]
        counts, meanings = Counter(filter(None, texts)), dict(zip(texts, values, strict=True))
        order = sorted(counts, key=lambda text: (-counts[text], text))
        places: dict[str | None, int] = {text: place for place, text in enumerate(order)}
        return Values(title, [meanings[text] for text in order], np.array([places.get(one, -1) for one in texts], int))

    @staticmethod
    def of(view: View, source: Any, most: int | None = None) -> Values:
        """From an attribute's name or a mapping, with no more than the first ``most`` values of each node."""
        network = view.whole.network
        groups, values = attribute_groups(network, source, view.whole.input.graph)
        own = (some[:most] for some in groups.holders(len(network)).lists(values))
        title = source if isinstance(source, str) else getattr(source, "name", None)
        listed = [some if len(some) > 1 else next(iter(some), None) for some in own]
        return Values.listed("" if title is None else as_text(title), listed)

    @property
    def are_numbers(self) -> bool:
        """Whether all are finite numbers, and no truth values."""
        numbers = all(isinstance(value, Real) and not isinstance(value, bool) for value in self.distinct)
        return numbers and bool(self.distinct) and all(abs(value) <= sys.float_info.max for value in self.distinct)

    @property
    def need_scale(self) -> bool:
        """A few whole numbers are taken for categories."""
        are_codes = len(self.distinct) <= TOLD_APART and all(isinstance(value, Integral) for value in self.distinct)
        return self.are_numbers and not are_codes


def category_colours(shown: np.ndarray) -> dict[int, str]:
    """Colours for the most common of these codes. Those that have one in the whole network keep it in every view."""
    counts, colours = np.bincount(shown), palette(TOLD_APART)
    common = np.argsort(-counts, kind="stable")[: min(TOLD_APART, np.count_nonzero(counts))].tolist()
    free = (colour for code, colour in enumerate(colours) if code not in common)
    return {code: colours[code] if code < TOLD_APART else next(free) for code in common}


def scale_bounds(numbers: np.ndarray) -> tuple[float, float]:
    """The range within Tukey's fences. If that is a single number, the distinct numbers decide."""
    for some in (numbers, np.unique(numbers)):
        low, high = np.quantile(some / 4, [0.25, 0.75])  # quartered, so that nothing overflows
        inside = some[abs(some / 4 - (low + high) / 2) <= 2 * (high - low)]
        if inside.min() < inside.max():
            break
    return float(inside.min()), float(inside.max())

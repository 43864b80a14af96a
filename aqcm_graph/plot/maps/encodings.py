"""The colours and sizes of nodes from their values, with what explains them."""

from __future__ import annotations

from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba, to_rgba_array
from matplotlib.lines import Line2D

from ...description.colours import palette
from ...description.identity import attribute_groups
from ...network.arrow import is_arrow
from ...network.attributes import as_text
from .. import style
from ..labels import counted, shortened
from ..view import View

_MOST_CODES = 24  # so few distinct whole numbers are taken for categories
_MOST_COLOURS, _MOST_SIZES = 14, 6
_SMALLEST = 0.08  # the area of the smallest dot, beside that of the largest
_LARGEST = 3, 14  # the bounds on its diameter, in points
_LONGEST = 24


class Values(NamedTuple):
    """Of a node's several values, the first counts."""

    title: str
    distinct: list[Any]  # sorted, also those outside the zoom
    counts: np.ndarray  # of each, also outside the zoom
    codes: np.ndarray  # each shown node's place in ``distinct``, or −1

    @staticmethod
    def of(subject: Any, view: View, source: Any, name: str) -> Values:
        """From an attribute's name, a mapping, or ``"confidence"`` if no attribute is called that."""
        network = view.whole.network
        if isinstance(source, str) and source == "confidence" and source not in network.attributes:
            if not hasattr(type(subject), "confidence"):
                raise ValueError(f"{name}='confidence' needs a result of aqcm() as the subject")
            source = subject.confidence
        if not (isinstance(source, str) or hasattr(source, "items") or is_arrow(source)):
            raise TypeError(f"{name} must be an attribute's name or a mapping from node to value, not {source!r:.40}")
        groups, distinct = attribute_groups(network, source, view.whole.input.graph)
        holders = groups.holders(len(network))
        codes = np.where(holders.sizes > 0, np.append(holders.members, -1)[holders.offsets[:-1]], -1)
        title = source if isinstance(source, str) else getattr(source, "name", None)
        return Values("" if title is None else as_text(title), distinct, groups.sizes, codes[view.ids[: view.n]])

    @property
    def are_numbers(self) -> bool:
        """Whether all are finite numbers, and no truth values."""
        numbers = all(isinstance(value, Real) and not isinstance(value, bool) for value in self.distinct)
        return numbers and bool(self.distinct) and bool(np.isfinite(np.array(self.distinct, float)).all())

    def caption(self, code: int) -> str:
        """A value in a legend. A bare number says nothing without its attribute."""
        value = self.distinct[code]
        text = shortened(f"{value:,.3g}" if isinstance(value, float) else as_text(value), _LONGEST)
        return text if isinstance(value, str) else f"{shortened(self.title, _LONGEST)} {text}".strip()


def fills(ax: Axes, values: Values) -> tuple[np.ndarray, list[Line2D]]:
    """RGBA for each node, and the entries of a legend. Numbers get a scale instead."""
    are_codes = len(values.distinct) <= _MOST_CODES and all(isinstance(value, Integral) for value in values.distinct)
    entries = []
    if values.are_numbers and not are_codes:
        numbers = np.array(values.distinct, float)
        scale = ScalarMappable(Normalize(numbers.min(), numbers.max()), style.DROPS)
        style.colour_bar(ax, scale, values.title, 0.25, 0.5)
        colours = scale.to_rgba(numbers)
    else:
        common = np.sort(np.argsort(-values.counts, kind="stable")[:_MOST_COLOURS])
        colours = np.tile(to_rgba(style.GREY), (len(values.distinct), 1))
        colours[common] = to_rgba_array(palette(len(common)))
        shown = np.unique(values.codes[values.codes >= 0])
        entries = [style.dot(values.caption(code), colours[code], "none") for code in np.intersect1d(common, shown)]
        if others := len(np.setdiff1d(shown, common)):
            entries.append(style.dot(counted(others, "other value"), style.GREY, "none"))
    if (values.codes < 0).any():
        entries.append(style.dot("no value", style.PALE, "none"))
    return np.vstack([colours, to_rgba(style.PALE)])[values.codes], entries


def diameters(values: Values, usual: float) -> tuple[np.ndarray, list[Line2D]]:
    """Points for each node, and the entries of a legend. Area grows with a number, or with a category's rank.

    The mean area is about that of the ``usual`` diameter.
    """
    count = len(values.distinct)
    if not values.are_numbers and count > _MOST_SIZES:
        raise ValueError(f"size needs finite numbers or at most {_MOST_SIZES} categories, not {count:,}; try colour=")
    numbers = np.array(values.distinct, float) if values.are_numbers else np.arange(count, dtype=float)
    shares = (numbers - numbers.min()) / np.ptp(numbers) if count > 1 else np.full(count, 0.3)
    areas = _SMALLEST + (1 - _SMALLEST) * np.append(shares, 0)
    widths = np.sqrt(areas) * np.clip(usual / np.sqrt(areas[values.codes].mean()), *_LARGEST)
    samples = {int(np.abs(shares - share).argmin()) for share in (0, 0.4, 1)} if values.are_numbers else range(count)
    entries = [style.dot(values.caption(code), style.GREY, "none", markersize=widths[code]) for code in sorted(samples)]
    return widths[values.codes], entries

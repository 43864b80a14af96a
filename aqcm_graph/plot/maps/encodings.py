"""The colours and sizes of nodes from their values, with what explains them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba, to_rgba_array
from matplotlib.lines import Line2D

from ...network.arrow import is_arrow
from ...network.attributes import as_text, shortened
from ...network.labels import label_order
from .. import style
from ..labels import counted
from ..values import NO_VALUE, OTHER, SCALE, Values, category_colours, scale_bounds
from ..view import View

_MOST_SIZES = 6
_SMALLEST = 0.08  # the area of the smallest dot, beside that of the largest
_LARGEST = 3, 14  # the bounds on its diameter, in points
_LONGEST = 24


def shown_values(subject: Any, view: View, source: Any, name: str) -> Values:
    """From an attribute's name, a mapping, or ``"confidence"`` if no attribute is called that."""
    if isinstance(source, str) and source == "confidence" and source not in view.whole.network.attributes:
        if not hasattr(type(subject), "confidence"):
            raise ValueError(f"{name}='confidence' needs a result of aqcm() as the subject")
        return shown_values(subject, view, subject.confidence, name)._replace(are_probabilities=True)
    if not (isinstance(source, str) or hasattr(source, "items") or is_arrow(source)):
        raise TypeError(f"{name} must be an attribute's name or a mapping from node to value, not {source!r:.40}")
    values = Values.of(view, source, 1 if name == "size" else None)
    return values._replace(codes=values.codes[view.ids[: view.n]])


def _caption(values: Values, code: int) -> str:
    """A value in a legend. A bare number says nothing without its attribute."""
    value = values.distinct[code]
    text = shortened(f"{value:,.3g}" if isinstance(value, float) else as_text(value), _LONGEST)
    return text if isinstance(value, str | list) else f"{shortened(values.title, _LONGEST)} {text}".strip()


def _in_order(values: Values) -> np.ndarray:
    return label_order([as_text(value) if isinstance(value, list) else value for value in values.distinct])


def fills(ax: Axes, values: Values) -> tuple[np.ndarray, list[Line2D]]:
    """RGBA for each node, and the entries of a legend. Numbers get a scale instead."""
    known, entries = values.codes[values.codes >= 0], []
    if values.need_scale and len(known):
        numbers = np.array(values.distinct, float)
        low, high = (numbers.min(), numbers.max()) if values.are_probabilities else scale_bounds(numbers[known])
        ends = ("neither", "min", "max", "both")[(numbers[known].min() < low) + 2 * (numbers[known].max() > high)]
        scale = ScalarMappable(Normalize(low, high), SCALE)
        style.colour_bar(ax, scale, values.title, 0.25, 0.5, ends)
        colours = scale.to_rgba(numbers)
    else:
        common = category_colours(known)
        colours = np.tile(to_rgba(OTHER), (len(values.distinct), 1))
        colours[list(common)] = to_rgba_array(list(common.values())).reshape(-1, 4)
        listed = (code for code in _in_order(values).tolist() if code in common)
        entries = [style.dot(_caption(values, code), colours[code], "none") for code in listed]
        if others := len(np.unique(known)) - len(common):
            entries.append(style.dot(counted(others, "other value"), OTHER, "none"))
    if len(known) < len(values.codes):
        entries.append(style.dot("no value", NO_VALUE, "none"))
    return np.vstack([colours, to_rgba(NO_VALUE)])[values.codes], entries


def diameters(values: Values, usual: float) -> tuple[np.ndarray, list[Line2D]]:
    """Points for each node, and the entries of a legend. Area grows with a number, or with a category's rank.

    The mean area is about that of the ``usual`` diameter.
    """
    count = len(values.distinct)
    if not values.are_numbers and count > _MOST_SIZES:
        raise ValueError(f"size needs finite numbers or at most {_MOST_SIZES} categories, not {count:,}; try colour=")
    numbers = np.array(values.distinct if values.are_numbers else np.argsort(_in_order(values)), float)
    shares = (numbers - numbers.min()) / np.ptp(numbers) if count > 1 else np.full(count, 0.3)
    areas = _SMALLEST + (1 - _SMALLEST) * np.append(shares, 0)
    widths = np.sqrt(areas) * np.clip(usual / np.sqrt(areas[values.codes].mean()), *_LARGEST)
    samples = {int(np.abs(shares - share).argmin()) for share in (0, 0.4, 1)} if values.are_numbers else range(count)
    entries = [
        style.dot(_caption(values, code), style.GREY, "none", markersize=widths[code])
        for code in sorted(samples, key=shares.__getitem__)
    ]
    return widths[values.codes], entries

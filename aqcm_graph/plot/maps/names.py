"""The names on a map. With little room a community has its number, with more its name, and then its key members."""

import math
import re
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text

from ...description.naming import LONGEST
from ...network.attributes import display_names, legible, shortened
from .. import style
from ..labels import CLEAR, TEXT, Label, framed
from ..view import View

_MOST_LABELLED = 60
_NAME_RANK = 1 / 12  # a name is as urgent as the number of a community that is this much smaller
_REACH = 25  # a name beside a disc may be this many times as large as the disc
_LINE = 18  # characters
_SIDES = [(1j, "center", "bottom"), (-1j, "center", "top"), (1, "left", "center"), (-1, "right", "center")]
_BACKED = {"facecolor": "white", "edgecolor": "none", "alpha": 0.88, "boxstyle": "round,pad=0.1"}


def community_labels(
    ax: Axes,
    view: View,
    attribute: Any,
    centres: np.ndarray,
    radii: np.ndarray,
    *,
    covered_from: int,
    coloured: bool = True,
) -> list[Label]:
    """For each disc with a radius. With ``covered_from`` members, its label may lie on it, above the key members."""
    identity, names, sizes = view.identity(attribute), display_names(view.whole.network), view.communities.sizes
    numbers, titles, colours = view.numbers, view.titles(identity), view.colour_codes
    present = set(view.ids[: view.n].tolist())
    largest = [one for one in view.communities.largest(len(sizes)).tolist() if radii[one] > 0][:_MOST_LABELLED]
    ranked: list[tuple[float, Label]] = []
    members, size, all_beside = [], _font_size(ax), covered_from > view.n
    for one in largest:
        centre, radius, title = centres[one], radii[one], titles[one]
        looks = framed(colours[one] if coloured else style.GREY, zorder=6, gid="title", size=size)
        text = ax.annotate(title, (centre.real, centre.imag), ha="center", va="center", annotation_clip=False, **looks)
        area, wrapped = math.pi * radius**2, "\n".join(textwrap.wrap(title, _LINE, break_long_words=False))
        on, beside = [(centre, "center", "center")], [(centre + 1.08 * radius * way, *rest) for way, *rest in _SIDES]
        cover = bool(sizes[one] >= covered_from)
        others = [other for other in largest if other != one and sizes[other] < view.n]
        off = None if all_beside else (centres[others], 0.75 * radii[others])  # or it would be taken for theirs
        reach = math.inf if all_beside else _REACH * area
        tries = [
            (1, Label(text, _candidates_at(beside, str(numbers[one])), avoids=off)),
            (1, Label(text, _candidates_at(on * cover, str(numbers[one])), 0.6 * area)),
            (_NAME_RANK, Label(text, _candidates_at(beside, wrapped, title), reach, avoids=off)),
            (_NAME_RANK, Label(text, _candidates_at(on * cover, wrapped), 0.9 * area, avoids=off)),
        ]
        ranked += [(rank * sizes[one], label) for rank, label in tries]
        keys = [shortened(names[node], LONGEST) for node in identity.key_members[one] if node in present]
        keys = [key for key in keys if not re.search(rf"(?<!\w){re.escape(key)}(?!\w)", identity.names[one])]
        if cover and keys:
            members.append(_key_members(ax, text, list(map(legible, keys)), 0.15 * area))
    return [label for _, label in sorted(ranked, key=lambda entry: -entry[0])] + members


def _candidates_at(places: list[Any], *wordings: str) -> tuple[dict[str, Any], ...]:
    return tuple(
        {"text": wording, "position": (point.real, point.imag), "ha": across, "va": upright, "ma": "center"}
        for point, across, upright in places
        for wording in dict.fromkeys(wordings)
    )


def _key_members(ax: Axes, title: Text, keys: list[str], area: float) -> Label:
    """As many as fit, on one line if they are short."""
    joint = ", " if sum(map(len, keys)) <= _LINE else "\n"
    wordings = [joint.join(keys[:count]) for count in range(len(keys), 0, -1)]
    text = ax.annotate(wordings[0], (0.5, 0), (0, -CLEAR - 0.2), title, "offset points", **_unframed(ax, "key members"))
    text.set(va="top", size=0.85 * _font_size(ax), style="italic")
    return Label(text, tuple({"text": wording} for wording in wordings), area, follows=title)


def node_labels(ax: Axes, view: View, nodes: np.ndarray, points: np.ndarray, diameters: np.ndarray) -> list[Label]:
    """Each beside its dot. Those with more weight come first."""
    names, labels = view.names, {}
    for node in nodes.tolist():
        text = ax.annotate(
            legible(names[node]), points[node], (0, 0), textcoords="offset points", **_unframed(ax, "node")
        )
        reach = diameters[node] / 2 + 1
        labels[node] = Label(text, _candidates_at([(reach * way, *rest) for way, *rest in _SIDES], text.get_text()))
    return [labels[node] for node in nodes[np.argsort(-view.run.input.edges.degree()[nodes], kind="stable")].tolist()]


def _font_size(ax: Axes) -> float:
    """In points: what a journal allows in one column, and more in a larger picture."""
    return float(np.clip(4 + 0.75 * min(ax.bbox.size) / ax.figure.dpi, 6, 9))


def _unframed(ax: Axes, gid: str) -> dict[str, Any]:
    """The looks of a node's name, or of a list of key members."""
    return TEXT | {"size": 0.9 * _font_size(ax), "ha": "center", "bbox": _BACKED, "zorder": 5, "gid": gid}

"""The map as one HTML file, which also shows in a notebook."""

from __future__ import annotations

import dataclasses
import html
import os
from typing import Any

from ...runtime.arguments import optional_path
from ...runtime.atomic import atomic_write, check_writable
from ..pages import web_page
from ..view import Subject, view_of
from .content import content_of

_SCRIPTS = (
    "model",
    "colours",
    "scene",
    "stress",
    "layout",
    "labels",
    "drawing",
    "map",
    "csv",
    "panel",
    "address",
    "main",
)


@dataclasses.dataclass(frozen=True, repr=False)
class Page:
    """What `explore` returns."""

    html: str

    def __repr__(self) -> str:
        return f"<a map to explore, {len(self.html) / 1e6:.1f} MB of HTML>"

    def _repr_html_(self) -> str:
        # In ASCII, since a frame's text is read in the encoding of the page around it.
        text = html.escape(self.html).encode("ascii", "xmlcharrefreplace").decode()
        return (
            '<iframe title="Map of the network" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: 680px; border: 1px solid #ccc" srcdoc="{text}"></iframe>'
        )


def explore(
    subject: Subject, path: str | os.PathLike[str] | None = None, *, attribute: Any = None, communities: Any = None
) -> Page:
    """Make a map of the communities that opens, click by click, down to nodes and edges.

    Communities have the numbers, names and colours of `AQCMClustering.describe` and the places of `network`, and their
    parts come from the community tree. The page finds nodes by name, colours by any attribute and saves members as CSV.
    Its address leads back to the same view. If a network is too large for one page, that holds the best-connected
    members of each community, and says so.

    Parameters
    ----------
    subject
        A result of `aqcm`, or a `Hierarchy`, which shows its default partition.
    path
        Where to write the map as one HTML file that works offline.
    attribute
        A node attribute's name, or a mapping from node to value, that names the communities and their parts.
    communities
        Any other method's communities, to show in their place.

    Returns
    -------
    object
        It shows the map in a notebook. Its attribute ``html`` is the text of the file.

    Examples
    --------
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm, plot
    >>> plot.explore(aqcm(nx.karate_club_graph()), attribute="club").html[:15]
    '<!doctype html>'
    """
    if (path := optional_path("path", path)) is not None:
        check_writable(path)
    view = view_of(subject, None, communities, "tree")
    content = content_of(view, attribute, are_blocks=communities is None and view.whole.input.has_blocks)
    scripts = [f"explorer/web/{name}" for name in _SCRIPTS]
    page = web_page("Map of the network", "explorer/web/map", content, scripts, deflate=True)
    if path is not None:
        with atomic_write(path) as stream:
            stream.write(page.encode())
    return Page(page)

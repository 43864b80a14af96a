"""What the map and the tree page share: one HTML file that holds plotly, its data and a search, and works offline."""

import base64
import json
import zlib
from functools import cache
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from ..network import Network
from ..network.checked import signed_adjacency


def web_page(title: str, body: str, content: dict[str, Any], scripts: list[str], *, deflate: bool) -> str:
    """``body`` names an HTML and a CSS file. The ``scripts`` share one scope, and the last starts the page."""
    data = json.dumps(content, separators=(",", ":"), allow_nan=False)
    return Template(_read("web/page.html")).substitute(
        title=title,
        style=_read("web/page.css") + _read(f"{body}.css"),
        body=_read(f"{body}.html"),
        content=_deflated(data) if deflate else data.replace("<", "\\u003c"),
        plotly=_plotly(),
        scripts="\n".join(_read(f"{name}.js") for name in ["web/text", "web/packed", "web/search", *scripts]),
    )


def edge_counts(network: Network) -> np.ndarray:
    """For each node, without self-loops."""
    arcs = signed_adjacency(network)
    return np.diff(arcs.indptr) + np.bincount(arcs.indices, minlength=len(network)) * network.directed


@cache
def _plotly() -> str:
    """Deflating it takes longer than all the rest of a small page."""
    from plotly.offline import get_plotlyjs

    return _deflated(get_plotlyjs())


def _deflated(text: str) -> str:
    """Deflated and in base 64, in which nothing can be taken for markup."""
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _read(name: str) -> str:
    return files(__package__).joinpath(*name.split("/")).read_text(encoding="utf-8")

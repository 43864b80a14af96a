"""GEXF that opens in Gephi as a finished picture."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..description.identity import Lasting, Names, colours_of
from ..fitting.clustering import Clustering
from ..fitting.levels import level_columns
from ..fitting.series import Series
from ..layout import Arrangement
from ..network import Network
from ..network.attributes import display_names, legible
from . import markup
from .dynamic import write_series_gexf
from .edges import edge_columns

if TYPE_CHECKING:
    from ..api.result import AQCMClustering
    from ..api.temporal import TemporalResult

_VALUE = '<attvalue for="{key}" value="{text}"/>'
_UNCLUSTERED = "#BBBBBB"
_SMALLEST, _LARGEST, _SPACING = 3, 15, 25  # in Gephi's units; the picture's radius is the last times √n


def write_gexf(result: AQCMClustering | TemporalResult, path: str | os.PathLike[str], *, attribute: Any = None) -> None:
    """Write a GEXF file that opens in Gephi as a finished picture, atomically. A node's id is its label as text.

    Nodes have the positions of `plot.network`, their community's colour, a size by their degree, and their name as
    the label. Their attributes are those of `write_graphml`, with ``community_name``, ``colour``, ``x``, ``y``,
    and their cluster on each level of the community tree, from ``level_1``.

    Parameters
    ----------
    result
        A result of `aqcm`. One of `aqcm_temporal` gives a dynamic graph, whose ``community`` is the lasting id.
    path
        The file.
    attribute
        What the communities are named by, as in `AQCMClustering.describe`.

    Raises
    ------
    ValueError
        If a label has a character that XML cannot hold, or two labels are the same as text.

    Examples
    --------
    >>> import tempfile
    >>> import networkx as nx
    >>> from aqcm_graph import aqcm
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_gexf(aqcm(nx.karate_club_graph(), n_communities=2), f"{folder}/karate.gexf")
    ...     graph = nx.read_gexf(f"{folder}/karate.gexf")
    >>> graph.nodes["0"]["community_name"], sorted(graph.nodes["0"]["viz"])
    ('Mr. Hi', ['color', 'position', 'size'])
    """
    if isinstance(series := getattr(result, "_series", None), Series):
        write_series_gexf(series, path)
        return
    if not isinstance(clustering := getattr(result, "_clustering", None), Clustering):
        raise TypeError(f"write_gexf takes a result of aqcm, not {type(result).__name__}; a hierarchy has cut()")
    write_clustering_gexf(clustering, path, attribute, getattr(result, "_lasting", None))


def write_clustering_gexf(
    clustering: Clustering, path: str | os.PathLike[str], attribute: Any, lasting: Lasting | None = None
) -> None:
    """As `write_gexf`, but without a result object, whose import of cdlib would slow the command down."""
    run, network = clustering.run, clustering.run.network
    ids = markup.node_ids(network.labels)
    known, ours = (
        Names.of(network, clustering.clusters, attribute, run.input.graph),
        markup.membership_columns(clustering),
    )
    names, colours = (
        [*map(legible, known.names), None],
        [*colours_of(network, clustering.clusters, lasting), _UNCLUSTERED],
    )
    x, y = (Arrangement.of(run, clustering.clusters).positions() * _SPACING * len(network) ** 0.5).round(1).T.tolist()
    with run.input.workers() as workers:
        levels = level_columns(run.tree(workers)) if len(network) else {}
    ours = {
        **ours,
        "community_name": [names[number] for number in ours["community"]],
        "colour": [colours[number] for number in ours["community"]],
        "x": x,
        "y": y,
        **{name: column[network.position].tolist() for name, column in levels.items()},
    }
    # Readers put these three beside the attributes.
    columns = markup.named(markup.own_columns(network), ours, ("id", "label", "viz"))
    of_edges = markup.named(edge_columns(network, run.input.graph), {}, ("id", "weight", "kind"))
    markup.write_xml(path, _gexf(network, ids, columns, of_edges))


def _gexf(network: Network, ids: list[str], columns: markup.Columns, of_edges: markup.Columns) -> Iterator[str]:
    yield f'<gexf xmlns="{markup.GEXF}" xmlns:viz="{markup.GEXF}/viz" version="1.2">\n'
    yield f'<graph mode="static" defaultedgetype="{"directed" if network.directed else "undirected"}">\n'
    node_keys, values = markup.attribute_elements(columns, _VALUE)
    edge_keys, edge_values = markup.attribute_elements(of_edges, _VALUE, "e")
    yield f"{markup.gexf_keys('node', node_keys)}{markup.gexf_keys('edge', edge_keys)}<nodes>\n"
    endings = (f"><attvalues>{entries}</attvalues></edge>" if entries else "/>" for entries in edge_values)
    labels = markup.escaped(display_names(network), "the name")
    for node, label, look, entries in zip(ids, labels, _viz_elements(network, columns), values, strict=True):
        yield f'<node id="{node}" label="{label}"><attvalues>{entries}</attvalues>{look}</node>\n'
    yield "</nodes>\n<edges>\n"
    edges = network.edges()
    for batch in markup.edge_batches([np.arange(len(edges[0])), *edges]):
        yield "".join(
            f'<edge id="{number}" source="{ids[u]}" target="{ids[v]}" weight="{weight!r}"{next(endings)}\n'
            for number, u, v, weight in batch
        )
    yield "</edges>\n</graph>\n</gexf>\n"


def _viz_elements(network: Network, columns: markup.Columns) -> Iterator[str]:
    degree = np.bincount(np.concatenate(network.edges()[:2]), minlength=len(network))
    sizes = _SMALLEST + (_LARGEST - _SMALLEST) * np.sqrt(degree / max(degree.max(initial=0), 1))
    for colour, x, y, size in zip(columns["colour"], columns["x"], columns["y"], sizes.round(1).tolist(), strict=True):
        red, green, blue = bytes.fromhex(colour[1:])
        yield (
            f'<viz:color r="{red}" g="{green}" b="{blue}" a="1"/><viz:position x="{x}" y="{y}" z="0"/>'
            f'<viz:size value="{size}"/>'
        )

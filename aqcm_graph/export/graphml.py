"""GraphML for Gephi and Cytoscape."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..api.graphs import vertex_columns, vertex_names
from ..api.hierarchy import Hierarchy
from ..fitting.clustering import Clustering
from ..fitting.run import Run
from ..network import Network
from ..network.attributes import display_names
from . import markup
from .edges import edge_columns

if TYPE_CHECKING:
    from ..api.result import AQCMClustering

_DATA = '<data key="{key}">{text}</data>'
# Gephi draws by the first of these, and Cytoscape has the last two as columns of its own.
_TAKEN_OF_NODES = (
    "size",
    "x",
    "y",
    "z",
    "xpos",
    "ypos",
    "zpos",
    "r",
    "g",
    "b",
    "color",
    "nodelabel",
    "suid",
    "selected",
)
_TAKEN_OF_EDGES = ("edgelabel", "edge weight", "r", "g", "b", "color", "suid", "selected")


def write_graphml(result_or_hierarchy: AQCMClustering | Hierarchy, path: str | os.PathLike[str]) -> None:
    """Write a GraphML file for Gephi or Cytoscape, atomically. A node's id is its label as text.

    Parameters
    ----------
    result_or_hierarchy
        A result of `aqcm` gives the graph with its weights, layers and edge attributes. Each node has
        ``communities``, the numbers of all that hold it, as in ``"0 3"``; ``community``, the first of them or −1;
        and ``memberships``, their count. The overlap cut adds ``shares``, and ``community`` has the largest.
        A `Hierarchy` gives its DAG, as in `Hierarchy.to_networkx`. Either has the nodes' own attributes too,
        their names as ``label``, and their ``side`` if the network has two, as in `AQCMClustering.to_pandas`.
    path
        The file.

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
    ...     write_graphml(aqcm(nx.barbell_graph(4, 0)), f"{folder}/barbell.graphml")
    ...     graph = nx.read_graphml(f"{folder}/barbell.graphml")
    >>> graph.nodes["7"]
    {'label': '7', 'community': 1, 'communities': '1', 'memberships': 1}
    """
    if isinstance(result_or_hierarchy, Hierarchy):
        write_hierarchy(result_or_hierarchy._run, path)
    elif isinstance(getattr(result_or_hierarchy, "_clustering", None), Clustering):
        write_communities(result_or_hierarchy._clustering, path)
    else:
        raise TypeError(
            f"write_graphml takes a result of aqcm or a Hierarchy, not {type(result_or_hierarchy).__name__}"
        )


def write_communities(clustering: Clustering, path: str | os.PathLike[str]) -> None:
    """The graph, with the communities and the attributes of its nodes."""
    network = clustering.run.network
    _write(
        path,
        network,
        network.labels,
        markup.membership_columns(clustering),
        network.edges(),
        network.directed,
        edge_columns(network, clustering.run.input.graph),
    )


def write_hierarchy(run: Run, path: str | os.PathLike[str]) -> None:
    """The DAG, with edges from parents to children."""
    children = run.dag.children
    edges = children.owners, children.members, np.ones(len(children.members))
    _write(path, run.network, vertex_names(run), vertex_columns(run), edges, True, {})


def _write(
    path: str | os.PathLike[str],
    network: Network,
    labels: list[Any],
    ours: markup.Columns,
    edges: Sequence[np.ndarray],
    directed: bool,
    of_edges: markup.Columns,
) -> None:
    """The first of the labels are those of the network's nodes."""
    ids, clusters = markup.node_ids(labels), list(map(str, labels[len(network) :]))
    given = {name: [*values, *[None] * len(clusters)] for name, values in markup.own_columns(network).items()}
    first = {"label": display_names(network) + clusters}
    columns = first | markup.named(given, {**first, **ours})
    with_copies = (_with_copies(columns, _TAKEN_OF_NODES), _with_copies(of_edges, _TAKEN_OF_EDGES))
    markup.write_xml(path, _graphml(ids, edges, directed, *with_copies))


def _with_copies(columns: markup.Columns, taken: Sequence[str]) -> markup.Columns:
    """An importer shows no column for a name that it takes for its own, so those stand again as ``<name> value``."""
    copies = {f"{name} value": values for name, values in columns.items() if markup.folded(name) in taken}
    return {**columns, **markup.numbered(copies, columns)}


def _graphml(
    ids: list[str], edges: Sequence[np.ndarray], directed: bool, of_nodes: markup.Columns, of_edges: markup.Columns
) -> Iterator[str]:
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    node_keys, node_data = markup.attribute_elements(of_nodes, _DATA)
    edge_keys, edge_data = markup.attribute_elements(of_edges, _DATA, "e")
    for owner, keys in (("node", node_keys), ("edge", [*edge_keys, ("weight", "weight", "double")])):
        yield from (
            f'<key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n' for key, name, kind in keys
        )
    yield f'<graph edgedefault="{"directed" if directed else "undirected"}">\n'
    for node, entries in zip(ids, node_data, strict=True):
        yield f'<node id="{node}">{entries}</node>\n'
    for batch in markup.edge_batches(edges):
        yield "".join(
            f'<edge source="{ids[u]}" target="{ids[v]}">{next(edge_data)}<data key="weight">{weight!r}</data></edge>\n'
            for u, v, weight in batch
        )
    yield "</graph>\n</graphml>\n"

"""Reading the graphs of networkx, igraph, SciPy and NumPy. The caller's graph is never changed."""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, compress, pairwise
from typing import Any

import numpy as np
from scipy import sparse

from ..runtime.limits import check_size
from .arrow import as_list, as_pandas, is_arrow_table, is_pandas_frame
from .checked import DEFAULT_WEIGHT, NOT_NEGATIVE, Network, from_edges, signs
from .copies import of_columns, of_records
from .igraph_edges import edge_ends
from .labels import native, warn_of_types
from .layered import from_layers
from .matrix import from_matrix, require_default, reweighted


def is_networkx(graph: Any) -> bool:
    """Whether this is a networkx graph, found without importing networkx."""
    return "networkx" in sys.modules and isinstance(graph, sys.modules["networkx"].Graph)


def is_igraph(graph: Any) -> bool:
    """Whether this is an igraph graph, found without importing igraph."""
    return "igraph" in sys.modules and isinstance(graph, sys.modules["igraph"].Graph)


def is_anndata(value: Any) -> bool:
    """Whether this is an AnnData object, or one like it."""
    return all(hasattr(type(value), name) for name in ("obs", "obsp", "uns"))


def refuse_anndata(value: Any) -> None:
    """NumPy would take minutes to find that it is no array."""
    if is_anndata(value):
        raise TypeError("an AnnData object is neither a graph nor points; aqcm_anndata(adata) clusters its cells")


def is_graph(graph: Any) -> bool:
    """Whether this is of a type that `as_network` takes."""
    is_frame = is_pandas_frame(graph) or is_arrow_table(graph)
    is_matrix = sparse.issparse(graph) or isinstance(graph, np.ndarray)
    return is_networkx(graph) or is_igraph(graph) or is_frame or is_matrix or isinstance(graph, Network | Mapping)


def as_network(graph: Any, weight: Any = DEFAULT_WEIGHT, signed: bool = False) -> Network:
    """Check a graph. ``weight`` is an attribute name, a sequence in edge order, or None.

    With None, a ``signed`` graph keeps the signs of its default weights.
    """
    if weight is not None and not isinstance(weight, str):
        weight = _weight_sequence(as_list(weight))
    if is_networkx(graph):
        return _from_networkx(graph, weight, signed)
    if is_igraph(graph):
        return _from_igraph(graph, weight, signed)
    if isinstance(graph, Network):
        if graph.negative is not None and graph.negative.nnz and weight is not None and not signed:
            raise ValueError(f"the network has negative weights; {NOT_NEGATIVE}")
        return reweighted(graph, weight, signed)
    if is_pandas_frame(graph) or is_arrow_table(graph):
        from .tables.frames import from_frame

        return from_frame(as_pandas(graph), weight, signed)
    if sparse.issparse(graph) or isinstance(graph, np.ndarray):
        return reweighted(from_matrix(graph, signed), weight, signed)
    if isinstance(graph, Mapping):
        if not graph:
            raise ValueError("the mapping of layers is empty; give a graph under each name")
        return from_layers(as_parts("layer", graph, weight, signed))
    refuse_anndata(graph)
    raise TypeError(
        "the graph must be a networkx or igraph graph, a SciPy or NumPy adjacency matrix, a DataFrame of pandas or "
        f"polars, an Arrow table, what read_network returns, or a mapping of such layers, not {type(graph).__name__}"
    )


def as_parts(kind: str, graphs: Mapping[Any, Any], weight: Any, signed: bool) -> dict[Any, Network]:
    """Layers or snapshots, with a warning if their nodes do not seem to be matched as they were meant."""
    parts = {native(key): _as_part(kind, key, graph, weight, signed) for key, graph in graphs.items()}
    labels = list(dict.fromkeys(chain.from_iterable(one.labels for one in parts.values())))
    warn_of_types(labels, f"the nodes of all {kind}s")
    unnamed = [one for one, graph in zip(parts.values(), graphs.values(), strict=True) if _lacks_names(graph)]
    for key in ("id", "label"):
        ids = [list(map(str, one.attributes[key])) for one in unnamed if key in one.attributes]
        ids = [some for some in ids if len(set(some)) == len(some)]
        if any(one[: len(other)] != other[: len(one)] for one, other in pairwise(ids)):
            warnings.warn(
                f"the vertices of the {kind}s are matched by their place, though their {key} differs there; "
                f'to match them by it, set g.vs["name"] = g.vs["{key}"] in each',
                stacklevel=2,
            )
            break
    return parts


def _lacks_names(graph: Any) -> bool:
    return is_igraph(graph) and "name" not in graph.vs.attributes()


def _as_part(kind: str, key: Any, graph: Any, weight: Any, signed: bool) -> Network:
    """A layer or a snapshot. Errors name its key."""
    name = f"{kind} {native(key)!r:.60}"
    if weight is not None and not isinstance(weight, str):
        raise TypeError(f"weight must be the name of an edge attribute or None, as each {kind} has its own edges")
    if (isinstance(graph, Mapping) and kind == "layer") or not is_graph(graph):
        raise TypeError(f"{name} must be a graph, a matrix or a DataFrame of edges, not {type(graph).__name__}")
    if kind == "layer" and isinstance(graph, Network) and graph.layers is not None:
        raise ValueError(f"{name} has layers of its own; give a single graph")
    try:
        return as_network(graph, weight, signed)
    except (TypeError, ValueError) as error:
        raise (TypeError if isinstance(error, TypeError) else ValueError)(f"{name}: {error}") from None


def _weight_sequence(weight: Any) -> list[Any] | np.ndarray:
    if isinstance(weight, np.ndarray) and weight.ndim == 1:
        return weight
    if not isinstance(weight, Iterable) or isinstance(weight, np.ndarray | Mapping | set | frozenset | bytes):
        raise TypeError(
            f"weight must be an attribute name, a flat sequence in edge order, or None, not {type(weight).__name__}"
        )
    return list(weight)


def bare_network(graph: Any, weight: Any) -> Network:
    """A networkx graph without its nodes' data. As in networkx, ``weight`` is any key, and no edge needs to have it."""
    labels, sources, targets, edge_data = _networkx_edges(graph)
    has_weights = weight is not None and any(edge_data())
    weights = [data.get(weight, 1.0) for data in edge_data()] if has_weights else None
    return from_edges(labels, sources, targets, weights, directed=graph.is_directed())


def _networkx_edges(graph: Any) -> tuple[list[Any], np.ndarray, np.ndarray, Callable[[], Iterator[Any]]]:
    """The nodes, the ends of the edges, and a function that goes through the edges' dictionaries."""
    # Iterators over the adjacency dictionaries keep the loop over edges out of Python.
    labels = list(graph)
    index = {label: number for number, label in enumerate(labels)}
    rows = list(map(dict(graph.adjacency()).__getitem__, labels))
    if set(map(type, rows)) != {dict}:  # in a multigraph's view, a row's length counts neighbours that are hidden
        rows = [dict(row.items()) for row in rows]
    sources = np.repeat(np.arange(len(labels), dtype=np.int32), np.fromiter(map(len, rows), int, len(rows)))
    targets = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), np.int32, len(sources))
    once = np.full(len(sources), True) if graph.is_directed() else sources <= targets
    sources, targets = sources[once], targets[once]

    def entries() -> Iterator[Any]:
        return compress(chain.from_iterable(map(dict.values, rows)), once.tobytes())

    def edge_data() -> Iterator[Any]:
        return chain.from_iterable(keys.values() for keys in entries()) if graph.is_multigraph() else entries()

    if graph.is_multigraph():
        copies = np.fromiter(map(len, entries()), int, len(sources))
        sources, targets = np.repeat(sources, copies), np.repeat(targets, copies)
    return labels, sources, targets, edge_data


def _from_networkx(graph: Any, weight: Any, signed: bool) -> Network:
    labels, sources, targets, edge_data = _networkx_edges(graph)
    if isinstance(weight, str):
        if weight in chain.from_iterable(filter(None, edge_data())):
            weight = [data.get(weight, 1.0) for data in edge_data()]
        else:
            if len(sources) and weight != DEFAULT_WEIGHT:
                require_default(weight, set(chain.from_iterable(edge_data())))
            weight = None
    elif weight is None and signed:
        weight = signs(data.get(DEFAULT_WEIGHT) for data in edge_data())
    attributes = of_records([data for _, data in graph.nodes(data=True)])
    return from_edges(
        labels, sources, targets, weight, directed=graph.is_directed(), attributes=attributes, signed=signed
    )


def igraph_weights(graph: Any, weight: Any) -> list[Any]:
    """The weight of each edge, from an attribute's name or a sequence. An edge without the attribute counts as 1."""
    if not isinstance(weight, str):
        return list(as_list(weight))
    values = graph.es[weight] if graph.ecount() else []
    return [1.0 if value is None else value for value in values] if type(None) in set(map(type, values)) else values


def _from_igraph(graph: Any, weight: Any, signed: bool) -> Network:
    check_size(graph.vcount(), graph.ecount())
    names = graph.vs.attributes()
    labels = graph.vs["name"] if "name" in names else range(graph.vcount())
    if "name" in names and len(set(labels)) < len(labels):
        name, count = Counter(labels).most_common(1)[0]
        raise ValueError(f"{count} vertices have the name {name!r}; make the names distinct or delete them")
    if isinstance(weight, str):
        if weight in graph.es.attributes():
            weight = igraph_weights(graph, weight)
        else:
            if graph.ecount():
                require_default(weight, graph.es.attributes())
            weight = None
    elif weight is None and signed and DEFAULT_WEIGHT in graph.es.attributes():
        weight = signs(graph.es[DEFAULT_WEIGHT])
    # Graph.from_networkx leaves the old labels here; sorting by them gives networkx's result.
    order_by = graph.vs["_nx_name"] if "_nx_name" in names and "name" not in names else None
    attributes = of_columns({name: graph.vs[name] for name in names if name not in ("name", "_nx_name")})
    return from_edges(
        labels,
        *edge_ends(graph),
        weight,
        directed=graph.is_directed(),
        attributes=attributes,
        order_by=order_by,
        signed=signed,
    )

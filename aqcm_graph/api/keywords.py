"""The keywords of the functions that ours mirror, so that a script runs with one name swapped."""

from __future__ import annotations

import difflib
import functools
import inspect
from collections.abc import Callable, Collection
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from ..partition.null_models import KINDS, NullModel
from ..runtime.arguments import one_of

Function = TypeVar("Function", bound=Callable[..., Any])


class Peer(NamedTuple):
    """A library's keywords beyond our own."""

    renamed: dict[str, str]  # and our name for each
    idle: tuple[str, ...]  # they steer only effort or chance, and have no effect
    honoured: tuple[str, ...] = ()  # the entry point reads them from its options


CDLIB = Peer({"g_original": "G", "resolution_parameter": "resolution"}, ("randomize",))
IGRAPH = Peer(
    {"graph": "g", "resolution_parameter": "resolution"},
    ("beta", "n_iterations"),
    ("objective_function", "node_weights", "node_in_weights"),
)
NETWORKX = Peer({}, ("threshold", "theta", "backend"), ("metric", "max_level"))
SCANPY = Peer({}, ("random_state", "rng", "n_iterations", "flavor", "directed"))
_TAKERS = {"aqcm": CDLIB, "community_aqcm": IGRAPH, "aqcm_communities": NETWORKX}


def mirroring(peer: Peer, options_of: Callable[..., Any] | None = None) -> Callable[[Function], Function]:
    """Let a function take the peer's keywords too, and of all others only its own and those of ``options_of``."""

    def decorate(function: Function) -> Function:
        own = inspect.signature(function).parameters
        known = {*own, *inspect.signature(options_of or function).parameters, *peer.honoured} - {"options"}
        known -= set() if "G" in own else {"G"}

        @functools.wraps(function)
        def called(*arguments: Any, **keywords: Any) -> Any:
            for theirs in peer.renamed.keys() & keywords:
                ours = peer.renamed[theirs]
                if keywords.get(ours) is not None or ours in list(own)[: len(arguments)]:
                    raise TypeError(f"{ours} and {theirs} are two names for one argument; give only one of them")
                keywords[ours] = keywords.pop(theirs)
            keywords = {name: value for name, value in keywords.items() if name not in peer.idle}
            if unknown := next((name for name in keywords if name not in known), None):
                advice = _advice(unknown, known)
                raise TypeError(f"{function.__name__}() got an unexpected keyword argument {unknown!r}{advice}")
            return function(*arguments, **keywords)

        return cast(Function, called)

    return decorate


def _advice(name: str, known: Collection[str]) -> str:
    ours = {"resolution_parameter": "resolution", "max_comm_size": "max_size", "is_membership_fixed": "fixed"}
    ours["node_sizes"] = "node_weights of community_aqcm()"
    ours["bipartite"] = "read_network(G, bipartite=True) as the graph"
    if name in ours:
        return f"; use {ours[name]}"
    for taker, peer in _TAKERS.items():
        if name in (*peer.idle, *peer.honoured):
            return f"; {taker}() takes it" + ", though it has no effect" * (name in peer.idle)
    return "".join(f"; did you mean {close!r}?" for close in difflib.get_close_matches(name, sorted(known), 1))


def networkx_null_model(options: dict[str, Any]) -> NullModel | None:
    """What ``metric`` asks for. It is taken out of the options."""
    metric = options.pop("metric", None)
    return None if metric is None else NullModel(one_of("metric", metric, KINDS))


def igraph_null_model(graph: Any, options: dict[str, Any]) -> NullModel | None:
    """What the keywords of igraph's Leiden ask for. They are taken out of the options."""
    kind = options.pop("objective_function", None)
    outward, inward = (_of_vertices(graph, name, options.pop(name, None)) for name in IGRAPH.honoured[1:])
    if inward is not None and not graph.is_directed():
        raise ValueError("node_in_weights is for directed graphs; give node_weights alone")
    if kind is None and outward is None and inward is None:
        return None
    kind = "cpm" if kind is None else kind.lower() if isinstance(kind, str) else kind
    return NullModel(one_of("objective_function", kind, KINDS), outward, inward)


def vertex_values(graph: Any, name: str, value: Any) -> Any:
    """igraph lets the name of a vertex attribute stand for its values."""
    if not isinstance(value, str):
        return value
    if value not in graph.vs.attributes():
        raise ValueError(f"no vertex has the attribute {name}={value!r}; the attributes are: {graph.vs.attributes()}")
    return graph.vs[value]


def _of_vertices(graph: Any, name: str, value: Any) -> np.ndarray | None:
    if value is None:
        return None
    value = vertex_values(graph, name, value)
    try:
        values = np.array(list(value), np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number per vertex, or the name of a vertex attribute") from None
    if values.shape != (graph.vcount(),):
        raise ValueError(f"{name} has {len(values):,} values, but the graph has {graph.vcount():,} vertices")
    if not (np.isfinite(values) & (values >= 0)).all():
        raise ValueError(f"{name} must be finite numbers that are not negative")
    return values

"""AQCM beside other methods, in one table."""

import dataclasses
import importlib
import random
from collections.abc import Iterator, Mapping
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from ..api.hierarchy import Hierarchy
from ..fitting.build import find
from ..fitting.cuts import read_cut
from ..fitting.options import CutOptions
from ..network import Network, as_network
from ..network.checked import DEFAULT_WEIGHT
from ..network.values import node_numbers
from ..runtime.arguments import integer, real, switch
from ..structures.family import Family
from .agreement import agreement
from .blocks import Separation, directions_of
from .inputs import as_family, check_hierarchy, is_signed
from .tables import measures

_CUTS = {f"AQCM ({cut})": cut for cut in ("auto", "modularity", "density", "overlap")}
_REPLACEABLE = "AQCM (overlap)"  # a name that callers may have for a row of their own, which then replaces ours
_BUILD_OPTIONS = ("mode", "k", "t", "tau", "n_jobs", "progress", "client", "features", "layer_weights")
_LARGEST_SEED = 2**31 - 1

_Found = tuple[str, Family, float]  # a method's name, its communities and its seconds


def compare(
    G: Any,
    truth: Any = None,
    *,
    methods: Mapping[str, Any] | None = None,
    hierarchy: Hierarchy | None = None,
    weight: Any = DEFAULT_WEIGHT,
    resolution: float = 1,
    seed: int = 0,
    signed: bool = False,
    repeats: int = 1,
    bipartite: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """Run four cuts of AQCM, Leiden, Louvain and any further methods, and measure them all alike.

    Parameters
    ----------
    G
        Any graph that `aqcm` takes.
    truth
        Known communities, in any form that `modularity` takes. They may overlap. Nodes that they leave
        out are left out of the measures that use them.
    methods
        Further rows by name. Each is a ready result, or a function that returns one for a copy of ``G``.
        For a `Network` the copy is a networkx graph.
    hierarchy
        A hierarchy of the same nodes, to be cut in place of a new one.
    weight
        As in `aqcm`.
    resolution
        For AQCM's modularity cut, Leiden, Louvain and the column ``modularity``.
    seed
        For Leiden and Louvain. The global random state is left as it was.
    signed
        As in `modularity`. Leiden, Louvain and the other measures see only the positive edges.
    repeats
        How often Leiden, Louvain and the functions in ``methods`` run. The first two get the seeds from ``seed`` on.
    bipartite
        As in `community_table`. It changes the measures, and not what the methods find.
    **options
        ``mode``, ``k``, ``t``, ``tau``, ``n_jobs``, ``progress``, ``client``, ``features`` and ``layer_weights``,
        as in `aqcm`. The last two reach only AQCM's rows.

    Returns
    -------
    pandas.DataFrame
        A row per method, indexed by name. ``communities`` is their number. ``coverage`` and ``overlap``
        are the shares of the nodes in at least one and in several. Then come `modularity`,
        ``separation``, which is the mean δ of the communities that have one, `description_length`, and
        ``seconds``. Each AQCM row's seconds are those of a call of its own, unless a hierarchy was given.
        A truth adds ``ami``, ``overlapping_nmi`` and ``f1``. What is not defined is NaN.
        With several ``repeats`` the columns hold means, and each has its standard deviation in ``<column>_std``.

    Examples
    --------
    >>> import networkx as nx
    >>> cliques = [range(start, start + 5) for start in range(0, 150, 5)]
    >>> table = compare(nx.ring_of_cliques(30, 5), cliques, methods={"halves": [range(75), range(75, 150)]})
    >>> table.index.tolist()
    ['AQCM (auto)', 'AQCM (modularity)', 'AQCM (density)', 'AQCM (overlap)', 'Leiden', 'Louvain', 'halves']
    >>> table.loc[["AQCM (auto)", "halves"], "communities"].tolist()
    [30, 2]
    >>> print(table["ami"].idxmax())
    AQCM (auto)
    """
    resolution = real("resolution", resolution)
    if (seed := integer("seed", seed, 0)) > _LARGEST_SEED:
        raise ValueError(f"seed must be at most {_LARGEST_SEED}, not {seed}")
    repeats = integer("repeats", repeats, 1)
    methods = _checked_methods(methods)
    network = as_network(G, weight, switch("signed", signed) or is_signed(hierarchy))
    _check_source(network, hierarchy, options)
    directions = directions_of(network, bipartite)
    known = None if truth is None else as_family(G, network, truth, "truth")
    if known is not None and not len(known.members):
        raise ValueError("truth places no node in a community")

    added = list(_added_runs(G, network, methods, repeats))  # first, so that a fault in one shows before the long work
    ours = (run for run in _aqcm_runs(network, hierarchy, resolution, options) if run[0] not in methods)
    runs = [*ours, *_peer_runs(network, resolution, seed, repeats), *added]
    rows = [
        measures(network, clusters, Separation.of(network, clusters, directions), resolution, directions)
        | {"seconds": seconds}
        | ({} if known is None else agreement(clusters, known, len(network)))
        for _, clusters, seconds in runs
    ]
    table = pd.DataFrame(rows, index=pd.Index([name for name, _, _ in runs], name="method"))
    return table if repeats == 1 else _averaged(table)


def _averaged(table: pd.DataFrame) -> pd.DataFrame:
    """A row per method. What ran once has a fixed result and so no spread, though that of its seconds is unknown."""
    runs = table.astype(float).groupby(level="method", sort=False)
    means, spreads = runs.mean(), runs.std()
    once, fixed = runs.size() == 1, means.columns.drop("seconds")
    spreads.loc[once, fixed] = means.loc[once, fixed].abs() * 0
    return means.join(spreads.add_suffix("_std"))


def _checked_methods(methods: Any) -> Mapping[str, Any]:
    if methods is None:
        return {}
    if not isinstance(methods, Mapping):
        raise TypeError(f"methods must map names to functions or results, but it is a {type(methods).__name__}")
    for name in methods:
        if not isinstance(name, str):
            raise TypeError(f"the keys of methods must be names, not {name!r}")
        if (name in _CUTS and name != _REPLACEABLE) or name in _PEERS:
            raise ValueError(f"the table already has a row {name!r}; give the method another name")
    return methods


def _check_source(network: Network, hierarchy: Any, options: dict[str, Any]) -> None:
    for name in options:
        if name not in _BUILD_OPTIONS:
            raise TypeError(
                f"compare passes on only {', '.join(_BUILD_OPTIONS)}, not {name}; "
                "add another cut with methods={name: result}"
            )
    if hierarchy is None:
        return
    check_hierarchy(hierarchy)
    if options:
        raise ValueError(f"{next(iter(options))} contradicts hierarchy, which is already built")
    if (count := len(node_numbers(network, hierarchy.nodes, "hierarchy"))) != len(network):
        raise ValueError(f"hierarchy has {count:,} nodes, but G has {len(network):,}")


def _aqcm_runs(
    network: Network, hierarchy: Hierarchy | None, resolution: float, options: dict[str, Any]
) -> Iterator[_Found]:
    for name, cut in _CUTS.items():
        start, wanted = perf_counter(), CutOptions.of(cut, resolution=resolution if cut == "modularity" else None)
        if hierarchy is None:
            found = find(
                network, DEFAULT_WEIGHT, cut=cut, signed=network.negative is not None, **wanted.options, **options
            ).clusters
        else:
            with hierarchy._run.input.workers() as workers:
                found = read_cut(hierarchy._run, wanted, workers).clusters
            found = found.renamed(node_numbers(network, hierarchy.nodes, "hierarchy"))
        yield name, found, perf_counter() - start


def _peer_runs(network: Network, resolution: float, seed: int, repeats: int) -> Iterator[_Found]:
    importlib.import_module("leidenalg")  # loading it is no part of its seconds
    graph = _igraph_of(dataclasses.replace(network, negative=None))
    for name, method in _PEERS.items():
        for repeat in range(repeats):
            start = perf_counter()
            own_seed = (seed + repeat) % (_LARGEST_SEED + 1)
            labels = method(graph, resolution, own_seed) if graph.ecount() else range(len(network))
            yield name, Family.of_labels(np.array(labels, np.int64)), perf_counter() - start


def _added_runs(graph: Any, network: Network, methods: Mapping[str, Any], repeats: int) -> Iterator[_Found]:
    calls = [(name, method) for name, method in methods.items() for _ in range(repeats if callable(method) else 1)]
    for name, method in calls:
        result, seconds = method, np.nan
        if callable(method):
            # Some methods relabel the graph that they are given.
            copy = graph.to_networkx() if isinstance(graph, Network) else graph.copy()
            start = perf_counter()
            result = method(copy)
            if isinstance(result, Iterator):
                result = list(result)
            seconds = perf_counter() - start
        yield name, as_family(graph, network, result, f"the result of {name!r}"), seconds


def _igraph_of(network: Network) -> Any:
    """The network for igraph. Weights get a mean of 1, because leidenalg takes tiny gains for none."""
    import igraph

    sources, targets, weights = network.edges()
    graph = igraph.Graph(len(network), np.column_stack([sources, targets]).tolist(), directed=network.directed)
    weights = weights / weights.max(initial=0)
    graph.es["weight"] = (weights * (len(weights) / (weights.sum() or 1))).tolist()
    return graph


def _leiden(graph: Any, resolution: float, seed: int) -> list[int]:
    """leidenalg's partition for modularity, with its default of two iterations."""
    import leidenalg

    return leidenalg.find_partition(
        graph, leidenalg.RBConfigurationVertexPartition, weights="weight", resolution_parameter=resolution, seed=seed
    ).membership


def _louvain(graph: Any, resolution: float, seed: int) -> list[int]:
    """igraph's multilevel partition, for which the directions are dropped."""
    if graph.is_directed():
        graph = graph.as_undirected(combine_edges="sum")
    state = random.getstate()  # igraph draws from the random module, and takes no seed
    try:
        random.seed(seed)
        return graph.community_multilevel(weights="weight", resolution=resolution).membership
    finally:
        random.setstate(state)


_PEERS = {"Leiden": _leiden, "Louvain": _louvain}

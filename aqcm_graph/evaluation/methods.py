"""Running a method: one of those that are built in, by its name, or any function of a graph."""

from __future__ import annotations

import contextlib
import dataclasses
import random
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from ..api.hierarchy import Hierarchy
from ..fitting.build import built
from ..fitting.cuts import read_cut
from ..fitting.options import CutOptions
from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from ..network.values import node_numbers
from ..runtime.arguments import integer
from ..structures.family import Family
from .inputs import as_family

SEEDS = 2**31
_OF_EDGES_ALONE = ("features", "layer_weights")  # options that blocks do not take
_global_generators = threading.RLock()


class Method(NamedTuple):
    """A name that is built in, a function, or a ready result; and the settings of the first."""

    name: str
    given: Any
    resolution: float = 1.0
    options: Mapping[str, Any] | None = None  # of `aqcm`

    @staticmethod
    def of(method: Any) -> Method:
        """One that can be run again on another graph."""
        if not (callable(method) or (isinstance(method, str) and method in BUILT_IN)):
            raise TypeError(
                f"method must be a function of a graph or one of {', '.join(map(repr, BUILT_IN))}, not "
                f"{method if isinstance(method, str) else type(method).__name__!r}; it has to run on other graphs"
            )
        return Method(method, None) if isinstance(method, str) else Method("method", method)

    @property
    def is_ready(self) -> bool:
        """Whether it is a result, which cannot be run."""
        return self.given is not None and not callable(self.given)

    @property
    def varies(self) -> bool:
        """Whether two runs may differ."""
        return callable(self.given) or (self.given is None and self.name in _PEERS)

    def run(self, graph: Callable[[], Any], network: Network, seed: int | None) -> tuple[Family, float]:
        """The communities and the seconds. A function gets a new ``graph()``, and with a seed the global generators."""
        if self.is_ready:
            return as_family(graph(), network, self.given, f"the result of {self.name!r}"), np.nan
        if self.given is None and self.name in CUTS:
            start = perf_counter()
            return self._cut(network), perf_counter() - start
        given = _igraph_of(network) if self.given is None else graph()
        with contextlib.nullcontext() if seed is None else seeded(seed):
            start = perf_counter()
            if self.given is None:
                labels = _PEERS[self.name](given, self.resolution, seed) if given.ecount() else range(len(network))
                return Family.of_labels(np.array(labels, np.int64)), perf_counter() - start
            result = self.given(given)
            result = list(result) if isinstance(result, Iterator) else result
            seconds = perf_counter() - start
        # Some methods relabel the graph that they are given.
        return as_family(graph(), network, result, f"the result of {self.name!r}"), seconds

    def _cut(self, network: Network) -> Family:
        cut, options = CUTS[self.name], dict(self.options or {})
        wanted = CutOptions.of(cut, resolution=self.resolution if cut == "modularity" else None)
        hierarchy: Hierarchy | None = options.pop("hierarchy", None)
        if cut == "blocks":
            options = {name: value for name, value in options.items() if name not in _OF_EDGES_ALONE}
            network, hierarchy = _positive(network), None
        if hierarchy is None:
            with built(network, DEFAULT_WEIGHT, wanted, signed=network.negative is not None, **options) as started:
                return read_cut(started[0], wanted, started[1], warns=False).clusters
        with hierarchy._run.input.workers() as workers:
            found = read_cut(hierarchy._run, wanted, workers, warns=False).clusters
        return found.renamed(node_numbers(network, hierarchy.nodes, "hierarchy"))


def checked_seed(seed: Any) -> int:
    """One that every library takes."""
    if (seed := integer("seed", seed, 0)) >= SEEDS:
        raise ValueError(f"seed must be at most {SEEDS - 1}, not {seed}")
    return seed


def added_methods(methods: Any, reserved: tuple[str, ...] = ()) -> list[Method]:
    """The argument ``methods``."""
    if methods is not None and not isinstance(methods, Mapping):
        raise TypeError(f"methods must map names to functions or results, but it is a {type(methods).__name__}")
    for name, method in (methods or {}).items():
        if not isinstance(name, str):
            raise TypeError(f"the keys of methods must be names, not {name!r}")
        if name in reserved:
            raise ValueError(f"the table already has a row {name!r}; give the method another name")
        if method is None:
            raise TypeError(f"the result of {name!r} must be a function or communities, not None")
    return [Method(*pair) for pair in (methods or {}).items()]


@contextlib.contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the global generators, from which igraph, networkx and cdlib draw, and then put them back as they were."""
    if "igraph" in sys.modules and threading.current_thread() is not threading.main_thread():
        sys.modules["igraph"].set_random_number_generator(
            random
        )  # which igraph does only in the thread that imports it
    with _global_generators:
        states = random.getstate(), np.random.get_state()  # noqa: NPY002
        try:
            random.seed(seed)
            np.random.seed(seed)  # noqa: NPY002
            yield
        finally:
            random.setstate(states[0])
            np.random.set_state(states[1])  # noqa: NPY002


def _positive(network: Network) -> Network:
    return dataclasses.replace(network, negative=None, negative_layers=None)


def _igraph_of(network: Network) -> Any:
    """Its positive edges. Weights get a mean of 1, because leidenalg takes tiny gains for none."""
    import igraph
    import leidenalg  # noqa: F401  # loading it is no part of its seconds

    sources, targets, weights = _positive(network).edges()
    graph = igraph.Graph(len(network), np.column_stack([sources, targets]).tolist(), directed=network.directed)
    weights = weights / weights.max(initial=0)
    graph.es["weight"] = (weights * (len(weights) / (weights.sum() or 1))).tolist()
    return graph


def _leiden(graph: Any, resolution: float, seed: int | None) -> list[int]:
    """leidenalg's partition for modularity, with its default of two iterations."""
    import leidenalg

    return leidenalg.find_partition(
        graph, leidenalg.RBConfigurationVertexPartition, weights="weight", resolution_parameter=resolution, seed=seed
    ).membership


def _louvain(graph: Any, resolution: float, _: int | None) -> list[int]:
    """igraph's multilevel partition, for which the directions are dropped."""
    graph = graph.as_undirected(combine_edges="sum") if graph.is_directed() else graph
    return graph.community_multilevel(weights="weight", resolution=resolution).membership


def _infomap(graph: Any, *_: Any) -> list[int]:
    """igraph's, with one trial, as Infomap's own program has by default."""
    return graph.community_infomap(edge_weights="weight", trials=1).membership


CUTS = {f"AQCM ({cut})": cut for cut in ("auto", "modularity", "density", "overlap", "paper", "blocks")}
_PEERS: dict[str, Callable[..., list[int]]] = {"Leiden": _leiden, "Louvain": _louvain, "Infomap": _infomap}
BUILT_IN = (*list(CUTS)[:4], "Leiden", "Louvain", *list(CUTS)[4:], "Infomap")

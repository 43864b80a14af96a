"""Starting a run: from an input and unchecked options to a hierarchy and a cut."""

from __future__ import annotations

import dataclasses
import numbers
import random
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..network import Network, as_network, from_edges
from ..network.convert import is_igraph, is_networkx
from ..network.layered import checked_weights
from ..paper.merger import DEFAULT_TAU
from ..paper.similarity.sources import DistanceSource, GraphSource, Source
from ..paper.similarity.spaces.space import Space
from ..paper.similarity.truncated import DEFAULT_K
from ..paper.similarity.walk import DEFAULT_TIME, MAX_TIME
from ..partition.null_models import NullModel
from ..runtime.arguments import integer, one_of, real, switch
from ..runtime.workers import Workers
from .clustering import Clustering
from .cuts import read_cut, read_levels
from .doubts import warn_of_idle_k
from .input import Input
from .options import CUT_ARGUMENTS, FROM_THE_TREE, MODES, OTHER_NAME, CutOptions
from .run import Run

MOST_EXACT_NODES = 5000  # where mode="auto" switches


@dataclasses.dataclass(frozen=True)
class RunOptions:
    """The checked options of a run."""

    mode: str
    k: int
    t: float
    tau: float
    n_jobs: int | None
    progress: bool | None
    bare_k: bool = False  # whether k was given without asking for the sparse path

    @staticmethod
    def of(mode: Any, k: Any, t: Any, tau: Any, n_jobs: int | None, progress: bool | None) -> RunOptions:
        """Check each option, and that they agree. None, as ``method_parameters`` may have it, is the default."""
        mode = one_of("mode", "auto" if mode is None else mode, MODES)
        t, tau = DEFAULT_TIME if t is None else t, DEFAULT_TAU if tau is None else tau
        if k is not None and mode == "exact":
            raise ValueError("k contradicts mode='exact': it is the number of similarities that the sparse path keeps")
        bare_k, k = k is not None and mode == "auto", DEFAULT_K if k is None else integer("k", k)
        t, tau = real("t", t, positive=True, most=MAX_TIME), real("tau", tau)
        return RunOptions(mode, k, t, tau, n_jobs, progress, bare_k)

    def kept(self, n: int) -> int | None:
        """The similarities per node for so many nodes, or None on the exact path."""
        return None if self.mode == "exact" or (self.mode == "auto" and n <= MOST_EXACT_NODES) else self.k


def build(
    kind: type[Source],
    data: Any,
    options: RunOptions,
    workers: Workers,
    network: Network | None = None,
    space: Space | None = None,
) -> Run:
    """A run, which has computed only what it must.

    Without a ``network``, nearest neighbours stand in for one, with weight 2 where the choice is mutual and otherwise
    1. They are those of ``space``, if that knows the distances better than ``data`` does.
    """
    source, similarity = kind(data, options.t, options.kept(data.shape[0])), None
    if options.mode != "auto":  # which never needs much, and may need none
        source.require_memory()
    if options.bare_k and not options.kept(data.shape[0]):
        warn_of_idle_k(options.k)
    if network is None:
        assert isinstance(source, DistanceSource)
        similarity = source.compute(workers)
        choosers, chosen = (space or source.space(similarity)).neighbours(workers)
        network = from_edges(range(data.shape[0]), choosers, chosen, None, directed=False)
    given = Input(network, source, {}, None, options.n_jobs, options.progress, similarity=similarity, space=space)
    return Run(given, options.tau)


def graph_run(
    graph: Any,
    network: Network,
    weight: Any,
    options: RunOptions,
    workers: Workers,
    features: Any = None,
    layer_weights: Any = None,
) -> Run:
    """That of the caller's graph or snapshot, which has been checked as ``network``."""
    run = build(GraphSource, network.adjacency, options, workers, network)
    given = run.input
    given.notes["weight"] = weight if weight is None or isinstance(weight, str) else "sequence"
    given.graph = graph if is_networkx(graph) or is_igraph(graph) else None
    if layer_weights is not None:
        given.layer_weights = checked_weights(layer_weights, network)
    if features is not None:
        from ..network.tables.features import attribute_names, feature_table
        from ..partition.features.ties import feature_layer

        table, given.feature_names = feature_table(features, network), attribute_names(features)
        if len(network):
            given.add(feature_layer(table, given.partitioner(workers), workers))
    return run


@contextmanager
def built(
    graph: Any,
    weight: Any,
    wanted: CutOptions,
    *,
    mode: str = "auto",
    k: int | None = None,
    t: float = DEFAULT_TIME,
    tau: float = DEFAULT_TAU,
    n_jobs: int | None = None,
    progress: bool | None = None,
    seed: Any = None,
    client: Any = None,
    signed: bool = False,
    features: Any = None,
    layer_weights: Any = None,
) -> Iterator[tuple[Run, Workers]]:
    """Run AQCM on a graph, and keep the threads and the progress bar for what is read from the run."""
    options = RunOptions.of(mode, k, t, tau, n_jobs, progress)
    generators = random.Random | np.random.RandomState | np.random.Generator
    if not (isinstance(seed, numbers.Real | generators | None) or seed is random or seed is np.random):
        raise TypeError(f"seed must be a number, a random generator or None, not {seed!r}")
    if wanted.cut == "blocks" and (features is not None or layer_weights is not None):
        name = "layer_weights" if features is None else "features"
        raise ValueError(f"{name} contradicts cut='blocks', which counts the edges alone, and adds up any layers")
    with Workers(n_jobs, progress, client) as workers:
        network = as_network(graph, weight, switch("signed", signed))
        wanted.require_nodes(len(network))
        if options.bare_k and options.kept(len(network)) and wanted.cut in FROM_THE_TREE:
            warn_of_idle_k(options.k)
        run = graph_run(graph, network, weight, options, workers, features, layer_weights)
        run.input.client = None if client is None else weakref.ref(client)
        yield run, workers


def find(graph: Any, weight: Any, null_model: NullModel | None = None, **options: Any) -> Clustering:
    """Build and cut, with the options of `aqcm`."""
    wanted, others = _apart(options, null_model)
    with built(graph, weight, wanted, **others) as (run, workers):
        return read_cut(run, wanted, workers)


def find_levels(graph: Any, weight: Any, null_model: NullModel | None = None, **options: Any) -> list[Clustering]:
    """From fine to coarse: the nested levels up to the partition at a resolution, or without one the profile."""
    for name in (*CUT_ARGUMENTS, OTHER_NAME):
        if name != "resolution" and options.get(name) is not None:
            raise ValueError(f"{name} chooses one cut, which contradicts asking for the partitions at all scales")
    wanted, others = _apart(options, null_model)
    with built(graph, weight, wanted, **others) as (run, workers):
        return read_levels(run, wanted, workers)


def _apart(options: dict[str, Any], null_model: NullModel | None) -> tuple[CutOptions, dict[str, Any]]:
    wanted = CutOptions.among(options)
    if null_model is not None:
        wanted = wanted.at_a_resolution(f"the quality {null_model.kind!r}", null_model)
    return wanted, {name: value for name, value in options.items() if name not in (*CUT_ARGUMENTS, OTHER_NAME)}

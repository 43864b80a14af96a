"""The cut into blocks. Its run is one of its own, whose default partition is the blocks and whose tree their levels."""

import dataclasses

import numpy as np

from ..paper.similarity.sources import GraphSource
from ..runtime.workers import Workers
from ..structures.family import Family
from .clustering import Clustering
from .input import Input
from .options import CutOptions
from .run import Run, Tree


def read_blocks(run: Run, wanted: CutOptions, workers: Workers) -> Clustering:
    """A run that has these blocks already, as a saved one may, keeps them."""
    given, count = run.input, wanted.options.get("n_communities")
    if not isinstance(given.source, GraphSource):
        raise ValueError("cut='blocks' is a model of a graph's edges, and these are points or similarities")
    if run.network.negative is not None and run.network.negative.nnz:
        raise ValueError("cut='blocks' counts edges, so it cannot use negative weights; leave those edges out")
    if given.notes.get("blocks") != str(count or "auto"):
        given = given.anew({"blocks": str(count or "auto")})
        given.tau = run.tau
        run = _beside(run, given)
    if given.labels is None:
        with workers.on_graph(8 * run.network.adjacency.nnz):  # a task is as long as several of modularity
            given.labels = given.block_model.blocks(count, workers) if len(run.network) else np.zeros(0, np.int32)
    found = Clustering.of(run, Family.of_labels(given.labels), wanted.parameters)
    return dataclasses.replace(found, gain=given.block_model.gain(given.labels))


def without_blocks(run: Run) -> Run:
    """The run for any other partition."""
    return _beside(run, run.input.anew({})) if run.input.has_blocks else run


def _beside(run: Run, given: Input) -> Run:
    return Run(given, run.tau) if isinstance(run, Tree) else Run(given, run.tau, run.known, run.refinement)

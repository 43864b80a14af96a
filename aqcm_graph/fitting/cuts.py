"""Reading a run: from the options of a cut to its communities, and refinement."""

from __future__ import annotations

from itertools import islice
from typing import Any

import numpy as np

from ..methods.overlap.cover import overlapping
from ..methods.points.borders import with_shared_borders
from ..paper.cuts import refinement
from ..paper.cuts.density import density_cuts
from ..paper.cuts.strength import strongest_groups, threshold
from ..paper.similarity.sources import DistanceSource
from ..partition.scale.profile import profile
from ..runtime.workers import Workers
from ..structures.dag import DagBuilder
from ..structures.family import Family
from .block_cut import read_blocks, without_blocks
from .clustering import Clustering
from .doubts import warn_of_chance, warn_of_collapse, warn_of_the_tree
from .options import FROM_THE_TREE, CutOptions
from .partition_cuts import nested_partitions, of_partition, read_partition
from .run import Run, Tree


def read_cut(run: Run, wanted: CutOptions, workers: Workers, warns: bool = True) -> Clustering:
    """Apply a cut. It ``warns`` if the paper's collapses."""
    wanted.require_nodes(len(run.network))
    parameters = wanted.parameters
    if wanted.cut == "blocks":
        return read_blocks(run, wanted, workers)
    run = without_blocks(run) if wanted.cut in FROM_THE_TREE else run
    if wanted.cut == "overlap":
        return _cover(run, parameters, workers)
    if wanted.cut in FROM_THE_TREE:
        if not len(run.network):
            return Clustering(run, Family.of_sets([]), parameters, gain=0.0)
        with workers.on_graph(run.network.adjacency.nnz):
            return read_partition(run, wanted, workers)
    if wanted.cut == "paper" and isinstance(run, Tree):
        warn_of_the_tree()
    dag = run.shape if isinstance(run, Tree) and wanted.cut == "level" else run.merged(workers)
    if wanted.cut != "level" and dag.n_vertices == dag.n_nodes + 1:
        # With nothing between the root and the nodes, as in a clique, all linked nodes are the one group.
        linked = np.flatnonzero(run.input.edges.degree())
        clustering = Clustering.of(run, Family.of_sets([linked] if len(linked) else []), parameters)
    else:
        vertices = _vertices(run, wanted, workers)
        clustering = Clustering.of(run, dag.members.take(vertices), parameters, vertices)
    if warns:
        warn_of_collapse(clustering)
    kept = clustering.clusters.sizes >= wanted.options.get("min_size", 1)
    kept &= clustering.clusters.sizes <= wanted.options.get("max_size", len(run.network))
    if "min_strength" in wanted.options:
        strengths, least = clustering.strengths(), wanted.options["min_strength"]
        if least == "auto":
            least = parameters["strength_threshold"] = threshold(clustering.clusters, strengths)
            warn_of_chance(clustering.only(np.flatnonzero(kept & (strengths >= least))), workers)
        kept &= strengths >= least
    return clustering.only(np.flatnonzero(kept))


def read_levels(run: Run, wanted: CutOptions, workers: Workers) -> list[Clustering]:
    """From fine to coarse: the nested levels up to the partition at a resolution, or else those of the profile."""
    if not len(run.network):
        return [read_cut(run, wanted, workers)]
    if wanted.cut == "modularity":
        return nested_partitions(run, wanted, workers)
    scales = profile(run.input.partitioner(workers), workers)
    return [of_partition(run, scale.partition.labels, scale.partition.gain, {"cut": "modularity"}) for scale in scales]


def _cover(run: Run, parameters: dict[str, Any], workers: Workers) -> Clustering:
    if not len(run.network):
        return Clustering(run, Family.of_sets([]), parameters, shares=np.zeros(0))
    default = run.input.default(workers)
    if isinstance(run.input.source, DistanceSource):
        clusters, shares = with_shared_borders(run.network.adjacency, default)
    else:
        partitioner = run.input.partitioner(workers)
        clusters, shares = overlapping(partitioner, default[partitioner.order], workers)
    return Clustering.of(run, clusters, parameters, shares=shares)


def _vertices(run: Run, wanted: CutOptions, workers: Workers) -> np.ndarray:
    dag, options = run.shape, wanted.options
    if wanted.cut == "level":
        if options["level"] > dag.n_levels:
            raise ValueError(f"level={options['level']} is above the top: the hierarchy has {dag.n_levels} levels")
        return dag.on_level(options["level"])
    if wanted.cut == "groups":
        return strongest_groups(dag, run.input.edges, run.input.source.k, workers)
    cuts = density_cuts(dag, prune=wanted.cut == "density")
    return next(islice(cuts, options.get("rank", 1) - 1, None), np.zeros(0, np.int64))


def refined(run: Run, cut: str, workers: Workers) -> Run:
    """The run of the short tree that rounds of this density cut give."""
    placed = run.input.placed(workers)
    first = placed.items(read_cut(run, CutOptions.of(cut), workers, warns=False).clusters)
    builder = DagBuilder(len(run.network), placed.nodes)
    dag = refinement.refine(placed.similarity, first, builder, run.tau, workers, prune=cut == "density")
    return Run(run.input, run.tau, dag, cut)

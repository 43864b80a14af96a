"""Warnings for calls that work, but may not give what the caller takes them to."""

import warnings

import numpy as np

from ..paper.cuts.density import density_cuts
from ..paper.similarity.sources import GraphSource
from ..runtime.workers import Workers
from .block_cut import without_blocks
from .clustering import Clustering
from .run import Tree


def warn_of_idle_k(k: int) -> None:
    """Elsewhere, k is the number of clusters."""
    warnings.warn(
        f"k={k} has no part in this result: it is the number of similarities per node that mode='sparse' keeps "
        f"for the hierarchy; for that many communities, give n_communities={k}",
        stacklevel=3,
    )


def warn_of_the_tree() -> None:
    """The paper's steps give the paper's result only on the merger's hierarchy."""
    warnings.warn(
        "this is the community tree, so cut='paper' does not give the paper's result; that is read from the "
        "merger's hierarchy",
        stacklevel=4,
    )


def warn_of_collapse(found: Clustering) -> None:
    """Where the density never drops along some branch, the published cut flees to the root."""
    run, largest = found.run, found.clusters.sizes.max(initial=0)
    if found.parameters["cut"] != "paper" or isinstance(run, Tree) or 2 * largest <= len(run.network):
        return
    pruned = next(density_cuts(run.dag, prune=True), ())
    if len(pruned) and 2 * run.dag.members.sizes[pruned].max() < largest:
        warnings.warn(
            f"the paper's cut has collapsed: one cluster holds {largest:,} of the {len(run.network):,} nodes; "
            'cut="density" adds a step against that',
            stacklevel=4,
        )


def warn_of_chance(groups: Clustering, workers: Workers) -> None:
    """A threshold that follows the graph lets the strongest groups pass, even where all of them are chance.

    They are taken for real if the graph supports a split of its components, or if most of them are components.
    """
    run, clusters = without_blocks(groups.run), groups.clusters
    if not clusters.n_sets or not isinstance(run.input.source, GraphSource):
        return
    partitioner = run.input.partitioner(workers)
    components = partitioner.components
    around = np.bincount(components.labels)[components.labels[clusters.members[clusters.offsets[:-1]]]]
    if 2 * np.count_nonzero(clusters.sizes == around) >= clusters.n_sets:
        return
    if partitioner.scored(run.input.default(workers)[partitioner.order]).gain <= max(components.gain, 0):
        warnings.warn(
            "the graph supports no split, so its groups may be chance: min_strength='auto' only compares them with "
            "each other",
            stacklevel=4,
        )

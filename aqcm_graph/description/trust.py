"""Confidence in the place of each node, and the stability of each community."""

from typing import Any

import numpy as np
from scipy import sparse

from ..fitting.clustering import Clustering
from ..fitting.cuts import read_cut
from ..fitting.input import Input
from ..fitting.options import WITH_A_TREE, CutOptions
from ..fitting.run import Run, Tree
from ..network.edges import compact
from ..network.layered import with_matrices
from ..paper.similarity.sources import GraphSource
from ..partition import beliefs
from ..runtime.workers import Workers
from ..structures.family import Family

_SAMPLES, _REMOVED = 4, 0.1


def why_no_confidence(clustering: Clustering) -> str:
    """The reason for which these communities have none, if there is one."""
    if clustering.overlaps or len(clustering.unclustered()):
        return (
            "confidence needs a partition, but these communities overlap or leave nodes out; to_pandas() has the "
            "strength of each membership, and expand().disjoint() makes a partition"
        )
    return ""


def confidence(clustering: Clustering) -> np.ndarray:
    """For each node, the chance that its community is the right one."""
    if reason := why_no_confidence(clustering):
        raise ValueError(reason)
    run, n = clustering.run, len(clustering.run.network)
    if not n:
        return np.zeros(0)
    with run.input.workers() as workers:
        if run.input.has_blocks and (clustering.parameters["cut"] == "blocks" or isinstance(run, Tree)):
            return run.input.block_model.confidence(compact(clustering.clusters.holders(n).members), workers)
        graph = run.input.partitioner(workers)
        labels = compact(clustering.clusters.holders(n).members[graph.order])
        return graph.restored(workers.call(beliefs.confidence, graph.objective, labels, workers.stop))


def why_no_stability(clustering: Clustering) -> str:
    """The reason for which these communities have none, if there is one."""
    run, cut = clustering.run, clustering.parameters["cut"]
    if not isinstance(run.input.source, GraphSource):
        return "stability is measured by removing edges, so it needs a graph, and this is a result for points"
    if cut not in WITH_A_TREE and not (cut == "level" and isinstance(run, Tree)):
        return (
            f"stability is for partitions, the tree's levels and the overlap cut, not for the merger's cut {cut!r}; "
            "strengths ranks its groups"
        )
    return ""


def stability(clustering: Clustering) -> np.ndarray:
    """Each community's best Jaccard index with those that the same cut finds on thinned graphs, on average."""
    if reason := why_no_stability(clustering):
        raise ValueError(reason)
    clusters, n, total = clustering.clusters, len(clustering.run.network), np.zeros(clustering.clusters.n_sets)
    with clustering.run.input.workers() as workers:
        for seed in range(_SAMPLES if n else 0):
            found = _found_in(_thinned(clustering.run.input, np.random.default_rng(seed)), clustering, workers)
            shared = (clusters.matrix(n, np.float64) @ found.matrix(n, np.float64).T).tocoo()
            best = np.zeros_like(total)
            np.maximum.at(
                best, shared.row, shared.data / (clusters.sizes[shared.row] + found.sizes[shared.col] - shared.data)
            )
            total += best
    return total / _SAMPLES


def _thinned(whole: Input, random: np.random.Generator) -> Input:
    """Inferred ties are thinned like edges, and like layers keep their weight."""
    network = whole.network

    def thin(matrix: sparse.csr_array, directed: bool = network.directed) -> sparse.csr_array:
        kept = matrix.copy() if directed else sparse.triu(matrix, format="csr")
        kept.sort_indices()
        kept.data[random.random(kept.nnz) < _REMOVED] = 0
        kept.eliminate_zeros()
        return kept if directed else sparse.csr_array(kept + kept.T)

    network = with_matrices(network, thin)
    inferred = tuple(one._replace(ties=thin(one.ties, False)) for one in whole.inferred)
    source = GraphSource(network.adjacency, whole.source.t, whole.source.k)
    return Input(network, source, {}, inferred=inferred, layer_weights=whole.layer_weights)


def _found_in(thinned: Input, clustering: Clustering, workers: Workers) -> Family:
    """By the same cut, but without a start, fixed nodes or a least size: the question is what the graph gives."""
    before, given = clustering.run, clustering.parameters
    run = Run(thinned, before.tau)
    if given["cut"] == "level":
        run = read_cut(run, CutOptions.of("blocks"), workers).run if before.input.has_blocks else run
        return run.tree(workers).shape.members
    options: dict[str, Any] = {
        name: given[name] for name in ("resolution", "n_communities", "max_size") if name in given
    }
    if given["cut"] == "n_communities":  # a piece that has come loose must not use one of them up
        old, new = (int(one.input.partitioner(workers).component.max()) + 1 for one in (before, run))
        options["n_communities"] = min(
            options["n_communities"] + (new - old) * (old <= options["n_communities"]), len(run.network)
        )
    return read_cut(run, CutOptions(given["cut"], options), workers).clusters

"""The communities of one graph, carried over to a larger one."""

from __future__ import annotations

import dataclasses
import warnings
from typing import Any

import numpy as np
from scipy import sparse

from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from ..network.edges import compact
from ..network.sides import require_same_rows
from ..paper.similarity.sources import GraphSource
from ..partition.constraints.placement import placed
from ..runtime.workers import Workers
from ..structures.family import Family
from .build import built
from .clustering import Clustering, order_notes
from .cuts import read_cut
from .options import CutOptions
from .run import Run, Tree


class AsBefore:
    """Stands for the weights or the features of the first call, since None means none."""

    def __repr__(self) -> str:
        return "<as before>"


def assigned(old: Clustering, graph: Any, weight: Any, features: Any) -> Clustering:
    """The old communities in their order, with the new nodes of ``graph``, and then those of new nodes alone."""
    before, source = old.run, old.run.input.source
    if not isinstance(source, GraphSource):
        raise ValueError("assign needs the result for a graph, and this is one for points; use AQCM.predict")
    if old.parameters["cut"] == "blocks":
        raise ValueError("assign places nodes among their neighbours, which blocks need not hold; fit the larger graph")
    with built(
        graph,
        _first_weight(before) if isinstance(weight, AsBefore) else weight,
        CutOptions.of(),
        mode="auto" if source.k is None else "sparse",
        k=source.k,
        t=source.t,
        tau=before.tau,
        n_jobs=before.input.n_jobs,
        progress=before.input.progress,
        signed=before.network.negative is not None,
        features=_first_features(before) if isinstance(features, AsBefore) else features,
    ) as (run, workers):
        require_same_rows({"first": before.network, "larger": run.network}, "matrix")
        weights = before.input.layer_weights
        if weights and run.network.layers and weights.keys() == run.network.layers.keys() and not run.input.inferred:
            run.input.layer_weights = {key: weights[key] for key in run.network.layers}
        clusters, shares = _extended(old, run, workers)
        found = Clustering(run, clusters, old.parameters | {"assign": True}, shares=shares)
        if old.continues is not None:
            found = dataclasses.replace(
                found, continues=old.continues + [None] * (clusters.n_sets - len(old.continues))
            )
        if len(run.network) and not found.overlaps and not len(found.unclustered()):
            found = _as_default(found, workers)
        return dataclasses.replace(found, run=run.tree(workers)) if isinstance(before, Tree) else found


def _first_weight(run: Run) -> Any:
    weight = run.notes.get("weight", DEFAULT_WEIGHT)
    if weight == "sequence":
        raise ValueError(
            "the first call had its weights as a sequence, which does not fit another graph; give weight= a sequence "
            "for the larger graph, the name of an edge attribute, or None"
        )
    return weight


def _first_features(run: Run) -> list[str] | None:
    if run.input.feature_names is None and run.input.share_of("features"):
        warnings.warn(
            "the first call had features, but new nodes are placed by their edges alone; give features= for all nodes "
            "of the larger graph, or features=None",
            stacklevel=4,
        )
    return run.input.feature_names


def old_numbers(old: Network, new: Network) -> np.ndarray:
    """The number of each old node in the new network, or −1."""
    numbers = np.array([new.index.get(label, -1) for label in old.labels], np.int64)
    if len(old) and numbers.max() < 0:
        texts = {str(label): label for label in new.labels}
        if alike := [label for label in old.labels if str(label) in texts]:
            cause = f"the result has {alike[0]!r} where the graph has {texts[str(alike[0])]!r}; convert the labels"
        elif len(new):
            cause = (
                f"the result has nodes such as {old.labels[0]!r}, and the graph such as {new.labels[0]!r}; give the "
                "whole graph with its old nodes under their old labels, which for a matrix are the row numbers"
            )
        else:
            cause = "it is empty"
        raise ValueError(f"the graph has no node in common with the result: {cause}")
    return numbers


def _extended(old: Clustering, run: Run, workers: Workers) -> tuple[Family, np.ndarray | None]:
    """The communities, and the shares of the memberships if the old ones have them."""
    number, n, count = old_numbers(old.run.network, run.network), len(run.network), old.clusters.n_sets
    stays = number[old.clusters.members] >= 0
    nodes, owners = number[old.clusters.members[stays]], old.clusters.owners[stays]
    shares = 1 / np.bincount(nodes)[nodes] if old.shares is None else old.shares[stays]
    new, unclustered = np.setdiff1d(np.arange(n), number), number[old.unclustered()]
    homes = np.full(len(new), -1)
    if 0 < len(new) < n:
        # The unclustered nodes compete as one more community, and a new node that joins them is unclustered.
        outside, graph = unclustered[unclustered >= 0], run.input.partitioner(workers)
        entries = np.append(nodes, outside), np.append(owners, np.full(len(outside), count))
        held = sparse.csr_array((np.append(shares, np.ones(len(outside))), entries), (n, count + 1))
        room = np.append(min(old.parameters.get("max_size", n), n) - np.bincount(owners, minlength=count), n)
        homes = graph.restored(workers.call(placed, graph, held[graph.order], room, workers.stop))[new]
    joins = (homes >= 0) & (homes < count)
    further = Family.of_sets([]) if len(unclustered) else _among_themselves(run, new[homes < 0], old, workers)
    nodes = np.concatenate([nodes, new[joins], further.members])
    owners = np.concatenate([owners, homes[joins], count + further.owners])
    order = np.lexsort((nodes, owners))
    clusters = Family.of_sizes(np.bincount(owners, minlength=count + further.n_sets), nodes[order])
    return clusters, None if old.shares is None else np.append(shares, np.ones(len(nodes) - len(shares)))[order]


def _among_themselves(run: Run, nodes: np.ndarray, old: Clustering, workers: Workers) -> Family:
    """The default partition of the graph among some nodes, within the old limits on size."""
    if not len(nodes):
        return Family.of_sets([])
    wanted = CutOptions.of(**{name: old.parameters.get(name) for name in ("min_size", "max_size")})
    return read_cut(Run(run.input.among(nodes), run.tau), wanted, workers).clusters.renamed(nodes)


def _as_default(found: Clustering, workers: Workers) -> Clustering:
    """Make a partition the default of its run, so that the tree is built around it and a saved file keeps it."""
    run = found.run
    labels = run.input.labels = compact(found.clusters.holders(len(run.network)).members)
    run.input.notes.update(order_notes(found.clusters))
    partitioner = run.input.partitioner(workers)
    return dataclasses.replace(found, gain=workers.call(partitioner.scored, labels[partitioner.order]).gain)

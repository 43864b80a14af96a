"""The communities that a cut gives, as arrays, and the steps that can follow a cut."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .._pickles import lasting
from ..network.hypergraph import is_hyperedge
from ..paper.cuts import postprocessing
from ..paper.cuts.strength import strengths
from ..paper.similarity.rows import densities
from ..structures.family import Family
from .run import Run


@lasting
@dataclasses.dataclass(frozen=True, eq=False)
class Clustering:
    """Communities of node numbers, by falling size and then by first member, unless they keep an earlier order."""

    run: Run
    clusters: Family
    parameters: dict[str, Any]  # the cut and its options
    vertices: np.ndarray | None = None  # if the communities are clusters of the hierarchy
    gain: float | None = None  # if they are a polished partition
    shares: np.ndarray | None = None  # for the overlap cut, in the order of ``clusters.members``
    continues: list[Any] | None = None  # for a partition with a start: each community's label there, or None

    @staticmethod
    def of(
        run: Run,
        clusters: Family,
        parameters: dict[str, Any],
        vertices: np.ndarray | None = None,
        shares: np.ndarray | None = None,
    ) -> Clustering:
        """Put clusters in order."""
        marked = is_hyperedge(run.network)
        sizes = clusters.filtered(~marked[clusters.members]).sizes if marked.any() else clusters.sizes
        order = np.lexsort((clusters.members[clusters.offsets[:-1]], -sizes))
        return Clustering(run, clusters, parameters, vertices, shares=shares).only(order)

    @staticmethod
    def in_kept_order(run: Run, labels: np.ndarray, parameters: dict[str, Any]) -> Clustering | None:
        """The default partition of a run that has `order_notes`, or None for any other. A branch has its own."""
        if run.input.notes.get("order") != "kept" or run.input.source.subset is not None:
            return None
        clusters, texts = Family.of_labels(labels), (run.input.notes.get("empty") or "").split()
        count = clusters.n_sets + len(texts)
        empty = sorted({int(text) for text in texts if text.isdecimal() and int(text) < count})
        if len(empty) != len(texts):
            raise ValueError(f"the note 'empty' must list distinct indices of communities, which end at {count - 1}")
        sizes = np.zeros(count, np.int64)
        sizes[np.setdiff1d(np.arange(count), empty)] = clusters.sizes
        return Clustering(run, Family.of_sizes(sizes, clusters.members), parameters | {"assign": True})

    def only(self, kept: np.ndarray) -> Clustering:
        """With only these communities, in this order."""
        return Clustering(
            self.run,
            self.clusters.take(kept),
            self.parameters,
            None if self.vertices is None else self.vertices[kept],
            shares=None if self.shares is None else self.shares[self.clusters.entries(kept)],
        )

    def without_hyperedges(self) -> Clustering:
        """What the user sees of a hypergraph's communities. Those that hold only hyperedges came last, and are gone."""
        if not (marked := is_hyperedge(self.run.network)).any():
            return self
        kept = ~marked[self.clusters.members]
        shares = None if self.shares is None else self.shares[kept]
        shown = dataclasses.replace(self, clusters=self.clusters.filtered(kept), shares=shares)
        shown = shown.only(np.arange(np.flatnonzero(shown.clusters.sizes).max(initial=-1) + 1))
        return dataclasses.replace(shown, gain=self.gain, continues=self.continues)

    @property
    def overlaps(self) -> bool:
        """Whether a node is in several communities."""
        return bool(np.bincount(self.clusters.members).max(initial=0) > 1)

    def unclustered(self) -> np.ndarray:
        """The nodes in no community."""
        return self.clusters.uncovered(len(self.run.network))

    def strengths(self) -> np.ndarray:
        """The strength of each community."""
        with self.run.input.workers() as workers:
            if self.vertices is not None:
                density = self.run.dag.density[self.vertices]
            else:
                placed = self.run.input.placed(workers)
                density = densities(placed.similarity, placed.items(self.clusters), workers)
            return strengths(self.run.input.edges, self.clusters, density, self.run.input.source.k, workers)

    def membership_strengths(self) -> np.ndarray:
        """Each member's mean similarity to the others of its community, in the order of ``clusters.members``."""
        with self.run.input.workers() as workers:
            placed = self.run.input.placed(workers)
            items, means = placed.items(self.clusters), np.zeros(len(self.clusters.members))
            item = placed.items_of(self.clusters.members)
            in_item_order = np.lexsort((item, self.clusters.owners))
            entries = in_item_order[item[in_item_order] >= 0]
            means[entries] = postprocessing.contributions(placed.similarity, items, items, workers)
        return means

    def expanded(self, rho: float) -> Clustering:
        """After expansion. With no node to place, the communities stay as they are."""
        return self._processed(
            {"expand": rho},
            len(self.unclustered()) > 0,
            lambda similarity, items, workers: postprocessing.expand(similarity, items, rho, workers),
        )

    def disjoint(self) -> Clustering:
        """With each node in at most one community."""
        if self.shares is not None:
            by_share = np.lexsort((-self.shares, self.clusters.members))
            labels = self.clusters.owners[by_share[np.unique(self.clusters.members[by_share], return_index=True)[1]]]
            note = {"disjoint": True}
            return Clustering.of(
                self.run, Family.of_labels(labels), self.parameters | note, shares=np.ones(len(labels))
            )
        return self._processed({"disjoint": True}, self.overlaps, postprocessing.disjoint)

    def _processed(self, note: dict[str, Any], needed: bool, step: Any) -> Clustering:
        if not needed:
            return dataclasses.replace(self, parameters=self.parameters | note)
        with self.run.input.workers() as workers:
            placed = self.run.input.placed(workers)
            clusters = step(placed.similarity, placed.items(self.clusters), workers).renamed(placed.nodes)
        # Nodes that are similar to nothing take no part. Where they had a community, they were alone in it.
        outside = np.setdiff1d(self.clusters.members, placed.nodes)
        return Clustering.of(self.run, Family.joined(clusters, Family.singles(outside)), self.parameters | note)


def order_notes(clusters: Family) -> dict[str, str]:
    """The notes of a run whose default partition is numbered in the order to keep. Labels skip the empty ones."""
    empty = " ".join(map(str, np.flatnonzero(clusters.sizes == 0).tolist()))
    return {"order": "kept"} | ({"empty": empty} if empty else {})

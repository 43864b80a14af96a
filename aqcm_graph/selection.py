"""Reading a model: every cut, the steps that follow a cut, and refinement. All on arrays."""

from __future__ import annotations

import dataclasses
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from .choice import Choice
from .cuts import postprocessing, refinement
from .cuts.density import density_cuts
from .cuts.strength import strengths, strongest_groups
from .dag import DagBuilder
from .family import Family
from .model import Model
from .partitions.auto import auto_partition
from .partitions.count import exactly
from .partitions.distances import MOST_JOINED, clearest, nearest_joined
from .partitions.edges import Partition
from .partitions.profile import profile
from .similarity.storage import densities
from .work import Work


@dataclasses.dataclass(frozen=True, eq=False)
class Selection:
    """Communities of node numbers, by falling size and then by first member."""

    model: Model
    clusters: Family
    parameters: dict[str, Any]  # the cut and its options
    vertices: np.ndarray | None = None  # if the communities are clusters of the hierarchy
    gain: float | None = None  # if they are a polished partition

    @staticmethod
    def of(model: Model, clusters: Family, parameters: dict[str, Any], vertices: np.ndarray | None = None) -> Selection:
        """Put clusters in order."""
        order = np.lexsort((clusters.members[clusters.offsets[:-1]], -clusters.sizes))
        return Selection(model, clusters.take(order), parameters, None if vertices is None else vertices[order])

    def only(self, kept: np.ndarray) -> Selection:
        """With only these communities."""
        return Selection(
            self.model,
            self.clusters.take(kept),
            self.parameters,
            None if self.vertices is None else self.vertices[kept],
        )

    @property
    def overlaps(self) -> bool:
        """Whether a node is in several communities."""
        return bool(np.bincount(self.clusters.members).max(initial=0) > 1)

    def unclustered(self) -> np.ndarray:
        """The nodes in no community."""
        return self.clusters.uncovered(len(self.model.network))

    def strengths(self) -> np.ndarray:
        """The strength of each community."""
        with self.model.work() as work:
            if self.vertices is not None:
                density = self.model.dag.density[self.vertices]
            else:
                placed = self.model.placed(work)
                density = densities(placed.similarity, placed.items(self.clusters), work)
            return strengths(self.model.edges(), self.clusters, density, work)

    def membership_strengths(self) -> np.ndarray:
        """Each member's mean similarity to the others of its community, in the order of ``clusters.members``."""
        with self.model.work() as work:
            placed = self.model.placed(work)
            items, means = placed.items(self.clusters), np.zeros(len(self.clusters.members))
            item = placed.items_of(self.clusters.members)
            in_item_order = np.lexsort((item, self.clusters.owners))
            entries = in_item_order[item[in_item_order] >= 0]
            means[entries] = postprocessing.contributions(placed.similarity, items, items, work)
        return means

    def expanded(self, rho: float) -> Selection:
        """After expansion. With no node to place, the communities stay as they are."""
        return self._processed(
            {"expand": rho},
            len(self.unclustered()) > 0,
            lambda similarity, items, work: postprocessing.expand(similarity, items, rho, work),
        )

    def disjoint(self) -> Selection:
        """With each node in at most one community."""
        return self._processed({"disjoint": True}, self.overlaps, postprocessing.disjoint)

    def _processed(self, note: dict[str, Any], needed: bool, step: Any) -> Selection:
        if not needed:
            return dataclasses.replace(self, parameters=self.parameters | note)
        with self.model.work() as work:
            placed = self.model.placed(work)
            clusters = step(placed.similarity, placed.items(self.clusters), work).renamed(placed.nodes)
        # Nodes that are similar to nothing take no part. Where they had a community, they were alone in it.
        outside = np.setdiff1d(self.clusters.members, placed.nodes)
        return Selection.of(self.model, Family.joined(clusters, Family.singles(outside)), self.parameters | note)


def select(model: Model, choice: Choice, work: Work) -> Selection:
    """Apply a cut."""
    choice.require_nodes(len(model.network))
    parameters = {"cut": choice.cut, **choice.options}
    if choice.cut in ("auto", "modularity", "n_communities"):
        if not len(model.network):
            return Selection(model, Family.of_sets([]), parameters, gain=0.0)
        return _of_partition(model, _partition(model, choice, work), parameters)
    if choice.cut != "level" and model.dag.n_vertices == model.dag.n_nodes + 1:
        # With nothing between the root and the nodes, as in a clique, all linked nodes are the one group.
        linked = np.flatnonzero(model.edges().degree)
        selection = Selection.of(model, Family.of_sets([linked] if len(linked) else []), parameters)
    else:
        vertices = _vertices(model, choice, work)
        selection = Selection.of(model, model.dag.members.take(vertices), parameters, vertices)
    kept = selection.clusters.sizes >= choice.options.get("min_size", 1)
    if "min_strength" in choice.options:
        kept &= selection.strengths() >= choice.options["min_strength"]
    return selection.only(np.flatnonzero(kept))


def profiled(model: Model, work: Work) -> list[Selection]:
    """The partitions of the profile, from fine to coarse."""
    if not len(model.network):
        return [select(model, Choice.of(), work)]
    scales = profile(model.scales(work), work)
    return [_of_partition(model, scale.partition, {"cut": "modularity"}) for scale in scales]


def _of_partition(model: Model, partition: Partition, parameters: dict[str, Any]) -> Selection:
    return dataclasses.replace(Selection.of(model, Family.of_labels(partition.labels), parameters), gain=partition.gain)


def _partition(model: Model, choice: Choice, work: Work) -> Partition:
    scales = model.scales(work)
    if choice.cut == "modularity":
        return work.call(scales.at, choice.options["resolution"], work.stop)
    has_distances = not sparse.issparse(model.source.data)
    if choice.cut == "n_communities":
        k, components = choice.options["n_communities"], scales.components.labels
        if has_distances and k <= components.max() < MOST_JOINED:
            return Partition.of(scales.edges, nearest_joined(components, k, model.source))
        return exactly(scales, k, work)
    if "auto" not in model.cache:
        model.cache["auto"] = (
            clearest(profile(scales, work), model.source) if has_distances else auto_partition(scales, work)
        )
    return model.cache["auto"]


def _vertices(model: Model, choice: Choice, work: Work) -> np.ndarray:
    dag, options = model.dag, choice.options
    if choice.cut == "level":
        if options["level"] > dag.n_levels:
            raise ValueError(f"level={options['level']} is above the top: the hierarchy has {dag.n_levels} levels")
        return dag.on_level(options["level"])
    if choice.cut == "groups":
        return strongest_groups(dag, model.edges(), work)
    cuts = density_cuts(dag, prune=choice.cut == "density")
    return next(islice(cuts, options.get("rank", 1) - 1, None), np.zeros(0, np.int64))


def refined(model: Model, cut: str, work: Work) -> Model:
    """The model of the short tree that rounds of this density cut give."""
    placed = model.placed(work)
    first = placed.items(select(model, Choice.of(cut), work).clusters)
    builder = DagBuilder(len(model.network), placed.nodes)
    dag = refinement.refine(placed.similarity, first, builder, model.tau, work, prune=cut == "density")
    return dataclasses.replace(model, dag=dag, notes=model.notes | {"refine": cut}, cache={"placed": placed})

"""What a picture shows: a hierarchy or one branch of it, and the communities within that."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ..evaluation.inputs import as_family
from ..family import Family
from ..hierarchy import Cluster, Hierarchy
from ..model import Model

if TYPE_CHECKING:
    from ..result import AQCMClustering

Subject: TypeAlias = "Hierarchy | AQCMClustering"
Branch: TypeAlias = Cluster | int | Iterable[Any] | None


class View(NamedTuple):
    """Nodes and vertices are numbered within the branch."""

    model: Model
    ids: np.ndarray  # each vertex's id in the whole hierarchy
    communities: Family  # all of them, so those outside the branch are empty
    whole_sizes: np.ndarray  # of the communities, with their members outside the branch

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.model.network)

    @property
    def memberships(self) -> np.ndarray:
        """The number of communities that each node is in."""
        return np.bincount(self.communities.members, minlength=self.n)


def view_of(subject: Subject, branch: Branch, communities: Any = None) -> View:
    """Check the arguments that the pictures share."""
    hierarchy = getattr(subject, "hierarchy", subject)
    if not isinstance(hierarchy, Hierarchy):
        raise TypeError(
            f"expected a Hierarchy or a result of aqcm(), not {type(subject).__name__}; "
            "another method's result goes into communities="
        )
    model = hierarchy._model
    if communities is None and hierarchy is not subject:
        communities = subject
    found = Family.of_sets([]) if communities is None else as_family(model.graph, model.network, communities)
    if branch is None:
        return View(model, np.arange(model.dag.n_vertices), found, found.sizes)
    vertex = hierarchy.cluster(branch).id
    nodes = model.dag.members.at(vertex)
    within = Family.of_matrix(found.matrix(len(model.network))[:, nodes])
    return View(model.branch(vertex), model.dag.below(vertex), within, found.sizes)

"""What a picture shows: a hierarchy or one branch of it, and the communities within that."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ..api.cluster import Cluster
from ..api.hierarchy import Hierarchy
from ..evaluation.inputs import as_family
from ..run.fitted import Run
from ..structures.family import Family

if TYPE_CHECKING:
    from ..api.result import AQCMClustering

Subject: TypeAlias = "Hierarchy | AQCMClustering"
Branch: TypeAlias = Cluster | int | Iterable[Any] | None


class View(NamedTuple):
    """Nodes and vertices are numbered within the branch."""

    run: Run
    ids: np.ndarray  # each vertex's id in the whole hierarchy
    communities: Family  # all of them, so those outside the branch are empty
    whole_sizes: np.ndarray  # of the communities, with their members outside the branch

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.run.network)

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
    run = hierarchy._run
    if communities is None and hierarchy is not subject:
        communities = subject
    found = Family.of_sets([]) if communities is None else as_family(run.graph, run.network, communities)
    if branch is None:
        return View(run, np.arange(run.dag.n_vertices), found, found.sizes)
    vertex = hierarchy.cluster(branch).id
    nodes = run.dag.members.at(vertex)
    within = Family.of_matrix(found.matrix(len(run.network))[:, nodes])
    return View(run.branch(vertex), run.dag.below(vertex), within, found.sizes)

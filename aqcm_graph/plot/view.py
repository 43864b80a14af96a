"""What a picture shows: a hierarchy or one branch of it, and the communities within that."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

import numpy as np
from matplotlib.colors import to_rgba_array

from ..api.cluster import Cluster
from ..api.functions import aqcm
from ..api.hierarchy import Hierarchy
from ..description.identity import Lasting, Names, colours_of
from ..evaluation.inputs import as_family
from ..fitting.options import STRUCTURES, WITH_A_TREE
from ..fitting.run import Run, Tree
from ..network.attributes import display_names, legible
from ..network.hypergraph import is_hyperedge
from ..network.values import node_numbers
from ..runtime.arguments import one_of
from ..structures.dag import Dag
from ..structures.family import Family

if TYPE_CHECKING:
    from ..api.result import AQCMClustering

Subject: TypeAlias = "Hierarchy | AQCMClustering"
Branch: TypeAlias = Cluster | int | Iterable[Any] | None

_LONGEST = 60  # characters of a node's name


class View(NamedTuple):
    """Nodes and vertices are numbered within the branch."""

    run: Run
    ids: np.ndarray  # each vertex's id in the whole hierarchy
    communities: Family  # all of them, so those outside the branch are empty
    whole_communities: Family  # with their members outside the branch
    whole: Run  # without the zoom
    lasting: Lasting | None

    @property
    def numbers(self) -> list[int]:
        """What each community is numbered: its place, or in a snapshot its lasting id."""
        count = self.whole_communities.n_sets
        return list(range(count)) if self.lasting is None else [number for number, _ in self.lasting[:count]]

    @property
    def colour_codes(self) -> list[str]:
        """The colour of each community, which is the same in every zoom, picture and table."""
        return colours_of(self.whole.network, self.whole_communities, self.lasting)

    @property
    def colours(self) -> np.ndarray:
        """The same as RGBA."""
        return to_rgba_array(self.colour_codes).reshape(-1, 4)

    def identity(self, attribute: Any = None) -> Names:
        """Their names. Key members are numbered without the zoom."""
        return Names.of(self.whole.network, self.whole_communities, attribute, self.whole.input.graph)

    def titles(self, known: Names) -> list[str]:
        """What they are called in a picture."""
        return list(map(titled, self.numbers, known.names))

    @property
    def is_tree(self) -> bool:
        """Whether this is the community tree, which is coloured by community and needs no densities."""
        return isinstance(self.whole, Tree)

    @property
    def dag(self) -> Dag:
        """The clusters."""
        return self.run.shape if self.is_tree else self.run.dag

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.run.network)

    @property
    def names(self) -> list[str]:
        """What people see of each node. An id is never shortened, but a name may be a whole paragraph."""
        names, labels = display_names(self.whole.network), self.whole.network.labels
        shown = [(names[node], str(labels[node])) for node in self.ids[: self.n].tolist()]
        return [name if len(name) <= _LONGEST or name == label else name[:_LONGEST] + "…" for name, label in shown]

    @property
    def memberships(self) -> np.ndarray:
        """The number of communities that each node is in."""
        return np.bincount(self.communities.members, minlength=self.n)


def titled(number: int, name: str) -> str:
    """What a community is called in a picture."""
    return f"{number} · {legible(name)}"


def view_of(subject: Subject, branch: Branch, communities: Any = None, show: str | None = "hierarchy") -> View:
    """Check the arguments that the pictures share. With ``show=None`` the subject and the branch decide."""
    hierarchy = getattr(subject, "hierarchy", subject)
    if not isinstance(hierarchy, Hierarchy):
        raise TypeError(
            f"expected a Hierarchy or a result of aqcm(), not {type(subject).__name__}; "
            "another method's result goes into communities="
        )
    if _wants_tree(subject, branch) if show is None else one_of("show", show, STRUCTURES) == "tree":
        hierarchy = hierarchy.tree
    run, (found, lasting) = hierarchy._run, _communities_of(subject, hierarchy, communities)
    if branch is None:
        return View(run, np.arange(run.shape.n_vertices), found, found, run, lasting)
    vertex = hierarchy.cluster(branch).id
    within = found.restricted(run.shape.members.at(vertex), len(run.network))
    return View(run.branch(vertex), run.shape.below(vertex), within, found, run, lasting)


def _wants_tree(subject: Subject, branch: Branch) -> bool:
    """A cluster is shown in the structure that it came from, and an id is one of the hierarchy's."""
    if isinstance(branch, Cluster):
        return isinstance(branch._run, Tree)
    clustering = getattr(subject, "_clustering", None)
    if clustering is None or not (branch is None or isinstance(branch, Iterable)):
        return False
    return clustering.parameters["cut"] in WITH_A_TREE and clustering.run.refinement is None


def map_view(subject: Any, branch: Branch, communities: Any, level: int | None = None) -> View:
    """The view of a map, which needs only the network: it never waits for the merger, and can zoom to any nodes.

    Its ``ids`` are those of the nodes alone. A graph is fitted, since the arrangement follows its tree.
    """
    if level is not None and communities is not None:
        raise ValueError("give either communities= or level=, not both")
    if not isinstance(getattr(subject, "hierarchy", subject), Hierarchy):
        if hasattr(subject, "communities") or hasattr(subject, "membership") or isinstance(subject, list):
            raise TypeError(
                f"expected a graph, a Hierarchy or a result of aqcm(), not {type(subject).__name__}; "
                "another method's result goes into communities="
            )
        subject = aqcm(subject)
    hierarchy = getattr(subject, "hierarchy", subject)
    run, n = hierarchy._run, len(hierarchy._run.network)
    found, lasting = _communities_of(
        subject, hierarchy, communities if level is None else hierarchy.tree.cut(level=level)
    )
    if branch is None:
        return View(run, np.arange(n), found, found, run, lasting)
    nodes = _branch_nodes(hierarchy, branch)
    return View(Run(run.input.among(nodes), run.tau), nodes, found.restricted(nodes, n), found, run, lasting)


def _branch_nodes(hierarchy: Hierarchy, branch: Cluster | int | Iterable[Any]) -> np.ndarray:
    which = branch if isinstance(branch, Cluster | Iterable) else hierarchy.cluster(branch)
    members = which.members if isinstance(which, Cluster) else which
    nodes = np.unique(node_numbers(hierarchy._run.network, members, "branch"))
    if not len(nodes):
        raise ValueError("branch has no nodes")
    return nodes


def _communities_of(subject: Subject, hierarchy: Hierarchy, communities: Any) -> tuple[Family, Lasting | None]:
    """Those given; or else a result's own, a tree's default partition, or none."""
    run = hierarchy._run
    if communities is None and not isinstance(subject, Hierarchy):
        communities = subject
    if communities is None and hierarchy.default_level and len(run.network):
        communities = hierarchy.cut(level=hierarchy.default_level)
    if communities is None:
        return Family.of_sets([]), None
    found, lasting = as_family(run.input.graph, run.network, communities), getattr(communities, "_lasting", None)
    if communities is subject and is_hyperedge(run.network).any():  # a result lists no hyperedges, but they are drawn
        found = cast("AQCMClustering", subject)._clustering.clusters.take(np.arange(found.n_sets))
    return found, lasting if lasting and len(lasting) >= found.n_sets else None  # the caller may have added some

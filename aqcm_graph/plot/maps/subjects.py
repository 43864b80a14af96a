"""What a map shows. It needs only the network, so it never waits for the merger, and can zoom to any nodes."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...api.cluster import Cluster
from ...api.functions import aqcm
from ...api.hierarchy import Hierarchy
from ...evaluation.inputs import as_family
from ...fitting.run import Run
from ...network.values import node_numbers
from ...structures.family import Family
from ..view import Branch, View


def map_view(subject: Any, branch: Branch, communities: Any, level: int | None = None) -> View:
    """Its ``ids`` are those of the nodes alone. A graph is fitted, since the arrangement follows its tree."""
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
    if level is not None:
        communities = hierarchy.tree.cut(level=level)
    elif communities is None and hierarchy is not subject:
        communities = subject
    elif communities is None and hierarchy.default_level and n:
        communities = hierarchy.cut(level=hierarchy.default_level)
    found = Family.of_sets([]) if communities is None else as_family(run.input.graph, run.network, communities)
    if branch is None:
        return View(run, np.arange(n), found, found, run)
    nodes = _nodes(hierarchy, branch)
    within = Family.of_matrix(found.matrix(n)[:, nodes])
    return View(Run(run.input.among(nodes), run.tau), nodes, within, found, run)


def _nodes(hierarchy: Hierarchy, branch: Cluster | int | Iterable[Any]) -> np.ndarray:
    which = branch if isinstance(branch, Cluster | Iterable) else hierarchy.cluster(branch)
    members = which.members if isinstance(which, Cluster) else which
    nodes = np.unique(node_numbers(hierarchy._run.network, members, "branch"))
    if not len(nodes):
        raise ValueError("branch has no nodes")
    return nodes

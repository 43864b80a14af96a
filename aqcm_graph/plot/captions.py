"""What the zoomable view says of each cluster and node, in plotly's markup."""

import html
from typing import Any

import numpy as np

from ..evaluation.inputs import groups_by_value
from ..structures.family import Family
from .view import View

_IN_LABEL, _IN_TOOLTIP = 2, 5  # members, and values of the attribute
_LONGEST = 24  # characters of a name in a cluster's label


def as_typed(label: object) -> str:
    """Markup that shows as this text. Dollar signs would start a formula wherever MathJax is loaded."""
    return html.escape(str(label), quote=False).replace("$", "&#36;")


class Captions:
    """A cluster is named by the members that have the most weight inside it."""

    def __init__(self, view: View, attribute: Any) -> None:
        self._view, self._names = view, view.names
        members = view.dag.members.matrix(view.n, np.float32)
        self._leaders = _ranked((members @ view.run.input.edges.matrix()).multiply(members) + members * 1e-30)
        self._holders = view.communities.holders(view.n).lists()
        self._sizes = view.dag.members.sizes.tolist()
        self._values: list[Any] = []
        self._make_up: list[list[tuple[int, float]]] = [[]] * view.dag.n_vertices
        if attribute is not None:
            whole = view.whole
            groups, self._values = groups_by_value(whole.input.graph, whole.network, attribute, "attribute")
            having = groups.matrix(len(whole.network), np.float32)[:, view.ids[: view.n]]
            self._make_up = _ranked(members @ having.T)

    def of(self, vertex: int) -> tuple[str, str]:
        """The label and the tooltip."""
        view, size, make_up = self._view, self._sizes[vertex], self._make_up[vertex]
        if vertex < view.n:
            holders = ", ".join(map(str, self._holders[vertex]))
            lines = [f"in community {holders}"] * bool(holders) + [as_typed(self._values[one]) for one, _ in make_up]
            return as_typed(self._names[vertex]), "<br>".join(lines)
        leaders = [self._names[node] for node, _ in self._leaders[vertex]]
        shares = [f"{count / size:.0%} {as_typed(self._values[value])}" for value, count in make_up]
        name, level = f"cluster {view.ids[vertex]}", f"level {view.dag.level[vertex]}"
        if view.is_tree:
            title = as_typed(", ".join(map(_shortened, leaders[:_IN_LABEL])))
            about = f"{name} of the tree, {level}"
        else:
            title, about = name, f"{level}, density {view.dag.density[vertex]:.3g}"
        some = as_typed(", ".join(leaders)) + ", …" * (size > _IN_TOOLTIP)
        return "<br>".join([title, f"{size:,} nodes", *shares[:1]]), "<br>".join([about, some, *shares])


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"


def _ranked(matrix: Any) -> list[list[tuple[int, float]]]:
    """For each row, the columns of its highest entries, with those entries."""
    entries = matrix.tocoo()
    order = np.lexsort((entries.col, -entries.data, entries.row))
    rows = Family.of_sizes(np.bincount(entries.row, minlength=matrix.shape[0]), np.arange(len(order)))
    first = rows.filtered(rows.members - rows.offsets[rows.owners] < _IN_TOOLTIP)
    chosen = order[first.members]
    pairs = list(zip(entries.col[chosen].tolist(), entries.data[chosen].tolist(), strict=True))
    return Family.of_sizes(first.sizes, np.arange(len(pairs))).lists(pairs)

"""The hierarchy as the sectors of a sunburst chart, with their labels and tooltips."""

from __future__ import annotations

import dataclasses
import html
import math
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from ..network.attributes import truncated
from ..network.values import groups_by_value
from ..paper.cuts.density import density_drops
from ..structures.family import Family
from ..structures.matrices import ranks_in_groups
from .tree_layout import TreeLayout, tree_layout
from .view import View

RINGS_ABOVE = 2  # between the centre and the communities
_VISIBLE = 1 / 300  # of the circle
FOLDER_GREY = "#E8E8E8"
_IN_LABEL, _IN_TOOLTIP = 2, 5  # members, and values of the attribute
_LONGEST = 24  # characters of a name in a cluster's label


@dataclasses.dataclass
class Sector:
    """One sector. Its texts are in plotly's markup."""

    label: str
    tooltip: str = ""
    drop: float | None = None  # only for a cluster under its main parent
    colour: str = FOLDER_GREY  # only in the tree
    community: bool = False
    node: int | None = None  # where it is shown in full
    width: int = 1  # if it has no children
    children: list[Sector] = dataclasses.field(default_factory=list)

    def adopt(self, children: list[Sector], most: int, wide: float = math.inf) -> Sector:
        """Take these children, the widest first. Beyond ``most``, those that are not ``wide`` go into folders."""
        children = sorted(children, key=lambda child: -child.width)
        shown = sum(child.width >= wide for child in children)
        if len(children) > max(most, shown + most // 2):
            kept = max(most // 2, shown)
            rest = children[kept:]
            step = max(most, math.ceil(len(rest) / (most // 2)))
            parts = (rest[start : start + step] for start in range(0, len(rest), step))
            children = children[:kept] + [Sector(f"{len(part):,} more").adopt(part, most) for part in parts]
        self.children, self.width = children, sum(child.width for child in children)
        return self


def sectors_of(view: View, attribute: Any) -> tuple[list[Sector], list[int]]:
    """All sectors with parents before children, and the number of each one's parent, −1 for the root."""
    if not view.n:
        return [], []
    sectors, parents = [_root(view, attribute)], [-1]
    for number, sector in enumerate(sectors):  # the list grows as it is read
        sectors.extend(sector.children)
        parents.extend([number] * len(sector.children))
    return sectors, parents


def _root(view: View, attribute: Any) -> Sector:
    dag, layout, captions = view.dag, tree_layout(view), _Captions(view, attribute)
    made = [Sector(*captions.of(vertex), node=vertex if vertex < view.n else None) for vertex in range(dag.n_vertices)]
    numbers = view.numbers
    for community in np.flatnonzero(layout.marks >= 0).tolist():
        sector = made[layout.marks[community]]
        sector.community = True
        sector.label += f"<br><b>{'' if layout.exact[community] else '≈ '}community {numbers[community]}</b>"
    (_link_tree if view.is_tree else _link_hierarchy)(view, layout, made, 40 if view.n <= 2000 else 12)
    return made[-1]


def _link_hierarchy(view: View, layout: TreeLayout, made: list[Sector], most: int) -> None:
    dag = view.dag
    drops, sizes = np.maximum(density_drops(dag), 0).tolist(), dag.members.sizes.tolist()
    offsets, below, main = dag.children.offsets.tolist(), dag.children.members.tolist(), layout.edge.tolist()
    for vertex in range(view.n, dag.n_vertices):
        children = []
        for edge in range(offsets[vertex], offsets[vertex + 1]):
            child = below[edge]
            if main[child] != edge:
                home = f"shown in full under cluster {view.ids[layout.parent[child]]}"
                children.append(Sector(f"↪ {made[child].label}", home, width=math.isqrt(sizes[child])))
                continue
            made[child].drop = drops[edge] if child >= view.n else None
            children.append(made[child])
        made[vertex].adopt(children, most)


def _link_tree(view: View, layout: TreeLayout, made: list[Sector], most: int) -> None:
    """Of the levels above the default one only a few get a ring, so that the first view reaches the communities."""
    dag, nesting = view.dag, view.whole.input.levels
    default = nesting.default if nesting else dag.n_levels
    drawn = (dag.level <= default) | np.array([sector.community for sector in made])
    for level in np.linspace(dag.n_levels - 1, default, RINGS_ABOVE, endpoint=False).round():
        drawn[dag.on_level(int(level))] = True
    drawn[-1] = True
    depth = np.zeros(dag.n_vertices)
    for level in range(dag.n_levels - 1, -1, -1):
        vertices = np.flatnonzero(dag.level == level)
        above = layout.parent[vertices]
        depth[vertices] = (depth[above] + 1) * (layout.home[above] >= 0) * (dag.level[above] <= default)
    tints = layout.tints(np.arange(dag.n_vertices), np.where(layout.home < 0, 0.7, 0.6 - 0.6 * 0.6**depth))
    distinct, which = np.unique(tints.round(2), axis=0, return_inverse=True)
    colours = [to_hex(tuple(tint)) for tint in distinct]
    standing_in: list[list[Sector]] = []
    for vertex, (sector, children) in enumerate(zip(made, dag.children.lists(), strict=True)):
        sector.colour = colours[which.flat[vertex]]
        below = [one for child in children for one in standing_in[child]]
        if below and drawn[vertex]:
            sector.adopt(below, most, _VISIBLE * view.n if dag.level[vertex] > default else math.inf)
        standing_in.append([sector] if drawn[vertex] else below)


def _markup(label: object) -> str:
    """Markup that shows as this text. Dollar signs would start a formula wherever MathJax is loaded."""
    return html.escape(str(label), quote=False).replace("$", "&#36;")


class _Captions:
    """A cluster is named by the members that have the most weight inside it."""

    def __init__(self, view: View, attribute: Any) -> None:
        self._view, self._names = view, view.names
        members = view.dag.members.matrix(view.n, np.float32)
        self._leaders = _ranked((members @ view.run.input.edges.matrix()).multiply(members) + members * 1e-30)
        self._holders = view.communities.holders(view.n).lists(view.numbers)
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
            lines = [f"in community {holders}"] * bool(holders) + [_markup(self._values[one]) for one, _ in make_up]
            return _markup(self._names[vertex]), "<br>".join(lines)
        leaders = [self._names[node] for node, _ in self._leaders[vertex]]
        shares = [f"{count / size:.0%} {_markup(self._values[value])}" for value, count in make_up]
        name, level = f"cluster {view.ids[vertex]}", f"level {view.dag.level[vertex]}"
        if view.is_tree:
            title = _markup(", ".join(truncated(leader, _LONGEST) for leader in leaders[:_IN_LABEL]))
            about = f"{name} of the tree, {level}"
        else:
            title, about = name, f"{level}, density {view.dag.density[vertex]:.3g}"
        some = _markup(", ".join(leaders)) + ", …" * (size > _IN_TOOLTIP)
        return "<br>".join([title, f"{size:,} nodes", *shares[:1]]), "<br>".join([about, some, *shares])


def _ranked(matrix: Any) -> list[list[tuple[int, float]]]:
    """For each row, the columns of its highest entries, with those entries."""
    entries = matrix.tocoo()
    order = np.lexsort((entries.col, -entries.data, entries.row))
    first = order[ranks_in_groups(entries.row[order]) < _IN_TOOLTIP]
    pairs = list(zip(entries.col[first].tolist(), entries.data[first].tolist(), strict=True))
    return Family.of_pairs(entries.row[first], np.arange(len(first)), matrix.shape[0]).lists(pairs)

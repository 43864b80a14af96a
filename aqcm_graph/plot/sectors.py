"""The hierarchy as the rows of a sunburst chart."""

from __future__ import annotations

import dataclasses
import html
import math
from collections.abc import Iterator

import numpy as np

from ..groups.density import density_drops
from .outline import outline_of
from .view import View

_NAMED = 5  # members in a cluster's tooltip


@dataclasses.dataclass
class Sector:
    """One sector. Its texts are in plotly's markup."""

    label: str
    tooltip: str = ""
    drop: float | None = None  # only for a cluster under its main parent
    community: bool = False
    width: int = 1  # if it has no children
    children: list[Sector] = dataclasses.field(default_factory=list)

    def adopt(self, children: list[Sector], most: int) -> Sector:
        """Take these children, the widest first. If they exceed ``most``, the narrower ones go into folders."""
        children = sorted(children, key=lambda child: -child.width)
        if len(children) > most:
            kept = most // 2
            rest = children[kept:]
            step = max(most, math.ceil(len(rest) / kept))
            parts = (rest[start : start + step] for start in range(0, len(rest), step))
            children = children[:kept] + [Sector(f"{len(part):,} more").adopt(part, most) for part in parts]
        self.children, self.width = children, sum(child.width for child in children)
        return self


def as_typed(label: object) -> str:
    """Markup that shows as this text. Dollar signs would start a formula wherever MathJax is loaded."""
    return html.escape(str(label), quote=False).replace("$", "&#36;")


def sectors_of(view: View) -> tuple[list[Sector], list[int]]:
    """All sectors with parents before children, and the number of each one's parent, −1 for the root."""
    if not view.n:
        return [], []
    sectors, parents = [_root(view)], [-1]
    for number, sector in enumerate(sectors):  # the list grows as it is read
        sectors.extend(sector.children)
        parents.extend([number] * len(sector.children))
    return sectors, parents


def _root(view: View) -> Sector:
    dag, outline = view.run.dag, outline_of(view)
    made = list(_unlinked(view))
    most_children = 40 if view.n <= 2000 else 12
    for community in np.flatnonzero(outline.marks >= 0).tolist():
        sector = made[outline.marks[community]]
        sector.community = True
        sector.label += f"<br><b>{'' if outline.exact[community] else '≈ '}community {community}</b>"
    drops, sizes = np.maximum(density_drops(dag), 0).tolist(), dag.members.sizes.tolist()
    offsets, below, main = dag.children.offsets.tolist(), dag.children.members.tolist(), outline.edge.tolist()
    for vertex in range(view.n, dag.n_vertices):
        children = []
        for edge in range(offsets[vertex], offsets[vertex + 1]):
            child = below[edge]
            if main[child] != edge:
                home = f"shown in full under cluster {view.ids[outline.parent[child]]}"
                children.append(Sector(f"↪ {made[child].label}", home, width=math.isqrt(sizes[child])))
                continue
            made[child].drop = drops[edge] if child >= view.n else None
            children.append(made[child])
        made[vertex].adopt(children, most_children)
    return made[-1]


def _unlinked(view: View) -> Iterator[Sector]:
    """A sector for each vertex."""
    dag, names = view.run.dag, list(map(as_typed, view.run.network.labels))
    for name, holders in zip(names, view.communities.holders(view.n).lists(), strict=True):
        yield Sector(name, f"in community {', '.join(map(str, holders))}" if holders else "")
    for vertex in range(view.n, dag.n_vertices):
        members = dag.members.at(vertex)
        some = ", ".join(names[node] for node in members[:_NAMED].tolist()) + (", …" if len(members) > _NAMED else "")
        yield Sector(
            f"cluster {view.ids[vertex]}<br>{len(members):,} nodes",
            f"level {dag.level[vertex]}, density {dag.density[vertex]:.3g}<br>{some}",
        )

"""The hierarchy as the rows of a sunburst chart."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from ..groups.density import density_drops
from .captions import Captions
from .outline import Outline, outline_of
from .view import View

RINGS_ABOVE = 2  # between the centre and the communities
_VISIBLE = 1 / 300  # of the circle
FOLDER_GREY = "#E8E8E8"


@dataclasses.dataclass
class Sector:
    """One sector. Its texts are in plotly's markup."""

    label: str
    tooltip: str = ""
    drop: float | None = None  # only for a cluster under its main parent
    colour: str = FOLDER_GREY  # only in the tree
    community: bool = False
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
    dag, outline, captions = view.dag, outline_of(view), Captions(view, attribute)
    made = [Sector(*captions.of(vertex)) for vertex in range(dag.n_vertices)]
    for community in np.flatnonzero(outline.marks >= 0).tolist():
        sector = made[outline.marks[community]]
        sector.community = True
        sector.label += f"<br><b>{'' if outline.exact[community] else '≈ '}community {community}</b>"
    (_link_tree if view.is_tree else _link_hierarchy)(view, outline, made, 40 if view.n <= 2000 else 12)
    return made[-1]


def _link_hierarchy(view: View, outline: Outline, made: list[Sector], most: int) -> None:
    dag = view.dag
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
        made[vertex].adopt(children, most)


def _link_tree(view: View, outline: Outline, made: list[Sector], most: int) -> None:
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
        above = outline.parent[vertices]
        depth[vertices] = (depth[above] + 1) * (outline.home[above] >= 0) * (dag.level[above] <= default)
    tints = outline.tints(np.arange(dag.n_vertices), np.where(outline.home < 0, 0.7, 0.6 - 0.6 * 0.6**depth))
    distinct, which = np.unique(tints.round(2), axis=0, return_inverse=True)
    colours = [to_hex(tuple(tint)) for tint in distinct]
    standing_in: list[list[Sector]] = []
    for vertex, (sector, children) in enumerate(zip(made, dag.children.lists(), strict=True)):
        sector.colour = colours[which.flat[vertex]]
        below = [one for child in children for one in standing_in[child]]
        if below and drawn[vertex]:
            sector.adopt(below, most, _VISIBLE * view.n if dag.level[vertex] > default else math.inf)
        standing_in.append([sector] if drawn[vertex] else below)

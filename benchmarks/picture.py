"""Draw the README's picture and those of docs/plots.md: ``python -m benchmarks.picture``."""

from itertools import combinations, pairwise
from pathlib import Path

import igraph
import leidenalg
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aqcm_graph import aqcm, evaluation, plot

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def institute(seed: int = 5, departments: int = 4, teams: int = 5) -> nx.Graph:
    """Departments of teams. Each team takes in one member of the team before it.

    The seed gives a clear illustration; it is no benchmark.
    """
    random, graph = np.random.default_rng(seed), nx.Graph()
    for _ in range(departments):
        ends = len(graph) + np.append(0, np.cumsum(random.integers(7, 10, teams)))
        members = [list(range(ends[team], ends[team + 1])) for team in range(teams)]
        for earlier, team in pairwise(members):
            team.append(earlier[0])
        graph.add_nodes_from(range(ends[0], ends[-1]))
        graph.add_edges_from(pair for team in members for pair in combinations(team, 2) if random.random() < 0.8)
        graph.add_edges_from(pair for pair in combinations(range(ends[0], ends[-1]), 2) if random.random() < 0.05)
    graph.add_edges_from([pair for pair in combinations(graph, 2) if random.random() < 0.003])
    return graph


def overview(graph: nx.Graph) -> Figure:
    """Leiden's partition, two cuts of one run of AQCM, and the tree that they were read from."""
    found = leidenalg.find_partition(igraph.Graph.from_networkx(graph), leidenalg.ModularityVertexPartition, seed=0)
    leiden = sorted(found, key=lambda members: (-len(members), min(members)))  # in AQCM's order, for the same colours
    hierarchy = aqcm(graph).hierarchy
    partition, groups = hierarchy.cut("modularity"), hierarchy.cut("density")

    figure = Figure(figsize=(12, 8), layout="constrained")
    panels = figure.subplot_mosaic([["leiden", "partition", "groups"], ["tree"] * 3], height_ratios=[1.7, 1])
    plot.network(hierarchy, communities=leiden, ax=panels["leiden"]).get_legend().remove()
    plot.network(partition, ax=panels["partition"]).get_legend().remove()
    plot.network(groups, ax=panels["groups"])
    plot.tree(groups, ax=panels["tree"])

    def title(ax: Axes, heading: str, detail: str) -> None:
        ax.set_title(heading, size=14, weight="bold", pad=20)
        ax.annotate(detail, (0.5, 1), (0, 5), "axes fraction", "offset points", ha="center", size=11)

    def quality(found: object) -> str:
        return f"modularity {evaluation.modularity(graph, found):.3f}"

    shared = (groups.to_pandas()["node"].value_counts() > 1).sum()
    title(panels["leiden"], "Leiden: one partition", f"{len(leiden)} communities, {quality(leiden)}")
    title(panels["partition"], "AQCM: a partition …", f"{len(partition.communities)} communities, {quality(partition)}")
    title(
        panels["groups"], "… the tight groups inside it …", f"{len(groups.communities)} groups, {shared} nodes shared"
    )
    title(panels["tree"], "… and every scale between, from one run", "the hierarchy, with the tight groups marked")
    return figure


def gallery(graph: nx.Graph) -> dict[str, Figure]:
    """The other kinds of picture."""
    result = aqcm(graph)
    groups = result.hierarchy.cut("density")
    figures = {
        name: Figure(figsize=size, layout="constrained")
        for name, size in {"heatmaps": (12, 5), "scales": (12, 3.8), "comparison": (8, 2.4)}.items()
    }
    branch = result.hierarchy.cut("modularity").communities[0]
    left, middle, right = figures["heatmaps"].subplots(1, 3)
    plot.heatmap(groups, "similarity", ax=left)
    plot.heatmap(groups, "blocks", ax=middle)
    plot.heatmap(groups, "adjacency", branch=branch, ax=right)
    left, right = figures["scales"].subplots(1, 2)
    plot.sizes(result, ax=left)
    plot.profile(result, ax=right)
    columns = ["communities", "coverage", "overlap", "modularity", "separation"]
    plot.comparison(evaluation.compare(graph), columns=columns, ax=figures["comparison"].subplots())
    return figures


def main() -> None:
    """Write the pictures."""
    graph = institute()
    IMAGES.mkdir(exist_ok=True)
    for name, figure in {"overview": overview(graph), **gallery(graph)}.items():
        figure.savefig(IMAGES / f"{name}.png", dpi=125 if name == "overview" else 80)


if __name__ == "__main__":
    main()

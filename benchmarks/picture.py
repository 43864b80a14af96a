"""Draw the README's picture and those of docs/plots.md: ``python -m benchmarks.picture --data FOLDER``."""

import argparse
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aqcm_graph import aqcm, evaluation, plot

from . import graphs, peers
from .quality.study import ami, membership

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


def overview(folder: Path) -> Figure:
    """Olympic athletes on Twitter: their sports, Leiden's partition, AQCM's, and the tree that holds it."""
    adjacency, sport = graphs.public(folder, "twitter_olympics")
    result = aqcm(adjacency)
    panels = {
        "Their sports": [np.flatnonzero(sport == one).tolist() for one in np.unique(sport)],
        "Leiden": list(peers.igraph_leiden(graphs.to_igraph(adjacency), 0)),
        "AQCM": result.communities,
    }
    figure = Figure(figsize=(12, 8), layout="constrained")
    axes = figure.subplot_mosaic([list(panels), ["tree"] * 3], height_ratios=[1.4, 1])

    def title(ax: Axes, heading: str, detail: str) -> None:
        ax.set_title(heading, size=14, weight="bold", pad=20)
        ax.annotate(detail, (0.5, 1), (0, 5), "axes fraction", "offset points", ha="center", size=11)

    for name, found in panels.items():
        found = sorted(found, key=lambda members: (-len(members), min(members)))  # as AQCM does, for like colours
        plot.network(result, communities=found, ax=axes[name]).get_legend().remove()
        score = f"{len(found)} communities, AMI {ami(sport, membership(found)):.2f}"
        title(
            axes[name],
            name,
            score if name != "Their sports" else f"{len(sport)} accounts, {len(found)} sports",
        )
    plot.tree(result, ax=axes["tree"])
    title(axes["tree"], "Every scale, from the same run", "the community tree, with AQCM's partition as one level")
    return figure


def gallery(graph: nx.Graph) -> dict[str, Figure]:
    """The other kinds of picture."""
    result = aqcm(graph)
    groups = result.hierarchy.cut("density")
    figures = {
        name: Figure(figsize=size, layout="constrained")
        for name, size in {"trees": (12, 7), "heatmaps": (12, 5), "scales": (12, 3.8), "comparison": (8, 2.4)}.items()
    }
    branch = result.hierarchy.cut("modularity").communities[0]
    left, right = figures["trees"].subplots(2, 1)
    plot.tree(result, ax=left)
    plot.tree(groups, ax=right)
    left, middle, right = figures["heatmaps"].subplots(1, 3)
    plot.heatmap(result, "similarity", ax=left)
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, help="the folder of public networks; without it the README's picture stays"
    )
    folder = parser.parse_args().data
    IMAGES.mkdir(exist_ok=True)
    for name, figure in (gallery(institute()) | ({"overview": overview(folder)} if folder else {})).items():
        figure.savefig(IMAGES / f"{name}.png", dpi=125 if name == "overview" else 80)


if __name__ == "__main__":
    main()

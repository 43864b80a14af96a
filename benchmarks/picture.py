"""Draw the README's picture and those of docs/plots.md: ``python -m benchmarks.picture --data FOLDER``."""

import argparse
import io
from itertools import combinations, pairwise
from pathlib import Path
from urllib.parse import unquote

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from aqcm_graph import aqcm, aqcm_temporal, evaluation, plot, read_network

from . import graphs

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
    """The links between the articles of Wikispeedia, whose communities are named after the articles' subjects."""
    adjacency, data = graphs.read(folder, "wikispeedia")
    graph = nx.from_scipy_sparse_array(adjacency, create_using=nx.DiGraph)
    for node, (name, subject) in enumerate(zip(data["node_names"], data["labels"], strict=True)):
        graph.nodes[node]["name"] = unquote(name).replace("_", " ")
        graph.nodes[node]["subject"] = data["label_names"][subject].replace("_", " ") if subject >= 0 else None
    result, figure = aqcm(graph), Figure(figsize=(12, 6.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    plot.network(result, attribute="subject", ax=left).set_title(f"{len(graph):,} articles of Wikipedia")
    plot.communities(result, attribute="subject", ax=right).set_title("Their communities, and the links between them")
    return figure


def flows(folder: Path) -> Figure:
    """The contacts in a primary school, hour by hour."""
    data, figure = np.load(folder / "time_primaryschool.npz"), Figure(figsize=(12, 5), layout="constrained")
    contacts = pd.DataFrame({"source": data["src"], "target": data["dst"], "time": data["time"]})
    series = aqcm_temporal(read_network(contacts, time="time", window="1h"))
    plot.alluvial(series, attribute=dict(enumerate(data["label_names"][data["labels"]])), ax=figure.subplots())
    return figure


def gallery(graph: nx.Graph) -> dict[str, Figure]:
    """The other kinds of picture."""
    result = aqcm(graph)
    groups = result.hierarchy.cut("density")
    figures = {
        name: Figure(figsize=size, layout="constrained")
        for name, size in {"trees": (12, 7), "heatmaps": (14, 4.8), "scales": (12, 3.8), "comparison": (8, 2.4)}.items()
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
    parser.add_argument("--data", type=Path, help="the folder of public networks; without it their pictures stay")
    folder = parser.parse_args().data
    IMAGES.mkdir(exist_ok=True)
    for name, figure in (
        gallery(institute()) | ({"overview": overview(folder), "flows": flows(folder)} if folder else {})
    ).items():
        figure.savefig(drawn := io.BytesIO(), dpi=125 if name in ("overview", "flows") else 80)
        Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2).save(
            IMAGES / f"{name}.png", optimize=True
        )


if __name__ == "__main__":
    main()

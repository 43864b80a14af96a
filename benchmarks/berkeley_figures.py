"""The paper's three figures of the UC Berkeley network, for ``python -m benchmarks.berkeley --figures DIR``."""

from collections.abc import Iterator
from pathlib import Path
from string import ascii_lowercase

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aqcm_graph import Hierarchy, plot


def draw(refined: Hierarchy, freshmen: list[int], hub: list[int], folder: Path) -> None:
    """Write three PNG files. ``freshmen`` and ``hub`` are the nodes of the paper's clusters 32 and 23."""
    levels = {level: refined.cut(level=level) for level in (4, 3, 1)}
    zooms = [(4, None, "all nodes"), (3, freshmen, "cluster 32"), (1, hub, "cluster 23")]

    sizes = Figure(figsize=(8, 3.5), layout="constrained")
    plot.sizes(refined, levels=levels, ax=sizes.subplots()).set_title("Cluster sizes in the refined hierarchy")
    sizes.savefig(folder / "berkeley_sizes.png", dpi=150)

    similarity, panels = _six_panels()
    for level, branch, name in zooms:
        _title(plot.heatmap(levels[level], branch=branch, ax=next(panels)), f"Similarity: {name}")
    _title(plot.heatmap(levels[1], "adjacency", branch=hub, ax=next(panels)), "Adjacency: cluster 23")
    for level, branch, name in zooms[:2]:
        _title(plot.network(levels[level], branch=branch, ax=next(panels)), f"Level {level}: {name}")
    similarity.savefig(folder / "berkeley_similarity.png", dpi=110)

    blocks, panels = _six_panels()
    for level, branch, name in zooms:
        ax = plot.heatmap(levels[level], "blocks", branch=branch, ax=next(panels))
        _title(ax, f"Edge probabilities at level {level}: {name}")
    for level, clusters in levels.items():
        _title(plot.network(clusters, ax=next(panels)), f"Level {level}: all nodes")
    blocks.savefig(folder / "berkeley_blocks.png", dpi=110)


def _six_panels() -> tuple[Figure, Iterator[Axes]]:
    figure = Figure(figsize=(19, 15), layout="constrained")
    return figure, iter(figure.subplots(2, 3).flat)


def _title(ax: Axes, text: str) -> None:
    """Panels are lettered as in the paper."""
    ax.set_title(f"{ascii_lowercase[ax.figure.axes.index(ax)]}. {text}", loc="left")

"""Repeat the paper's analysis of the UC Berkeley network, and print our figures beside the paper's.

    python -m benchmarks.berkeley --data FOLDER [--reference FILE] [--figures DIR]

It needs Linux and 4 GB of memory, or 5 with --figures. The exit status is 1 if a figure differs that must match.
"""

import argparse
import gzip
import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from aqcm_graph import AQCMClustering, Hierarchy, aqcm, evaluation

from .graphs import public
from .measure import peak_gigabytes

_SIZES = {
    1: ("4,800", "4.74", "7.2", "3", "2", "259"),
    3: ("372", "61.56", "55.99", "44", "8", "501"),
    4: ("38", "602.63", "657.07", "337.5", "46", "2,490"),
}
_SEPARATION = {
    1: ("3,087", "99.7%", "40.6%"),
    3: ("372", "98.9%", "85.4%", "7.9%", "38%"),
    4: ("38", "94%", "83.8%", "11.8%", "51.9%"),
}
_SIZE_COLUMNS = {
    "communities": "clusters",
    "size_mean": "size, mean",
    "size_std": "size, sd",
    "size_median": "size, median",
    "size_min": "size, least",
    "size_max": "size, most",
}
_SEPARATION_COLUMNS = {
    "edge_dense": "edge-dense clusters",
    "dense_mean_separation": "their mean Δ",
    "dense_separation": "their δ, mean",
    "dense_separation_std": "their δ, sd",
    "dense_separation_min": "their δ, least",
}


class Figure(NamedTuple):
    """A number as it was published, and our value for it."""

    name: str
    published: str
    value: float

    def ours(self, more_digits: int = 0) -> str:
        """Our value, written like the published one."""
        digits = len(self.published.rstrip("%").partition(".")[2]) + (more_digits if self.value % 1 else 0)
        return format(self.value, f",.{digits}{'%' if self.published.endswith('%') else 'f'}")

    @property
    def matches(self) -> bool:
        """Whether our value rounds to the published one, or passes a published bound."""
        if self.published.startswith("over "):
            return 100 * self.value > float(self.published.removeprefix("over ").rstrip("%"))
        return self.ours() == self.published


def freshmen(refined: Hierarchy) -> list[int]:
    """The paper's cluster 32, which is the largest of level 4."""
    return refined.levels[3][0]


def hub(adjacency: sparse.csr_array, refined: Hierarchy) -> list[int]:
    """The paper's cluster 23, which is the most hub-like of level 3 within cluster 32."""
    level = refined.levels[2]
    return level[int(evaluation.hubs(adjacency, level, freshmen(refined))["sibling_probability"].idxmax())]


def main_figures(
    adjacency: sparse.csr_array, years: np.ndarray, cut: AQCMClustering, refined: Hierarchy
) -> Iterator[Figure]:
    """The hierarchy, its cut, and the levels of its refinement."""
    levels, n = cut.hierarchy.levels, adjacency.shape[0]
    yield Figure("nodes", "22,900", n)
    yield Figure("levels", "15", len(levels))
    yield Figure("vertices", "86,430", n + sum(map(len, levels)))
    yield Figure("cut: clusters", "4,445", len(cut.communities))
    yield Figure("cut: nodes covered, in thousands", "15", (n - len(cut.unclustered)) / 1000)
    table = evaluation.level_table(refined)
    yield Figure("level 1: unclustered nodes", "134", table.loc[1, "unclustered"])
    for level in _SIZES:
        for columns, published in ((_SIZE_COLUMNS, _SIZES), (_SEPARATION_COLUMNS, _SEPARATION)):
            for (column, name), figure in zip(columns.items(), published[level], strict=False):
                yield Figure(f"level {level}: {name}", figure, table.loc[level, column])
    blocks = evaluation.block_probabilities(adjacency, refined.levels[0], sparse=True)
    outdone = blocks.max(axis=1).toarray() > blocks.diagonal()
    yield Figure("level 1: with a denser neighbour, unclustered nodes included", "1,039", outdone.sum())
    known = {node: year for node, year in enumerate(years.tolist()) if year >= 0}
    makeup = evaluation.composition(adjacency, [freshmen(refined)], known).iloc[0]
    yield Figure("cluster 32: share that is one class year", "80%", makeup["share_of_community"])
    yield Figure("cluster 32: its share of that year", "57%", makeup["share_of_value"])


def hub_figures(adjacency: sparse.csr_array, refined: Hierarchy) -> Iterator[Figure]:
    """Cluster 32, cluster 23 within it, and cluster 1123 within that. Degrees count edges inside cluster 32."""
    branch, members = freshmen(refined), hub(adjacency, refined)
    deltas = evaluation.separations(adjacency, refined.levels[3], rows=[0])[0, 1:]
    yield Figure("cluster 32: mean Δ", "88.9%", deltas.mean())
    yield Figure("cluster 32: share of Δ that is at least 75%", "86.5%", (deltas >= 0.75).mean())
    terms = evaluation.community_table(adjacency, refined.levels[3])["modularity"]
    yield Figure("cluster 32: rank by its term of modularity", "1", terms.rank(ascending=False)[0])
    table = evaluation.hubs(adjacency, refined.levels[2], branch)
    own = table.loc[refined.levels[2].index(members)]
    others, linked = table.drop(own.name), table["sibling_probability"]
    yield Figure("cluster 23: share of cluster 32", "11%", len(members) / len(branch))
    yield Figure("cluster 23: mean P to its siblings", "0.9%", own["sibling_probability"])
    yield Figure("its siblings: the same, on average", "0.47%", others["sibling_probability"].mean())
    yield Figure("clusters in cluster 32 with that mean below 0.7%", "90%", (linked < 0.007).mean())
    degree, inside = adjacency[branch][:, branch].sum(axis=1), np.isin(branch, members)
    yield Figure("cluster 32: mean degree", "24", degree.mean())
    yield Figure("cluster 23: mean degree", "40", own["mean_degree"])
    yield Figure("cluster 23: highest degree", "184", own["max_degree"])
    yield Figure("cluster 23: share with degree above 24", "58%", (degree[inside] > 24).mean())
    yield Figure("cluster 23: members with degree at least 100", "23", (degree[inside] >= 100).sum())
    yield Figure("cluster 23: its share of the degrees above 50", "over 50%", inside[degree > 50].mean())
    yield Figure("its siblings: mean degree", "21", own["others_mean_degree"])
    yield Figure("its siblings: highest degree", "134", others["max_degree"].max())
    yield Figure("its siblings: members with degree at least 100", "4", (degree[~inside] >= 100).sum())
    table = evaluation.hubs(adjacency, refined.levels[0], members)
    linked = table["sibling_probability"]
    largest = table.loc[linked.nlargest(len(table) // 10).index, "size"].idxmax()
    yield Figure("cluster 1123, the largest of the top tenth of hubs in 23: size", "14", table.loc[largest, "size"])
    yield Figure("cluster 1123: mean P to its siblings", "17.34%", linked[largest])
    yield Figure("cluster 1123: is in the top", "8.9%", (linked >= linked[largest]).mean())


def reference_figures(reference: dict[str, Any], cut: AQCMClustering, refined: Hierarchy) -> Iterator[Figure]:
    """For each family of clusters, how many are on only one side."""
    levels = cut.hierarchy.levels
    for level, (ours, count) in enumerate(zip(levels, reference["level_sizes"], strict=False), 1):
        yield Figure(f"hierarchy, level {level}: clusters", f"{count:,}", len(ours))
    yield Figure("refinement: levels", str(len(reference["refined"])), len(refined.levels))
    families = {
        "hierarchy, level 1": (levels[0], reference["first_level"]),
        "the paper's cut": (cut.communities, reference["paper_cut"]),
        "the density cut": (cut.hierarchy.cut("density").communities, reference["density_cut"]),
    }
    for level, pair in enumerate(zip(refined.levels, reference["refined"], strict=False), 1):
        families[f"refinement, level {level}"] = pair
    for name, (ours, theirs) in families.items():
        yield Figure(f"{name}: clusters that differ", "0", len({*map(frozenset, ours)} ^ {*map(frozenset, theirs)}))


def print_table(title: str, source: str, figures: Iterator[Figure]) -> int:
    """Print a Markdown table, and return the number of figures that differ."""
    print(f"| {title} | {source} | ours | |\n|---|--:|--:|---|")
    differing = 0
    for figure in figures:
        differing += not figure.matches
        ours, verdict = (figure.ours(), "same") if figure.matches else (figure.ours(1), "differs")
        print(f"| {figure.name} | {figure.published} | {ours} | {verdict} |")
    print()
    return differing


def main() -> int:
    """Run the analysis, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER", help="the folder with Berkeley13.npz")
    parser.add_argument("--reference", type=Path, metavar="FILE", help="gzipped JSON with the expected clusters")
    parser.add_argument("--figures", type=Path, metavar="DIR", help="draw the paper's figures into this folder")
    options = parser.parse_args()
    for path in (options.data / "Berkeley13.npz", options.reference):
        if path and not path.is_file():
            parser.error(f"there is no file {path}")
    if options.figures:
        options.figures.mkdir(parents=True, exist_ok=True)

    start = time.perf_counter()
    adjacency, years = public(options.data, "Berkeley13")
    loaded = time.perf_counter()
    cut = aqcm(adjacency, cut="paper", mode="exact")
    building, building_peak = time.perf_counter() - loaded, peak_gigabytes()
    refined = cut.hierarchy.refine(cut="paper")

    differing = print_table("must match", "paper", main_figures(adjacency, years, cut, refined))
    print_table("for information", "paper", hub_figures(adjacency, refined))
    if options.reference:
        reference = json.loads(gzip.decompress(options.reference.read_bytes()))
        differing += print_table("must match", "reference", reference_figures(reference, cut, refined))
    if options.figures:
        from .berkeley_figures import draw

        draw(refined, freshmen(refined), hub(adjacency, refined), options.figures)
    print("| | seconds | peak memory |\n|---|--:|--:|")
    print(f"| build and cut | {building:.1f} | {building_peak:.2f} GB |")
    print(f"| the whole analysis | {time.perf_counter() - start:.1f} | {peak_gigabytes():.2f} GB |\n")
    print(f"Figures that must match and differ: {differing}")
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main())

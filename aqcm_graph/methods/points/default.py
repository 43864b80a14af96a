"""The default partition of points: the clearest scale, with shapes made whole, and divided further along valleys."""

from typing import NamedTuple

import numpy as np

from ...network.edges import Edges, compact, meet
from ...paper.similarity.spaces.space import NEIGHBOURS, Space
from ...partition.objective import Layer
from ...partition.partitioner import Partitioner
from ...partition.scale.profile import envelope
from ...partition.scale.search import default_partition
from ...partition.tree import community_tree
from ...runtime.workers import Workers
from ...structures.family import Family
from .clouds import NO_VALLEY, border_widths, mutual_parts, with_whole_shapes
from .distances import SAMPLE, bulk_sample, clearest, silhouette
from .valleys import is_a_line, neighbours_span_clusters, valley_depth

_CLEAR, _NONE = 5.0, 2.0  # depths of a valley, in standard deviations: one that divides a cluster, and one by chance


class _Points(NamedTuple):
    """Some or all of the points, in the order of the moves."""

    space: Space
    items: np.ndarray  # their numbers in the space
    edges: Edges
    start: np.ndarray
    levels: list[np.ndarray]  # of the tree
    stop: np.ndarray

    def among(self, nodes: np.ndarray) -> "_Points":
        edges = Edges.of_matrix(self.edges.matrix()[nodes][:, nodes])
        levels = [compact(level[nodes]) for level in self.levels]
        return _Points(self.space, self.items[nodes], edges, compact(self.start[nodes]), levels, self.stop)

    def sample(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        parts = mutual_parts(self.edges)
        return bulk_sample(self.space, self.items, np.bincount(parts)[parts] <= NEIGHBOURS, size)

    def narrows(self, labels: np.ndarray) -> bool:
        """Whether the graph is narrower between these clusters than within them."""
        pieces, whole = self.edges.parts(labels), np.zeros_like(labels)
        return bool(border_widths(self.edges, pieces, whole, self.start, self.stop)[0] <= NO_VALLEY)


def default_for_points(
    graph: Partitioner, space: Space, items: np.ndarray, workers: Workers
) -> tuple[np.ndarray, bool]:
    """The labels of some items of a space, given their graph; and whether they only divide one plain cloud."""
    labels = default_partition(graph, workers).labels
    points = _Points(space, items[graph.order], graph.modularity.edges, graph.small_clusters(workers), [], workers.stop)
    if not (len(points.edges.targets) and space.covers(graph.component)):
        whole = workers.call(with_whole_shapes, points.edges, labels, points.start, points.stop)
        is_one_cloud = space.is_measured and (whole == labels).all() and not workers.call(points.narrows, labels)
        return graph.restored(whole), bool(is_one_cloud)
    tree = community_tree(graph, graph.restored(labels), workers)
    levels = [level[graph.order] for level in tree.partitions() if level.max() > graph.component.max()]
    found = [(level, 0.0) for level in workers.map(graph.scored, [graph.component, *levels])]
    points = points._replace(levels=levels)
    sample, distances = points.sample(SAMPLE)
    chosen = clearest(envelope(found), graph.order[sample], distances, labels.max() + 1).labels[graph.order]
    labels = _with_main_part_divided(points, chosen, workers)
    labels = workers.call(with_whole_shapes, points.edges, labels, points.start, points.stop)
    labels = workers.call(_split_at_valleys, points, labels, len(items))
    is_one_cloud = valley_depth(distances, labels[sample]) < _NONE
    if is_one_cloud and not is_a_line(distances):  # there the graph narrows by chance, and no shape is bent
        is_one_cloud = (labels == chosen).all() and not workers.call(points.narrows, labels)
    return graph.restored(labels), bool(is_one_cloud)


def _with_main_part_divided(points: _Points, labels: np.ndarray, workers: Workers) -> np.ndarray:
    """A component that has most of the points is clustered as if the others were not there, unless it is plain."""
    is_main = labels == np.bincount(labels).argmax()
    if not 0.5 < is_main.mean() < 1 or (is_main[points.edges.rows()] != is_main[points.edges.targets]).any():
        return labels
    main, parts = points.among(np.flatnonzero(is_main)), np.zeros_like(labels)
    parts[is_main], is_one_cloud = default_for_points(
        workers.call(Partitioner, [Layer(main.edges)]), main.space, main.items, workers
    )
    return labels if is_one_cloud else meet(labels, parts)


def _split_at_valleys(points: _Points, labels: np.ndarray, n: int) -> np.ndarray:
    """One scale does not suit clusters at very different distances, so each is looked at again on its own."""
    clusters, parts = Family.of_labels(labels), np.zeros_like(labels)
    for cluster in np.flatnonzero(clusters.sizes > 2 * NEIGHBOURS).tolist():
        if points.stop[0]:
            break
        own = points.among(nodes := clusters.at(cluster))
        if (found := _along_valleys(own, n)) is not None:
            parts[nodes] = _split_at_valleys(own, found, n)
    return meet(labels, parts)


def _along_valleys(points: _Points, n: int) -> np.ndarray | None:
    """Of the levels that divide a cluster where its density falls and its graph narrows, that with most silhouette.

    The density alone would also fall between the arms of a bent shape. In many dimensions the graph narrows little,
    but there neighbours are too far apart to follow a bend.
    """
    # The samples of all clusters together have as many distances as that of the whole.
    sample, distances = points.sample(int(SAMPLE * np.sqrt(len(points.items) / n)))
    levels = {level.max() + 1: level for level in points.levels if 0 < level.max() < len(sample) / NEIGHBOURS}
    for labels in sorted(levels.values(), key=lambda level: -silhouette(distances, level[sample])):
        if valley_depth(distances, labels[sample]) > _CLEAR and (
            neighbours_span_clusters(distances, labels[sample]) or points.narrows(labels)
        ):
            return labels
    return None

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import aqcm, plot
from aqcm_graph.plot.maps import overview
from tests.plot.drawn import fresh, part, written

GROUPS = [list(range(8)), list(range(8, 12)), [12, 13]]


def chain(kind):
    """Three cliques, with a weight of 6 from the second to the first, and 3 from the second to the third."""
    graph = nx.disjoint_union_all([nx.complete_graph(len(group), kind) for group in GROUPS])
    graph.add_weighted_edges_from([(8, 0, 4), (9, 1, 2), (10, 12, 3)])
    return graph


def discs(ax):
    boxes = [path.get_extents() for path in part(ax, "discs").get_paths()]
    return np.array([box.get_points().mean(axis=0) for box in boxes]), np.array([box.width / 2 for box in boxes])


def notes(ax):
    return [text.get_text() for text in ax.get_legend().texts]


def test_discs_have_their_members_area_and_lie_where_the_network_has_them():
    graph = chain(nx.Graph)
    ax = plot.communities(graph, communities=GROUPS, ax=fresh())
    centres, radii = discs(ax)
    assert (radii / radii[2]) ** 2 == pytest.approx([4, 2, 1])
    points = part(plot.network(graph, communities=GROUPS, ax=fresh()), "nodes").get_offsets()
    assert np.allclose([points[group].mean(axis=0) for group in GROUPS], centres)
    assert notes(ax) == ["largest: 8 members", "widest link: weight 6"]
    light, heavy = (np.linalg.norm(path.vertices[0] - path.vertices[-2]) for path in part(ax, "links").get_paths())
    assert heavy == pytest.approx(2 * light)


def test_arrows_leave_their_source_and_end_at_the_rim_of_their_target():
    ax = plot.communities(chain(nx.DiGraph), communities=GROUPS, ax=fresh())
    (centres, radii), links = discs(ax), part(ax, "links")
    for path, target in zip(links.get_paths(), (2, 0), strict=True):
        assert np.allclose((path.vertices[0] + path.vertices[-2]) / 2, centres[1])
        assert np.linalg.norm(path.vertices - centres[target], axis=1).min() == pytest.approx(radii[target], abs=0.01)
    assert (links.get_facecolor()[:, :3] == part(ax, "discs").get_facecolor()[1, :3]).all()


def test_any_level_and_by_default_the_partition():
    result = aqcm(nx.ring_of_cliques(16, 4))
    for level, clusters in enumerate(result.tree.levels, 1):
        assert len(discs(plot.communities(result, level=level, ax=fresh()))[1]) == len(clusters)
    assert len(written(plot.communities(result.hierarchy, ax=fresh()), "title")) == len(result.communities)


def test_what_is_left_out_is_declared(monkeypatch):
    monkeypatch.setattr(overview, "_MOST_DISCS", 2)
    ax = plot.communities(chain(nx.Graph), communities=[*GROUPS[:2], [12], []], ax=fresh())
    assert len(discs(ax)[1]) == 2
    assert notes(ax)[1:] == [
        "the 2 largest of 3 communities\n(86% of the nodes)",
        "without 1 unclustered node",
        "widest link: weight 6",
        "1 of 2 links (67% of their weight)",
    ]


def test_the_tree_of_an_empty_graph():
    assert [text.get_text() for text in plot.communities(aqcm(nx.Graph()).tree, ax=fresh()).texts] == ["no nodes"]

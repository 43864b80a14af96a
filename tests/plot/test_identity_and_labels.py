from functools import cache, partial
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text

from aqcm_graph import aqcm, plot
from tests.plot.drawn import fresh, part, written


@cache
def fitted(sizes):
    graph = nx.random_partition_graph(list(sizes), 0.7, 0.5 / sum(sizes), seed=1, directed=True)
    for node, data in graph.nodes(data=True):
        data |= {"name": f"Member {node}", "kind": f"$Kind$ {data.pop('block')}"}
    return aqcm(graph)


def beside_a_copy(result, **arguments):
    return plot.alluvial(
        {"plain": result.communities[::-1], "AQCM": result, "coarse": result.hierarchy.cut(n_communities=2)},
        **arguments,
    )


PICTURES = {
    "network": plot.network,
    "values": partial(plot.network, colour="kind", size="confidence"),
    "communities": plot.communities,
    "tree": plot.tree,
    "heatmap": partial(plot.heatmap, values="blocks"),
    "alluvial": beside_a_copy,
}


def drawn(figure, monkeypatch):
    """Each text that reaches the renderer, with its box."""
    boxes, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            boxes[text] = text.get_window_extent(renderer)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", record)
        figure.draw_without_rendering()
    return boxes


@pytest.mark.parametrize("sizes", [(14, 12, 10, 8), (40, 30, 20, *[6] * 18)], ids=["few", "many"])
@pytest.mark.parametrize("picture", PICTURES)
def test_no_label_covers_another_at_any_size(picture, sizes, monkeypatch):
    figure, letters = FigureCanvasAgg(Figure((3.4, 4.4), layout="constrained")).figure, []
    PICTURES[picture](fitted(sizes), attribute="kind", ax=figure.subplots())
    for inches in [(3.4, 4.4), (9, 9), (3, 3.6)]:
        figure.set_size_inches(inches)
        boxes = drawn(figure, monkeypatch)
        pairs = combinations(boxes.items(), 2)
        assert [(one, other) for (one, a), (other, b) in pairs if a.fully_overlaps(b)] == []
        letters.append(sum(len(text.get_text()) for text in boxes))
    assert letters[1] >= letters[0] > 40


@pytest.mark.parametrize("picture", PICTURES)
def test_every_picture_has_the_numbers_and_names_of_the_table(picture, monkeypatch):
    result, figure = fitted((40, 30, 20, 15)), Figure((9, 9), layout="constrained")
    PICTURES[picture](result, attribute="kind", ax=figure.subplots())
    texts = {text.get_text().replace("\n", " ") for text in drawn(figure, monkeypatch) if not text.get_parse_math()}
    assert {f"{number} · {name}" for number, name in enumerate(result.describe("kind")["name"])} <= texts


def test_every_picture_has_the_colours_of_the_table():
    result = fitted((40, 30, 20, *[6] * 18))
    colours = [colour.lower() for colour in result.describe()["colour"]]
    assert list(map(to_hex, part(plot.communities(result, ax=fresh()), "discs").get_facecolor())) == colours
    assert list(map(to_hex, part(plot.tree(result, ax=fresh()), "community").get_facecolor())) == colours
    nodes = part(plot.network(result, ax=fresh()), "nodes").get_facecolor()
    assert [to_hex(nodes[members[0]]) for members in result.communities] == colours
    flows = plot.alluvial({"plain": result.communities[::-1], "AQCM": result}, ax=fresh())
    for texts in (
        written(plot.heatmap(result, "blocks", ax=fresh()), "title"),
        [text for text in flows.texts if text.get_position()[0] > 0.5],
    ):
        frames = {int(text.get_text()): to_hex(text.get_bbox_patch().get_edgecolor()) for text in texts}
        assert frames == dict(enumerate(colours))


def test_the_block_picture_says_which_way_edges_go():
    graph = nx.disjoint_union(nx.complete_graph(5, nx.DiGraph), nx.complete_graph(4, nx.DiGraph))
    graph.add_edge(0, 5)
    ax = plot.heatmap(aqcm(graph), "blocks", ax=fresh())
    first, second = ax.get_yticks(minor=True).astype(int)
    cells = np.ma.filled(part(ax, "blocks").get_array(), 0)
    assert (ax.get_ylabel(), ax.get_xlabel()) == ("from", "to (9 nodes)")
    assert cells[first, second] > 0 == cells[second, first]
    assert not plot.heatmap(aqcm(graph.to_undirected()), "blocks", ax=fresh()).get_ylabel()

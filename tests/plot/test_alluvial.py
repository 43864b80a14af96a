"""The alluvial picture, read back from what is drawn."""

import datetime
import io
import pickle
from collections import Counter
from itertools import combinations
from types import SimpleNamespace

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from aqcm_graph import aqcm, aqcm_temporal, plot, write_gexf
from tests.plot.drawn import AWKWARD, fresh, part, written
from tests.plot.explorer.test_map_content import Content


class Snapshots(list):
    """What the picture reads of a temporal result, from a mapping of ids to members per snapshot."""

    def __init__(self, columns, times=None):
        super().__init__(SimpleNamespace(communities=list(map(list, one.values()))) for one in columns)
        self.ids, self.times = list(map(list, columns)), times or list(range(len(columns)))


def drawn(subject, size=(7, 5), **options):
    canvas = FigureCanvasAgg(Figure(size, layout="constrained"))
    ax = plot.alluvial(subject, ax=canvas.figure.subplots(), **options)
    canvas.draw()
    return ax


def blocks(ax):
    """The column, top, bottom and colour of each."""
    shapes = part(ax, "blocks")
    boxes = [path.get_extents() for path in shapes.get_paths()]
    pairs = zip(boxes, shapes.get_facecolors(), strict=True)
    return [(round(box.intervalx.mean()), box.y0, box.y1, tuple(colour)) for box, colour in pairs]


def name_at(ax, column, y):
    top, bottom = next(block[1:3] for block in blocks(ax) if block[0] == column and block[1] < y < block[2])
    places = ((text, *text.get_position()) for text in ax.texts)
    return next((text.get_text() for text, x, middle in places if round(x) == column and top < middle < bottom), None)


def flows(ax):
    """The column that each leaves, its middle at both ends, and its thickness."""
    for path in part(ax, "flows").get_paths():
        x, y = path.vertices.T
        left, right = np.unique(y[x == x.min()]), np.unique(y[x == x.max()])
        assert np.ptp(left) == pytest.approx(np.ptp(right))
        yield round(x.min()), left.mean(), right.mean(), round(np.ptp(left), 6)


def named_flows(ax):
    return {(name_at(ax, at, left), name_at(ax, at + 1, right)): size for at, left, right, size in flows(ax)}


def captions(ax):
    return [text.get_text() for text in ax.get_xticklabels()]


def test_flows_are_the_shared_nodes():
    rng = np.random.default_rng(0)
    one, other = (dict(zip(range(start, start + 90), rng.integers(4, size=90), strict=True)) for start in (0, 20))
    ax = drawn({"a": one, "b": pd.Series(other)})
    assert named_flows(ax) == Counter((str(one[node]), str(other[node])) for node in one.keys() & other.keys())
    heights = {name_at(ax, 0, top + 1): round(bottom - top) for at, top, bottom, _ in blocks(ax) if not at}
    assert heights == Counter(map(str, one.values()))


def test_a_node_in_two_communities_is_halved():
    ax = drawn([[[0, 1, 2], [2, 3]], [[0, 1], [2, 3]]])
    assert named_flows(ax) == {("0", "0"): 2, ("0", "1"): 0.5, ("1", "1"): 1.5}


def test_results_for_a_graph_and_for_its_igraph_copy_meet():
    graph = nx.relabel_nodes(nx.barbell_graph(5, 0), dict(enumerate("abcdefghij")))
    copy = igraph.Graph.from_networkx(graph)
    ax = drawn([aqcm(graph), copy.community_fastgreedy().as_clustering(), aqcm(copy)])
    assert [flow[3] for flow in flows(ax)] == [5] * 4


@pytest.mark.parametrize("seed", range(5))
def test_nested_partitions_have_no_crossings(seed):
    rng = np.random.default_rng(seed)
    leaves = rng.integers(16, size=400)
    levels = [dict(enumerate(rng.permutation(16)[leaves // step])) for step in (1, 2, 4, 8)]
    pairs = list(combinations(flows(drawn(levels)), 2))
    assert pairs and not [1 for a, b in pairs if a[0] == b[0] and (a[1] - b[1]) * (a[2] - b[2]) < 0]


def test_an_id_keeps_its_colour_across_a_gap_and_shares_it_with_none():
    columns = [{first + k: range(9 * k, 9 * k + 9) for k in range(15)} for first in (700, 40, 3)]
    ax = drawn(Snapshots([columns[0], {}, columns[1], columns[2], dict(reversed(columns[0].items()))]))
    pairs = {(name_at(ax, at, top + 1), colour) for at, top, _, colour in blocks(ax)}
    assert len(pairs) == len({name for name, _ in pairs}) == len({colour for _, colour in pairs}) == 45
    assert {flow[0] for flow in flows(ax)} == {2, 3}


def test_ids_that_merge_lie_side_by_side():
    parts = {k: range(10 * k, 10 * k + 10) for k in range(8)}
    merged = {k: [*parts[k], *parts[k + 4]] for k in range(4)}
    pairs = list(combinations(flows(drawn(Snapshots([parts, merged, parts]))), 2))
    assert pairs and not [1 for a, b in pairs if a[0] == b[0] and (a[1] - b[1]) * (a[2] - b[2]) < 0]


def test_a_temporal_result():
    apart = nx.barbell_graph(6, 0)
    result = aqcm_temporal({"dawn": apart, "noon": nx.Graph(), "dusk": apart, "night": apart.subgraph(range(7, 12))})
    ax, late = drawn(result), str(result.ids[3][0])
    assert captions(ax) == ["dawn", "noon", "dusk", "night"]
    assert named_flows(ax) == {(late, late): 5}
    assert (len(blocks(ax)), len({block[3] for block in blocks(ax)})) == (5, 2)


def test_small_communities_are_pooled_unless_they_grow():
    dust = {10 + node: [node] for node in range(500, 530)}
    subject = Snapshots([{0: range(499), 1: [499]} | dust, {0: range(300), 1: range(300, 530)}])
    assert named_flows(drawn(subject)) == {("0", "0"): 300, ("0", "1"): 199, ("1", "1"): 1, (None, "1"): 30}
    assert [len(blocks(drawn(subject, min_size=least))) for least in (1, 400, 1000)] == [34, 4, 2]


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([datetime.date(2024, 5, 1), datetime.date(2024, 5, 2)], ["2024-05-01", "2024-05-02"]),
        ([np.datetime64("2024-05-01T09:00"), np.datetime64("2024-05-01T10:30")], ["09:00", "10:30"]),
        ([pd.Timestamp("2024-05-01 23:00"), pd.Timestamp("2024-05-02")], ["23:00\n2024-05-01", "00:00\n2024-05-02"]),
        ([28_800, 30_600], ["08:00", "08:30"]),
        ([82_800, 86_400], ["23:00\nday 1", "00:00\nday 2"]),
        ([1_714_521_600, 1_714_608_000], ["2024-05-01", "2024-05-02"]),
        ([datetime.timedelta(seconds=20), datetime.timedelta(seconds=40)], ["00:00:20", "00:00:40"]),
        ([1980, 2000], ["1980", "2000"]),
        ([100, 200], ["100", "200"]),
        ([0.1 + 0.2, 2.0], ["0.3", "2"]),
        (AWKWARD[2:4], AWKWARD[2:4]),
    ],
)
def test_times(times, expected):
    assert captions(drawn(Snapshots([{0: [0]}, {0: [0]}], times))) == expected


def test_the_caller_can_say_whether_numbers_are_seconds():
    assert captions(drawn(Snapshots([{0: [0]}] * 2, [600, 1200]), seconds=False)) == ["600", "1200"]
    assert captions(drawn(Snapshots([{0: [0]}] * 2, [20, 40]), seconds=True)) == ["00:00:20", "00:00:40"]


def test_columns_stand_at_their_times():
    ax = drawn(Snapshots([{0: [0]}] * 5, [2000, 2002, 2004, 2005, 2009]))
    assert [path.get_extents().intervalx.mean() for path in part(ax, "blocks").get_paths()] == [0, 1, 2, 2.5, 4.5]
    assert part(ax, "breaks") is None


@pytest.mark.parametrize("has_empty_snapshots", [True, False])
def test_a_night_is_closed_up_and_the_times_are_round(has_empty_snapshots):
    by_day = [time for time in range(0, 2 * 86_400, 1200) if 8.5 < time / 3600 % 24 < 17]
    times = list(range(0, 2 * 86_400, 1200)) if has_empty_snapshots else by_day
    ax = drawn(Snapshots([{0: [0]} if time in by_day else {} for time in times], times))
    places = [path.get_extents().intervalx.mean() for path in part(ax, "blocks").get_paths()]
    assert places == pytest.approx([*range(25), *range(26, 51)])
    assert list(part(ax, "breaks").get_xdata()) == [25]
    assert len(list(flows(ax))) == 49 - has_empty_snapshots
    shown = [by_day[int(np.abs(np.subtract(places, tick)).argmin())] for tick in ax.get_xticks()]
    assert [caption[:5] for caption in captions(ax)] == [
        f"{time // 3600 % 24:02}:{time // 60 % 60:02}" for time in shown
    ]
    assert len(shown) > 5 and not any(time % 3600 for time in shown)
    assert [caption[6:] for caption in captions(ax) if "day" in caption] == ["day 1", "day 2"]


def school():
    """Three classes, whose order by size changes, and one of which is absent at first."""
    days = [{"a": 12, "b": 9}, {"a": 8, "b": 10, "c": 12}, {"a": 12, "b": 8, "c": 10}]
    classes = ([nx.complete_graph([f"{name}{k}" for k in range(size)]) for name, size in day.items()] for day in days)
    graphs = list(map(nx.union_all, classes))
    for graph in graphs:
        nx.set_node_attributes(graph, {node: f"class {node[0]}" for node in graph}, "class")
    return aqcm_temporal(graphs)


def test_lasting_communities_are_named_by_an_attribute():
    titles = written(drawn(school(), attribute="class"), "title")
    assert {text.get_text() for text in titles if text.get_visible()} == {"0 · class a", "1 · class b", "2 · class c"}
    with pytest.raises(ValueError, match="no node has the attribute 'year'"):
        drawn(school(), attribute="year")


def test_a_lasting_community_has_one_id_and_colour_in_every_picture_and_table(tmp_path):
    series = school()
    colours = series.describe()["colour"].str.lower()
    ax = drawn(series)
    assert {(int(name_at(ax, at, top + 1)), to_hex(colour)) for at, top, _, colour in blocks(ax)} == {*colours.items()}
    assert series.ids[1] == [2, 1, 0]
    for result, ids in zip(series, series.ids, strict=True):
        result, own = pickle.loads(pickle.dumps(result)), colours[ids].tolist()
        assert result.describe()["id"].tolist() == ids and result.describe()["colour"].str.lower().tolist() == own
        for picture in (plot.network, plot.communities, plot.tree):
            ax = picture(result, attribute="class", ax=fresh())
            ax.figure.draw_without_rendering()
            frames = {text.get_text().split()[0]: text.get_bbox_patch() for text in written(ax, "title")}
            assert {int(id): to_hex(frame.get_edgecolor()) for id, frame in frames.items()} == dict(colours[ids])
        fills = part(plot.network(result, ax=fresh()), "nodes").get_facecolor()
        assert Counter(map(to_hex, fills)) == dict(zip(own, map(len, result.communities), strict=True))
        groups = [group for group in Content(plot.explore(result)).groups.values() if "number" in group]
        assert [(group["number"], group["colour"].lower()) for group in groups] == list(zip(ids, own, strict=True))
        write_gexf(result, tmp_path / "snapshot.gexf")
        exported = nx.read_gexf(tmp_path / "snapshot.gexf").nodes
        assert [exported[members[0]]["colour"].lower() for members in result.communities] == own


def test_text_stays_as_typed_and_the_figure_can_be_kept():
    ax = drawn({name: dict(enumerate(AWKWARD)) for name in AWKWARD})
    assert captions(ax) == AWKWARD and {text.get_text() for text in ax.texts} == set(AWKWARD)
    pickle.loads(pickle.dumps(ax.figure)).savefig(io.BytesIO(), format="pdf")


@pytest.mark.parametrize("lasting", [False, True])
def test_no_label_covers_another_even_after_shrinking(lasting):
    rng = np.random.default_rng(0)
    columns = [
        {1000 + time // 9 + k: one for k, one in enumerate(np.split(np.arange(300), np.sort(rng.choice(300, 19))))}
        for time in range(70 if lasting else 4)
    ]
    days = list(pd.date_range("2020-01-01", periods=len(columns)))
    methods = {f"method number {k}": one.values() for k, one in enumerate(columns)}
    ax, counts = drawn(Snapshots(columns, days) if lasting else methods), []
    for size in [(7, 5), (3.4, 2.6)]:
        ax.figure.set_size_inches(size)
        ax.figure.draw_without_rendering()
        labels = [text.get_bbox_patch() for text in ax.texts if text.get_visible()]
        boxes = [one.get_window_extent() for one in labels + ax.get_xticklabels()]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        assert len(ax.get_xticklabels()) > 1
        counts.append(len(labels))
    assert counts[0] > counts[1] > 10


def test_nothing_to_draw_and_mistakes():
    for empty in ({}, Snapshots([]), Snapshots([{}, {}])):
        assert [text.get_text() for text in drawn(empty).texts] == ["no communities"]
    assert len(blocks(drawn([[[0], [1]]]))) == 2
    with pytest.raises(TypeError, match="several methods' communities"):
        plot.alluvial(aqcm(nx.path_graph(4)), ax=fresh())
    with pytest.raises(TypeError, match="each entry of column 'b' must be a collection of nodes"):
        plot.alluvial({"a": [[0, 1]], "b": [0, 1]}, ax=fresh())
    with pytest.warns(UserWarning, match="no node in common.* like 0 and '0'"):
        drawn({"a": [[0, 1]], "b": [["0", "1"]]})

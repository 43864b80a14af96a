"""`aqcm_temporal`."""

import datetime
import itertools
import pickle
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import aqcm, aqcm_temporal, load
from aqcm_graph.methods.temporal import paths
from aqcm_graph.network.edges import Edges


def drifting(share, inside, outside, count=8, seed=0):
    random, labels, graphs, truths = np.random.default_rng(seed), np.arange(200) % 4, [], []
    for _ in range(count):
        chance = np.where(labels[:, None] == labels, inside / 50, outside / 150)
        graphs.append(nx.from_numpy_array(np.triu(random.random((200, 200)) < chance, 1)))
        truths.append(labels)
        labels = np.where(random.random(200) < share, random.integers(4, size=200), labels)
    return graphs, truths


def score(results, truths):
    found = ({node: number for number, members in enumerate(one.communities) for node in members} for one in results)
    pairs = zip(found, truths, strict=True)
    return np.mean([adjusted_mutual_info_score(truth[list(one)], list(one.values())) for one, truth in pairs])


def cliques(*groups):
    return nx.compose_all([nx.Graph(), *(nx.complete_graph(group) for group in groups)])


@pytest.mark.parametrize(("share", "inside", "least"), [(0.02, 3.5, 0.93), (0.2, 5, 0.9), (1.0, 7, 0.9)])
def test_the_memory_suits_how_fast_nodes_change(share, inside, least):
    """In one series, 0.005 is two or three nodes with as many edges to either side. So it takes several."""
    series = [drifting(share, inside, 2.5, seed=seed) for seed in range(6)]
    together = np.mean([score(aqcm_temporal(graphs), truths) for graphs, truths in series])
    assert together >= max(least, np.mean([score(map(aqcm, graphs), truths) for graphs, truths in series]) - 0.005)


def test_nodes_come_and_go():
    graphs, truths = drifting(0.02, 6, 2)
    graphs = [graph.subgraph(range(10 * time, 130 + 10 * time)) for time, graph in enumerate(graphs)]
    result = aqcm_temporal(graphs)
    assert score(result, truths) > 0.93
    assert [sorted(itertools.chain(*one.communities)) for one in result] == list(map(sorted, graphs))
    assert all(set(ids) >= {0, 1, 2, 3} for ids in result.ids)


A, B, C, D = (list(range(start, start + size)) for start, size in ((0, 12), (20, 10), (40, 8), (60, 6)))
STORY = [cliques(A, B, C), nx.Graph(), cliques(A + B), cliques(A + B, D), cliques(A, B, D), cliques(A, B)]


def test_ids_outlast_a_gap_and_events_tell_the_story():
    result = aqcm_temporal(STORY)
    assert result.ids == [[0, 1, 2], [], [0], [0, 3], [0, 1, 3], [0, 1]]
    assert result.events().to_numpy().tolist() == [
        *([0, "birth", id, ()] for id in range(3)),
        [2, "merge", 0, (0, 1)],
        [2, "death", 2, ()],
        [3, "birth", 3, ()],
        [4, "split", 0, (0, 1)],
        [5, "death", 3, ()],
    ]
    table = result.to_pandas()
    assert table.columns.tolist() == ["node", "time", "id"]
    assert table[table["node"] == 20].to_numpy().tolist() == [
        [20, 0, 1],
        [20, 2, 0],
        [20, 3, 0],
        [20, 4, 1],
        [20, 5, 1],
    ]
    assert "4 communities over 6 snapshots" in repr(result)


def test_cdlib_gets_the_communities_and_their_matching():
    converted = aqcm_temporal(STORY).to_cdlib()
    assert converted.get_community("4_1") == B
    assert ("0_1", "4_1", 1.0) in converted.get_explicit_community_match()
    assert converted.to_json()


@pytest.mark.parametrize(
    "times",
    [
        list("fedcba"),
        [0.5 * step for step in range(6)],
        [datetime.date(2020, 1, day) for day in range(1, 7)],
        list(pd.date_range("2020-01-01", periods=6, freq="h", tz="Europe/Paris")),
        [datetime.timedelta(hours=hour) for hour in range(6)],
    ],
)
def test_saved_and_pickled_results_are_whole(times, tmp_path):
    result = aqcm_temporal(dict(zip(times, STORY, strict=True)))
    result.save(tmp_path / "series")
    for again in (load(tmp_path / "series"), pickle.loads(pickle.dumps(result))):
        assert (again.times, again.ids, repr(again)) == (times, result.ids, repr(result))
        assert [one.communities for one in again] == [one.communities for one in result]
        assert (
            again[0].hierarchy.cut(n_communities=5).communities == result[0].hierarchy.cut(n_communities=5).communities
        )


def test_a_damaged_series_is_refused(tmp_path):
    aqcm_temporal(STORY).save(tmp_path / "whole")
    with zipfile.ZipFile(tmp_path / "whole") as whole, zipfile.ZipFile(tmp_path / "part", "w") as part:
        for name in whole.namelist():
            if name != "snapshots/2/ids.npy":
                part.writestr(name, whole.read(name))
    with pytest.raises(ValueError, match=r"snapshots/2/ids\.npy is missing"):
        load(tmp_path / "part")


def test_order_and_threads_change_nothing():
    graphs = drifting(0.1, 4, 2, 5)[0]
    turned = {}
    for time in (3, 1, 0, 4, 2):
        turned[time] = nx.empty_graph(range(199, -1, -1))
        turned[time].add_edges_from(list(graphs[time].edges)[::-1])
    one, other = aqcm_temporal(graphs), aqcm_temporal(turned, n_jobs=1)
    assert (one.ids, [part.communities for part in one]) == (other.ids, [part.communities for part in other])


def test_none_one_or_only_empty_snapshots():
    assert aqcm_temporal([]).to_pandas().empty
    assert aqcm_temporal([nx.Graph(), nx.Graph()]).events().empty
    assert aqcm_temporal([nx.karate_club_graph()])[-1].communities == aqcm(nx.karate_club_graph()).communities
    assert aqcm_temporal([cliques(A, B), nx.empty_graph(A + B), cliques(A, B)])[1].communities == [A, B]


@pytest.mark.parametrize(
    ("graphs", "message"),
    [
        (cliques(A), "list of graphs"),
        ([np.ones((4, 5)), np.ones((6, 5))], "snapshot 0 has 4 rows"),
        ("contacts.csv", "read_network"),
        ([cliques(A), None], "snapshot 1 must be a graph"),
        ({1: cliques(A), "noon": cliques(A)}, "'noon' cannot be put in order"),
        ({float("nan"): cliques(A)}, "nan is no time"),
        ({"may": nx.Graph([(0, 1, {"weight": "x"})])}, "snapshot 'may': edge"),
    ],
)
def test_errors_name_the_snapshot(graphs, message):
    with pytest.raises((TypeError, ValueError), match=message):
        aqcm_temporal(graphs)


@pytest.mark.parametrize("seed", range(10))
def test_a_decoded_path_is_the_likeliest_of_all(seed):
    """Node 0 has an edge to each of three others at each of five times. Those are in a community each, and stay."""
    random, times = np.random.default_rng(seed), np.arange(5)
    ties, graph = random.random((5, 3)) + 0.1, nx.empty_graph(20)
    graph.add_weighted_edges_from((4 * time, 4 * time + 1 + one, tie) for (time, one), tie in np.ndenumerate(ties))
    edges = Edges.of(nx.to_scipy_sparse_array(graph).astype(float), False)
    prior, redrawn, odds = np.tile([0.5, 0.3, 0.2], 5), random.random(5), 5 * random.random(5)
    cell = (3 * times[:, None] + [0, 0, 1, 2]).ravel().astype(np.int32)
    cells = paths._Cells(times.repeat(3), np.append(np.arange(3, 15), [-1] * 3), prior, np.zeros(15))
    scratch = np.zeros(15), np.full(15, -2), np.empty(16, int), np.empty(15)
    tables = np.empty((5, 8), int), np.empty((5, 8), int), np.empty((5, 8)), np.empty(5, int)
    rates = paths._Rates(odds, np.zeros(5), redrawn)
    paths._viterbi(edges, edges.degree(), np.array([0, 5]), 4 * times, cell, cells, rates, *scratch, *tables)

    def likelihood(path):
        steps = redrawn[1:] * prior[list(path[1:])] + (1 - redrawn[1:]) * (np.diff(path) == 0)
        return np.log(prior[path[0]] * steps.prod()) + odds @ ties[times, path] / ties.mean()

    assert tuple(cell[::4] % 3) == max(itertools.product(range(3), repeat=5), key=likelihood)


@pytest.mark.parametrize("seed", range(3))
def test_a_merge_and_a_split_of_planted_groups_show_at_their_time(seed):
    random, graphs = np.random.default_rng(seed), []
    for time in range(10):
        group = np.arange(300) // 50
        group[(group == 1) & (time >= 4)], group[(group == 3) & (time < 7)] = 0, 2
        chance = np.where(group[:, None] == group, 8 / np.bincount(group)[group], 2 / 250)
        graphs.append(nx.from_numpy_array(np.triu(random.random((300, 300)) < chance, 1)))
    events = aqcm_temporal(graphs).events()
    later = events[events["time"] > 0]
    assert later[["time", "event"]].to_numpy().tolist() == [[4, "merge"], [4, "death"], [7, "birth"], [7, "split"]]

"""`evaluation.benchmark`, and its pictures."""

from functools import partial

import networkx as nx
import pandas as pd
import pytest
from cdlib import algorithms
from cdlib.benchmark import PP
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure

from aqcm_graph import plot
from aqcm_graph.evaluation import benchmark, compare, held_out

GRAPHS = {"club": (nx.karate_club_graph(), "club"), "noise": nx.gnm_random_graph(50, 150, seed=0)}
METHODS = {"propagation": nx.community.asyn_lpa_communities, "cdlib": algorithms.louvain, "failing": lambda _: 1 / 0}


@pytest.fixture(scope="module")
def table():
    return benchmark(GRAPHS, METHODS, repeats=2, n_jobs=1)


def drawn(table, **options):
    return plot.comparison(table, ax=Figure().subplots(), **options)


def bars_of_error(ax):
    return [one for one in ax.containers if isinstance(one, ErrorbarContainer)]


def test_a_row_per_run_with_the_scores_of_compare(table):
    rows = table.set_index(["graph", "method", "repeat"])
    assert (len(rows), rows.index.is_unique) == (2 * 9 * 2, True)
    single = compare(*GRAPHS["club"], seed=1).drop(columns=["seconds", "our_own"])
    for name in ("AQCM (auto)", "AQCM (blocks)", "Louvain", "Infomap"):
        assert rows.loc[("club", name, 1), single.columns].tolist() == single.loc[name].tolist()
    assert rows.loc[("noise", "Leiden", 1), "held_out"] == held_out(GRAPHS["noise"], "Leiden", repeats=1, seed=1)
    assert rows.loc["noise", "ami"].isna().all()
    assert table.dropna(subset="error")[["method", "error"]].drop_duplicates().values.tolist() == [
        ["failing", "ZeroDivisionError: division by zero"]
    ]


@pytest.mark.slow
def test_processes_and_a_cluster_give_the_same_scores(table):
    from distributed import Client

    with Client(n_workers=1, threads_per_worker=2, dashboard_address=None) as client:
        for options in ({"n_jobs": 2}, {"client": client}):
            again = benchmark(GRAPHS, METHODS, repeats=2, **options)
            pd.testing.assert_frame_equal(again.drop(columns="seconds"), table.drop(columns="seconds"))


def test_a_sweep_over_a_generator_of_cdlib_is_drawn_as_curves():
    options = {"built_in": ["AQCM (auto)", "Leiden"], "sweep": {"p_out": [0.02, 0.3]}, "repeats": 2, "n_jobs": 1}
    table = benchmark({"planted": partial(PP, 3, 20, 0.5)}, **options)
    assert table.columns[:4].tolist() == ["graph", "p_out", "method", "repeat"]
    leiden = table.query("method == 'Leiden'").groupby("p_out")["ami"]
    assert leiden.mean()[0.02] > 0.9 > leiden.mean()[0.3]
    assert leiden.std()[0.3] > 0
    curves = bars_of_error(drawn(table))
    assert [one.get_label() for one in curves] == options["built_in"]
    assert list(curves[1].lines[0].get_ydata()) == leiden.mean().tolist()


def test_graphs_get_a_column_each_and_then_the_ranks(table):
    ax = drawn(table)
    assert [label.get_text() for label in ax.get_xticklabels()][:2] == ["club", "noise"]
    ranks = table.groupby(["method", "graph"])["held_out"].mean().unstack().rank(ascending=False, na_option="bottom")
    shown = dict(zip([label.get_text() for label in ax.get_yticklabels()], ax.texts[-9:], strict=True))
    assert {name: float(text.get_text()) for name, text in shown.items()} == ranks.mean(axis=1).to_dict()
    assert bars_of_error(ax)


def test_joined_tables_get_names_error_bars_and_a_scale_each():
    one = pd.DataFrame({"communities": [2, 4], "communities_std": [0, 0]}, index=["a", "b"])
    ax = drawn(pd.concat({"small": one, "large": 100 * one}))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["small: a", "small: b", "large: a", "large: b"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.44, 0.88] * 2)
    assert not bars_of_error(ax)
    assert bars_of_error(drawn(one.assign(communities_std=1)))


@pytest.mark.parametrize(
    ("graphs", "options", "message"),
    [
        (nx.path_graph(3), {}, "a single graph"),
        ({"a": "edges.csv"}, {}, "graph 'a': the graph must be"),
        ({"a": (nx.path_graph(3), [[7]])}, {}, "graph 'a': 7 in truth"),
        (GRAPHS, {"sweep": {"mu": [1]}}, "is a graph already"),
        (GRAPHS, {"methods": {"ready": [[0]]}}, "must be a function"),
        (GRAPHS, {"built_in": ["leiden"]}, "built_in must be"),
    ],
)
def test_bad_arguments_are_refused_before_any_run(graphs, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        benchmark(graphs, **options)

import networkx as nx
import numpy as np
import pytest

from aqcm_graph.evaluation import compare

GRAPH = nx.gnm_random_graph(60, 150, seed=1)


def test_means_and_spreads_are_those_of_single_runs():
    results = iter([[range(60)], [range(30), range(30, 60)], [range(20), range(20, 40), range(40, 60)]])
    table = compare(GRAPH, repeats=3, seed=4, methods={"mine": lambda _: next(results), "ready": [range(60)]})
    singles = [compare(GRAPH, seed=seed) for seed in (4, 5, 6)]
    assert list(table.index) == [*singles[0].index, "mine", "ready"]
    assert list(table.columns) == [*singles[0].columns[:-1], *singles[0].columns[:-1] + "_std", "our_own"]
    for name in ("Leiden", "Louvain"):
        values = [single.loc[name, "modularity"] for single in singles]
        assert np.std(values) > 0
        assert table.loc[name, "modularity"] == pytest.approx(np.mean(values))
        assert table.loc[name, "modularity_std"] == pytest.approx(np.std(values, ddof=1))
    assert table.loc["mine", ["communities", "communities_std"]].tolist() == [2, 1]
    assert table.loc[["AQCM (auto)", "ready"], "modularity_std"].tolist() == [0, 0]


def test_repeats_must_be_positive():
    with pytest.raises(ValueError, match="repeats"):
        compare(GRAPH, repeats=0)

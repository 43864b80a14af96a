"""A mapping of graphs as layers."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import AQCM, aqcm, aqcm_communities, evaluation, load, local_community, read_network

TRUTH = np.arange(240) // 60


def blocks(inside, outside, seed):
    return nx.Graph(nx.planted_partition_graph(4, 60, inside / 60, outside / 180, seed=seed))


def score(result):
    found = {node: number for number, members in enumerate(result.communities) for node in members}
    return adjusted_mutual_info_score(TRUTH, [found[node] for node in range(240)])


@pytest.fixture(scope="module")
def layers():
    return {"clear": blocks(4, 0.7, 0), "faint": blocks(5, 5, 1), "noise": nx.gnm_random_graph(240, 3000, seed=2)}


def test_a_layer_of_noise_gets_no_weight_and_changes_nothing(layers):
    result = aqcm(layers)
    assert result.communities == aqcm({key: layers[key] for key in ("clear", "faint")}).communities
    assert score(result) > 0.9 > score(aqcm(nx.compose_all(layers.values())))
    weight = result.layers["weight"]
    assert weight["clear"] == 1 > weight["faint"] > weight["noise"] == 0
    assert "layer weights: clear 1, faint 0." in repr(result)


def test_each_layers_modularity_is_networkxs(layers):
    result = aqcm(layers)
    for key, graph in layers.items():
        assert result.layers.loc[key, "modularity"] == pytest.approx(nx.community.modularity(graph, result.communities))
        assert result.layers.loc[key, "edges"] == graph.number_of_edges()
    assert aqcm(layers["clear"]).layers is None


def test_layers_that_are_each_too_faint_count_together():
    layers = {seed: blocks(0.75, 0.5, seed) for seed in range(12)}
    result = aqcm(layers)
    assert score(result) > 0.8
    assert (result.layers["weight"] > 0).sum() >= 11


def test_order_units_and_libraries_change_nothing(layers):
    other = {
        "noise": igraph.Graph.from_networkx(layers["noise"]),
        "faint": 1e9 * nx.to_scipy_sparse_array(layers["faint"], range(240)),
        "clear": pd.DataFrame(list(layers["clear"].edges), columns=["source", "target"]),
    }
    assert aqcm_communities(other, n_jobs=1) == aqcm_communities(layers)


def test_given_weights_choose_between_layers_that_disagree():
    rows = nx.disjoint_union_all([nx.complete_graph(6)] * 6)
    layers = {"rows": rows, "columns": nx.relabel_nodes(rows, {node: node % 6 * 6 + node // 6 for node in rows})}
    assert aqcm(layers, layer_weights={"rows": 1, "columns": 0.1}).communities[0] == list(range(6))
    assert aqcm(layers, layer_weights=[0, 1]).communities[0] == list(range(0, 36, 6))
    assert aqcm(layers, layer_weights=[-1, 1]).communities[0] == list(range(0, 36, 6))


def test_the_learnt_weights_can_be_given_back(layers):
    result = aqcm(layers)
    assert aqcm(layers, layer_weights=result.layers["weight"]).communities == result.communities
    assert aqcm(layers, **result.method_parameters).communities == result.communities


def test_layers_may_have_different_nodes_or_none():
    result = aqcm(
        {"a": blocks(9, 1, 0).subgraph(n for n in range(240) if n % 4), "b": blocks(9, 1, 1), "c": nx.Graph()}
    )
    assert score(result) > 0.97
    assert result.layers.loc["c"].tolist() == [0, 0, 0, 0]
    assert aqcm({"a": nx.Graph(), "b": nx.empty_graph(2)}).communities == [[0], [1]]


def test_directed_and_signed_layers():
    network = read_network({"a": nx.Graph([(0, 1)]), "b": nx.DiGraph([(1, 2), (0, 1)])})
    assert network.adjacency.toarray().tolist() == [[0, 2, 0], [1, 0, 1], [0, 0, 0]]
    foes = nx.Graph((u, v, {"weight": -1}) for u in range(4) for v in range(4, 8))
    assert aqcm({"all": nx.complete_graph(8), "foes": foes}, signed=True).communities == [[0, 1, 2, 3], [4, 5, 6, 7]]


def test_the_rest_of_the_package_takes_layers(layers, tmp_path):
    result = aqcm(layers)
    assert score(aqcm(layers, n_communities=4)) > 0.9
    assert min(result.stability) > 0.8
    assert result.confidence.mean() > 0.9
    assert evaluation.modularity(layers, result) == pytest.approx(result.modularity)
    assert evaluation.compare(layers, dict(enumerate(TRUTH)), layer_weights=[0, 0, 1])["ami"].iloc[0] < 0.1
    assert AQCM(affinity="graph").fit(layers).labels_.max() + 1 == len(result.communities)
    assert local_community({"a": nx.barbell_graph(5, 0), "b": nx.path_graph(3)}, 0) == set(range(5))
    assert result.assign(layers | {"clear": nx.compose(layers["clear"], nx.Graph([(240, 0)]))}).communities == [
        [*members, 240] if 0 in members else members for members in result.communities
    ]
    result.hierarchy.save(tmp_path / "run")
    for again in (load(tmp_path / "run").cut(), pickle.loads(pickle.dumps(result))):
        pd.testing.assert_frame_equal(again.layers, result.layers)
        assert again.hierarchy.cut(n_communities=6).communities == result.hierarchy.cut(n_communities=6).communities


PATH = nx.path_graph(3)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ({"a": np.ones((4, 5)), "b": np.ones((6, 5))}, {}, "'a' has 4 rows and 'b' has 6"),
        ({}, {}, "layers is empty"),
        ({"a": PATH, "b": [1, 2]}, {}, "layer 'b' must be a graph"),
        ({"a": {"b": PATH}}, {}, "layer 'a' must be a graph"),
        ({"a": PATH, "b": nx.Graph([(0, 1, {"weight": -1})])}, {}, r"layer 'b': edge \(0, 1\)"),
        ({"a": PATH}, {"weight": [1, 2]}, "each layer has its own edges"),
        ({"a": PATH}, {"layer_weights": {"a": 1, "z": 1}}, "names 'z'"),
        ({"a": PATH, "b": PATH}, {"layer_weights": {"a": 1}}, "lacks 'b'"),
        ({"a": PATH}, {"layer_weights": [1, 2]}, "2 numbers"),
        ({"a": PATH}, {"layer_weights": [np.nan]}, "layer 'a' must be a finite number"),
        ({"a": PATH}, {"layer_weights": [0]}, "above 0"),
        (PATH, {"layer_weights": [1]}, "needs layers"),
    ],
)
def test_errors_name_the_layer(graph, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        aqcm(graph, **options)

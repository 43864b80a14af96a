"""Layers, signs, sides, features and snapshots together. An option works, or the summary says that it had no part."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.neighbors import kneighbors_graph

from aqcm_graph import aqcm, aqcm_temporal, evaluation, load
from aqcm_graph.cli import main
from aqcm_graph.network import as_network
from aqcm_graph.network.sides import sides_of
from benchmarks.quality.inputs.features import _data
from benchmarks.quality.study import membership
from tests.methods.test_two_sided_search import documents, score
from tests.shared_data import SHARED, needs_shared

TRUTH = np.arange(120) // 30


def blocks(seed, inside=0.3, outside=0.02):
    return nx.Graph(nx.planted_partition_graph(4, 30, inside, outside, seed=seed))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("declared", [False, True])
def test_stray_edges_do_not_hide_the_sides(seed, declared):
    graph, random = nx.bipartite.random_graph(300, 40, 0.15, seed=seed), np.random.default_rng(seed)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    side = nx.get_node_attributes(graph, "bipartite")
    graph = graph if declared else nx.Graph(graph.edges)
    hub = max(graph, key=graph.degree)
    graph.add_edges_from([(hub, 300 + (hub - 299) % 40), *random.choice(list(range(300)), (seed, 2), replace=False)])
    network = as_network(graph)
    sides = sides_of(network)
    assert sides.stray == seed + 1
    assert all(found == side[node] for node, found in zip(network.labels, sides.second, strict=True) if node in side)
    with pytest.raises(ValueError, match="inside a side"):
        evaluation.modularity(graph, [list(graph)], bipartite=True)


def test_the_search_for_two_sides_goes_with_a_stray_edge_a_clique_features_and_signs():
    graph, topic = documents(0)
    least = score(aqcm(graph), topic) - 0.06
    result = aqcm(nx.compose(graph, nx.Graph([(0, 1)])))
    assert score(result, topic) > least
    assert "with 1 edge inside a side" in repr(result)
    assert score(aqcm(nx.disjoint_union(graph, nx.complete_graph(80))), topic) > least
    assert score(aqcm(graph, features=np.random.default_rng(0).normal(size=(len(graph), 3))), topic) > least
    assert score(aqcm(nx.compose(graph, nx.Graph([(0, 401, {"weight": -1})])), signed=True), topic) > least
    assert "the sides have no part" in repr(aqcm(graph, resolution=1))


def test_a_layers_weight_goes_for_its_negative_edges_too(tmp_path):
    ring = nx.ring_of_cliques(4, 6)
    layers = {"a": ring, "b": nx.Graph((u, v, {"weight": -20}) for u in range(3) for v in range(3, 6))}
    ignored, counted = (aqcm(layers, signed=True, layer_weights=[1, b], resolution=1) for b in (0, 1))
    assert ignored.communities == aqcm(ring).communities != counted.communities
    ignored.hierarchy.save(tmp_path / "run")
    for again in (load(tmp_path / "run"), pickle.loads(pickle.dumps(ignored.hierarchy))):
        assert again.cut(resolution=1).communities == ignored.communities
    assert "negative edges not used" in repr(aqcm(layers, signed=True, cut="paper"))


def test_a_layer_with_nodes_of_its_own_places_them():
    result = aqcm({"a": nx.ring_of_cliques(6, 8), "b": nx.complete_graph(range(48, 78))})
    assert list(map(len, result.communities)) == [30] + [8] * 6


@pytest.mark.parametrize("seed", range(3))
def test_layers_that_each_confuse_another_pair(seed):
    random, truth = np.random.default_rng(seed), np.arange(240) // 60
    points = (8 * np.eye(3, 20)[seen][truth] + random.normal(size=(240, 20)) for seen in ([0, 0, 1, 2], [0, 1, 2, 2]))
    layers = {number: sparse.csr_array(kneighbors_graph(some, 10)) for number, some in enumerate(points)}
    result = aqcm(layers)
    assert len(result.communities) == 4
    assert ami(truth, membership(result)) > 0.75


@pytest.mark.parametrize("seed", range(5))
def test_a_groups_number_as_a_feature_joins_no_groups(seed):
    assert len(aqcm(blocks(seed, 0.17, 0.017), features=TRUTH).communities) == 4


@needs_shared
def test_cells_in_a_tissue():
    adjacency, features, _, truth = _data(SHARED / "data", "feat_cortex_cells")
    assert ami(truth, membership(aqcm(adjacency, features=features))) > 0.66


def test_the_backends_first_level_is_as_good_as_networkxs():
    graph = nx.davis_southern_women_graph()
    assert nx.community.modularity(graph, nx.community.louvain_communities(graph, max_level=1, backend="aqcm")) > 0.25


def counts(series):
    return [len(result.communities) for result in series]


def test_snapshots_at_a_resolution_and_into_exactly_k(tmp_path):
    graphs = [blocks(0), blocks(1), nx.Graph(), nx.path_graph(2), blocks(2)]
    assert counts(aqcm_temporal(graphs, resolution=1)) == [4, 4, 0, 1, 4]
    assert counts(aqcm_temporal(graphs, resolution=0.01)) == [1, 1, 0, 1, 1]
    assert min(counts(aqcm_temporal(graphs[:2], resolution=6))) > 8
    for k in (2, 4, 6):
        series = aqcm_temporal(graphs, n_communities=k)
        series.save(tmp_path / "series")
        for again in (series, load(tmp_path / "series"), pickle.loads(pickle.dumps(series))):
            assert (counts(again), again.ids) == ([k, k, 0, 2, k], series.ids)
            assert again[0].method_parameters["n_communities"] == k
    with pytest.raises(ValueError, match="contradicts"):
        aqcm_temporal(graphs, resolution=1, n_communities=3)
    with pytest.raises(ValueError, match="more than the 120 nodes"):
        aqcm_temporal(graphs, n_communities=121)


def test_snapshots_with_features_in_any_form():
    graphs = [blocks(seed, 0.05, 0.025) for seed in range(3)]
    rows = 2 * np.eye(4, 10)[TRUTH] + 0.4 * np.random.default_rng(0).normal(size=(120, 10))
    graphs[1].remove_nodes_from(range(5))
    for graph in graphs:
        nx.set_node_attributes(graph, dict(enumerate(rows)), "x")
    assert ami(TRUTH, membership(aqcm_temporal(graphs)[0])) < 0.5
    for features in (rows, pd.DataFrame(rows), "x", [rows, rows[5:], rows]):
        assert ami(TRUTH, membership(aqcm_temporal(graphs, features=features)[0])) > 0.85
    with pytest.raises(ValueError, match="2 tables, but there are 3"):
        aqcm_temporal(graphs, features=[rows, rows])


def test_snapshots_with_layers(tmp_path):
    graphs = [{"signal": blocks(seed), "noise": nx.gnm_random_graph(120, 2000, seed=seed)} for seed in range(3)]
    aqcm_temporal([*graphs, {"signal": blocks(3)}]).save(tmp_path / "series")
    for result in load(tmp_path / "series"):
        assert ami(TRUTH, membership(result)) > 0.95
        assert result.layers["weight"].sum() == result.layers["weight"]["signal"]
    assert ami(TRUTH, membership(aqcm_temporal(graphs, layer_weights={"signal": 0, "noise": 1})[0])) < 0.1
    with pytest.raises(ValueError, match="needs layers"):
        aqcm_temporal([blocks(0)], layer_weights=[1])


def test_a_series_is_described_by_its_ids(tmp_path):
    graphs = {"a": nx.Graph(blocks(0).subgraph(range(90))), "b": blocks(1), "c": blocks(2)}
    for graph in graphs.values():
        nx.set_node_attributes(graph, {node: f"class {node // 30}" for node in graph}, "kind")
    table = aqcm_temporal(graphs).describe("kind").set_index("name").sort_index()
    assert table[["first", "last", "snapshots", "size"]].values.tolist() == [["a", "c", 3, 30]] * 3 + [
        ["b", "c", 2, 30]
    ]
    assert aqcm_temporal([]).describe().empty

    rows = [(*edge, time) for time, graph in enumerate(graphs.values()) for edge in graph.edges]
    pd.DataFrame(rows, columns=["source", "target", "day"]).to_csv(tmp_path / "edges.csv", index=False)
    flags = ["--time", "day", "--n-communities", "3", "--describe", tmp_path / "ids.csv", "-o", tmp_path / "out.csv"]
    assert main([str(tmp_path / "edges.csv"), *map(str, flags)]) == 0
    assert pd.read_csv(tmp_path / "out.csv").groupby("time")["id"].nunique().tolist() == [3, 3, 3]
    assert set(pd.read_csv(tmp_path / "ids.csv")["id"]) == set(pd.read_csv(tmp_path / "out.csv")["id"])

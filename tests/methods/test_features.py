"""`aqcm(G, features=X)`: what the features do to the communities, and what goes with them."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, sparse
from sklearn.metrics import adjusted_mutual_info_score, roc_auc_score

from aqcm_graph import aqcm, aqcm_communities, load
from aqcm_graph.cli import main
from aqcm_graph.network.edges import Edges
from aqcm_graph.paper.similarity.walk import DEFAULT_TIME
from aqcm_graph.partition.features.embedding import Directions
from aqcm_graph.partition.features.reduction import normalised

TRUTH = np.arange(400) // 100


def blocks(inside, outside, seed=0):
    return nx.Graph(nx.planted_partition_graph(4, 100, inside / 100, outside / 300, seed=seed))


def centres(apart, seed=0):
    random = np.random.default_rng(seed)
    return apart * random.normal(size=(4, 12))[TRUTH] + random.normal(size=(400, 12))


def labels(result):
    found = {node: number for number, members in enumerate(result.communities) for node in members}
    return np.array([found[node] for node in sorted(found)])


def score(result):
    return adjusted_mutual_info_score(TRUTH, labels(result)[:400])


@pytest.fixture(scope="module")
def faint():
    graph, features = blocks(4, 3), centres(1.0)
    return graph, features, aqcm(graph, features=features)


def test_features_find_what_faint_edges_cannot(faint):
    graph, _, result = faint
    assert score(aqcm(graph)) < 0.4
    assert score(result) > 0.85
    assert "features count for" in repr(result)
    assert "not connected" not in repr(result)


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_features_change_nothing(seed):
    graph = blocks(6, 2, seed)
    result = aqcm(graph, features=np.random.default_rng(seed).permutation(centres(2.0)))
    assert result.communities == aqcm(graph).communities
    assert "features not used" in repr(result)


def test_coarse_features_do_not_join_what_the_edges_keep_apart():
    features = 3 * (TRUTH[:, None] % 2) + np.random.default_rng(0).normal(size=(400, 10))
    assert score(aqcm(blocks(10, 2), features=features)) > 0.97


@pytest.mark.parametrize(
    "graph", [nx.empty_graph(400), nx.gnm_random_graph(400, 3000, seed=0)], ids=["empty", "random"]
)
def test_features_lead_where_the_edges_have_no_structure(graph):
    assert score(aqcm(graph, features=centres(2.0))) > 0.97


def test_a_node_without_edges_is_placed_by_its_features_and_one_without_either_is_alone():
    graph = nx.barbell_graph(6, 0)
    nx.set_node_attributes(graph, {node: "left" if node < 6 else "right" for node in graph}, "kind")
    graph.add_node(12, kind="right")
    graph.add_node(13)
    assert aqcm(graph, features="kind").communities == [[6, 7, 8, 9, 10, 11, 12], [0, 1, 2, 3, 4, 5], [13]]


def test_the_other_cuts_go_with_the_features(faint):
    graph, features, result = faint
    assert score(aqcm(graph, features=features, n_communities=4)) > 0.85
    assert score(result.hierarchy.cut("overlap").disjoint()) > 0.75
    assert score(result.hierarchy.cut(resolution=1)) > 0.85
    assert max(map(len, result.hierarchy.cut(max_size=60).communities)) <= 60
    assert any(adjusted_mutual_info_score(labels(result), level) == 1 for _, level in result.tree.to_pandas().items())
    assert min(result.stability) > 0.8


def test_the_papers_hierarchy_stays_that_of_the_edges(faint):
    graph, features, _ = faint
    found = aqcm(graph, features=features, cut="paper")
    assert found.communities == aqcm(graph, cut="paper").communities
    assert "features not used" in repr(found)


def test_confidence_knows_which_nodes_are_misplaced():
    result = aqcm(blocks(5, 3), features=centres(0.5))
    found = labels(result)
    right = pd.crosstab(found, TRUTH).idxmax(axis=1).to_numpy()[found] == TRUTH
    assert roc_auc_score(right, result.confidence) > 0.8
    assert abs(result.confidence.mean() - right.mean()) < 0.1


def test_saved_and_pickled_results_keep_the_features_ties(faint, tmp_path):
    result = faint[2]
    result.hierarchy.save(tmp_path / "run")
    for again in (load(tmp_path / "run").cut(), pickle.loads(pickle.dumps(result))):
        assert repr(again).splitlines()[:-1] == repr(result).splitlines()[:-1]
        assert again.hierarchy.cut(n_communities=7).communities == result.hierarchy.cut(n_communities=7).communities
        assert np.array_equal(again.confidence, result.confidence)


def test_insertion_order_and_threads_change_nothing(faint):
    graph, features, result = faint
    order = np.random.default_rng(0).permutation(400)
    other = nx.Graph()
    other.add_nodes_from(order.tolist())
    other.add_edges_from(graph.edges)
    assert aqcm_communities(other, features=features[order], n_jobs=1) == list(map(set, result.communities))


def test_new_nodes_are_placed_by_their_features_too(faint):
    graph, features, result = faint
    larger, rows = graph.copy(), np.vstack([features, features[:100].mean(axis=0)])
    larger.add_node(400)
    assert labels(result.assign(larger, features=rows))[400] == np.bincount(labels(result)[:100]).argmax()
    with pytest.warns(UserWarning, match="edges alone"):
        assert result.assign(larger).communities[-1] == [400]


def test_the_diffusion_is_the_papers_kernel():
    adjacency = sparse.csr_array(nx.to_scipy_sparse_array(nx.karate_club_graph(), dtype=float))
    scores = np.random.default_rng(0).normal(size=(34, 5)).astype(np.float32)
    kernel = linalg.expm(DEFAULT_TIME * adjacency.toarray() / adjacency.sum(axis=1)[:, None])
    found = Directions(scores, 1.0, 0.0, 0.0).diffused(Edges.of_matrix(adjacency))
    assert found == pytest.approx(normalised(kernel @ normalised(scores)), abs=2e-3)


def test_the_command_takes_columns_of_the_node_table(tmp_path, capsys):
    edges, nodes = tmp_path / "edges.csv", tmp_path / "nodes.csv"
    edges.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in blocks(4, 3).edges))
    kinds = np.array(list("abcd"))[TRUTH]
    pd.DataFrame({"id": range(400), "age": centres(2.0)[:, 0], "kind, main": kinds}).to_csv(nodes, index=False)
    assert (
        main([str(edges), "--nodes", str(nodes), "--features", 'age,"kind, main"', "-o", str(tmp_path / "o.csv")]) == 0
    )
    assert "features count for" in capsys.readouterr().err
    assert adjusted_mutual_info_score(TRUTH, pd.read_csv(tmp_path / "o.csv").sort_values("node")["community"]) > 0.8
    assert main([str(edges), "--nodes", str(nodes), "--features", "height"]) == 1
    assert "'age'" in capsys.readouterr().err

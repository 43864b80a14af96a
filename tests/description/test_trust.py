"""Confidence and stability."""

import pickle
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import roc_auc_score

from aqcm_graph import AQCM, aqcm, load
from aqcm_graph.network import as_network
from aqcm_graph.partition import beliefs
from aqcm_graph.partition.layers import layers_of
from aqcm_graph.partition.partitioner import Partitioner
from tests.strategies import graphs


def test_confidence_tells_the_rightly_placed_nodes_and_their_share():
    """The AUC of one graph rests on some fifty wrong nodes, and varies by 0.025. So eight are pooled."""
    right, confidence = np.zeros((8, 900), bool), np.zeros((8, 900))
    for number in range(8):
        result = aqcm(nx.planted_partition_graph(6, 150, 0.04, 0.005, seed=number + 1))
        for members in map(np.array, result.communities):
            right[number, members] = members // 150 == np.bincount(members // 150).argmax()
        confidence[number] = result.confidence
    assert 0.7 < right.mean() < 0.97
    assert roc_auc_score(right.ravel(), confidence.ravel()) > 0.85
    assert confidence.mean(axis=1) == pytest.approx(right.mean(axis=1), abs=0.05)


def test_on_a_tree_the_beliefs_are_the_sums_over_all_labellings(monkeypatch, work):
    """With the rates held fixed and no field, belief propagation is exact there."""
    graph = Partitioner(layers_of(as_network(nx.random_labeled_tree(7, seed=2))))
    labels, odds, edges = np.array([0, 0, 0, 0, 1, 1, 2]), np.array([[1.0, 4.0, 9.0]]), graph.objective.edges
    monkeypatch.setattr(beliefs, "_estimated", lambda volume, *_: beliefs._Rates(odds, 0 * odds, volume, 0 * odds))
    monkeypatch.setattr(beliefs, "_SETTLED", 0)
    monkeypatch.setattr(beliefs, "_chance_of_being_real", lambda *_: 0)
    states = np.array(list(product(range(3), repeat=7)))
    one, other = states[:, edges.rows()], states[:, edges.targets]
    weight = np.bincount(labels)[states].prod(axis=1) * np.sqrt(1 + odds[0][one] * (one == other)).prod(axis=1)
    expected = weight @ (states == labels) / weight.sum()
    assert beliefs.confidence(graph.objective, labels, work.stop) == pytest.approx(expected, abs=1e-3)


def test_a_node_between_two_cliques_is_a_toss_up():
    confidence = aqcm(nx.barbell_graph(8, 1)).confidence
    assert confidence[8] == pytest.approx(0.5, abs=0.1)
    assert confidence.drop(8).min() > 0.99


def test_negative_edges_count_for_confidence():
    graph, random = nx.gnp_random_graph(120, 0.1, seed=1), np.random.default_rng(0)
    graph.add_edges_from(
        [(u, v) for u, v in nx.non_edges(graph) if u // 60 != v // 60 and random.random() < 0.3], weight=-1
    )
    result = aqcm(graph, signed=True)
    assert min(result.confidence.min(), *result.stability) > 0.9


@pytest.mark.parametrize("options", [{"n_communities": 8}, {"resolution": 1}])
def test_communities_forced_on_a_random_graph_are_not_trusted(options):
    result = aqcm(nx.gnm_random_graph(600, 3600, seed=0), **options)
    assert max(result.stability) < 0.3
    assert result.confidence.mean() < 0.45


def test_only_the_real_community_is_stable():
    graph = nx.gnm_random_graph(300, 3000, seed=0)
    graph.add_edges_from([*nx.complete_graph(range(300, 320)).edges, (0, 300)])
    result = aqcm(graph, n_communities=5)
    assert result.communities[-1] == list(range(300, 320))
    assert max(result.stability[:-1]) < 0.5 < 0.95 < result.stability[-1]


def test_a_leaf_that_comes_loose_uses_up_no_community():
    graph = nx.barbell_graph(30, 0)
    graph.add_edges_from((node, 100 + node) for node in range(60))
    assert min(aqcm(graph, n_communities=2).stability) > 0.8


def test_both_are_the_same_in_every_run(tmp_path):
    graph = nx.les_miserables_graph()
    result, shuffled = aqcm(graph), nx.Graph(list(graph.edges(data=True))[::-1])
    result.hierarchy.save(tmp_path / "run.aqcm")
    assert result.confidence.index.tolist() == list(graph)
    for other in (aqcm(shuffled, n_jobs=1), load(tmp_path / "run.aqcm").cut(), pickle.loads(pickle.dumps(result))):
        assert other.stability == result.stability
        assert other.confidence.to_dict() == result.confidence.to_dict()


@given(graphs(), st.sampled_from([{}, {"resolution": 2}, {"max_size": 3}]))
def test_any_graph_has_both_within_their_range(graph, options):
    result = aqcm(graph, **options)
    assert (len(result.confidence), len(result.stability)) == (len(graph), len(result.communities))
    assert all(0 <= value <= 1 for value in [*result.confidence, *result.stability])


def test_overlaps_and_the_levels_of_the_tree_have_a_stability():
    assert min(aqcm(nx.windmill_graph(3, 12), cut="overlap").stability) > 0.9
    tree = aqcm(nx.ring_of_cliques(6, 10)).tree
    assert min(tree.cut(level=tree.default_level).stability) > 0.9


def test_where_one_has_no_meaning_the_error_says_so():
    groups = aqcm(nx.les_miserables_graph(), cut="paper")
    with pytest.raises(ValueError, match="needs a partition"):
        _ = groups.confidence
    with pytest.raises(ValueError, match="not for the merger's cut 'paper'"):
        _ = groups.stability
    assert groups.expand().disjoint().confidence.between(0, 1).all()
    with pytest.raises(ValueError, match="needs a graph"):
        _ = AQCM(2).fit(np.arange(20.0)[:, None]).hierarchy_.cut(n_communities=2).stability


def test_a_tight_small_group_and_a_whole_component_are_sure():
    assert aqcm(nx.karate_club_graph(), weight=None).confidence[[4, 5, 6, 10, 16]].min() > 0.9
    assert aqcm(nx.ring_of_cliques(50, 4)).confidence.min() > 0.99
    graph = nx.disjoint_union_all([nx.les_miserables_graph(), nx.path_graph(2), nx.path_graph(4), nx.cycle_graph(3)])
    assert aqcm(graph).confidence[77:].tolist() == [1] * 9


def test_small_groups_that_are_cut_out_of_noise_are_not():
    assert aqcm(nx.gnm_random_graph(400, 1600, seed=1), resolution=8).confidence.mean() < 0.25

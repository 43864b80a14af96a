"""Calls that work, but may not give what the caller takes them to."""

import warnings

import igraph
import networkx as nx
import numpy as np
import pytest

from aqcm_graph import AQCM, aqcm, aqcm_communities, community_aqcm
from aqcm_graph.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NOVEL = nx.les_miserables_graph()


@pytest.mark.parametrize(
    "call",
    [
        lambda: aqcm(NOVEL, k=3),
        lambda: aqcm(NOVEL, k=3, cut="paper"),
        lambda: aqcm(nx.ring_of_cliques(1001, 5), k=3, resolution=1),
        lambda: aqcm_communities(NOVEL, k=3),
        lambda: community_aqcm(igraph.Graph.Famous("Zachary"), k=3),
        lambda: AQCM(k=3).fit(np.random.default_rng(0).normal(size=(60, 2)) + np.repeat([0, 20], 30)[:, None]),
    ],
)
def test_a_k_without_a_part_points_to_n_communities(call):
    with pytest.warns(UserWarning, match="n_communities=3") as caught:
        call()
    assert len(caught) == 1


def test_a_k_for_the_sparse_path_passes():
    assert aqcm(NOVEL, k=3, mode="sparse").hierarchy.cut("paper").method_parameters["k"] == 3
    assert aqcm(nx.ring_of_cliques(1001, 5), k=8, cut="paper").method_parameters["k"] == 8


def test_the_command_names_the_flag(capsys):
    warnings.simplefilter("default")
    assert main(["--example", "--k", "3"]) == 0
    assert "give --n-communities 3" in capsys.readouterr().err


def test_the_tree_does_not_claim_the_papers_result():
    result = aqcm(NOVEL)
    with pytest.warns(UserWarning, match="does not give the paper's result"):
        assert "paper" not in result.tree.cut("paper").method_name
    with pytest.warns(UserWarning, match="does not give the paper's result"):
        result.tree.refine("paper")
    assert result.tree.cut("density").method_name == "AQCM (density of the tree, exact)"
    assert result.hierarchy.cut("paper").method_name == "AQCM (paper, exact)"


@pytest.mark.parametrize("cut", ["groups", "density"])
@pytest.mark.parametrize("graph", [nx.gnm_random_graph(1000, 3000, seed=1), nx.barabasi_albert_graph(300, 4, seed=1)])
def test_the_groups_of_a_random_graph_may_be_chance(graph, cut):
    with pytest.warns(UserWarning, match="may be chance"):
        aqcm(graph, cut=cut, min_strength="auto")


@pytest.mark.parametrize("graph", [NOVEL, nx.caveman_graph(5, 5), nx.planted_partition_graph(40, 8, 1, 0.05, seed=1)])
def test_real_groups_pass(graph):
    assert len(aqcm(graph, cut="groups", min_strength="auto").communities) >= 5

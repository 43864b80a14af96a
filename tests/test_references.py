"""The published results: similarity, every level, both cuts and the expansion."""

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import AQCM, aqcm, diffusion_similarity
from tests.shared_data import matched, needs_shared, reference
from tests.strategies import sets

pytestmark = needs_shared

CASES = ["karate", "lesmis", "dolphins", "football", "polbooks", "primaryschool_day1", "caltech36", "email_eu_core"]


def graph_of(case):
    graph = nx.empty_graph(case["n"], nx.DiGraph if case["directed"] else nx.Graph)
    graph.add_weighted_edges_from(case["edges"])
    return graph


def assert_matches(case, hierarchy, similarity):
    off_diagonal = ~np.eye(12, dtype=bool)
    assert similarity[:12, :12][off_diagonal] == pytest.approx(
        np.array(case["similarity_head"])[off_diagonal], abs=1e-6
    )
    assert list(map(sets, hierarchy.levels)) == list(map(sets, case["levels"]))
    assert sets(hierarchy.cut("paper")) == sets(case["paper_cut"])
    assert sets(hierarchy.cut("density")) == sets(case["density_cut"])
    assert sets(hierarchy.cut("paper").expand()) == sets(case["paper_cut_expanded"])


@pytest.mark.parametrize("name", [*CASES, "facebook_1446", "facebook_3824"])
def test_graph(name):
    case = reference(name)
    graph = graph_of(case)
    assert_matches(case, aqcm(graph, cut="paper").hierarchy, diffusion_similarity(graph))
    matched.add(name)


@pytest.mark.parametrize("name", CASES[:6])
def test_sparse_path_that_keeps_everything(name, work):
    case = reference(name)
    hierarchy = aqcm(graph_of(case), cut="paper", mode="sparse", k=case["n"]).hierarchy
    assert_matches(case, hierarchy, hierarchy._run.input.placed(work).similarity.matrix())


def test_points(work):
    case = reference("r15")
    hierarchy = AQCM(cut="paper").fit(case["points"]).hierarchy_
    assert_matches(case, hierarchy, hierarchy._run.input.placed(work).similarity.matrix())
    matched.add("r15")

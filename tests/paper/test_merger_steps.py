"""Each step of the merger against its slow version, in both storages."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aqcm_graph.paper.merger import merge
from aqcm_graph.paper.merger.adjustment import drop_clashing, merge_clashing
from aqcm_graph.paper.merger.contraction import contraction
from aqcm_graph.paper.merger.growth import growth
from aqcm_graph.paper.merger.seeds import seeds
from aqcm_graph.paper.similarity.rows import pair_sums
from aqcm_graph.structures.family import Family
from tests import slow
from tests.strategies import as_array, covers, sets, similarities, stored

both_storages = pytest.mark.parametrize("dense", [True, False])


def in_order(family):
    return list(map(set, family.lists()))


@both_storages
@given(similarities(most=40), st.sampled_from([1e-10, 0.02]))
def test_seeds(work, dense, S, least_gap):
    expected = [pair for pair in slow.seeds(S, least_gap) if dense or S[pair] > 0]
    assert list(map(tuple, seeds(stored(S, dense), least_gap, work).tolist())) == expected


@both_storages
@given(similarities(), st.sampled_from([0.0, 0.008, 0.2137]))  # no mean of quarters lies exactly tau from another
def test_growth(work, dense, S, tau):
    pairs = seeds(stored(S, dense), 1e-10, work)
    expected = slow.growth(S, pairs.tolist(), tau, only_similar=not dense)
    assert in_order(growth(stored(S, dense), pairs, tau, work)) == expected


@both_storages
@given(similarities(), st.data())
def test_first_adjustment_leaves_no_clash(work, dense, S, data):
    clusters = data.draw(covers(len(S)))
    kept = in_order(drop_clashing(stored(S, dense), Family.of_sets(clusters), work))
    assert kept == slow.drop_clashing(S, clusters)
    assert not any(slow.clash(*pair) for pair in combinations(kept, 2))


@both_storages
@settings(max_examples=300)
@given(similarities(least=6), st.data())
def test_later_adjustment(work, dense, S, data):
    clusters = data.draw(covers(len(S), least_size=1))
    similarity, family = stored(S, dense), Family.of_sets(clusters)
    groups, totals = merge_clashing(similarity, family, pair_sums(similarity, family, work), work)
    merged = groups.unions(family, len(S))
    assert in_order(merged) == slow.merge_clashing(S, clusters)
    assert totals == pytest.approx(pair_sums(similarity, merged, work))


@both_storages
@given(similarities(), st.data())
def test_contraction(work, dense, S, data):
    clusters = data.draw(covers(len(S), least_size=1))
    between = as_array(contraction(stored(S, dense), Family.of_sets(clusters), work))
    assert between == pytest.approx(slow.contraction(S, clusters), abs=1e-7)


@given(similarities())
def test_all_levels(work, S):
    dag = merge(stored(S, True), 0.008, work)
    levels = [sets(dag.members.take(dag.on_level(level + 1))) for level in range(dag.n_levels)]
    assert levels == list(map(sets, slow.levels(S, 0.008)))


@given(similarities())
def test_storage_changes_nothing_if_no_entry_is_zero(work, S):
    S = (S + 0.25) * ~np.eye(len(S), dtype=bool)
    dense, sparse = (merge(stored(S, storage), 0.008, work) for storage in (True, False))
    assert dense.members.lists() == sparse.members.lists()
    assert dense.children.lists() == sparse.children.lists()


@both_storages
@given(similarities(most=40))
def test_invariants(work, dense, S):
    dag = merge(stored(S, dense), 0.008, work)
    members, children = in_order(dag.members), dag.children.lists()
    for vertex in range(len(S), dag.n_vertices):
        assert members[vertex] == set().union(*(members[child] for child in children[vertex]))
        assert len(children[vertex]) > 1
        assert dag.density[vertex] == pytest.approx(slow.density(S, members[vertex]))
    for level in range(1, dag.n_levels + 1):
        vertices = dag.on_level(level)
        assert set().union(*(members[vertex] for vertex in vertices)) == set(range(len(S)))
        # The published walk never looks back, so a clash can outlast it, but only above the first level.
        clashes = [pair for pair in combinations(vertices, 2) if slow.clash(*(members[vertex] for vertex in pair))]
        assert all(dag.level[list(pair)].max() > 1 for pair in clashes)
    assert len(dag.on_level(dag.n_levels)) == 1

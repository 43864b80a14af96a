"""Every kind of objective, against sums over all pairs."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.network.edges import Edges, compact
from aqcm_graph.partition.objective import Layer, Objective
from aqcm_graph.partition.optimiser.joining import closest_joined
from aqcm_graph.partition.optimiser.moves import COLD, leiden_pass
from aqcm_graph.partition.optimiser.multilevel import multilevel_pass
from tests.strategies import generators, sets

KINDS = {"plain": [(1, None)], "signed": [(1, None), (-1, 0.25)], "layers": [(1, None), (0.5, None), (-2, 1.0)]}
every_kind = pytest.mark.parametrize("kind", [*KINDS, "two sides"])
resolutions = st.sampled_from([0.5, 1.0, 2.0])


def made(kind, random, n, resolution):
    """An objective, what each pair adds to its quality, and its positive edges. Small weights often cancel."""
    layers, pairs, binding = [], np.zeros((n, n)), np.zeros((n, n))
    side = np.arange(n) % 2
    for weight, held in KINDS.get(kind, KINDS["plain"]):
        matrix = np.triu(random.integers(1, 3, (n, n)) * (random.random((n, n)) < 0.4) + np.eye(n, k=1), 1)
        matrix = (matrix + matrix.T) * (side[:, None] != side if kind == "two sides" else 1)
        chance = np.outer(*[matrix.sum(axis=1)] * 2) / matrix.sum()
        chance *= 2 * (side[:, None] != side) if kind == "two sides" else 1
        pairs += weight * (matrix - (held or resolution) * chance)
        binding += matrix * (weight > 0)
        layers.append(Layer(Edges.of_matrix(sparse.csr_array(matrix)), weight, held))
    objective = Objective.of(layers)
    if kind == "two sides":
        mass = objective.mass * np.eye(2)[side]
        objective = objective._replace(mass=mass, coupling=2 * np.eye(2)[::-1], scalable=np.ones(2, bool))
    return objective.scaled(resolution), pairs, nx.Graph(binding)


def quality(pairs, labels):
    return pairs[labels[:, None] == labels].sum()


@every_kind
@given(generators, st.integers(4, 14), resolutions)
def test_each_predicted_gain_is_the_change_in_quality(kind, random, n, resolution):
    (objective, pairs, _), labels = made(kind, random, n, resolution), compact(random.integers(4, size=n))
    before = quality(pairs, labels)
    assert objective.quality(labels) == pytest.approx(before, abs=1e-9)
    assert objective.joining_gains(labels).sum() == pytest.approx(before - pairs.trace(), abs=1e-9)
    between = objective.contracted(labels)
    for one, other in combinations(range(between.n), 2):
        gain = between.net.matrix()[one, other] - between.expected(one, other)
        assert 2 * gain == pytest.approx(quality(pairs, np.where(labels == one, other, labels)) - before, abs=1e-9)


@every_kind
@given(generators, st.integers(4, 14), resolutions)
def test_a_node_takes_the_move_that_gains_most(work, kind, random, n, resolution):
    (objective, pairs, _), labels = made(kind, random, n, resolution), compact(random.integers(3, size=n))
    for node in range(n):
        linked = labels[objective.net.targets[objective.net.rows() == node]]
        options = [quality(pairs, np.where(np.arange(n) == node, one, labels)) for one in {labels[node], n, *linked}]
        moved = multilevel_pass(objective, labels, COLD, 0, work.stop, np.array([node], np.int32))[1]
        assert quality(pairs, moved) == pytest.approx(max(options), abs=1e-6)


@every_kind
@given(generators, st.integers(4, 20), resolutions)
def test_a_pass_gains_and_its_communities_are_connected_by_positive_edges(work, kind, random, n, resolution):
    objective, pairs, binding = made(kind, random, n, resolution)
    found = leiden_pass(objective, objective.singles(), 0, work.stop)
    assert quality(pairs, found) >= pairs.trace() - 1e-9
    assert all(nx.is_connected(binding.subgraph(np.flatnonzero(found == one).tolist())) for one in set(found))


@every_kind
@given(generators, st.integers(4, 14))
def test_the_closest_join_pays_up_to_the_resolution_that_it_names(kind, random, n):
    seed = random.integers(2**32)
    objective, _, binding = made(kind, np.random.default_rng(seed), n, 1.0)
    groups, resolution = closest_joined(objective, np.zeros(n), 0, 1)
    pairs = made(kind, np.random.default_rng(seed), n, max(resolution, 0))[1]
    assert groups.max() == n - 2
    if resolution >= 0:
        assert quality(pairs, groups) == pytest.approx(pairs.trace(), abs=1e-9)
    assert max(pairs[edge] for edge in binding.edges) < 1e-9


@pytest.mark.parametrize("ties", [2, 5])
@pytest.mark.parametrize(("first", "options"), [(5, {"n_communities": 2}), (4, {"min_size": 5})])
def test_negative_edges_keep_groups_apart_wherever_another_join_would_do(first, options, ties):
    one, other, third = range(5 - first, 5), range(5, 10), range(10, 15)
    graph = nx.union_all(map(nx.complete_graph, (one, other, third)))
    graph.add_edges_from(((u, v) for u in one for v in other), weight=-1)
    graph.add_edges_from([*zip(one, other[:ties], strict=False), (4, 10)], weight=1)
    result = aqcm(graph, signed=True, **options)
    assert sets(result) == sets([[*one, *third], other])
    assert not any({4, 9} <= {*cluster.members} for cluster in result.tree.clusters[:-1])

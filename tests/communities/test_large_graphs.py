"""What only large graphs reach: rough tries, batches of communities, and a summary without the tree."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.communities.arranged import Arranged
from aqcm_graph.communities.evidence import PlantedPartition
from aqcm_graph.communities.layers import layers_of
from aqcm_graph.communities.scale.parts import Parts
from aqcm_graph.network import as_network
from aqcm_graph.runtime.workers import batches_of
from tests.strategies import generators, sets

N, BLOCK = 24_000, 40


@pytest.fixture(scope="module")
def blocks():
    random = np.random.default_rng(0)
    sources = np.repeat(np.arange(N), 10)
    inside = sources // BLOCK * BLOCK + random.integers(BLOCK, size=len(sources))
    targets = np.where(random.random(len(sources)) < 0.8, inside, random.integers(N, size=len(sources)))
    arcs = sparse.csr_array((np.ones(len(sources)), (sources, targets)), shape=(N, N))
    return (arcs + arcs.T).sign()


def test_the_blocks_are_found_in_several_batches(blocks):
    assert batches_of(np.diff(blocks.indptr)).max() > 1
    planted = sets(range(at, at + BLOCK) for at in range(0, N, BLOCK))
    assert sum(group in planted for group in sets(aqcm(blocks))) > 0.95 * len(planted)


@pytest.mark.parametrize("options", [{}, {"resolution": 1}, {"n_communities": 700}])
def test_any_number_of_threads_gives_one_result(blocks, options, monkeypatch):
    monkeypatch.setattr("aqcm_graph.runtime.workers.cpu_count", lambda: 8)
    first, *others = (aqcm(blocks, n_jobs=n_jobs, **options).communities for n_jobs in (1, 2, 7))
    assert others == [first, first]


def test_the_summary_builds_no_tree(blocks):
    result = aqcm(blocks)
    assert "nats shorter" in repr(result)
    assert result.hierarchy._run.partitions.levels is None


@given(generators)
def test_two_parts_are_joined_just_if_their_division_costs_more_than_it_saves(random):
    sizes, between = random.integers(4, 15, 2).tolist(), random.uniform(0.05, 0.5)
    graph = nx.stochastic_block_model(sizes, [[0.9, between], [between, 0.9]], seed=int(random.integers(2**30)))
    nx.add_path(graph, range(len(graph)))
    arranged = Arranged.of(layers_of(as_network(graph)))
    objective, labels = arranged.objective, (arranged.order >= sizes[0]).astype(np.int32)
    sums = np.array([layer.by_community(labels) for layer in PlantedPartition(objective).layers])
    parts = Parts.of(objective, [objective.links.contracted(labels)], sums, labels)
    (fit,), (cost,) = parts.evidence(np.zeros(2, np.int32))
    assert parts.without_unsupported(np.ones(2, bool))[1].tolist() == [0, int(fit > cost)]

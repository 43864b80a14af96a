"""Levels that threads share, against the serial kernel and against SciPy. Spans are made short, so small graphs do."""

import threading

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.network import as_network
from aqcm_graph.network.edges import compact
from aqcm_graph.partition.layers import layers_of
from aqcm_graph.partition.optimiser import batches
from aqcm_graph.partition.optimiser.moves import COLD, WARM, leiden_pass
from aqcm_graph.partition.partitioner import Partitioner
from aqcm_graph.runtime import parallel, workers
from aqcm_graph.runtime.workers import Workers


@pytest.fixture
def short_spans(monkeypatch):
    monkeypatch.setattr(workers, "cpu_count", lambda: 8)

    def shorten():
        for module in (parallel, batches):
            monkeypatch.setattr(module, "SPAN_ENTRIES", 300)

    return shorten


def planted(signed=False):
    graph = nx.planted_partition_graph(20, 30, 0.3, 0.006, seed=1)
    if signed:
        graph.add_weighted_edges_from((node, (node + 77) % 600, -1) for node in range(600))
    return graph


GRAPHS = {
    "planted": planted(),
    "signed": planted(signed=True),
    "two sides": nx.Graph((u, v + 600) for u, v in planted().to_directed().edges),
    "hubs": nx.barabasi_albert_graph(1500, 3, seed=1),
    "a star": nx.star_graph(2000),
    "a grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40)),
}


def objective_of(name):
    return Partitioner(layers_of(as_network(GRAPHS[name], signed=True))).modularity


@pytest.mark.parametrize("name", GRAPHS)
def test_a_shared_pass_is_as_good_as_a_serial_one_and_the_same_on_any_threads(name, short_spans, work):
    objective = objective_of(name)
    serial = leiden_pass(objective, objective.singles(), 0, work.stop, WARM)
    short_spans()
    assert batches.is_large(objective)
    found = []
    for n_jobs in (1, 2, 7):
        with Workers(n_jobs) as some:
            found.append(leiden_pass(objective, objective.singles(), 0, some.stop, WARM).tolist())
    assert found[0] == found[1] == found[2]
    labels = np.array(found[0])
    assert objective.shares(labels) @ np.array([1, -1]) > objective.shares(serial) @ np.array([1, -1]) - 0.01
    assert objective.edges.parts(labels).max() == labels.max()


def test_after_shared_sweeps_hardly_any_move_is_left(short_spans, work):
    short_spans()
    objective = objective_of("planted")
    labels = batches.Level(objective, 0).settled(objective.singles(), COLD, work.stop)
    member = np.eye(labels.max() + 1)[labels]
    mass = objective.mass[:, 0]
    gains = objective.edges.matrix() @ member - mass[:, None] * (mass @ member - mass[:, None] * member)
    assert np.mean(gains.max(axis=1) > (gains * member).sum(axis=1) + 0.05) < 0.005


@pytest.mark.parametrize("options", [{}, {"resolution": 1}, {"n_communities": 7}, {"max_size": 25}])
def test_a_whole_call_does_not_depend_on_the_threads(short_spans, options):
    short_spans()
    one, many = (aqcm(GRAPHS["planted"], n_jobs=n_jobs, **options).communities for n_jobs in (1, 5))
    assert one == many
    assert options or sorted(one) == [list(range(first, first + 30)) for first in range(0, 600, 30)]


def test_loops_over_spans_of_rows(short_spans):
    edges, random = objective_of("hubs").edges, np.random.default_rng(0)
    matrix, groups, values = (
        edges.matrix().toarray(),
        compact(random.integers(400, size=edges.n)),
        random.random(edges.n),
    )
    member = sparse.csr_array((np.ones(edges.n), (np.arange(edges.n), groups)))
    between, inside = member.T @ matrix @ member, matrix * (groups[:, None] % 3 == groups % 3)
    short_spans()
    with Workers(3):
        assert np.array_equal(edges.contracted(groups).matrix().toarray(), between - np.diag(between.diagonal()))
        assert np.array_equal(edges.inside(groups % 3).matrix().toarray(), inside)
        assert np.array_equal(edges.inner_degree(groups % 3), inside.sum(axis=1))
        assert np.array_equal(edges.least_around(values), np.where(matrix, values, 1).min(axis=1))


def test_idle_threads_help_and_a_full_pool_holds_up_nothing(short_spans):
    three = threading.Barrier(3, timeout=60)
    with Workers(3) as some:
        assert sorted(some.call(parallel.in_parallel, lambda _: three.wait(), range(3))) == [0, 1, 2]
        assert list(some.map(lambda n: sum(parallel.in_parallel(abs, range(n))), [5] * 9)) == [10] * 9
        with pytest.raises(ZeroDivisionError):
            parallel.in_parallel(lambda number: 1 / number, range(-5, 5))
    with Workers(1):
        assert set(parallel.in_parallel(lambda _: threading.get_ident(), range(50))) == {threading.get_ident()}


def test_neighbouring_resolutions_that_share_a_level_find_the_planted_blocks():
    graph = nx.random_partition_graph([40] * 150, 0.3, 0.0006, seed=0)
    assert sorted(aqcm(graph).communities) == [list(range(first, first + 40)) for first in range(0, 6000, 40)]

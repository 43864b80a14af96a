"""What only large graphs reach: rough tries, batches of communities, and a summary without the tree."""

import numpy as np
import pytest
from scipy import sparse

from aqcm_graph import aqcm
from aqcm_graph.runtime.workers import batches_of
from tests.strategies import sets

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
    assert result.hierarchy._run.input.levels is None

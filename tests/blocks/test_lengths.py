"""The kernels of the block model against a slow, obvious description length."""

from collections import Counter
from functools import cache
from math import comb, factorial, log

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from aqcm_graph.blocks import nested
from aqcm_graph.blocks.counting import log_partitions, tables
from aqcm_graph.blocks.merges import best_partners
from aqcm_graph.blocks.model import Blocks, Multigraph, between_blocks, flat_length
from aqcm_graph.blocks.moves import chance_of_own_block, sweep_blocks
from tests.strategies import generators

GO = np.zeros(1, bool)


@cache
def partitions(total, parts):
    if not total or parts == 1:
        return 1
    return sum(partitions(total - first * parts, parts - 1) for first in range(total // parts + 1))


def multisets(kinds, count):
    return comb(kinds + count - 1, count)


def assignments(labels):
    n, sizes = len(labels), Counter(labels).values()
    return log(n * comb(n - 1, len(sizes) - 1) * factorial(n)) - sum(log(factorial(size)) for size in sizes)


def counted(edges, labels, directed):
    return Counter((tuple if directed else lambda ends: tuple(sorted(ends)))((labels[u], labels[v])) for u, v in edges)


def slow_length(edges, labels, directed, steps=None):
    """Equations 6, 14, 17, 25 and 40 of Peixoto (2017); with the ``steps`` of upper levels, 41 in place of the last."""
    labels = list(map(int, labels))
    count, between = max(labels) + 1, counted(edges, labels, directed)
    length = assignments(labels) + sum(log(factorial(copies)) for copies in Counter(edges).values())
    length -= sum(log(factorial(m) * 2 ** (m * (r == s and not directed))) for (r, s), m in between.items())
    ends = [[u for u, _ in edges], [v for _, v in edges]]
    for degree in map(Counter, ends if directed else [ends[0] + ends[1]]):
        for block in range(count):
            own = [degree[node] for node, label in enumerate(labels) if label == block]
            length += log(factorial(sum(own)) * partitions(sum(own), len(own)) * factorial(len(own)))
            length -= sum(log(factorial(number)) for number in [*own, *Counter(own).values()])
    if steps is None:
        return length + log(multisets(count**2 if directed else comb(count + 1, 2), len(edges)))
    for step in map(list, steps):
        between, size = counted(between.elements(), step, directed), Counter(step)
        length += assignments(step)
        for (r, s), m in between.items():
            length += log(multisets(size[r] * size[s] if directed or r != s else comb(size[r] + 1, 2), m))
    return length


def drawn(random, directed, count=4):
    pairs = [pair for pair in random.integers(16, size=(random.integers(1, 90), 2)).tolist() if pair[0] != pair[1]]
    edges = [tuple(pair if directed else sorted(pair)) for pair in [[0, 1], *pairs]]
    counts = sparse.csr_array((np.ones(len(edges), np.int64), np.transpose(edges)), (16, 16))
    return edges, counts if directed else counts + counts.T, random.permutation(16).astype(np.int32) % count


@given(generators, st.booleans())
def test_the_flat_and_the_nested_length(random, directed):
    edges, counts, labels = drawn(random, directed, 6)
    steps = [labels, random.permutation(6) % 3, np.array([0, 1, 0]), np.zeros(2, int)]
    assert flat_length(counts, directed, labels) == pytest.approx(slow_length(edges, labels, directed))
    assert nested.nested_length(counts, directed, steps) == pytest.approx(
        slow_length(edges, labels, directed, steps[1:])
    )


@given(generators, st.booleans(), st.sampled_from([0.0, 1.0, 5.0]))
def test_moves_change_the_length_by_what_was_predicted(random, directed, temperature):
    edges, counts, labels = drawn(random, directed)
    graph, zone = Multigraph.of(counts, directed), np.array([0, 0, 0, 1], np.int32)
    blocks = Blocks.of(graph, labels)
    before = blocks.fit()
    change = sweep_blocks(graph, blocks, zone, np.full(2, temperature), 1, GO)
    assert change == pytest.approx(
        slow_length(edges, blocks.labels, directed) - slow_length(edges, labels, directed), abs=1e-7
    )
    assert change == pytest.approx(blocks.fit() - before, abs=1e-7)
    assert temperature or change <= 0
    assert (zone[blocks.labels] == zone[labels]).all()
    for kept, fresh in zip(blocks, Blocks.of(graph, blocks.labels), strict=True):
        assert kept == pytest.approx(fresh)


@given(generators, st.booleans())
def test_each_block_gets_the_partner_whose_merge_costs_least(random, directed):
    edges, counts, labels = drawn(random, directed)
    partner, cost = best_partners(Blocks.of(Multigraph.of(counts, directed), labels), np.zeros(4, np.int32), 0)

    def without_prior(labels):
        count = labels.max() + 1
        prior = comb(15, count - 1) * multisets(count**2 if directed else comb(count + 1, 2), len(edges))
        return slow_length(edges, labels, directed) - log(prior)

    for one in range(4):
        merged = {
            other: np.unique(np.where(labels == one, other, labels), return_inverse=True)[1] for other in range(4)
        }
        rises = {other: without_prior(merged[other]) - without_prior(labels) for other in range(4) if other != one}
        assert cost[one] == pytest.approx(min(rises.values()), abs=1e-7) == pytest.approx(rises[partner[one]], abs=1e-7)


@given(generators, st.booleans())
def test_confidence_is_the_posterior_given_all_other_nodes(random, directed):
    edges, counts, labels = drawn(random, directed)
    graph = Multigraph.of(counts, directed)
    lengths = np.array([slow_length(edges, [block, *labels[1:]], directed) for block in range(4)])
    found = chance_of_own_block(graph, Blocks.of(graph, labels), np.zeros(4, np.int32), GO)
    assert found[0] == pytest.approx(1 / np.exp(lengths[labels[0]] - lengths).sum())


@given(generators, st.booleans())
def test_moves_of_whole_blocks_end_where_none_shortens_the_nested_length(random, directed):
    edges, counts, labels = drawn(random, directed, 8)
    groups = nested._moved(between_blocks(counts, labels).toarray(), directed, np.arange(8) % 3, GO)
    reached = slow_length(edges, labels, directed, [groups])
    for block in np.flatnonzero(np.bincount(groups)[groups] > 1):
        for group in range(3):
            assert (
                slow_length(edges, labels, directed, [np.where(np.arange(8) == block, group, groups)]) > reached - 1e-6
            )


@pytest.mark.parametrize(("total", "parts"), [(599, 40), (600, 2), (600, 5), (700, 30), (900, 200), (650, 5000)])
def test_szekeres_formula_is_close_to_the_count(total, parts):
    ways = [1] + [0] * total
    for part in range(1, min(parts, total) + 1):  # as many partitions have so many parts as have none larger
        for number in range(part, total + 1):
            ways[number] += ways[number - part]
    assert log_partitions(tables(), total, parts) == pytest.approx(log(ways[total]), abs=0.06)


def test_the_length_of_the_karate_club_is_graph_tools():
    counts = sparse.csr_array(nx.to_scipy_sparse_array(nx.karate_club_graph(), weight=None))
    assert flat_length(counts, False, np.zeros(34, int)) == pytest.approx(222.8901308)

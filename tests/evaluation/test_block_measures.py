import math
from collections import defaultdict
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import sparse

from aqcm_graph import aqcm, evaluation, limits

from .counting import covered, probability, probability_matrix, quick, with_singles


def mean(values):
    values = list(values)
    return np.mean(values) if values else np.nan


@quick
@given(covered)
def test_block_probabilities(case):
    expected = probability_matrix(*case)
    assert_allclose(evaluation.block_probabilities(*case), expected)
    assert_allclose(evaluation.block_probabilities(*case, sparse=True).toarray(), expected)


@quick
@given(covered)
def test_node_probabilities(case):
    graph, blocks = case[0], with_singles(*case)
    matrix, held = probability_matrix(graph, blocks), [[node in block for block in blocks] for node in graph]
    expected = np.array([[matrix[np.ix_(first, second)].mean() for second in held] for first in held])
    assert_allclose(evaluation.node_probabilities(*case), expected)
    part = evaluation.node_probabilities(*case, nodes=list(graph)[:0:-1], sparse=True)
    assert_allclose(part.toarray(), expected[:0:-1, :0:-1])


@quick
@given(covered)
def test_separation(case):
    graph, communities = case
    matrix = probability_matrix(graph, with_singles(*case))
    table, deltas = evaluation.community_table(*case), evaluation.separations(*case)
    simple = (nx.DiGraph if graph.is_directed() else nx.Graph)([edge for edge in graph.edges() if edge[0] != edge[1]])
    assert len(table) == len(deltas) == len(communities)
    for own, row in table.iterrows():
        inside, others = matrix[own, own], np.delete(matrix[own], own)
        expected = list((inside - others) / inside) if inside else []
        assert_allclose(row["mean_separation"], mean(expected), atol=1e-12)
        assert_allclose(row["separation"], min(expected, default=np.nan))
        assert row["edge_dense"] == (inside > others.max(initial=0))
        assert row["inner_edges"] == simple.subgraph(communities[own]).number_of_edges()
        assert row["shared"] == sum(sum(node in other for other in communities) > 1 for node in communities[own])
        assert_allclose(np.delete(deltas[own], own), expected[: len(table) - 1] if inside else np.nan)
        assert_allclose(evaluation.separations(*case, rows=[own])[0], deltas[own])


@quick
@given(covered)
def test_block_model(case):
    graph, blocks = case[0], with_singles(*case)
    block = {node: tuple(node in members for members in blocks) for node in graph}
    cells = defaultdict(list)
    for u, v in (permutations if graph.is_directed() else combinations)(graph, 2):
        cells[(tuple if graph.is_directed() else frozenset)([block[u], block[v]])].append(graph.has_edge(u, v))
    likelihood = sum(math.log(cell.count(edge) / len(cell)) for cell in cells.values() for edge in cell)
    assert evaluation.log_likelihood(*case) == pytest.approx(likelihood)

    sizes = [list(block.values()).count(key) for key in set(block.values())]
    n, count, m = len(graph), len(sizes), sum(map(sum, cells.values()))
    ways = n * math.comb(n - 1, count - 1) * math.factorial(n) // math.prod(map(math.factorial, sizes))
    ways *= math.comb((count**2 if graph.is_directed() else math.comb(count + 1, 2)) + m - 1, m)
    ways *= math.prod(math.comb(len(cell), sum(cell)) for cell in cells.values())
    assert evaluation.description_length(*case) == pytest.approx(math.log(ways))


@quick
@given(covered, st.data())
def test_hubs(case, data):
    graph, communities = case
    branch = data.draw(st.sets(st.sampled_from(list(graph)), min_size=1))
    parts = {own: members & branch for own, members in enumerate(communities) if members & branch}
    back = graph.is_directed()
    degree = {u: sum(graph.has_edge(u, v) + back * graph.has_edge(v, u) for v in branch - {u}) for u in branch}
    table = evaluation.hubs(graph, communities, branch)
    assert table.index.tolist() == list(parts)
    for own, part in parts.items():
        siblings = [parts[other] for other in parts if other != own]
        expected = [
            len(part),
            mean((probability(graph, part, other) + probability(graph, other, part)) / 2 for other in siblings),
            mean(map(degree.get, part)),
            max(map(degree.get, part)),
            mean(map(degree.get, branch - part)),
        ]
        assert_allclose(table.loc[own].drop("z_score"), expected)


def test_a_hub_stands_out_and_equals_do_not():
    assert_allclose(evaluation.hubs(nx.star_graph(4), [[v] for v in range(5)])["z_score"], [2, -0.5, -0.5, -0.5, -0.5])
    ring = evaluation.hubs(nx.ring_of_cliques(7, 3), np.arange(21).reshape(7, 3))
    assert ring["z_score"].tolist() == [0] * 7


def test_a_branch_is_a_cluster_or_a_hierarchy():
    graph = nx.karate_club_graph()
    hierarchy = aqcm(graph).hierarchy
    top = hierarchy.root.children[-1]
    expected = evaluation.hubs(graph, [child.members for child in top.children], top.members)
    assert evaluation.hubs(graph, top.children, top).equals(expected)
    assert evaluation.hubs(graph, top.children, hierarchy.branch(top)).equals(expected)


@quick
@given(covered, st.data())
def test_composition(case, data):
    graph, communities = case
    values = data.draw(st.dictionaries(st.sampled_from(list(graph)), st.sampled_from(["x", "y", "z", None, np.nan])))
    table = evaluation.composition(graph, communities, values)
    assert len(table) == len(communities)
    for members, row in zip(communities, table.itertuples(), strict=True):
        found = sorted(value for value in map(values.get, members) if isinstance(value, str))
        main = max(found, key=found.count, default=None)
        assert (row.size, row.known, row.main_value) == (len(members), len(found), main)
        shares = found.count(main) / np.array([len(members), list(values.values()).count(main)]) if found else np.nan
        assert_allclose([row.share_of_community, row.share_of_value], shares)


def test_level_table_agrees_with_the_levels():
    graph = nx.les_miserables_graph()
    hierarchy = aqcm(graph).hierarchy
    table = evaluation.level_table(hierarchy, resolution=2)
    assert table.index.tolist() == list(range(1, len(hierarchy.levels) + 1))
    for level, row in zip(hierarchy.levels, table.itertuples(), strict=True):
        clusters = [cluster for cluster in level if len(cluster) > 1]
        each = evaluation.community_table(graph, clusters)
        assert (row.communities, row.unclustered) == (len(clusters), len(level) - len(clusters))
        assert (row.size_median, row.edge_dense) == (each["size"].median(), each["edge_dense"].sum())
        assert_allclose(row.dense_separation, each["separation"][each["edge_dense"]].mean())
        assert row.modularity == pytest.approx(evaluation.modularity(graph, level, resolution=2))
        assert row.description_length == pytest.approx(evaluation.description_length(graph, level))


@pytest.mark.parametrize("n", [0, 1, 3])
def test_level_table_without_edges(n):
    assert evaluation.level_table(aqcm(nx.empty_graph(n)).hierarchy)["modularity"].tolist() == [0] * min(n, 1)


def test_an_empty_community_keeps_its_row_and_changes_no_other():
    graph, halves = nx.barbell_graph(3, 0), [[0, 1, 2], [3, 4, 5]]
    table = evaluation.community_table(graph, [*halves, []])
    assert table.iloc[:2].equals(evaluation.community_table(graph, halves))
    assert table["size"].tolist() == [3, 3, 0]


def test_a_hundred_thousand_communities(monkeypatch):
    n = 200_000
    path, pairs = sparse.diags_array([1.0, 1.0], offsets=[1, -1], shape=(n, n)), np.arange(n).reshape(-1, 2).tolist()
    matrix = evaluation.block_probabilities(path, pairs)
    assert (matrix.nnz, matrix[7, 7], matrix[7, 8]) == (3 * len(pairs) - 2, 1, 0.25)
    assert (evaluation.community_table(path, pairs)["separation"] == 0.75).all()
    monkeypatch.setattr(limits, "available_memory", lambda: 10**9)
    with pytest.raises(ValueError, match="pass sparse=True"):
        evaluation.block_probabilities(path, pairs, sparse=False)
    with pytest.raises(ValueError, match="rows="):
        evaluation.separations(path, pairs)
    with pytest.raises(ValueError, match="nodes="):
        evaluation.node_probabilities(path, [range(n)])


@pytest.mark.parametrize(
    ("evaluator", "options", "error", "message"),
    [
        (evaluation.block_probabilities, {"sparse": "yes"}, TypeError, "sparse must be"),
        (evaluation.node_probabilities, {"nodes": [9]}, ValueError, "9 in nodes"),
        (evaluation.separations, {"rows": [1]}, ValueError, "no row 1"),
        (evaluation.separations, {"rows": 0}, TypeError, "rows must be"),
        (evaluation.hubs, {"within": []}, ValueError, "holds no node"),
        (evaluation.hubs, {"within": 3}, TypeError, "within must be"),
        (evaluation.composition, {"attribute": {1, 2, 3}}, TypeError, "attribute must be"),
        (evaluation.composition, {"attribute": [1, 2]}, ValueError, "has 2 values"),
    ],
)
def test_bad_options(evaluator, options, error, message):
    with pytest.raises(error, match=message):
        evaluator(nx.path_graph(3), [[0, 1]], **options)

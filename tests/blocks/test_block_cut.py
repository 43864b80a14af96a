"""`aqcm(G, cut="blocks")`."""

import copy
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_mutual_info_score as ami

from aqcm_graph import AQCM, aqcm, aqcm_communities, community_aqcm, load, plot, write_gexf, write_graphml
from aqcm_graph.cli import main
from benchmarks.quality.study import membership
from tests.strategies import generators

CHAIN = 0.01 + 0.25 * np.eye(4, k=1)
PLANTED = {
    "disassortative": ([100] * 3, 0.2 - 0.19 * np.eye(3), False),
    "sparse and disassortative": ([700] * 3, 0.009 - 0.009 * np.eye(3), False),
    "core and periphery": ([100, 400], [[0.3, 0.05], [0.05, 0.001]], False),
    "cycle": ([80] * 5, 0.003 + 0.1 * np.roll(np.eye(5), 1, axis=1), True),
    "sparse cycle": ([500] * 4, 0.0001 + 0.008 * np.roll(np.eye(4), 1, axis=1), True),
    "communities": ([50] * 6, 0.01 + 0.25 * np.eye(6), False),
}


def planted(sizes, chances, directed, seed=0):
    graph = nx.stochastic_block_model(sizes, chances, directed=directed, seed=seed, sparse=True)
    graph.graph.clear()
    return graph, np.repeat(np.arange(len(sizes)), sizes)


@pytest.fixture(scope="module")
def chain():
    graph, truth = planted([40, 50, 30, 45], CHAIN, True)
    nx.set_node_attributes(graph, {node: "abcd"[block] for node, block in enumerate(truth)}, "block")
    return graph, aqcm(graph, cut="blocks")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", PLANTED)
def test_planted_blocks_are_recovered(name, seed):
    graph, truth = planted(*PLANTED[name], seed)
    assert ami(truth, membership(aqcm(graph, cut="blocks"))) > 0.9


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("n", "m"), [(60, 200), (400, 4000), (2000, 6000)])
def test_noise_is_one_block_and_the_default_does_not_point_to_blocks(n, m, directed):
    graph = nx.gnm_random_graph(n, m, seed=0, directed=directed)
    result = aqcm(graph, cut="blocks")
    assert (len(result.communities), result.description_gain) == (1, 0)
    assert "blocks" not in repr(aqcm(graph))


def test_the_default_points_to_blocks_where_they_are_supported():
    assert 'cut="blocks" finds' in repr(aqcm(planted(*PLANTED["disassortative"])[0]))
    assert "blocks" not in repr(aqcm(planted(*PLANTED["communities"])[0]))


def test_the_nested_model_finds_cliques_that_are_too_small_for_the_flat_one():
    result = aqcm(nx.ring_of_cliques(100, 6), cut="blocks")
    tree, lengths = result.tree, result.description_lengths
    assert len(result.communities) < 40
    assert len(tree.levels[0]) > 1.5 * len(result.communities)
    assert tree.levels[tree.default_level - 1] == result.communities
    assert lengths["nested"] < lengths["flat"]
    assert f"{lengths['flat']:,.1f}" in repr(result)
    assert f"{lengths['nested']:,.1f}" in repr(result)
    assert "of the nested block model" in repr(tree.cut(level=1))


def test_no_block_has_nodes_of_two_sides():
    table = np.random.default_rng(0).random((60, 80)) < 0.1 + 0.4 * (np.arange(60)[:, None] % 2 == np.arange(80) % 2)
    for options, count in (({}, 4), ({"n_communities": 2}, 2), ({"n_communities": 7}, 7)):
        blocks = aqcm(table, cut="blocks", **options).communities
        assert len(blocks) == count
        assert all(max(block) < 60 or min(block) >= 60 for block in blocks)


def test_whole_weights_are_parallel_edges_and_others_are_left_out():
    counts = np.triu(np.random.default_rng(0).poisson(1 + 3 * np.kron(np.eye(2), np.ones((15, 15)))) + 1, 1)
    counts += counts.T
    result = aqcm(counts, cut="blocks")
    parallel = nx.from_numpy_array(counts, parallel_edges=True, create_using=nx.MultiGraph)
    assert result.communities == [[*range(15)], [*range(15, 30)]] == aqcm(parallel, cut="blocks").communities
    assert aqcm(1000 * counts, cut="blocks").description_lengths == result.description_lengths
    assert "count as parallel edges" in repr(result)
    other = aqcm(counts / 7, cut="blocks")
    assert len(other.communities) == 1
    assert "not used" in repr(other)


@settings(max_examples=25)
@given(generators, st.integers(0, 12), st.booleans())
def test_any_graph_gets_a_partition_with_a_tree_and_any_number_of_blocks(random, n, directed):
    graph = nx.gnp_random_graph(n, random.random() ** 2, seed=int(random.integers(99)), directed=directed)
    for count in (None, *random.integers(1, n + 1, size=2).tolist()) if n else [None]:
        result = aqcm(graph, cut="blocks", n_communities=count)
        assert sorted(node for block in result.communities for node in block) == list(graph)
        assert len(result.communities) == count if count else result.description_gain >= 0 or nx.is_bipartite(graph)
        assert n < 2 or result.tree.cut(level=result.tree.default_level).communities == result.communities
        assert result.confidence.between(0, 1).all()
        assert "lock model" in repr(result)


def test_order_library_and_threads_change_nothing(chain):
    graph, result = chain
    other = nx.DiGraph(list(graph.edges)[::-1])
    assert aqcm_communities(other, cut="blocks", n_jobs=1) == list(map(set, result.communities))
    assert community_aqcm(igraph.Graph.from_networkx(graph), cut="blocks").membership == membership(result).tolist()
    assert AQCM(affinity="graph", cut="blocks").fit(graph).labels_.tolist() == membership(result).tolist()
    assert aqcm(graph, **result.method_parameters).communities == result.communities


def test_other_cuts_of_the_same_run_are_as_without_blocks(chain):
    graph, result = chain
    default = aqcm(graph)
    assert result.hierarchy.levels == default.hierarchy.levels
    assert result.hierarchy.cut().communities == default.communities
    assert result.hierarchy.cut().tree.levels == default.tree.levels != result.tree.levels
    assert default.hierarchy.cut("blocks").tree.levels == result.tree.levels
    assert default.hierarchy.cut().description_lengths is None


def test_what_a_user_reads(chain):
    graph, result = chain
    table = result.describe("block").reset_index().set_index("name")
    for one, following in ("ab", "bc", "cd"):
        assert table.loc[one, "sends_to"].startswith(f"{table.loc[following, 'community']} (")
        assert table.loc[following, "receives_from"].startswith(f"{table.loc[one, 'community']} (")
    assert table["stability"].min() > 0.9
    nodes = result.describe_nodes().set_index("node")
    assert nodes["in_degree"].to_dict() == dict(graph.in_degree)
    assert nodes["out_degree"].to_dict() == dict(graph.out_degree)
    assert nodes["confidence"].mean() > 0.95
    axis = plot.heatmap(result, "blocks", attribute="block").yaxis
    shown = sorted(zip(axis.get_minorticklocs(), axis.get_minorticklabels(), strict=True), key=lambda pair: pair[0])
    assert "".join(label.get_text()[-1] for _, label in shown) == "abcd"


def test_saving_exports_and_pictures(chain, tmp_path):
    result = chain[1]
    result.hierarchy.save(tmp_path / "run")
    result.tree.save(tmp_path / "tree")
    reopened = [load(tmp_path / name).cut("blocks") for name in ("run", "tree")]
    for again in (*reopened, pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (again.communities, again.tree.levels) == (result.communities, result.tree.levels)
        assert again.description_lengths == result.description_lengths
    write_gexf(result, tmp_path / "blocks.gexf")
    write_graphml(result, tmp_path / "blocks.graphml")
    assert list(nx.get_node_attributes(nx.read_graphml(tmp_path / "blocks.graphml"), "community").values()) == list(
        membership(result)
    )
    plot.explore(result, tmp_path / "map.html")
    assert all(draw(result).has_data() for draw in (plot.network, plot.communities, plot.tree))


def test_the_command(chain, tmp_path, capsys):
    nx.to_pandas_edgelist(chain[0]).to_csv(tmp_path / "edges.csv", index=False)
    files = ["-o", tmp_path / "out.csv", "--save", tmp_path / "run", "--tree", tmp_path / "tree.csv"]
    assert main([str(tmp_path / "edges.csv"), "--directed", "--cut", "blocks", *map(str, files)]) == 0
    saved = [[[int(node) for node in block] for block in level] for level in load(tmp_path / "run").tree.levels]
    assert saved == chain[1].tree.levels
    assert pd.read_csv(tmp_path / "tree.csv").shape[1] == 1 + len(chain[1].tree.levels)
    assert "Directed block model from AQCM's exact hierarchy: 4 blocks" in capsys.readouterr().err
    assert pd.read_csv(tmp_path / "out.csv").sort_values("node")["community"].tolist() == membership(chain[1]).tolist()


@pytest.mark.parametrize(
    "options",
    [{"resolution": 1}, {"min_size": 3}, {"max_size": 9}, {"fixed": {0: 1}}, {"level": 1}, {"features": np.eye(8)}],
)
def test_options_that_make_no_sense_are_refused(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} contradicts cut='blocks'"):
        aqcm(nx.barbell_graph(4, 0), cut="blocks", **options)


def test_negative_edges_points_and_new_nodes_are_refused(chain):
    with pytest.raises(ValueError, match="negative weights"):
        aqcm(nx.Graph([(0, 1, {"weight": -1}), (1, 2)]), cut="blocks", signed=True)
    with pytest.raises(ValueError, match="points"):
        AQCM(cut="blocks").fit(np.random.default_rng(0).random((20, 2)))
    with pytest.raises(ValueError, match="fit the larger graph"):
        chain[1].assign(chain[0])

"""The community around seeds, against a slow version and against planted communities."""

import copy
import gc
import pickle
import random
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import igraph
import networkx as nx
import numpy as np
import pytest

from aqcm_graph import local_community
from aqcm_graph.api import local
from aqcm_graph.methods.seeds.closeness import closeness_of
from aqcm_graph.network import as_network
from aqcm_graph.network.edges import Edges

any_seeds = pytest.mark.filterwarnings("ignore:the seeds may not")
no_warning = pytest.mark.filterwarnings("error")


def blocks(seed=0):
    """Six blocks of 30."""
    return nx.planted_partition_graph(6, 30, 0.4, 0.02, seed=seed)


def weighted(graph, seed=0):
    """With weights that leave no ties."""
    draw = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: draw.uniform(0.5, 2) for edge in graph.edges}, "weight")
    return graph


def slow(graph, seeds):
    """The method as the manual states it, on a dense matrix: the community, and the scores that it was cut from."""
    matrix = nx.to_numpy_array(graph, range(len(graph)))
    linked = (matrix != 0) * 1.0
    n_edges = linked.sum(axis=1)
    closeness = linked * (linked @ linked + 1) / np.minimum.outer(n_edges, n_edges)
    matrix = np.sign(matrix) * np.sqrt(abs(matrix)) * closeness
    degree, positive = matrix.clip(0).sum(axis=1), nx.from_numpy_array(matrix.clip(0))

    def judged(nodes, size_power, piece_power):
        p, q = matrix[np.ix_(nodes, nodes)].sum() / degree[nodes].sum(), degree[nodes].sum() / degree.sum()
        if len(nodes) == len(graph):
            return SimpleNamespace(nodes=nodes, quality=0, separation=1, pieces=1)
        pieces = sum(not piece.isdisjoint(seeds) for piece in nx.connected_components(positive.subgraph(nodes)))
        held = np.mean(matrix[np.ix_(seeds, nodes)].clip(0).sum(axis=1) / degree[seeds])
        factor = held**0.5 / len(nodes) ** size_power / pieces**piece_power if p > q else 1
        quality = (p - q) / (1 - q) ** 0.5 * factor
        return SimpleNamespace(nodes=nodes, quality=quality, separation=(p - q) / (1 - q), pieces=pieces)

    def cut(sources, powers, most=None):
        start = np.zeros(len(graph))
        start[sources] = 0.85 / len(sources)
        start[seeds] += 0.15 / len(seeds)
        first = matrix @ (start / degree)
        scores = (first + matrix @ (first * (first > 2e-5 * n_edges) / degree)).clip(0) / np.sqrt(degree)
        scores[seeds] = 0
        ranking = seeds + [node for node in np.argsort(-scores).tolist() if scores[node] > 0]
        cuts = [judged(ranking[:size], *powers) for size in range(len(ranking[:most]), len(seeds) - 1, -1)]
        return SimpleNamespace(**vars(max(cuts, key=quality_of)), ranking=ranking, scores=scores / scores.max())

    def quality_of(found):
        return round(found.quality, 7)

    core = cut(cut(seeds, (0.5, 0)).nodes, (0.5, 0))
    size = 2 * len(seeds) + 1
    wide = last = cut(seeds, (0.2, 1), size)
    while size <= len(last.ranking) and size < len(wide.nodes) * min(3 * (wide.pieces / wide.separation) ** 2, 30):
        last, size = cut(last.ranking[:size], (0.2, 1), 2 * size + 1), 2 * size + 1
        wide = max(wide, last, key=quality_of)
    for _ in range(3):
        wide = max(wide, cut(wide.nodes, (0.2, 1), 2 * len(wide.nodes) + 1), key=quality_of)
    wide = cut(wide.nodes, (0, 1), len(wide.nodes) + len(wide.nodes) // 10)
    among = np.ix_(core.nodes, core.nodes)
    tightness = closeness[among].sum() / max(linked[among].sum(), 1)
    is_part = tightness < 0.6 or core.pieces == len(seeds) > wide.pieces == 1
    found = wide if is_part and wide.separation > tightness else core
    return set(found.nodes), found.scores


@any_seeds
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_the_slow_version(seed, signed):
    graph = weighted(blocks(seed) if seed % 2 else nx.connected_watts_strogatz_graph(150, 6, 0.2, seed=seed), seed)
    for edge in list(graph.edges)[::15] if signed else []:
        graph.edges[edge]["weight"] *= -1
    seeds = sorted(random.Random(seed).sample(range(60), 1 + seed % 3))
    members, scores = slow(graph, seeds)
    assert local_community(graph, seeds, signed=signed) == members
    found = local_community(graph, seeds, signed=signed, ranked=True)["score"].drop(seeds)
    assert np.allclose(found.reindex(range(len(graph)), fill_value=0), scores, atol=1e-5)


@no_warning
@pytest.mark.parametrize("seeds", [[31], [31, 40, 59]])
@pytest.mark.parametrize("seed", range(3))
def test_a_planted_block_is_found(seed, seeds):
    assert local_community(blocks(seed), seeds) == set(range(30, 60))


def test_members_that_are_tied_loosely_are_seldom_left_out():
    assert sum(not local_community(blocks(seed), [31, 40, 59]) >= set(range(30, 60)) for seed in range(60, 130)) <= 3


@pytest.mark.parametrize("size", [3, 5, 40])
def test_every_member_of_a_clique_in_a_ring_finds_it(size):
    network = as_network(nx.ring_of_cliques(20, size))
    assert all(local_community(network, node) == set(range(size, 2 * size)) for node in range(size, 2 * size))


def test_a_block_is_found_where_the_walk_is_truncated_after_one_step():
    labels = np.arange(1200) // 400
    upper = np.triu(np.random.default_rng(0).random((1200, 1200)) < np.where(labels[:, None] == labels, 0.7, 0.1), 1)
    assert local_community((upper + upper.T).astype(float), 500) == set(range(400, 800))


@pytest.mark.parametrize("seeds", [[210], [210, 300, 399]])
def test_a_large_sparse_block_is_not_cut_short(seeds):
    found = local_community(nx.planted_partition_graph(8, 200, 0.06, 0.0007, seed=0), seeds)
    assert len(found ^ set(range(200, 400))) <= 6


def test_the_closeness_of_nodes_with_many_neighbours_is_estimated_well():
    matrix = as_network(nx.gnp_random_graph(400, 0.6, seed=0)).adjacency.sorted_indices()
    dense, degree = matrix.toarray(), matrix.sum(axis=1)
    exact = ((dense @ dense + 1) / np.minimum.outer(degree, degree))[matrix.nonzero()]
    errors = closeness_of(Edges.of_matrix(matrix)).weights - exact
    assert abs(errors.mean()) < 0.01 and 0 < abs(errors).max() < 0.2


def test_a_community_may_be_most_of_the_graph_or_all_of_it():
    graph = nx.disjoint_union(nx.complete_graph(40), nx.complete_graph(6))
    graph.add_edge(0, 40)
    assert local_community(graph, 3) == set(range(40))
    assert local_community(nx.complete_graph(100), 3) == set(range(100))


@no_warning
def test_a_node_without_edges_is_alone():
    graph = nx.Graph([(0, 1), (1, 2), (3, 3)])
    assert local_community(graph, 3) == local_community(nx.empty_graph(5), 3) == {3}
    assert local_community(graph, 3, ranked=True).to_dict("index") == {3: {"score": 1, "member": True}}


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_weights_alone_can_make_the_community(scale):
    graph = nx.complete_graph(40)
    nx.set_edge_attributes(graph, {(u, v): scale * (5 if u // 10 == v // 10 else 1) for u, v in graph.edges}, "w")
    assert local_community(graph, 12, weight="w") == set(range(10, 20))
    assert local_community(graph, 12, weight=None) == set(graph)


def test_a_network_answers_with_and_without_its_weights():
    network = as_network(np.kron(np.eye(4), np.ones((10, 10))) * 9 + 1)
    assert [len(local_community(network, 0, weight)) for weight in ("weight", None, "weight")] == [10, 40, 10]
    with pytest.raises(ValueError, match="no edge has the attribute"):
        local_community(network, 0, "length")


def test_negative_weights_need_signed_and_then_push_apart():
    matrix = np.kron(np.eye(3), np.ones((8, 8)))
    matrix[:8, 8], matrix[8, :8], matrix[8, 9:16], matrix[9:16, 8] = 1, 1, 0, 0
    assert local_community(matrix, 0) == set(range(9))
    matrix[2:8, 8] = matrix[8, 2:8] = -1
    assert local_community(matrix, 0, signed=True) == set(range(8))
    with pytest.raises(ValueError, match="signed=True"):
        local_community(matrix, 0)


def test_directions_are_dropped():
    graph = blocks()
    assert local_community(nx.DiGraph(list(graph.edges)), 59) == set(range(30, 60))


@any_seeds
def test_order_and_library_change_nothing():
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(200, 4, 0.1, seed=1), "n{}".format)  # full of ties
    edges = [(v, u) for u, v in random.Random(0).sample(list(graph.edges), graph.size())]
    others = [nx.Graph(edges), igraph.Graph.TupleList(edges), nx.to_pandas_adjacency(graph), as_network(graph)]
    before = copy.deepcopy(graph)
    expected = local_community(graph, ["n3", "n9", "n20"], ranked=True)
    assert all(local_community(other, ["n20", "n3", "n9", "n3"], ranked=True).equals(expected) for other in others)
    assert nx.utils.graphs_equal(graph, before)


def test_the_ranking_starts_with_the_seeds_and_then_the_community():
    table = local_community(blocks(), [40, 31], ranked=True)
    assert table.index[:2].tolist() == [31, 40] and table.index.is_unique
    assert set(table.index[table["member"]]) == set(table.index[:30]) == set(range(30, 60))
    assert table["score"].is_monotonic_decreasing and table["score"].iloc[0] == 1 and table["score"].iloc[-1] > 0
    assert len(table) > 60


@pytest.mark.parametrize(
    ("graph", "seeds", "groups"),
    [
        (nx.ring_of_cliques(30, 5), [2, 77, 3], r"\[2, 3\], \[77\]"),
        (nx.ring_of_cliques(30, 5), [2, 7], r"\[2\], \[7\]"),
        (blocks(), [1, 100, 2, 101, 170], r"\[1, 2\], \[100, 101\], \[170\]"),
        (nx.disjoint_union(nx.complete_graph(5), nx.empty_graph(1)), [0, 1, 5], r"\[0, 1\], \[5\]"),
    ],
)
def test_seeds_that_do_not_belong_together_are_reported(graph, seeds, groups):
    with pytest.warns(UserWarning, match=groups + ";") as caught:
        assert local_community(graph, seeds) >= set(seeds)
    assert caught[0].filename == __file__


@no_warning
def test_seeds_far_apart_are_not_reported_without_clear_communities():
    assert local_community(nx.random_regular_graph(6, 2000, seed=0), [0, 1, 2]) >= {0, 1, 2}


@no_warning
def test_a_whole_community_may_be_the_seeds():
    assert local_community(blocks(), range(30, 60)) == set(range(30, 60))


@no_warning
def test_a_bare_seed_may_be_a_tuple_or_text():
    ring = nx.ring_of_cliques(6, 4)
    pairs, words = nx.relabel_nodes(ring, lambda node: divmod(node, 4)), nx.relabel_nodes(ring, "n{}".format)
    clique = {(1, place) for place in range(4)}
    assert local_community(pairs, (1, 2)) == local_community(pairs, ((1, 2), (1, 3))) == clique
    assert local_community(pairs, (1, 2), ranked=True).index[0] == (1, 2)
    assert local_community(words, "n6") == {"n4", "n5", "n6", "n7"}
    for seeds in np.int64(6), (6, 7), np.array([6, 7]), iter([6, 7]), {6}:
        assert local_community(ring, seeds) == {4, 5, 6, 7}


@pytest.mark.parametrize("convert", [lambda graph: graph, as_network])
@pytest.mark.parametrize(
    ("seeds", "message"),
    [
        ([], "seeds is empty"),
        ("12", "the seed '12' is not in the graph$"),
        (1, "its labels are text, such as '1'"),
        (["1", "x", None], "the seeds 'x', None are not"),
        ([["1"]], r"the seed \['1'\] is not"),
        (("1", "x"), "is no node, and as a collection of nodes, the seed 'x'"),
    ],
)
def test_wrong_seeds_are_named(convert, seeds, message):
    with pytest.raises(ValueError, match=message):
        local_community(convert(nx.path_graph("123")), seeds)


def test_a_mask_is_not_taken_for_the_nodes_0_and_1():
    with pytest.raises(TypeError, match="mask"):
        local_community(nx.path_graph(4), np.arange(4) > 2)


def test_a_query_touches_and_allocates_no_more_on_a_larger_graph():
    for count in 200, 4000:
        network = as_network(nx.ring_of_cliques(count, 5))
        local_community(network, 7, weight=None)
        tracemalloc.start()
        assert local_community(network, 502, weight=None) == set(range(500, 505))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        (work,) = local._searchers[network][None, False]._idle
        assert np.count_nonzero(work.reached) < 60 and peak < 20_000
        assert not any(array.any() for array in work if array is not work.reached)


def test_what_is_prepared_is_not_pickled_and_goes_with_the_network():
    network = as_network(blocks())
    before = pickle.dumps(network)
    local_community(network, 0)
    assert pickle.dumps(network) == before
    searcher = weakref.ref(local._searchers[network]["weight", False])
    del network
    gc.collect()
    assert searcher() is None


def test_threads_may_share_a_network():
    graph = nx.planted_partition_graph(8, 100, 0.12, 0.01, seed=0)
    alone, shared = as_network(graph), as_network(graph)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda node: local_community(shared, node), range(200)))
    assert found == [local_community(alone, node) for node in range(200)]

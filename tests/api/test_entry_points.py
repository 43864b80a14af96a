"""One suite for every entry point in both modes, on the graphs that have broken other tools."""

import copy

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from aqcm_graph import AQCM, aqcm, aqcm_communities, aqcm_partitions, community_aqcm
from tests.strategies import sets, triangles

HALVES = sets([range(3), range(3, 6)])


def as_igraph(graph):
    number = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    other = igraph.Graph(len(graph), [(number[u], number[v]) for u, v, _ in edges], directed=graph.is_directed())
    other.vs["name"] = list(graph)
    for name in {name for _, _, data in edges for name in data}:
        other.es[name] = [data.get(name) for _, _, data in edges]
    return other


def through_igraph(graph, weight="weight", **options):
    other = as_igraph(graph)
    weights = None if weight == "weight" and not other.is_weighted() else weight
    return sets(other.vs[part]["name"] for part in community_aqcm(other, weights, **options))


def through_estimator(graph, **options):
    labels, nodes = AQCM(affinity="graph", **options).fit(graph).labels_, list(graph)
    return sets([nodes[at] for at in np.flatnonzero(labels == label)] for label in set(labels) - {-1})


def through_partitions(graph, **options):
    """The partition with the highest modularity, after checking that all run from fine to coarse."""
    partitions = list(aqcm_partitions(graph, **options))
    assert all(nx.community.is_partition(graph, partition) for partition in partitions)
    assert [len(partition) for partition in partitions] == sorted(set(map(len, partitions)), reverse=True)
    weight = options.get("weight", "weight")
    if len(partitions) == 1:
        return sets(partitions[0])
    return sets(max(partitions, key=lambda partition: nx.community.modularity(graph, partition, weight)))


ENTRY_POINTS = {
    "aqcm": lambda graph, **options: sets(aqcm(graph, **options)),
    "aqcm on igraph": lambda graph, **options: sets(aqcm(as_igraph(graph), **options)),
    "community_aqcm": through_igraph,
    "aqcm_communities": lambda graph, **options: sets(aqcm_communities(graph, **options)),
    "aqcm_partitions": through_partitions,
    "AQCM": through_estimator,
}
every_entry_point = pytest.mark.parametrize("entry", ENTRY_POINTS)
with_weight_option = pytest.mark.parametrize("entry", [name for name in ENTRY_POINTS if name != "AQCM"])
with_cut_option = pytest.mark.parametrize("entry", [name for name in ENTRY_POINTS if name != "aqcm_partitions"])


@pytest.fixture(params=["exact", "sparse"])
def mode(request):
    return request.param


@pytest.fixture
def find(entry, mode):
    def found(graph, **options):
        before = copy.deepcopy(graph)
        communities = ENTRY_POINTS[entry](graph, mode=mode, **options)
        assert nx.utils.graphs_equal(graph, before)
        return communities

    return found


def bridged(weight, name="weight"):
    graph = triangles()
    graph.edges[2, 3][name] = weight
    return graph


@every_entry_point
@pytest.mark.parametrize(
    "labels",
    [
        "abcdef",
        [(row, column) for row in range(2) for column in range(3)],
        [frozenset([node, "x"]) for node in range(6)],
        [1, "1", 2.5, "b", (0,), b"c"],
        ["\\1", "\\2", "\\alpha", "\\4", "\\5", "\\6"],
    ],
)
def test_labels_are_the_callers(find, labels):
    assert find(nx.relabel_nodes(triangles(), dict(enumerate(labels)))) == sets([labels[:3], labels[3:]])


@every_entry_point
def test_a_node_without_edges_is_alone(find):
    graph = triangles()
    graph.add_node(6)
    assert find(graph) == HALVES | sets([[6]])


@with_cut_option
def test_a_node_without_edges_is_in_no_group(find):
    graph = triangles()
    graph.add_node(6)
    assert find(graph, cut="density") == HALVES


@every_entry_point
def test_no_community_spans_two_components(find):
    assert find(nx.disjoint_union(triangles(), triangles())) == sets(range(first, first + 3) for first in (0, 3, 6, 9))


@every_entry_point
def test_a_heavy_bridge_holds_its_ends_together(find):
    assert any({2, 3} <= community for community in find(bridged(50)))


def test_every_library_gives_the_same_and_scores_with_the_weights_of_the_fit(mode):
    graph = bridged(50)
    result = aqcm(graph, mode=mode, resolution=1)
    for other in (as_igraph(graph), nx.to_scipy_sparse_array(graph), nx.to_numpy_array(graph)):
        assert aqcm(other, mode=mode, resolution=1).communities == result.communities
    weights = [weight for _, _, weight in graph.edges(data="weight", default=1)]
    clustering = community_aqcm(as_igraph(graph), weights, mode=mode, resolution=1)
    assert clustering.modularity == pytest.approx(nx.community.modularity(graph, result.communities))


@with_weight_option
def test_weights_can_be_ignored_renamed_or_listed(find, entry):
    assert find(bridged(50), weight=None) == HALVES
    assert find(bridged(50, "strength"), weight="strength") == find(bridged(50)) != HALVES
    if entry != "aqcm_partitions":
        assert find(triangles(), weight=[1, 1, 1, 50, 1, 1, 1]) == find(bridged(50))


@with_weight_option
def test_a_mistyped_attribute_lists_those_there_are(find):
    with pytest.raises(ValueError, match=r"'wieght'.*'weight'"):
        find(bridged(50), weight="wieght")


@every_entry_point
def test_parallel_edges_add_up(find):
    graph = nx.MultiGraph(triangles())
    graph.add_edge(2, 3, weight=5)
    assert find(graph) == find(bridged(6)) != HALVES


@every_entry_point
def test_self_loops_are_ignored(find):
    graph = triangles()
    graph.add_edge(2, 2, weight=2)
    assert find(graph) == HALVES


@every_entry_point
@pytest.mark.parametrize("weight", [-1, np.inf, "3", "heavy", 1j, 10**400])
def test_a_bad_weight_names_its_edge(find, weight):
    with pytest.raises(ValueError, match=r"edge \(2, 3\)"):
        find(bridged(weight))


@every_entry_point
def test_a_nan_weight_names_its_edge(find):
    with pytest.raises(ValueError, match=r"edge \(2, 3\) has weight nan"):
        find(bridged(float("nan")))


@every_entry_point
def test_zero_weights_are_no_edges(find):
    graph = triangles()
    nx.set_edge_attributes(graph, 0, "weight")
    assert find(graph) == sets([node] for node in graph)


@every_entry_point
@pytest.mark.parametrize("factor", [1e-12, 1e12])
def test_the_scale_of_the_weights_changes_nothing(find, factor):
    graph, scaled = nx.les_miserables_graph(), nx.Graph()
    scaled.add_weighted_edges_from((u, v, weight * factor) for u, v, weight in graph.edges(data="weight"))
    assert find(scaled) == find(graph)


@every_entry_point
@pytest.mark.parametrize(
    ("n", "edges", "expected"),
    [(0, [], []), (1, [], [[0]]), (2, [], [[0], [1]]), (2, [(0, 1)], [[0, 1]]), (3, [(0, 1)], [[0, 1], [2]])],
)
def test_tiny_graphs(find, n, edges, expected):
    graph = nx.empty_graph(n)
    graph.add_edges_from(edges)
    assert find(graph) == sets(expected)


@every_entry_point
@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph(70), nx.star_graph(70), nx.cycle_graph(70), nx.grid_2d_graph(9, 9), nx.karate_club_graph()],
    ids=["clique", "star", "cycle", "grid", "karate"],
)
def test_ties_break_alike_in_any_order(find, graph):
    random, nodes, edges = np.random.default_rng(0), list(graph), list(graph.edges(data=True))
    random.shuffle(nodes)
    random.shuffle(edges)
    shuffled = nx.empty_graph(nodes)
    shuffled.add_edges_from((v, u, data) for u, v, data in edges)
    assert nx.community.is_partition(graph, find(graph))
    assert find(shuffled) == find(graph)


@every_entry_point
def test_a_directed_graph_with_sources_and_sinks(find):
    sides = [range(6), range(6, 12)]
    graph = nx.DiGraph([(u, v) for side in sides for u in side for v in side if u < v] + [(4, 7)])
    assert find(graph) == sets(sides)


def test_directions_are_used(mode):
    graph = nx.gnm_random_graph(60, 200, seed=1, directed=True)
    assert aqcm(graph, mode=mode).hierarchy.levels != aqcm(graph.to_undirected(), mode=mode).hierarchy.levels


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32, np.longdouble, np.complex128])
def test_any_scipy_matrix(layout, dtype, mode):
    dense = nx.to_numpy_array(triangles()).astype(dtype)
    wide = sparse.csr_array(dense)
    wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
    for matrix in (dense, wide.asformat(layout), sparse.csr_matrix(dense).asformat(layout)):
        assert sets(aqcm(matrix, mode=mode)) == sets(aqcm_communities(matrix, mode=mode)) == HALVES
        assert AQCM(affinity="graph", mode=mode).fit_predict(matrix).tolist() == [0, 0, 0, 1, 1, 1]


@pytest.fixture(scope="module")
def long_path():
    return nx.path_graph(100_000)


@every_entry_point
def test_the_exact_path_refuses_a_large_graph(entry, long_path, monkeypatch):
    monkeypatch.setattr("aqcm_graph.runtime.limits.available_memory", lambda: 16e9)
    with pytest.raises(ValueError, match=r"100,000 nodes needs about 90\.0 GB.*mode=\"sparse\""):
        ENTRY_POINTS[entry](long_path, mode="exact")


def test_a_large_graph_takes_the_sparse_path(long_path):
    result = aqcm(long_path)
    assert (result.method_name, result.hierarchy.cut("paper").method_parameters["mode"]) == (
        "AQCM (auto, sparse)",
        "sparse",
    )
    assert sum(max(one) - min(one) + 1 for one in result.communities) == 100_000
    assert len(result.hierarchy.levels) < 40


def test_igraph_gets_its_own_types():
    graph = igraph.Graph.Famous("Zachary")
    assert type(community_aqcm(graph)) is igraph.VertexClustering
    assert type(community_aqcm(graph, cut="density")) is igraph.VertexCover
    assert [sets(level) for level in community_aqcm(graph, return_levels=True)] == list(
        map(sets, aqcm_partitions(graph))
    )
    assert graph.vs.attributes() == []


@pytest.mark.parametrize(
    ("options", "shaped"),
    [
        ({}, False),
        ({"resolution": 2}, False),
        ({"cut": "overlap"}, False),
        ({"cut": "paper"}, True),
        ({"level": 1}, True),
    ],
)
def test_the_parameters_name_the_diffusion_and_the_merger_only_where_they_count(options, shaped):
    graph, settings = nx.les_miserables_graph(), {"mode": "sparse", "k": 5, "t": 5.0, "tau": 0.1}
    result = aqcm(graph, **options, **settings)
    assert (result.communities != aqcm(graph, **options).communities) == shaped
    assert {name: result.method_parameters[name] for name in settings} == (
        settings if shaped else dict.fromkeys(settings)
    )
    assert result.tree.cut(level=1).method_parameters["tau"] is None
    if "level" not in options:
        assert aqcm(graph, **result.method_parameters).communities == result.communities


def test_an_igraph_edge_without_a_weight_counts_as_1_in_the_modularity():
    graph = igraph.Graph.Famous("Zachary")
    graph.es["weight"] = given = [None] + [2, 3, 5, 1, 1, 4, 2] * 11
    for found in (community_aqcm(graph, "weight"), *community_aqcm(graph, "weight", return_levels=True)):
        resolution = found._modularity_params["resolution"]
        expected = graph.modularity(found.membership, [1, *given[1:]], resolution)
        assert found.modularity == found.recalculate_modularity() == pytest.approx(expected)
        assert found.graph is graph
    assert graph.es["weight"] == given

import pickle

import networkx as nx
import numpy as np
import pytest

from aqcm_graph import aqcm, diffusion_similarity
from tests import slow
from tests.strategies import sets, triangles


@pytest.fixture(scope="module")
def graph():
    novel = nx.les_miserables_graph()
    novel.add_node("Nobody")
    return novel


@pytest.fixture(scope="module")
def hierarchy(graph):
    return aqcm(graph).hierarchy


def test_clusters_agree_with_levels_and_with_each_other(graph, hierarchy):
    S, row = diffusion_similarity(graph), {node: at for at, node in enumerate(graph)}
    on_levels = {one for level in hierarchy.levels for one in sets(level) if len(one) > 1}
    assert sorted(map(sorted, on_levels)) == sorted(cluster.members for cluster in hierarchy.clusters)
    for cluster in hierarchy.clusters:
        assert set(cluster.members) == {node for child in cluster.children for node in child.members}
        assert all(cluster in child.parents for child in cluster.children)
        assert cluster.members in hierarchy.levels[cluster.level - 1]
        assert cluster.density == pytest.approx(slow.density(S, [row[node] for node in cluster.members]))
        assert hierarchy.cluster(cluster.id) == hierarchy.cluster(cluster.members) == cluster
    assert hierarchy.root.parents == []
    assert hierarchy.cut(level=2).communities == hierarchy.levels[1]


def test_chain(hierarchy):
    assert hierarchy.chain("Valjean") == [one for one in hierarchy.clusters if "Valjean" in one.members]
    assert hierarchy.chain("Nobody") == [hierarchy.root]
    with pytest.raises(ValueError, match="'Hamlet' is not a node"):
        hierarchy.chain("Hamlet")


def test_a_branch_is_a_hierarchy_of_its_own(graph, hierarchy):
    top = next(cluster for cluster in hierarchy.chain("Valjean") if cluster.size > 15)
    branch = hierarchy.branch(top)
    assert (branch.nodes, branch.root.density) == (top.members, top.density)
    assert sets(one.members for one in branch.clusters) < sets(one.members for one in hierarchy.clusters)
    assert nx.community.is_partition(graph.subgraph(top.members), branch.cut(n_communities=2).communities)
    recomputed = pickle.loads(pickle.dumps(branch))
    assert recomputed.cut("density").expand().to_pandas().equals(branch.cut("density").expand().to_pandas())
    assert hierarchy.branch(["Valjean"]).cut().communities == [["Valjean"]]


def test_the_dag_in_both_libraries(graph, hierarchy):
    dag, other = hierarchy.to_networkx(), hierarchy.to_igraph()
    assert nx.is_directed_acyclic_graph(dag)
    assert {vertex for vertex in dag if not dag.out_degree(vertex)} == set(graph)
    for cluster in hierarchy.clusters:
        name = f"cluster {cluster.id}"
        assert dag.nodes[name] == {"size": cluster.size, "density": cluster.density, "level": cluster.level}
        assert nx.descendants(dag, name) & set(graph) == set(cluster.members)
    assert set(dag.edges) == {(other.vs[u]["name"], other.vs[v]["name"]) for u, v in other.get_edgelist()}
    assert other.vs["size"] == [size for _, size in dag.nodes(data="size")]


def test_cluster_names_avoid_the_labels():
    hierarchy = aqcm(nx.relabel_nodes(triangles(), lambda node: f"cluster {node + 4}")).hierarchy
    assert len(hierarchy.to_networkx()) == 6 + len(hierarchy.clusters)


def test_a_result_pickles_without_the_similarity():
    result = aqcm(nx.random_geometric_graph(1500, 0.04, seed=1), cut="density")
    data = pickle.dumps(result)
    assert len(data) < 1500**2 / 2
    copy = pickle.loads(data)
    assert copy.expand().communities == result.expand().communities
    assert copy.hierarchy.refine().levels == result.hierarchy.refine().levels
    assert copy.hierarchy.cut().communities == result.hierarchy.cut().communities


def test_a_result_describes_itself(graph, hierarchy):
    result = hierarchy.cut("density")
    table = result.to_pandas()
    assert "Nobody" in result.unclustered
    assert set(table.node[table.community.isna()]) == set(result.unclustered)
    assert table.dropna().groupby("node").community.agg(list).to_dict() == result.to_node_community_map()
    assert list(table.node.unique()) == list(graph)
    assert [cluster.members for cluster in result.clusters] == result.communities
    assert result.node_coverage == 1 - len(result.unclustered) / len(graph)
    for text in (repr(result), result._repr_html_()):
        assert f"{len(result.communities)} communities of 78 nodes" in text
        assert len(text) < 300


@pytest.mark.parametrize("nodes", [["Valjean"], ["Myriel", "Napoleon"], ["Marius", "Cosette", "Marius"], ["Nobody"]])
def test_the_chain_of_several_nodes_holds_them_all(hierarchy, nodes):
    for one in (hierarchy, hierarchy.tree):
        expected = [cluster for cluster in one.clusters if set(nodes) <= set(cluster.members)]
        assert expected[-1] == one.root
        for collection in (list, set, tuple, iter, np.array):
            assert one.chain(collection(nodes)) == expected
        assert one.chain(expected[0])[0] == expected[0] == one.cluster(expected[0].members)
        assert one.chain(nodes[0]) == one.chain(nodes[:1])


def test_a_tuple_that_is_a_node_is_no_collection():
    tree = aqcm(nx.relabel_nodes(nx.barbell_graph(4, 0), {7: (0, 1)})).tree
    assert all((0, 1) in cluster.members for cluster in tree.chain((0, 1)))
    assert (0, 1) not in tree.chain([0, 1])[0].members
    for nodes, message in (([], "no nodes"), ([0, 99], "99 is not a node"), ([[0]], r"\[0\] is not"), ("ab", "'ab'")):
        with pytest.raises(ValueError, match=message):
            tree.chain(nodes)

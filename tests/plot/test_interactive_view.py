from collections import Counter

import networkx as nx

from aqcm_graph import aqcm, plot
from tests.plot.drawn import AWKWARD, awkward, novel


def test_the_sectors_are_the_edges_of_the_dag():
    result = novel()[1]
    trace = plot.interactive(result).data[0]
    names = {key: label.removeprefix("↪ ").split("<br>")[0] for key, label in zip(trace.ids, trace.labels, strict=True)}
    edges = [(names[parent], names[key]) for key, parent in zip(trace.ids, trace.parents, strict=True) if parent]
    assert sorted(edges) == sorted(result.hierarchy.to_networkx().edges)
    assert sum("<b>community" in label and "↪" not in label for label in trace.labels) == len(result.communities)
    totals = Counter()
    for parent, value in zip(trace.parents, trace.values, strict=True):
        totals[parent] += value
    assert all(totals.get(key, value) == value for key, value in zip(trace.ids, trace.values, strict=True))


def test_a_partition_opens_on_its_communities_named_by_their_hubs():
    graph = nx.les_miserables_graph()
    result = aqcm(graph)
    trace = plot.interactive(result, attribute={node: node[0] for node in graph}).data[0]
    depth = {"": 0}
    for key, parent in zip(trace.ids, trace.parents, strict=True):
        depth[key] = depth[parent] + 1
    shown = [label for key, label in zip(trace.ids, trace.labels, strict=True) if depth[key] <= trace.maxdepth]
    for number, members in enumerate(result.communities):
        (label,) = (label for label in shown if f"community {number}<" in label)
        inside = dict(graph.subgraph(members).degree(weight="weight"))
        assert any(node in label for node in members if inside[node] == max(inside.values()))
        assert f"{max(Counter(node[0] for node in members).values()) / len(members):.0%} " in label


def test_the_hierarchy_is_one_argument_away_and_its_clusters_keep_their_meaning():
    result = aqcm(nx.les_miserables_graph())
    cluster = result.hierarchy.clusters[3]
    assert (
        plot.interactive(result, show="hierarchy").data[0].labels[0].startswith(f"cluster {result.hierarchy.root.id}")
    )
    for branch in (cluster, cluster.id):
        assert (
            f"cluster {cluster.id}<br>{cluster.size} nodes" in plot.interactive(result, branch=branch).data[0].labels[0]
        )


def test_a_branch_keeps_the_ids_of_the_whole():
    result = novel()[1]
    cluster = result.clusters[1]
    root = plot.interactive(result, branch=cluster).data[0].labels[0]
    assert root.startswith(f"cluster {cluster.id}<br>{cluster.size} nodes")


def test_many_children_are_folded_and_none_is_lost():
    trace = plot.interactive(aqcm(nx.empty_graph(3000)).hierarchy).data[0]
    assert max(Counter(trace.parents).values()) <= 12
    assert set(map(str, range(3000))) <= set(trace.labels)


def test_the_file_is_self_contained_and_labels_are_no_markup(tmp_path):
    labels = plot.interactive(awkward(), tmp_path / "tree.html").data[0].labels
    assert {"&lt;b&gt;x&lt;/b&gt;", "&#36;x&#36;", "a&amp;amp;b"} <= set(labels)
    page = (tmp_path / "tree.html").read_text(encoding="utf-8")
    assert "<script src" not in page
    assert len(page) > 1_000_000


def test_a_browser_shows_labels_as_typed_zooms_on_a_click_and_finds_a_node(show, tmp_path):
    from playwright.sync_api import expect

    plot.interactive(awkward(), tmp_path / "tree.html")
    page = show((tmp_path / "tree.html").read_text(encoding="utf-8")).page
    page.wait_for_selector("g.slice")
    texts = page.locator("g.slice text")
    assert set(AWKWARD) <= set(texts.all_text_contents())
    texts.filter(has_text="community 0").click(force=True)
    expect(texts.filter(has_text="community 1")).to_have_count(0, timeout=20_000)
    page.locator("input").fill(AWKWARD[-1])
    page.keyboard.press("Enter")
    expect(texts.filter(has_text=AWKWARD[0])).to_have_count(0, timeout=20_000)
    expect(texts.get_by_text(AWKWARD[-1], exact=True)).to_have_count(1)

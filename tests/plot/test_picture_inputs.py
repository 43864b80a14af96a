import io
import random
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from aqcm_graph import AQCM, aqcm, plot
from tests.plot.drawn import AWKWARD, awkward, fresh, written

PICTURES = [
    plot.tree,
    plot.heatmap,
    partial(plot.heatmap, values="blocks"),
    plot.network,
    plot.communities,
    plot.sizes,
    plot.profile,
]
GRAPHS = {
    "no nodes": nx.empty_graph(0),
    "one node": nx.empty_graph(1),
    "two apart": nx.empty_graph(2),
    "one edge": nx.path_graph(2),
    "isolated nodes": nx.disjoint_union(nx.barbell_graph(3, 0), nx.empty_graph(2)),
}


def rendered(ax):
    ax.figure.savefig(io.BytesIO(), format="raw", dpi=30)
    return ax


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("cut", ["auto", "density"])
@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_tiny_graphs_show_every_node(graph, cut):
    result = aqcm(graph, cut=cut)
    pictures = PICTURES if cut == "auto" else PICTURES[:-2]  # the last two draw the hierarchy, whatever the cut
    tree, heatmap, _, network, *_ = (rendered(draw(result, ax=fresh())) for draw in pictures)
    labels = list(map(str, graph))
    assert [text.get_text() for text in written(network, "node") or network.texts] == (labels or ["no nodes"])
    if labels:
        assert all([label.get_text() for label in ax.get_xticklabels()] == labels for ax in (tree, heatmap))
    assert set(labels) <= {label.split("<br>")[0] for label in plot.interactive(result).data[0].labels}


def test_points_and_a_branch_of_one_node():
    hierarchy = AQCM().fit(np.random.default_rng(0).random((12, 2))).hierarchy_
    assert len(plot.network(hierarchy, ax=fresh()).texts) == 12
    tree, *_ = (rendered(draw(hierarchy.cut(), branch=[3], ax=fresh())) for draw in PICTURES)
    assert [label.get_text() for label in tree.get_xticklabels()] == ["3"]


def test_labels_show_as_typed():
    result = awkward()
    tree, heatmap, network = (rendered(draw(result, ax=fresh())) for draw in (plot.tree, plot.heatmap, plot.network))
    named = rendered(plot.communities(result, communities=[[AWKWARD[3]]], ax=fresh()))
    assert AWKWARD[3] in named.texts[0].get_text()
    for texts in (tree.get_xticklabels(), heatmap.get_xticklabels(), network.texts):
        assert set(AWKWARD) <= {text.get_text() for text in texts if not text.get_parse_math()}


def test_the_graph_and_the_random_state_stay_as_they_were():
    graph = nx.karate_club_graph()
    result, state = aqcm(graph), (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
    for draw in PICTURES:
        ax = fresh()
        assert draw(result, ax=ax) is ax
    assert state == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
    assert nx.utils.graphs_equal(graph, nx.karate_club_graph())


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda r: plot.tree(nx.path_graph(3)), TypeError, "Hierarchy or a result"),
        (lambda r: plot.tree(r, ax=[1]), TypeError, "ax must be"),
        (lambda r: plot.tree(r, branch=999), ValueError, "no cluster 999"),
        (lambda r: plot.tree(r, communities=[["x"]]), ValueError, "'x' in communities"),
        (lambda r: plot.heatmap(r, "edges"), ValueError, "values must be one of"),
        (lambda r: plot.heatmap(r.hierarchy, "blocks"), ValueError, "needs communities"),
        (lambda r: plot.network(r, positions={}), ValueError, "lacks the node 0"),
        (lambda r: plot.network(r, positions={0: (1, 2, 3)}), ValueError, "two finite numbers"),
        (lambda r: plot.network(r, positions=3), TypeError, "positions must map"),
        (lambda r: plot.network(r, positions=[]), ValueError, "positions has 0 values"),
        (lambda r: plot.network(r, labels={}), TypeError, "labels must be"),
        (lambda r: plot.network(r, branch=[]), ValueError, "branch has no nodes"),
        (lambda r: plot.network(r, branch=["x"]), ValueError, "'x' in branch"),
        (lambda r: plot.network(r, colour="red"), ValueError, "no node has the attribute 'red'"),
        (lambda r: plot.network(r, size=3), TypeError, "size must be"),
        (lambda r: plot.network(nx.path_graph(7), size=dict(enumerate("abcdefg"))), ValueError, "at most 6 categories"),
        (lambda r: plot.network(r.hierarchy, size="confidence"), ValueError, "needs a result"),
        (lambda r: plot.communities(r, level=1, communities=r), ValueError, "not both"),
        (lambda r: plot.communities(r, level=99), ValueError, "level"),
        (lambda r: plot.communities(r.communities), TypeError, "goes into communities="),
        (lambda r: plot.sizes(r, levels=[99]), ValueError, "levels 1 to"),
        (lambda r: plot.sizes(r, levels=1), TypeError, "list of integers"),
        (lambda r: plot.comparison(r), TypeError, "DataFrame"),
        (lambda r: plot.comparison(pd.DataFrame({"a": [1]}), columns=["b"]), ValueError, "no numeric column 'b'"),
        (lambda r: plot.interactive(r, 3), TypeError, "path must be"),
    ],
)
def test_errors_name_the_cause(call, error, message):
    with pytest.raises(error, match=message):
        call(aqcm(nx.barbell_graph(3, 0)))

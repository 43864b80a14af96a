"""Declared sides, hypergraphs, and tables that look like something else."""

import io
import json
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from aqcm_graph import aqcm, aqcm_communities, aqcm_temporal, load, read_network
from aqcm_graph.cli import main
from tests.files.reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RATINGS = "user_id,item_id\n1,1\n1,2\n2,1\n2,3\n"
SIDED = {("column:1", "row:1"), ("column:2", "row:1"), ("column:1", "row:2"), ("column:3", "row:2")}


def saved(frame, format):
    getattr(frame, f"to_{format}")(stream := io.BytesIO(), index=False)
    return io.BytesIO(stream.getvalue())


@pytest.mark.parametrize("format", [None, "csv", "excel", "parquet"])
def test_ratings_have_two_sides_if_declared_and_a_warning_if_not(format):
    def source():
        frame = pd.read_csv(io.StringIO(RATINGS))
        return saved(frame, format) if format else frame

    network = read_network(source(), bipartite=True)
    assert set(edges_of(network)) == SIDED
    assert dict(aqcm(network).to_pandas()[["node", "side"]].values) == {one: one[:-2] for one in network.labels}
    assert len(read_network(source(), bipartite=False)) == 3
    with pytest.warns(UserWarning, match="two kinds.*bipartite"):
        assert len(read_network(source())) == 3


def test_without_a_header_the_ids_tell():
    random = np.random.default_rng(0)
    with pytest.warns(UserWarning, match="bipartite"):
        read("".join(f"{user} {film}\n" for user, film in random.integers(1, (50, 90), (900, 2))))
    read("".join(f"{one} {other}\n" for one, other in random.integers(1, 50, (900, 2))))
    read("follower,followee\n1,1\n1,2\n2,1\n3,2\n")
    read("user,film\nann,1\nbob,2\nann,2\n")


def test_square_matrices_and_snapshots_can_have_two_sides():
    for matrix in (np.eye(3), sparse.eye_array(3)):
        assert edges_of(read_network(matrix, bipartite=True)) == {(0, 3): 1, (1, 4): 1, (2, 5): 1}
    assert set(edges_of(read(",1,2,3\n1,1,1,0\n2,1,0,1\n3,0,0,0\n", bipartite=True))) == SIDED
    series = aqcm_temporal(read("user,film,day\n1,1,1\n1,2,1\n2,3,2\n", time="day", bipartite=True)).to_pandas()
    assert series["side"].tolist() == [node[:-2] for node in series["node"]]
    with pytest.raises(ValueError, match="bipartite is for tables"):
        read_network(nx.path_graph(3), bipartite=True)


def test_the_command_names_the_flag_and_the_sides(tmp_path, capsys):
    (path := tmp_path / "ratings.csv").write_text(RATINGS)
    with warnings.catch_warnings(action="default"):
        assert main([str(path), "-q"]) == 0
    assert "give --bipartite if they are two sides, or --no-bipartite" in capsys.readouterr().err
    assert main([str(path), "-q", "--bipartite"]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["side"].value_counts().to_dict() == {"column": 3, "row": 2}


MEETINGS = [["ann", "bob", "cy"], ["ann", "bob"], ["dee", "eve", "fay", "gus"], ["gus"]]
PADDED = pd.DataFrame([dict(enumerate(members)) for members in MEETINGS])
HIF = {
    "incidences": [{"edge": edge, "node": node} for edge, nodes in enumerate(MEETINGS) for node in nodes],
    "edges": [{"edge": "empty"}],
}


def members_of(network):
    graph = network.to_networkx()
    return sorted(sorted(graph[node]) for node, side in graph.nodes(data="side") if side == "hyperedge")


@pytest.mark.parametrize(
    "source",
    [
        "ann,bob,cy\nann,bob\ndee,eve,fay,gus\ngus\n",
        "# meetings\nann bob  cy\nann bob ann\n\ndee\teve fay gus\ngus",
        '\ufeffWho 1;Who 2;Who 3;Who 4\r\n"ann";bob;cy;\r\nann;;bob;\r\ndee;eve;fay;gus\r\ngus;;;\r\n;;;\r\n',
        json.dumps(MEETINGS),
        json.dumps(HIF),
        MEETINGS,
        list(map(set, MEETINGS)),
        dict(zip("wxyz", MEETINGS, strict=True)),
        PADDED,
        pd.DataFrame({"members": MEETINGS}),
        saved(PADDED.add_prefix("member "), "excel").getvalue(),
    ],
    ids=lambda source: type(source).__name__,
)
def test_each_form_of_a_hypergraph(source):
    network = (read if isinstance(source, str | bytes) else read_network)(source, format="hyperedges")
    assert members_of(network) == sorted(MEETINGS)
    assert aqcm(network, resolution=0.5).communities == [["dee", "eve", "fay", "gus"], ["ann", "bob", "cy"]]


def test_hif_has_weights_directions_and_attributes():
    incidences = [
        {"edge": 1, "node": 1, "direction": "tail", "weight": 2},
        {"edge": 1, "node": 2, "direction": "head"},
    ]
    nodes, edges = [{"node": 1, "attrs": {"age": 7}}, {"node": "alone"}], [{"edge": 1, "weight": 3}]
    network = read(json.dumps({"network-type": "directed", "incidences": incidences, "nodes": nodes, "edges": edges}))
    assert edges_of(network) == {("1", "hyperedge:1"): 6, ("hyperedge:1", "2"): 3}
    assert dict(zip(network.labels, network.attributes["age"], strict=True))["1"] == 7
    assert "alone" in network.labels
    with pytest.raises(ValueError, match="each with 'node' and 'edge'"):
        read('{"incidences": [{"node": 1}]}')


@pytest.mark.parametrize("cut", ["auto", "overlap", "blocks", "paper"])
def test_results_have_only_the_nodes(cut, tmp_path):
    random = np.random.default_rng(0)
    sets = [10 * (number % 3) + random.choice(10, 4, replace=False) for number in range(150)]
    network = read_network([*sets, range(30)], format="hyperedges")
    assert network.n_edges == 630
    with warnings.catch_warnings(action="ignore"):
        result = aqcm(network, cut=cut)
    nodes = set(range(30))
    assert {node for one in result.communities for node in one} | set(result.unclustered) == nodes
    assert result.describe()["size"].tolist() == list(map(len, result.communities))
    assert len(result.strengths) == len(result.communities)
    assert set(result.to_pandas()["node"]) == set(result.describe_nodes()["node"]) == nodes
    assert set(result.tree.to_pandas().index) == set(result.tree.levels[-1][0]) == nodes
    assert "of 30 nodes" in repr(result)
    if cut == "auto":
        assert result.communities == [list(range(first, first + 10)) for first in (0, 10, 20)]
        assert set(result.confidence.index) == nodes
        assert aqcm_communities(network) == list(map(set, result.communities))
        result.hierarchy.save(tmp_path / "run")
        assert load(tmp_path / "run").cut().communities == result.communities


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("ann,bob,cy\nann,bob\ndee,eve,fay,gus\n", {}, 'format="hyperedges"'),
        ("# nothing\n", {"format": "hyperedges"}, "no hyperedge"),
        ("a,b\n", {"format": "hyperedges", "time": 1}, "only members"),
        (
            "oak,ash,elm,site\n3,0,1,north\n0,2,2,south\n4,1,0,east\n",
            {},
            "names of its rows in the last column, 'site'",
        ),
    ],
)
def test_errors_name_the_cause(source, options, message):
    with pytest.raises(ValueError, match=message):
        read(source, **options)


@pytest.mark.parametrize(
    "text", [",,1,2,3\n1,ann,0,1,2\n2,bob,1,0,0\n3,cy,2,0,0\n", "  1 2 3\n1 ann 0 1 2\n2 bob 1 0 0\n3 cy 2 0 0\n"]
)
def test_rows_with_a_number_and_a_name(text):
    assert edges_of(read(text)) == {("ann", "bob"): 1, ("ann", "cy"): 2}


def test_each_end_has_its_layer():
    text = "1 1 2 1 5\n2 1 3 1 7\n1 2 3 2 4\n"
    with pytest.warns(UserWarning, match="1 link between layers"):
        networks = [read(text), read(text, layer=2), read(text + "1 1 1 2 9\n")]
    networks += [
        read_network(
            pd.read_csv(
                io.StringIO("from from_layer to to_layer weight\n" + text), sep=" ", dtype={"from": str, "to": str}
            )
        )
    ]
    for network in networks:
        assert edges_of(network) == {("1", "2"): 5, ("2", "3"): 7, ("1", "3"): 4}
        assert [layer.sum() / 2 for layer in network.layers.values()] == [12, 4]


def test_a_matrix_of_pajek_is_known_by_its_content(tmp_path):
    (path := tmp_path / "net.mat").write_text('*Vertices 2\n1 "a"\n2 "b"\n*Matrix\n0 3\n0 0\n')
    assert edges_of(read_network(path)) == {("a", "b"): 3}


def test_totals_are_no_nodes():
    table = pd.crosstab(pd.Series(list("aabbcc"), name="who"), pd.Series(list("xyyzzz"), name="what"), margins=True)
    for source in (table, io.BytesIO(table.rename_axis(None).to_csv().encode())):
        with pytest.warns(UserWarning, match="'All' holds totals"):
            assert read_network(source).labels == list("abcxyz")
    assert len(read(",x,y,z\na,1,0,0\nb,0,1,1\nc,1,1,1\n")) == 6


def test_an_id_with_an_exponent():
    with pytest.warns(UserWarning, match=r"'1e\+05' and '100000'"):
        read("1e+05 7\n7 8\n8 100000\n")


@pytest.mark.parametrize("options", [{}, {"weight": None}, {"signed": True}])
def test_konect_removes_edges(options):
    text = "% asym dynamic\n1 2 -1 5000\n1 2 +1 100\n2 3 +1 100\n3 1 +1 900\n"
    assert edges_of(read(text, **options)) == {("2", "3"): 1, ("3", "1"): 1}
    assert {time: list(edges_of(one)) for time, one in read(text, time=4, **options).items()} == {
        100: [("1", "2"), ("2", "3")],
        900: [("1", "2"), ("2", "3"), ("3", "1")],
        5000: [("2", "3"), ("3", "1")],
    }


@pytest.mark.parametrize("repeats", [1, 400])
def test_konect_leaves_out_a_weight_of_one(repeats):
    assert edges_of(read("% sym positive\n" + "1 2\n" * repeats + "2 3 4\n")) == {("1", "2"): repeats, ("2", "3"): 4}

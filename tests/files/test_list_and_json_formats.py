"""SIF, LGL, adjacency lists and JSON; the formats that are refused by name; and edge lists that resemble either."""

import json

import pytest

from aqcm_graph.files import read_network

from .reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HEADER = "#script.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n"
PATH = {("a", "b"): 1, ("b", "c"): 1}
WEIGHTED = {("a", "b"): 2.5, ("b", "c"): 1}
LINKS = [{"source": "a", "target": "b", "weight": 2.5}, {"source": "b", "target": "c"}]
PLACES = [{"source": 0, "target": 1, "weight": 2.5}, {"source": 1, "target": 2}]
IDS = [{"id": name} for name in "abc"]
WRAPPED = {"nodes": [{"data": node} for node in IDS], "edges": [{"data": link} for link in LINKS]}

READ = {
    "numbers.sif": ("10 pp 11\n11 pp 12\n12 pp 13", 4, {("10", "11"): 1, ("11", "12"): 1, ("12", "13"): 1}),
    "targets.sif": ("b pp a c\nalone\n", 4, PATH),
    "tabs.sif": ("a x\tinteracts with\tb\r\n", 2, {("a x", "b"): 1}),
    "repeats.sif": ("a pp b\nb pp a\na pd b\n", 2, {("a", "b"): 2}),
    "weighted.lgl": ("# a\nb 2.5\n# b\nc 1\n# alone\n", 4, WEIGHTED),
    "whole.lgl": ("# 1\n2 5\n# 2\n3 1\n", 3, {("1", "2"): 5, ("2", "3"): 1}),
    "plain.lgl": ("# a\nb\n# b\nc\n", 3, PATH),
    "equal degrees.adjlist": (
        HEADER + "0 1 2\n1 2 0\n2 0 1\n",
        3,
        dict.fromkeys([("0", "1"), ("0", "2"), ("1", "2")], 2),
    ),
    "bare.adjlist": ("a b\nb c\nc\nalone\n", 4, PATH),
    "commas.adjlist": (HEADER + "a x,#b\n#b\n", 2, {("#b", "a x"): 1}),
    "multiline.adjlist": ("a 1\nb {'weight': np.float64(2.5), 'x': {'weight': 9}}\nb 1\nc {}\nc 0\n", 3, WEIGHTED),
    "links.json": (json.dumps({"nodes": IDS, "links": LINKS}), 3, WEIGHTED),
    "edges.json": (json.dumps({"nodes": IDS, "edges": LINKS}, indent=2), 3, WEIGHTED),
    "d3.json": (json.dumps({"nodes": [{"name": name} for name in "abc"], "links": PLACES}), 3, WEIGHTED),
    "places.json": (json.dumps({"nodes": IDS, "links": PLACES}), 3, WEIGHTED),
    "graphology.json": (
        json.dumps(
            {"nodes": [{"key": key, "attributes": {"id": id}} for key, id in ("ab", "bc", "ca")], "edges": LINKS}
        ),
        3,
        WEIGHTED,
    ),
    "one id.json": (
        json.dumps({"nodes": [{"key": "a", "attributes": {"id": 1}}, {"key": "b"}, {"key": "c"}], "edges": LINKS}),
        3,
        WEIGHTED,
    ),
    "d3 digits.json": (
        json.dumps({"nodes": [{"name": name} for name in "120"], "links": PLACES}),
        3,
        {("1", "2"): 2.5, ("0", "2"): 1},
    ),
    "early networkx.json": (json.dumps({"multigraph": False, "nodes": IDS, "links": PLACES}), 3, WEIGHTED),
    "cytoscape.cyjs": (json.dumps({"elements": WRAPPED}), 3, WEIGHTED),
    "elements.json": (json.dumps({"elements": WRAPPED["edges"] + WRAPPED["nodes"]}), 3, WEIGHTED),
}


@pytest.mark.parametrize("name", READ)
def test_by_ending_and_by_content(name, tmp_path):
    text, n_nodes, expected = READ[name]
    (tmp_path / name).write_bytes(text.encode())
    for network in (read_network(tmp_path / name), read(text), read(text.encode("utf-16"))):
        assert (len(network), edges_of(network), network.directed) == (n_nodes, expected, False)


@pytest.mark.parametrize(
    ("text", "format", "expected"),
    [
        ("a likes b\nb likes c\n", "sif", PATH),
        ("a 1 b\nb -1 c\n", "sif", PATH),
        ("1 x 2\n2 x 3\n", "sif", {("1", "2"): 1, ("2", "3"): 1}),
        ("# 0\n1 2\n2 3\n", "lgl", {("0", "1"): 2, ("0", "2"): 3}),
    ],
)
def test_doubt_names_the_option(text, format, expected):
    with pytest.raises(ValueError, match=f"set the option format to {format} or edgelist"):
        read(text)
    assert edges_of(read(text, format=format)) == expected


def test_columns_make_it_an_edge_list():
    assert edges_of(read("a likes b\nb likes c\n", columns="1,3", weight=None)) == PATH


@pytest.mark.parametrize(
    "text",
    [
        "# karate\n0 1\n0 2\n1 2\n",
        "# 1\n1 2\n1 3\n# 2\n2 3\n",
        "# citations\n704.01 704.02\n704.02 704.03\n704.03 704.01\n",
        "# friends\na,b\nb,c\nc,a\n",
        "1 2\n2 3\n#\n3 1\n",
        "2 1\n2 3\n1 3\n",
        "PAR1\tF2\nF2\tF3\nF3\tPAR1\n",
        "ann hub 1\nbob hub 2\ncy hub 1\n",
        "1 alien 2\n2 brazil 1\n2 casino 1\n",
        "source interaction target\na pp b\nb pp c\nc pp a\n",
    ],
)
def test_edge_list_stays_one(text):
    network = read(text)
    assert network.n_edges == 3 and edges_of(network) == edges_of(read(text, format="edgelist"))


@pytest.mark.parametrize(
    ("data", "name"),
    [
        ("c a remark\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("1 Ann\n2 Bob\n#\n1 2 likes\n", "TGF"),
        ("3 3\n2 3\n1 3\n1 2\n", "METIS"),
        ("% weights\n4 2 001\n2 5\n1 5 3 7\n2 7\n\n", "METIS"),
        ("DL n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET DL"),
        ("dl\nN=3\ndata:\n0 1 0\n", "UCINET DL"),
        ('// remark\ndigraph "my graph"{a -> b}', "DOT"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ('<?xml version="1.0"?><graph xmlns="http://www.cs.rpi.edu/XGMML"/>', "XGMML"),
        ("D|{\n", "graph6"),
        (b"\x89HDF\r\n\x1a\n" + bytes(40), "h5ad"),
        (b"X\n\0\0\0\3\0\4", "RDS"),
    ],
)
def test_known_format_is_refused_by_name(data, name):
    with pytest.raises(ValueError, match=name) as refusal:
        read(data)
    assert "encoding" not in str(refusal.value)


def test_option_that_names_such_a_format():
    with pytest.raises(ValueError, match="gv2gml"):
        read("a b", format="dot")


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("a pp b\nb c\n", "sif", "line 2"),
        ("b 1\n", "lgl", "line 1"),
        ("# a\nb 1,5\n", "lgl", "line 2"),
        (HEADER + "New York Boston\nBoston\n", None, "names hold spaces"),
        ("a 2\nb {}\n", None, "cut short"),
        ('{"nodes": [1, "1"], "links": []}', None, "two nodes have the id '1'"),
        ('{"nodes": ["a"], "links": [{"source": "a", "target": "z"}]}', None, "'z'"),
        ('{"id": "a", "children": []}', None, 'JSON .* "nodes"'),
        ("[" * 10**5, None, "JSON"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_mistakes_are_named(text, format, message):
    with pytest.raises(ValueError, match=message):
        read(text, format=format)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a pp b 0.5\n", "no weights"),
        ("a\tpp\tb\nb pp c\n", "lone nodes"),
        ("a pp b\nb\xa0pp\xa0c\n", "lone nodes"),
        ("a pp b\n#c pp b\n", "option comments"),
    ],
)
def test_doubtful_sif_rows_are_warned_of(text, message):
    with pytest.warns(UserWarning, match=message):
        assert edges_of(read(text, format="sif"))["a", "b"] == 1


def test_vosviewer():
    items = [{"id": 2, "label": "Ann", "weights": {"Links": 1}}, {"id": 1, "label": "Bob", "scores": {"Year": 2020}}]
    links = [{"source_id": 1, "target_id": 2, "strength": 2.5}]
    network = read(json.dumps({"network": {"items": items, "links": links}, "config": {}}))
    assert (edges_of(network), network.directed) == ({("1", "2"): 2.5}, False)
    assert network.attributes == {"label": ["Bob", "Ann"], "weight<Links>": [None, 1], "score<Year>": [2020, None]}


def test_ends_that_may_be_places_or_names():
    nodes = [{"name": 1}, {"name": 2}, {"name": 0}]
    with pytest.warns(UserWarning, match="""places; if they are their 'name', make that the "id" of each node"""):
        assert edges_of(read(json.dumps({"nodes": nodes, "links": PLACES}))) == {("1", "2"): 2.5, ("0", "2"): 1}
    mended = json.dumps({"nodes": [{"id": node["name"]} for node in nodes], "links": PLACES})
    assert edges_of(read(mended)) == {("0", "1"): 2.5, ("1", "2"): 1}


@pytest.mark.parametrize(
    ("text", "format", "advice", "options", "expected"),
    [
        ("a b\nb c\n", "sif", "format to edgelist", {"format": "edgelist"}, PATH),
        (
            "a pp b 2.5\nb pp c 1.0\n",
            "sif",
            "format to edgelist, the option columns to 1,3 and the option weight to 4",
            {"format": "edgelist", "columns": "1,3", "weight": 4},
            WEIGHTED,
        ),
        ("#a pp b\n", "sif", "comments off", {"format": "sif", "comments": False}, {("#a", "b"): 1}),
        ("0 0\n1 0\n", "adjlist", "or edgelist", {"format": "edgelist"}, {("0", "0"): 1, ("0", "1"): 1}),
        ("0 0\n1 0\n", "adjlist", "to multiline_adjlist", {"format": "multiline_adjlist"}, {}),
        (HEADER + "a b\nb c\n", None, "option delimiter", {"delimiter": "space"}, PATH),
        (
            json.dumps({"nodes": IDS, "links": [{"payer": "a", "payee": "b"}]}),
            None,
            "option columns",
            {"columns": "payer,payee"},
            {("a", "b"): 1},
        ),
    ],
)
def test_advice_can_be_followed(text, format, advice, options, expected):
    with pytest.raises((ValueError, UserWarning), match=advice):
        read(text, format=format)
    assert edges_of(read(text, **options)) == expected

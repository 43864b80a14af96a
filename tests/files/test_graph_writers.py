"""What networkx and igraph write comes back as the same graph or is refused by name, and damage gives one line."""

import json
import pickle
import random
import warnings
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

from aqcm_graph.files import read_network

from .reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")

PLAIN = ["ann", "bob", "cy", "di", "007", "7", "NA", "1e3", "1234567890123456789", "x?a=1&region=2"]
AWKWARD = [*PLAIN, "José", "New York", "a,b", "#tag", "it's", 'a"b', "<&amp;>", "*star", "%", "[x]", "東京"]
SLASHED = [r"a\b", r"\\host\\share", r"C:\Files", "end\\"]


def random_graph(seed, names):
    """A graph with text as labels, which may be directed or weighted, and may have loops and isolated nodes."""
    chance = random.Random(seed)
    n = chance.randint(2, 8)
    graph = nx.DiGraph() if seed % 2 else nx.Graph()
    graph.add_nodes_from(map(str, range(n)) if seed % 3 == 0 else chance.sample(names, n))
    weights = chance.choice([None, [1, 2, 3], [0.5, 2.25, 1e-05, 1e22, np.float64(0.1)]])
    for place in range(chance.randint(1, 2 * n)):
        ends = chance.choices(list(graph), k=2) if place else chance.sample(list(graph), 2)
        graph.add_edge(*ends, **({"weight": chance.choice(weights)} if weights else {}))
    return graph


def through_igraph(method, **options):
    def write(graph, path):
        twin = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        named = {"weights": "weight" if twin.is_weighted() else None} if method in ("lgl", "ncol", "leda") else {}
        if method == "pajek" and igraph.__version__.startswith("0."):  # it takes the names from there
            twin.vs["id"] = twin.vs["name"]
        if method == "dimacs":
            named = {"capacity": [1] * twin.ecount()}
        getattr(twin, f"write_{method}")(str(path), **named, **options)

    return write


def as_json(convert, **options):
    return lambda graph, path: Path(path).write_text(json.dumps(convert(graph, **options)))


def simple(write, **options):
    return lambda graph, path: write(nx.Graph(edge for edge in graph.edges if edge[0] != edge[1]), path, **options)


def generated(generate):
    return lambda graph, path: Path(path).write_text("\n".join(generate(graph)), encoding="utf-8")


# The writer, its usual ending, the labels that it can write, and what it does not record.
READ = {
    "nx graphml": (nx.write_graphml, "graphml", AWKWARD, ""),
    "nx gexf": (nx.write_gexf, "gexf", AWKWARD, ""),
    "nx gexf 1.1": (lambda graph, path: nx.write_gexf(graph, path, version="1.1draft"), "gexf", AWKWARD, ""),
    "nx gml": (lambda graph, path: nx.write_gml(with_floats(graph), path), "gml", AWKWARD, ""),
    "nx pajek": (nx.write_pajek, "net", [*AWKWARD, *SLASHED], ""),
    "nx adjlist": (nx.write_adjlist, "adjlist", AWKWARD, "direction weights"),
    "nx adjlist tabs": (
        lambda graph, path: nx.write_adjlist(graph, path, delimiter="\t"),
        "adjlist",
        AWKWARD,
        "direction weights",
    ),
    "nx multiline": (nx.write_multiline_adjlist, "adjlist", AWKWARD, "direction"),
    "nx multiline lines": (generated(nx.generate_multiline_adjlist), "adjlist", PLAIN, "direction"),
    "nx edgelist": (nx.write_edgelist, "edgelist", PLAIN, "direction isolated"),
    "nx weighted": (nx.write_weighted_edgelist, "edgelist", PLAIN, "direction isolated"),
    "nx links": (as_json(nx.node_link_data, edges="links"), "json", AWKWARD, ""),
    "nx edges": (as_json(nx.node_link_data, edges="edges"), "json", AWKWARD, ""),
    **{
        f"nx ids as {name}": (
            as_json(nx.node_link_data, edges="links", name=name, source="u", target="v"),
            "json",
            AWKWARD,
            "",
        )
        for name in ("name", "node")
    },
    "nx adjacency by name": (as_json(nx.adjacency_data, attrs={"id": "name", "key": "key"}), "json", AWKWARD, ""),
    "nx adjacency": (as_json(nx.adjacency_data), "json", AWKWARD, ""),
    "nx cytoscape": (as_json(nx.cytoscape_data), "cyjs", AWKWARD, ""),
    "igraph graphml": (through_igraph("graphml"), "graphml", AWKWARD, ""),
    "igraph graphmlz": (through_igraph("graphmlz"), "graphmlz", AWKWARD, ""),
    "igraph gml": (through_igraph("gml"), "gml", AWKWARD, ""),
    "igraph pajek": (through_igraph("pajek"), "net", [*AWKWARD, *SLASHED], ""),
    "igraph lgl": (through_igraph("lgl"), "lgl", PLAIN, "direction"),
    "igraph ncol": (through_igraph("ncol"), "ncol", PLAIN, "direction isolated"),
}
REFUSED = {
    "nx graph6": (simple(nx.write_graph6), "graph6"),
    "nx bare graph6": (simple(nx.write_graph6, header=False), "graph6"),
    "nx sparse6": (simple(nx.write_sparse6), "sparse6"),
    "nx bare sparse6": (simple(nx.write_sparse6, header=False), "sparse6"),
    "nx latex": (nx.write_latex, "LaTeX"),
    "nx text": (generated(nx.generate_network_text), "network text"),
    "nx pickle": (lambda graph, path: path.write_bytes(pickle.dumps(graph)), "pickle"),
    "igraph dot": (through_igraph("dot"), "DOT"),
    "igraph leda": (through_igraph("leda"), "LEDA"),
    "igraph dimacs": (through_igraph("dimacs", source=0, target=1), "DIMACS"),
    "igraph svg": (through_igraph("svg", layout="circle"), "SVG"),
    "igraph pickle": (through_igraph("pickle"), "pickle"),
    "igraph picklez": (through_igraph("picklez"), "pickle"),
}
# The refusals that a file of a format that is read may meet: it cannot be told from another file.
AMBIGUOUS = ("names hold spaces", "may be LGL or an edge list", "set the option header", "a matrix or a list of edges")


def with_floats(graph):
    """networkx writes NumPy's floats into GML as np.float64(0.1)."""
    twin = graph.copy()
    for *_, data in twin.edges(data=True):
        data.update({name: float(value) for name, value in data.items()})
    return twin


@pytest.mark.parametrize("name", READ)
def test_written_graph_comes_back(name, tmp_path):
    write, ending, names, lost = READ[name]
    n_read = 0
    for seed in range(12):
        graph, path = random_graph(seed, names), tmp_path / f"graph.{ending}"
        write(graph, path)
        options = {"directed": graph.is_directed()} if "direction" in lost else {}
        nodes = {node for node in graph if graph.degree(node) or "isolated" not in lost}
        key = tuple if graph.is_directed() else frozenset
        edges = {
            key((u, v)): 1 if "weights" in lost else weight for u, v, weight in graph.edges(data="weight", default=1)
        }
        for reader, source in ((read_network, path), (read, path.read_bytes())):
            try:
                network = reader(source, **options)
            except ValueError as error:
                assert any(words in str(error) for words in AMBIGUOUS), (seed, error)
                continue
            n_read += 1
            assert (set(network.labels), network.directed) == (nodes, graph.is_directed()), seed
            assert {key(ends): weight for ends, weight in edges_of(network).items()} == pytest.approx(edges), seed
    assert n_read >= 17


@pytest.mark.parametrize("name", REFUSED)
def test_written_graph_is_refused_by_name(name, tmp_path):
    write, format = REFUSED[name]
    for seed in range(4):
        write(random_graph(seed, PLAIN), tmp_path / "graph")
        with pytest.raises(ValueError, match=f"the file is .*{format}"):
            read((tmp_path / "graph").read_bytes())


PIECES = [b"", b"\n", b" ", b"\t", *(bytes([sign]) for sign in b'"#*[]{}<>:-0,&\xff'), b"1e999", b"null", b"9" * 30]
DAMAGED = {
    "sif": None,
    "lgl": "igraph lgl",
    "adjlist": "nx adjlist",
    "multiline_adjlist": "nx multiline",
    "json": "nx links",
    "cyjs": "nx cytoscape",
    "pajek": "nx pajek",
    "gml": "nx gml",
    "graphml": "nx graphml",
    "gexf": "nx gexf",
}


@pytest.mark.parametrize("format", DAMAGED)
def test_damaged_file_gives_a_network_or_one_line(format, tmp_path):
    path, chance = tmp_path / "graph", random.Random(0)
    path.write_text("a pp b c\nb pd d\nalone\n")
    if DAMAGED[format]:
        READ[DAMAGED[format]][0](random_graph(5, PLAIN), path)
    for attempt in range(60):
        data = path.read_bytes()
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(data) + 1)
            data = data[:start] + chance.choice(PIECES) + data[start + chance.choice([0, 1, 1, 3, 20, 10**4]) :]
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                network = read(data, format=format if attempt % 2 else None)
        except ValueError as error:
            assert len(str(error).splitlines()) == 1
            assert isinstance(error.__cause__, ValueError | SyntaxError | None), data  # no slip of ours in disguise
        else:
            assert len(set(network.labels)) == len(network) and np.isfinite(network.adjacency.data).all()


@pytest.mark.parametrize("name", ["id", "name", "node", "label"])
@pytest.mark.parametrize("attribute", [None, "name", "id", "key", "club"])
@pytest.mark.parametrize("sort_keys", [False, True])
@pytest.mark.filterwarnings("error::UserWarning")
def test_node_link_ids_are_not_taken_for_places(name, attribute, sort_keys):
    graph = nx.DiGraph([(2, 0), (0, 1)])
    if attribute not in (None, name):
        nx.set_node_attributes(graph, {0: "x", 1: "y", 2: "z"}, attribute)
    network = read(json.dumps(nx.node_link_data(graph, name=name, edges="edges"), sort_keys=sort_keys))
    assert edges_of(network) == {("2", "0"): 1, ("0", "1"): 1}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_gexf_edges_with_a_type_of_their_own(kind, tmp_path):
    nx.write_gexf(kind([("a", "b", {"type": "friend"}), ("b", "c", {"type": "kin"})]), tmp_path / "g.gexf")
    network = read_network(tmp_path / "g.gexf")
    assert (edges_of(network), network.directed) == ({("a", "b"): 1, ("b", "c"): 1}, kind is nx.DiGraph)

"""Workbooks, graph files and matrix files, and the limits on all of them."""

import gzip
import io
import pickle
import struct
import zipfile
import zlib

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
from scipy import sparse

from aqcm_graph.files import read_network, unpack
from aqcm_graph.runtime.limits import TooLargeError

from .reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("error::DeprecationWarning:aqcm_graph")

EDGES = {("007", "José & Co"): 2.5, ("José & Co", "b"): 1e-05}
MATRIX = sparse.csr_array(np.array([[0, 2.5, 0], [2.5, 0, 1], [0, 1, 0]]))
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


def graph_file(format, kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from((*ends, weight) for ends, weight in EDGES.items())
    graph.add_node("alone", club="red")
    return written(lambda stream: getattr(nx, f"write_{format}")(graph, stream))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def npz(**changes):
    arrays = {"format": "csr", "shape": (3, 3), "data": [1.0], "indices": [1], "indptr": [0, 1, 1, 1]}
    return written(np.savez, **arrays | changes)


FILES = {
    **{format: graph_file(format) for format in ("graphml", "gml", "gexf")},
    "net": graph_file("pajek").replace(b" club red", b""),
    "xlsx": workbook(Friends=[["Title"], [], ["From", "To", "Weight"], *([*e, w] for e, w in EDGES.items())]),
    "mtx": written(scipy.io.mmwrite, MATRIX),
    "npz": written(sparse.save_npz, MATRIX),
    "mat": written(scipy.io.savemat, {"A": MATRIX, "note": "text"}, do_compression=True),
}


@pytest.mark.parametrize("ending", FILES)
def test_each_format_by_ending_and_by_content(ending, tmp_path):
    path = tmp_path / f"network.{ending.upper()}.gz"
    path.write_bytes(gzip.compress(FILES[ending]))
    expected = {(0, 1): 2.5, (1, 2): 1} if ending in ("mtx", "npz", "mat") else EDGES
    for network in (read_network(path), read(FILES[ending])):
        assert (edges_of(network), network.directed) == (expected, False)
    assert edges_of(read_network(path, weight=None)) == dict.fromkeys(expected, 1)
    with pytest.raises(ValueError, match=r"(?i)'wieght', but .*'weight'"):
        read_network(path, weight="wieght")


@pytest.mark.parametrize("ending", FILES)
def test_cut_file_is_one_line(ending):
    with pytest.raises(ValueError, match=r"\Anot a readable .*\Z"):
        read(FILES[ending][: 25 if ending == "net" else len(FILES[ending]) * 3 // 4], format=ending)


@pytest.mark.parametrize("format", ["graphml", "gml", "gexf"])
def test_attributes_and_directions(format):
    network = read(graph_file(format, nx.DiGraph))
    assert network.directed and edges_of(network) == EDGES
    assert network.attributes == {"club": [None, None, "red", None]}
    assert not read(graph_file(format, nx.DiGraph), directed=False).directed
    assert read(graph_file(format), directed=True).n_edges == 4


def test_graphml_from_igraph_has_its_names(tmp_path):
    igraph.Graph.TupleList([("x", "y")]).write_graphml(str(tmp_path / "g.graphml"))
    assert read_network(tmp_path / "g.graphml").labels == ["x", "y"]


def test_gml_with_repeated_edges_and_labels():
    nodes = 'node [ id 4 label "a" ] node [ id 9 label "a" ]'
    network = read(f"graph [ {nodes} edge [ source 4 target 9 weight 5 ] edge [ source 9 target 4 ] ]")
    assert (edges_of(network), network.attributes) == ({("4", "9"): 6}, {"label": ["a", "a"]})


def test_pajek_with_arcs_and_edges():
    network = read("*Vertices 3\n*Arcs\n1 2 4\n*Edges\n2 3\n")
    assert edges_of(network) == {("1", "2"): 4, ("2", "3"): 1, ("3", "2"): 1}
    assert not read("*Vertices 2\n*Arcs\n*Edges\n1 2\n").directed


def test_pajek_goes_on_after_empty_lines():
    network = read('\n*Vertices 3\n1 "a b"\n\n2 "c"\n3 "d"\n \n*Edges\n1 2\n\n % remark\n*Edgeslist\n3 1 2\n')
    assert set(edges_of(network)) == {("a b", "c"), ("a b", "d"), ("c", "d")}


def test_matrix_is_directed_unless_symmetric():
    text = BANNER + "2 2 2\n1 2 1\n2 1 5\n"
    assert edges_of(read(text)) == {(0, 1): 1, (1, 0): 5}
    assert edges_of(read(text, directed=False)) == {(0, 1): 6}


def test_facebook_attributes():
    info = np.array([[1, 2, 30, 0, 5, 2008, 7], [2, 1, 31, 4, 0, 2009, 8], [0] * 7], np.uint16)
    attributes = read(written(scipy.io.savemat, {"A": MATRIX, "local_info": info})).attributes
    assert list(attributes) == ["status", "gender", "major", "second_major", "dorm", "year", "high_school"]
    assert (attributes["dorm"], attributes["year"]) == ([5, None, None], [2008, 2009, None])


def test_sheets():
    assert read(workbook(Nodes=[["id", "x"]], Edges=[[1, 2.0]])).labels == ["1", "2"]
    assert read(workbook(Pasted=[["from;to"], ["a;b"]])).labels == ["a", "b"]
    two = workbook(May=[["a", "b"]], June=[["c", "d"], [], ["e"]])
    with pytest.raises(ValueError, match="option sheet to one of: 'May', 'June'"):
        read(two)
    assert read(two, sheet="may").labels == ["a", "b"]
    with pytest.raises(ValueError, match="line 3"):
        read(two, sheet="June")


ENTITIES = '<!DOCTYPE graphml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
DENSE = written(scipy.io.savemat, {"A": np.eye(2)})
HUGE_ARRAY = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
REFUSED = {
    "entities": (ENTITIES, "entities"),
    "entities in UTF-16": (ENTITIES.encode("utf-16"), "entities"),
    "entities in a workbook": (zipped({"xl/workbook.xml": ENTITIES}), "entities"),
    "pickle": (pickle.dumps([1]), "never loaded"),
    "pickled array": (npz(data=np.array([None])), "never loaded"),
    "index out of range": (npz(indices=[7]), "indices"),
    "falling pointers": (npz(indptr=[0, 9, 0, 0]), "pointers"),
    "array of a false size": (
        zipped({"data.npy": written(np.lib.format.write_array_header_1_0, HUGE_ARRAY)}),
        "declares more",
    ),
    "entries of a false number": (BANNER + "9 9 100000\n1 2 1\n", "declares 100,000 entries"),
    "decimal comma": (BANNER + "2 2 1\n1 2 1,5\n", "line 3"),
    "symmetric but not square": (BANNER.replace("general", "symmetric") + "2 3 1\n1 2 1\n", "square"),
    "unknown number type": (DENSE[:176] + b"\x63" + DENSE[177:], "damaged"),
    "no matrix A": (written(scipy.io.savemat, {"B": np.eye(2)}), "its matrices are: 'B'"),
    "zipped text": (zipped({"edges.csv": "a,b"}), "unpack it first"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_unsafe_or_wrong_file_is_refused(name):
    data, message = REFUSED[name]
    with pytest.raises(ValueError, match=message):
        read(data)


PACKED = zlib.compress(struct.pack("<II", 14, 2**31))
HUGE = {
    "gzip": gzip.compress(b"a,b\n" * 10**6),
    "xlsx": zipped({"xl/workbook.xml": b" " * 4 * 10**6}),
    "npz": zipped({"data.npy": bytes(4 * 10**6)}),
    "mat": DENSE[:128] + struct.pack("<II", 15, len(PACKED)) + PACKED,
    "mat shape": DENSE[:160] + struct.pack("<ii", 10**7, 10**7) + DENSE[168:],
    "npz shape": npz(shape=(10**7, 10**7)),
    "mtx shape": BANNER + "50000000 50000000 0\n",
    "one wide row": "a," * 20_000,
    "pajek": "*Vertices 50000000\n",
}


@pytest.mark.parametrize("name", HUGE)
def test_small_file_that_stands_for_something_huge(name, monkeypatch):
    monkeypatch.setattr(unpack, "UNPACKED_BYTES", 10**6)
    with pytest.raises(TooLargeError, match="limit"):
        read(HUGE[name])


@pytest.mark.parametrize(
    "matrix", [MATRIX, MATRIX.toarray(), sparse.csr_array([[0, 1, 2], [3, 0, 0], [0, 4, 0]]), MATRIX[:2]]
)
@pytest.mark.parametrize("start", [b"", b"% remark\n\n", b"%%matrixmarket ", b"% MatrixMarket "])
@pytest.mark.filterwarnings("error")
def test_matrix_market_with_a_lost_or_misspelt_banner(matrix, start):
    whole = written(scipy.io.mmwrite, matrix, symmetry="general")
    network = read(start + whole.split(b" " if start.endswith(b" ") else b"\n", 1)[1], format="mtx")
    assert (edges_of(network), network.directed) == (edges_of(read(whole)), read(whole).directed)


@pytest.mark.filterwarnings("error")
def test_one_triangle_without_a_banner():
    text = "4 4 2\n2 1\n3 2\n"
    with pytest.warns(UserWarning, match="turn the option directed on"):
        network = read(text, format="mtx")
    assert (len(network), edges_of(network), network.directed) == (4, {(0, 1): 1, (1, 2): 1}, False)
    assert edges_of(read(text, format="mtx", directed=False)) == edges_of(network)
    assert edges_of(read(text, format="mtx", directed=True)) == {(1, 0): 1, (2, 1): 1}
    with pytest.raises(ValueError, match="Truncated"):
        read(text.replace("4 2", "4 3"), format="mtx")


@pytest.mark.parametrize(("text", "weight"), [("1 2\n2 3\n", 1), ("% edges\n1 2 5\n2 3 5\n", 5)])
def test_edge_list_named_mtx(text, weight, tmp_path):
    (path := tmp_path / "edges.mtx").write_text(text)
    with pytest.raises(ValueError, match="set the option format to edgelist"):
        read_network(path)
    assert edges_of(read_network(path, format="edgelist")) == {("1", "2"): weight, ("2", "3"): weight}

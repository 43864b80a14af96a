"""Pajek, GraphML, GEXF and GML as their specifications allow them and as other programs write them."""

import io
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import openpyxl
import pytest

from aqcm_graph.files.formats import reader_of
from aqcm_graph.files.unpack import Content
from aqcm_graph.network.tables.options import Options

from .reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ABC = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
PATH = {("a", "b"): 1, ("b", "c"): 1}
NODES = '<node id="a"/><node id="b"/><node id="c"/>'
AB, BC = '<edge source="a" target="b"/>', '<edge source="b" target="c"/>'
GML_NODES = 'node [ id 1 label "a" ] node [ id 2 label "b" ] '


def graphml(body, keys="", default="undirected"):
    namespaces = 'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml"'
    return f'<graphml {namespaces}>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def gexf(edges, graph="", attributes="", namespace="http://gexf.net/1.3"):
    body = f"{attributes}<nodes>{NODES}</nodes><edges>{edges}</edges>"
    return f'<gexf xmlns="{namespace}"><graph {graph}>{body}</graph></gexf>'


def weighed(value, key="w"):
    return f'<edge source="a" target="b"><data key="{key}">{value}</data></edge>'


def attvalues(*values):
    entries = "".join(f'<attvalue for="w" value="{value}" start="{time}"/>' for time, value in enumerate(values))
    return f'<edge source="a" target="b"><attvalues>{entries}</attvalues></edge>'


def edge_attribute(title):
    return f'<attributes class="edge"><attribute id="w" title="{title}" type="float"/></attributes>'


UNDIRECTED = {
    "lists and pairs": (ABC + "*Edgeslist\n1 3\n2 3\n*Edges\n1 2 5", {("a", "c"): 1, ("b", "c"): 1, ("a", "b"): 5}),
    "remarks": (ABC + "*Edges\n1 2 % first\n# remark\n2 3", PATH),
    "relations in rows": (ABC + "*Edges\n1: 1 2 1\n2:2 3", PATH),
    "ends by name": (ABC + '*Edges\na "b"\n"b" 3', PATH),
    "numbers as names": ('*Vertices 2\n1 "2"\n2 "3"\n*Edges\n"2" "3" 4\n1 2', {("2", "3"): 5}),
    "parameters and times": (ABC + '*Edges\n1 2 c Blue w 3 l "x y"\n2 3 1 [1-5, 7-*]', PATH),
    "entities": ('*Vertices 2\n1 "a&#34;"\n2 "b&amp;"\n*Edges\n1 2', {('a"', "b&amp;"): 1}),
    "two modes": ("*Vertices 3 1\n*Matrix\n1 2\n", {("1", "2"): 1, ("1", "3"): 2}),
    "Infomap": ("# made by Infomap\n" + ABC + "*Links 2\n# source target\n1 2\n2 3", PATH),
    "Infomap from 0": ('*Vertices 3\n0 "a"\n1 "b"\n2 "c"\n*Edges\n0 1\n1 2', PATH),
    "Infomap without vertices": ("*Bipartite 4\n1 4 0.5\n", {("1", "4"): 0.5}),
    "nested graph": (graphml(f'<node id="a"><graph><node id="b"/><node id="c"/>{BC}</graph></node>{AB}'), PATH),
    **{
        f"default {owner}": (
            graphml(NODES + weighed(2) + BC, f'<key id="w" {owner} attr.name="weight"><default>3</default></key>'),
            {("a", "b"): 2, ("b", "c"): 3},
        )
        for owner in ("", 'for="all"', 'for="edge"')
    },
    "attribute named key": (graphml(weighed("x") * 2, '<key id="w" attr.name="key"/>'), {("a", "b"): 2}),
    "one id for two keys": (
        graphml(weighed(4), '<key id="w" for="edge" attr.name="weight"/><key id="w" for="node" attr.name="size"/>'),
        {("a", "b"): 4},
    ),
    "no namespace": (f"<graphml><graph>{NODES}{AB}{BC}</graph></graphml>", PATH),
    **{
        f"gexf {host}{version}": (gexf(AB + BC, namespace=f"http://{host}gexf.net/{version}"), PATH)
        for host in ("", "www.")
        for version in ("1.0", "1.1draft", "1.2draft", "1.2", "1.3")
    },
    "gexf with one id twice": (gexf('<edge id="0" source="a" target="b"/>' * 2), {("a", "b"): 2}),
    "gexf weight as attribute": (gexf(attvalues(2.5), attributes=edge_attribute("Weight")), {("a", "b"): 2.5}),
    "words as ids": ('graph [ node [ id a ] node [ id "b" ] edge [ source "a" target b ] ]', {("a", "b"): 1}),
    "labels as typed": (
        'graph [ node [ id 1 label 1234567890123456789 ] node [ id 2 label "x?a=1&region=2" ] '
        "edge [ source 1 target 2 ] ]",
        {("1234567890123456789", "x?a=1&region=2"): 1},
    ),
    "nested gml": (
        f"graph [ node [ id 0 label c graph [ {GML_NODES} edge [ source 1 target 2 ] ] ] ]",
        {("a", "b"): 1},
    ),
}
BOTH_WAYS = {("a", "b"): 1, ("b", "c"): 1, ("c", "b"): 1}
DIRECTED = {
    "lists and pairs": (ABC + "*Arcslist\n1 3\n2 3\n*Arcs\n1 2 5", {("a", "c"): 1, ("b", "c"): 1, ("a", "b"): 5}),
    "relations": (ABC + '*Arcs :1 "advice"\n*Arcs :2 "trust"\n*Arcs :1\n1 2\n*Arcs :2\n2 3', PATH),
    "wrapped matrix": (ABC + "*Matrix\n0 1\n0\n0 0 1\n0 0 0", PATH),
    "mixed graphml": (graphml(AB + BC.replace("/>", ' directed="false"/>'), default="directed"), BOTH_WAYS),
    "no default": (gexf((AB + BC).replace("/>", ' type="directed"/>')), PATH),
    "mutual": (gexf(AB + BC.replace("/>", ' type="mutual"/>'), 'defaultedgetype="directed"'), BOTH_WAYS),
    "Gephi's gml": (f"graph [ {GML_NODES} edge [ source 2 target 1 directed 1 ] ]", {("b", "a"): 1}),
}


@pytest.mark.parametrize(("cases", "name"), [(cases, name) for cases in (UNDIRECTED, DIRECTED) for name in cases])
def test_every_edge_is_read(cases, name):
    text, expected = cases[name]
    network = read(text)
    assert (edges_of(network), network.directed) == (expected, cases is DIRECTED)


def test_infomap_links_run_one_way_if_directed():
    assert edges_of(read(ABC + "*Links\n1 2\n2 3", directed=True)) == PATH


def test_project_keeps_its_partitions_and_vectors():
    before, after = "*Partition club\n*Vertices 3\n1\n1\n2\n", "*Vector age\n% years\n*Vertices 3\n0.5\n2\n3\n"
    network = read(f"{before}*Network friends\n{ABC}*Edges\n1 2\n2 3\n{after}")
    assert (edges_of(network), network.attributes) == (PATH, {"club": [1, 1, 2], "age": [0.5, 2, 3]})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "*Vertices 1\n1 a 0.5 1 box ic Red x_fact 2 zip 007\n*Edges\n",
            {"x": 0.5, "y": 1, "shape": "box", "color": "Red", "xfact": 2, "zip": "007"},
        ),
        (
            'graph [ node [ id 1 zip "007" n 1234567890123456789 graphics [ x 1 ] ] ]',
            {"zip": "007", "n": 1234567890123456789},
        ),
        (
            graphml(
                '<node id="a"><data key="k"> true\n</data></node>', '<key id="k" attr.name="new" attr.type="boolean"/>'
            ),
            {"new": True},
        ),
        (
            graphml(
                '<node id="n0"><data key="k"><y:ShapeNode><y:NodeLabel>Ann</y:NodeLabel></y:ShapeNode></data></node>',
                '<key id="k" for="node" yfiles.type="nodegraphics"/>',
            ),
            {"label": "Ann"},
        ),
    ],
)
def test_node_attributes(text, expected):
    assert read(text).attributes == {name: [value] for name, value in expected.items()}


WARNED = {
    "second network": (f"*Network x\n{ABC}*Edges\n1 2\n*Network y\n*Vertices 3\n*Arcs\n2 3", "2 networks"),
    "second vertices": (f"{ABC}*Edges\n1 2\n*Vertices 3\n*Arcs\n2 3", "2 networks"),
    "second graphml": (graphml(f"{AB}</graph><graph>{BC}"), "2 networks"),
    "second gml": (f"graph [ {GML_NODES} edge [ source 1 target 2 ] ] graph [ ]", "2 networks"),
    "section": (f"{ABC}*Edges\n1 2\n*Permutation p\n*Vertices 3\n3\n2\n1", r"\*Permutation' on line 7"),
    "partition": (f"{ABC}*Edges\n1 2\n*Partition p\n*Vertices 1\n3", "partition on line 7"),
    "name with spaces": ("*Vertices 2\n1 a Smith\n2 b Jones\n*Edges\n1 2", "quote names"),
    "list": ("graph [ node [ id a tag 1 tag 2 ] node [ id b ] edge [ source a target b ] ]", "left out: 'tag'"),
}


@pytest.mark.parametrize("name", WARNED)
def test_what_is_skipped_is_named(name):
    text, message = WARNED[name]
    with pytest.warns(UserWarning, match=message):
        assert edges_of(read(text)) == {("a", "b"): 1}


def with_attribute(name, value):
    return {
        "gml": f"graph [ {GML_NODES} edge [ source 1 target 2 {name} {value} ] ]",
        "graphml": graphml(weighed(value), f'<key id="w" attr.name="{name}" attr.type="double"/>'),
        "gexf": gexf(attvalues(value), attributes=edge_attribute(name)),
        "pajek": f"{ABC}*Edges\n1 2 {name} {value}",
        "json": f'{{"nodes": ["a", "b"], "links": [{{"source": "a", "target": "b", "{name}": {value}}}]}}',
        "multiline_adjlist": f"a 1\nb {{'{name}': {value}}}\nb 0\n",
    }


@pytest.mark.parametrize("name", ["weights", "value", "score", "combined_score"])
def test_attribute_that_looks_like_weights(name):
    for text in with_attribute(name, 5).values():
        with pytest.warns(UserWarning, match=f"set the option weight to '{name}'"):
            assert edges_of(read(text)) == {("a", "b"): 1}
        assert edges_of(read(text, weight=name)) == {("a", "b"): 5}
        assert edges_of(read(text, weight=None)) == {("a", "b"): 1}


def test_negative_weights_need_the_option_signed():
    for format, text in (with_attribute("weight", -2) | {"lgl": "# a\nb -2\n"}).items():
        content = Content(text.encode(), len(text))
        assert edges_of(reader_of(format)(content, Options(signed=True))) == {("a", "b"): -2}
        with pytest.raises(ValueError, match="negative"):
            reader_of(format)(content, Options())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ABC + "*Edges\n1 2\n1 4", "line 7 .* the end '4'"),
        (ABC + "*Edges\n1 2 1,5", "line 6 .* weight such as 2.5"),
        (ABC + "*Edges\n1 2 3 1", r"under \*Edgeslist"),
        (ABC + "1 2\n*Edges\n", "line 5 .* repeats the number"),
        (ABC + "*Matrix\n0 1 0\n", "needs 3 × 3"),
        (ABC + "*Intra\n1 1 2\n", r"Infomap's \*Intra"),
        (graphml(NODES + "<hyperedge/>"), "hyperedges"),
        (graphml('<node id="a"><graph><hyperedge/></graph></node>'), "hyperedges"),
        (graphml('<node id="a"><locator/></node>'), "another file"),
        (graphml(weighed("heavy"), '<key id="w" attr.name="weight" attr.type="double"/>'), "'heavy'"),
        (gexf(attvalues(1, 2), attributes=edge_attribute("weight")), "several values of 'weight'"),
        ('<!DOCTYPE gexf [<!ENTITY a "b">]>' + gexf(AB), "entities"),
        (f"graph [ {GML_NODES} edge [ source 1 target 3 ] ]", "'3', which is no node's id"),
        (f"graph [ {GML_NODES} edge [ source 1 target 2 weight NAN ] ]", "finite"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes have the id '1'"),
        ('graph [\nnode [ id 1 label "a ] ]', "line 2"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_weight_column_as_a_number():
    assert edges_of(read("a,b,2,7\nb,c,3,8\n", weight=4)) == {("a", "b"): 7, ("b", "c"): 8}


def workbook_with_an_extension():
    """Excel writes such extensions for data validation, and openpyxl warns that it does not know them."""
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in ("source", "target"), ("a", "b"), ("b", "c"):
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</worksheet>", b'<extLst><ext uri="x"/></extLst></worksheet>'))
    return changed.getvalue()


def test_reading_leaves_the_callers_warning_filters_alone():
    class Watched(list):
        def insert(self, *_):
            raise AssertionError("the caller's list of filters was edited")

    workbook = workbook_with_an_extension()
    with pytest.warns(UserWarning, match="extension"):
        openpyxl.load_workbook(io.BytesIO(workbook))
    files = [workbook, graphml(AB + BC)]
    for file in files:
        read(file)  # libraries may add filters of their own when they are imported
    before = list(warnings.filters)
    with mock.patch.object(warnings, "filters", Watched(before)) as filters:
        with ThreadPoolExecutor(4) as pool:
            assert all(edges_of(network) == PATH for network in pool.map(read, files * 8))
        with pytest.raises(ValueError, match="not a readable xlsx file"):
            read(workbook[:-30], format="xlsx")
        assert warnings.filters is filters and filters == before


def like_networkx(*fields):
    rows = "".join(f"{number} {field} 0.0 0.0 ellipse\n" for number, field in enumerate(fields, 1))
    return f"*vertices {len(fields)}\n{rows}*edges\n1 2 1.0\n"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        # networkx 3.7
        (like_networkx(r'"a\\b"', r'"C:\\My Files\\"'), ["a\\b", "C:\\My Files\\"]),
        (like_networkx(r'"say \"hi\" now"', "b"), ['say "hi" now', "b"]),
        (like_networkx(r'"\\\""', r'"\\\\"'), ['\\"', "\\\\"]),
        (like_networkx(r'"a\\b"', "c").replace("\n", " \n\n"), ["a\\b", "c"]),
        # older networkx
        (like_networkx(r"a\\b", r'"c \\d"'), [r"a\\b", r"c \\d"]),
        (like_networkx(r'"C:\My Files\"', 'a"b'), ["C:\\My Files\\", 'a"b']),
        # Pajek and igraph
        (like_networkx(r'"a\\b"', '"c"'), [r"a\\b", "c"]),
        ('*Vertices 2\n1 "a\\\\b"\n2 "c\\\\"\n*Edges\n1 2', [r"a\\b", r"c\\"]),
        ('*Vertices 2\n1 "a\\"\n2 "b\\"\n*Edges\n1 2', ["a\\", "b\\"]),
    ],
)
def test_backslashes_in_pajek_are_read_as_their_writer_meant(text, names):
    assert set(read(text).labels) == set(names)


def test_backslashes_that_any_networkx_may_have_written():
    text = like_networkx(r'"C:\\My Files"', "b")
    with pytest.warns(UserWarning, match="set the option format to pajek_escaped"):
        assert set(read(text).labels) == {r"C:\\My Files", "b"}
    assert set(read(text, format="pajek_escaped").labels) == {r"C:\My Files", "b"}


def gexf_weights(own, title, values=(2.5,)):
    edge = attvalues(*values).replace('"w"', '"weight"').replace("<edge ", f"<edge {own} ")
    return gexf(edge + BC, attributes=edge_attribute(title).replace('"w"', '"weight"') if title else "")


@pytest.mark.parametrize("own", ["", 'weight="1.0"'])
@pytest.mark.parametrize("title", [None, "weight", "Weight", "Gewicht"])
def test_gexf_weight_in_an_attvalue(own, title):
    assert edges_of(read(gexf_weights(own, title))) == {("a", "b"): 2.5, ("b", "c"): 1}
    changing = gexf_weights(own, title, (2, 3))
    with pytest.raises(ValueError, match="set the option weight to none"):
        read(changing)
    assert edges_of(read(changing, weight=None)) == PATH


def test_gexf_with_two_weights():
    text = gexf_weights('weight="7"', "weight")
    with pytest.warns(UserWarning, match="set the option weight to 'attvalue'"):
        assert edges_of(read(text))["a", "b"] == 7
    assert edges_of(read(text, weight="attvalue"))["a", "b"] == 2.5
    assert edges_of(read(gexf_weights('weight="7"', "weight", (2, 3))))["a", "b"] == 7


@pytest.mark.parametrize(
    ("text", "advice", "mistake", "mended", "expected"),
    [
        ('*Vertices 2\n1 "a" b"\n*Edges\n1 2', "write it as &#34;", '" b', "&#34; b", {("1", "2"): 1}),
        (ABC + "*Edges\n1 2 3 1", r"under \*Edgeslist", "*Edges", "*Edgeslist", {("a", end): 1 for end in "abc"}),
        (ABC + "*Intra\n1 2\n2 3", r"one section \*Links", "*Intra", "*Links", PATH),
        (ABC.replace("s 3", "s 2") + "*Edges\n1 2\n2 3", r"number after \*Vertices", "s 2", "s 3", PATH),
    ],
)
def test_advice_on_pajek_can_be_followed(text, advice, mistake, mended, expected):
    with pytest.raises(ValueError, match=advice):
        read(text)
    assert edges_of(read(text.replace(mistake, mended))) == expected

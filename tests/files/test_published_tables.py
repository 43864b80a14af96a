"""Tables in the layouts of BioGRID, STRING, KONECT, Cytoscape and Neo4j, with made-up rows."""

import io
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from aqcm_graph import read_network

from .reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PATH = {("11", "12"): 1, ("12", "13"): 1}
WEIGHED = {("11", "12"): 2, ("12", "13"): 0.5}
BIOGRID = "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B"
TAB3 = (
    f"{BIOGRID}\tBioGRID ID Interactor A\tBioGRID ID Interactor B\tSynonyms Interactor A\tSynonyms Interactor B"
    "\tAuthor\tOrganism ID Interactor A\tOrganism ID Interactor B\tScore\tSource Database\n"
    "901\t11\t12\t71\t72\tA|A1\tB\tDoe J (1997)\t9606\t9606\t-\tBIOGRID\n"
    "905\t12\t13\t72\t73\tB\t-\tRoe K (2001)\t9606\t9606\t-\tBIOGRID\n"
)


@pytest.fixture(params=["text", "frame", "xlsx", "parquet"])
def held(request):
    """Reads delimited text as it is, or after pandas has put its table into another container."""

    def reading(text, **options):
        if request.param == "text":
            return read(text, **options)
        frame, stream = pd.read_csv(io.StringIO(text), sep="\t" if "\t" in text else ","), io.BytesIO()
        if request.param == "frame":
            return read_network(frame, **options)
        (frame.to_excel if request.param == "xlsx" else frame.to_parquet)(stream, index=False)
        return read(stream.getvalue(), **options)

    return reading


def as_text(network):
    return {(str(u), str(v)): weight for (u, v), weight in edges_of(network).items()}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (f"{BIOGRID}\n901\t11\t12\n905\t12\t13", PATH),
        (f"{BIOGRID}\tTags\n901\t11\t12\t\n905\t12\t13\t\n907\t13\t14\t\n", PATH | {("13", "14"): 1}),
        (TAB3, PATH),
        ("#ID(s) interactor A\tID(s) interactor B\tAlt. ID(s) interactor A\n11\t12\tx:1|y:2\n12\t13\tx:2|y:3\n", PATH),
        ("ncbiTaxonId\tpreferredName_A\tpreferredName_B\tweight\n9606\t11\t12\t2\n9606\t12\t13\t0.5\n", WEIGHED),
        ("#Interaction ID\tbait\tprey\n901\t11\t12\n905\t12\t13\n", PATH),
        ("link_id,caller,callee\ne1,11,12\ne2,12,13\n", PATH),
        ("row_number,caller,callee,score\n1,11,12,2\n2,12,13,0.5\n", WEIGHED),
        (":START_ID,:END_ID,:TYPE,weight:double\n11,12,KNOWS,2\n12,13,KNOWS,0.5\n", WEIGHED),
        (":TYPE,b:END_ID(User),a:START_ID(User),score:float\nKNOWS,12,11,2\nKNOWS,13,12,0.5\n", WEIGHED),
        ("_start,_end,_type,weight:double\n11,12,KNOWS,2\n12,13,KNOWS,0.5\n", WEIGHED),
        (
            '"_id","_labels","age","bio","_start","_end","_type","count"\n"11",":User","30","one\n,two",,,,\n'
            '"12",":User","40","",,,,\n"13",":User","50","",,,,\n,,,,"11","12","KNOWS","2"\n,,,,"12","13","KNOWS","0.5"\n',
            WEIGHED,
        ),
        (
            '"SUID","interaction","name","selected","shared interaction","shared name","weight"\n'
            '"70","pp","11 (pp) 12","false","pp","11 (pp) 12","2"\n'
            '"71","pd","12 (pd) 13","false","pd","12 (pd) 13","0.5"\n',
            WEIGHED,
        ),
        ("name\tinteraction\tscore\n11 (pp) 12\tpp\t2\n12 (pp) 13\tpp\t0.5\n", WEIGHED),
        ("shared name,weight\n11 (interacts with) 12,2\n12 (interacts with) 13,0.5\n", WEIGHED),
        ("name\n11 (pp) 12\n12 (pp) 13\n", PATH),
        ("name,interaction\na (x) b (pp) c (y) d,pp\n", {("a (x) b", "c (y) d"): 1}),
    ],
)
def test_the_ends_are_found_in_every_container(held, text, edges):
    assert as_text(held(text)) == edges


def test_a_dash_for_a_missing_id_is_no_silent_hub(held):
    text = TAB3.replace("\t13\t", "\t-\t").replace("\t11\t", "\t-\t")
    with pytest.warns(UserWarning, match="'-' is the same node.* such as 4,5"):
        held(text)
    assert set(as_text(held(text, columns="4,5"))) == {("71", "72"), ("72", "73")}


@pytest.mark.parametrize("mark", ["NA", "NaN", "NULL", "?", "-", r"\N"])
def test_a_missing_value_among_numeric_ids_is_no_silent_hub(mark):
    rows = [[1, 2], [2, mark], [3, mark], [3, 4]]
    text = "source,target\n" + "".join(f"{source},{target}\n" for source, target in rows)
    for reading in (lambda: read(text), lambda: read_network(pd.DataFrame(rows, columns=["source", "target"]))):
        with pytest.warns(UserWarning, match="is the same node; drop those rows") as caught:
            assert mark in reading().labels
        assert repr(mark) in str(caught[0].message)
    assert len(read("".join(line for line in text.splitlines(True) if mark not in line))) == 4
    assert len(read(f"source,target\nZA,{mark}\nBW,{mark}\nZA,BW\n")) == 3


@pytest.mark.parametrize("first", [0, 1, 5000])
@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.gnm_random_graph(3000, 400, seed=1)])
def test_row_numbers_of_any_name_are_noticed(held, graph, first):
    rows = "".join(f"{row},{u},{v}\n" for row, (u, v) in enumerate(graph.edges, first))
    for text in ("n,caller,callee\n" + rows, rows):
        reader = held if text[0] == "n" else read
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            reader(text)
        assert "to number the rows" in str(caught[0].message)
        assert set(as_text(reader(text, columns="2,3", weight=None))) == {(str(u), str(v)) for u, v in graph.edges}


@pytest.mark.parametrize("heaviest", [5, 50, 10**6])
@pytest.mark.parametrize("shape", ["ring", "tree"])
def test_sources_that_occur_once_are_no_row_numbers(shape, heaviest):
    rng = np.random.default_rng(0)
    edges = {
        (rng.integers(node) if shape == "tree" else node - 1, node): rng.integers(1, heaviest) for node in range(1, 400)
    }
    network = read("".join(f"{v} {u} {weight}\n" for (u, v), weight in edges.items()))
    assert edges_of(network) == {(str(u), str(v)): weight for (u, v), weight in edges.items()}


@pytest.mark.parametrize("top", ["% sym positive\n", "% sym positive\n% 2 3 3\n"])
@pytest.mark.parametrize(
    "row", ["{} {}\t{}\t1000000001\n", "{}\t{} {} 1000000001\n", "{}\t{} {}\t1000000001 \n", "{} {}\t{}\n"]
)
def test_konect_mixes_spaces_and_tabs(top, row):
    network = read(top + row.format(11, 12, 2) + row.format(12, 13, 0.5))
    assert (edges_of(network), network.directed) == (WEIGHED, False)


def test_konect_may_change_its_delimiter_late():
    rows = "".join(f"{node}\t{node + 1}\n" for node in range(1, 400))
    assert read(f"% sym unweighted\n{rows}400 401\n").n_edges == 400


def test_konect_says_what_kind_of_network_it_holds():
    arcs = "% asym unweighted\n% 3 3 3\n1 2\n2 1\n2 3"
    assert edges_of(read(arcs)) == {("1", "2"): 1, ("2", "1"): 1, ("2", "3"): 1}
    assert edges_of(read(arcs, directed=False)) == {("1", "2"): 2, ("2", "3"): 1}
    assert edges_of(read("% asym signed\n2 1\t-1\t99\n2 3\t1\t99\n", signed=True)) == {("2", "1"): -1, ("2", "3"): 1}
    sides = read("% bip positive\n% 2 2 1\n1 1\t2\t99\n2 1\t3\t99\n")
    assert edges_of(sides) == {("column:1", "row:1"): 2, ("column:1", "row:2"): 3}


@pytest.mark.parametrize("sources", [[1, 2], [1.0, 2.0], pd.Categorical([1, 2]), [1, "1"]])
def test_a_number_and_its_text_are_two_nodes_with_a_warning(sources):
    with pytest.warns(UserWarning, match="are two nodes, since only one is text"):
        assert len(read_network(pd.DataFrame({"source": sources, "target": ["2", "3"]}))) == 4
    assert len(read_network(pd.DataFrame({"source": [1, 2], "target": ["a", "b"]}))) == 4


@pytest.mark.parametrize("delimiter", "\t, ")
@pytest.mark.parametrize(("sign", "name"), [("#", "%C3%85land"), ("%", "#python"), ("# ", "#python")])
def test_one_sign_alone_may_start_comments(sign, name, delimiter):
    text = f'{sign.strip()} "links\n{name}{delimiter}Sweden\n{sign}\nSweden{delimiter}{name}\n'
    assert edges_of(read(text, comments=sign)) == {(name, "Sweden"): 2}


def test_a_row_of_a_matrix_may_begin_with_the_other_sign():
    network = read("# links\n,a,%b,c\na,0,1,0\n%b,1,0,1\nc,0,1,0\n", comments="#")
    assert edges_of(network) == {("%b", "a"): 1, ("%b", "c"): 1}

"""No column of an edge list is dropped or mistaken without a word."""

import pytest

from .reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("name", ["weights", "value", "Score", "combined_score", "count"])
@pytest.mark.parametrize("header", ["source,target", "hero,rival"])
def test_usual_names_for_weights_are_used(header, name):
    assert edges_of(read(f"{header},{name}\nann,bob,4\nbob,cy,2\n")) == {("ann", "bob"): 4, ("bob", "cy"): 2}


@pytest.mark.parametrize(
    "text",
    [
        "protein1 protein2 combined_score\n9606.A 9606.B 490\n9606.B 9606.A 490\n9606.B 9606.C 150\n",
        "#node1\tnode2\tnode1_string_id\tnode2_string_id\tcoexpression\tcombined_score\n"
        "9606.A\t9606.B\tx\ty\t0.1\t490\n9606.B\t9606.C\ty\tz\t0\t150\n9606.C\t9606.B\tz\ty\t0\t150\n",
    ],
)
def test_string_links_weigh_their_score(text):
    assert edges_of(read(text)) == {("9606.A", "9606.B"): 490, ("9606.B", "9606.C"): 150}


@pytest.mark.parametrize(
    ("text", "named", "weight"),
    [
        ("from,to,minutes\na,b,4\n", "column 'minutes' is", 1),
        ("from,to,score,count\na,b,4,5\n", "columns 'score', 'count' are", 1),
        ("from,to,weight,score\na,b,4,5\n", "column 'score' is", 4),
        ("a b 4 1700000000\n", "column 4 is", 4),
        ("a b {'minutes': 4}\n", "column 'minutes' is", 1),
    ],
)
def test_unused_numbers_are_named(text, named, weight):
    with pytest.warns(UserWarning, match=f"{named} not used; set the option weight"):
        assert edges_of(read(text)) == {("a", "b"): weight}
    assert edges_of(read(text, weight=None)) == {("a", "b"): 1}


def test_unused_words_are_named_if_there_is_no_header():
    with pytest.warns(UserWarning, match="column 3 is not used.* option columns"):
        assert read("a b c\nd e f\n").n_edges == 2
    assert read("a b c\nd e f\n", columns="1,2").n_edges == 2


def test_weight_may_be_the_number_of_a_column():
    assert edges_of(read("from,to,x,y\na,b,4,5\n", weight=3)) == {("a", "b"): 4}


def test_rows_of_sif_join_their_outer_fields():
    assert set(edges_of(read("10 pp 11\n11 pp 12\n12 pp 13"))) == {("10", "11"), ("11", "12"), ("12", "13")}


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("10 feeds 11\n11 feeds 12\n", "sif"),
        ("a b c\nb c d\nc d a\n", "adjlist"),
        ("0 1 2 3\n1 2 3 4\n2 3 4 5\n3 4 5 0\n4 5 0 1\n5 0 1 2\n", "adjlist"),
    ],
)
def test_lookalikes_are_refused_by_name(text, format):
    with pytest.raises(ValueError, match=f'format(="| to ){format}'):
        read(text)
    assert read(text, columns="1,2", weight=None).n_edges == text.count("\n")


@pytest.mark.parametrize("twin", ["BOB", "Ｂｏｂ"])
def test_names_that_look_alike_are_two_nodes_with_a_warning(twin):
    with pytest.warns(UnicodeWarning, match="two nodes"):
        assert len(read(f"from,to\nBob,ann\n{twin},ann\n")) == 3


def test_negative_weights_need_signed():
    with pytest.raises(ValueError, match=r"line 1 .* signed=True"):
        read("a,b,-2\nb,c,1\n")
    assert edges_of(read("a,b,-2\nb,c,1\n", signed=True)) == {("a", "b"): -2, ("b", "c"): 1}


def test_a_name_for_weights_shows_that_single_letters_are_a_header():
    assert edges_of(read("a,b,score\nx,y,2\ny,z,3")) == {("x", "y"): 2, ("y", "z"): 3}

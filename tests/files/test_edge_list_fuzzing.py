"""Properties of the edge-list reader over generated files."""

import csv
import io
from collections import Counter
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aqcm_graph.files.delimited import rows

from .reading import edges_of, read

QUICK = settings(derandomize=True, deadline=None, max_examples=40, database=None)
NAMES = st.text("ab01é ,;\t\"'#%\\.", min_size=1, max_size=4).filter(lambda name: name == name.strip())
EDGES = st.lists(st.tuples(NAMES, NAMES, st.sampled_from([1, 0.5, 12.25])), min_size=1, max_size=8)
PIECES = [
    *'ab12,,;\t \n\n\n\r"#%.-é\0',
    "source",
    "target",
    "weight",
    "type",
    "directed",
    "sep=",
    "{}",
    "1e999",
]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "header": st.integers(0, 3),
        "delimiter": st.sampled_from(",; \t"),
        "weight": st.sampled_from([None, "3", "a"]),
        "columns": st.sampled_from(["2,1", "a,b", "1,3"]),
        "comments": st.booleans(),
        "directed": st.booleans(),
    },
)


@settings(QUICK, max_examples=25)
@given(EDGES, st.sampled_from(",;\t"), st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]), st.integers(1, 60))
def test_what_the_csv_module_writes_is_read_back_in_blocks_of_any_size(edges, delimiter, quoting, block):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([("source", "target", "weight"), *edges])
    expected = Counter()
    for source, target, weight in edges:
        expected[source, target] += weight
    with mock.patch.object(rows, "BLOCK_BYTES", block):
        assert edges_of(read(text.getvalue(), directed=True, comments=False)) == expected


@QUICK
@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1), st.sampled_from(",; \t|"))
def test_numbered_edges_need_no_options_and_none_is_lost(edges, delimiter):
    network = read("".join(f"{u}{delimiter}{v}\n" for u, v in edges), directed=True)
    assert edges_of(network) == Counter((str(u), str(v)) for u, v in edges)


@QUICK
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join) | st.binary(max_size=30), OPTIONS)
@pytest.mark.filterwarnings("ignore::UnicodeWarning")
def test_any_bytes_give_a_network_or_one_of_our_messages(data, options):
    try:
        network = read(data, **options)
    except ValueError as error:
        assert len(str(error).splitlines()) == 1
        assert any(word in str(error) for word in ("line ", "option", "file", "column"))
    else:
        assert all(isinstance(label, str) and label for label in network.labels)
        assert np.isfinite(network.adjacency.data).all()

"""A table's columns get the same roles in text, in a workbook, in Parquet and in a DataFrame."""

import io
import warnings

import pandas as pd
import pytest

from aqcm_graph.files import read_network

from .reading import edges_of, read

ENDS = {"hero": ["ann", "bob", "cy"], "rival": ["bob", "cy", "ann"]}
RING = {("ann", "bob"), ("bob", "cy"), ("ann", "cy")}


def saved(write):
    stream = io.BytesIO()
    write(stream, index=False)
    return read(stream.getvalue())


READERS = {
    "text": lambda frame: saved(frame.to_csv),
    "workbook": lambda frame: saved(frame.to_excel),
    "parquet": lambda frame: saved(frame.to_parquet),
    "frame": read_network,
}
every_reader = pytest.mark.parametrize("reader", READERS.values(), ids=READERS)


@every_reader
@pytest.mark.parametrize(
    ("columns", "weight", "warning"),
    [
        ({**ENDS, "score": 2}, 2, None),
        ({"note": None, **ENDS, "weight": 2}, 2, None),
        ({**ENDS, "minutes": 2}, 1, "'minutes' is not used"),
        ({"t": [20, 40, 60], **ENDS, "one": list("AAB"), "other": list("ABA")}, 1, "'t' seems to hold times"),
    ],
)
def test_ends_weights_and_warnings(reader, columns, weight, warning):
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert edges_of(reader(pd.DataFrame(columns))) == dict.fromkeys(RING, weight)
    said = [str(one.message) for one in caught if one.category is UserWarning]
    assert [warning in message for message in said] == ([True] if warning else [])


@every_reader
def test_two_columns_of_flags_are_no_rivals_to_the_ends(reader):
    columns = {"buyer": list("abc"), "good": list("xyx"), "new": [True, False, True], "paid": [False, True, True]}
    assert reader(pd.DataFrame(columns | {"weight": 2})).n_edges == 3


@every_reader
@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"year": 2021, **ENDS, "weight": 1}, "'year' and 'hero' share no names, but 'hero' and 'rival' do"),
        ({**ENDS, "weight": 1, "Type": ["Directed", "Sideways", "Directed"]}, "(line 3|row 1) has the type 'Sideways'"),
    ],
)
def test_errors(reader, columns, message):
    with pytest.raises(ValueError, match=message):
        reader(pd.DataFrame(columns))

import datetime
import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from aqcm_graph import read_network

from .reading import edges_of, read

pytestmark = pytest.mark.filterwarnings("error")

TABLE = pd.DataFrame(
    [
        ("2024-01-03 09:00", "work", "c", "d", 4),
        ("2024-01-01 09:30", "work", "a", "b", 1),
        ("2024-01-01 23:59", "lunch", "b", "a", 2),
        ("2024-01-01 00:00", "work", "b", "c", 3),
    ],
    columns=["when", "kind", "caller", "callee", "weight"],
)
DAYS = [{("a", "b"): 3, ("b", "c"): 3}, {}, {("c", "d"): 4}]
CONTACTS = "20 1 2\n40 1 2\n40 2 3\n60 1 3\n80 4 5\n"
LAYER_FIRST = "1 5 6 1\n1 6 7 3\n2 5 7 1\n2 7 8 1\n2 5 8 2\n"


def layers_of(network):
    upper = {key: (layer if network.directed else sparse.triu(layer)).todok() for key, layer in network.layers.items()}
    names = network.labels
    return {key: {names[u] + names[v]: weight for (u, v), weight in one.items()} for key, one in upper.items()}


def stored(frame, kind, folder):
    if kind == "frame":
        return frame
    path = folder / f"edges.{kind}"
    options = {} if kind == "feather" else {"index": False}
    getattr(frame, "to_excel" if kind == "xlsx" else f"to_{kind}")(path, **options)
    return path


def starts(times, **options):
    rows = "".join(f"a{row}\tb\t{time}\n" for row, time in enumerate(times))
    return {str(time): one.n_edges for time, one in read(f"from\tto\tt\n{rows}", time="t", **options).items()}


@pytest.mark.parametrize("kind", ["frame", "csv", "xlsx", "parquet", "feather"])
@pytest.mark.parametrize("by_number", [False, True])
def test_every_table_gives_the_same_layers_and_snapshots(kind, by_number, tmp_path):
    layered = read_network(stored(TABLE.drop(columns="when"), kind, tmp_path), layer=1 if by_number else "Kind")
    assert layers_of(layered) == {"work": {"ab": 1, "bc": 3, "cd": 4}, "lunch": {"ab": 2}}
    dated = TABLE.drop(columns="kind").assign(when=pd.to_datetime(TABLE["when"]))
    days = read_network(stored(dated, kind, tmp_path), time=1 if by_number else "when", window="1d")
    assert list(days) == [datetime.datetime(2024, 1, day) for day in (1, 2, 3)]
    assert list(map(edges_of, days.values())) == DAYS
    assert [one.labels for one in days.values()] == [["a", "b", "c"], [], ["c", "d"]]


@pytest.mark.parametrize(
    ("text", "time", "weight"),
    [("a b 7\n", 3, 1), ("a b 7 2\n", 3, 2), ("a b 2 7\n", 4, 2), ("a 7 b 2\n", 2, 2), ("u,v,value\na,b,7\n", 3, 1)],
)
def test_the_time_is_neither_an_end_nor_a_weight(text, time, weight):
    assert {start: edges_of(one) for start, one in read(text, time=time).items()} == {7: {("a", "b"): weight}}


def test_a_time_with_the_name_of_an_end():
    snapshots = read("who,whom,start,end\na,b,1,x\n", time="start")
    assert edges_of(snapshots[1]) == {("a", "b"): 1}


@pytest.mark.parametrize(
    ("times", "window", "expected"),
    [
        ([10, 9, 10], None, {"9": 1, "10": 2}),
        ([-1, 25, 29], 10, {"-10": 1, "0": 0, "10": 0, "20": 2}),
        ([0.3, 0.1], 0.1, {"0.1": 1, "0.2": 0, "0.3": 1}),
        (["0,5", "1,25"], "1", {"0": 1, "1": 1}),
        ([3599, 3600], "1h", {"0": 1, "3600": 1}),
        ([3599, 3600], datetime.timedelta(hours=1), {"0": 1, "3600": 1}),
        ([3599, 3600], np.timedelta64(60, "m"), {"0": 1, "3600": 1}),
        (["08:59", "09:00:20"], "1h", {"28800": 1, "32400": 1}),
        ([0, 31 * 86400], "1mo", {"0": 1, "2678400": 1}),
        ([20240131, 20240201], "1d", {"2024-01-31 00:00:00": 1, "2024-02-01 00:00:00": 1}),
        (["2023-12-31", "2024-03-31"], "3 months", {"2023-10-01 00:00:00": 1, "2024-01-01 00:00:00": 1}),
        (["2024-01-09", "2024-01-03 12:00"], "7d", {"2024-01-03 00:00:00": 2}),
        (["13/01/2024", "01/02/2024"], None, {"2024-01-13 00:00:00": 1, "2024-02-01 00:00:00": 1}),
        (["1/13/24 12:05 AM", "2/1/24 1:05 pm"], None, {"2024-01-13 00:05:00": 1, "2024-02-01 13:05:00": 1}),
        (["3 Feb 2024", "February 3rd, 2024", "2024/2/3", "03-Feb-24"], None, {"2024-02-03 00:00:00": 4}),
        (["2024-04", "Apr 2024", "2024Q2"], None, {"2024-04-01 00:00:00": 3}),
        (["2024-01-01T10:10Z", "Mon, 1 Jan 2024 11:20:00 +0100"], "1h", {"2024-01-01 10:00:00+00:00": 2}),
        (["2024-01-01T10:10+05:30"], "1h", {"2024-01-01 10:00:00+05:30": 1}),
    ],
)
def test_times_and_windows(times, window, expected):
    assert list(starts(times, window=window).items()) == list(expected.items())


def test_days_follow_the_local_calendar_and_hours_the_clock():
    when = pd.date_range("2024-10-26", periods=50, freq="h", tz="Europe/Paris", name="when")
    frame = pd.DataFrame({"source": range(50), "target": 99}, index=when)
    assert [one.n_edges for one in read_network(frame, time="when", window="1d").values()] == [24, 25, 1]
    assert list(read_network(frame, time="when", window="1h")) == list(when)


@pytest.mark.parametrize(
    ("times", "window", "message", "mended"),
    [
        ([1, "", 3], None, "line 3 has no time", ([1, 2, 3], None)),
        (["soon", 2, 3], None, "line 2 has the time 'soon', which is no number", ([1, 2, 3], None)),
        (["2024-01-01", "2024-02-30"], None, "line 3 .* as in 2024-01-31", (["2024-01-01", "2024-01-31T09:30"], None)),
        (
            ["01/01/2024", "01/02/2024"],
            None,
            "line 3 .* 2024-02-01 or 2024-01-02; .* year first",
            (["2024-02-01"], None),
        ),
        (["13/01/2024", "01/13/2024"], None, "line 3 has the time", (["2024-01-13"], None)),
        (["2024-01-01T10:00Z", "2024-01-02", "2024-01-03"], None, "line 2 .* has a time zone", (["2024-01-02"], None)),
        (["2024-01-01"], 7, "a duration such as 7d", (["2024-01-01"], "7d")),
        ([1, 2], "5m", "5min or 5mo", ([1, 2], "5min")),
        ([1, 2], 0, "positive number or a duration such as 20s", ([1, 2], "20s")),
        ([1, 2], "1.5 months", "positive number or a duration", ([1, 2], "1mo")),
        ([0, 10**15], 1, "span 1,000,000,000,000,001 windows.* window to a longer", ([0, 10**15], 10**14)),
        ([0, 10**15], "1mo", "window to a number", ([0, 10**15], 10**14)),
        (["1900-01-01", "2100-01-01"], "1ms", "window to a longer", (["1900-01-01", "2100-01-01"], "50y")),
    ],
)
def test_errors_and_their_advice(times, window, message, mended):
    with pytest.raises(ValueError, match=message):
        starts(times, window=window)
    assert sum(starts(mended[0], window=mended[1]).values()) == len(mended[0])


@pytest.mark.parametrize("option", ["layer", "time"])
@pytest.mark.parametrize(("cell", "fault"), [(None, "has no"), (" ", "has no"), ([1, 2], "has several values")])
def test_a_frame_names_its_row(option, cell, fault):
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3], "key": [1, cell]}, index=["p", "q"])
    with pytest.raises(ValueError, match=f"the row 'q' {fault}"):
        read_network(frame, **{option: "key"})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layer": 1, "time": 1}, "not both"),
        ({"window": 5}, "needs the option time"),
        ({"time": "day"}, "the option time names 'day', but the columns are"),
        ({"time": True}, "name or number"),
        ({"time": 1, "weight": 1}, "the same column"),
        ({"layer": 1, "columns": "1,2"}, "the same column"),
        ({"layer": 1, "format": "matrix"}, "is for tables of edges"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(ValueError, match=message):
        read(CONTACTS, **options)


def test_many_thin_snapshots_ask_for_a_window():
    with pytest.warns(UserWarning, match="set the option window"):
        assert len(starts(range(60))) == 60
    assert starts(range(60), window=30) == {"0": 30, "30": 30}


def test_the_day_numbers_of_a_spreadsheet_are_not_silently_seconds():
    with pytest.warns(UserWarning, match="set the option window to 7$"):
        starts([45304, 45312], window="1w")
    assert starts([45304, 45312], window=7) == {"45304": 1, "45311": 1}


def test_a_first_row_without_its_time_is_no_header():
    with pytest.raises(ValueError, match="line 1 has no time"):
        read(",1,2\n20,2,3\n40,1,3\n", time=1)


def test_each_snapshot_has_the_attributes_of_its_nodes():
    people = io.BytesIO(b"id,age\n1,10\n2,20\n3,30\n4,40\n5,50\n")
    snapshots = read(CONTACTS, time=1, window=10, nodes=people)
    assert [snapshots[time].attributes["age"] for time in (20, 30, 60, 80)] == [[10, 20], [], [10, 30], [40, 50]]


def test_directions_signs_and_sides_reach_every_snapshot():
    text = "source,target,type,weight,t\na,b,Directed,-2,1\nb,c,Undirected,3,2\n"
    snapshots = read(text, time="t", signed=True)
    assert list(map(edges_of, snapshots.values())) == [{("a", "b"): -2}, {("b", "c"): 3, ("c", "b"): 3}]
    sided = read("% bip positive\n1 1 2 10\n2 1 3 20\n", time=4)
    assert edges_of(sided[20]) == {("column:1", "row:2"): 3}
    assert sided[20].attributes == {"side": ["column", "row"]}


def test_a_list_of_contacts_stays_as_it_was_but_warns():
    with pytest.warns(UserWarning, match="set the option time or layer to 1, or the option columns to 2,3"):
        before = read(CONTACTS)
    assert edges_of(before) == edges_of(read(CONTACTS, columns="1,2", weight=3))
    assert edges_of(read(CONTACTS, time=1)[40]) == {("1", "2"): 1, ("2", "3"): 1}
    assert read(CONTACTS, columns="2,3", weight=None).labels == list("12345")


def test_a_frame_of_contacts_warns_too():
    frame = pd.read_csv(io.StringIO(CONTACTS), sep=" ", names=["t", "one", "other"])
    with pytest.warns(UserWarning) as caught:
        read_network(frame)
    assert "the option time or layer of read_network" in str(caught[0].message)
    assert list(read_network(frame, time="t")) == [20, 40, 60, 80]


@pytest.mark.parametrize("classes", [("1A", "2B"), ("1", "2")])
def test_contacts_with_classes(classes):
    rows = [row.split() for row in (CONTACTS + "100 1 4\n").splitlines()]
    text = "".join(f"{t}\t{i}\t{j}\t{classes[i > '3']}\t{classes[j > '3']}\n" for t, i, j in rows)
    with pytest.warns(
        UserWarning, match="is not used; set the option time or layer to 1, or the option columns to 2,3"
    ):
        whole = read(text)
    assert whole.attributes == {"class": [classes[0]] * 3 + [classes[1]] * 2}
    late = read(text, time=1, window=80)[80]
    assert edges_of(late) == {("1", "4"): 1, ("4", "5"): 1}
    assert late.attributes == {"class": [classes[0], classes[1], classes[1]]}


def test_classes_are_never_taken_for_the_ends():
    text = "20 1 3 A B\n20 2 4 B A\n"
    with pytest.warns(UserWarning, match="columns to 2,3"):
        assert read(text).labels == list("1234")
    assert read(text, time=1)[20].labels == read(text, columns="2,3", weight=None).labels == list("1234")
    frame = pd.read_csv(io.StringIO(text), sep=" ", header=None)
    assert read_network(frame, time=0)[20].labels == [1, 2, 3, 4]


def test_layers_that_look_alike():
    with pytest.warns(UnicodeWarning, match="are two layers; spell them the same"):
        assert list(read("work a b\nWORK b c\n", layer=1).layers) == ["work", "WORK"]
    assert list(read("work a b\nwork b c\n", layer=1).layers) == ["work"]


def test_layers_first():
    with pytest.warns(UserWarning, match="times or layers"):
        assert read(LAYER_FIRST).layers is None
    assert layers_of(read(LAYER_FIRST, layer=1)) == {"1": {"56": 1, "67": 3}, "2": {"57": 1, "58": 2, "78": 1}}


def test_layers_that_are_numbered_like_the_nodes_are_noticed_and_sorted_weighted_edges_are_not():
    rng = np.random.default_rng(0)
    pairs = [(u, v) for u in range(1, 60) for v in range(u + 1, 60) if rng.random() < 0.2]
    with pytest.warns(UserWarning, match="times or layers"):
        read("".join(f"{layer} {u} {v} 1\n" for layer in (1, 2) for u, v in pairs))
    assert read("".join(f"{u} {v} {rng.integers(1, 60)}\n" for u, v in pairs)).n_edges == len(pairs)


@pytest.mark.parametrize(
    ("text", "column"),
    [("work,ann,bob\nhome,bob,cy\nwork,cy,ann\n", 1), ("ann,bob,work\nbob,cy,home\ncy,ann,work\n", 3)],
)
def test_advice_for_layers_in_words(text, column):
    with pytest.raises((ValueError, UserWarning), match=f"the option (time or layer|layer or time) to {column}"):
        read(text)
    assert layers_of(read(text, layer=column)) == {"work": {"annbob": 1, "anncy": 1}, "home": {"bobcy": 1}}


MULTINET = """-- an office
#VERSION
3.0
#TYPE
multiplex
#LAYERS
work,UNDIRECTED
advice,DIRECTED,LOOPS
golf,UNDIRECTED
#ACTOR ATTRIBUTES
lab,STRING
age,NUMERIC
#VERTEX ATTRIBUTES
work,desk,STRING
#EDGE ATTRIBUTES
weight,NUMERIC
advice,topic,STRING
#ACTORS
a,"x, y",30
b,007,NA
#VERTICES
a,work,window
d,golf
#EDGES
a,b,work,2
b,a,work,2
c,a,advice,tax,0.5
"""


def test_multinet():
    network = read(MULTINET)
    assert layers_of(network) == {"work": {"ab": 2, "ba": 2}, "advice": {"ca": 0.5}, "golf": {}}
    assert network.labels == list("abcd")
    assert network.attributes == {
        "lab": ["x, y", "007", None, None],
        "age": [30, None, None, None],
        "work desk": ["window", None, None, None],
    }
    assert layers_of(read(MULTINET, directed=False, weight=None))["advice"] == {"ac": 1}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("n.txt", "#ACTORS\na,lab1\nb,lab1\n#EDGES\na,b,work"),
        ("n.mpx", "a,b,work\n"),
        ("n.txt", "#TYPE multilayer\n#EDGES\na,work,b,work\na,work,a,home\n"),
    ],
)
def test_short_multinet_files(name, text, tmp_path):
    (tmp_path / name).write_text(text)
    network = read_network(tmp_path / name)
    assert (network.labels, layers_of(network)) == (["a", "b"], {"work": {"ab": 1}})


def test_comments_that_resemble_sections_stay_comments():
    assert edges_of(read("#EDGES\n1,2,3\n2,3,4\n")) == {("1", "2"): 3, ("2", "3"): 4}


@pytest.mark.parametrize(
    ("text", "message", "mended"),
    [
        ("a,b\n", "line 1 .* must begin with actor,actor,layer", "a,b,w\n"),
        (
            "a,b,w,2\n",
            "line 1 has more values .* weight,NUMERIC",
            "#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\na,b,w,2\n",
        ),
        ("# mine\na,b,w\n", "line 1 .* start a remark with --", "-- mine\na,b,w\n"),
        ("#LAYERS\nw,BOTH\n#EDGES\na,b,w\n", "line 2 .* DIRECTED", "#LAYERS\nw,DIRECTED\n#EDGES\na,b,w\n"),
    ],
)
def test_faults_in_multinet_files(text, message, mended):
    with pytest.raises(ValueError, match=message):
        read(text, format="mpx")
    assert list(read(mended, format="mpx").layers) == ["w"]


def test_what_multinet_files_lose_is_said():
    with pytest.warns(UserWarning, match="between two layers are left out, as on line 4"):
        read("#TYPE multilayer\n#EDGES\na,w,b,w\na,w,b,h\n")
    heavy = MULTINET.replace("0.5", "heavy")
    with pytest.raises(ValueError, match=r"line 27 has the weight 'heavy'; .* weight to none"):
        read(heavy)
    assert layers_of(read(heavy, weight=None))["advice"] == {"ca": 1}

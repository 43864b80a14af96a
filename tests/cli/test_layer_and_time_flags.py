import csv
import io
import re
from itertools import combinations
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from aqcm_graph import aqcm_temporal, load, read_network
from aqcm_graph.cli import inputs, main

HALVES, PARITY = ("abcd", "efgh"), ("aceg", "bdfh")


def cliques(key, groups):
    return [(u, v, key) for group in groups for u, v in combinations(group, 2)]


@pytest.fixture
def command(tmp_path, monkeypatch, capsysbinary):
    def run(line):
        status = main(line.split())
        out, err = capsysbinary.readouterr()
        return status, out.decode(), err.decode()

    monkeypatch.chdir(tmp_path)
    calls = cliques("2024-01-01 10:00", HALVES) + cliques("2024-01-03 09:00", [*HALVES, "wxyz"])
    pd.DataFrame(calls, columns=["from", "to", "day"]).to_csv("calls.csv", index=False)
    ties = pd.DataFrame(cliques(1, HALVES) + cliques(2, PARITY), columns=["from", "to", "kind"])
    ties.to_csv("ties.csv", index=False)
    ties.to_parquet("ties.parquet")
    Path("contacts.txt").write_text("20 1 2\n40 1 2\n40 2 3\n60 1 3\n80 4 5\n")
    return run


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def groups(table):
    return tuple(sorted("".join(sorted(row[0] for row in table if row[-1] == id)) for id in {row[-1] for row in table}))


@pytest.mark.parametrize("file", ["ties.csv", "ties.parquet"])
@pytest.mark.parametrize(("weights", "expected"), [("1=1,2=0", HALVES), ("1=0.1,2=1", PARITY)])
def test_layer_weights_decide(command, file, weights, expected):
    status, out, _ = command(f"{file} --layer kind --layer-weights {weights}")
    assert (status, groups(rows(out)[1:])) == (0, expected)


def test_snapshots_their_events_and_the_saved_file(command):
    status, out, err = command("calls.csv --time day --window 1d --events events.csv --save run.aqcm")
    result = aqcm_temporal(read_network("calls.csv", time="day", window="1d"))
    table = [[node, f"{time:%Y-%m-%d}", str(id)] for node, time, id in result.to_pandas().to_numpy()]
    assert (status, rows(out)) == (0, [["node", "time", "id"], *table])
    assert err.startswith(f"aqcm-graph: {result!r}\nread ")
    assert groups([row for row in table if row[1] == "2024-01-03"]) == (*HALVES, "wxyz")
    assert ["2024-01-03", "birth", "2", ""] in rows(Path("events.csv").read_text())
    assert load("run.aqcm").ids == result.ids
    assert command("run.aqcm -q --events again.csv") == (0, out, "")
    assert Path("again.csv").read_text() == Path("events.csv").read_text()
    assert command("run.aqcm -q -o ids.xlsx") == (0, "", "")
    assert [list(map(str, row)) for row in openpyxl.load_workbook("ids.xlsx").active.values] == rows(out)
    assert command("run.aqcm --resolution 2")[2].endswith("--resolution does not apply to saved snapshots\n")


def test_from_a_contact_list_to_the_figure(command):
    pairs = [pair for half in HALVES for pair in combinations(half, 2)]
    times = [*range(30_000, 30_060, 20), *range(30_400, 30_460, 20)]
    Path("seen.txt").write_text("".join(f"{time} {u} {v}\n" for time in times for u, v in pairs))
    classes = "".join(f"{node},class {number}\n" for number, half in enumerate(HALVES) for node in half)
    Path("pupils.csv").write_text("id,class\n" + classes)
    line = "seen.txt --time 1 --window 20s --nodes pupils.csv --alluvial flow.svg -q --attribute"
    assert command(f"{line} class --save run.aqcm")[0] == 0
    figure = Path("flow.svg").read_text(encoding="utf-8")
    assert all(f"<!-- {text} -->" in figure for text in ["0 · class 0", "1 · class 1", "08:20:00", "08:26:40"])
    assert "no node has the attribute 'year'" in command(f"{line} year")[2]
    assert Path("flow.svg").read_text(encoding="utf-8") == figure
    assert command("run.aqcm --alluvial flow.PDF -q")[0] == 0 and Path("flow.PDF").read_bytes()[:4] == b"%PDF"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--time day --layer day", "--layer does not go with --time"),
        ("--time day --min-size 2", "--min-size does not go with --time"),
        ("--time day --level 0", "--level does not go with --time"),
        ("--time day --html a.html", "--html does not go with --time"),
        ("--time day --layer-weights a=1", "--layer-weights does not go with --time"),
        ("--window 1d", "--window goes with --time"),
        ("--events e.csv", "--events does not apply to a network without --time"),
        ("--alluvial a.pdf", "--alluvial does not apply to a network without --time"),
        ("--time day --alluvial a.txt", "ends in .pdf, .svg or .png"),
        ("--time day --events calls.csv", "would overwrite the input"),
        ("--layer day --layer-weights a", "as in work=1,lunch=0.5"),
        ("--layer day --layer-weights a=-1", "as in work=1,lunch=0.5"),
        ("--layer day --layer-weights a=1,a=2", "name each layer once"),
    ],
)
def test_flags_are_refused_before_reading(command, monkeypatch, flags, message):
    monkeypatch.setattr(inputs, "read_network", None)
    status, out, err = command(f"calls.csv {flags}")
    assert status and not out and message in err


@pytest.mark.parametrize(
    ("line", "advice", "followed"),
    [
        ("contacts.txt", "set --time or --layer to 1", "contacts.txt --time 1"),
        ("contacts.txt", "set --time or --layer to 1", "contacts.txt --layer 1"),
        ("contacts.txt", "or --columns to 2,3", "contacts.txt --columns 2,3 --no-weight"),
        ("contacts.txt", "or to 1,2 if", "contacts.txt --columns 1,2 --weight 3"),
        (
            "calls.csv --time day --window 7",
            "set --window to a duration such as 7d",
            "calls.csv --time day --window 7d",
        ),
        ("calls.csv --time day --window 5m", "set --window to 5min or 5mo", "calls.csv --time day --window 5mo"),
        ("calls.csv --time day --window 1s", "set --window to a longer one", "calls.csv --time day --window 1d"),
        ("calls.csv --time date", "--time names 'date', .* 'day'", "calls.csv --time day"),
        ("ties.csv --layer-weights 1=1,2=1", "with --layer$", "ties.csv --layer-weights 1=1,2=1 --layer kind"),
        (
            "ties.csv --layer 3 --layer-weights 1=1",
            "--layer-weights lacks '2'",
            "ties.csv --layer 3 --layer-weights 1=1,2=1",
        ),
    ],
)
@pytest.mark.filterwarnings("always::UserWarning")
def test_the_advice_works(command, line, advice, followed):
    assert re.search(advice, command(f"{line} -q")[2])
    status, out, err = command(f"{followed} -q")
    assert (status, err) == (0, "") and len(rows(out)) > 5

"""The work of the command for snapshots: the table of lasting ids, the events and the saved result."""

import argparse
import datetime
import sys
from typing import Any

from ..api.hierarchy import Hierarchy
from ..api.snapshots import aqcm_temporal
from ..api.temporal import TemporalResult
from ..export.tables import Row, write_csv, write_table
from ..export.texts import label_texts
from ..fitting.temporal.series import Series
from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from .frames import frame_rows
from .messages import say


def run_temporal(given: dict[Any, Network] | Series, arguments: argparse.Namespace, reading: list[str]) -> None:
    """As for a single network, the result is saved first and printed last."""
    result = _fitted(given, arguments) if isinstance(given, dict) else TemporalResult(given, Hierarchy)
    if arguments.save:
        result.save(arguments.save)
    if not arguments.quiet:
        say(repr(result), *reading)
    table, texts = result.to_pandas(), _time_texts(list(result.times))
    label_texts(list(dict.fromkeys(table["node"])))  # which refuses labels that are alike as text
    if arguments.events:
        events = result.events()
        write_table(_timed_rows(events.assign(parts=events["parts"].map(list)), texts), arguments.events)
    rows = _timed_rows(table[["node", "time", "id"]].assign(node=list(map(str, table["node"]))), texts)
    if arguments.output in (None, "-"):
        write_csv(rows, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    else:
        write_table(rows, arguments.output)


def _fitted(snapshots: dict[Any, Network], arguments: argparse.Namespace) -> TemporalResult:
    if not snapshots:
        raise ValueError("the file has no edges, so there are no snapshots")
    weight = getattr(arguments, "weight", DEFAULT_WEIGHT) and DEFAULT_WEIGHT  # the reader has chosen the column
    progress = False if arguments.quiet else None
    return aqcm_temporal(snapshots, weight, signed=bool(arguments.signed), n_jobs=arguments.threads, progress=progress)


def _time_texts(times: list[Any]) -> dict[Any, str]:
    """Dates in ISO form, without the time of day if all are at midnight in no zone."""
    dates = [time for time in times if isinstance(time, datetime.datetime)]
    days = all(date.timetz() == datetime.time() for date in dates)
    return {date: (date.date() if days else date).isoformat() for date in dates}


def _timed_rows(table: Any, texts: dict[Any, str]) -> list[Row]:
    return frame_rows(table.assign(time=table["time"].map(texts)) if texts else table)

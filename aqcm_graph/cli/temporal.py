"""The work of the command for snapshots: the table of lasting ids, the events and the saved result."""

import argparse
import datetime
from typing import Any

from ..api.hierarchy import Hierarchy
from ..api.snapshots import aqcm_temporal
from ..api.temporal import TemporalResult
from ..export.dynamic import write_series_gexf
from ..export.tables import Row, frame_rows, label_texts, print_csv, with_sides, write_table
from ..fitting.series import Series, union
from ..network import Network
from ..network.tables.windows import parse_window
from ..network.values import groups_by_value
from ..runtime.atomic import atomic_write
from .inputs import fit_options
from .messages import say


def run_temporal(given: dict[Any, Network] | Series, arguments: argparse.Namespace, reading: list[str]) -> None:
    """As for a single network, the result is saved first and printed last."""
    if isinstance(given, Series):
        result = TemporalResult(given, Hierarchy)
    elif given:
        if arguments.attribute is not None:  # a slip shows before the long work
            groups_by_value(None, union(list(given.values())), arguments.attribute, "--attribute")
        result = aqcm_temporal(
            given,
            resolution=arguments.resolution,
            n_communities=arguments.n_communities,
            **fit_options(arguments, given.values()),
        )
    else:
        raise ValueError("the file has no edges, so there are no snapshots")
    if arguments.save:
        result.save(arguments.save)
    if not arguments.quiet:
        say(repr(result), *reading)
    table, texts = result.to_pandas(), _time_texts(list(result.times))
    label_texts(list(dict.fromkeys(table["node"])))  # which refuses labels that are alike as text
    if arguments.describe:
        described = result.describe(arguments.attribute).reset_index()
        write_table(_timed_rows(described, texts, ("first", "last")), arguments.describe)
    if arguments.events:
        events = result.events()
        write_table(_timed_rows(events.assign(parts=events["parts"].map(list)), texts), arguments.events)
    rows = _timed_rows(table[["node", "time", "id"]].assign(node=list(map(str, table["node"]))), texts)
    if getattr(arguments, "bipartite", False) and isinstance(given, dict):
        rows = with_sides(rows, given.values())
    if arguments.gexf:
        write_series_gexf(result._series, arguments.gexf)
    if arguments.alluvial:
        _write_alluvial(result, arguments)
    if arguments.output in (None, "-"):
        print_csv(rows)
    else:
        write_table(rows, arguments.output)


def _write_alluvial(result: TemporalResult, arguments: argparse.Namespace) -> None:
    """A window with a unit says that the times are seconds."""
    from matplotlib.figure import Figure

    from ..plot import alluvial

    has_unit = "window" in arguments and parse_window(arguments.window).unit is not None
    figure = Figure((10, 5), layout="constrained")
    alluvial(result, attribute=arguments.attribute, seconds=has_unit or None, ax=figure.subplots())
    with atomic_write(arguments.alluvial) as stream:
        figure.savefig(stream, format=arguments.alluvial.lower().rpartition(".")[2], dpi=200)


def _time_texts(times: list[Any]) -> dict[Any, str]:
    """Dates in ISO form, without the time of day if all are at midnight in no zone."""
    dates = [time for time in times if isinstance(time, datetime.datetime)]
    days = all(date.timetz() == datetime.time() for date in dates)
    return {date: (date.date() if days else date).isoformat() for date in dates}


def _timed_rows(table: Any, texts: dict[Any, str], columns: tuple[str, ...] = ("time",)) -> list[Row]:
    return frame_rows(table.assign(**{name: table[name].map(texts) for name in columns if texts}))

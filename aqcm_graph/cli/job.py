"""The work of the command: read, build, cut and write."""

import argparse
import contextlib
import dataclasses
import io
import math
import sys
import time
from typing import Any

from ..choice import Choice
from ..export.graphml import write_communities, write_hierarchy
from ..export.tables import Row, membership_rows, write_csv, write_table
from ..export.texts import NOT_IN_XML, label_texts, refuse
from ..hierarchy import Hierarchy
from ..model import Model
from ..network.convert import DEFAULT_WEIGHT
from ..run import built
from ..selection import Selection, refined, select
from ..storage import write_model
from ..summary import summary
from .inputs import read_input
from .messages import say


def run_job(arguments: argparse.Namespace, choice: Choice) -> None:
    """The hierarchy is saved first, so that a later failure costs little; standard output, which may close, is last."""
    model, seconds = _model(arguments, choice)
    if arguments.save:
        write_model(model, arguments.save)
    selection = _cut(model, arguments, choice)
    if not arguments.quiet:
        say(*summary(selection))
    rows, to_file = membership_rows(selection), arguments.output not in (None, "-")
    if to_file:
        write_table(rows, arguments.output)
    if arguments.graphml:
        write_communities(selection, arguments.graphml)
    if arguments.hierarchy_graphml:
        write_hierarchy(selection.model, arguments.hierarchy_graphml)
    with contextlib.redirect_stdout(io.StringIO()):  # cdlib prints notes when it is imported
        if arguments.html:
            from ..plot import interactive

            interactive(_result(selection), arguments.html)
        if arguments.compare:
            write_table(_comparison(model, seconds), arguments.compare)
    if not to_file:
        write_csv(rows, sys.stdout.buffer)
        sys.stdout.buffer.flush()


def _model(arguments: argparse.Namespace, choice: Choice) -> tuple[Model, float]:
    """The model, and the seconds that building it took, which are unknown for a saved one."""
    given = read_input(arguments)
    running: dict[str, Any] = {"n_jobs": arguments.threads, "progress": False if arguments.quiet else None}
    if isinstance(given, Model):
        return dataclasses.replace(given, **running), math.nan
    if arguments.graphml or arguments.hierarchy_graphml:
        refuse(NOT_IN_XML, label_texts(given.labels), "the label", "XML")
    weight = getattr(arguments, "weight", DEFAULT_WEIGHT)
    used = None if weight is None else DEFAULT_WEIGHT  # the reader has chosen the column
    start = time.perf_counter()
    with built(given, used, choice, mode=arguments.mode or "auto", **running) as (model, _):
        return dataclasses.replace(model, notes=model.notes | {"weight": weight}), time.perf_counter() - start


def _cut(model: Model, arguments: argparse.Namespace, choice: Choice) -> Selection:
    with model.work() as work:
        if arguments.refine:
            model = refined(model, "paper" if choice.cut == "paper" else "density", work)
        selection = select(model, choice, work)
    if arguments.expand:
        selection = selection.expanded(0.0)
    return selection.disjoint() if arguments.disjoint else selection


def _result(selection: Selection) -> Any:
    from ..result import AQCMClustering

    return AQCMClustering(selection, Hierarchy(selection.model))


def _comparison(model: Model, building: float) -> list[Row]:
    from ..evaluation import compare

    # For fair seconds, the cuts are made afresh and the build is counted.
    table = compare(model.network, hierarchy=Hierarchy(dataclasses.replace(model, cache={}))).reset_index()
    table.loc[table["method"].str.startswith("AQCM"), "seconds"] += building
    return [list(table.columns), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]

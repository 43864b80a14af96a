"""The work of the command: read, build, cut and write."""

import argparse
import contextlib
import io
import math
import sys
from typing import Any

from ..api.hierarchy import Hierarchy
from ..export.gexf import write_picture
from ..export.graphml import write_communities, write_hierarchy
from ..export.tables import Row, level_rows, membership_rows, write_csv, write_table
from ..export.texts import label_texts, refuse
from ..fitting.build import built
from ..fitting.clustering import Clustering
from ..fitting.cuts import read_cut, refined
from ..fitting.options import CutOptions, Labels
from ..fitting.run import Run
from ..fitting.summary import summary
from ..network import Network
from ..network.attributes import NOT_IN_XML
from ..network.checked import DEFAULT_WEIGHT
from ..saving import write_run
from .frames import frame_rows
from .inputs import building, read_input
from .labels import fill
from .messages import say


def run_job(arguments: argparse.Namespace, wanted: CutOptions) -> None:
    """The hierarchy is saved first, so that a later failure costs little; standard output, which may close, is last."""
    given, reading = read_input(arguments)
    if not isinstance(given, Network | Run):
        from .temporal import run_temporal

        run_temporal(given, arguments, reading)
        return
    run = _fitted(given, arguments, wanted)
    for option in wanted.options.values():
        if isinstance(option, Labels):
            fill(option, run.network)
    if arguments.attribute is not None:
        from ..network.values import groups_by_value

        groups_by_value(None, run.network, arguments.attribute, "--attribute")  # a slip shows before the long work
    if arguments.save:
        write_run(run, arguments.save)
    clustering = _cut(run, arguments, wanted)
    if not arguments.quiet:
        say(*summary(clustering), *reading)
    rows, to_file = membership_rows(clustering), arguments.output not in (None, "-")
    if to_file:
        write_table(rows, arguments.output)
    if arguments.graphml:
        write_communities(clustering, arguments.graphml)
    if arguments.gexf:
        write_picture(clustering, arguments.gexf, arguments.attribute)
    if arguments.hierarchy_graphml:
        write_hierarchy(clustering.run, arguments.hierarchy_graphml)
    if arguments.tree:
        write_table(level_rows(Hierarchy(run).tree._run), arguments.tree)
    if arguments.tree_graphml:
        write_hierarchy(Hierarchy(run).tree._run, arguments.tree_graphml)
    with contextlib.redirect_stdout(io.StringIO()):  # cdlib prints notes when it is imported
        if arguments.describe:
            write_table(frame_rows(_result(clustering).describe(arguments.attribute).reset_index()), arguments.describe)
        if arguments.describe_nodes:
            write_table(frame_rows(_result(clustering).describe_nodes()), arguments.describe_nodes)
        if arguments.explore:
            from ..plot import explore

            explore(_result(clustering), arguments.explore, attribute=arguments.attribute)
        if arguments.html:
            from ..plot import interactive

            interactive(_result(clustering), arguments.html, show=arguments.show, attribute=arguments.attribute)
        if arguments.compare:
            write_table(_comparison(run, isinstance(given, Run)), arguments.compare)
    if not to_file:
        write_csv(rows, sys.stdout.buffer)
        sys.stdout.buffer.flush()


def _fitted(given: Network | Run, arguments: argparse.Namespace, wanted: CutOptions) -> Run:
    running: dict[str, Any] = {"n_jobs": arguments.threads, "progress": False if arguments.quiet else None}
    if isinstance(given, Run):
        given.input.n_jobs, given.input.progress = running.values()
        return given
    if arguments.gexf or arguments.graphml or arguments.hierarchy_graphml or arguments.tree_graphml:
        refuse(NOT_IN_XML, label_texts(given.labels), "the label", "XML")
    weight = getattr(arguments, "weight", DEFAULT_WEIGHT)
    used = None if weight is None else DEFAULT_WEIGHT  # the reader has chosen the column
    options = building(arguments)
    if arguments.layer_weights is not None:
        options["layer_weights"] = _by_layer(arguments.layer_weights, given)
    with built(given, used, wanted, **options, **running) as (run, _):
        run.input.notes["weight"] = weight
        return run


def _by_layer(weights: dict[str, float], network: Network) -> dict[Any, float]:
    """The layers of a Parquet file may be numbers, whereas a flag has only text."""
    if network.layers is None:
        raise ValueError("--layer-weights needs a network with layers; name their column with --layer")
    layers = {str(layer): layer for layer in network.layers}
    return {layers.get(name, name): weight for name, weight in weights.items()}


def _cut(run: Run, arguments: argparse.Namespace, wanted: CutOptions) -> Clustering:
    with run.input.workers() as workers:
        if arguments.refine:
            run = refined(run, "paper" if wanted.cut == "paper" else "density", workers)
        clustering = read_cut(run, wanted, workers)
    if arguments.expand:
        clustering = clustering.expanded(0.0)
    return clustering.disjoint() if arguments.disjoint else clustering


def _result(clustering: Clustering) -> Any:
    from ..api.result import AQCMClustering

    return AQCMClustering(clustering, Hierarchy(clustering.run))


def _comparison(run: Run, is_saved: bool) -> list[Row]:
    from ..evaluation import compare

    if is_saved:
        table = compare(run.network, hierarchy=Hierarchy(run)).reset_index()
        table.loc[table["method"].str.startswith("AQCM"), "seconds"] = math.nan
    else:
        options: dict[str, Any] = {
            "mode": run.input.source.mode,
            "tau": run.tau,
            "signed": run.network.negative is not None,
            "n_jobs": run.input.n_jobs,
            "progress": run.input.progress,
        }
        table = compare(run.network, **options | run.input.source.parameters()).reset_index()
    return frame_rows(table)

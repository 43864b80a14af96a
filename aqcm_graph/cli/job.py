"""The work of the command: read, build, cut and write."""

import argparse
import contextlib
import io
import math
from collections.abc import Callable
from typing import Any

from ..api.hierarchy import Hierarchy
from ..export.gexf import write_clustering_gexf
from ..export.graphml import write_communities, write_hierarchy
from ..export.markup import node_ids
from ..export.tables import Row, frame_rows, level_rows, membership_rows, print_csv, with_sides, write_table
from ..fitting.build import built
from ..fitting.clustering import Clustering
from ..fitting.cuts import read_cut, refined
from ..fitting.options import CutOptions, Labels
from ..fitting.run import Run
from ..fitting.summary import summary
from ..network import Network
from ..network.checked import DEFAULT_WEIGHT
from ..saving import write_run
from .inputs import fit_options, read_input, read_labels
from .messages import say


def run_job(arguments: argparse.Namespace, wanted: CutOptions, finish_compiling: Callable[[], None]) -> None:
    """The hierarchy is saved first, so that a later failure costs little; standard output, which may close, is last."""
    given, reading = read_input(arguments)
    if not isinstance(given, Network | Run):
        from .temporal import run_temporal

        finish_compiling()
        run_temporal(given, arguments, reading)
        return
    run = _fitted(given, arguments, wanted)
    for option in wanted.options.values():
        if isinstance(option, Labels):
            read_labels(option, run.network)
    if arguments.attribute is not None:
        from ..network.values import groups_by_value

        groups_by_value(None, run.network, arguments.attribute, "--attribute")  # a slip shows before the long work
    finish_compiling()
    if wanted.cut == "blocks":  # which have a run of their own, to be saved with its tree
        with run.input.workers() as workers:
            run = read_cut(run, wanted, workers).run
    if arguments.save:
        write_run(run, arguments.save)
    clustering = _cut(run, arguments, wanted)
    if not arguments.quiet:
        say(*summary(clustering), *reading)
    rows, to_file = membership_rows(clustering), arguments.output not in (None, "-")
    if getattr(arguments, "bipartite", False):
        rows = with_sides(rows, [run.network])
    if to_file:
        write_table(rows, arguments.output)
    if arguments.graphml:
        write_communities(clustering, arguments.graphml)
    if arguments.gexf:
        write_clustering_gexf(clustering, arguments.gexf, arguments.attribute)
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
        print_csv(rows)


def _fitted(given: Network | Run, arguments: argparse.Namespace, wanted: CutOptions) -> Run:
    if isinstance(given, Run):
        options = fit_options(arguments, [])
        given.input.n_jobs, given.input.progress = options["n_jobs"], options["progress"]
        return given
    if arguments.gexf or arguments.graphml or arguments.hierarchy_graphml or arguments.tree_graphml:
        node_ids(given.labels)  # a label that XML cannot hold shows before the long work
    options = fit_options(arguments, [given])
    with built(given, options.pop("weight"), wanted, **options) as (run, _):
        run.input.notes["weight"] = getattr(arguments, "weight", DEFAULT_WEIGHT)
        return run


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

"""Many methods on many graphs, in one tidy table."""

from __future__ import annotations

import inspect
import pickle
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

from ..network import as_network
from ..network.checked import DEFAULT_WEIGHT
from ..network.convert import is_graph
from ..runtime.arguments import integer, one_of, switch
from ..runtime.workers import Workers
from .methods import BUILT_IN, SEEDS, Method, added_methods, checked_seed, seeded
from .scores import Scorer

_USUAL = ("AQCM (auto)", "AQCM (paper)", "AQCM (blocks)", "Leiden", "Louvain", "Infomap")
_Task = tuple[Scorer, Method, int]


def benchmark(
    graphs: Any,
    methods: Mapping[str, Any] | None = None,
    *,
    built_in: Iterable[str] = _USUAL,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    repeats: int = 1,
    held_out: bool = True,
    significance: bool | int = False,
    seed: int = 0,
    weight: str | None = DEFAULT_WEIGHT,
    signed: bool = False,
    n_jobs: int | None = None,
    client: Any = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Run methods on graphs, and give a row for each run. `plot.comparison` draws the table.

    Parameters
    ----------
    graphs
        A mapping from names to graphs, or a list. Each is a graph, a pair of a graph and its truth, or a function that
        makes either, such as a generator of cdlib. A function is called for each repeat, with ``seed=`` if it has that.
    methods
        Further functions of a graph by name, such as cdlib's algorithms. One replaces a row of the same name.
    built_in
        Which of the rows of `compare` to run.
    sweep
        For each of some arguments of the functions in ``graphs``, its values. All combinations are run.
    repeats
        Each has its own seed, from ``seed`` on, for the generators, the methods and the held-out edges.
    held_out, significance, seed, weight, signed
        As in `compare`.
    n_jobs
        The number of processes. None and −1 use all cores. Each run has one thread.
    client
        A ``dask.distributed.Client`` whose workers do the runs instead. Give it processes with one thread
        each, since runs in one process take turns. Only the seconds depend on where they are done.
    progress
        As in `aqcm`.

    Returns
    -------
    pandas.DataFrame
        ``graph``, the arguments of the sweep, ``method`` and ``repeat``; the scores of `compare`; and ``error``, which
        is missing unless the method raised one.

    Examples
    --------
    >>> import networkx as nx
    >>> def planted(p_out, seed):
    ...     G = nx.planted_partition_graph(3, 20, 0.7, p_out, seed=seed)
    ...     return G, G.graph["partition"]
    >>> table = benchmark({"blocks": planted}, built_in=["Leiden"], sweep={"p_out": [0.01, 0.7]}, repeats=2, n_jobs=1)
    >>> table.groupby("p_out")["ami"].mean().round().abs().to_dict()
    {0.01: 1.0, 0.7: 0.0}
    """
    seeds = [(checked_seed(seed) + repeat) % SEEDS for repeat in range(integer("repeats", repeats))]
    names = [one_of("built_in", name, BUILT_IN) for name in ([built_in] if isinstance(built_in, str) else built_in)]
    chosen = {name: Method(name, None, options={"n_jobs": 1, "progress": False}) for name in names}
    chosen |= {method.name: method for method in added_methods(methods)}
    if ready := [method.name for method in chosen.values() if method.is_ready]:
        raise TypeError(f"the method {ready[0]!r} must be a function, as it runs on each graph")
    with Workers(n_jobs, progress, client) as workers:
        keys, tasks = [], list[_Task]()
        for key, made in _instances(graphs, sweep, seeds):
            scorer = _scorer(key["graph"], made, weight, switch("signed", signed), held_out, significance)
            for repeat, method in product([key.pop("repeat")] if "repeat" in key else range(repeats), chosen.values()):
                keys.append(key | {"method": method.name, "repeat": repeat})
                tasks.append((scorer, method, seeds[repeat]))
        workers.stage("runs", 1)
        rows: list[dict[str, Any]] = []
        for key, row in zip(keys, _rows(tasks, workers.threads, client), strict=True):
            workers.report(len(rows), len(keys))
            rows.append(key | row)
    table = pd.DataFrame(rows) if rows else pd.DataFrame(columns=["graph", "method", "repeat"])
    first = list(dict.fromkeys(["graph", *(sweep or ()), "method", "repeat"]))
    last = ["held_out"] * held_out + ["error"]
    return table.reindex(columns=[*first, *(name for name in table if name not in first + last), *last])


def _instances(graphs: Any, sweep: Any, seeds: list[int]) -> Iterator[tuple[dict[str, Any], Any]]:
    """Each graph with its columns. One that was made has its ``repeat`` among them, and any other serves all."""
    if not isinstance(graphs, Mapping | list):
        kind = "a single graph" if is_graph(graphs) or isinstance(graphs, tuple) else f"a {type(graphs).__name__}"
        raise TypeError(f"graphs must map names to graphs, or list them, but it is {kind}")
    if sweep is not None and (not isinstance(sweep, Mapping) or {"graph", "method", "repeat"} & sweep.keys()):
        raise TypeError("sweep must map arguments of the generators to their values, as in {'mu': [0.1, 0.3]}")
    settings = [dict(zip(sweep or (), values, strict=True)) for values in product(*(sweep or {}).values())]
    for name, given in graphs.items() if isinstance(graphs, Mapping) else enumerate(graphs):
        if not callable(given):
            if sweep:
                raise TypeError(f"sweep needs functions that make the graphs, but {name!r:.60} is a graph already")
            yield {"graph": name}, given
            continue
        takes_seed = "seed" in inspect.signature(given).parameters
        for setting, (repeat, seed) in product(settings, enumerate(seeds)):
            with seeded(seed):
                made = given(**({"seed": seed} if takes_seed else {}) | setting)
            yield {"graph": name, **setting, "repeat": repeat}, made


def _scorer(name: Any, made: Any, weight: Any, signed: bool, held_out: Any, significance: Any) -> Scorer:
    graph, truth = made if isinstance(made, tuple) and len(made) == 2 else (made, None)
    try:
        return Scorer(graph, as_network(graph, weight, signed), truth, held_out, significance)
    except (TypeError, ValueError) as error:
        raise (TypeError if isinstance(error, TypeError) else ValueError)(f"graph {name!r:.60}: {error}") from None


def _rows(tasks: list[_Task], processes: int, client: Any) -> Iterator[dict[str, Any]]:
    """In the order of the tasks."""
    if client is None:
        yield from Parallel(min(processes, len(tasks) or 1), return_as="generator")(map(delayed(_row), tasks))
        return
    from distributed.protocol.pickle import dumps

    futures = [client.submit(_unpickled_row, dumps(task), pure=False) for task in tasks]
    try:
        yield from (future.result() for future in futures)
    finally:
        client.cancel(futures)


def _unpickled_row(task: bytes) -> dict[str, Any]:
    """A worker's threads share the global generators, from which even an import may draw. So they take turns."""
    with seeded(0):
        return _row(pickle.loads(task))


def _row(task: _Task) -> dict[str, Any]:
    scorer, method, seed = task
    row: dict[str, Any] = {"error": None}
    try:
        row |= scorer.of_result(*scorer.run(method, seed))
        row |= scorer.of_method(method, [seed])
    except Exception as error:  # any method may fail on some graph, and the other runs are still wanted
        row["error"] = f"{type(error).__name__}: {error}"
    return row

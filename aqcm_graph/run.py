"""From a graph and unchecked options to a model and a cut. Every entry point for graphs goes through here."""

import dataclasses
import numbers
import random
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .choice import Choice
from .merger import DEFAULT_TAU
from .model import Model, Settings, build
from .network import as_network
from .network.convert import is_igraph, is_networkx
from .selection import Selection, select
from .similarity.walk import DEFAULT_TIME
from .work import Work

CUT_OPTIONS = ("cut", "resolution", "n_communities", "level", "min_size", "min_strength", "rank")


@contextmanager
def built(
    graph: Any,
    weight: Any,
    choice: Choice,
    *,
    mode: str = "auto",
    k: int | None = None,
    t: float = DEFAULT_TIME,
    tau: float = DEFAULT_TAU,
    n_jobs: int | None = None,
    progress: bool | None = None,
    seed: Any = None,
    client: Any = None,
) -> Iterator[tuple[Model, Work]]:
    """Build the model of a graph, and keep the threads and the progress bar for what is read from it."""
    settings = Settings.of(mode, k, t, tau, n_jobs, progress)
    generators = random.Random | np.random.RandomState | np.random.Generator
    if seed is not None and not isinstance(seed, numbers.Real | generators):
        raise TypeError(f"seed must be a number, a random generator or None, not {seed!r}")
    with Work(n_jobs, progress, client) as work:
        network = as_network(graph, weight)
        choice.require_nodes(len(network))
        model = build("graph", network, settings, work)
        notes = {"weight": weight if weight is None or isinstance(weight, str) else "sequence"}
        yield (
            dataclasses.replace(model, notes=notes, graph=graph if is_networkx(graph) or is_igraph(graph) else None),
            work,
        )


def run(graph: Any, weight: Any, **options: Any) -> Selection:
    """Build and cut, with the options of `aqcm`."""
    choice = Choice.of(**{name: options.pop(name, None) for name in CUT_OPTIONS})
    with built(graph, weight, choice, **options) as (model, work):
        return select(model, choice, work)

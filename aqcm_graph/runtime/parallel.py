"""Loops inside a task, shared with whichever threads of the call have nothing else to do.

Searches that run side by side keep a few threads busy, and a lone one gets all. Results never depend on who helps.
"""

from __future__ import annotations

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

SPAN_ENTRIES = 131_072  # a shorter loop would mostly wait for the interpreter
_MOST_PARTS = 32


class _Helpers(threading.local):
    """The pool of the call that this thread works for."""

    pool: ThreadPoolExecutor | None = None
    count = 0


_helpers = _Helpers()


def lend(pool: ThreadPoolExecutor | None, count: int) -> tuple[ThreadPoolExecutor | None, int]:
    """Let so many threads of a pool help the calling one. Returns what it had before."""
    before, _helpers.pool, _helpers.count = (_helpers.pool, _helpers.count), pool, count
    return before


def in_parallel(function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
    """The caller works too, and waits only for helpers that have begun, so a full pool holds up nothing."""
    outcomes: list[Any] = [None] * len(tasks)

    def run(number: int) -> None:
        outcomes[number] = function(tasks[number])

    _work(deque(partial(run, number) for number in range(len(tasks))), _helpers.pool, _helpers.count)
    return outcomes


def _work(waiting: deque[Callable[[], None]], pool: ThreadPoolExecutor | None, helpers: int) -> None:
    """Each thread calls for the next, and then takes tasks until none is left."""
    helper: Future[None] | None = None
    if pool and helpers and len(waiting) > 1:
        with contextlib.suppress(RuntimeError):  # pools take no work once the main thread has ended
            helper = pool.submit(_work, waiting, pool, helpers - 1)
    try:
        while task := _first_of(waiting):
            task()
    finally:
        waiting.clear()
        if helper and not helper.cancel():
            helper.result()


def _first_of(waiting: deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def row_spans(offsets: np.ndarray, most: int = _MOST_PARTS) -> list[tuple[int, int]]:
    """Consecutive rows of a sparse matrix, in spans with about equally many entries."""
    n, count = len(offsets) - 1, min(most, int(offsets[-1]) // SPAN_ENTRIES)
    if count < 2:
        return [(0, n)]
    inner = np.searchsorted(offsets, np.arange(1, count) * int(offsets[-1]) // count)
    return list(pairwise(sorted({0, *inner.tolist(), n})))

"""Threads, the progress bar and Ctrl-C, for one call into the package."""

from __future__ import annotations

import contextlib
import functools
import numbers
import sys
import threading
import time
import warnings
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np
from joblib import cpu_count
from numba.core import event

from .parallel import lend

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

QUIET_SECONDS = 2.0
_POLL_SECONDS = 0.1
_SMALL_COST = 200_000  # below this many operations, a thread costs more than it saves
_MAX_SPANS = 64
_BRIEF_ENTRIES, _TINY_ENTRIES = 1_000_000, 10_000
_BATCH_ENTRIES, _MOST_BATCHES = 100_000, 8

_unannounced = threading.Lock()


class Workers:
    """A pool of threads and a progress bar, as a context manager.

    Kernels run in the pool while the calling thread waits, so Ctrl-C reaches it at once. Kernels that
    can run long are given ``stop`` and return early when its entry is set.
    """

    def __init__(self, n_jobs: int | None = None, progress: bool | None = None, client: Any = None) -> None:
        if client is not None and not hasattr(client, "register_plugin"):
            raise TypeError(f"client must be a dask.distributed Client, not {type(client).__name__}")
        if progress is not None and not isinstance(progress, bool | np.bool_):
            raise TypeError(f"progress must be True, False or None, not {progress!r}")
        self.threads = _thread_count(n_jobs)
        self.stop = np.zeros(1, np.bool_)
        self._progress = _is_watched() if progress is None else bool(progress)
        self._notice = _CompileNotice(silent=progress is not None and not progress)
        self._pool = ThreadPoolExecutor(self.threads, "aqcm", _lend_to_pool, (weakref.ref(self),))
        self._errors = np.errstate(all="warn", under="ignore")  # NumPy's defaults, which the pool's threads have too
        self._client, self._entries = client, np.inf
        self._started = time.monotonic()
        self._stage = ""
        self._done = self._stage_end = self._map_start = 0.0  # on the one bar, from 0 to 1
        self._bar: Any = None

    def __enter__(self) -> Workers:
        event.register("numba:compile", self._notice)
        self._errors.__enter__()
        self._lent_before = lend(self._pool, self.threads - 1)
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self.stop[0] = True
        lend(*self._lent_before)
        self._errors.__exit__(None, None, None)
        self._pool.shutdown(wait=error_type is None, cancel_futures=True)
        event.unregister("numba:compile", self._notice)
        if self._bar is not None:
            self._bar.close()

    def stage(self, name: str, share: float = 0.15) -> None:
        """Name what the following calls work on, and guess its share of the work that is left."""
        if name != self._stage:
            self._stage, self._done = name, max(self._done, self._stage_end)
            self._stage_end = self._done + share * (1 - self._done)

    @contextlib.contextmanager
    def on_graph(self, entries: int) -> Iterator[None]:
        """On a small graph a lone task ends too soon to hold up Ctrl-C, so it is not handed to another thread.

        On a tiny one no task is, since the threads would only wait for the interpreter.
        """
        before, self._entries = self._entries, entries
        try:
            yield
        finally:
            self._entries = before

    def map(self, function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> Iterator[Outcome]:
        """Yield ``function`` of each task in order, with few outcomes held at a time."""
        if self._entries <= (_BRIEF_ENTRIES if len(tasks) == 1 else _TINY_ENTRIES):
            for done, task in enumerate(tasks):
                self.report(done, len(tasks))
                yield function(task)
            return
        pending: deque[Future[Outcome]] = deque()
        submitted = 0
        for done in range(len(tasks)):
            while submitted < min(len(tasks), done + 2 * self.threads):
                pending.append(self._submit(function, tasks[submitted]))
                submitted += 1
            self.report(done, len(tasks))
            while not wait([pending[0]], _POLL_SECONDS).done:
                self._draw()
            yield pending.popleft().result()

    def _submit(self, function: Callable[[Task], Outcome], task: Task) -> Future[Outcome]:
        if threading.main_thread().is_alive():
            with contextlib.suppress(RuntimeError):
                return self._pool.submit(function, task)
        done: Future[Outcome] = Future()  # pools take no work once the main thread has ended
        done.set_result(function(task))
        return done

    @contextlib.contextmanager
    def sharing(self, shared: Any) -> Iterator[Callable[[Any, Sequence[Any]], Iterator[Any]]]:
        """Yield a ``map`` for pure functions of ``(shared, task)``, which runs on the Dask cluster if there is one."""
        if self._client is None:
            yield lambda function, tasks: self.map(functools.partial(function, shared), tasks)
        else:
            from .dask_cluster import cluster_map

            with cluster_map(self._client, shared, self.report) as compute:
                yield compute

    @property
    def is_local(self) -> bool:
        """Whether all the work is done in this process."""
        return self._client is None

    @contextlib.contextmanager
    def sharing_made(
        self, shared: Any, part: Callable[[Any, Any], Any], tasks: Sequence[Any], whole: Callable[[list[Any]], Any]
    ) -> Iterator[Callable[[Any, Sequence[Any]], Iterator[Any]]]:
        """Like `sharing`, for ``whole([part(shared, task), ...])``. A cluster makes that and never sends it here."""
        if self._client is None:
            with self.sharing(shared) as compute:
                made = self.call(whole, list(compute(part, tasks)))
            with self.sharing(made) as compute:
                yield compute
        else:
            from .dask_cluster import cluster_map_of_made

            with cluster_map_of_made(self._client, shared, part, tasks, whole, self.report) as compute:
                yield compute

    def nested(self, function: Callable[[Task, Workers], Outcome], tasks: Sequence[Task]) -> Iterator[Outcome]:
        """A ``map`` for tasks that need workers themselves. If they are enough for all threads, each keeps to one."""
        if len(tasks) < self.threads:
            return (function(task, self) for task in tasks)
        return self.map(lambda task: function(task, _InThisThread(self.stop)), tasks)

    def each(self, function: Callable[[Task], object], tasks: Sequence[Task]) -> None:
        """Run ``function`` on each task, for its effect."""
        deque(self.map(function, tasks), maxlen=0)

    def call(self, function: Callable[..., Outcome], *arguments: Any) -> Outcome:
        """Run one serial kernel."""
        return next(self.map(lambda _: function(*arguments), [None]))

    def together(self, *functions: Callable[[], Any]) -> list[Any]:
        """Run some different things at once."""
        return list(self.map(lambda function: function(), functions))

    def ahead(self, function: Callable[[], object]) -> None:
        """Let a spare thread fill a cache that will be read later. If it fails, so will that reading."""
        if self.threads > 1:
            self._submit(lambda _: function(), None)

    def over_rows(self, function: Callable[..., Outcome], n: int, cost: float, *shared: Any) -> Iterable[Outcome]:
        """Yield ``function(*shared, start, stop)`` for spans that cover ``range(n)``."""
        return self.map(lambda span: function(*shared, *span), spans(n, cost))

    def report(self, done: int, total: int) -> None:
        """Move the progress bar, which appears once the work has run for a while.

        How many maps a stage has is not known. So each takes a part of what is left of it, by its tasks.
        """
        if not done:
            self._map_start = self._done
        self._done = max(self._done, self._map_start + (self._stage_end - self._map_start) * (done + 0.5) / (total + 4))
        self._draw()

    def _draw(self) -> None:
        if not self._progress or time.monotonic() - self._started < QUIET_SECONDS:
            return
        if self._bar is None:
            with warnings.catch_warnings():  # without ipywidgets tqdm warns, then draws a text bar
                warnings.simplefilter("ignore")
                from tqdm.auto import tqdm
            layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
            self._bar = tqdm(desc=self._stage, total=1.0, leave=False, miniters=0, bar_format=layout)
        self._bar.set_description_str(self._stage, refresh=False)
        self._bar.update(self._done - self._bar.n)


def _lend_to_pool(reference: Callable[[], Workers | None]) -> None:
    """As a thread of the pool starts."""
    if workers := reference():
        lend(workers._pool, workers.threads - 1)


class _InThisThread(Workers):
    """For work that is in the pool already."""

    def __init__(self, stop: np.ndarray) -> None:
        self.threads, self.stop, self._client, self._entries = 1, stop, None, np.inf

    def stage(self, name: str, share: float = 0.15) -> None:
        """The bar follows the tasks around this one."""

    def report(self, done: int, total: int) -> None:
        """Likewise."""

    def map(self, function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> Iterator[Outcome]:
        return map(function, tasks)


def in_threads(function: Callable[[Task], Outcome], tasks: Sequence[Task]) -> Iterator[Outcome]:
    """`Workers.map` on all cores and without a bar, for a caller that has no ``n_jobs``."""
    if len(tasks) < 2:
        yield from map(function, tasks)
        return
    workers = Workers(progress=False)
    try:
        yield from workers.map(function, tasks)
    finally:
        workers._pool.shutdown(wait=False, cancel_futures=True)


def spans(n: int, cost: float) -> list[tuple[int, int]]:
    """Split ``range(n)`` by the operations that all of it takes, and never by the number of threads."""
    count = max(1, min(n, int((cost / _SMALL_COST) ** 0.5), max(_MAX_SPANS, int(cost / 2e8))))
    return [(n * part // count, n * (part + 1) // count) for part in range(count)]


def batches_of(entries: np.ndarray) -> np.ndarray:
    """The batch of each item, so that all have about as many entries. Like `spans`, it ignores the threads."""
    count = min(_MOST_BATCHES, 2 * round(entries.sum() / (2 * _BATCH_ENTRIES))) or 1
    return np.minimum((np.cumsum(entries) - entries / 2) * count / entries.sum(), count - 1).astype(int)


def _thread_count(n_jobs: int | None) -> int:
    if n_jobs is None:
        n_jobs = -1
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, numbers.Integral):
        raise TypeError(f"n_jobs must be an integer or None, not {n_jobs!r}")
    if n_jobs == 0:
        raise ValueError("n_jobs cannot be 0; give a number of threads, or -1 for all cores")
    return min(int(n_jobs), cpu_count()) if n_jobs > 0 else max(1, cpu_count() + 1 + int(n_jobs))


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    with contextlib.suppress(AttributeError, ValueError):
        return "ipykernel" in type(sys.stderr).__module__ or sys.stderr.isatty()
    return False


def announce_compiling() -> None:
    """Say why the first call is slow, once per process."""
    if _unannounced.acquire(blocking=False):
        print("aqcm-graph: compiling kernels; they are kept on disk for later runs", file=sys.stderr)


class _CompileNotice(event.Listener):
    """Loading from the cache raises no event."""

    def __init__(self, silent: bool) -> None:
        self._silent = silent

    def on_start(self, started: Any) -> None:
        module = getattr(getattr(started.data["dispatcher"], "py_func", None), "__module__", None)
        ours = str(module).partition(".")[0] == __name__.partition(".")[0]
        if ours and not self._silent:
            announce_compiling()

    def on_end(self, ended: Any) -> None:
        """Nothing is said at the end."""

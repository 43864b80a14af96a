"""Running pure functions of shared data on a Dask cluster."""

import contextlib
import itertools
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker, wait

_TASKS_PER_THREAD = 3
_Report = Callable[[int, int], None]
_Map = Callable[[Any, Sequence[Any]], Iterator[Any]]


class _Resident(WorkerPlugin):
    """Data that the scheduler hands to each worker once, also to one that joins or restarts later.

    Scattered data would be lost for good with the workers that hold it.
    """

    def __init__(self, shared: Any) -> None:
        self.shared = shared


class _Caretaker(SchedulerPlugin):
    """Releases the data if its client leaves without doing so, as when it is killed."""

    def __init__(self, client: str, resident: str) -> None:
        self._client, self._resident, self.name = client, resident, f"{resident}-caretaker"

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self._client:
            scheduler.loop.add_callback(self._release, scheduler)

    async def _release(self, scheduler: Any) -> None:
        with contextlib.suppress(ValueError):
            scheduler.remove_plugin(self.name)
            await scheduler.unregister_worker_plugin(None, self._resident)


def _run(name: str, function: Callable[[Any, Any], Any], task: Any) -> Any:
    resident: Any = get_worker().plugins[name]
    return function(resident.shared, task)


@contextlib.contextmanager
def cluster_map(client: Any, shared: Any, report: _Report) -> Iterator[_Map]:
    """Send ``shared`` to the workers, and yield a ``map`` that gives ``function(shared, task)`` in order."""
    with _resident(client, shared) as submit, _ordered(client, submit, report) as compute:
        yield compute


@contextlib.contextmanager
def cluster_map_of_made(
    client: Any, shared: Any, part: Any, tasks: Sequence[Any], whole: Any, report: _Report
) -> Iterator[_Map]:
    """The same for ``whole([part(shared, task), ...])``, which the workers make, and make again if they lose it."""
    with _resident(client, shared) as submit:
        parts = [submit(part, task) for task in tasks]
        made = client.submit(whole, parts, pure=False)
        # Left alone, the scheduler would keep every task on the one worker that has made the data.
        places = itertools.cycle([place for place, threads in client.nthreads().items() for _ in range(threads)])

        def spread(function: Any, task: Any) -> Any:
            place = next(places, None)
            return client.submit(function, made, task, pure=False, workers=place, allow_other_workers=bool(place))

        try:
            for done in range(len(tasks)):
                report(done, len(tasks))
                wait([parts.pop(0)])
            with _ordered(client, spread, report) as compute:
                yield compute
        finally:
            with contextlib.suppress(OSError, ValueError):
                client.cancel([*parts, made])


@contextlib.contextmanager
def _ordered(client: Any, submit: Callable[[Any, Any], Any], report: _Report) -> Iterator[_Map]:
    """A ``map`` with few tasks under way at a time, which are cancelled if it is left early."""
    pending: deque[Any] = deque()

    def compute(function: Callable[[Any, Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        window = _TASKS_PER_THREAD * max(1, sum(client.nthreads().values()))
        submitted = 0
        for done in range(len(tasks)):
            while submitted < min(len(tasks), done + window):
                pending.append(submit(function, tasks[submitted]))
                submitted += 1
            report(done, len(tasks))
            yield pending[0].result()
            pending.popleft()

    try:
        yield compute
    finally:
        with contextlib.suppress(OSError, ValueError):
            client.cancel(list(pending))


@contextlib.contextmanager
def _resident(client: Any, shared: Any) -> Iterator[Callable[[Any, Any], Any]]:
    """Keep ``shared`` on the workers, and yield what submits ``function(shared, task)``."""
    name = f"aqcm-graph-{uuid.uuid4().hex}"
    caretaker = _Caretaker(client.id, name)
    client.register_plugin(caretaker)
    try:
        # A worker that dies during the hand-over fails the call, but the scheduler has kept the data.
        with contextlib.suppress(OSError):
            client.register_plugin(_Resident(shared), name=name)
        yield lambda function, task: client.submit(_run, name, function, task, pure=False)
    finally:
        with contextlib.suppress(OSError, ValueError):
            client.unregister_worker_plugin(name)
        with contextlib.suppress(OSError, ValueError):
            client.unregister_scheduler_plugin(caretaker.name)

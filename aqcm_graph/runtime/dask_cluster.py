"""Running pure functions of shared data on a Dask cluster."""

import contextlib
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin, get_worker

_TASKS_PER_THREAD = 3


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
def cluster_map(
    client: Any, shared: Any, report: Callable[[int, int], None]
) -> Iterator[Callable[[Any, Sequence[Any]], Iterator[Any]]]:
    """Send ``shared`` to the workers, and yield a ``map`` that gives ``function(shared, task)`` in order."""
    name = f"aqcm-graph-{uuid.uuid4().hex}"
    pending: deque[Any] = deque()

    def compute(function: Callable[[Any, Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        window = _TASKS_PER_THREAD * max(1, sum(client.nthreads().values()))
        submitted = 0
        for done in range(len(tasks)):
            while submitted < min(len(tasks), done + window):
                pending.append(client.submit(_run, name, function, tasks[submitted], pure=False))
                submitted += 1
            report(done, len(tasks))
            yield pending[0].result()
            pending.popleft()

    caretaker = _Caretaker(client.id, name)
    client.register_plugin(caretaker)
    try:
        # A worker that dies during the hand-over fails the call, but the scheduler has kept the data.
        with contextlib.suppress(OSError):
            client.register_plugin(_Resident(shared), name=name)
        yield compute
    finally:
        with contextlib.suppress(OSError, ValueError):
            client.cancel(list(pending))
            client.unregister_worker_plugin(name)
        with contextlib.suppress(OSError, ValueError):
            client.unregister_scheduler_plugin(caretaker.name)

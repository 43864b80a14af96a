"""Holding BLAS to one thread while our own threads call it on fixed blocks.

Then ``n_jobs`` limits all the work, and no sum depends on how many threads there are.
"""

import contextlib
import os
import threading
from collections.abc import Iterator

from threadpoolctl import threadpool_limits


class _SharedLimit:
    """The limit is global to the process, so the first caller sets it and the last one lifts it."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.Lock()
        self._callers = 0
        self._limit = contextlib.ExitStack()

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if not self._callers:
                self._limit.enter_context(threadpool_limits(1, "blas"))
            self._callers += 1
        try:
            yield
        finally:
            with self._lock:
                self._callers -= 1
                if not self._callers:
                    self._limit.close()


_limit = _SharedLimit()
serial_blas = _limit.held
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_limit.reset)

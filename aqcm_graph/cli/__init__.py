"""The command ``aqcm-graph``. Nothing heavy is imported before the arguments have been checked."""

import contextlib
import os
import sys
import warnings
from collections.abc import Sequence

from ..fitting.options import FROM_THE_TREE
from .first_run import compiling_ahead
from .flags import check_paths, parse
from .messages import describe, say

__all__ = ["main"]

_MISTAKE, _INTERRUPTED, _CLOSED_PIPE = 1, 130, 141  # the last two as a shell reports the signals


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        arguments, wanted = parse(argv)
        check_paths(arguments)
        is_partition = wanted.cut in FROM_THE_TREE and arguments.threads != 1
        with compiling_ahead(is_partition, arguments.quiet) as finish_compiling, warnings.catch_warnings():
            from .job import run_job

            warnings.simplefilter("default", UnicodeWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {describe(message)}")
            run_job(arguments, wanted, finish_compiling)
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _CLOSED_PIPE
    except (ValueError, OSError, MemoryError) as error:
        say(f"error: {describe(error)}")
        return _MISTAKE
    finally:
        _settle_output()
    return 0


def _settle_output() -> None:
    """Drop what a closed pipe or a full disk will not take, or Python would complain of it at exit."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())

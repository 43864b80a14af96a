"""How kernels are compiled: once, to a cache on disk, and free of the interpreter lock.

Kernels are plain loops. Sorting and array expressions stay in NumPy, since each of them would add
seconds to the first call. Threads are Python's, not numba's, whose pools do not survive a fork.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# A counter that starts from a plain 0 makes numba compile whatever it is passed to once more, for that literal.
ZERO = cast(int, np.int64(0))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. If no folder can be written, it is not cached."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, without the cost of a wrapper for Python."""
    options: dict[str, Any] = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return register_jitable(**options)(function)


@inner
def with_room(array: np.ndarray, needed: int) -> np.ndarray:
    """The array itself if it has ``needed`` entries, or else a longer copy."""
    if needed <= len(array):
        return array
    longer = np.empty(2 * needed, array.dtype)
    for position in range(len(array)):
        longer[position] = array[position]
    return longer

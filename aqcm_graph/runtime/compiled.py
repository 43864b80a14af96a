"""How kernels are compiled: once, to a cache on disk, and free of the interpreter lock.

Kernels are plain loops. Sorting and array expressions stay in NumPy, since each of them would add
seconds to the first call. Threads are Python's, not numba's, whose pools do not survive a fork.

A safer cache and quicker compiling need some of numba's private names. Where one is missing, plain ``njit`` serves.
"""

import contextlib
import hashlib
import importlib
import inspect
import numbers
from collections.abc import Callable
from types import CodeType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, register_jitable

_PACKAGE = __name__.partition(".")[0]
Function = TypeVar("Function", bound=Callable[..., Any])

# A counter that starts from a plain 0 makes numba compile whatever it is passed to once more, for that literal.
ZERO = cast(int, np.int64(0))


def _private(module: str, name: str) -> Any:
    """That name in ``numba.core``, or None."""
    try:
        return getattr(importlib.import_module(f"numba.core.{module}"), name, None)
    except ImportError:
        return None


def _known(**options: Any) -> dict[str, Any]:
    """Those of these undocumented options that numba has."""
    return {name: value for name, value in options.items() if hasattr(_private("cpu", "CPUTargetOptions"), name)}


class _Forgiving:
    """For numba's cache. It only saves time, so a damaged file or a full disk must not stop a run."""

    function: Any

    def _index_key(self: Any, *given: Any) -> Any:
        """numba watches only the kernel's own file, though what it takes from other files is compiled into it."""
        return super()._index_key(*given), _fingerprint(self.function)  # type: ignore[misc]

    def load_overload(self: Any, *given: Any) -> Any:
        try:
            return super().load_overload(*given)  # type: ignore[misc]
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(Exception):
                self.flush()
            return None

    def save_overload(self: Any, *given: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(*given)  # type: ignore[misc]


def _spelled(code: CodeType) -> str:
    """Code as text that is the same in every process."""
    constants = [_spelled(one) if inspect.iscode(one) else repr(one) for one in code.co_consts]
    return repr([code.co_code, code.co_names, constants])


def _fingerprint(function: Any) -> str:
    """A digest of the code of a function, and of the functions, tuple types and numbers that it names."""
    parts = [_spelled(function.__code__)]
    for value in map(function.__globals__.get, function.__code__.co_names):
        value = getattr(value, "py_func", None) or getattr(value, "_defn", value)  # of a kernel, or an intrinsic
        if inspect.isfunction(value) and value is not function and value.__module__.startswith(_PACKAGE):
            parts.append(_fingerprint(value))
        elif isinstance(value, numbers.Number) or hasattr(value, "_fields"):
            parts.append(repr(getattr(value, "_fields", value)))
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and that makes no arrays. Without reference counts it compiles sooner."""
    return _cached(function, **_known(_nrt=False))


def allocating_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and that makes arrays or lists."""
    return _cached(function)


def _cached(function: Function, **options: Any) -> Function:
    """If no folder can be written, it is compiled in every process."""
    options |= {"nogil": True, "error_model": "numpy"} | _known(no_cfunc_wrapper=True)
    try:
        compiled: Any = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))
    cache = getattr(compiled, "_cache", None)
    if all(hasattr(cache, name) for name in ("_index_key", "load_overload", "save_overload")):
        with contextlib.suppress(TypeError, AttributeError):
            compiled._cache.function = function
            compiled._cache.__class__ = type("Cache", (_Forgiving, type(cache)), {})
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, without the cost of a wrapper for Python."""
    options = {"error_model": "numpy"} | _known(no_cpython_wrapper=True, no_cfunc_wrapper=True)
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


def emit_prefetch(builder: Any, pointer: Any, offset: int = 0) -> None:
    """The instruction that fetches the cache line so many bytes after a pointer."""
    word = ir.IntType(32)
    address = builder.gep(builder.bitcast(pointer, ir.IntType(8).as_pointer()), [word(offset)])
    signature = ir.FunctionType(ir.VoidType(), [address.type, *[word] * 3])
    function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], signature)
    builder.call(function, [address, *map(word, (0, 3, 1))])  # to read, to keep, and as data


def _prefetch(_: Any, array_type: Any, index_type: Any) -> Any:
    """``prefetch(array, index)`` asks the processor to load an entry into its cache. Any index is harmless."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        data = context.make_array(array_type)(context, builder, arguments[0]).data
        emit_prefetch(builder, builder.gep(data, [arguments[1]]))

    return numba.types.void(array_type, index_type), generate


prefetch: Any = intrinsic(_prefetch)

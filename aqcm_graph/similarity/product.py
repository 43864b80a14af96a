"""The product of a sparse matrix and a narrow dense block, where the exact diffusion spends its time."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from scipy import sparse

from ..runtime.compiled import kernel

WIDTH = 32
_CACHE_LINE = 64


def new_block(n: int, dtype: Any) -> np.ndarray:
    """Zeros in ``n`` rows of ``WIDTH`` columns, with every row on whole cache lines."""
    size = n * WIDTH * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    return raw[-raw.ctypes.data % _CACHE_LINE :][:size].view(dtype).reshape(n, WIDTH)


def polynomial_times(matrix: sparse.csr_array, coefficients: np.ndarray, block: np.ndarray) -> np.ndarray:
    """``Σ coefficients[k] · matrixᵏ · block``, by Horner's rule, in a new block."""
    total, spare = new_block(len(block), block.dtype), new_block(len(block), block.dtype)
    np.multiply(block, coefficients[-1], out=total)
    for coefficient in coefficients[-2::-1]:
        _multiply_add(matrix.indptr, matrix.indices, matrix.data, total, coefficient, block, spare)
        total, spare = spare, total
    return total


@intrinsic
def _combine_rows(_: Any, *argument_types: Any) -> Any:
    """``out = factor * first + Σ weights[p] * block[rows[p]]``, for ``(out, factor, first, weights, rows, block)``.

    The running sum is one LLVM vector of ``WIDTH`` numbers, so it stays in registers. The loop that
    numba would make of this stores it after every row.
    """
    bundle = types.StarArgTuple.from_types(argument_types)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        values = cgutils.unpack_tuple(builder, arguments[0])
        out, first, weights, rows, block = (
            context.make_array(bundle[which])(context, builder, values[which]) for which in (0, 2, 3, 4, 5)
        )
        vector = ir.VectorType(values[1].type, WIDTH)
        zero, lanes = ir.IntType(32)(0), ir.VectorType(ir.IntType(32), WIDTH)(None)

        def scaled_row(factor: Any, array: Any, row: Any) -> Any:
            factors = builder.shuffle_vector(builder.insert_element(vector(None), factor, zero), vector(None), lanes)
            address = builder.gep(builder.bitcast(array.data, vector.as_pointer()), [row])
            return builder.fmul(factors, builder.load(address, align=4), flags=["contract"])

        total = cgutils.alloca_once_value(builder, scaled_row(values[1], first, zero))
        with cgutils.for_range(builder, rows.nitems) as loop:
            weight, row = (builder.load(builder.gep(array.data, [loop.index])) for array in (weights, rows))
            term = scaled_row(weight, block, row)
            builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        builder.store(builder.load(total), builder.bitcast(out.data, vector.as_pointer()), align=4)

    return types.void(bundle), generate


@kernel
def _multiply_add(
    offsets: np.ndarray,
    columns: np.ndarray,
    weights: np.ndarray,
    block: np.ndarray,
    factor: float,
    added: np.ndarray,
    out: np.ndarray,
) -> None:
    """``out = matrix @ block + factor * added``, for a CSR matrix."""
    for row in range(len(offsets) - 1):
        start, stop = offsets[row], offsets[row + 1]
        _combine_rows(out[row], factor, added[row], weights[start:stop], columns[start:stop], block)

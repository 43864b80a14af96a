"""The product of a sparse matrix and a narrow dense block, where the exact diffusion spends its time."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from scipy import sparse

from ...runtime.compiled import emit_prefetch, kernel

WIDTH = 32
_CACHE_LINE = 64
_AHEAD = 12  # by how many entries a row of the block is fetched before it is needed


def new_block(n: int, dtype: Any) -> np.ndarray:
    """Room for ``n`` rows of ``WIDTH`` columns, with every row on whole cache lines."""
    size = n * WIDTH * np.dtype(dtype).itemsize
    raw = np.empty(size + _CACHE_LINE, np.uint8)
    return raw[-raw.ctypes.data % _CACHE_LINE :][:size].view(dtype).reshape(n, WIDTH)


def polynomial_times(matrix: sparse.csr_array, coefficients: np.ndarray, block: np.ndarray) -> np.ndarray:
    """``Σ coefficients[k] · matrixᵏ · block``, by Horner's rule, in a new block."""
    total, spare = new_block(len(block), block.dtype), new_block(len(block), block.dtype)
    np.multiply(block, coefficients[-1], out=total)
    for coefficient in coefficients[-2::-1]:
        _multiply_add(matrix.indptr, matrix.indices, matrix.data, total, coefficient, block, spare)
        total, spare = spare, total
    return total


def as_block(vectors: np.ndarray, place: np.ndarray, n: int) -> np.ndarray:
    """These rows as the columns of a block of ``n`` rows, with entry i in row ``place[i]`` and zeros elsewhere."""
    block = new_block(n, vectors.dtype)
    block[len(place) if len(vectors) == WIDTH else 0 :] = 0
    _transpose(np.require(vectors, None, ["C", "W"]), block, place, True)
    return block


def as_vectors(block: np.ndarray, place: np.ndarray, count: int) -> np.ndarray:
    """The first ``count`` columns of a block as rows: the inverse of `as_block`."""
    vectors = np.empty((count, len(place)), block.dtype)
    _transpose(vectors, block, place, False)
    return vectors


@kernel
def _transpose(vectors: np.ndarray, block: np.ndarray, place: np.ndarray, into_block: bool) -> None:
    """A cache line of each vector at a time."""
    for start in range(0, len(place), 16):
        for column in range(len(vectors)):
            for entry in range(start, min(start + 16, len(place))):
                if into_block:
                    block[np.uint64(place[np.uint64(entry)]), column] = vectors[column, np.uint64(entry)]
                else:
                    vectors[column, np.uint64(entry)] = block[np.uint64(place[np.uint64(entry)]), column]


@intrinsic
def _combine_rows(_: Any, *argument_types: Any) -> Any:
    """One row of `_multiply_add`, for ``(out, factor, added, weights, columns, block, row, start, stop)``.

    The running sum is one LLVM vector of ``WIDTH`` numbers, so it stays in registers. The loop that
    numba would make of this stores it after every row.
    """
    bundle = types.StarArgTuple.from_types(argument_types)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        values = cgutils.unpack_tuple(builder, arguments[0])
        out, added, weights, columns, block = (
            context.make_array(bundle[which])(context, builder, values[which]) for which in (0, 2, 3, 4, 5)
        )
        row, start, stop = values[6:]
        vector = ir.VectorType(values[1].type, WIDTH)
        zero, lanes = ir.IntType(32)(0), ir.VectorType(ir.IntType(32), WIDTH)(None)

        def address(array: Any, row: Any) -> Any:
            return builder.gep(builder.bitcast(array.data, vector.as_pointer()), [row])

        def scaled_row(factor: Any, array: Any, row: Any) -> Any:
            factors = builder.shuffle_vector(builder.insert_element(vector(None), factor, zero), vector(None), lanes)
            return builder.fmul(factors, builder.load(address(array, row), align=4), flags=["contract"])

        total = cgutils.alloca_once_value(builder, scaled_row(values[1], added, row))
        with cgutils.for_range_slice(builder, start, stop, start.type(1)) as (entry, _):
            weight, column = (builder.load(builder.gep(array.data, [entry])) for array in (weights, columns))
            soon = builder.add(place := builder.sext(entry, columns.nitems.type), place.type(_AHEAD))
            soon = builder.select(builder.icmp_signed("<", soon, columns.nitems), soon, place)
            for offset in (0, _CACHE_LINE):
                emit_prefetch(builder, address(block, builder.load(builder.gep(columns.data, [soon]))), offset)
            term = scaled_row(weight, block, column)
            builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        builder.store(builder.load(total), address(out, row), align=4)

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
        _combine_rows(out, factor, added, weights, columns, block, row, offsets[row], offsets[row + 1])

"""Matrices in Matrix Market, npy, npz and MATLAB files. Nodes are the rows from 0, then the columns if not square."""

import copy
import dataclasses
import io
import math
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
import scipy.io
from scipy import sparse

from ...network import Network
from ...network.matrix import count_nodes, from_matrix, require_two_axes
from ...network.tables.grid import apply_options
from ...network.tables.messages import listed
from ...network.tables.options import Options
from ...runtime.limits import require_memory
from ..decoding import as_utf8, line_at
from ..unpack import Content, open_zip, parsing

FACEBOOK_COLUMNS = ("status", "gender", "major", "second_major", "dorm", "year", "high_school")

# SciPy 1.15 began to ask which class of sparse matrix a file should give, and 1.18 warns unless it is told.
_AS_ARRAYS = {"spmatrix": False} if np.lib.NumpyVersion(scipy.__version__) >= "1.15.0" else {}
_MTX_PREAMBLE = re.compile(rb"(?:[ \t]*+(?:%.*+)?\n)*+")
_MTX_KINDS = {(3, 2): b"coordinate pattern", (3, 3): b"coordinate real", (2, 1): b"array real"}
_MAT_HEADER, _MAT_MATRIX, _MAT_COMPRESSED = 128, 14, 15
_MAT_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}
_MAT_NUMBER_CLASSES = range(5, 16)


def read_matrix_market(content: Content, options: Options) -> Network:
    """Read a Matrix Market file."""
    text = as_utf8(content.data, options.encoding).lstrip()
    if spelled := re.match(rb"(?i)%*+[ \t]*+Matrix ?Market(?=\s+matrix\s)", text):  # many spell it their own way
        text = b"%%MatrixMarket" + text[spelled.end() :]
    bare = not text.startswith(b"%%MatrixMarket")
    with parsing("Matrix Market"):
        banner = _banner(text) if bare else b""
        n_rows, n_columns, entries, storage, field, symmetry = scipy.io.mminfo(io.BytesIO(banner + text))
        entries = n_rows * n_columns // 2 if storage == "array" else entries
        content.check_declared(count_nodes((n_rows, n_columns)), entries)
        if n_rows != n_columns and symmetry != "general":
            raise ValueError(f"a {symmetry} matrix must be square, but this one has shape {(n_rows, n_columns)}")
        if entries > text.count(b"\n"):
            raise ValueError(f"it declares {entries:,} entries, and has fewer lines")
        # SciPy reads a number up to the first sign that it does not know, and skips the rest.
        stray = re.compile(rb"[^-+\d\s]" if field == "integer" else rb"[^-+\d\s.eE]")
        preamble = _MTX_PREAMBLE.match(text)
        if found := stray.search(text, preamble.end() if preamble else 0):
            raise ValueError(f"line {line_at(text, found.start())} holds something other than {field} entries")
        stream, shape = io.BytesIO(banner + text), (n_rows, n_columns)
        matrix = scipy.io.mmread(stream, **_AS_ARRAYS) if all(shape) else np.empty(shape)
    if bare and options.directed is None and n_rows == n_columns and _fills_one_triangle(matrix):
        warnings.warn(
            "without a banner, one triangle is read as a symmetric matrix; "
            "turn the option directed on to keep the directions, or off",
            stacklevel=4,
        )
        options = copy.copy(options)
        options.directed = False
    return _from_matrix(matrix, options)


def _fills_one_triangle(matrix: Any) -> bool:
    rows, columns = matrix.nonzero()
    return bool((rows < columns).any() != (rows > columns).any())


def _banner(text: bytes) -> bytes:
    """The first line that a file lacks, as its line of sizes and its first entry show it."""
    lines = (line.split() for line in io.BytesIO(text) if line.strip() and not line.lstrip().startswith(b"%"))
    sizes, entry = next(lines, []), next(lines, [])
    kind = _MTX_KINDS.get((len(sizes), len(entry))) if all(map(bytes.isdigit, sizes)) else None
    # Three numbers above three others may be a weighted edge.
    if kind is None or (len(entry) == 3 and sizes[0] != sizes[1] and int(sizes[2]) != 1 + sum(1 for _ in lines)):
        raise ValueError(
            "it has no banner and no line of sizes; for a list of edges, set the option format to edgelist"
        )
    return b"%%MatrixMarket matrix " + kind + b" general\n"


def read_npz(content: Content, options: Options) -> Network:
    """Read what ``scipy.sparse.save_npz`` writes. Pickled arrays are refused."""
    with parsing("SciPy npz"):
        with open_zip(content) as archive:
            for member in archive.infolist():
                with archive.open(member) as stream:
                    _check_array(stream, member.filename, member.file_size)
        with np.load(io.BytesIO(content.data), allow_pickle=False) as arrays:
            if "format" not in arrays:
                raise ValueError("it was not written by scipy.sparse.save_npz")
            content.check_declared(count_nodes([int(size) for size in arrays["shape"]]))
        matrix = _validated(sparse.load_npz(io.BytesIO(content.data)))
    return _from_matrix(matrix, options)


def read_npy(content: Content, options: Options) -> Network:
    """Read a matrix that ``numpy.save`` wrote. Pickled arrays are refused."""
    with parsing("NumPy npy"):
        _check_array(io.BytesIO(content.data), "it", len(content.data))
        matrix = _validated(np.load(io.BytesIO(content.data), allow_pickle=False))
        content.check_declared(count_nodes(matrix.shape))  # with no rows, any number of columns takes no bytes
    return _from_matrix(matrix, options)


def _check_array(stream: IO[bytes], name: str, size: int) -> None:
    old = np.lib.format.read_magic(stream) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(stream)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded")
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise ValueError(f"{name} declares more values than it holds")


def read_mat(content: Content, options: Options) -> Network:
    """Read the matrix ``A`` of a MATLAB file, with the ``local_info`` of Facebook100 if it is there."""
    with parsing("MATLAB"):
        stream = io.BytesIO(_numeric_variables(content))
        shapes = {name: shape for name, shape, _ in scipy.io.whosmat(stream)}
        if "A" not in shapes:
            raise ValueError(f"it has no matrix 'A'; its matrices are: {listed(shapes)}")
        content.check_declared(count_nodes(shapes["A"]))
        stream.seek(0)
        variables = scipy.io.loadmat(stream, variable_names=["A", "local_info"], **_AS_ARRAYS)
        matrix, info = _validated(variables["A"]), variables.get("local_info")
    network = _from_matrix(matrix, options)
    if info is None:
        return network
    expected = (len(network), len(FACEBOOK_COLUMNS))
    if sparse.issparse(info) or info.shape != expected or not np.isfinite(info).all() or info.imag.any():
        raise ValueError(f"local_info must be a full matrix of codes with shape {expected}")
    columns = ([int(code) or None for code in column] for column in info.real.T.tolist())
    return dataclasses.replace(
        network, attributes=network.attributes | dict(zip(FACEBOOK_COLUMNS, columns, strict=True))
    )


def _numeric_variables(content: Content) -> bytes:
    """The file unpacked and with only its numeric matrices, since SciPy trusts every size and type."""
    header = content.data[:_MAT_HEADER]
    if header[-4:] not in (b"\0\1IM", b"\1\0MI"):
        raise ValueError("only versions 5 to 7 are read; save it with the flag -v7")
    order = "<" if header.endswith(b"IM") else ">"
    kept, total = [header], 0
    for kind, body in _elements(content.data[_MAT_HEADER:], order):
        if kind == _MAT_COMPRESSED:
            kind, size = struct.unpack(order + "II", zlib.decompressobj().decompress(body, 8))
            total += size
            content.check_unpacked(total)
            require_memory(3 * size, "unpacking the file")
            inflater = zlib.decompressobj()
            body = inflater.decompress(body, size + 16)[8 : size + 8]
            if not inflater.eof:
                raise ValueError("a variable is cut short, or longer than it declares")
        if kind == _MAT_MATRIX and (flags := struct.unpack_from(order + "I", body, 8)[0]) % 256 in _MAT_NUMBER_CLASSES:
            # Flags, shape, name and values; then two index arrays if sparse, and imaginary parts if complex.
            expected = 4 + 2 * (flags % 256 == 5) + bool(flags & 0x800)
            types = [part for part, _ in _elements(body, order)]
            if len(types) != expected or not _MAT_NUMBER_TYPES.issuperset(types):
                raise ValueError("a matrix is damaged")
            kept += [struct.pack(order + "II", kind, len(body)), body]
    return b"".join(kept)


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """The type and bytes of each tagged element of a version 5 file."""
    start = 0
    while start < len(data):
        kind, size = struct.unpack_from(order + "II", data, start)
        start += 8
        if kind >> 16:  # a small element lies within its tag
            kind, size = kind & 0xFFFF, 0
        if start + size > len(data):
            raise ValueError("it is cut short")
        yield kind, data[start : start + size]
        start += size if kind == _MAT_COMPRESSED else size + -size % 8


def _validated(matrix: Any) -> Any:
    """Compiled code trusts a sparse matrix's indices, so those from a file are checked first."""
    require_two_axes(matrix.shape)
    if matrix.dtype.kind not in "biufc":
        raise ValueError(f"the matrix holds {matrix.dtype} and not numbers")
    if hasattr(matrix, "check_format"):
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("its row pointers are damaged")
        matrix.check_format(full_check=True)
    return matrix


def _from_matrix(matrix: Any, options: Options) -> Network:
    return apply_options(from_matrix(matrix, options.signed, two_sides=bool(options.bipartite)), options)

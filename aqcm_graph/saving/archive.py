"""The container: a zip archive of JSON texts and NumPy arrays, each under a fixed name."""

import copy
import io
import json
import math
import zipfile
from collections.abc import Mapping
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ..files.unpack import Content, open_zip, unpacked_limit
from ..runtime.limits import require_memory

HEADER = "aqcm-hierarchy.json"
FORMAT = "aqcm-graph hierarchy"
SERIES = "aqcm-graph snapshots"
VERSION = 4

_ZIP = b"PK\3\4"
_DIRECTORY_BYTES = 4096
_BYTES_PER_JSON_BYTE = 30  # what the densest JSON takes as Python objects


def is_saved(stream: IO[bytes]) -> bool:
    """Whether a seekable file is a saved hierarchy, or the start of one. Its position is kept."""
    start = stream.tell()
    head = stream.read(128)
    stream.seek(max(start, stream.seek(0, io.SEEK_END) - _DIRECTORY_BYTES))
    tail = stream.read(_DIRECTORY_BYTES)
    stream.seek(start)
    return head.startswith(_ZIP) and HEADER.encode() in head + tail


def write_archive(stream: IO[bytes], members: Mapping[str, Any]) -> None:
    """Write arrays as ``.npy`` and all else as JSON. The same members give the same bytes."""
    unpacked = packed = 0
    with zipfile.ZipFile(stream, "w") as archive:
        for name, value in members.items():
            data = _encoded(value)
            unpacked += len(data)
            # What packs too well would be refused as a bomb when it is read, so it is not packed.
            method = zipfile.ZIP_DEFLATED if 2 * unpacked <= unpacked_limit(packed) else zipfile.ZIP_STORED
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, method, compresslevel=1)
            packed += entry.compress_size


def _encoded(value: Any) -> bytes:
    if not isinstance(value, np.ndarray):
        return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()
    buffer = io.BytesIO()
    npy.write_array(buffer, np.ascontiguousarray(value), (1, 0), allow_pickle=False)
    return buffer.getvalue()


class Archive:
    """Reads members. Nothing is allocated for a size that is only declared."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip, self._folder = open_zip(Content(data, len(data))), ""
        except zipfile.BadZipFile as error:
            raise ValueError(f"it is truncated or damaged ({error})") from error

    def inside(self, folder: str) -> "Archive":
        """The members of a folder, under their names in it."""
        part = copy.copy(self)
        part._folder = f"{folder}/"
        return part

    def json(self, name: str, kind: type) -> Any:
        """A JSON text whose outermost value is of this kind."""
        data = self._bytes(name)
        require_memory(_BYTES_PER_JSON_BYTE * len(data), f"reading {name}")
        value = json.loads(data.decode())
        if not isinstance(value, kind):
            raise ValueError(f"{name} holds the wrong kind of value")
        return value

    def array(self, name: str, dtype: str, *shape: int | None) -> np.ndarray:
        """A writable array of this type and shape, in which None stands for any length."""
        data = self._bytes(name)
        stream = io.BytesIO(data)
        if npy.read_magic(stream) != (1, 0):
            raise ValueError(f"{name} is not in version 1.0 of NumPy's format")
        found, by_columns, found_type = npy.read_array_header_1_0(stream)
        if found_type != np.dtype(dtype) or by_columns:
            raise ValueError(f"{name} must be of type {dtype} in C order")
        if len(found) != len(shape) or any(want not in (None, got) for want, got in zip(shape, found, strict=True)):
            raise ValueError(f"{name} has the shape {found}, which does not fit the rest")
        if math.prod(found) * found_type.itemsize != len(data) - stream.tell():
            raise ValueError(f"{name} declares the shape {found}, but holds {len(data) - stream.tell():,} bytes")
        return np.frombuffer(data, dtype, offset=stream.tell()).reshape(found).astype(found_type.newbyteorder("="))

    def _bytes(self, name: str) -> bytes:
        try:
            return self._zip.read(self._zip.getinfo(self._folder + name))
        except KeyError:
            raise ValueError(f"{self._folder}{name} is missing") from None

"""Tables in Parquet and Feather files, which are read as the DataFrames that they hold."""

import contextlib
import json
import struct
import warnings
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from pandas.api.types import pandas_dtype

from ...network.tables.assembly import Networks
from ...network.tables.frames import read_frame
from ...network.tables.messages import listed
from ...network.tables.options import Options
from ..unpack import Content, parsing

_BYTES_PER_CELL = 4
_BATCH_ROWS = 2**16
_UNCONVERTIBLE = (NotImplementedError, OverflowError, TypeError, ValueError)


def read_parquet(content: Content, options: Options) -> Networks:
    """Read an edge table, or a matrix that pandas wrote."""
    return read_frame(load_frame(content, "parquet"), options)


def read_feather(content: Content, options: Options) -> Networks:
    """Read an edge table, or a matrix that pandas wrote."""
    return read_frame(load_frame(content, "feather"), options)


def load_frame(content: Content, format: str, of_nodes: bool = False) -> Any:
    """The DataFrame in a file. A column that pandas cannot hold does not keep the others from being read."""
    table = _parquet_table(content) if format == "parquet" else _feather_table(content)
    content.require_room(_BYTES_PER_CELL * table.num_rows * table.num_columns)
    with parsing(format.title()):
        table.validate(full=True)
        if about := table.schema.pandas_metadata:
            for column in about["columns"]:
                column["numpy_type"] = _restorable(column["numpy_type"])
            table = table.replace_schema_metadata({"pandas": json.dumps(about)})
        with contextlib.suppress(*_UNCONVERTIBLE):
            return table.to_pandas(use_threads=False, integer_object_nulls=of_nodes)
        odd = {place: field.name for place, field in enumerate(table.schema) if not _converts(table.column(place))}
        for place, name in odd.items():  # empty lists keep its place, and are refused as nodes, weights or times
            table = table.set_column(place, name, pa.repeat(pa.scalar([]), table.num_rows))
        frame = table.to_pandas(use_threads=False, integer_object_nulls=of_nodes)
    if of_nodes:
        warnings.warn(f"columns that pandas cannot hold are left out: {listed(odd.values())}", stacklevel=4)
    return frame.drop(columns=list(odd.values()), errors="ignore") if of_nodes else frame


def _converts(column: pa.ChunkedArray) -> bool:
    try:
        column.to_pandas(use_threads=False)
    except _UNCONVERTIBLE:
        return False
    return True


def _restorable(dtype: str) -> str:
    """pandas records types that it cannot restore, such as Arrow's lists and those of plug-ins. They become objects."""
    try:
        pandas_dtype(dtype)
    except (TypeError, NotImplementedError):
        return "object"
    return "object" if dtype.endswith("[pyarrow]") else dtype


def _parquet_table(content: Content) -> pa.Table:
    with parsing("Parquet"):
        about = pq.read_metadata(pa.BufferReader(content.data))
        groups = map(about.row_group, range(about.num_row_groups))
        chunks = [group.column(column) for group in groups for column in range(group.num_columns)]
        content.require_room(sum(abs(chunk.total_uncompressed_size) for chunk in chunks))
        content.require_room(_BYTES_PER_CELL * sum(abs(chunk.num_values) for chunk in chunks))
        # Text stays in its dictionary, since one long name may stand in any number of rows.
        texts = [chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"]
        file = pq.ParquetFile(pa.BufferReader(content.data), read_dictionary=list(set(texts)))
        batches, size = [], 0
        for batch in file.iter_batches(_BATCH_ROWS, use_threads=False):
            # Each batch comes with its own copy of the dictionary, which is no part of the file's size.
            size += sum(getattr(column, "indices", column).nbytes for column in batch.columns)
            content.require_room(size)
            batches.append(batch)
        return pa.Table.from_batches(batches, file.schema_arrow)


def _feather_table(content: Content) -> pa.Table:
    with parsing("Feather"):
        if not content.data.startswith(b"ARROW1"):
            raise ValueError("only version 2, the Arrow file format, is read; save it again")
        content.require_room(_unpacked_size(content.data))
        return pa.ipc.open_file(pa.BufferReader(content.data)).read_all()


def _unpacked_size(data: bytes) -> int:
    """The bytes that the buffers of an Arrow file declare. pyarrow would take them without asking."""

    def number(code: str, place: int) -> int:
        if place < 0:
            raise ValueError("it is damaged")
        return int(struct.unpack_from("<" + code, data, place)[0])

    def field(table: int, slot: int) -> int:
        """Where a field of a FlatBuffers table points to, or 0 if it is absent."""
        layout = table - number("i", table)
        offset = number("H", layout + 4 + 2 * slot) if 4 + 2 * slot < number("H", layout) else 0
        return offset and table + offset + number("I", table + offset)

    def entries(vector: int, size: int) -> range:
        return range(vector + 4, vector + 4 + size * number("I", vector), size) if vector else range(0)

    footer = len(data) - 10 - number("i", len(data) - 10)
    footer += number("I", footer)
    total = buffers = 0
    for slot in (2, 3):  # the dictionaries, then the record batches
        for block in entries(field(footer, slot), 24):
            start = number("q", block)
            body = start + number("i", block + 8)
            message = start + (8 if number("i", start) == -1 else 4)
            batch = field(message + number("I", message), 2)
            batch = field(batch, 1) if slot == 2 else batch
            for buffer in entries(field(batch, 2), 16):
                stored = number("q", buffer + 8)
                declared = number("q", body + number("q", buffer)) if stored and field(batch, 3) else 0
                total, buffers = total + max(declared, stored, 0), buffers + 1
                if 16 * buffers > len(data):
                    raise ValueError("it declares more buffers than it holds")
    return total

"""The bytes of a file, and the refusal of small files that stand for something huge."""

import contextlib
import dataclasses
import gzip
import io
import os
import re
import stat
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from ..runtime.limits import TooLargeError, check_size, require_memory

UNPACKED_BYTES = 64_000_000
UNPACKED_RATIO = 200
DECLARED_NODES = 1_000_000
DECLARED_NODES_PER_BYTE = 10

_CHUNK = 2**22
_DECLARATION = re.compile(rb"<!(?:ENTITY|ATTLIST)\s")


def unpacked_limit(stored: int) -> int:
    """The most bytes that a file of ``stored`` bytes may unpack to."""
    return max(UNPACKED_BYTES, UNPACKED_RATIO * stored)


@dataclasses.dataclass(frozen=True)
class Content:
    """A file's bytes without any gzip wrapper. Limits follow ``stored``, its size as it was given."""

    data: bytes
    stored: int

    def check_unpacked(self, size: int) -> None:
        """Refuse to unpack to ``size`` bytes if no real network packs so well."""
        limit = unpacked_limit(self.stored)
        if size > limit:
            raise TooLargeError(
                f"the file unpacks to more than {limit:,} bytes, the limit for one of {self.stored:,} bytes; "
                "if it is genuine, store it without compression"
            )

    def require_room(self, size: int) -> None:
        """As `check_unpacked`, and there must be the memory to parse so many bytes."""
        self.check_unpacked(size)
        require_memory(3 * size, "unpacking the file")

    def check_declared(self, n_nodes: int, n_edges: int = 0) -> None:
        """Refuse a declared size that is out of all proportion to the file."""
        limit = DECLARED_NODES + DECLARED_NODES_PER_BYTE * self.stored
        if n_nodes > limit:
            raise TooLargeError(
                f"the file declares {n_nodes:,} nodes, and the limit for one of {self.stored:,} bytes is {limit:,}"
            )
        check_size(n_nodes, n_edges)


@contextlib.contextmanager
def naming(source: Any) -> Iterator[str]:
    """Yield the name of a path or stream, and put it in front of any ``ValueError``."""
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "")
    name = os.fsdecode(path) if isinstance(path, str | os.PathLike) else ""
    try:
        yield name
    except ValueError as error:
        kind = TooLargeError if isinstance(error, TooLargeError) else ValueError
        raise kind(" ".join(f"{name}: {error}".splitlines()) if name else str(error)) from error.__cause__


@contextlib.contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever a parser raises on a damaged file into one line."""
    try:
        yield
    except (TooLargeError, ImportError):
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        if isinstance(error, KeyError):
            reason = f"{reason} is missing or unknown"
        raise ValueError(f"not a readable {kind} file: {reason}") from error


def load(source: Any) -> Content:
    """Read a path or a binary stream to its end, without seeking, and undo gzip."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            status = os.fstat(stream.fileno())
            if stat.S_ISREG(status.st_mode):
                require_memory(3 * status.st_size, "reading the file")
            data = drain(stream)
    elif hasattr(source, "read"):
        data = drain(source)
    else:
        raise TypeError(f"source must be a path or a binary file, not {type(source).__name__}")
    content = Content(data, len(data))
    for _ in range(2):  # a download is sometimes gzipped a second time on its way
        if content.data.startswith(b"\x1f\x8b"):
            with parsing("gzip"), gzip.open(io.BytesIO(content.data)) as unpacked:
                content = Content(drain(unpacked, content), content.stored)
    return content


def drain(stream: IO[bytes] | gzip.GzipFile, packed: Content | None = None) -> bytes:
    """All that is left of a stream, unless memory runs short or it is more than ``packed`` may hold."""
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        if isinstance(chunk, str):
            raise ValueError("the file is open as text; open it in binary mode ('rb')")
        chunks.append(chunk)
        size += len(chunk)
        if packed:
            packed.check_unpacked(size)
        if len(chunks) % 16 == 0:
            require_memory(2 * size, "reading the file")
    return b"".join(chunks)


def open_zip(content: Content) -> zipfile.ZipFile:
    """Open an archive whose members are of a bearable size. None is ever read past its declared size."""
    archive = zipfile.ZipFile(io.BytesIO(content.data))
    members = archive.infolist()
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise ValueError("the archive uses a compression other than deflate")
    content.require_room(sum(member.file_size for member in members))
    for member in members:  # small reads expose a false size before a library inflates all at once
        with archive.open(member) as stream:
            while stream.read(_CHUNK):
                pass
    return archive


def refuse_entities(xml: bytes) -> None:
    """Refuse the XML declarations that expand without bound or name other files."""
    if _DECLARATION.search(xml.replace(b"\0", b"")):
        raise ValueError("the XML declares entities or attribute lists, which are not read; remove them")

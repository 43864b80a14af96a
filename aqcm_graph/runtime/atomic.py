"""Writing a file so that a kill or a full disk leaves the earlier one whole."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_OWN_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


@contextlib.contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of ``path`` once all of it is on the disk.

    A link is followed, and permissions are kept. A pipe, a device or an open stream is written directly.
    """
    if _is_stream(path):
        with _blaming(path), open(path, "ab") as stream:
            yield stream
        return
    with _drafting(path) as (draft, target):
        with open(draft, "xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what `atomic_write` would raise on opening. The path itself is not touched."""
    if not _is_stream(path):
        with _drafting(path) as (draft, _):
            draft.touch(exist_ok=False)


def _is_stream(path: str | os.PathLike[str]) -> bool:
    special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return special or os.fspath(path).startswith(_OWN_STREAMS)


@contextlib.contextmanager
def _drafting(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """Yield a free name beside the file that ``path`` stands for, and that file. No draft is left behind."""
    target = Path(os.path.realpath(path))
    with _blaming(path):
        if os.fspath(path).endswith(("/", os.sep)) or target.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
        try:
            yield draft, target
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


@contextlib.contextmanager
def _blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Make an error name the caller's path, and not the draft."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error

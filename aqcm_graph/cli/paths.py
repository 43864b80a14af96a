"""Checking the paths before the long work."""

import argparse
import os
import stat
import sys
from collections.abc import Hashable
from typing import IO, Any

from ..runtime.atomic import check_writable
from .flags import OUTPUTS
from .messages import flag


def check_paths(arguments: argparse.Namespace) -> None:
    """Refuse an output that cannot be written, or that is the same file as the input or another output."""
    files = []
    if arguments.file is not None:
        files.append(("the input", _of_stream(sys.stdin, "input") if arguments.file == "-" else _of(arguments.file)))
    if arguments.fixed is not None:  # an output may replace the start, which is read first
        files.append(("the table of --fixed", _of(arguments.fixed.path)))
    if (nodes := getattr(arguments, "nodes", None)) in ("", "-"):
        raise ValueError("--nodes needs the name of a file")
    if nodes is not None and _of(nodes) not in (identity for _, identity in files):  # a workbook may hold both
        files.append(("the table of --nodes", _of(nodes)))
    for name in OUTPUTS:
        path = getattr(arguments, name)
        if name == "output" and path in (None, "-"):
            files.append(("standard output", _of_stream(sys.stdout, "output")))
        elif path in ("", "-"):
            raise ValueError(f"{flag(name)} needs the name of a file")
        elif path is not None:
            check_writable(path)
            files.append((f"{flag(name)} {path}", _of(path)))
    users: dict[Hashable, str] = {}
    for user, identity in files:
        if identity is not None and users.setdefault(identity, user) != user:
            raise ValueError(f"{user} would overwrite {users[identity]}; choose another path")


def _of(path: str) -> Hashable:
    """What is equal for all names of one file, and None for a pipe or a device."""
    try:
        return _identity(os.stat(path))
    except OSError:
        return os.path.normcase(os.path.realpath(path))


def _of_stream(stream: IO[Any] | None, name: str) -> Hashable:
    if stream is None:
        raise ValueError(f"standard {name} is closed")
    try:
        return _identity(os.fstat(stream.fileno()))
    except OSError:
        return None


def _identity(status: os.stat_result) -> Hashable:
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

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
        files.append(
            (
                "the input",
                _stream_identity(sys.stdin, "input") if arguments.file == "-" else _file_identity(arguments.file),
            )
        )
    if arguments.fixed is not None:  # an output may replace the start, which is read first
        files.append(("the table of --fixed", _file_identity(arguments.fixed.path)))
    if (nodes := getattr(arguments, "nodes", None)) in ("", "-"):
        raise ValueError("--nodes needs the name of a file")
    if nodes is not None and _file_identity(nodes) not in (
        identity for _, identity in files
    ):  # a workbook may hold both
        files.append(("the table of --nodes", _file_identity(nodes)))
    for name in OUTPUTS:
        path = getattr(arguments, name)
        if name == "output" and path in (None, "-"):
            files.append(("standard output", _stream_identity(sys.stdout, "output")))
        elif path in ("", "-"):
            raise ValueError(f"{flag(name)} needs the name of a file")
        elif path is not None:
            check_writable(path)
            files.append((f"{flag(name)} {path}", _file_identity(path)))
    users: dict[Hashable, str] = {}
    for user, identity in files:
        if identity is not None and users.setdefault(identity, user) != user:
            raise ValueError(f"{user} would overwrite {users[identity]}; choose another path")


def _file_identity(path: str) -> Hashable:
    """What is equal for all names of one file, and None for a pipe or a device."""
    try:
        return _inode(os.stat(path))
    except OSError:
        return os.path.normcase(os.path.realpath(path))


def _stream_identity(stream: IO[Any] | None, name: str) -> Hashable:
    if stream is None:
        raise ValueError(f"standard {name} is closed")
    try:
        return _inode(os.fstat(stream.fileno()))
    except OSError:
        return None


def _inode(status: os.stat_result) -> Hashable:
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None

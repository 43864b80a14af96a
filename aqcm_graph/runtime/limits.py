"""Limits on size, and the refusal that comes before a hopeless allocation."""

import os
from pathlib import Path

import psutil

MAX_NODES = 100_000_000
MAX_EDGES = 1_000_000_000

OVERRIDE = "AQCM_GRAPH_SKIP_MEMORY_CHECK"

_CGROUP_ROOT = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
_NEGLIGIBLE_BYTES = 2**24


class TooLargeError(MemoryError, ValueError):
    """The input is past a stated limit, or needs more memory than this process can get."""


def check_size(n_nodes: int, n_edges: int) -> None:
    """Refuse a network past the limits that 32-bit indices set."""
    for count, limit, what in ((n_nodes, MAX_NODES, "nodes"), (n_edges, MAX_EDGES, "edges")):
        if count > limit:
            raise TooLargeError(f"the network has {count:,} {what}, and the limit is {limit:,}")
    require_memory(120 * n_nodes + 40 * n_edges, f"a network of {n_nodes:,} nodes and {n_edges:,} edges")


def require_memory(needed: float, task: str, advice: str = "") -> None:
    """Refuse ``task`` if it needs more bytes than are available."""
    if needed < _NEGLIGIBLE_BYTES or os.environ.get(OVERRIDE, "0") not in ("", "0"):
        return
    available = available_memory()
    if needed > available:
        message = f"{task} needs about {needed / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB is free"
        raise TooLargeError(f"{message}; {advice + ', or ' if advice else ''}set {OVERRIDE}=1 to try anyway")


def available_memory() -> int:
    """Bytes that this process can still get, from the machine and from its container."""
    return min([psutil.virtual_memory().available, *_container_headroom()])


def _container_headroom() -> list[int]:
    """What each enclosing control group, of version 2 or 1, still allows. File cache counts as free."""
    try:
        entries = [line.split(":", 2) for line in _OWN_CGROUPS.read_text().splitlines()]
    except OSError:
        return []
    headroom = []
    for _, controllers, path in entries:
        if not controllers:
            root, files, prefix = _CGROUP_ROOT, ("memory.max", "memory.current"), ""
        elif "memory" in controllers.split(","):
            root, prefix = _CGROUP_ROOT / "memory", "total_"
            files = ("memory.limit_in_bytes", "memory.usage_in_bytes")
        else:
            continue
        own = Path(path.lstrip("/"))
        for group in (own, *own.parents):
            try:
                limit, used = (int((root / group / name).read_text()) for name in files)
                stats = dict(line.split() for line in (root / group / "memory.stat").read_text().splitlines())
            except (OSError, ValueError):  # no such group here, or its limit is "max"
                continue
            cache = sum(int(stats.get(f"{prefix}{kind}_file", 0)) for kind in ("active", "inactive"))
            headroom.append(max(0, limit - used + cache))
    return headroom

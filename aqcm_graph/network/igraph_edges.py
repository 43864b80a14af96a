"""The ends of an igraph graph's edges as arrays.

``get_edgelist`` makes a Python tuple for each edge, which takes a third as long as igraph's whole Leiden. So where
the layout of igraph's C structure is known, its two vectors are copied, from the address that igraph offers for ctypes.
"""

import ctypes
import sys
from itertools import chain
from typing import Any

import numpy as np

_KNOWN_CORES = ("0.10.", "1.0.")


class _Vector(ctypes.Structure):
    """``igraph_vector_int_t``, with 64-bit integers."""

    _fields_ = (("begin", ctypes.c_size_t), ("capacity_end", ctypes.c_size_t), ("end", ctypes.c_size_t))


class _Head(ctypes.Structure):
    """The first fields of ``igraph_t``."""

    _fields_ = (("n", ctypes.c_int64), ("directed", ctypes.c_bool), ("sources", _Vector), ("targets", _Vector))


def edge_ends(graph: Any) -> tuple[np.ndarray, np.ndarray]:
    """Sources and targets, as ``get_edgelist`` has them."""
    if (copies := _copied(graph)) is not None:
        return copies
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32, 2 * graph.ecount())
    return ends[0::2], ends[1::2]


def _copied(graph: Any) -> tuple[np.ndarray, np.ndarray] | None:
    """No pointer is followed unless the structure has the graph's own sizes. Else the result is None."""
    core, m = getattr(sys.modules["igraph"], "__igraph_version__", ""), graph.ecount()
    if not (m and core.startswith(_KNOWN_CORES) and sys.maxsize > 2**32 and hasattr(graph, "_raw_pointer")):
        return None
    head, vector = _Head.from_address(graph._raw_pointer()), ctypes.c_int64 * m
    vectors = (head.sources, head.targets) if graph.is_directed() else (head.targets, head.sources)
    if head.n != graph.vcount() or any(one.end - one.begin != 8 * m or one.capacity_end < one.end for one in vectors):
        return None
    sources, targets = (np.frombuffer(vector.from_address(one.begin), np.int64).astype(np.int32) for one in vectors)
    return (sources, targets) if all(graph.es[at].tuple == (sources[at], targets[at]) for at in (0, m - 1)) else None

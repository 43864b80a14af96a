"""The state of the internal objects in a pickle: the members of a saved file, as far as they have been computed.

Unlike a file, a pickle takes any labels, and keeps the caller's graph and the cut. Those have keys of their own.
"""

import pickle
from typing import Any

import numpy as np

from ..fitting.clustering import Clustering
from ..fitting.input import Input
from ..fitting.run import Run
from ..fitting.series import Series
from ..network.portable import portable
from ..structures.family import Family
from .archive import HEADER, VERSION, Archive
from .reading import read_dag, read_input
from .writing import input_members, list_members, run_members


class _Members(Archive):
    """Members that are in memory already."""

    def __init__(self, members: dict[str, Any]) -> None:
        self._members = members

    def array(self, name: str, dtype: str, *shape: int | None) -> np.ndarray:
        return np.require(self._members[name], np.dtype(dtype).newbyteorder("="), ("C", "W"))


def state_of(value: Input | Run | Clustering | Series) -> dict[str, Any]:
    """What objects share, such as the input of a hierarchy and of its tree, stays an object, so they still do."""
    state: dict[str, Any]
    if isinstance(value, Input):
        state = input_members(value) | {
            "network": value.network,
            "layer weights": value.layer_weights,
            "tau": value.tau,
        }
        state |= {
            "default": value.labels,
            "caller": (portable(value.graph, pickle.dumps), value.n_jobs, value.progress),
        }
    elif isinstance(value, Run):
        state = run_members(value) | {"input": value.input, "refine": value.refinement}
    elif isinstance(value, Clustering):
        state = {"hierarchy": value.run, "cut": value.parameters, **list_members("communities", *value.clusters)}
        state |= {"vertices": value.vertices, "gain": value.gain, "shares": value.shares, "continues": value.continues}
    else:
        state = {"times": value.times, "snapshots": value.clusterings, "ids": value.ids}
    return state | {HEADER: state.get(HEADER, {}) | {"version": VERSION}}


def restored(kind: type, state: dict[str, Any]) -> Input | Run | Clustering | Series:
    """The inverse of `state_of`."""
    header, members = state[HEADER], _Members(state)
    if header["version"] > VERSION:
        raise ValueError("the pickle is of a newer release; upgrade aqcm-graph")
    if kind is Input:
        given = read_input(members, header, state["network"], "tree/steps.npy" in state)
        given.layer_weights, given.labels, given.tau = state["layer weights"], state["default"], state["tau"]
        given.graph, given.n_jobs, given.progress = state["caller"]
        return given
    if issubclass(kind, Run):
        levels = state.get("vertices/levels.npy")
        dag = None if levels is None else read_dag(members, int(np.count_nonzero(levels == 0)))
        return Run(state["input"], header["tau"], dag, state["refine"])
    if kind is Clustering:
        clusters = Family(
            members.array("communities/offsets.npy", "i8"), members.array("communities/indices.npy", "i4")
        )
        optional = (state[name] for name in ("vertices", "gain", "shares", "continues"))
        return Clustering(state["hierarchy"], clusters, state["cut"], *optional)
    return Series(state["times"], state["snapshots"], state["ids"])

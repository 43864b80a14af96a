"""Pickles that outlive the layout of the package. This module's name, and `new`, never change.

Our objects are pickled as a call of `new` with a fixed name, so moving a class means changing its row in ``_HOMES``.
The state of the internal ones is the members of a saved file, so their fields are free to change. Earlier releases
wrote the fields themselves, and the first one the names of its modules; ``_FORMER`` stands in for those.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)

_HOMES = {
    "AQCM": "api.estimator",
    "AQCMClustering": "api.result",
    "TemporalResult": "api.temporal",
    "Cluster": "api.cluster",
    "Hierarchy": "api.hierarchy",
    "Inferred": "partition.layers",
    "Clustering": "fitting.clustering",
    "Input": "fitting.input",
    "Series": "fitting.series",
    "Run": "fitting.run",
    "Tree": "fitting.run",
    "FeaturePredictor": "fitting.new_points",
    "MatrixPredictor": "fitting.new_points",
    "GraphPredictor": "fitting.new_points",
    "GraphSource": "paper.similarity.sources",
    "PointSource": "paper.similarity.sources",
    "DenseSource": "paper.similarity.sources",
    "SparseSource": "paper.similarity.sources",
    "Network": "network.checked",
    "Dag": "structures.dag",
    "Family": "structures.family",
    "Nesting": "structures.nesting",
}

_SAVED = ("Input", "Run", "Tree", "Clustering", "Series")

# The modules, classes and fields of earlier releases, and what they are called today.
_FORMER = {
    "dag": "structures.dag",
    "detect": "api.functions",
    "estimator": "api.estimator",
    "evaluation.matrices": "evaluation.probabilities",
    "family": "structures.family",
    "hierarchy": "api.hierarchy",
    "hierarchy.cluster": "api.cluster",
    "hierarchy.hierarchy": "api.hierarchy",
    "limits": "runtime.limits",
    "model": "fitting.run",
    "network.model": "network.checked",
    "plot.matrices": "plot.heatmaps",
    "plot.nodelink": "plot.maps.nodelink",
    "result": "api.result",
    "selection": "fitting.clustering",
    "similarity": "paper.similarity",
    "similarity.source": "paper.similarity.sources",
}
_FORMER_CLASSES = {"Model": "Run", "Selection": "Clustering", "Derived": "Input", "Partitions": "Input"}
_FORMER_FIELDS = {
    "_model": "_run",
    "model": "run",
    "dag": "known",
    "_selection": "_clustering",
    "default": "labels",
    "nesting": "levels",
    "partitions": "input",
}


def new(name: str, *fields: Any) -> Any:
    """An object of one of our classes, which pickle then fills. A named tuple gets its fields at once."""
    kind = _class(_FORMER_CLASSES.get(name, name))
    return kind.__new__(kind, *fields)


def lasting(kind: Class) -> Class:
    """Make a class of ``_HOMES`` pickle through `new`. A subclass of the user's keeps its own name."""

    def reduce(self: Any, protocol: int) -> Any:
        if type(self) is not kind:
            return object.__reduce_ex__(self, protocol)
        return new, (kind.__name__,), _saving().state_of(self) if kind.__name__ in _SAVED else self.__getstate__()

    def restore(self: Any, state: dict[str, Any]) -> None:
        if kind.__name__ in _SAVED and _saving().HEADER in state:
            state = vars(_saving().restored(type(self), state))
        elif type(self).__name__ in _HOMES and type(self).__module__.startswith(f"{__package__}."):
            state = _today(self, state)
        vars(self).update(state)

    kind.__reduce_ex__ = reduce  # type: ignore[assignment, method-assign]
    if not hasattr(kind, "__setstate__"):  # a subclass has its parent's
        kind.__setstate__ = restore  # type: ignore[attr-defined]
    return kind


def _saving() -> Any:
    return importlib.import_module(".saving.pickles", __package__)


def _today(self: Any, state: dict[str, Any]) -> dict[str, Any]:
    """The fields of an earlier release as those of this one."""
    state = {_FORMER_FIELDS.get(name, name): value for name, value in state.items()}
    if type(self).__name__ == "Input" and "input" in state:  # the partitions were an object beside their input
        return vars(state.pop("input")) | state
    if type(self).__name__ != "Run" or "network" not in state:
        return state
    # A run held its input, and was a tree by a flag. Runs that shared their partitions still do.
    notes, given = dict(state["notes"]), state.get("derived") or new("Input")
    refinement = notes.pop("refine", None)
    vars(given).update(
        {name: state[name] for name in ("network", "source", "graph", "n_jobs", "progress")}, notes=notes
    )
    if state.get("is_tree"):
        self.__class__ = _class("Tree")
    return {"input": given, "tau": state["tau"], "known": state["known"], "refinement": refinement}


def _class(name: str) -> Any:
    return getattr(importlib.import_module(f".{_HOMES[name]}", __package__), name)


class _FormerSource:
    """One class served all kinds of input. An object becomes the right one when its fields arrive."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        given = "SparseSource" if hasattr(state["data"], "nnz") else "DenseSource"
        self.__class__ = _class({"graph": "GraphSource", "points": "PointSource"}.get(state.pop("kind"), given))
        vars(self).update(state)


class _FormerModules:
    """Finds and loads the modules of ``_FORMER``. Each hands out the names of its successor."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, former = name.partition(".")
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True) if package == __package__ and former in _FORMER else None

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        today = vars(importlib.import_module(f".{_FORMER[module.__name__.partition('.')[2]]}", __package__))
        vars(module).update({name: value for name, value in today.items() if not name.startswith("_")})
        vars(module).update({old: today[name] for old, name in _FORMER_CLASSES.items() if name in today})
        if "Source" in today:
            vars(module)["Source"] = _FormerSource


sys.meta_path.append(_FormerModules())

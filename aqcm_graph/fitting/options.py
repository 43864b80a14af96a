"""The options of a cut, each declared once. They are checked before any work is done, and need no heavy import.

A new option is a row of `CUT_OPTIONS`, and a parameter of `aqcm`, `Hierarchy.cut` and `AQCM`. The command's
flag and the other entry points follow from the row.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ..runtime.arguments import integer, labelled, one_of, real

if TYPE_CHECKING:
    from ..partition.null_models import NullModel

CUTS = ("auto", "modularity", "overlap", "blocks", "density", "paper", "groups")
MODES = ("auto", "exact", "sparse")
FROM_THE_TREE = ("auto", "modularity", "n_communities", "overlap")  # the cuts that do not need the hierarchy
WITH_A_TREE = (*FROM_THE_TREE, "blocks")  # those that pictures show with nested levels
STRUCTURES = ("tree", "hierarchy")  # what a picture can show


class Option(NamedTuple):
    """How an option is checked, which cuts take it, and its flag."""

    check: Callable[[str, Any], Any]
    cuts: tuple[str, ...]  # a cut that is not in `CUTS` has no name of its own
    parse: Callable[[str], Any]
    placeholder: str
    help: str
    selects: bool = False  # whether giving it chooses the first of its cuts


_amount = partial(real, most=1e12)
_GROUPS = ("density", "paper", "groups")
_PARTITIONS = ("auto", "modularity", "n_communities")


class Labels(dict[Any, Any]):
    """The labels in a file, as a flag names it. The command fills it once it knows the nodes."""

    def __init__(self, path: str) -> None:
        self.path = path


def _threshold(name: str, value: Any) -> Any:
    if isinstance(value, str) and value != "auto":
        raise TypeError(f"{name} must be a number or 'auto', not {value!r}")
    return value if isinstance(value, str) else _amount(name, value)


def number_or_auto(text: str) -> Any:
    """Read a flag's value. argparse shows this function's name if it fails."""
    return text if text == "auto" else float(text)


CUT_OPTIONS = {
    "resolution": Option(
        _amount, ("modularity",), float, "X", "higher gives smaller communities; selects --cut modularity", True
    ),
    "n_communities": Option(
        integer,
        ("n_communities", "blocks"),
        int,
        "N",
        "a partition into exactly N; or with --cut blocks, N blocks",
        True,
    ),
    "level": Option(
        integer, ("level",), int, "N", "in place of a cut: a level of the hierarchy, from 1 for the finest", True
    ),
    "min_size": Option(
        integer, _GROUPS + _PARTITIONS, int, "N", "smaller communities join others; groups are left out"
    ),
    "max_size": Option(integer, _GROUPS + _PARTITIONS, int, "N", "larger communities are divided; groups are left out"),
    "initial_membership": Option(labelled, _PARTITIONS, Labels, "PATH", "a table of node,community to go on from"),
    "fixed": Option(labelled, _PARTITIONS[:2], Labels, "PATH", "a table of node,label: like together, unlike apart"),
    "min_strength": Option(
        _threshold,
        _GROUPS,
        number_or_auto,
        "X",
        "for density, paper and groups: leave out weaker groups (0 to 1, or auto)",
    ),
    "rank": Option(integer, ("density", "paper"), int, "N", "for density and paper: the Nth best cut"),
}
CUT_ARGUMENTS = ("cut", *CUT_OPTIONS)
OTHER_NAME = "partition"  # python-louvain's for initial_membership


class CutOptions(NamedTuple):
    """A cut and the options that were given for it."""

    cut: str
    options: dict[str, Any]
    null_model: NullModel | None = None  # another library's, in place of that of our modularity

    @staticmethod
    def among(arguments: Mapping[str, Any]) -> CutOptions:
        """Check those of a call's arguments that choose the cut."""
        chosen = {name: arguments.get(name) for name in CUT_ARGUMENTS}
        if arguments.get(OTHER_NAME) is not None:
            if chosen["initial_membership"] is not None:
                raise TypeError(
                    "initial_membership and partition are two names for one argument; give only one of them"
                )
            chosen["initial_membership"] = arguments[OTHER_NAME]
        return CutOptions.of(**chosen)

    @staticmethod
    def of(cut: Any = None, **options: Any) -> CutOptions:
        """Check the arguments of `Hierarchy.cut`. An option that is None was not given."""
        given = {name: CUT_OPTIONS[name].check(name, value) for name, value in options.items() if value is not None}
        if cut is None:
            selector = next((name for name in given if CUT_OPTIONS[name].selects), None)
            cut, reason = (CUT_OPTIONS[selector].cuts[0], selector) if selector else ("auto", "the default cut")
        else:
            cut = one_of("cut", cut, CUTS)
            reason = f"cut={cut!r}"
        if name := next((name for name in given if cut not in CUT_OPTIONS[name].cuts), ""):
            takers = " or ".join(repr(other) for other in CUTS if other in CUT_OPTIONS[name].cuts)
            is_own = CUT_OPTIONS[name].cuts[0] not in CUTS
            advice = " or ".join(["it is a cut of its own"] * is_own + [f"it goes with cut={takers}"] * bool(takers))
            raise ValueError(f"{name} contradicts {reason}: {advice}")
        if given.get("min_size", 1) > given.get("max_size", math.inf):
            raise ValueError(f"min_size={given['min_size']} is more than max_size={given['max_size']}")
        return CutOptions(cut, {"resolution": 1.0} | given if cut == "modularity" else given)

    def at_a_resolution(self, reason: str, null_model: NullModel | None = None) -> CutOptions:
        """For a keyword of another library, where the resolution is 1 unless it is given."""
        if self.cut not in ("auto", "modularity"):
            raise ValueError(f"{reason} asks for a partition at a resolution, which contradicts the cut {self.cut!r}")
        return CutOptions("modularity", {"resolution": 1.0} | self.options, null_model or self.null_model)

    @property
    def parameters(self) -> dict[str, Any]:
        """For ``method_parameters``, which notes that labels were given, but does not keep them."""
        notes = {name: "given" for name in self.options if CUT_OPTIONS[name].check is labelled}
        return {"cut": self.cut, **self.options, **notes}

    def require_nodes(self, n: int) -> None:
        """Refuse a number of communities that the nodes cannot make up."""
        if k := self.options.get("n_communities"):
            least, most = self.options.get("min_size", 1), self.options.get("max_size", n)
            if k > n:
                raise ValueError(f"n_communities={k} is more than the {n} nodes")
            if not k * least <= n <= k * most:
                limit = f"min_size={least}" if k * least > n else f"max_size={most}"
                raise ValueError(f"n_communities={k} and {limit} cannot both be met with {n:,} nodes")

"""What to read from a hierarchy, checked before any work is done."""

from __future__ import annotations

from typing import Any, NamedTuple

from .arguments import integer, one_of, real

CUTS = ("auto", "modularity", "density", "paper", "groups")
MODES = ("auto", "exact", "sparse")

# The options that each cut takes. The last two cuts have no name: their option selects them.
_OPTIONS = {
    "auto": (),
    "modularity": ("resolution",),
    "density": ("min_size", "min_strength", "rank"),
    "paper": ("min_size", "min_strength", "rank"),
    "groups": ("min_size", "min_strength"),
    "n_communities": ("n_communities",),
    "level": ("level",),
}
_SELECTS = {"resolution": "modularity", "n_communities": "n_communities", "level": "level"}
_REAL = ("resolution", "min_strength")


class Choice(NamedTuple):
    """A cut and the options that were given for it."""

    cut: str
    options: dict[str, Any]

    @staticmethod
    def of(cut: Any = None, **options: Any) -> Choice:
        """Check the arguments of `Hierarchy.cut`. An option that is None was not given."""
        given = {
            name: real(name, value, most=1e12) if name in _REAL else integer(name, value)
            for name, value in options.items()
            if value is not None
        }
        if cut is None:
            selector = next((name for name in given if name in _SELECTS), None)
            cut, reason = _SELECTS.get(selector or "", "auto"), selector or "the default cut"
        else:
            cut = one_of("cut", cut, CUTS)
            reason = f"cut={cut!r}"
        if name := next((name for name in given if name not in _OPTIONS[cut]), ""):
            takers = " or ".join(repr(other) for other in CUTS if name in _OPTIONS[other])
            advice = f"it goes with cut={takers}" if takers else "it is a cut of its own"
            raise ValueError(f"{name} contradicts {reason}: {advice}")
        return Choice(cut, {"resolution": 1.0} | given if cut == "modularity" else given)

    def require_nodes(self, n: int) -> None:
        """Refuse more communities than there are nodes."""
        if self.options.get("n_communities", 0) > n:
            raise ValueError(f"n_communities={self.options['n_communities']} is more than the {n} nodes")

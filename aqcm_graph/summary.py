"""A few lines that describe a result."""

import numpy as np

from .selection import Selection


def method_name(selection: Selection) -> str:
    """The cut and the mode, as in ``AQCM (density, exact)``."""
    steps = [step for step in ("expand", "disjoint") if step in selection.parameters]
    return f"AQCM ({' + '.join([selection.parameters['cut'], *steps])}, {selection.model.source.mode})"


def summary(selection: Selection) -> list[str]:
    """What was found, and whether the graph supports it."""
    sizes, n = selection.clusters.sizes, len(selection.model.network)
    lines = [f"{method_name(selection)}: {len(sizes):,} communit{'y' if len(sizes) == 1 else 'ies'} of {n:,} nodes"]
    if len(sizes) > 1:
        lines.append(f"sizes {sizes[-1]:,} to {sizes[0]:,}, median {np.median(sizes):,g}")
    memberships = np.bincount(selection.clusters.members, minlength=n)
    if (memberships != 1).any():
        lines.append(
            f"{(memberships == 0).sum():,} nodes unclustered, {(memberships > 1).sum():,} in several communities"
        )
    gain = selection.gain
    if gain is not None and selection.model.source.kind == "graph":
        if gain > 0:
            lines.append(f"description {gain:,.1f} nats shorter than with one community")
        elif gain < 0:
            lines.append(
                f"the graph does not support this split: description {-gain:,.1f} nats longer than with one community"
            )
        elif selection.parameters["cut"] == "auto":
            lines.append("the graph supports no split")
    return lines

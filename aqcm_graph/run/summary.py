"""A few lines that describe a result."""

import numpy as np

from ..similarity.sources import GraphSource
from .clustering import Clustering


def method_name(clustering: Clustering) -> str:
    """The cut and the mode, as in ``AQCM (density, exact)``."""
    steps = [step for step in ("expand", "disjoint") if step in clustering.parameters]
    return f"AQCM ({' + '.join([clustering.parameters['cut'], *steps])}, {clustering.run.source.mode})"


def summary(clustering: Clustering) -> list[str]:
    """What was found, and whether the graph supports it."""
    sizes, n = clustering.clusters.sizes, len(clustering.run.network)
    lines = [f"{method_name(clustering)}: {len(sizes):,} communit{'y' if len(sizes) == 1 else 'ies'} of {n:,} nodes"]
    if len(sizes) > 1:
        lines.append(f"sizes {sizes[-1]:,} to {sizes[0]:,}, median {np.median(sizes):,g}")
    memberships = np.bincount(clustering.clusters.members, minlength=n)
    if (memberships != 1).any():
        lines.append(
            f"{(memberships == 0).sum():,} nodes unclustered, {(memberships > 1).sum():,} in several communities"
        )
    gain = clustering.gain
    if gain is not None and isinstance(clustering.run.source, GraphSource):
        if gain > 0:
            lines.append(f"description {gain:,.1f} nats shorter than with one community")
        elif gain < 0:
            lines.append(
                f"the graph does not support this split: description {-gain:,.1f} nats longer than with one community"
            )
        elif clustering.parameters["cut"] == "auto":
            lines.append("the graph supports no split")
    return lines

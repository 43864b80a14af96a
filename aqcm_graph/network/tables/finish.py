"""The last steps of reading any table of edges: its sides, and its layers or snapshots."""

import dataclasses
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from .assembly import EdgeRows, Networks
from .options import Options, Split
from .roles import Roles, Sample
from .two_kinds import warn_of_two_kinds


def finished(
    edges: EdgeRows,
    sample: Sample,
    roles: Roles,
    options: Options,
    column: Callable[[int], Any],
    where: Callable[[int], str],
) -> Networks:
    """``column`` gives one as a Series, and ``where`` names a row."""
    if options.bipartite:
        edges = edges.two_sided()
    elif options.bipartite is None and not sample.konect and not roles.doubtful_first:
        names = (
            [sample.names[end] for end in roles.ends] if sample.headed and len(sample.names) > max(roles.ends) else []
        )
        warn_of_two_kinds(names, edges.labels, edges.ends, sample.owner)
    if roles.key is None:
        return edges.network()
    keys, rows = column(roles.key), None
    if roles.other_layer is not None:
        rows = np.flatnonzero(keys.astype(str).to_numpy() == column(roles.other_layer).astype(str).to_numpy())
        if between := len(keys) - len(rows):
            warnings.warn(f"{between:,} link{'s' * (between > 1)} between layers left out", stacklevel=4)
        weights = None if edges.weights is None else np.asarray(edges.weights)[rows]
        edges, keys = dataclasses.replace(edges, ends=edges.ends[:, rows], weights=weights), keys.iloc[rows]
    split = options.split or Split("layer", str(roles.key + 1), None)
    return edges.split(split, keys, where if rows is None else lambda row: where(rows[row]))

"""The entry point for single-cell data. It needs neither scanpy nor anndata."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._version import __version__
from ..fitting.build import find
from ..fitting.summary import method_parameters
from ..network.convert import is_anndata
from ..network.labels import label_order
from ..partition.modularity import total_modularity
from .functions import aqcm
from .hierarchy import Hierarchy
from .keywords import SCANPY, mirroring


@mirroring(SCANPY, aqcm)
def aqcm_anndata(
    adata: Any,
    resolution: float | None = None,
    *,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    key_added: str = "aqcm",
    adjacency: Any = None,
    use_weights: bool = True,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    copy: bool = False,
    levels: bool = False,
    **options: Any,
) -> Any:
    """Cluster the cells of an AnnData object, in place of ``scanpy.tl.leiden``.

    ``adata.obs[key_added]`` gets the categories ``"0"``, ``"1"`` and so on, by falling size, and
    ``adata.uns[key_added]`` gets the ``params`` and the ``modularity``. The method is this package's own, unless
    ``cut`` asks for the paper's.

    Parameters
    ----------
    adata
        An object on which ``scanpy.pp.neighbors`` has run.
    resolution
        As in Leiden. By default the scale is chosen.
    restrict_to
        A column of ``obs`` and some of its categories. Only their cells are clustered, as ``"3,0"``, ``"3,1"`` and so
        on, and the others keep their category. The default key is then ``"aqcm_R"``.
    key_added
        The name of the column.
    adjacency, neighbors_key, obsp
        One of them may choose the graph: a matrix, the ``key_added`` of ``scanpy.pp.neighbors``, or a key of ``obsp``.
    use_weights
        Whether the connectivities count as weights.
    copy
        Whether to change and return a copy.
    levels
        Whether to add the levels of the community tree, as the columns ``<key_added>_level_1`` and so on.
    **options
        Those of `aqcm`, such as ``n_communities`` or ``features=adata.obsm["X_pca"]``. A cell that a cut leaves
        unclustered has no category. scanpy's ``random_state``, ``n_iterations``, ``flavor`` and ``directed`` have no
        effect.

    Returns
    -------
    anndata.AnnData or None
        The copy, if one was asked for.
    """
    if not is_anndata(adata):
        raise TypeError(f"adata must be an AnnData object, not {type(adata).__name__}; aqcm takes graphs and matrices")
    matrix = sparse.csr_array(_graph(adata, adjacency, neighbors_key, obsp))
    if matrix.shape != (len(adata.obs),) * 2:
        raise ValueError(f"the graph has the shape {matrix.shape}, but there are {len(adata.obs):,} cells")
    cells, others, prefix = _restricted(adata.obs, restrict_to)
    if restrict_to is not None:
        matrix, key_added = matrix[cells][:, cells], "aqcm_R" if key_added == "aqcm" else key_added
        features: Any = options.get("features")
        if getattr(features, "shape", ())[:1] == (len(adata.obs),):
            options["features"] = getattr(features, "iloc", features)[cells]
    found = find(matrix, "weight" if use_weights else None, resolution=resolution, **options).disjoint()
    labels = np.full(len(cells), -1)
    labels[found.clusters.members] = found.clusters.owners
    columns = {key_added: labels}
    if levels:
        columns |= {
            f"{key_added}_{name}": one.to_numpy() for name, one in Hierarchy(found.run).tree.to_pandas().items()
        }

    adata = adata.copy() if copy else adata
    for name, numbers in columns.items():
        texts = others.copy()
        texts[cells] = [f"{prefix}{number}" if number >= 0 else None for number in numbers.tolist()]
        adata.obs[name] = _categories(texts)
        adata.uns.pop(f"{name}_colors", None)  # they were those of other clusters
    plain = {name: one for name, one in method_parameters(found).items() if isinstance(one, str | int | float)}
    modularity = total_modularity(found.run.network, found.clusters, 1)
    adata.uns[key_added] = {"params": plain | {"version": __version__}, "modularity": modularity}
    return adata if copy else None


def _graph(adata: Any, adjacency: Any, neighbors_key: str | None, obsp: str | None) -> Any:
    if sum(choice is not None for choice in (adjacency, neighbors_key, obsp)) > 1:
        raise ValueError("adjacency, neighbors_key and obsp each choose the graph; give only one of them")
    if adjacency is not None:
        return adjacency
    if neighbors_key is not None and "connectivities_key" not in adata.uns.get(neighbors_key, {}):
        raise ValueError(f"uns has no neighbours {neighbors_key!r}; run scanpy.pp.neighbors with that key_added")
    key = obsp or adata.uns.get(neighbors_key or "neighbors", {}).get("connectivities_key", "connectivities")
    if key not in adata.obsp:
        present = ", ".join(map(repr, adata.obsp)) or "none"
        raise ValueError(f"obsp has no graph {key!r}; run scanpy.pp.neighbors first. Its graphs are: {present}")
    return adata.obsp[key]


def _restricted(obs: pd.DataFrame, restrict_to: Any) -> tuple[np.ndarray, np.ndarray, str]:
    """The cells to cluster, every cell's category until then, and what stands before the number of a new one."""
    if restrict_to is None:
        return np.arange(len(obs)), np.full(len(obs), None), ""
    if not isinstance(restrict_to, tuple | list) or len(restrict_to) != 2 or restrict_to[0] not in obs:
        raise ValueError(f"restrict_to must be a column of obs and some of its categories, not {restrict_to!r:.80}")
    column, wanted = obs[restrict_to[0]], list(map(str, np.atleast_1d(restrict_to[1])))
    texts = np.where(column.isna(), np.array(None), column.astype(str).to_numpy(object))
    if absent := sorted(set(wanted) - set(texts)) or ([] if wanted else [""]):
        raise ValueError(f"no cell has the category {absent[0]!r} in {restrict_to[0]!r}")
    return np.flatnonzero(pd.Series(texts).isin(wanted)), texts, "-".join(wanted) + ","


def _categories(texts: np.ndarray) -> pd.Categorical:
    """In the order of their numbers, so that 10 follows 9."""
    names = list(set(texts) - {None})
    order = label_order([tuple(name.split(",")) for name in names])
    return pd.Categorical(texts, pd.Index([names[place] for place in order.tolist()], dtype=object))

"""The entry point for the community around seeds."""

from __future__ import annotations

import warnings
import weakref
from collections.abc import Container, Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from ..methods.seeds.query import Found, Searcher
from ..network import Network, as_network
from ..network.arrow import as_list
from ..network.checked import DEFAULT_WEIGHT
from ..network.convert import is_networkx
from ..network.labels import native
from ..runtime.arguments import switch

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = 8  # seeds or groups of them, in a message

# Beside the networks and not in them, so that no copy, pickle or saved file carries it, and it goes when they do.
_searchers: weakref.WeakKeyDictionary[Network, dict[tuple[str | None, bool], Searcher]] = weakref.WeakKeyDictionary()


@overload
def local_community(
    G: Any, seeds: Any, weight: Any = ..., *, signed: bool = ..., ranked: Literal[False] = ...
) -> set[Any]: ...
@overload
def local_community(
    G: Any, seeds: Any, weight: Any = ..., *, signed: bool = ..., ranked: Literal[True]
) -> pd.DataFrame: ...
def local_community(
    G: Any, seeds: Any, weight: Any = DEFAULT_WEIGHT, *, signed: bool = False, ranked: bool = False
) -> set[Any] | pd.DataFrame:
    """Find the community around one node or several, without clustering the rest of the graph.

    The method is this package's own. It ranks nodes by a diffusion from the seeds, and cuts the ranking where
    the most weight stays inside.

    Parameters
    ----------
    G
        Any graph that `aqcm` takes. Directions are dropped, and the graph is never changed. A `Network` is prepared
        once, and later queries touch only the seeds' surroundings. Any other graph is converted in each call.
    seeds
        A node, or a collection of nodes. A tuple that is itself a node is taken for that node.
    weight
        The edge attribute with the weights, a sequence in edge order, or None for no weights, as in `aqcm`.
    signed
        Whether negative weights are allowed. They count against a node's score, and against a set that holds them.
    ranked
        Whether to return the candidates with their scores, in place of the set.

    Returns
    -------
    set or pandas.DataFrame
        The community, with all the seeds. With ``ranked``, a row per node that the diffusion reached, the seeds
        first and then from the best: ``score`` is above 0 and at most 1, and ``member`` marks the community.

    Raises
    ------
    ValueError
        If there are no seeds, or one is not a node.

    Warns
    -----
    UserWarning
        If the seeds lie in different communities that each stand clearly apart. The message lists the groups.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.ring_of_cliques(30, 5)
    >>> sorted(local_community(G, 12))
    [10, 11, 12, 13, 14]
    >>> local_community(G, [12, 13], ranked=True)["member"].head(7).tolist()
    [True, True, True, True, True, False, False]
    """
    signed, ranked = switch("signed", signed), switch("ranked", ranked)
    if is_networkx(G):  # a slip should not wait for the conversion
        seeds = _listed(seeds, G)
    searcher = _searcher(G, weight, signed)
    numbers = sorted({searcher.index[seed] for seed in _listed(seeds, searcher.index)})
    found, groups, labels = searcher.around(numbers), searcher.groups(numbers), searcher.labels
    if len(groups) > 1:
        _warn_of_groups([[labels[seed] for seed in group] for group in groups])
    return _table(found, labels) if ranked else {labels[node] for node in found.members.tolist()}


def _searcher(graph: Any, weight: Any, signed: bool) -> Searcher:
    """Only a `Network` cannot change between calls. Threads that come at once may each prepare it, and one is kept."""
    if not isinstance(graph, Network) or not (weight is None or isinstance(weight, str)):
        return Searcher(as_network(graph, weight, signed))
    known = _searchers.setdefault(graph, {})
    return known.get((weight, signed)) or known.setdefault(
        (weight, signed), Searcher(as_network(graph, weight, signed))
    )


def _listed(seeds: Any, nodes: Container[Any]) -> list[Any]:
    """The seeds as a list, each of them a node."""
    is_bare = isinstance(seeds, str | bytes) or not isinstance(seeds, Iterable) or _is_among(seeds, nodes)
    listed = [seeds] if is_bare else list(as_list(seeds))
    if not listed:
        raise ValueError("seeds is empty; give a node, or a collection of nodes")
    if len(listed) > 2 and all(isinstance(seed, bool | np.bool_) for seed in listed):
        raise TypeError("seeds must be nodes, not a mask of True and False")
    if unknown := [native(seed) for seed in listed if not _is_among(seed, nodes)]:
        hint = f"; its labels are text, such as {str(unknown[0])!r}" if str(unknown[0]) in nodes else ""
        given = f"the seed {unknown[0]!r:.80} is" if len(unknown) == 1 else f"the seeds {_some(unknown)} are"
        if isinstance(seeds, tuple) and not is_bare:
            given = f"{seeds!r:.80} is no node, and as a collection of nodes, {given}"
        raise ValueError(f"{given} not in the graph{hint}")
    return listed


def _is_among(seed: Any, nodes: Container[Any]) -> bool:
    try:
        return seed in nodes
    except TypeError:  # it has no hash
        return False


def _some(items: list[Any], spell: Any = repr) -> str:
    more = f" and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(map(spell, items[:_SHOWN])) + more


def _warn_of_groups(groups: list[list[Any]]) -> None:
    listed = _some(groups, lambda group: f"[{_some(group)}]")
    warnings.warn(
        f"the seeds may not belong together: they fall into {len(groups):,} groups with few edges between them, "
        f"{listed}; the result holds them all, so ask for each group alone to get its own community",
        stacklevel=3,
    )


def _table(found: Found, labels: list[Any]) -> pd.DataFrame:
    import pandas as pd

    index = pd.Index([labels[node] for node in found.ranking.tolist()], name="node", tupleize_cols=False)
    return pd.DataFrame({"score": found.scores, "member": np.arange(len(index)) < found.size}, index)

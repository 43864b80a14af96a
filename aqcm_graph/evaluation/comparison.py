"""AQCM beside other methods, in one table."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..api.hierarchy import Hierarchy
from ..network import Network, as_network
from ..network.checked import DEFAULT_WEIGHT
from ..network.values import node_numbers
from ..runtime.arguments import integer, real, switch
from .inputs import check_hierarchy, is_signed
from .methods import BUILT_IN, CUTS, SEEDS, Method, added_methods, checked_seed
from .prediction import SPLITS
from .scores import Scorer

# A caller's row of any other name that is built in replaces ours.
_RESERVED = ("AQCM (auto)", "AQCM (modularity)", "AQCM (density)", "Leiden", "Louvain")
_BUILD_OPTIONS = ("mode", "k", "t", "tau", "n_jobs", "progress", "client", "features", "layer_weights")


def compare(
    G: Any,
    truth: Any = None,
    *,
    methods: Mapping[str, Any] | None = None,
    hierarchy: Hierarchy | None = None,
    weight: Any = DEFAULT_WEIGHT,
    resolution: float = 1,
    seed: int = 0,
    signed: bool = False,
    repeats: int = 1,
    bipartite: bool = False,
    held_out: bool = False,
    significance: bool | int = False,
    **options: Any,
) -> pd.DataFrame:
    """Run six cuts of this package, Leiden, Louvain, Infomap and any further methods, and measure them all alike.

    Of the six, only "AQCM (paper)" is the method of Payne and colleagues.

    Parameters
    ----------
    G
        Any graph that `aqcm` takes.
    truth
        Known communities, in any form that `modularity` takes. They may overlap. Nodes that they leave
        out are left out of the measures that use them.
    methods
        Further rows by name. Each is a ready result, or a function that returns one for a copy of ``G``.
        For a `Network` the copy is a networkx graph.
    hierarchy
        A hierarchy of the same nodes, to be cut in place of a new one.
    weight
        As in `aqcm`.
    resolution
        For AQCM's modularity cut, Leiden, Louvain and the column ``modularity``.
    seed
        For Leiden, Louvain, Infomap and the slow scores. The global random state is left as it was.
    signed
        As in `modularity`. Leiden, Louvain and the other measures see only the positive edges.
    repeats
        How often those three and the functions in ``methods`` run. The three get the seeds from ``seed`` on.
    bipartite
        As in `community_table`. It changes the measures, and not what the methods find.
    held_out
        Whether to add the score of `held_out`, which runs each method three more times.
    significance
        Whether to add ``p`` and ``z`` of `significance`, or else its number of samples.
    **options
        ``mode``, ``k``, ``t``, ``tau``, ``n_jobs``, ``progress``, ``client``, ``features`` and ``layer_weights``,
        as in `aqcm`. The last two reach only AQCM's rows.

    Returns
    -------
    pandas.DataFrame
        A row per method, indexed by name. ``communities`` is their number. ``coverage`` and ``overlap``
        are the shares of the nodes in at least one and in several. Then come `modularity`,
        ``separation``, which is the mean δ of the communities that have one, `description_length`, and
        ``seconds``. Each AQCM row's seconds are those of a call of its own, unless a hierarchy was given.
        A truth adds ``ami``, ``overlapping_nmi`` and ``f1``. For ``ami``, a node in several communities counts where
        it has the most weight. Then come `description_gain`, ``degree_corrected_length``, the slow scores, and
        ``our_own``, which marks the methods of this package that the paper does not have. What is not defined is NaN.
        With several ``repeats`` the columns hold means, and each has its standard deviation in ``<column>_std``.

    Examples
    --------
    >>> import networkx as nx
    >>> cliques = [range(start, start + 5) for start in range(0, 150, 5)]
    >>> table = compare(nx.ring_of_cliques(30, 5), cliques, methods={"halves": [range(75), range(75, 150)]})
    >>> table.index[~table["our_own"]].tolist()
    ['Leiden', 'Louvain', 'AQCM (paper)', 'Infomap', 'halves']
    >>> table.loc[["AQCM (auto)", "halves"], "communities"].tolist()
    [30, 2]
    >>> print(table["ami"].idxmax())
    AQCM (auto)
    """
    resolution = real("resolution", resolution)
    seed, repeats, added = checked_seed(seed), integer("repeats", repeats, 1), added_methods(methods, _RESERVED)
    network = as_network(G, weight, switch("signed", signed) or is_signed(hierarchy))
    _check_source(network, hierarchy, options)
    scorer = Scorer(G, network, truth, held_out, significance, resolution, bipartite)
    ours = [Method(name, None, resolution, options) for name in BUILT_IN if name not in (methods or ())]

    def rows(method: Method) -> list[dict[str, Any]]:
        """The caller's functions draw from the global generators as they are."""
        slow = scorer.of_method(method, [(seed + split) % SEEDS for split in range(SPLITS)])
        method = method._replace(options=options | {"hierarchy": hierarchy})
        seeds = ((seed + repeat) % SEEDS for repeat in range(repeats if method.varies else 1))
        runs = (scorer.run(method, own if method.given is None else None) for own in seeds)
        return [{"method": method.name} | scorer.of_result(*run) | slow for run in runs]

    theirs = [row for method in added for row in rows(method)]  # first, so that a fault shows before the long work
    table = pd.DataFrame([row for method in ours for row in rows(method)] + theirs).set_index("method")
    table = table if repeats == 1 else _averaged(table)
    return table.assign(our_own=table.index.isin(CUTS.keys() - {"AQCM (paper)", *(methods or ())}))


def _averaged(table: pd.DataFrame) -> pd.DataFrame:
    """A row per method. What ran once has a fixed result and so no spread, though that of its seconds is unknown."""
    runs = table.astype(float).groupby(level="method", sort=False)
    means, spreads = runs.mean(), runs.std()
    once, fixed = runs.size() == 1, means.columns.drop("seconds")
    spreads.loc[once, fixed] = means.loc[once, fixed].abs() * 0
    return means.join(spreads.add_suffix("_std"))


def _check_source(network: Network, hierarchy: Any, options: dict[str, Any]) -> None:
    for name in options:
        if name not in _BUILD_OPTIONS:
            raise TypeError(
                f"compare passes on only {', '.join(_BUILD_OPTIONS)}, not {name}; "
                "add another cut with methods={name: result}"
            )
    if hierarchy is None:
        return
    check_hierarchy(hierarchy)
    if options:
        raise ValueError(f"{next(iter(options))} contradicts hierarchy, which is already built")
    if (count := len(node_numbers(network, hierarchy.nodes, "hierarchy"))) != len(network):
        raise ValueError(f"hierarchy has {count:,} nodes, but G has {len(network):,}")

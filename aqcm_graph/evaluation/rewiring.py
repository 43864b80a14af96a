"""Whether a method finds more modularity than it does in graphs that have only the same degrees."""

from typing import Any, NamedTuple

import numpy as np

from ..network import Network, as_network
from ..network.checked import DEFAULT_WEIGHT
from ..network.sides import evident_sides
from ..partition.modularity import total_modularity
from ..runtime.arguments import integer, switch
from ..runtime.workers import Workers
from .changed_graphs import Change, pairs_of
from .methods import SEEDS, Method, checked_seed, seeded

_SWAPS = 10  # tried per edge


class Significance(NamedTuple):
    """What `significance` gives."""

    p: float
    z: float
    modularity: float
    samples: np.ndarray


def significance(
    G: Any,
    method: Any,
    samples: int = 100,
    *,
    seed: int = 0,
    weight: Any = DEFAULT_WEIGHT,
    signed: bool = False,
    progress: bool | None = None,
) -> Significance:
    """Compare a method's modularity with what it reaches on graphs that are rewired with the same degrees.

    A small p says that the graph is not such a random one. Triangles alone can be the cause, so it does not prove
    each community real.

    Parameters
    ----------
    G
        Any graph that `aqcm` takes. igraph's rewiring keeps each node's degrees, and any two sides. Weights are dealt
        out among the new edges. Self-loops and negative edges stay where they are.
    method, seed, weight, signed
        As in `held_out`.
    samples
        The number of rewired graphs.
    progress
        As in `aqcm`.

    Returns
    -------
    tuple
        A named one. ``p`` is the share of all graphs, this one included, that reach its ``modularity``. ``z`` is its
        distance from the mean of the ``samples``, in their standard deviations.

    Examples
    --------
    >>> import networkx as nx
    >>> significance(nx.ring_of_cliques(4, 6), "Leiden", samples=19).p
    0.05
    """
    runnable, samples, seed = Method.of(method), integer("samples", samples), checked_seed(seed)
    network = as_network(G, weight, switch("signed", signed))
    if not network.adjacency.nnz:
        raise ValueError("significance needs a graph with edges")
    return against_rewired(G, network, runnable, samples, seed, progress)


def against_rewired(
    graph: Any, network: Network, method: Method, samples: int, seed: int, progress: bool | None = False
) -> Significance:
    """The graph itself reaches the method in the same way as the rewired ones."""
    pairs, seeds, found = pairs_of(network), np.random.default_rng(seed).integers(SEEDS, size=samples + 1), []
    with Workers(1, progress) as workers:
        workers.stage("rewired graphs", 1)
        for number, own in enumerate(seeds.tolist()):
            workers.report(number, samples)
            change = Change(network, _rewired(network, pairs, own) if number else pairs)
            changed = change.changed_network()
            clusters, _ = method.run(lambda change=change: change.changed(graph), changed, own)  # type: ignore[misc]
            found.append(round(total_modularity(changed, clusters, 1), 12))
    seen, null = found[0], np.array(found[1:])
    with np.errstate(divide="ignore"):
        z = (seen - null.mean()) / null.std(ddof=min(1, samples - 1)) if (null != seen).any() else 0.0
    return Significance(float(np.mean(np.array(found) >= seen)), float(z), seen, null)


def _rewired(network: Network, pairs: np.ndarray, seed: int) -> np.ndarray:
    """Edges between two sides are swapped like arcs from one to the other, so they stay between them."""
    import igraph

    sides, random, rewired = evident_sides(network), np.random.default_rng(seed), pairs.copy()
    if sides is not None and not network.directed:
        rewired = np.where(sides.second[pairs[0]], pairs[::-1], pairs)
    kinds = np.zeros(pairs.shape[1]) if sides is None else [2, 1] @ sides.second[rewired]
    for chosen in (kinds == kind for kind in np.unique(kinds)):
        graph = igraph.Graph(
            len(network), rewired[:, chosen].T.tolist(), directed=network.directed or sides is not None
        )
        with seeded(seed):
            graph.rewire(_SWAPS * graph.ecount())
        rewired[:, chosen] = random.permutation(graph.get_edgelist()).T
    return rewired

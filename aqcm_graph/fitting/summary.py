"""A few lines that describe a result."""

from typing import Any

import numpy as np

from ..blocks.fit import source_of_start
from ..network.attributes import legible
from ..network.checked import DEFAULT_WEIGHT, signed_adjacency
from ..network.edges import Edges, compact, of_groups
from ..network.hypergraph import listed_nodes
from ..network.sides import evident_sides
from ..paper.similarity.sources import GraphSource, Source
from ..partition.objective import Layer, sum_of
from ..partition.scale.profile import rival
from .clustering import Clustering
from .input import OUTCOMES
from .options import FROM_THE_TREE
from .run import Run, Tree

# These cuts are named for the merger's hierarchy, and give other groups on the community tree.
_ON_A_TREE = {"paper": "unpruned density of the tree", "density": "density of the tree", "groups": "groups of the tree"}
_OURS = {
    "auto": "Modularity at a cross-validated scale",
    "modularity": "Modularity at resolution {resolution:g}",
    "n_communities": "Partition into exactly {n_communities:,}",
    "overlap": "Overlapping planted partition",
    "level": "Level {level} of the community tree",
}
_NOTABLE = 5.0  # nats
_SHOWN_LAYERS = 8
_QUICK_NODES, _QUICK_ENTRIES = 10_000, 300_000  # up to here, a summary may build the tree


def method_name(clustering: Clustering) -> str:
    """The cut and the mode, as in ``AQCM (density, exact)``."""
    steps = [step for step in ("expand", "disjoint", "assign") if step in clustering.parameters]
    cut = clustering.parameters["cut"]
    cut = _ON_A_TREE.get(cut, cut) if isinstance(clustering.run, Tree) else cut
    return f"AQCM ({' + '.join([cut, *steps])}, {_source(clustering).mode})"


def _source(clustering: Clustering) -> Source:
    source = clustering.run.input.source
    return source_of_start(source) if clustering.parameters["cut"] == "blocks" else source


def method_parameters(clustering: Clustering) -> dict[str, Any]:
    """Every option, with None for a setting of the similarity or the merger that did not touch the communities."""
    run, source, cut = clustering.run, _source(clustering), clustering.parameters["cut"]
    merged = not _is_ours(clustering)
    ours = cut in FROM_THE_TREE or (cut == "level" and not merged)
    # The neighbours of points are read from their similarity.
    similar = not (ours and isinstance(source, GraphSource))
    settings = {"mode": source.mode} | source.parameters()
    return (
        clustering.parameters
        | (settings if similar else dict.fromkeys(settings))
        | {"tau": run.tau if merged else None}
        | {name: note for name, note in run.notes.items() if name not in OUTCOMES}
        | ({} if run.network.negative is None else {"signed": True})
        | ({} if run.input.layer_weights is None or merged else {"layer_weights": dict(run.input.layer_weights)})
    )


def summary(clustering: Clustering) -> list[str]:
    """What was found, and whether the graph supports it."""
    shown, listed = clustering.without_hyperedges().clusters, listed_nodes(clustering.run.network)
    sizes, n = shown.sizes, len(listed)
    is_blocks = clustering.parameters["cut"] == "blocks"
    noun = (("community", "communities"), ("block", "blocks"))[is_blocks][len(sizes) != 1]
    lines = [f"{_title(clustering)}: {len(sizes):,} {noun} of {n:,} nodes"]
    empty, sizes = np.count_nonzero(sizes == 0), sizes[sizes > 0]
    if len(sizes) > 1:
        lines.append(f"sizes {sizes.min():,} to {sizes.max():,}, median {np.median(sizes):,g}")
    lines += filter(None, [_sides(clustering)])
    if is_blocks:
        return lines + _of_blocks(clustering)
    if empty:
        lines.append(f"{empty:,} {'is' if empty == 1 else 'are'} empty, since the graph has none of the old members")
    memberships = np.bincount(shown.members, minlength=len(clustering.run.network))[listed]
    is_partition = n and not clustering.overlaps and not len(clustering.unclustered())
    if (memberships != 1).any():
        lines.append(
            f"{(memberships == 0).sum():,} nodes unclustered, {(memberships > 1).sum():,} in several communities"
        )
    elif (
        is_partition and isinstance(clustering.run.input.source, GraphSource) and (broken := _disconnected(clustering))
    ):
        lines.append(f"{broken:,} {'community is' if broken == 1 else 'communities are'} not connected")
    lines += filter(None, [_isolated(clustering)])
    if small := int((sizes < clustering.parameters.get("min_size", 1)).sum()):
        reason = "" if "assign" in clustering.parameters else ", for lack of a larger component"
        lines.append(f"{small:,} stay{'s' * (small == 1)} below min_size{reason}")
    if clustering.continues is not None:
        lines.append(f"{sum(old is not None for old in clustering.continues):,} continue a community of the start")
    if "strength_threshold" in clustering.parameters:
        lines.append(f"strengths of {clustering.parameters['strength_threshold']:.2f} and above")
    if clustering.gain is not None and isinstance(clustering.run.input.source, GraphSource):
        lines += filter(None, [_support(clustering, clustering.gain), _rival(clustering), _other_structure(clustering)])
    lines += filter(None, [_layers(clustering), _features(clustering), _snapshots(clustering.run)])
    lines += filter(None, [_directions(clustering), _left_out(clustering)])
    return lines + ([_weights(clustering.run)] if isinstance(clustering.run.input.source, GraphSource) else [])


def _title(clustering: Clustering) -> str:
    """The method. AQCM and its mode are named only where the diffusion or the merger had a part."""
    cut = clustering.parameters["cut"]
    steps = [step for step in ("expand", "disjoint") if step in clustering.parameters]
    if cut == "blocks":
        kind = "Directed block model" if clustering.run.network.directed else "Block model"
        return f"{kind} from AQCM's {_source(clustering).mode} hierarchy"
    if cut == "level" and _is_ours(clustering) and clustering.run.input.has_blocks:
        return f"Level {clustering.parameters['level']} of the nested block model"
    if not _is_ours(clustering) or cut not in _OURS or (steps and clustering.shares is None):
        return method_name(clustering)
    title = _OURS[cut].format_map(clustering.parameters)
    if cut == "auto" and not isinstance(clustering.run.input.source, GraphSource):
        title = "Clusters at the clearest scale"
    return " + ".join([title, *steps, *["assign"] * ("assign" in clustering.parameters)])


def _sides(clustering: Clustering) -> str:
    run = clustering.run
    sides = evident_sides(run.network) if isinstance(run.input.source, GraphSource) else None
    if sides is None:
        return ""
    second = int(sides.second.sum())
    counts = f"two sides of {len(sides.second) - second:,} and {second:,} nodes"
    counts += f": {sides.attribute} {sides.names[0]!r} and {sides.names[1]!r}" * bool(sides.attribute)
    counts += f", with {sides.stray:,} edge{'s' * (sides.stray > 1)} inside a side" * bool(sides.stray)
    cut = clustering.parameters["cut"]
    is_idle = cut == "modularity" or not (_is_ours(clustering) or cut == "blocks")
    return counts + "; the sides have no part in this cut" * is_idle


def _is_ours(clustering: Clustering) -> bool:
    cut = clustering.parameters["cut"]
    return cut in FROM_THE_TREE or (isinstance(clustering.run, Tree) and cut != "blocks")


def _disconnected(clustering: Clustering) -> int:
    """How many communities of a partition are in several pieces."""
    if clustering.run.input.has_blocks:  # which need not be connected
        return 0
    if clustering.parameters.keys() <= {"cut", "resolution"} and clustering.parameters["cut"] in ("auto", "modularity"):
        return 0
    labels = clustering.clusters.holders(len(clustering.run.network)).members
    given = clustering.run.input
    ties = [Layer(Edges.of_matrix(one.ties)) for one in given.inferred if one.share]
    pieces = sum_of([Layer(given.edges), *ties]).parts(labels)
    return int((np.bincount(of_groups(pieces, labels)) > 1).sum())


def _isolated(clustering: Clustering) -> str:
    if "n_communities" not in clustering.parameters:
        return ""
    clusters = clustering.clusters
    alone = clusters.members[clusters.offsets[:-1][clusters.sizes == 1]]
    if not (count := int((clustering.run.input.edges.degree()[alone] == 0).sum())):
        return ""
    return (
        f"{count:,} of them {'is' if count == 1 else 'are each'} a node without edges, since such a node counts as one"
    )


def _support(clustering: Clustering, gain: float) -> str:
    is_default = clustering.parameters["cut"] == "auto"
    if gain > 0:
        return f"description {gain:,.1f} nats shorter than with one community"
    if gain < 0 and any(one.share for one in clustering.run.input.inferred):
        return f"the edges alone would not support this split: description {-gain:,.1f} nats longer"
    if gain < 0:
        doubt = "in doubt, as the graph" if is_default else "the graph"
        return f"{doubt} does not support this split: description {-gain:,.1f} nats longer than with one community"
    return "the graph supports no split into communities; it may have structure of other kinds" * is_default


def _directions(clustering: Clustering) -> str:
    """Only the diffusion follows them."""
    is_added = clustering.run.network.directed and _is_ours(clustering) and not clustering.run.input.has_blocks
    return "the two directions of an edge were added up" * is_added


def _left_out(clustering: Clustering) -> str:
    negative = clustering.run.network.negative
    if negative is not None and negative.nnz and not _is_ours(clustering):
        return "negative edges not used: the diffusion follows only the positive ones"
    if negative is not None and negative.nnz and clustering.parameters["cut"] == "overlap":
        return "negative edges shape only the partition from which the overlaps start"
    what = clustering.run.input.notes.get("simplified") if clustering.parameters["cut"] == "auto" else None
    if what == "weights" and _weights(clustering.run) in ("no weights", "equal weights"):
        return ""  # they were only those of mutual edges
    return f"{what} not used: held-out edges are predicted better without them" if what else ""


def _is_quick(run: Run) -> bool:
    return len(run.network) <= _QUICK_NODES and run.network.adjacency.nnz <= _QUICK_ENTRIES


def _of_blocks(clustering: Clustering) -> list[str]:
    given, gain = clustering.run.input, clustering.gain or 0.0
    model, labels = given.block_model, clustering.clusters.holders(len(given.network)).members
    lines = [f"flat description {model.flat_length(labels):,.1f} nats"]
    lines[0] += f", {abs(gain):,.1f} {'shorter' if gain > 0 else 'longer'} than with one block" * bool(gain)
    if given.levels is not None or _is_quick(clustering.run):
        with given.workers() as workers:
            levels = given.nesting(workers)
        counts = ", ".join(f"{step.max(initial=0) + 1:,}" for step in levels.steps)
        lines.append(f"nested description {model.nested_length(levels):,.1f} nats, with levels of {counts}")
    weights = _weights(clustering.run)
    if weights not in ("no weights", "equal weights"):
        weights += "; they count as parallel edges" if model.counts_weights else "; not used, as they are no counts"
    features = "features not used: blocks are those of the edges" * any(one.share for one in given.inferred)
    return [*lines, *filter(None, [_layers(clustering), features]), weights]


def _other_structure(clustering: Clustering) -> str:
    """Where the default finds no communities, a block model from a random start says whether there is more to find."""
    given = clustering.run.input
    if clustering.parameters != {"cut": "auto"} or (clustering.gain or 0) > 0 or not given.network.adjacency.nnz:
        return ""
    if given.network.negative is not None or any(one.share for one in given.inferred):
        return ""
    if not _is_quick(clustering.run):
        return 'cut="blocks" looks for roles, or a core with its periphery'
    with given.workers() as workers:
        labels = given.block_model.blocks(None, workers, from_the_merger=False)
    # Blocks that only tell the nodes without edges, or the two sides, are no news.
    sides = evident_sides(given.network)
    known = compact(np.where(given.edges.degree() > 0, 1 + (0 if sides is None else sides.second), 0))
    gain = min(given.block_model.gain(labels), given.block_model.gain(labels) - given.block_model.gain(known))
    return f'cut="blocks" finds structure of another kind, which saves about {gain:,.0f} nats' * (gain > _NOTABLE)


def _rival(clustering: Clustering) -> str:
    run = clustering.run
    if clustering.parameters["cut"] != "auto" or clustering.parameters.keys() - {"cut"} or not clustering.gain:
        return ""
    if run.input.levels is None and not _is_quick(run):
        return ""
    with run.input.workers() as workers:
        nesting, partitioner = run.input.nesting(workers), run.input.partitioner(workers)
        levels = list(
            workers.map(lambda labels: partitioner.scored(labels[partitioner.order]), list(nesting.partitions()))
        )
    place = rival(levels, nesting.default - 1)
    if place is None:
        return ""
    return f"another strong scale: {levels[place].labels.max() + 1:,} communities, level {place + 1} of the tree"


def _layers(clustering: Clustering) -> str:
    run = clustering.run
    weights = run.input.layer_weights if _is_ours(clustering) else None
    if run.network.layers is None:
        return ""
    if weights is None:
        return f"the sum of {len(run.network.layers):,} layers"
    shown = [f"{legible(str(key))} {weight:.2g}" for key, weight in sorted(weights.items(), key=lambda pair: -pair[1])]
    rest = [f"and {len(shown) - _SHOWN_LAYERS:,} more"] if len(shown) > _SHOWN_LAYERS else []
    return "layer weights: " + ", ".join(shown[:_SHOWN_LAYERS] + rest)


def _snapshots(run: Run) -> str:
    share = run.input.share_of("snapshots")
    return "" if share is None else f"the snapshots around it count for {share:.0%}"


def _features(clustering: Clustering) -> str:
    share = clustering.run.input.share_of("features")
    if share is None:
        return ""
    if not _is_ours(clustering):
        return "features not used: the merger's hierarchy is that of the edges"
    if not share:
        return "features not used: they hardly tell linked nodes from others"
    return f"features count for {share:.0%}, and the edges for the rest" if share < 1 else "features alone count"


def _weights(run: Run) -> str:
    weight, values = run.notes.get("weight"), signed_adjacency(run.network).data
    if run.network.layers is not None:
        values = np.concatenate([values[values < 0], *(layer.data for layer in run.network.layers.values())])
    if weight is None and (values < 0).any():
        return "signs, but no weights"
    if weight is None or not len(values) or not np.ptp(values):
        return "no weights" if weight is None or (values == 1).all() else "equal weights"
    source = {"sequence": "as given", DEFAULT_WEIGHT: "as given" if run.input.graph is None else "from 'weight'"}
    return f"weights {source.get(weight, f'from {weight!r}')}: {values.min():.3g} to {values.max():.3g}"

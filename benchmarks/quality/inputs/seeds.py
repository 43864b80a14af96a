"""The community around seeds, beside the local methods of NetworKit."""

import io
import time
import warnings
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from aqcm_graph import local_community, read_network

from ... import graphs
from ...tables import markdown
from ..study import Study, Tables

WITH_GROUPS = [name for name in graphs.WITH_GROUPS if name != "yeast_gavin"]
CHOSEN_ON = [
    *("Caltech36", "Reed98", "Simmons81", "cora", "citeseer", "cora_ml"),
    *("primaryschool_day1", "highschool2012", "workplace2013", "email_eu_core", "karate", "dolphins"),
]
HELD_OUT = [
    name
    for family in ("online", "biology", "infrastructure", "code and text", "others")
    for name in graphs.FAMILIES[family]
    if name not in graphs.TEST_SET
]
PLANTED = graphs.GENERATED | graphs.WEIGHTED_AND_DIRECTED
PLANTED_CHOSEN_ON = [
    *("LFR 10-50, mixing 0.5", "LFR 20-100, mixing 0.6", "LFR degree 8, mixing 0.3"),
    *("four clear blocks", "blocks of 10 to 600", "ring of 100 cliques"),
]
TIMED = ["amazon_sub", "Caltech36", "com_dblp"]
OURS, PEERS = "AQCM", ("tightness", "GCE", "PageRank-Nibble")
_QUERIES, _FEWEST_QUERIES, _LEAST_SIZE = 40, 12, 5
_DENSE = 40  # the mean degree from which the peers are so slow that there are fewer queries

Method = Callable[[list[int]], Any]


def _load(study: Study, name: str) -> tuple[sparse.csr_array, list[np.ndarray]]:
    """A graph, and its known groups that are large enough."""
    if name in (*graphs.WITH_GROUPS, "com_dblp"):
        adjacency, groups = graphs.with_groups(study.data, name)
    else:
        seed = study.seeds[0]
        made = graphs.shuffled(seed, PLANTED[name](seed)) if name in PLANTED else graphs.public(study.data, name)
        adjacency, groups = made[0], _groups(made[1])
    return adjacency, [group for group in groups if len(group) >= _LEAST_SIZE]


def _groups(labels: np.ndarray) -> list[np.ndarray]:
    return [nodes for label, nodes in pd.Series(labels).groupby(labels).indices.items() if label >= 0]


def _queries(study: Study, groups: list[np.ndarray], count: int) -> list[tuple[set[int], list[int]]]:
    """Groups in turn, each with three of its members."""
    random = np.random.default_rng(study.seeds[0] + 1)
    chosen = (groups[number] for number in np.resize(random.permutation(len(groups)), count))
    return [(set(group.tolist()), random.choice(group, 3, replace=False).tolist()) for group in chosen]


def _methods(adjacency: sparse.csr_array) -> dict[str, Method]:
    """The peers run without weights. Each holds on to the graph, which NetworKit's own objects may not."""
    from networkit import scd

    file = io.BytesIO()
    sparse.save_npz(file, adjacency, compressed=False)
    network, graph = read_network(io.BytesIO(file.getvalue())), graphs.to_networkit(adjacency)
    peers = scd.LocalTightnessExpansion(graph), scd.GCE(graph, "M"), scd.PageRankNibble(graph, 0.1, 1e-4)
    warnings.filterwarnings("ignore", "the seeds may not belong together")
    return {OURS: lambda seeds: local_community(network, seeds)} | {
        name: lambda seeds, peer=peer, graph=graph: peer.expandOneCommunity(seeds)
        for name, peer in zip(PEERS, peers, strict=True)
    }


def _f1(group: set[int], found: Any) -> float:
    return 2 * len(group.intersection(found)) / (len(group) + len(found))


def _warned(method: Method, seeds: list[int]) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        method(seeds)
    return bool(caught)


def _scores(study: Study, name: str) -> dict[tuple[int, str], float]:
    """By the number of seeds: each method's mean F1, and how often the warning comes for true and for mixed seeds."""
    adjacency, groups = _load(study, name)
    methods = _methods(adjacency)
    queries = _queries(study, groups, _FEWEST_QUERIES if adjacency.nnz > _DENSE * adjacency.shape[0] else _QUERIES)
    scores = {
        (count, key): np.mean([_f1(group, find(seeds[:count])) for group, seeds in queries])
        for count in (3, 1)
        for key, find in methods.items()
    }
    mixed = [[*one[:2], two[0]] for (group, one), (other, two) in pairwise(queries) if not group & other]
    scores[3, "true"] = np.mean([_warned(methods[OURS], seeds) for _, seeds in queries])
    scores[3, "mixed"] = np.mean([_warned(methods[OURS], seeds) for seeds in mixed]) if mixed else np.nan
    return scores


def _row(scores: pd.DataFrame) -> list[Any]:
    """From a row per network. The lead is over the peer with the best mean."""
    means = scores.mean()
    lead = scores[OURS] - scores[means[list(PEERS)].idxmax()]
    warned = [f"{means[kind]:.1%}" if kind in means else "" for kind in ("true", "mixed")]
    return [*means[[OURS, *PEERS]], f"{lead.mean():+.3f} ± {lead.sem():.3f}", f"{lead.min():+.2f}", *warned]


def seeds(study: Study) -> Tables:
    sets = {"planted, chosen on": PLANTED_CHOSEN_ON}
    sets["planted, held out"] = [name for name in PLANTED if name not in PLANTED_CHOSEN_ON]
    if study.data:
        chosen = {"with groups, chosen on": WITH_GROUPS, "with classes, chosen on": CHOSEN_ON}
        sets = chosen | {"with classes, held out": HELD_OUT, "test set": graphs.TEST_SET} | sets
    scores = pd.DataFrame(study.over(_scores, [name for names in sets.values() for name in names])).T
    rows = (
        [f"{title} ({len(names)})", count, *_row(scores.loc[names, count])]
        for count in (3, 1)
        for title, names in sets.items()
    )
    header = ["networks", "seeds", OURS, *PEERS, "lead", "worst", "warned, true", "warned, mixed"]
    return {"seeds": markdown(header, rows)}


def _milliseconds(study: Study, adjacency: sparse.csr_array, groups: list[np.ndarray]) -> list[float]:
    """The mean time of a query for us and for local tightness, after a first one."""
    methods, queries, times = _methods(adjacency), _queries(study, groups, 101), []
    for find in methods[OURS], methods["tightness"]:
        find(queries[0][1])
        start = time.perf_counter()
        for _, seeds in queries[1:]:
            find(seeds)
        times.append((time.perf_counter() - start) * 1000 / len(queries[1:]))
    return times


def seed_times(data: Path | None) -> str:
    """The table of times, which `benchmarks.speed` writes."""
    study = Study(data, range(1), slow_peers=False)
    times = {name: _milliseconds(study, *_load(study, name)) for name in (TIMED if study.data else [])}
    for n in 2_000, 20_000, 200_000:
        adjacency, labels = graphs.shuffled(0, graphs.lfr(study.seeds[0], n, 20, (20, 100), 0.3))
        times[f"LFR, {n:,} nodes"] = _milliseconds(study, adjacency, _groups(labels))
    return markdown(["", "AQCM, ms", "tightness, ms"], ([name, *pair] for name, pair in times.items()))

"""The community around seeds, beside the local methods of NetworKit."""

import io
import time
import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from aqcm_graph import local_community, read_network

from ... import graphs
from ...tables import as_markdown, markdown, with_mean
from ..study import Study, Tables

CHOSEN_ON = [
    *("Caltech36", "Haverford76", "Simmons81", "Smith60", "cora", "citeseer", "cora_ml", "coauthor_cs", "cora_full"),
    *("primaryschool_day1", "highschool2012", "workplace2013", "email_eu_core"),
    *("football", "polbooks", "amazon_photo", "mouse_connectome", "openflights", "karate", "dolphins"),
    *("yeast_krogan_core", "yeast_collins", "amazon_sub", "youtube_sub"),
]
HELD_OUT = ["polblogs", "eurosis", "twitter_olympics", "lastfm_asia", "blogcatalog", "facebook_pages"]
HELD_OUT += [*graphs.CIRCLES, "com_dblp"]
PLANTED = graphs.GENERATED | graphs.WEIGHTED_AND_DIRECTED
PLANTED_CHOSEN_ON = [
    *("LFR 10-50, mixing 0.5", "LFR 20-100, mixing 0.6", "LFR degree 8, mixing 0.3"),
    *("four clear blocks", "blocks of 10 to 600", "ring of 100 cliques"),
]
TIMED = ["football", "amazon_sub", "cora", "email_eu_core", "Caltech36", "lastfm_asia", "youtube_sub", "com_dblp"]
OURS, TIGHTNESS = "AQCM", "tightness"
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
    peers = {
        "PageRank-Nibble": scd.PageRankNibble(graph, 0.1, 1e-4),
        "LFM": scd.LFMLocal(graph),
        "GCE": scd.GCE(graph, "M"),
        "TCE": scd.TCE(graph),
        TIGHTNESS: scd.LocalTightnessExpansion(graph),
    }
    warnings.filterwarnings("ignore", "the seeds may not belong together")
    return {OURS: lambda seeds: local_community(network, seeds)} | {
        name: lambda seeds, peer=peer, graph=graph: peer.expandOneCommunity(seeds) for name, peer in peers.items()
    }


def _f1(group: set[int], found: Any) -> float:
    return 2 * len(group.intersection(found)) / (len(group) + len(found))


def _warned(method: Method, seeds: list[int]) -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        method(seeds)
    return bool(caught)


def _scores(study: Study, name: str) -> dict[Any, dict[str, float]]:
    """Mean F1 from three seeds and from one, and how often seeds are reported not to belong together."""
    adjacency, groups = _load(study, name)
    methods = _methods(adjacency)
    queries = _queries(study, groups, _FEWEST_QUERIES if adjacency.nnz > _DENSE * adjacency.shape[0] else _QUERIES)
    scores: dict[Any, dict[str, float]] = {
        count: {
            key: np.mean([_f1(group, find(seeds[:count])) for group, seeds in queries]) for key, find in methods.items()
        }
        for count in (3, 1)
    }
    mixed = [[*one[:2], two[0]] for (group, one), (other, two) in pairwise(queries) if not group & other]
    scores["warned"] = {
        "all from one group": np.mean([_warned(methods[OURS], seeds) for _, seeds in queries]),
        "one from another": np.mean([_warned(methods[OURS], seeds) for seeds in mixed]) if mixed else np.nan,
    }
    return scores


def _milliseconds(study: Study, adjacency: sparse.csr_array, groups: list[np.ndarray]) -> list[float]:
    """The mean time of a query for us and for local tightness, after a first one."""
    methods, queries, times = _methods(adjacency), _queries(study, groups, 101), []
    for find in methods[OURS], methods[TIGHTNESS]:
        find(queries[0][1])
        start = time.perf_counter()
        for _, seeds in queries[1:]:
            find(seeds)
        times.append((time.perf_counter() - start) * 1000 / len(queries[1:]))
    return times


def _times(study: Study) -> Tables:
    times = {name: _milliseconds(study, *_load(study, name)) for name in (TIMED if study.data else [])}
    sizes = (2_000, 20_000, 200_000)
    for n in sizes:
        adjacency, labels = graphs.shuffled(0, graphs.lfr(study.seeds[0], n, 20, (20, 100), 0.3))
        times[f"LFR, {n:,} nodes"] = _milliseconds(study, adjacency, _groups(labels))
    rows = ([name, ours, theirs, ours / theirs] for name, (ours, theirs) in times.items())
    ours = [times[f"LFR, {n:,} nodes"][0] for n in sizes]
    growth = " and then ".join(f"{large / small:.2f}" for small, large in pairwise(ours))
    table = markdown(["", "AQCM, ms", "tightness, ms", "ratio"], rows)
    return {"seeds-time": f"{table}\nWith ten times the nodes, a query on LFR takes {growth} times as long.\n"}


def seeds(study: Study) -> Tables:
    sets = {"planted, chosen on": PLANTED_CHOSEN_ON}
    sets["planted, held out"] = [name for name in PLANTED if name not in PLANTED_CHOSEN_ON]
    if study.data:
        sets = {"chosen on": CHOSEN_ON, "held out": HELD_OUT, "test set": graphs.TEST_SET} | sets
    scores = study.over(_scores, [name for names in sets.values() for name in names])

    def means(key: Any) -> str:
        rows = {title: with_mean({name: scores[name][key] for name in names}).iloc[-1] for title, names in sets.items()}
        return as_markdown(pd.DataFrame(rows).T)

    rows = ([name, title, *scores[name][3].values()] for title, names in sets.items() for name in names)
    each = markdown(["", "set", *next(iter(scores.values()))[3]], rows)
    tables = {"seeds-three": means(3), "seeds-one": means(1), "seeds-each": each, "seeds-warned": means("warned")}
    return tables | _times(study)

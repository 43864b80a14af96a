"""The algorithm once more, with sets and loops and no care for speed. The fast steps are held to it."""

from itertools import combinations, pairwise, product
from statistics import median

import numpy as np
from scipy.linalg import expm
from scipy.sparse.csgraph import connected_components


def diffusion_similarity(adjacency, t):
    n = len(adjacency)
    if connected_components(adjacency > 0, connection="strong")[0] > 1:
        adjacency = np.pad(adjacency, (0, 1), constant_values=adjacency[adjacency > 0].min() / 10)
        adjacency[n, n] = 0
    spread = (expm(t * adjacency / adjacency.sum(axis=1, keepdims=True)) - np.eye(len(adjacency)))[:n, :n]
    rows, columns = (matrix / np.linalg.norm(matrix, axis=1, keepdims=True) for matrix in (spread, spread.T))
    return (rows @ rows.T + columns @ columns.T) / 2


def mean(values):
    values = [float(value) for value in values]
    return sum(values) / len(values)


def density(S, cluster):
    return mean(S[u, v] for u, v in combinations(cluster, 2))


def contribution(S, node, cluster):
    return mean(S[node, member] for member in cluster)


def clash(one, other):
    return 2 * len(one & other) > min(len(one), len(other))


def close_list(S, item, least_gap):
    others = sorted((other for other in range(len(S)) if other != item), key=lambda other: -S[item, other])
    gaps = [float(S[item, high]) - float(S[item, low]) for high, low in pairwise(others)]
    end = next((place for place, gap in enumerate(gaps) if gap >= median(gaps)), 0)
    while end < len(gaps) and gaps[end] < least_gap:
        end += 1
    return others[: end + 1]


def seeds(S, least_gap):
    lists = [close_list(S, item, least_gap) for item in range(len(S))]
    pairs = [(u, v) for u, v in combinations(range(len(S)), 2) if u in lists[v] and v in lists[u]]
    return sorted(pairs, key=lambda pair: (S[pair], pair), reverse=True)


def growth(S, pairs, tau, only_similar=False):
    clusters = []
    for pair in pairs:
        if any(set(pair) <= cluster for cluster in clusters):
            continue
        cluster = set(pair)
        while True:
            outside = {item: contribution(S, item, cluster) for item in range(len(S)) if item not in cluster}
            outside = {item: value for item, value in outside.items() if value > 0 or not only_similar}
            best = max(outside.values(), default=-1)
            if best < (1 - 1 / (2 * (len(cluster) + 1))) * density(S, cluster):
                break
            cluster |= {item for item, value in outside.items() if value >= best - tau}
        clusters.append(cluster)
    return clusters


def by_density(S, clusters):
    return sorted(clusters, key=lambda cluster: -density(S, cluster) if len(cluster) > 1 else 1)


def drop_clashing(S, clusters):
    kept = []
    for cluster in by_density(S, clusters):
        if not any(clash(cluster, other) for other in kept):
            kept.append(cluster)
    return kept


def merge_clashing(S, clusters):
    clusters, position = by_density(S, clusters), 0
    while position < len(clusters):
        here = clusters[position]
        later = [other for other in range(position + 1, len(clusters)) if clash(here, clusters[other])]
        if not later:
            position += 1
            continue
        unions = {other: density(S, here | clusters[other]) if len(here) > 1 else -1 for other in later}
        partner = next(other for other in later if unions[other] >= max(unions.values()) - 1e-10)
        clusters[position] = here | clusters.pop(partner)
        clusters = by_density(S, clusters)
    return clusters


def contraction(S, clusters):
    between = np.zeros((len(clusters),) * 2, np.float32)
    for one, other in combinations(range(len(clusters)), 2):
        pairs = {(min(u, v), max(u, v)) for u, v in product(clusters[one], clusters[other]) if u != v}
        between[one, other] = between[other, one] = mean(S[pair] for pair in pairs) if pairs else 0
    return between


def levels(S, tau):
    clusters, found = [{node} for node in range(len(S))], []
    while len(clusters) > 1:
        between = contraction(S, clusters)
        grown = growth(between, seeds(between, 1e-12 if found else 1e-10), tau)
        grown = grown if found else drop_clashing(S, grown)
        grown += [{item} for item in range(len(clusters)) if not any(item in group for group in grown)]
        clusters = [set().union(*(clusters[item] for item in group)) for group in grown]
        clusters = merge_clashing(S, clusters) if found else clusters
        found.append(clusters)
    return found


def all_cuts(children, vertex):
    """Every set of vertices that meets each path from ``vertex`` to a leaf once."""
    yield [vertex]
    if children[vertex]:
        for parts in product(*(list(all_cuts(children, child)) for child in children[vertex])):
            yield [chosen for part in parts for chosen in part]


def maximal(clusters):
    clusters = set(map(frozenset, clusters))
    return {cluster for cluster in clusters if not any(cluster < other for other in clusters)}


def expand(S, clusters, rho):
    alone = [node for node in range(len(S)) if not any(node in cluster for cluster in clusters)]
    before = [*clusters, *({node} for node in alone)]
    after = [set(cluster) for cluster in before]
    for node in alone:
        values = {place: contribution(S, node, other) for place, other in enumerate(before) if node not in other}
        if not any(values.values()):
            continue
        dense = [density(S, other) if len(other) > 1 else 1 for other in before]
        liking = {place: value / max(values.values()) * value / dense[place] for place, value in values.items()}
        best = [place for place in liking if liking[place] == max(liking.values())]
        if len(best) == 1 and liking[best[0]] > rho:
            after[best[0]].add(node)
    return maximal(cluster for cluster in after if len(cluster) > 1)


def disjoint(S, clusters):
    holders = {node: [place for place, one in enumerate(clusters) if node in one] for node in range(len(S))}
    cores = [{node for node in cluster if len(holders[node]) == 1} for cluster in clusters]

    def claim(node, place):
        return [contribution(S, node, part) if part else 0 for part in (cores[place], clusters[place] - {node})]

    home = {node: max(places, key=lambda place: claim(node, place)) for node, places in holders.items() if places}
    return {frozenset(node for node in home if home[node] == place) for place in home.values()}

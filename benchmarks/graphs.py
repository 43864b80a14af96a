"""The graphs and point sets of the benchmarks: generated ones, and public ones from a data folder."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Labelled = tuple[sparse.csr_array, np.ndarray]  # an adjacency matrix, and a label per node with −1 for unknown

# All labelled networks that have one kind of edge, by what they are networks of.
_FAMILIES = {
    "campuses": "Caltech36 Reed98 Haverford76 Simmons81 Smith60 Rice31 Princeton12 Berkeley13 Vassar85* NotreDame57*",
    "papers": "cora cora_ml citeseer acm pubmed cora_full coauthor_cs dblp_bipartite icts_grants*",
    "contacts": "primaryschool_day1 highschool2012 workplace2013 email_eu_core ant_colony karate dolphins "
    "hartford_drug_users addhealth_c9* highschool2011*",
    "online": "polblogs eurosis twitter_olympics lastfm_asia blogcatalog facebook_pages dir_french_deputies "
    "github_developers* french_blogs*",
    "biology": "mouse_connectome diseasome ecoli_reactions gut_microbes dir_celegans dir_florida_bay fly_larva*",
    "infrastructure": "openflights polish_grid cogent_backbone as_internet",
    "code and text": "java_classes dir_sympy_imports dir_roget dir_english_words news_3cl1 uai2010* wikispeedia* "
    "flare_imports*",
    "others": "football polbooks amazon_photo un_votes personality_items dir_hiring_history dir_hiring_computing "
    "thrones_kin* world_trade*",
}
FAMILIES = {family: names.replace("*", "").split() for family, names in _FAMILIES.items()}
LABELLED = [name for names in FAMILIES.values() for name in names]
# Those with a star are for reporting only: no rule or constant may be chosen on them.
TEST_SET = [name[:-1] for names in _FAMILIES.values() for name in names.split() if name.endswith("*")]
PUBLIC = [name for name in LABELLED if name not in TEST_SET]
TWO_SIDED = [
    f"two_{name}"
    for names in (
        ("3sources", "bbcsport", "classic3", "cstr", "reuters", "cora_words", "movies_actors", "cora_authors"),
        ("acm_authors", "house_votes84", "house_resolutions", "senate115_bills", "primaryschool", "soybean", "zoo"),
    )
    for name in names
]
CIRCLES = [f"ego_facebook_{ego}" for ego in (0, 107, 348, 414, 1684, 1912)]
WITH_GROUPS = ["yeast_krogan_core", "yeast_collins", "yeast_gavin", *CIRCLES, "amazon_sub", "youtube_sub"]
PUBLIC_POINTS = ["points_R15", "points_Aggregation", "points_D31"]
MORE_POINTS = [f"points_{name}" for name in ("Jain", "Spiral", "Flame", "ecoli", "dermatology", "pbmc68k")]


def _adjacency(n: int, sources: Any, targets: Any, weights: Any = None, directed: bool = False) -> sparse.csr_array:
    ends = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
    matrix = sparse.csr_array((np.ones(len(sources)) if weights is None else weights, ends), (n, n), np.float64)
    return matrix if directed else matrix + matrix.T


def read(folder: Path, name: str) -> tuple[sparse.csr_array, dict[str, np.ndarray]]:
    """A whole public network, and all the arrays of its file."""
    data = dict(np.load(folder / f"{name}.npz"))
    return _adjacency(int(data["n"]), data["src"], data["dst"], data.get("weight"), bool(data["directed"])), data


def largest_component(adjacency: sparse.csr_array) -> np.ndarray:
    """The nodes of the largest weakly connected component."""
    component = connected_components(adjacency, directed=False)[1]
    return np.flatnonzero(component == np.bincount(component).argmax())


def public(folder: Path, name: str) -> Labelled:
    """The largest component of a public network, with its labels."""
    adjacency, data = read(folder, name)
    nodes = largest_component(adjacency)
    return adjacency[nodes][:, nodes], data["labels"][nodes]


def with_groups(folder: Path, name: str) -> tuple[sparse.csr_array, list[np.ndarray]]:
    """A public network with its known groups, which overlap."""
    adjacency, data = read(folder, name)
    return adjacency, np.split(data["truth_idx"], data["truth_ptr"][1:-1])


def to_igraph(adjacency: sparse.csr_array) -> igraph.Graph:
    """The undirected graph that the peers run on. It has a ``weight`` only if the weights differ."""
    edges = sparse.triu(adjacency + adjacency.T).tocoo()
    graph = igraph.Graph(adjacency.shape[0], np.column_stack([edges.row, edges.col]))
    if np.ptp(edges.data):
        graph.es["weight"] = edges.data
    return graph


def to_networkit(adjacency: sparse.csr_array) -> Any:
    """The same for NetworKit, without weights."""
    import networkit

    ends = sparse.triu(adjacency + adjacency.T).nonzero()
    return networkit.GraphFromCoo(tuple(end.astype(np.uint64) for end in ends), adjacency.shape[0])


def to_sknetwork(adjacency: sparse.csr_array) -> sparse.csr_matrix:
    """The same for scikit-network, which needs 32-bit indices."""
    matrix = sparse.csr_matrix(adjacency + adjacency.T)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix


def huge(n: int) -> sparse.csr_array:
    """Blocks of 50 with mean degree 20 and mixing 0.3, in random order. It needs little memory to make."""
    random, sources = np.random.default_rng(0), np.arange(n, dtype=np.int32).repeat(10)
    ranks = np.tile(np.arange(10, dtype=np.int32), n)
    targets = sources // 50 * 50 + (sources + 1 + 3 * ranks + random.integers(3, size=10 * n, dtype=np.int32)) % 50
    targets[ranks >= 7] = random.integers(n, size=3 * n, dtype=np.int32)
    names = random.permutation(n).astype(np.int32)
    return _adjacency(n, names[sources], names[targets]).sign()


def lfr(seed: int, n: int, degree: int, sizes: tuple[int, int], mixing: float) -> Labelled:
    """A graph of Lancichinetti, Fortunato and Radicchi, with exponents 2 for degrees and 1 for sizes."""
    import networkit

    networkit.setNumberOfThreads(1)
    networkit.setSeed(seed, False)
    generator = networkit.generators.LFRGenerator(n)
    generator.generatePowerlawDegreeSequence(degree, 50, -2)
    generator.generatePowerlawCommunitySizeSequence(*sizes, -1)
    generator.setMu(mixing)
    edges = np.fromiter(generator.generate().iterEdges(), np.dtype((np.int32, 2)))
    return _adjacency(n, edges[:, 0], edges[:, 1]), np.array(generator.getPartition().getVector())


def blocks(seed: int, sizes: list[int], inside: float, outside: float) -> Labelled:
    """Planted blocks, where a node has about ``inside`` edges in its block and ``outside`` to all others."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    size = np.asarray(sizes)[labels]
    chance = np.where(labels[:, None] == labels, inside / (size - 1), outside / (len(labels) - size.mean()))
    edges = np.nonzero(np.triu(np.random.default_rng(seed).random(chance.shape) < chance, 1))
    return _adjacency(len(labels), *edges), labels


def table(seed: int, rows: int, columns: int, count: int) -> sparse.csr_array:
    """Two sides in ``count`` blocks. A row has ten edges, of which seven are meant for the columns of its block."""
    random, sources, width = np.random.default_rng(seed), np.arange(rows).repeat(10), columns // count
    inside = random.integers(count, size=rows)[sources] * width + random.integers(width, size=len(sources))
    targets = np.where(random.random(len(sources)) < 0.7, inside, random.integers(columns, size=len(sources)))
    return _adjacency(rows + columns, sources, rows + targets).sign()


def nested_blocks(seed: int, shape: tuple[int, ...], degrees: tuple[float, ...]) -> tuple[sparse.csr_array, np.ndarray]:
    """Blocks within blocks, and a row of labels per planted level, the finest first.

    ``shape`` has the size of the smallest blocks, and then how many of each kind make up the next. A node has
    about ``degrees[i]`` edges to nodes with which it first shares a block of kind i.
    """
    sizes = np.cumprod(shape)
    levels = np.arange(sizes[-1]) // sizes[:, None]
    chance = (np.array(degrees) / np.diff(sizes, prepend=1))[(levels[:, :, None] != levels[:, None]).sum(axis=0)]
    random = np.random.default_rng(seed)
    edges, order = np.nonzero(np.triu(random.random(chance.shape) < chance, 1)), random.permutation(sizes[-1])
    return _adjacency(sizes[-1], *edges)[order][:, order], levels[:-1, order]


def reweighted(seed: int, make: Callable[[int], Labelled], ratio: float, spread: float) -> Labelled:
    """With lognormal weights, which are ``ratio`` times as high inside the blocks."""
    adjacency, labels = make(seed)
    rows, columns = sparse.triu(adjacency).nonzero()
    noise = np.random.default_rng(seed).lognormal(0, spread, len(rows))
    return _adjacency(len(labels), rows, columns, noise * np.where(labels[rows] == labels[columns], ratio, 1)), labels


def directed(seed: int, make: Callable[[int], Labelled], mutual: float) -> Labelled:
    """With a random direction for each edge, but for the share that is ``mutual``."""
    adjacency, labels = make(seed)
    rows, columns = sparse.triu(adjacency).nonzero()
    draw = np.random.default_rng(seed).random(len(rows))
    out, back = draw < (1 + mutual) / 2, draw > (1 - mutual) / 2
    ends = np.append(rows[out], columns[back]), np.append(columns[out], rows[back])
    return _adjacency(len(labels), *ends, directed=True), labels


def ring_of_cliques(seed: int, count: int, size: int) -> Labelled:
    """Cliques in a ring, each with one edge to the next."""
    ring = np.arange(count) * size
    inside = np.array(np.triu_indices(size, 1))[:, None, :] + ring[:, None]
    edges = np.hstack([inside.reshape(2, -1), [ring, np.roll(ring, 1) + 1]])
    return shuffled(seed, (_adjacency(count * size, *edges), np.repeat(np.arange(count), size)))


def shuffled(seed: int, graph: Labelled) -> Labelled:
    """The same graph with nodes in random order, so that their numbers give nothing away."""
    adjacency, labels = graph
    order = np.random.default_rng(seed).permutation(len(labels))
    return adjacency[order][:, order], labels[order]


GENERATED: dict[str, Callable[[int], Labelled]] = {
    **{
        f"LFR {low}-{high}, mixing {mixing}": partial(lfr, n=2000, degree=20, sizes=(low, high), mixing=mixing)
        for low, high in ((10, 50), (20, 100))
        for mixing in (0.5, 0.6, 0.7)
    },
    **{
        f"LFR degree 8, mixing {mixing}": partial(lfr, n=2000, degree=8, sizes=(20, 100), mixing=mixing)
        for mixing in (0.3, 0.5)
    },
    "four clear blocks": partial(blocks, sizes=[250] * 4, inside=12, outside=6),
    "four faint blocks": partial(blocks, sizes=[250] * 4, inside=10, outside=9),
    "blocks of 10 to 600": partial(blocks, sizes=[10, 10, 20, 20, 40, 40, 80, 150, 300, 600], inside=8, outside=3),
    "ring of 100 cliques": partial(ring_of_cliques, count=100, size=5),
}
_MIXED = partial(lfr, n=2000, degree=20, sizes=(20, 100), mixing=0.6)
WEIGHTED_AND_DIRECTED: dict[str, Callable[[int], Labelled]] = {
    "LFR, weights that are noise": partial(reweighted, make=_MIXED, ratio=1, spread=1),
    "LFR, heavier inside": partial(reweighted, make=GENERATED["LFR 20-100, mixing 0.7"], ratio=2, spread=0.7),
    "blocks in the weights alone": partial(
        reweighted, make=partial(blocks, sizes=[100] * 6, inside=10, outside=50), ratio=3, spread=0.7
    ),
    "LFR, directed": partial(directed, make=_MIXED, mutual=0.2),
    "faint blocks, directed": partial(directed, make=GENERATED["four faint blocks"], mutual=0.2),
}
NESTED = {
    "8 × 5 blocks of 25": partial(nested_blocks, shape=(25, 5, 8), degrees=(10, 6, 2)),
    "4 × 4 blocks of 64": partial(nested_blocks, shape=(64, 4, 4), degrees=(14, 8, 4)),
    "4 × 4 × 4 blocks of 25": partial(nested_blocks, shape=(25, 4, 4, 4), degrees=(11, 6, 3, 1)),
    "3 × 5 × 6 blocks of 20": partial(nested_blocks, shape=(20, 6, 5, 3), degrees=(10, 6, 4, 2)),
}


def point_sets(folder: Path | None, names: list[str] = PUBLIC_POINTS) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Points and labels: four blobs, the public sets if there is a folder, and then scikit-learn's."""
    from sklearn import datasets
    from sklearn.preprocessing import scale

    corners = [(0, 0), (0, 10), (10, 0), (10, 10)]
    sets = {"four blobs": datasets.make_blobs(600, centers=corners, random_state=0)}
    for name in names if folder else []:
        data = np.load(f"{folder}/{name}.npz")
        sets[name.removeprefix("points_")] = data["X"], data["labels"]
    wine = datasets.load_wine()
    return sets | {
        "digits": datasets.load_digits(return_X_y=True),
        "iris": datasets.load_iris(return_X_y=True),
        "wine": (scale(wine.data), wine.target),
        "blobs in 10 dimensions": datasets.make_blobs(2000, 10, centers=8, cluster_std=3.5, random_state=0),
        "two moons": datasets.make_moons(1000, noise=0.07, random_state=0),
    }


def neighbour_graph(points: np.ndarray, k: int) -> sparse.csr_array:
    """Each point joined to its k nearest, without weights or directions."""
    from sklearn.neighbors import kneighbors_graph

    nearest = sparse.csr_array(kneighbors_graph(points, k))
    return nearest.maximum(nearest.T)

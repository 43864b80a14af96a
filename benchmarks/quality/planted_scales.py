"""Generated graphs that test the choice of scale: communities of unequal sizes, and noise that has none."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from ..graphs import Labelled, shuffled


def _symmetric(values: np.ndarray) -> sparse.csr_array:
    upper = sparse.csr_array(np.triu(values, 1), dtype=np.float64)
    return upper + upper.T


def unequal_blocks(seed: int, sizes: list[int], inside: float = 12, outside: float = 1) -> Labelled:
    """A node has about ``inside`` edges in its block, or all that fit. Other pairs have a chance of outside / n."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    chance = np.where(labels[:, None] == labels, inside / (np.asarray(sizes)[labels] - 1), outside / len(labels))
    return shuffled(seed, (_symmetric(np.random.default_rng(seed).random(chance.shape) < chance), labels))


def chain_of_cliques(seed: int, sizes: list[int]) -> Labelled:
    """Each has one edge to the next."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    linked = (labels[:, None] == labels) | np.eye(len(labels), k=1, dtype=bool)
    return shuffled(seed, (_symmetric(linked), labels))


def with_a_clique(graph: Labelled, size: int) -> Labelled:
    """With a clique that has one edge to the first node, and no label."""
    adjacency, labels = graph
    whole = sparse.block_diag([adjacency, 1 - np.eye(size)], format="lil")
    whole[0, len(labels)] = whole[len(labels), 0] = 1
    return sparse.csr_array(whole), np.append(labels, np.full(size, -1))


def attachment(seed: int, n: int = 4000, groups: int = 20) -> Labelled:
    """Grown like the Internet: a node links to one or two others by their degrees, mostly in its own group."""
    random, shares = np.random.default_rng(seed), 1 / np.arange(1, groups + 1)
    labels = random.choice(groups, n, p=shares / shares.sum())
    ends, edges = [[] for _ in range(groups)] + [[0]], []  # those of each group's edges, and last of all edges
    for node in range(1, n):
        own = ends[labels[node]]
        for _ in range(1 + random.poisson(0.5)):
            pool = own if own and random.random() > 0.3 else ends[-1]
            edges.append((other := pool[random.integers(len(pool))], node))
            ends[labels[other]].append(other)
            ends[-1].append(other)
        own.append(node)
        ends[-1].append(node)
    arcs = sparse.csr_array((np.ones(len(edges)), np.transpose(edges)), (n, n))
    return (arcs + arcs.T).sign(), labels


def gravity(seed: int, n: int, blocks: int, spread: float) -> Labelled:
    """The chance of an edge and its weight both grow with the sizes of its ends, as with airports and passengers."""
    random, labels = np.random.default_rng(seed), np.arange(n) % blocks
    size = random.lognormal(0, spread, n)
    flow = np.outer(size, size) * np.where(labels[:, None] == labels, 1, 0.2) * 30 / n / np.exp(spread**2 / 2)
    return _symmetric((random.random((n, n)) < flow) * flow), labels


UNEQUAL: dict[str, Callable[[int], Labelled]] = {
    "2000, 200": partial(unequal_blocks, sizes=[2000, 200]),
    "2000, 5 × 30": partial(unequal_blocks, sizes=[2000] + [30] * 5),
    "300, 20 × 6": partial(unequal_blocks, sizes=[300] + [6] * 20),
    "1000, 300, 100, 30, 10": partial(unequal_blocks, sizes=[1000, 300, 100, 30, 10]),
    "2 × 1000, 30 × 10": partial(unequal_blocks, sizes=[1000] * 2 + [10] * 30),
    "1500, 10 × 15, degree 8": partial(unequal_blocks, sizes=[1500] + [15] * 10, inside=8),
    "800, 4 × 100, 10 × 8, 3 outside": partial(unequal_blocks, sizes=[800] + [100] * 4 + [8] * 10, outside=3),
    "1000, 8 × 40, degree 60": partial(unequal_blocks, sizes=[1000] + [40] * 8, inside=60, outside=4),
    "cliques of 40, 5, 5": partial(chain_of_cliques, sizes=[40, 5, 5]),
    "cliques of 100, 10 × 4": partial(chain_of_cliques, sizes=[100] + [4] * 10),
    "cliques of 300, 30, 10, 6 × 3": partial(chain_of_cliques, sizes=[300, 30, 10] + [3] * 6),
    "300 triangles": partial(chain_of_cliques, sizes=[3] * 300),
}
GRAVITY: dict[str, Callable[[int], Labelled]] = {
    f"gravity, {blocks} blocks, spread {spread}": partial(gravity, n=n, blocks=blocks, spread=spread)
    for n, blocks, spread in ((300, 5, 2), (1000, 8, 1.5))
}


def random_graph(seed: int, n: int, degree: float, tail: float = 0, weights: str = "") -> sparse.csr_array:
    """Chung and Lu's, with lognormal degrees of spread ``tail``, and weights that are independent of everything."""
    random = np.random.default_rng(seed)
    size = random.lognormal(-(tail**2) / 2, tail, n)
    linked = random.random((n, n)) < np.outer(size, size) * degree / n
    laws = {
        "": lambda: 1,
        "uniform": lambda: random.random((n, n)),
        "lognormal": lambda: random.lognormal(0, 2, (n, n)),
        "Pareto": lambda: 1 + random.pareto(1, (n, n)),
        "gravity": lambda: np.outer(size, size) * random.lognormal(0, 0.5, (n, n)),
        "normal": lambda: random.normal(size=(n, n)),
    }
    return _symmetric(linked * laws[weights]())


def random_table(seed: int, rows: int, columns: int, density: float) -> sparse.csr_array:
    """Two sides, with independent edges between them."""
    table = sparse.csr_array(np.random.default_rng(seed).random((rows, columns)) < density, dtype=np.float64)
    return sparse.block_array([[None, table], [table.T, None]], format="csr")


def correlations(seed: int, n: int, samples: int, form: Callable = np.asarray) -> sparse.csr_array:
    """Those of independent series."""
    return _symmetric(form(np.corrcoef(np.random.default_rng(seed).normal(size=(n, samples)))))


NOISE: dict[str, Callable[[int], sparse.csr_array]] = {
    **{f"{n} nodes, degree {k}": partial(random_graph, n=n, degree=k) for n, k in ((30, 5), (1000, 3), (500, 100))},
    "heavy-tailed degrees": partial(random_graph, n=1000, degree=10, tail=1.5),
    **{
        f"{law} weights, degree {k}": partial(random_graph, n=300, degree=k, weights=law)
        for law in ("uniform", "lognormal", "Pareto", "normal")
        for k in (6, 300)
    },
    "gravity weights": partial(random_graph, n=500, degree=20, tail=1.5, weights="gravity"),
    "two sides, 100 × 1000": partial(random_table, rows=100, columns=1000, density=0.05),
    "two sides, 300 × 30": partial(random_table, rows=300, columns=30, density=0.4),
    **{
        f"correlations, {n} × {samples}": partial(correlations, n=n, samples=samples)
        for n, samples in ((200, 100), (50, 500), (100, 30), (500, 50))
    },
    "positive correlations": partial(correlations, n=200, samples=100, form=partial(np.maximum, 0)),
    "absolute correlations": partial(correlations, n=200, samples=50, form=np.abs),
    "(1 + correlation) / 2": partial(correlations, n=200, samples=100, form=lambda r: (1 + r) / 2),
}

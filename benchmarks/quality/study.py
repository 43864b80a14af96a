"""What the parts of the quality benchmark share: the options, and running over graphs."""

import dataclasses
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.metrics import adjusted_mutual_info_score

from aqcm_graph import evaluation
from aqcm_graph.structures.family import Family

Tables = dict[str, str]  # Markdown by name


@dataclasses.dataclass(frozen=True)
class Study:
    """The options of one run."""

    data: Path | None
    seeds: range
    slow_peers: bool

    def over(self, measure: Callable[["Study", str], Any], names: Iterable[str]) -> dict[str, Any]:
        """Measure each graph, with a process per core. Nothing here is timed."""
        names = list(names)
        found = Parallel(-1, batch_size=1)(delayed(measure)(self, name) for name in names)
        return dict(zip(names, found, strict=True))

    def benchmark(self, graphs: Any, methods: Any = None, **options: Any) -> pd.DataFrame:
        """`evaluation.benchmark`, with a repeat for each seed. A method that fails stops the study."""
        runs = evaluation.benchmark(graphs, methods, **{"seed": self.seeds[0], "repeats": len(self.seeds)} | options)
        if len(failed := runs.dropna(subset="error")):
            raise RuntimeError(failed[["graph", "method", "error"]].to_string())
        return runs


def by_graph(runs: pd.DataFrame, score: str) -> pd.DataFrame:
    """The mean of a score, with a row per graph and a column per method."""
    return runs.pivot_table(score, "graph", "method", sort=False)


def with_truth(labelled: tuple[Any, np.ndarray]) -> tuple[Any, dict[int, int]]:
    """A graph and its known labels, as `evaluation.benchmark` takes them."""
    return labelled[0], {node: label for node, label in enumerate(labelled[1].tolist()) if label >= 0}


def membership(communities: Any) -> np.ndarray:
    """A label per node of a partition of 0 to n − 1."""
    family = Family.of_sets(getattr(communities, "communities", communities))
    return family.holders(len(family.members)).members


def ami(truth: np.ndarray, labels: Any) -> float:
    """On the nodes whose truth is known."""
    return adjusted_mutual_info_score(truth[truth >= 0], np.asarray(labels)[truth >= 0])


def f1_matrix(known: Family, found: Family, n: int) -> Any:
    """The F1 of each known group with each found one, as a sparse array."""
    shared = (known.matrix(n, float) @ found.matrix(n, float).T).tocoo()
    shared.data *= 2 / (known.sizes[shared.row] + found.sizes[shared.col])
    return shared.tocsr()


def best(f1: Any, axis: int) -> np.ndarray:
    """The highest entry of each row, for axis 1, or of each column."""
    return f1.max(axis=axis).toarray().ravel() if min(f1.shape) else np.zeros(f1.shape[1 - axis])

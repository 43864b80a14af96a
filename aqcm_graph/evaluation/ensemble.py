"""The evaluators as fitness functions of cdlib."""

import numbers
from collections.abc import Callable
from typing import Any

import pandas as pd


def fitness(evaluator: Callable[..., Any], column: str | None = None, **options: Any) -> Callable[[Any, Any], Any]:
    """Make an evaluator a ``quality_score`` for ``cdlib.ensemble.grid_search`` and its relatives.

    Parameters
    ----------
    evaluator
        One that returns a number, such as `modularity`, or a table, such as `community_table`, which
        has columns that sum up P and Δ.
    column
        For a table, the column whose mean is the score. Undefined entries are skipped, and if all are
        undefined the score is 0, as in cdlib.
    **options
        Further arguments of the evaluator.

    Returns
    -------
    callable
        A function of a graph and a clustering that returns a ``FitnessResult``. Only its ``score`` is
        set, because cdlib would otherwise rank results by their ``min``. Pass ``aggregate=min`` to a
        search by `description_length`.

    Examples
    --------
    >>> import networkx as nx
    >>> from cdlib import ensemble
    >>> from aqcm_graph import aqcm, evaluation
    >>> counts = ensemble.Parameter(name="n_communities", start=2, end=7, step=1)
    >>> quality = fitness(evaluation.modularity, weight=None)
    >>> best, score = ensemble.grid_search(nx.ring_of_cliques(4, 5), aqcm, [counts], quality)
    >>> len(best.communities), round(score.score, 3)
    (4, 0.659)
    >>> fitness(evaluation.community_table, "separation")(best.graph, best).score
    0.96
    """
    if not callable(evaluator):
        raise TypeError(f"evaluator must be a function, such as evaluation.modularity, not {evaluator!r}")

    def quality_score(graph: Any, communities: Any) -> Any:
        from cdlib.evaluation import FitnessResult

        return FitnessResult(score=_score(evaluator(graph, communities, **options), column))

    return quality_score


def _score(value: Any, column: str | None) -> float:
    if isinstance(value, pd.DataFrame):
        columns = value.select_dtypes(["number", "bool"]).columns
        if column not in columns:
            raise ValueError(f"column must be one of {', '.join(map(repr, columns))}, not {column!r}")
        defined = value[column].dropna()
        return float(defined.mean()) if len(defined) else 0.0
    if not isinstance(value, numbers.Real):
        raise TypeError(
            f"the evaluator must return a number or a table, not {type(value).__name__}; "
            "for P and Δ, use community_table with the column 'probability' or 'separation'"
        )
    if column is not None:
        raise ValueError(f"column={column!r} contradicts an evaluator that returns one number")
    return float(value)
